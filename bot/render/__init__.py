"""Reports for people: a GitHub comment, a step summary, an annotation's headline."""

from whyred.bot.render import view
from whyred.bot.render.escape import code, fence, log_safe
from whyred.bot.render.links import Links
from whyred.bot.render.style import Style
from whyred.engine.report import Failure, Report

__all__ = ["Links", "check_template", "code", "fence", "headline", "log_safe", "markdown", "summary"]

# GitHub drops a step summary of more than 1 MiB.
_SUMMARY_LIMIT = 900_000


def markdown(
    report: Report, links: Links | None = None, *, template: str | None = None, limit: int = 60000
) -> str:
    """The comment, in at most `limit` bytes. `template` is Jinja2 source to use for the built-in one."""
    from whyred.bot.render import comment  # late, since Jinja2 is slow to import

    chosen = comment.built_in("comment.md.j2") if template is None else comment.custom(template)
    return comment.fill(chosen, report, links, limit)


def summary(report: Report, links: Links | None = None) -> str:
    from whyred.bot.render import comment

    return comment.fill(comment.built_in("summary.md.j2"), report, links, _SUMMARY_LIMIT)


def check_template(template: str) -> None:
    """Raise `WhyredError` for a syntax error, before a run is spent on it."""
    from whyred.bot.render import comment

    comment.custom(template)


def headline(failure: Failure) -> str:
    """One line of plain text."""
    return view.headline(failure, Style())
