"""The part of whyred that runs inside the project's interpreter (Python 3.9 and later).

It is copied there as the package `whyred_probe`, so it imports nothing from the rest of whyred.
"""
