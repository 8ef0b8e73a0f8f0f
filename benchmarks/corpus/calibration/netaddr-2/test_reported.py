import pytest
from netaddr import AddrFormatError, IPNetwork


def test_mistyped_network_is_refused():
    with pytest.raises(AddrFormatError):
        IPNetwork("172.20.8/22")
