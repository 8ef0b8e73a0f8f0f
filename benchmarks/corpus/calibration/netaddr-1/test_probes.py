import pytest
from netaddr import IPAddress, IPGlob, IPNetwork, IPRange


@pytest.mark.parametrize("cidr", ["172.16.4.64/26", "192.0.2.9/32", "2001:db8::100/120"])
@pytest.mark.parametrize(
    "before, after", [(0, 0), (7, 0), (0, 1), (300, 1), (0, 2), (5, 3), (0, 900), (3, -1), (-1, 1), (-1, 40)]
)
def test_margins(cidr, before, after):
    network = IPNetwork(cidr)
    span = IPRange(network[0] - before, network[-1] + after)
    assert (network in span) is (before >= 0 and after >= 0)


@pytest.mark.parametrize(
    "item, inside",
    [
        (IPNetwork("10.1.255.0/24"), True),
        (IPNetwork("10.1.255.250/28"), True),
        (IPNetwork("10.1.254.0/24"), True),
        (IPNetwork("10.0.0.0/15"), False),
        (IPNetwork("10.2.0.0/32"), False),
        (IPAddress("10.1.255.255"), True),
        (IPRange("10.1.255.0", "10.1.255.255"), True),
    ],
    ids=str,
)
def test_glob(item, inside):
    assert (item in IPGlob("10.1.*.*")) is inside
