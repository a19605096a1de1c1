"""A bounded store on disk for what can be worked out again. If it is damaged, full or read-only, memory stands in."""

import contextlib
import os
import sqlite3
import threading
import time
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path

import platformdirs

_SCHEMA = """
    PRAGMA auto_vacuum = FULL; PRAGMA synchronous = OFF;
    CREATE TABLE IF NOT EXISTS entries (key TEXT PRIMARY KEY, used REAL, size INTEGER, value BLOB);
    CREATE INDEX IF NOT EXISTS by_use ON entries (used, size);
"""
_EVICT = """
    DELETE FROM entries WHERE rowid IN (SELECT id FROM (
        SELECT rowid AS id, SUM(size) OVER (ORDER BY used DESC, rowid DESC) AS total FROM entries
    ) WHERE total > ?)
"""
_FAULTS = (sqlite3.Error, OSError, UnicodeDecodeError, MemoryError)


def folder() -> Path:
    return Path(os.environ.get("LANDFALL_CACHE") or platformdirs.user_cache_dir("landfall"))


class Store:
    """Bytes by key. Past `most_bytes`, those unused for longest go."""

    def __init__(self, name: str, most_bytes: int) -> None:
        self.name, self.most_bytes, self.lock = name, most_bytes, threading.Lock()
        self.memory = sqlite3.connect(":memory:", check_same_thread=False)
        self.memory.executescript(_SCHEMA)

    def get(self, keys: Iterable[str]) -> dict[str, bytes]:
        keys = list(keys)
        found: dict[str, bytes] = {}
        with self.lock:
            self._read(self.memory, keys, found)
            with contextlib.suppress(*_FAULTS), self._disk() as disk:
                self._read(disk, [key for key in keys if key not in found], found)
        return found

    def put(self, entries: dict[str, bytes]) -> None:
        # The key is packed with the value, and zlib's checksum then vouches for both.
        packed = {key: zlib.compress(key.encode() + value, 1) for key, value in entries.items()}
        rows = [
            (key, time.time(), len(value) + 3 * len(key), value) for key, value in packed.items()
        ]
        with self.lock:
            try:
                with self._disk() as disk:
                    self._write(disk, rows)
            except _FAULTS:
                self._write(self.memory, rows)

    @contextlib.contextmanager
    def _disk(self) -> Iterator[sqlite3.Connection]:
        path = folder() / f"{self.name}.sqlite"
        path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
        try:
            with contextlib.closing(sqlite3.connect(path, timeout=2)) as disk:
                with contextlib.suppress(
                    sqlite3.OperationalError
                ):  # A read-only store can still be read.
                    disk.executescript(_SCHEMA)
                yield disk
        except sqlite3.DatabaseError as error:
            if getattr(error, "sqlite_errorname", "").startswith(
                ("SQLITE_CORRUPT", "SQLITE_NOTADB", "SQLITE_ERROR")
            ):
                path.unlink(missing_ok=True)
            raise

    @staticmethod
    def _read(database: sqlite3.Connection, keys: list[str], found: dict[str, bytes]) -> None:
        for key in keys:
            for (packed,) in database.execute("SELECT value FROM entries WHERE key = ?", (key,)):
                with contextlib.suppress(zlib.error, TypeError):
                    if (value := zlib.decompress(packed)).startswith(key.encode()):
                        found[key] = value[len(key.encode()) :]
        with database:
            used = [(time.time(), key) for key in keys if key in found]
            database.executemany("UPDATE entries SET used = ? WHERE key = ?", used)

    def _write(
        self, database: sqlite3.Connection, rows: list[tuple[str, float, int, bytes]]
    ) -> None:
        with database:
            database.executemany("INSERT OR REPLACE INTO entries VALUES (?, ?, ?, ?)", rows)
            if database.execute("SELECT TOTAL(size) FROM entries").fetchone()[0] > self.most_bytes:
                database.execute(_EVICT, (0.9 * self.most_bytes,))
