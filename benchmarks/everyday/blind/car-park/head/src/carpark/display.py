from carpark import tariff


def price(cents):
    whole, rest = divmod(cents, 100)
    return f"{whole}.{rest:02} {tariff.CURRENCY}"
