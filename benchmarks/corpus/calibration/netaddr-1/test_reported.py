from netaddr import IPNetwork, IPRange


def test_subnet_is_inside_the_pool():
    pool = IPRange("10.20.0.50", "10.20.3.255")
    assert IPNetwork("10.20.3.0/24") in pool
