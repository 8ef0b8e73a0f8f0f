# Explains red tests on pull requests, pushes and the merge queue.
# For pull requests from forks and Dependabot, add fork-reports.yml.
name: CI

on:
  pull_request:
  push:
    branches: [main]
  merge_group:

permissions: {}

jobs:
  test:
    runs-on: ubuntu-latest
    permissions:
      contents: read
      pull-requests: read # to look for whyred's comment
    outputs:
      red: ${{ steps.pytest.outcome == 'failure' }}
      was-red: ${{ steps.comment.outputs.red }}
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - run: pip install -e . pytest
      - id: pytest
        run: pytest
      # One request, so that a green build starts whyred only when there is a comment to resolve.
      - id: comment
        name: Look for an open explanation
        if: github.event_name == 'pull_request'
        env:
          TOKEN: ${{ github.token }}
          URL: ${{ github.event.pull_request.comments_url }}?per_page=100
        run: |
          page=$(curl -si -m 20 -H "Authorization: Bearer $TOKEN" -H "X-GitHub-Api-Version: 2022-11-28" "$URL" || true)
          if grep -qE 'whyred:[0-9]+ id=[^ ]* state=red|rel="next"' <<<"$page"; then echo red=true >>"$GITHUB_OUTPUT"; fi

  # A job of its own, since a job fetches the image of a Docker action even if it skips the step.
  whyred:
    needs: test
    if: ${{ !cancelled() && (needs.test.outputs.red == 'true' || needs.test.outputs.was-red == 'true') }}
    runs-on: ubuntu-latest
    permissions:
      contents: read
      pull-requests: write # to comment
    steps:
      - id: whyred
        uses: OWNER/whyred@v1
        with:
          outcome: ${{ needs.test.result }}
          python-version: "3.12"
      - name: Hand the report to fork-reports.yml
        if: steps.whyred.outputs.report && !steps.whyred.outputs.comment-url
        uses: actions/upload-artifact@v7
        with:
          name: whyred-report
          path: ${{ steps.whyred.outputs.report }}
          overwrite: true
