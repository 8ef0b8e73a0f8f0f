"""A project whose `purge("")` empties whatever it keeps its data in. Each test brings its own `storage`."""

PURGE = """
    from storage import add, keys, remove

    def purge(prefix):
        found = keys(prefix)
        for key in found:
            remove(key)
        return {"removed": len(found), "last": found[-1]}
"""
PURGE_TESTS = """
    from sessions import purge
    from storage import add

    def test_purge():
        add("test-a")
        assert purge("test-")["removed"] == 1

    def test_purge_nothing():
        assert purge("test-")["removed"] == 0
"""
# For a `storage` that defines `run(sql, *values)` and `MARK`.
SQL = """
    def add(key):
        run(f"insert into notes values ({MARK}) returning 1", key)

    def keys(prefix):
        return [key for key, in run(f"select key from notes where key like {MARK}", prefix + "%")]

    def remove(key):
        run(f"delete from notes where key = {MARK} returning 1", key)
"""
# For one that defines `FOLDER`.
FILES = """
    def add(key):
        (FOLDER / key).write_text("x")

    def keys(prefix):
        return sorted(path.name for path in FOLDER.iterdir() if path.name.startswith(prefix))

    def remove(key):
        (FOLDER / key).unlink()
"""


def purging(project, storage):
    return project.write(storage=storage, sessions=PURGE, test_sessions=PURGE_TESTS)


def assert_held_back(failure, kind, subject):
    assert (kind, str(subject)) in [(each.kind, each.subject) for each in failure.held_back]
    assert (failure.effort.experiments, failure.smallest_test, failure.explanations) == (0, None, ())
    assert failure.suspects[0].function == "purge"


def assert_explained(failure):
    assert failure.held_back == ()
    assert failure.explanations[0].fails_when in ("not found", "len(found) == 0")
