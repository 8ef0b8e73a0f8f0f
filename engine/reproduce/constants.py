"""The places to look at for a test that runs no function: the constants and fields that it reads."""

from whyred.engine.project.definitions import Definitions
from whyred.engine.project.source import Sources
from whyred.engine.report import Suspect
from whyred.engine.reproduce.subject import Subject


def constants_read(sources: Sources, subject: Subject) -> tuple[Suspect, ...]:
    """The project's own that feed the failure, the nearest to it first."""
    definitions = Definitions(sources)
    distances = {
        each: step.distance for each, step in subject.test_steps.items() if step.distance is not None
    }
    places = (
        definition.place
        for statement in sorted(distances, key=distances.__getitem__)
        for definition in definitions.used_by(statement)
        if definition.file != statement.file
    )
    return tuple(Suspect(file, line, signals=("slice",)) for file, line in dict.fromkeys(places))
