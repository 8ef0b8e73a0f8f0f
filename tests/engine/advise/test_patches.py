"""Edits that pass the tests, and are no fix."""

from whyred.engine.report import Trial


def test_a_return_that_cuts_its_function_short_needs_a_green_test(project):
    source = """
        def register(kinds, name):
            if name not in kinds:
                kinds.append(name)
            return kinds[len(name)]
    """
    tests = "import m\n\ndef test_red():\n    m.register([], 'van')"
    assert project.write(m=source, test_m=tests).failure().patch is None


def test_a_lost_return_at_the_end_needs_none(project):
    source = "def title(name):\n    if name:\n        name.title()"
    tests = "import m\n\ndef test_red():\n    assert m.title('ulm') == 'Ulm'"
    assert project.write(m=source, test_m=tests).failure().patch.after.strip() == "return name.title()"


def test_a_branch_that_only_steers_round_the_crash_is_no_patch(project):
    source = """
        FORMS = {"en": ["no day", "a day"], "es": ["un dia"]}

        def span(days, language, exact=True):
            forms = FORMS[language]
            if days > 0 or exact:
                return forms[len(language) // 2]
            return ""
    """
    tests = """
        import m

        def test_one():
            assert m.span(1, "en") == "a day"

        def test_none():
            assert m.span(0, "en", exact=False) == ""

        def test_red():
            m.span(0, "es")
    """
    failure = project.write(m=source, test_m=tests).failure()
    assert failure.suspects[0].rescue == Trial("replace", "days > 0 or exact", "days > 0 and exact", "pass")
    assert failure.patch is None
