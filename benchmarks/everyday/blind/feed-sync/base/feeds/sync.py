def titles(source):
    found = []
    cursor = 0
    while cursor is not None:
        page = source.fetch(cursor)
        for item in page["items"]:
            if item not in found:
                found.append(item)
        cursor = page["next"]
    return found


def summary(source):
    return "%d titles" % len(titles(source))
