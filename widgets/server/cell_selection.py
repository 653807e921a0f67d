"""Which of a chapter's cells a reader's kernel has to run."""

import ast
from collections.abc import Collection, Mapping

from IPython.core.inputtransformer2 import TransformerManager


def _names(source: str) -> tuple[set[str], set[str]]:
    """Return the names that a cell may set, and those that it reads."""
    assigned, read = set[str](), set[str]()
    for node in ast.walk(ast.parse(TransformerManager().transform_cell(source))):
        if isinstance(node, ast.Name):
            (read if isinstance(node.ctx, ast.Load) else assigned).add(node.id)
        elif isinstance(node, ast.alias):
            assigned.add(node.asname or node.name.split(".")[0])
        elif isinstance(node, ast.FunctionDef | ast.ClassDef):
            assigned.add(node.name)
        elif isinstance(node, ast.Subscript | ast.Attribute) and isinstance(node.ctx, ast.Store):
            assigned |= {inner.id for inner in ast.walk(node.value) if isinstance(inner, ast.Name)}
    return assigned, read


def needed_cells(sources: Mapping[str, str], live: Collection[str]) -> dict[str, str]:
    """Return the `live` cells and every earlier cell that sets a name which they need, in order."""
    needed, wanted = set(), set[str]()
    for name, source in reversed(list(sources.items())):
        assigned, read = _names(source)
        if name in live or assigned & wanted or "globals" in wanted:
            needed.add(name)
            wanted |= read
    return {name: source for name, source in sources.items() if name in needed}
