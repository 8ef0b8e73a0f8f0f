"""What can be found of a failure, short of its cause. These words are part of the report's format."""

from typing import Literal

DiagnosisKind = Literal[
    "flaky",  # status flaky; `failed` of `runs`
    "order-dependent",  # status flaky; `subject` is the polluting test, if it was found
    "not-reproduced",  # status not-reproduced; passed `runs` times here, or `subject` is "skipped"
    "fails-otherwise",  # status not-reproduced; it fails here, but not as in CI, whose error is `subject`
    "not-found",  # status not-reproduced; said to be red, but pytest does not collect it
    "collection-error",  # status environment
    "import-error",  # status environment; `subject` is the missing module
    "fixture-error",  # status environment; `subject` is the fixture, if known
    "missing-service",  # status environment
    "interpreter-died",  # status unexplained; `subject` is the signal or exit code
    "out-of-memory",  # status unexplained
    "unexpected-pass",  # status unexplained; a strict xfail passed
    "test-fault",  # status unexplained; the test's own code fails, not the project's
    "missing-name",  # status unexplained; the project uses the name `subject`, which is not defined
    "wrong-call",  # status unexplained; a call in the project does not fit the parameters of `definition`
    "behaviour-changed",  # only in stored reports; `culprits` show such a change
    "out-of-time",  # status unexplained; the budget ran out first
]
Setting = Literal["install", "python-version", "pytest-args", "network", "env"]
History = Literal[
    "passed",  # the test is as it was, and passes on the base
    "already-red",  # the test is as it was, and fails on the base in the same way
    "red-otherwise",  # the test is as it was, and on the base it fails in another way or cannot run
    "new-test-passed",  # a new or changed test, which passes on the base's code
    "wrong-test",  # a new or changed test, with a slip in its own code that the base's code does not mend
    "old-bug",  # a new or changed test, under which the base's code crashes in the same way
    "old-disagreement",  # a new or changed test, whose assertion fails on the base's code in the same way
    "new-code",  # a new or changed test, which fails in another way, or cannot run, on the base's code
]
