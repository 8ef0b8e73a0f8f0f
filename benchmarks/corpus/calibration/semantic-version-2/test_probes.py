import pytest
from semantic_version import SimpleSpec, Version


@pytest.mark.parametrize(
    "spec, version, matches",
    [
        ("==1.4.*", "1.4.1", True),
        ("==1.4.*", "1.4.27", True),
        ("==0.0.*", "0.0.3", True),
        ("==2.7", "2.7.18", True),
        ("5.0.*", "5.0.2", True),
        ("=6.1", "6.1.9", True),
        ("==8.2.*", "8.2.3+build5", True),
        ("==1.4.*,!=1.4.2", "1.4.3", True),
        (">=9.3.2,==9.3.*", "9.3.6", True),
        ("==1.4.*", "1.4.0", True),
        ("==2.7", "2.7.0", True),
        ("==1.4.*", "1.5.0", False),
        ("==1.4.*", "1.5.2", False),
        ("==1.4.*", "1.3.9", False),
        ("==1.4.*", "2.4.1", False),
        ("==1.*", "1.4.1", True),
        ("==1.*.*", "1.0.7", True),
        ("==1.4.1", "1.4.1", True),
        ("==1.4.0", "1.4.1", False),
        ("~=1.4.0", "1.4.6", True),
        ("~1.4", "1.4.6", True),
        ("!=1.4.*", "1.4.6", False),
        ("<=1.4.*", "1.4.6", True),
        (">=1.4.0,<1.4.3", "1.4.6", False),
        ("*", "0.2.5", True),
    ],
)
def test_match(spec, version, matches):
    assert SimpleSpec(spec).match(Version(version)) is matches
