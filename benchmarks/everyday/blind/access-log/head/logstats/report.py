from collections import Counter

from logstats.parse import entries


def by_status(lines):
    return dict(Counter(entry["status"] for entry in entries(lines)))


def traffic(lines):
    return sum(int(entry["size"]) for entry in entries(lines) if entry["size"] != "-")
