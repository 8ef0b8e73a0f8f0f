import pytest
import validators


@pytest.mark.parametrize("rfc_1034", [True, False])
@pytest.mark.parametrize(
    "name",
    [
        "a.io!",
        "shop.example/",
        "www.example.net:",
        "b.de-",
        "mail.example7",
        "x.example)",
        "c.fr*",
        "d.example_",
        "e.example!!",
        "f.example ",
        "g!.example",
        "h.example.,",
    ],
)
def test_invalid(name, rfc_1034):
    assert not validators.domain(name, rfc_1034=rfc_1034)


@pytest.mark.parametrize("name", ["example.org", "example.org.", "a-b.example", "x.y.z.example.", "7.io"])
def test_valid(name):
    assert validators.domain(name, rfc_1034=True)
