"""Get the commit under test, and its base, onto the disk."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from whyred.bot.action.plan import Job, Revision
from whyred.bot.github.client import Client, Pull
from whyred.bot.github.clone import Clone
from whyred.engine.errors import WhyredError


@dataclass(frozen=True)
class Checkout:
    clone: Clone
    commit: str
    base: str | None


def revision_of(pull: Pull, client: Client, *, merged: bool) -> Revision:
    """A `pull_request` build tests the merge of the head into the base branch, where there is one."""
    merge = pull.merge_commit if merged else None
    # GitHub remakes the merge in the background, so it may still be that of an earlier head.
    commit = merge if merge and pull.head in client.parents(merge) else pull.head
    return Revision(commit, pull_base=pull.base, pull_head=pull.head)


@contextmanager
def checked_out(job: Job, revision: Revision) -> Iterator[Checkout]:
    """The workspace if it holds the right code, or else a clone that lasts as long as the block."""
    workspace = Clone(job.context.workspace, job.context, job.inputs.github_token)
    head = workspace.head()
    if head and (revision.from_workspace or head == revision.commit):
        yield Checkout(workspace, head, _base(job, workspace, head, revision))
        return
    with tempfile.TemporaryDirectory(prefix="whyred-clone-") as folder:
        job.console.log(f"Fetching {revision.commit}")
        clone = Clone(Path(folder).resolve(), job.context, job.inputs.github_token)
        clone.create(revision.commit)
        yield Checkout(clone, revision.commit, _base(job, clone, revision.commit, revision))


def _base(job: Job, clone: Clone, commit: str, revision: Revision) -> str | None:
    try:
        base = revision.base
        if revision.pull_base and revision.pull_head:
            parents = clone.parents(commit)
            # The event's base can lag behind the branch that was merged into, and it is not where
            # an unmerged head branched off.
            if commit != revision.pull_head and len(parents) == 2 and revision.pull_head in parents:
                base = next(parent for parent in parents if parent != revision.pull_head)
            else:
                base = job.client.merge_base(revision.pull_base, revision.pull_head)
        if base:
            clone.fetch(base)
    except WhyredError as error:
        job.console.log(f"Going on without the base commit. {error.cause}")
        return None
    return base
