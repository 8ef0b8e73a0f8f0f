def initials(name):
    return "".join(part[0] for part in name.split()).upper()


def attendance(days):
    return round(100 * days.count("present") / len(days))
