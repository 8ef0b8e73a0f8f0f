"""`whyred init`: write the workflow that explains the red runs of the repository's own."""

import json
import re
from importlib import resources
from pathlib import Path

from whyred.bot.ci import workflow
from whyred.bot.render import log_safe
from whyred.engine import git
from whyred.engine.errors import WhyredError

FILE = f"{workflow.FOLDER}/whyred.yml"
_ONE_COMMENT_EACH = """\
        with:
          # Otherwise one workflow's green run would resolve another's comment.
          comment-id: ${{ github.event.workflow_run.name }}
"""


def run(action: str) -> int:
    if not re.fullmatch(r"[\w./@:-]+", action):
        raise WhyredError(f"{action!r} names no action.", "Write it as OWNER/whyred@v1.")
    top = Path(git.answer(Path.cwd(), "rev-parse", "--show-toplevel") or Path.cwd())
    if not (names := _testing_workflows(top)):
        raise WhyredError(
            f"No workflow in {top / workflow.FOLDER} runs on a push or a pull request.",
            "Add one that runs pytest first.",
        )
    # GitHub reads these names as patterns.
    patterns = [re.sub(r"([][*?+!\\])", r"\\\1", name) for name in names]
    text = resources.files("whyred.templates").joinpath("workflow.yml").read_text(encoding="utf-8")
    text += _ONE_COMMENT_EACH if len(names) > 1 else ""
    try:
        with (top / FILE).open("x", encoding="utf-8") as file:
            file.write(
                text.replace("OWNER/whyred@v1", action).replace(
                    "[CI]", json.dumps(patterns, ensure_ascii=False)
                )
            )
    except OSError as error:
        raise WhyredError(f"Cannot write {FILE}: {error.strerror}.", "Move it away, or edit it.") from None
    print(log_safe(f"Wrote {FILE}, for {', '.join(names)}. It takes effect on the default branch."))
    if action.startswith("OWNER/"):
        print("In it, replace OWNER/whyred with the repository that you take whyred from.")
    return 0


def _testing_workflows(top: Path) -> list[str]:
    """If none is seen to run tests, a script may: then all builds. One without a name goes by its path."""
    builds = {path: each for path, each in workflow.workflows(top).items() if workflow.is_a_build(each)}
    testing = {
        path: each
        for path, each in builds.items()
        if any(workflow.may_run_tests(*job) for job in workflow.jobs_of(each).items())
    }
    names = ((each.get("name"), path) for path, each in (testing or builds).items())
    return list(dict.fromkeys(name if name and isinstance(name, str) else path for name, path in names))
