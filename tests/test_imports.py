"""The widgets' modules import one another in one direction only."""

import ast
import graphlib
from importlib.util import resolve_name

import pytest


def import_order(folder, package):
    """Sort a package's modules by their imports, wherever in the file those stand. A circle raises CycleError."""
    paths = {
        ".".join([package, *path.relative_to(folder).with_suffix("").parts]).removesuffix(".__init__"): path
        for path in folder.rglob("*.py")
    }
    graph = {module: set() for module in paths}
    for module, path in paths.items():
        parent = module if path.stem == "__init__" else module.rpartition(".")[0]
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                graph[module] |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                base = resolve_name("." * node.level + (node.module or ""), parent)
                graph[module] |= {name if (name := f"{base}.{one.name}") in paths else base for one in node.names}
    return list(graphlib.TopologicalSorter(graph).static_order())


def test_the_widgets_have_no_import_circle(root):
    order = import_order(root / "widgets", "covertkit_widgets")
    assert order.index("covertkit_widgets.explorer.live") < order.index("covertkit_widgets.explorer")


def test_a_circle_through_a_function_is_found(tmp_path):
    (tmp_path / "first.py").write_text("def late():\n    from . import second")
    (tmp_path / "second.py").write_text("from .first import late")
    with pytest.raises(graphlib.CycleError):
        import_order(tmp_path, "toy")
