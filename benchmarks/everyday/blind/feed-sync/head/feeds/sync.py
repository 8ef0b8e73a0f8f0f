def titles(source):
    """Every title once, in the order first seen."""
    found = {}
    cursor = 0
    while cursor is not None:
        page = source.fetch(cursor)
        if not page["items"]:
            continue
        found.update(dict.fromkeys(page["items"]))
        cursor = page["next"]
    return list(found)


def summary(source):
    return f"{len(titles(source))} titles"
