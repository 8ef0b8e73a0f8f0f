import re

LINE = re.compile(
    r"(?P<host>\S+) "
    r"\[(?P<when>[^\]]+)\] "
    r'"(?P<method>[A-Z]+) (?P<path>\S+)" '
    r"(?P<status>\d+) "
    r"(?P<size>\d+|-)$"
)


def entries(lines):
    for line in lines:
        match = LINE.match(line.strip())
        if match:
            yield match.groupdict()
