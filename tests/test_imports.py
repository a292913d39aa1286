"""No files import each other in a circle, not even inside a function or for the type checker."""

import ast
from graphlib import TopologicalSorter

from support import ROOT


def module_file(path):
    return next(
        (each for each in (path / "__init__.py", path.with_suffix(".py")) if each.exists()), None
    )


def imported_files(file):
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level:
            module = file.parents[node.level - 1].joinpath(*(node.module or "").split("."))
            for alias in node.names:
                yield module_file(module / alias.name) or module_file(module)


def test_no_files_import_each_other_in_a_circle():
    files = list((ROOT / "smacofcli").rglob("*.py"))
    graph = {file: set(imported_files(file)) for file in files}
    assert set(TopologicalSorter(graph).static_order()) == set(files)
