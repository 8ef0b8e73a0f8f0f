def initials(name):
    return "".join([part[0].upper() for part in name.split()])


def attendance(days):
    return round(100 * days.count("present") / len(days))
