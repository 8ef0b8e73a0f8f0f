import sqlite3
from pathlib import Path


def connect():
    db = sqlite3.connect(":memory:")
    for script in sorted((Path(__file__).parent / "migrations").glob("*.sql")):
        db.executescript(script.read_text())
    return db


def add(db, name, phone, email=None):
    db.execute("INSERT INTO people (name, phone, email) VALUES (?, ?, ?)", (name, phone, email))


def names_for(db, phone):
    rows = db.execute("SELECT name FROM people WHERE phone = ? ORDER BY name", (phone,))
    return [name for (name,) in rows]
