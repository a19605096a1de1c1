"""The shape of the source, which the import rules do not cover."""

import ast
from collections import Counter

from planner.paths import PACKAGE

MAX_MODULES = 18
MODULES = [path for path in PACKAGE.rglob("*.py") if path.name != "__init__.py"]


def test_no_folder_is_a_heap():
    folders = Counter(path.parent.relative_to(PACKAGE) for path in MODULES)
    assert {folder: count for folder, count in folders.items() if count > MAX_MODULES} == {}


def test_a_class_name_has_one_meaning():
    nodes = (node for path in MODULES for node in ast.walk(ast.parse(path.read_bytes())))
    names = Counter(node.name.lstrip("_") for node in nodes if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []
