import math

from carpark import tariff


def fee(entered, left):
    stay = left - entered
    if stay <= tariff.GRACE:
        return 0
    days = stay.days
    hours = math.ceil(stay.seconds / 3600)
    return days * tariff.DAILY_CAP_CENTS + min(hours * tariff.HOURLY_CENTS, tariff.DAILY_CAP_CENTS)
