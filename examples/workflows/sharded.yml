# For builds with many different failures: three jobs explain a share each, and a fourth posts one comment.
name: CI

on: pull_request

permissions: {}

jobs:
  test:
    runs-on: ubuntu-latest
    permissions:
      contents: read
    outputs:
      red: ${{ steps.pytest.outcome == 'failure' }}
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

  explain:
    needs: test
    if: ${{ !cancelled() && needs.test.outputs.red == 'true' }}
    runs-on: ubuntu-latest
    permissions:
      contents: read
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3]
    steps:
      - uses: OWNER/whyred@v1
        with:
          python-version: "3.12"
          shard: ${{ matrix.shard }}/${{ strategy.job-total }}
          report-file: shard-${{ matrix.shard }}.json
      - uses: actions/upload-artifact@v7
        with:
          name: whyred-report-${{ matrix.shard }}
          path: shard-${{ matrix.shard }}.json
          overwrite: true

  publish:
    needs: explain
    if: ${{ !cancelled() && needs.explain.result != 'skipped' }}
    runs-on: ubuntu-latest
    permissions:
      contents: read
      pull-requests: write # to comment
    steps:
      # With no inputs, as version 3 for Enterprise Server needs, each artifact gets a folder of its name.
      - uses: actions/download-artifact@v7
      # The same as `whyred publish` with these files.
      - uses: OWNER/whyred@v1
        with:
          reports: "**/shard-*.json"
