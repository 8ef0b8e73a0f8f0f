import pytest
from netaddr import AddrFormatError, IPNetwork


@pytest.mark.parametrize(
    "text",
    [
        "10/8",
        "77",
        "192.168/16",
        "203.0.113",
        "198.51.100/255.255.255.0",
        "10.1/0.0.255.255",
        "010.1.2.3/24",
        "10.1.2.+3/32",
        "256/8",
        "10.300/16",
        "10.1./16",
        "10..1/16",
        "1.2.3.4.5/24",
        "ten.one/16",
        "10.1.2.3/33",
        "2001:db8/32",
        "/8",
    ],
)
def test_refused(text):
    with pytest.raises(AddrFormatError):
        IPNetwork(text)


@pytest.mark.parametrize("text, version", [("172.16/12", 4), ("8.8.8", 4), ("172.16/12", 6)])
def test_refused_with_a_version(text, version):
    with pytest.raises(AddrFormatError):
        IPNetwork(text, version=version)


@pytest.mark.parametrize(
    "text, size",
    [
        ("10.0.0.0/8", 2**24),
        ("172.20.8.0/22", 1024),
        ("203.0.113.7", 1),
        ("198.51.100.0/255.255.255.0", 256),
        ("0.0.0.0/0", 2**32),
        ("2001:db8::/126", 4),
        ("::1", 1),
    ],
)
def test_accepted(text, size):
    assert IPNetwork(text).size == size
