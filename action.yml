name: whyred
description: Explains a red pytest run on the pull request, with the line, the failing condition and a fix direction.
branding:
  icon: help-circle
  color: red

# Defaults live in the code, so that `whyred action` behaves the same outside this image.
inputs:
  github-token:
    description: The token for reading the repository and posting the comment.
    default: ${{ github.token }}
  outcome:
    description: How the tests ended. `failure` (default) explains; `success` only marks the comment resolved.
  working-directory:
    description: The folder that pytest runs in. Default is the repository's top.
  pytest-args:
    description: Arguments for pytest, quoted as in a shell.
  junit-xml:
    description: JUnit XML files of the red run, one glob a line. Spares running the whole suite.
  assert:
    description: Expressions that must hold, one FILE:LINE:EXPR a line.
  time-budget:
    description: Seconds for the explanation, not counting installation. Default 120.
  seed:
    description: Seed for the experiments. Default 0.
  shard:
    description: I/N, to explain only one share of the failures and post nothing.
  reports:
    description: Reports to merge and post in place of running any tests, one glob a line.
  junit-artifact:
    description: On workflow_run, artifacts to search for JUnit XML, one glob a line. By default those named for JUnit or tests.
  report-artifact:
    description: On workflow_run, artifacts that hold whyred reports, one glob a line. Default `whyred-report*`.
  label:
    description: The label that asks for an issue to be explained. Default `explain`.
  sandbox:
    description: Where the tests run. `docker` (default) or `none`.
  python-version:
    description: The sandbox's Python, such as "3.12".
  image:
    description: The sandbox's image. Takes the place of python-version.
  install:
    description: Shell commands that install the project in the sandbox. By default they are detected.
  env:
    description: Variables for the tests in the sandbox, one NAME=VALUE or NAME a line.
  network:
    description: A Docker network for the tests, to reach service containers. By default they have none.
  allow:
    description: What the tests use that is disposable, so that experiments may use it too. Some of `services`, `files` and `commands`.
  install-network:
    description: The Docker network for installation, if not the engine's default.
  python:
    description: With `sandbox` set to `none`, the project's interpreter.
  comment:
    description: Set to `false` to write only the summary and the report.
  comment-id:
    description: Keeps this job's comment apart from those of other parts or matrix legs.
  comment-author:
    description: With a GitHub App's token, the app's login, such as `my-app[bot]`.
  template:
    description: A Jinja2 file in the checkout to use for the comment.
  show-values:
    description: Set to `false` to leave out all values from the tests, and the text of changed lines.
  report-file:
    description: Where in the workspace the JSON report goes. Default `whyred-report.json`.

outputs:
  status:
    description: explained, unexplained, flaky, not-reproduced, environment, green, no-reproducer, skipped or error.
  culprit:
    description: The change that turned the tests red, as `path:line`, if one was found.
  report:
    description: The JSON report's path in the workspace, if there is a report.
  comment-url:
    description: The comment's address, if there is a comment.

runs:
  using: docker
  image: Dockerfile
