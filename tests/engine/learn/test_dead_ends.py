"""Crashes that no variant of the red test gets past."""

import zlib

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


def test_no_condition_is_sought_in_the_error_that_is_raised(project):
    source = """
        import zlib

        class Refusal(Exception):
            def __init__(self, is_sound):
                self.is_sound = is_sound

        def check(words):
            error = Refusal(zlib.crc32(words.encode()) % 2 == 0)
            if not vars(error).popitem()[1]:
                raise error
    """
    tests = "import m\n\ndef test_green():\n    m.check('d')\n\ndef test_red():\n    m.check('a')"
    failure = project.write(m=source, test_m=tests).failure()
    assert failure.effort.locations
    assert "Refusal.__init__" not in [each.function for each in (*failure.explanations, *failure.leads)]


def test_the_only_text_that_passed_is_no_condition(project):
    source = """
        import zlib

        def check(move):
            if zlib.crc32(move.encode()) != 0x{:x}:
                raise ValueError("illegal")

        def play(line):
            move = line.split()[-1]
            check(move)
            return move
    """.format(zlib.crc32(b"e2e4"))
    tests = "import m\n\ndef test_red():\n    m.play('best e2e4')\n    m.play('best b1c3')"
    failure = project.write(m=source, test_m=tests).failure()
    assert "move != 'e2e4'" not in [each.fails_when for each in failure.explanations]
