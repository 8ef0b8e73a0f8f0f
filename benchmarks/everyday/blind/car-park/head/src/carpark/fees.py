import math

from carpark import tariff


def fee(entered, left):
    stay = left - entered
    if stay <= tariff.GRACE:
        return 0
    return stay.days * tariff.DAILY_CAP_CENTS + _part_of_a_day(stay.seconds)


def _part_of_a_day(seconds):
    hours = math.ceil(seconds / tariff.SECONDS_PER_HOUR)
    return min(hours * tariff.HOURLY_CENTS, tariff.DAILY_CAP_CENTS)
