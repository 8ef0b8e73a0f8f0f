from files.links import link


def listing(folder, names):
    rows = []
    for name in sorted(names):
        if not name.startswith("."):
            rows.append((name, link(folder, name)))
    return rows
