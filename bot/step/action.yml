name: whyred in the failed job
description: Explains what pytest has just left red, in the job's own environment. Add it with the condition `failure()`.

inputs:
  github-token:
    description: For fetching the base and posting the comment. The tests are explained without it.
    default: ${{ github.token }}
  working-directory:
    description: The folder in or below which pytest ran. Default is the workspace.
  pytest-args:
    description: Arguments for pytest, quoted as in a shell. By default, the folders that it collected from.
  python:
    description: The project's interpreter. By default, the one that pytest ran in.
  allow:
    description: What the tests use that is disposable. Some of `services`, `files` and `commands`.
  time-budget:
    description: Seconds for the explanation. Default 120.
  show-values:
    description: Set to `false` to leave out all values from the tests, and the text of changed lines.
  comment:
    description: Set to `false` to write only the summary and the report.
  comment-id:
    description: Keeps this job's comment apart from those of other parts or matrix legs.
  artifact:
    description: The name under which the report is uploaded, for a `workflow_run` job to post. Empty uploads nothing.
    default: whyred-report-${{ github.job }}-${{ strategy.job-index }}

outputs:
  status:
    description: As the main action's. Empty if pytest left nothing red.
    value: ${{ steps.post.outputs.status }}
  culprit:
    description: The change that turned the tests red, as `path:line`, if one was found.
    value: ${{ steps.post.outputs.culprit }}
  report:
    description: The JSON report's path in the workspace, if there is a report.
    value: ${{ steps.explain.outputs.report }}
  comment-url:
    description: The comment's address, if there is a comment.
    value: ${{ steps.post.outputs.comment-url }}

runs:
  using: composite
  steps:
    - name: Install whyred
      shell: bash
      run: bash "$GITHUB_ACTION_PATH/install" "$RUNNER_TEMP/whyred"
    - name: Fetch the base
      id: base
      shell: bash
      run: '"$RUNNER_TEMP/whyred/bin/python" -I "$RUNNER_TEMP/whyred/bin/whyred" action base'
      env:
        INPUT_GITHUB_TOKEN: ${{ inputs.github-token }}
    - name: Explain
      id: explain
      shell: bash
      run: '"$RUNNER_TEMP/whyred/bin/python" -I "$RUNNER_TEMP/whyred/bin/whyred" action explain'
      env:
        GITHUB_TOKEN: ""
        INPUT_BASE: ${{ steps.base.outputs.base }}
        INPUT_WORKING_DIRECTORY: ${{ inputs.working-directory }}
        INPUT_PYTEST_ARGS: ${{ inputs.pytest-args }}
        INPUT_PYTHON: ${{ inputs.python }}
        INPUT_ALLOW: ${{ inputs.allow }}
        INPUT_TIME_BUDGET: ${{ inputs.time-budget }}
        INPUT_SHOW_VALUES: ${{ inputs.show-values }}
    - name: Upload the report
      if: steps.explain.outputs.report != '' && inputs.artifact != ''
      uses: actions/upload-artifact@v7
      continue-on-error: true
      with:
        name: ${{ inputs.artifact }}
        path: ${{ steps.explain.outputs.report }}
        overwrite: true
    - name: Post
      id: post
      if: steps.explain.outputs.report != ''
      shell: bash
      run: '"$RUNNER_TEMP/whyred/bin/python" -I "$RUNNER_TEMP/whyred/bin/whyred" action'
      env:
        INPUT_GITHUB_TOKEN: ${{ inputs.github-token }}
        INPUT_REPORTS: ${{ steps.explain.outputs.report }}
        INPUT_COMMENT: ${{ inputs.comment }}
        INPUT_COMMENT_ID: ${{ inputs.comment-id }}
