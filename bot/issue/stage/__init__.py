"""Where a report's code is rehearsed: in the project's interpreter, on Python 3.9 or later.

It imports nothing else of whyred's.
"""
