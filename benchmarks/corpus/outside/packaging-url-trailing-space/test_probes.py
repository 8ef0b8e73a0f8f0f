import pytest
from packaging.requirements import Requirement


@pytest.mark.parametrize("ending", ["", " ", "\t", "    "], ids=repr)
@pytest.mark.parametrize(
    "text",
    [
        "gadget @ https://example.org/g.tar.gz",
        "gadget[fast,cli]@file:///srv/gadget",
        "  gadget @ git+https://example.org/g.git@v2#egg=gadget",
        "gadget @ https://example.org/g.zip ; os_name == 'posix'",
        "gadget[cli] @ file:///srv/g.whl\t;python_version>'3'",
        "gadget>=1.2,<2",
        "gadget; os_name == 'nt'",
        "gadget",
    ],
)
def test_requirement_is_parsed(text, ending):
    assert Requirement(text + ending).name == "gadget"
