import random
import sqlite3

import pytest

from planner.support import disk_cache


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("LANDFALL_CACHE", str(tmp_path))
    return tmp_path


def test_the_store_is_bounded_and_keeps_what_is_in_use(folder):
    store = disk_cache.Store("test", 50_000)
    noise = random.Random(0)
    for number in range(100):
        store.put({f"key {number}": noise.randbytes(2000)})
        assert store.get(["key 0"])
    assert not store.get(["key 1"])
    assert (folder / "test.sqlite").stat().st_size < 150_000


@pytest.mark.parametrize("seed", range(25))
def test_damage_gives_the_right_value_or_none(folder, seed):
    noise = random.Random(seed)
    path = folder / "test.sqlite"
    entries = {f"key {number}": noise.randbytes(300) for number in range(60)}
    disk_cache.Store("test", 10**6).put(entries)
    data = bytearray(path.read_bytes())
    for _ in range(40 * seed + 1):
        data[noise.randrange(len(data))] = noise.randrange(256)
    path.write_bytes(data)
    store = disk_cache.Store("test", 10**6)
    assert store.get(entries).items() <= entries.items()
    store.put({"new": b"value"})
    assert store.get(["new"]) == {"new": b"value"}


def test_memory_stands_in_for_a_folder_that_cannot_be_made(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("LANDFALL_CACHE", str(tmp_path / "file" / "cache"))
    store = disk_cache.Store("test", 10**6)
    store.put({"key": b"value"})
    assert store.get(["key"]) == {"key": b"value"}


@pytest.mark.parametrize(
    "pragma", ["query_only = ON", "max_page_count = 1"], ids=["read-only", "full"]
)
def test_a_store_that_cannot_be_written_is_still_read(folder, monkeypatch, pragma):
    store = disk_cache.Store("test", 10**6)
    connect = sqlite3.connect
    large = random.Random(0).randbytes(50_000)
    store.put({"old": b"kept"})

    def hobbled(*arguments, **options):
        connection = connect(*arguments, **options)
        connection.execute(f"PRAGMA {pragma}")
        return connection

    monkeypatch.setattr(sqlite3, "connect", hobbled)
    store.put({"new": large})
    assert store.get(["old", "new"]) == {"old": b"kept", "new": large}
