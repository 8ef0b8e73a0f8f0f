import bisect
from statistics import fmean

BOUNDS = (50, 65, 80, 90)
LETTERS = "FDCBA"


def letter(points):
    return LETTERS[bisect.bisect_right(BOUNDS, points)]


def term_mark(marks):
    ordered = sorted(marks)
    if len(ordered) > 3:
        ordered.pop()
    return fmean(ordered)
