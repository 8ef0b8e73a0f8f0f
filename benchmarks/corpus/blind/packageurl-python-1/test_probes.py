import pytest
from packageurl import PackageURL


@pytest.mark.parametrize(
    "text, expected",
    [
        ("npm/@a/b", ("@a", "b", None)),
        ("npm/@types/node", ("@types", "node", None)),
        ("npm/@shop/cart?arch=x64", ("@shop", "cart", None)),
        ("npm/@shop/cart#lib/main", ("@shop", "cart", None)),
        ("//npm/@my-org/ui.kit", ("@my-org", "ui.kit", None)),
        ("npm//@x/y", ("@x", "y", None)),
        ("npm/@x/y?by=me@home", ("@x", "y", None)),
        ("npm/@a/b@1.0.0", ("@a", "b", "1.0.0")),
        ("npm/%40types/node", ("@types", "node", None)),
        ("npm/left-pad", (None, "left-pad", None)),
        ("npm/left-pad@2", (None, "left-pad", "2")),
        ("npm/@shop/cart@3.1?arch=x64", ("@shop", "cart", "3.1")),
        ("maven/org.acme/core", ("org.acme", "core", None)),
        ("pypi/tool@0.1", (None, "tool", "0.1")),
        ("npm/%40x/y@9#lib", ("@x", "y", "9")),
    ],
)
def test_parts(text, expected):
    purl = PackageURL.from_string(f"pkg:{text}")
    assert (purl.namespace, purl.name, purl.version) == expected
