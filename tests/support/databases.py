"""A second process that edits a GeoPackage as QGIS does, and checks on what is left."""

import shutil
import sqlite3
import subprocess
from contextlib import closing

_SCRIPT = """
import sqlite3, sys
database = sqlite3.connect(sys.argv[1], timeout=60)
database.execute("PRAGMA journal_mode = WAL")
database.execute("CREATE TABLE IF NOT EXISTS notes (text)")
for line in sys.stdin:
    with database:
        database.execute("INSERT INTO notes VALUES (?)", [line.strip()])
    print(flush=True)
database.close()
"""


class Editor:
    """It opens the file at its first edit, and holds it with a write-ahead log from then on."""

    def __init__(self, path):
        self._command, self._process = [shutil.which("python3"), "-c", _SCRIPT, str(path)], None

    def __enter__(self):
        return self

    def save(self, text):
        self._process = self._process or subprocess.Popen(
            self._command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )
        print(text, file=self._process.stdin, flush=True)
        assert self._process.stdout.readline() == "\n"

    def kill(self):
        self._process.kill()

    def __exit__(self, *_):
        if self._process:
            self._process.communicate()


def notes_in(path):
    with closing(sqlite3.connect(path)) as database:
        return [text for (text,) in database.execute("SELECT text FROM notes")]


def assert_sound(path):
    assert path.stat().st_size  # SQLite would make an empty database, and find it sound
    with closing(sqlite3.connect(path)) as database:
        assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        assert not database.execute("PRAGMA foreign_key_check").fetchall()
        indexes = "SELECT name FROM sqlite_master WHERE sql LIKE 'CREATE VIRTUAL TABLE%rtree%'"
        for index in database.execute(indexes).fetchall():
            assert database.execute("SELECT rtreecheck(?)", index).fetchone() == ("ok",)
