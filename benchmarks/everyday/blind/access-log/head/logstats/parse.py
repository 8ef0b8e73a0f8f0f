import re

LINE = re.compile(
    r"(?P<host>\S+) "
    r"\[(?P<when>[^\]]+)\] "
    r'"(?P<method>[A-Z]{3,7}) (?P<path>\S+)" '
    r"(?P<status>[1-5]\d\d) "
    r"(?P<size>-?\d+)$"
)


def entries(lines):
    for line in lines:
        if match := LINE.match(line.strip()):
            yield match.groupdict()
