from mako.template import Template


def test_helper_builds_a_lookup_table():
    source = (
        "<%\ndef lengths(words):\n    return {w.lower(): len(w) for w in words}\n%>${lengths(names)['ada']}"
    )
    assert Template(source).render(names=["Ada", "Grace"]) == "3"
