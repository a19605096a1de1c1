"""Fingerprints follow imports, and compiled code follows fingerprints."""

import os
import subprocess
import sys

import pytest

from planner.support import fingerprint

SOURCES = {
    "__init__.py": "from toy import unrelated",
    "kernel.py": """
from planner.support.jit import compiled
from toy.sizes import PIECE

@compiled
def piece():
    return PIECE

def later():
    from toy.deep import lazy
""",
    "sizes.py": "import math\nfrom .deep.base import PIECE",
    "deep/__init__.py": "",
    "deep/base.py": "PIECE = 1",
    "deep/lazy.py": "import toy.kernel",
    "unrelated.py": "",
}


@pytest.fixture
def toy(tmp_path):
    package = tmp_path / "toy"
    (package / "deep").mkdir(parents=True)
    for name, source in SOURCES.items():
        (package / name).write_text(source)
    return package


def run_kernel(package, first=""):
    """Return the kernel's answer in a new process, and whether its code came from the cache."""
    script = f"{first}\nfrom toy.kernel import piece; print(piece(), len(piece.stats.cache_hits))"
    output = subprocess.check_output(
        [sys.executable, "-B", "-c", script],
        cwd=package.parent,
        env={**os.environ, "NUMBA_DISABLE_JIT": "0"},
    )
    answer, hits = map(int, output.split())
    return answer, hits > 0


def test_imports_are_followed_through_relative_lazy_and_circular_ones(toy, monkeypatch):
    monkeypatch.syspath_prepend(toy.parent)
    expected = {"toy.kernel", "toy.sizes", "toy.deep.base", "toy.deep.lazy"}
    assert fingerprint.imported_modules("toy.kernel") == expected


def test_a_kernel_is_compiled_again_only_when_something_that_it_imports_changes(toy):
    assert run_kernel(toy) == (1, False)
    (toy / "unrelated.py").write_text("EDITED = True")
    assert run_kernel(toy) == (1, True)
    (toy / "deep/base.py").write_text("PIECE = 2")
    assert run_kernel(toy) == (2, False)


def test_a_failed_write_does_not_leave_older_code_in_the_cache(toy):
    full_disk = (
        "from numba.core.caching import IndexDataCacheFile as Files\n"
        "Files._save_data = lambda *_: open('no/such/folder', 'wb')"
    )
    kernel = toy / "kernel.py"
    assert run_kernel(toy) == (1, False)
    kernel.write_text(kernel.read_text().replace("return PIECE", "return PIECE + 10"))
    assert run_kernel(toy, full_disk) == (11, False)
    assert run_kernel(toy) == (11, False)


def test_a_file_is_known_by_its_content_and_not_its_size(tmp_path):
    path = tmp_path / "depths"
    path.write_bytes(b"1234")
    before = fingerprint.file_fingerprint(path)
    path.write_bytes(b"1235")
    assert fingerprint.file_fingerprint(path) != before
    path.write_bytes(b"1234")
    assert fingerprint.file_fingerprint(path) == before
