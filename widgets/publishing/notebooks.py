"""A chapter as a notebook: editable for JupyterLab and papermill, or dressed as a Voilà app.

Cell tags steer every output. `parameters` is papermill's cell. `remove-input` and `remove-cell` keep plumbing out
of sight. `check` marks a test: the book folds it, papermill runs it, and an app lists it without running it.
"""

import re
from pathlib import Path

import jupytext
import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from covertkit.files.disk import PathLike, naming

from . import myst
from .chapters import Chapter, all_chapters

_KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
_FOLDED_ASSERTS = "# Folded away: asserts that keep the numbers in the text true. You can skip them.\n"
_HIDDEN = {"remove-input", "remove-cell", "hide-input"}


def _cells(chapter: Chapter) -> tuple[list[NotebookNode], dict[str, str]]:
    cells = jupytext.reads(chapter.source, "md:myst").cells
    cells[0].source = re.sub(r"^# .+", lambda _: f"# {chapter.title}", cells[0].source, count=1)
    return cells, myst.equation_numbers(chapter.number, (one.source for one in cells if one.cell_type == "markdown"))


def _notebook(chapter: Chapter, cells: list[NotebookNode]) -> NotebookNode:
    metadata = {"kernelspec": _KERNEL, "language_info": {"name": "python"}, "title": chapter.title}
    return new_notebook(cells=cells, metadata=metadata)


def _editable_code(cell: NotebookNode) -> NotebookNode:
    tags = cell.metadata.get("tags", [])
    if {"check", "remove-cell"} <= set(tags):  # JupyterLab shows a folded cell's first line.
        return new_code_cell(_FOLDED_ASSERTS + cell.source, metadata={"tags": tags, "jupyter": {"source_hidden": True}})
    return new_code_cell(cell.source, metadata={"tags": tags})


def editable_notebook(chapter: Chapter, with_solutions: bool = True) -> NotebookNode:
    """Return the notebook in which every cell runs. Without solutions, each exercise has an empty cell instead."""
    sources, equations = _cells(chapter)
    cells = []
    for cell in sources:
        if cell.cell_type == "code":
            cells.append(_editable_code(cell))
            continue
        for part in re.split(r"(?m)^(?=:::\{exercise\})", cell.source):
            if not with_solutions:
                cells.append(new_markdown_cell(myst.to_markdown(myst.without_solutions(part), equations)))
                cells += [new_code_cell("# Your answer")] if part.startswith(":::{exercise}") else []
                continue
            solutions: list[str] = []
            cells.append(new_markdown_cell(myst.to_markdown(part, equations, solutions)))
            collapsed = {"tags": ["solution"], "jupyter": {"source_hidden": True, "outputs_hidden": True}}
            cells += [new_code_cell(code, metadata=collapsed) for code in solutions]
    return _notebook(chapter, cells)


def app_notebook(chapter: Chapter) -> NotebookNode:
    """Return the notebook that Voilà serves. Its Markdown cells hold finished HTML, code listings included."""
    sources, equations = _cells(chapter)
    cells = []
    for cell in sources:
        tags = set(cell.metadata.get("tags", []))
        if cell.cell_type == "markdown":
            cells.append(new_markdown_cell(myst.to_html(myst.to_markdown(cell.source, equations))))
        elif "check" in tags:
            if "remove-cell" not in tags:
                opening, closing = myst.box_html(
                    "check", f"The check (run it with: covertkit check {chapter.number or chapter.name})"
                )
                cells.append(new_markdown_cell(opening + myst.highlighted(cell.source) + closing))
        else:
            if not tags & _HIDDEN:
                cells.append(new_markdown_cell(myst.highlighted(cell.source)))
            cells.append(new_code_cell(cell.source))
    for index, cell in enumerate(cells):
        cell.id = f"{chapter.name}-{index}"  # Recordings and slots are named after their cells.
    return _notebook(chapter, cells)


def write_notebooks(folder: PathLike, with_solutions: bool = True) -> tuple[list[Path], list[Path]]:
    """Write the chapters that the folder lacks. Return the new files, and those left as they were."""
    written, kept = [], []
    with naming(folder):
        Path(folder).mkdir(parents=True, exist_ok=True)
        for chapter in all_chapters():
            path = Path(folder, f"{chapter.name}.ipynb")
            text = nbformat.writes(editable_notebook(chapter, with_solutions))
            try:
                with path.open("x", encoding="utf-8") as file:
                    file.write(text)
                written.append(path)
            except FileExistsError:
                kept.append(path)
    return written, kept
