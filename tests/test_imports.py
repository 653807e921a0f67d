"""Imports run one way: from the pages to the library, and down the layers within each."""

import ast
import graphlib
from importlib.util import resolve_name

import pytest

PAGE_PACKAGES = ("IPython", "ipy", "anywidget", "jupy", "nb", "papermill", "voila", "tornado", "sphinx", "docutils")
# What each folder of `widgets/` may import, besides the package's single modules.
WIDGET_LAYERS = {
    "explorer": set(),
    "pictures": {"explorer"},
    "publishing": set(),
    "studio": {"explorer", "pictures"},
    "chapters": {"explorer", "pictures", "publishing"},
    "server": {"chapters", "explorer", "publishing"},
}


def import_graph(folder, package):
    """Return what each of a package's modules imports, wherever in the file the import stands."""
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
    return graph


def imports_of(graph, *beginnings):
    """Return the modules that import anything whose name has one of these beginnings."""
    return {module for module, imported in graph.items() if any(name.startswith(beginnings) for name in imported)}


@pytest.fixture(scope="module")
def library(root):
    return import_graph(root / "covertkit", "covertkit")


@pytest.fixture(scope="module")
def widgets(root):
    return import_graph(root / "widgets", "covertkit_widgets")


def test_the_library_knows_nothing_of_pages(root, library, widgets):
    assert imports_of(widgets, *PAGE_PACKAGES) and not imports_of(library, "covertkit_", *PAGE_PACKAGES)
    suffixes = {path.suffix for path in (root / "covertkit").rglob("*") if not path.name.startswith(".")}
    assert suffixes <= {"", ".py", ".pyc", ".typed"}


def test_the_numerics_know_nothing_of_plots(library):
    plotters = imports_of(library, "bokeh", "matplotlib", "covertkit.plotting")
    assert {module.split(".")[1] for module in plotters} == {"plotting", "cli"}


@pytest.mark.parametrize("folder", WIDGET_LAYERS)
def test_each_folder_of_the_widgets_imports_only_those_beneath_it(widgets, folder):
    own = {module: imported for module, imported in widgets.items() if module.split(".")[1:2] == [folder]}
    above = WIDGET_LAYERS.keys() - WIDGET_LAYERS[folder] - {folder}
    assert own and not imports_of(own, *(f"covertkit_widgets.{other}" for other in above))


def test_there_is_no_import_circle(library, widgets):
    order = list(graphlib.TopologicalSorter(library | widgets).static_order())
    assert order.index("covertkit.scenario") < order.index("covertkit_widgets.explorer")


def test_a_circle_through_a_function_is_found(tmp_path):
    (tmp_path / "first.py").write_text("def late():\n    from . import second")
    (tmp_path / "second.py").write_text("from .first import late")
    with pytest.raises(graphlib.CycleError):
        graphlib.TopologicalSorter(import_graph(tmp_path, "toy")).prepare()
