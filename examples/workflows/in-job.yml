# One more step in the job that runs the tests. It needs no Docker, and a green build pays nothing for it.
name: CI

on: pull_request

permissions: {}

jobs:
  test:
    runs-on: ubuntu-latest
    permissions:
      contents: read
      pull-requests: write # to comment
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - run: pip install tox
      - run: tox -e py
      - if: failure()
        uses: OWNER/whyred/bot/step@v1
