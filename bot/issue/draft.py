"""A script that a report may mean, with what was assumed to get it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from whyred.bot.issue import files
from whyred.bot.issue.account import Passage
from whyred.bot.issue.body import Block
from whyred.bot.issue.made import Remark


@dataclass(frozen=True)
class Draft:
    passages: tuple[Passage, ...]
    assumed: tuple[Remark, ...] = ()
    taken: frozenset[int] = frozenset()
    """The lines of the blocks that serve as its input."""
    is_a_guess: bool = False
    """If so, it counts only if it goes as reported."""
    is_judged: bool = False
    """Whether that is settled already, as long as it fails."""
    is_likely: bool = False
    """If so, it also counts where the report shows no result and nothing raises."""
    is_likely_if_spoken_of: bool = False
    hangs: bool = False
    has_a_placeholder: bool = False
    """If so, only the reported crash counts, since any result would be made up."""

    def after(self, source: str, blocks: Sequence[Block], *assumed: Remark) -> "Draft":
        taken = self.taken | {each.at for each in blocks}
        return replace(
            self, passages=(Passage(source), *self.passages), assumed=(*self.assumed, *assumed), taken=taken
        )

    def with_files(self, contents: Mapping[str, Block]) -> "Draft":
        remarks = (Remark("file", name) for name in contents)
        return self.after(files.writing(contents), list(contents.values()), *remarks) if contents else self
