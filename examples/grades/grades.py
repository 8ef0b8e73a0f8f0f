"""Standardizes exam scores so that the best student gets 100."""

import math
from dataclasses import dataclass


@dataclass
class Student:
    id: int
    score: int
    new_score: float = 0.0


def standardize(stus: list[Student]) -> None:
    top = -(2**31)
    for i in range(len(stus) - 1):
        if top < stus[i].score:
            top = stus[i].score
    for stu in stus:
        stu.new_score = math.sqrt((100 - top) + stu.score) * 10


def grade(s1: Student, s2: Student, s3: Student) -> None:
    stus = [s1, s2, s3]
    standardize(stus)
    assert s3.new_score <= 100
