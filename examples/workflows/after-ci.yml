# Explains the red runs of an existing workflow, which needs no change, and marks the comment resolved when
# they turn green. Takes effect once it is on the default branch.
name: whyred

on:
  # The tests run in a sandbox without the token, and a fork's code does not run at all.
  workflow_run: # zizmor: ignore[dangerous-triggers]
    workflows: [CI] # the `name:` of each workflow that runs pytest
    types: [completed]

permissions: {}

jobs:
  whyred:
    runs-on: ubuntu-latest
    permissions:
      actions: read # to read logs and artifacts
      contents: read
      pull-requests: write # to comment
    steps:
      - uses: OWNER/whyred@v1
