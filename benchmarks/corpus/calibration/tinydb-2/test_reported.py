from tinydb import TinyDB
from tinydb.storages import MemoryStorage


def test_ticking_off_tasks_after_one_was_deleted():
    db = TinyDB(storage=MemoryStorage)
    ids = db.insert_multiple({"task": task} for task in ["shop", "cook", "eat"])
    db.remove(doc_ids=[ids[1]])
    db.update({"done": True}, doc_ids=ids)
    assert db.all() == [{"task": "shop", "done": True}, {"task": "eat", "done": True}]
