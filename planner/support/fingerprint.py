"""Fingerprints of code and data, so that a cache never serves what an older version made."""

import ast
import functools
import hashlib
import importlib.util
from collections.abc import Iterator
from pathlib import Path


def file_fingerprint(path: Path) -> str:
    """Return a digest of a file's content. The file is read on every call."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@functools.cache
def source_fingerprint(module_name: str) -> str:
    """Return a digest of the source of every module in `imported_modules(module_name)`.

    Each source is read once in a process, as Python reads it once: an edit counts from the next
    start.
    """
    digest = hashlib.sha256()
    for name in sorted(imported_modules(module_name)):
        digest.update(name.encode())
        digest.update(hashlib.sha256(_source(name)).digest())
    return digest.hexdigest()


def imported_modules(module_name: str) -> set[str]:
    """Return a module and all that it imports from its own top-level package, however indirectly.

    The imports are read from the source and not run, so those inside functions count too.
    A package's `__init__` counts only where something is imported from it.
    """
    found = {module_name}
    unread = [module_name]
    while unread:
        new = _direct_imports(unread.pop()) - found
        found |= new
        unread.extend(new)
    return found


@functools.cache
def _direct_imports(module_name: str) -> frozenset[str]:
    top_package = module_name.partition(".")[0]
    names: set[str] = set()
    for statement in _import_statements(ast.parse(_source(module_name))):
        if isinstance(statement, ast.Import):
            names.update(alias.name for alias in statement.names)
            continue
        origin = _absolute_origin(statement, module_name)
        if origin.partition(".")[0] != top_package:
            continue
        for alias in statement.names:
            # `from a import b` takes either the module a.b, or a name that a defines.
            submodule = f"{origin}.{alias.name}"
            names.add(submodule if _source_path(submodule) else origin)
    return frozenset(
        name for name in names if name.partition(".")[0] == top_package and _source_path(name)
    )


def _import_statements(node: ast.AST) -> Iterator[ast.Import | ast.ImportFrom]:
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.Import | ast.ImportFrom):
            yield child
        elif not isinstance(child, ast.expr):  # Most nodes are expressions, which hold no import.
            yield from _import_statements(child)


def _absolute_origin(statement: ast.ImportFrom, importer: str) -> str:
    """Return the full name of the module after `from`, which may be written with leading dots."""
    path = _source_path(importer)
    is_package = path is not None and path.name == "__init__.py"
    package = importer if is_package else importer.rpartition(".")[0]
    return importlib.util.resolve_name("." * statement.level + (statement.module or ""), package)


@functools.cache
def _source(module_name: str) -> bytes:
    path = _source_path(module_name)
    if path is None:
        raise ModuleNotFoundError(f"No source file was found for {module_name}.")
    return path.read_bytes()


@functools.cache
def _source_path(module_name: str) -> Path | None:
    """Return a module's file without importing it, or None if there is no such module."""
    top_package, *parts = module_name.split(".")
    spec = importlib.util.find_spec(top_package)
    if spec is None or not spec.submodule_search_locations:
        return None
    stem = Path(next(iter(spec.submodule_search_locations)), *parts)
    for path in (stem / "__init__.py", stem.with_suffix(".py")):
        # Windows and macOS ignore case, and would take the class `Route` for the file route.py.
        if path.is_file() and stem.name in {entry.stem for entry in stem.parent.iterdir()}:
            return path
    return None
