# Explains the reproducer of an issue labelled `explain`, and answers /explain comments.
# Takes effect once it is on the default branch.
name: whyred on request

on:
  issues:
    types: [labeled]
  # Only people with write access are obeyed, and the code runs in a sandbox without the token.
  issue_comment: # zizmor: ignore[dangerous-triggers]
    types: [created]

permissions: {}

jobs:
  whyred:
    if: github.event.label.name == 'explain' || startsWith(github.event.comment.body, '/explain')
    runs-on: ubuntu-latest
    permissions:
      contents: read
      issues: write # to comment on issues
      pull-requests: write # to comment on pull requests
    steps:
      - uses: OWNER/whyred@v1
        with:
          python-version: "3.12"
