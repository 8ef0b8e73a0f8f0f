"""What a term costs: less the more recently the code used it, and the nearer the top of the value graph."""

import re

from whyred.engine.project.source import Statement
from whyred.engine.reproduce.subject import Subject

# In units of about one test of a condition. They order words by how near to the failure they are used.
PER_STATEMENT, LONG_AGO, OUTSIDE_THE_SLICE = 0.03, 0.15, 0.15
NOT_RUN, ELSEWHERE, UNUSED = 0.25, 0.35, 0.6
# An item's position is more often an accident of the input than a field's name is.
PER_LEVEL, PER_INDEX = 0.08, 0.2


class Ranker:
    def __init__(self, subject: Subject, statement: Statement) -> None:
        self.statement = statement
        function = statement.function
        now = subject.steps[statement].last if statement in subject.steps else 0
        ran = [each for each in function.statements if each in subject.steps]
        ran.sort(key=lambda each: (each is not statement, abs(subject.steps[each].last - now)))
        self._recency: dict[str, float] = {}
        for position, each in enumerate(ran):
            for word in each.words:
                cost = min(LONG_AGO, PER_STATEMENT * position)
                cost += 0 if subject.in_slice(each) else OUTSIDE_THE_SLICE
                self._recency[word] = min(cost, self._recency.get(word, cost))
        in_test = subject.function.constants if subject.function else []
        self._inputs = {
            word for each in in_test if isinstance(each, str) for word in (each, *re.findall(r"\w+", each))
        }
        self._elsewhere = {word for each in subject.steps if subject.in_slice(each) for word in each.words}

    def word_cost(self, word: str) -> float:
        if word in self._recency:
            return self._recency[word]
        if word == "__return__":
            return 0.0
        if word in self.statement.function.words:
            return NOT_RUN
        return ELSEWHERE if word in self._elsewhere else UNUSED

    def names_the_input(self, path: str) -> bool:
        """Whether the path goes through a key that only the test mentions."""
        keys = re.findall(r"[\[(]'([^']*)'[\])]", path)
        return any(key in self._inputs and key not in self._elsewhere for key in keys)

    def path_cost(self, text: str, depth: int) -> float:
        words = re.findall(r"[^\W\d]\w*", text)
        indexes = len(re.findall(r"\[-?\d+\]", text))
        return (
            PER_LEVEL * depth
            + PER_INDEX * indexes
            + sum(self.word_cost(word) for word in words if word != "self")
        )
