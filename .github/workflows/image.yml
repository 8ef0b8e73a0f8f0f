# Publishes the action's image for each version tag, so that jobs can pull it instead of building it.
# The repository variable IMAGE names it, as REGISTRY/OWNER/whyred in lower case. The job's own token
# signs in, unless the variable REGISTRY_USER and the secret REGISTRY_PASSWORD are set.
name: Image

on:
  push:
    tags: ["v[0-9]+.[0-9]+.[0-9]+"]

permissions: {}

jobs:
  publish:
    if: vars.IMAGE != ''
    runs-on: ubuntu-latest
    environment: image
    permissions:
      contents: read
      packages: write # to push the image
    env:
      IMAGE: ${{ vars.IMAGE }}
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - name: Build and try it
        run: |
          docker build --label "org.opencontainers.image.source=$GITHUB_SERVER_URL/$GITHUB_REPOSITORY" --tag "$IMAGE" .
          test "$(docker run --rm "$IMAGE" --version)" = "whyred ${GITHUB_REF_NAME#v}"
      - name: Push it under the full and the major version
        env:
          REGISTRY_USER: ${{ vars.REGISTRY_USER || github.actor }}
          REGISTRY_PASSWORD: ${{ secrets.REGISTRY_PASSWORD || github.token }}
        run: |
          docker login "${IMAGE%%/*}" --username "$REGISTRY_USER" --password-stdin <<<"$REGISTRY_PASSWORD"
          for tag in "$GITHUB_REF_NAME" "${GITHUB_REF_NAME%%.*}"; do
            docker tag "$IMAGE" "$IMAGE:$tag"
            docker push "$IMAGE:$tag"
          done
