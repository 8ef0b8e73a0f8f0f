"""whyred's messages other than explanations. The words are in templates/notice.md.j2."""

from whyred.bot.issue.reproducer import Reproducer
from whyred.bot.render.comment import built_in
from whyred.engine.errors import WhyredError


def resolved(commit: str) -> str:
    return _notice("resolved", commit=commit)


def nothing_red(commit: str) -> str:
    return _notice("nothing-red", commit=commit)


def no_reproducer(found: Reproducer, label: str) -> str:
    return _notice("no-reproducer", found=found, label=label)


def fork_refused() -> str:
    return _notice("fork-refused")


def cannot_run(error: WhyredError) -> str:
    return _notice("cannot-run", error=error)


def not_posted(error: WhyredError, *, forbidden: bool) -> str:
    return _notice("not-posted", error=error, forbidden=forbidden)


def _notice(kind: str, **facts: object) -> str:
    return built_in("notice.md.j2").render(kind=kind, **facts).strip() + "\n"
