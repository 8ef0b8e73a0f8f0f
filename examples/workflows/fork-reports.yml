# Posts the reports that pull-request.yml makes for forks and Dependabot, whose own runs cannot comment,
# and marks them resolved. Takes effect once it is on the default branch.
name: whyred for forks

on:
  # Nothing of the pull request is checked out or run. Its report is validated and rendered as text.
  workflow_run: # zizmor: ignore[dangerous-triggers]
    workflows: [CI]
    types: [completed]

permissions: {}

jobs:
  post:
    if: >-
      github.event.workflow_run.event == 'pull_request' &&
      (github.event.workflow_run.head_repository.id != github.event.repository.id ||
      github.event.workflow_run.actor.login == 'dependabot[bot]')
    runs-on: ubuntu-latest
    permissions:
      actions: read # to read the report
      contents: read
      pull-requests: write # to comment
    steps:
      - uses: OWNER/whyred@v1
