"""`whyred publish`: merge JSON reports and post them as the one comment."""

import argparse
from collections.abc import Mapping
from pathlib import Path

from whyred.engine.errors import WhyredError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("reports", nargs="+", type=Path, metavar="REPORT", help="a report, or one per shard")
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--pull-request", type=int, metavar="N", help="where to post (default: the event's)")
    where.add_argument("--issue", type=int, metavar="N", help="post on this issue instead")
    parser.add_argument("--repository", metavar="OWNER/NAME", help="default: $GITHUB_REPOSITORY")
    parser.add_argument("--comment-id", metavar="ID", help="keeps this comment apart from whyred's others")
    parser.add_argument("--comment-author", metavar="LOGIN", help="the login of an app's token")
    parser.add_argument("--template", type=Path, metavar="FILE", help="Jinja2 template for the comment")


def run(args: argparse.Namespace, environ: Mapping[str, str]) -> int:
    # Imported late, so that `whyred --help` does not pay for PyGithub.
    from whyred.bot import report_file
    from whyred.bot.action.inputs import checked_comment_id, read_template
    from whyred.bot.action.publisher import Publisher, merged
    from whyred.bot.github.client import Client
    from whyred.bot.github.comment import Comments, Thread
    from whyred.bot.github.console import Console
    from whyred.bot.github.context import Context
    from whyred.bot.github.threads import check_belongs, pull_of_event, thread_of_build
    from whyred.bot.redact import redact

    report = redact(merged([report_file.read(path) for path in args.reports]), environ)
    template = read_template(args.template) if args.template else None
    if not (token := environ.get("GITHUB_TOKEN") or environ.get("GH_TOKEN")):
        raise WhyredError("There is no token to post with.", "Set GITHUB_TOKEN.")
    context = Context.read({**environ, "GITHUB_REPOSITORY": args.repository} if args.repository else environ)
    client, console = Client(context, token), Console(environ)

    thread: Thread | None
    if args.issue is not None:
        thread = Thread(args.issue, is_pull=False, run=context.run)
    elif args.pull_request is not None:
        thread = thread_of_build(context, client.pull(args.pull_request))
    else:
        thread = thread_of_build(context, pull_of_event(context, client))
    if thread is None and not console.has_summary:
        raise WhyredError("There is no pull request to post on.", "Give --pull-request N or --issue N.")
    if thread and thread.head:
        check_belongs(report, thread.head, client)

    comments = Comments(client, args.comment_author)
    publisher = Publisher(context, environ, console, comments, checked_comment_id(args.comment_id), template)
    url = publisher.report(thread, report)
    console.set_output("comment-url", url)
    if not url:
        console.log("No comment was written.")
    return 0
