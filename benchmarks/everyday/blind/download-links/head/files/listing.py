from files.links import link


def listing(folder, names):
    visible = sorted(name for name in names if not name.startswith("."))
    return [(name, link(folder, name)) for name in visible]
