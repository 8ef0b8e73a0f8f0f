# Explains the red runs of an existing workflow, which needs no change.
# Takes effect once it is on the default branch.
name: whyred

on:
  # The tests run in a sandbox without the token, and a fork's code does not run at all.
  workflow_run: # zizmor: ignore[dangerous-triggers]
    workflows: [CI] # the name of the workflow that runs pytest
    types: [completed]

permissions: {}

jobs:
  whyred:
    # Without this line green runs start whyred too, and it marks its comment resolved.
    if: github.event.workflow_run.conclusion == 'failure'
    runs-on: ubuntu-latest
    permissions:
      actions: read # to read logs and artifacts
      contents: read
      pull-requests: write # to comment
    steps:
      - uses: OWNER/whyred@v1
        with:
          python-version: "3.12"
