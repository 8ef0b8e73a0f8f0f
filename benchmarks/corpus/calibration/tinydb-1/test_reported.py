from tinydb import Query, TinyDB
from tinydb.storages import MemoryStorage


def test_search_with_a_custom_test():
    db = TinyDB(storage=MemoryStorage)
    db.insert_multiple([{"city": "Oslo"}, {"city": "Lima"}])
    query = Query().city.test(lambda city, wanted: city.lower() in wanted, ["lima", "rome"])
    assert db.search(query) == [{"city": "Lima"}]
