from logstats.parse import entries


def by_status(lines):
    counts = {}
    for entry in entries(lines):
        counts[entry["status"]] = counts.get(entry["status"], 0) + 1
    return counts


def traffic(lines):
    return sum(int(entry["size"]) for entry in entries(lines) if entry["size"] != "-")
