"""The GitHub Action: event → plan → report → comment."""

from collections.abc import Mapping

__all__ = ["main"]


def main(environ: Mapping[str, str]) -> int:
    """Act on the event that `environ` describes. Returns 2 if the workflow is misconfigured, else 0."""
    # Imported late, so that other commands do not pay for PyGithub.
    from whyred.bot.action.entry import run

    return run(environ)
