from carpark import tariff


def price(cents):
    return "%d.%02d %s" % (cents // 100, cents % 100, tariff.CURRENCY)
