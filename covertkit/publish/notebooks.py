"""A chapter as a notebook: editable for JupyterLab and papermill, or dressed as a Voilà app.

Cell tags steer every output. `parameters` is papermill's cell. `remove-input` and `remove-cell` keep plumbing out
of sight. `check` marks a test: the book folds it, papermill runs it, and an app lists it without running it.
"""

import html
import re
from pathlib import Path

import jupytext
import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from ..files.disk import PathLike, naming
from . import myst
from .chapters import Chapter, all_chapters

_KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
# An app's kernel does its slow imports while the browser is still loading Voilà, and its first cell waits for them.
START_IMPORTS = (
    "import threading; _imports = threading.Thread(target=__import__, args=['covertkit_widgets.live']);"
    " _imports.start()"
)
_AWAIT_IMPORTS = "_imports.join()"
_HIDDEN = {"remove-input", "remove-cell", "hide-input"}


def _cells(chapter: Chapter) -> tuple[list[NotebookNode], dict[str, str]]:
    cells = jupytext.reads(chapter.source, "md:myst").cells
    cells[0].source = re.sub(r"^# .+", lambda _: f"# {chapter.title}", cells[0].source, count=1)
    return cells, myst.equation_numbers(chapter.number, (one.source for one in cells if one.cell_type == "markdown"))


def _notebook(chapter: Chapter, cells: list[NotebookNode]) -> NotebookNode:
    metadata = {"kernelspec": _KERNEL, "language_info": {"name": "python"}, "title": chapter.title}
    return new_notebook(cells=cells, metadata=metadata)


def editable_notebook(chapter: Chapter) -> NotebookNode:
    """Return the notebook in which every cell runs, checks and solutions included."""
    sources, equations = _cells(chapter)
    cells = []
    for cell in sources:
        if cell.cell_type == "code":
            cells.append(new_code_cell(cell.source, metadata={"tags": cell.metadata.get("tags", [])}))
            continue
        for part in re.split(r"(?m)^(?=:::\{exercise\})", cell.source):
            solutions: list[str] = []
            cells.append(new_markdown_cell(myst.to_markdown(part, equations, solutions)))
            collapsed = {"tags": ["solution"], "jupyter": {"source_hidden": True, "outputs_hidden": True}}
            cells += [new_code_cell(code, metadata=collapsed) for code in solutions]
    return _notebook(chapter, cells)


def _navigation(chapter: Chapter) -> NotebookNode:
    chapters = all_chapters()
    place = chapters.index(chapter)

    def link(others: tuple[Chapter, ...], relation: str, template: str) -> str:
        links = (
            f'<a rel="{relation}" href="{one.name}.ipynb">{html.escape(template.format(one.title))}</a>'
            for one in others
        )
        return next(links, "<span></span>")

    before, after = link(chapters[:place][::-1], "prev", "← {}"), link(chapters[place + 1 :], "next", "{} →")
    return new_markdown_cell(f'<nav class="ck-nav">{before}<a rel="contents" href="../../">Contents</a>{after}</nav>')


def app_notebook(chapter: Chapter) -> NotebookNode:
    """Return the notebook that Voilà serves. Its Markdown cells hold finished HTML, code listings included."""
    sources, equations = _cells(chapter)
    cells = [_navigation(chapter), new_code_cell(_AWAIT_IMPORTS)]
    for cell in sources:
        tags = set(cell.metadata.get("tags", []))
        if cell.cell_type == "markdown":
            cells.append(new_markdown_cell(myst.to_html(myst.to_markdown(cell.source, equations))))
        elif "check" in tags:
            if "remove-cell" not in tags:
                opening, closing = myst.box_html("proof", f"The check (run it with: covertkit check {chapter.number})")
                cells.append(new_markdown_cell(opening + myst.highlighted(cell.source) + closing))
        else:
            if not tags & _HIDDEN:
                cells.append(new_markdown_cell(myst.highlighted(cell.source)))
            cells.append(new_code_cell(cell.source))
    return _notebook(chapter, [*cells, _navigation(chapter)])


def write_notebooks(folder: PathLike) -> tuple[list[Path], list[Path]]:
    """Write the chapters that the folder lacks. Return the new files, and those left as they were."""
    written, kept = [], []
    with naming(folder):
        Path(folder).mkdir(parents=True, exist_ok=True)
        for chapter in all_chapters():
            path, text = Path(folder, f"{chapter.name}.ipynb"), nbformat.writes(editable_notebook(chapter))
            try:
                with path.open("x", encoding="utf-8") as file:
                    file.write(text)
                written.append(path)
            except FileExistsError:
                kept.append(path)
    return written, kept
