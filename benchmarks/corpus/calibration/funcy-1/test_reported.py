from funcy import autocurry


def test_options_can_come_before_the_text():
    @autocurry
    def element(tag, text, **attributes):
        return tag, text, attributes

    link = element("a", href="/home")
    assert link("Home") == ("a", "Home", {"href": "/home"})
