from contacts import store


def test_lookup():
    db = store.connect()
    store.add(db, "Mira", "555-0101")
    store.add(db, "Otto", "555-0102")
    assert store.names_for(db, "555-0101") == ["Mira"]


def test_household():
    db = store.connect()
    store.add(db, "Pia", "555-0107")
    store.add(db, "Lev", "555-0107")
    assert store.names_for(db, "555-0107") == ["Lev", "Pia"]
