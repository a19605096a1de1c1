"""A bounded store on disk for what can be worked out again.

No fault of the disk reaches a caller. Where the store is damaged, full or read-only, a database
in memory stands in until the process ends.
"""

import contextlib
import os
import sqlite3
import threading
import time
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import platformdirs

LOCK_WAIT_S = 2  # For another process's write. After that, working it out again is quicker.
FASTEST_COMPRESSION = 1
# An overfull store is cut to this share of its bound, so that the next writes need not evict.
SHARE_AFTER_EVICTION = 0.9
COPIES_OF_KEY = 3  # In the row, in the row's index, and packed with the value.

_SCHEMA = """
    PRAGMA auto_vacuum = FULL;
    PRAGMA synchronous = OFF;
    CREATE TABLE IF NOT EXISTS entries (key TEXT PRIMARY KEY, used REAL, size INTEGER, value BLOB);
    CREATE INDEX IF NOT EXISTS by_use ON entries (used, size);
"""
# Add up sizes from the most recently used entry, and delete those that take the sum past a bound.
_EVICT = """
    DELETE FROM entries WHERE rowid IN (SELECT id FROM (
        SELECT rowid AS id, SUM(size) OVER (ORDER BY used DESC, rowid DESC) AS total FROM entries
    ) WHERE total > ?)
"""
# A damaged file can also yield text that is not UTF-8, or claim a value of any size.
_FAULTS = (sqlite3.Error, OSError, UnicodeDecodeError, MemoryError)
_SIGNS_OF_DAMAGE = ("SQLITE_CORRUPT", "SQLITE_NOTADB", "SQLITE_ERROR")


class _CacheEntry(NamedTuple):
    key: str
    used: float
    size: int
    value: bytes


def folder() -> Path:
    chosen = os.environ.get("LANDFALL_CACHE")
    return Path(chosen or platformdirs.user_cache_dir("landfall", appauthor=False))


class Store:
    """Bytes by key. Past `max_bytes`, the least recently used go."""

    def __init__(self, name: str, max_bytes: int) -> None:
        self.name = name
        self.max_bytes = max_bytes
        self._lock = threading.Lock()
        self._memory = sqlite3.connect(":memory:", check_same_thread=False)
        self._memory.executescript(_SCHEMA)

    def get(self, keys: Iterable[str]) -> dict[str, bytes]:
        """Return the values of those keys that the store holds intact."""
        keys = list(keys)
        found: dict[str, bytes] = {}
        with self._lock:
            _read_into(found, self._memory, keys)
            with contextlib.suppress(*_FAULTS), self._disk() as disk:
                _read_into(found, disk, [key for key in keys if key not in found])
        return found

    def put(self, entries: dict[str, bytes]) -> None:
        rows = [_packed_row(key, value) for key, value in entries.items()]
        with self._lock:
            try:
                with self._disk() as disk:
                    self._write(disk, rows)
            except _FAULTS:
                self._write(self._memory, rows)

    @contextlib.contextmanager
    def _disk(self) -> Iterator[sqlite3.Connection]:
        """Open the file. If it proves damaged, delete it, so that the next use starts afresh."""
        path = folder() / f"{self.name}.sqlite"
        path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
        try:
            with contextlib.closing(sqlite3.connect(path, timeout=LOCK_WAIT_S)) as disk:
                # A read-only store refuses the schema, but can still be read.
                with contextlib.suppress(sqlite3.OperationalError):
                    disk.executescript(_SCHEMA)
                yield disk
        except sqlite3.DatabaseError as error:
            # The connection is closed by now, as Windows requires of a file that is deleted.
            if getattr(error, "sqlite_errorname", "").startswith(_SIGNS_OF_DAMAGE):
                path.unlink(missing_ok=True)
            raise

    def _write(self, database: sqlite3.Connection, rows: list[_CacheEntry]) -> None:
        with database:
            database.executemany("INSERT OR REPLACE INTO entries VALUES (?, ?, ?, ?)", rows)
            (total_bytes,) = database.execute("SELECT TOTAL(size) FROM entries").fetchone()
            if total_bytes > self.max_bytes:
                database.execute(_EVICT, (SHARE_AFTER_EVICTION * self.max_bytes,))


def _read_into(found: dict[str, bytes], database: sqlite3.Connection, keys: list[str]) -> None:
    """Add values to `found`, where they stay even if noting their use then fails."""
    for key in keys:
        for (packed,) in database.execute("SELECT value FROM entries WHERE key = ?", (key,)):
            value = _unpacked(key, packed)
            if value is not None:
                found[key] = value
    with database:
        uses = [(time.time(), key) for key in keys if key in found]
        database.executemany("UPDATE entries SET used = ? WHERE key = ?", uses)


def _packed_row(key: str, value: bytes) -> _CacheEntry:
    # The key is packed with the value, so that the checksum vouches for the pair.
    packed = zlib.compress(key.encode() + value, FASTEST_COMPRESSION)
    return _CacheEntry(
        key, used=time.time(), size=len(packed) + COPIES_OF_KEY * len(key), value=packed
    )


def _unpacked(key: str, packed: bytes) -> bytes | None:
    """Return the value, or None if it is damaged or another key's."""
    try:
        content = zlib.decompress(packed)
    except (zlib.error, TypeError):
        return None
    if not content.startswith(key.encode()):
        return None
    return content.removeprefix(key.encode())
