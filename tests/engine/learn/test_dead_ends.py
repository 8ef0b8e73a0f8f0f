"""Crashes that no variant of the red test gets past."""

PATCHES = r"""
    import re

    SOURCE = re.compile("-{3} [a-z]/")

    def files_of(text):
        files = []
        for line in text.splitlines():
            if SOURCE.match(line):
                source = line[4:]
            is_target = line.startswith("+")
            if is_target:
                files.append((source, line[4:]))
        return files
"""


def test_the_way_to_the_crash_is_not_confirmed_without_a_green_test(project):
    tests = "import m\n\ndef test_red():\n    m.files_of('+++ b/file')"
    failure = project.write(m=PATCHES, test_m=tests).failure()
    # Every sound patch has a target too.
    assert not failure.explanations
    assert failure.suspects[0].function == "files_of"
