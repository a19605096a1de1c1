"""Numba compilation, with a disk cache that can neither go stale nor get in the way.

Numba keeps machine code in `__pycache__` beside the source. Where that is read-only, it uses
its own folder in the user's cache. Set NUMBA_DISABLE_JIT=1 to run and debug kernels as Python.
"""

import contextlib
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import FunctionCache, IndexDataCacheFile

from planner.support.fingerprint import source_fingerprint

Function = TypeVar("Function", bound=Callable[..., Any])

# Numba compiles a function afresh for each literal, and each width of integer, that it is given.
# Wrapping an argument in one of these makes them all one type.
as_int: Any = np.int64
as_bool: Any = np.bool_

_jit: Any = numba.jit
_SHARED_OPTIONS = {
    "nopython": True,
    "error_model": "numpy",  # Dividing by zero gives inf or nan, which saves a test per division.
    "no_cfunc_wrapper": True,  # Nothing calls a kernel from C, and the wrapper is slow to compile.
}


def compiled(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, and is cached on disk."""
    dispatcher = _jit(nogil=True, **_SHARED_OPTIONS)(function)
    # Without a writable folder, or without the source, it is compiled on every start instead.
    with contextlib.suppress(RuntimeError, ModuleNotFoundError):
        dispatcher._cache = _KernelCache(function)
    return cast(Function, dispatcher)


def inner(function: Function) -> Function:
    """Compile a function that only compiled code calls, and that makes no arrays.

    It does without reference counting, so handing it a tuple of arrays is nearly free.
    Its machine code is cached as a part of each caller's.
    """
    dispatcher = _jit(no_cpython_wrapper=True, _nrt=False, **_SHARED_OPTIONS)(function)
    return cast(Function, dispatcher)


def inlined(function: Function) -> Function:
    """Compile a function as `inner` does, and write it into each caller.

    This is for small functions in hot loops, where passing a large tuple costs more than the work.
    """
    options = {"no_cpython_wrapper": True, "_nrt": False, "forceinline": True}
    return cast(Function, _jit(**options, **_SHARED_OPTIONS)(function))


class _CheckedFiles(IndexDataCacheFile):
    """Cache files in which machine code is stored with its key, and is served only for that key.

    After a failed write, or two at once, the index may point to a file that holds other code.
    """

    def save(self, key: Any, data: Any) -> None:
        super().save(key, ((key, numba.__version__), data))

    def load(self, key: Any) -> Any:
        saved_for, data = super().load(key) or (None, None)
        return data if saved_for == (key, numba.__version__) else None


class _KernelCache(FunctionCache):
    """Numba's cache of one function, with three faults mended.

    Numba notices only edits to the function's own file, although it freezes the constants and
    the kernels that the file imports. It fails on a cache that is damaged or full. And it lists
    a data file before it writes it, under a name that older code had: see `_CheckedFiles`.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        # Taken now and not at the first call, by when the files may differ from what was imported.
        self._fingerprint = source_fingerprint(function.__module__)
        stamp = self._impl.locator.get_source_stamp()
        self._cache_file = _CheckedFiles(self._cache_path, self._impl.filename_base, stamp)

    def _index_key(self, signature: Any, codegen: Any) -> Any:
        return (*super()._index_key(signature, codegen), self._fingerprint)

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # Unpickling a damaged file can raise anything.
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with contextlib.suppress(Exception):
            super().save_overload(signature, result)
