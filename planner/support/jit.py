"""Numba compilation with a disk cache that can neither go stale nor get in the way."""

import contextlib
import functools
import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import FunctionCache

from planner.paths import PACKAGE

Function = TypeVar("Function", bound=Callable[..., Any])

_jit: Any = numba.jit
# Numba compiles a function afresh for each constant or width of integer that it is given. These make them one type.
as_int: Any = np.int64
as_bool: Any = np.bool_


@functools.cache
def _stamp(folder: Path) -> str:
    sources = [path.read_bytes() for path in sorted(folder.rglob("*.py"))]
    return hashlib.sha256(
        b"".join(text for text in sources if b"planner.support.jit" in text)
    ).hexdigest()


class _ForgivingCache(FunctionCache):
    """Numba notices only edits to a function's own file, and fails on a damaged or full cache."""

    def _index_key(self, signature: Any, codegen: Any) -> Any:
        return (
            *super()._index_key(signature, codegen),
            _stamp(PACKAGE / self._py_func.__module__.split(".")[1]),
        )

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with contextlib.suppress(Exception):
            super().save_overload(signature, result)


def _compile(function: Function, **options: bool) -> Function:
    dispatcher: Any = _jit(
        nopython=True, nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options
    )(function)
    with contextlib.suppress(RuntimeError):  # No folder is writable: compile on every start.
        dispatcher._cache = _ForgivingCache(function)
    return cast(Function, dispatcher)


def compiled(function: Function) -> Function:
    """Compile a function that Python calls. Compiled functions call only those in their own folder."""
    return _compile(function)


def inner(function: Function) -> Function:
    """Compile a function that only compiled code calls, and that makes no arrays.

    Without reference counting, handing a tuple of arrays to it is nearly free.
    """
    dispatcher = _jit(
        nopython=True,
        error_model="numpy",
        no_cfunc_wrapper=True,
        no_cpython_wrapper=True,
        _nrt=False,
    )(function)
    return cast(Function, dispatcher)
