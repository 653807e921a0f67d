"""How the chapters' outputs reach Sphinx: the cells run before it reads, and it reads notebooks that hold them."""

import os
import shutil
from pathlib import Path

import nbformat
from myst_nb.core.read import read_myst_markdown_notebook
from nbformat import NotebookNode
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.errors import SphinxError
from sphinx.util.logging import getLogger

from .execution import ChapterError, Run, bring_up_to_date


def _cells_to_run(notebook: NotebookNode) -> list[NotebookNode]:
    """Leave out the checks that the book hides entirely. `covertkit check` runs those."""
    code = (cell for cell in notebook.cells if cell.cell_type == "code")
    return [cell for cell in code if not {"check", "remove-cell"} <= set(cell.metadata.get("tags", []))]


def _run_of(app: Sphinx, page: str, notebook: NotebookNode) -> Run:
    name = Path(page).name
    density = "full" if name == os.environ.get("COVERTKIT_IN_FULL") else os.environ.get("COVERTKIT_DENSITY", "full")
    if density not in ("full", "coarse"):
        raise SphinxError(f"COVERTKIT_DENSITY must be full or coarse, not {density!r}.")
    return Run([cell.source for cell in _cells_to_run(notebook)], density, Path(app.outdir).with_name("outputs") / name)


def _run_chapters(app: Sphinx, environment: BuildEnvironment, pages_to_read: list[str]) -> None:
    """Renew the outputs and the site's pieces. Every page is then read again, so none is stale or hides a warning."""
    pages_to_read[:] = sorted(environment.found_docs)
    texts = {page: Path(environment.doc2path(page)).read_text(encoding="utf-8") for page in pages_to_read}
    runs = [_run_of(app, page, read_myst_markdown_notebook(text)) for page, text in texts.items()]
    runs = [run for run in runs if run.cells]
    try:
        for run, seconds in bring_up_to_date(runs):
            getLogger(__name__).info(f"ran {run.folder.name} in {seconds:.1f} s")
    except ChapterError as error:
        raise SphinxError(str(error)) from None
    pieces = Path(app.outdir, "_static", "results")
    shutil.rmtree(pieces, ignore_errors=True)
    for run in runs:
        shutil.copytree(run.pieces, pieces, dirs_exist_ok=True)


def _insert_outputs(app: Sphinx, page: str, source: list[str]) -> None:
    notebook = read_myst_markdown_notebook(source[0], add_source_map=True)
    notebook.metadata.language_info = {"name": "python"}
    recorded = _run_of(app, page, notebook).record().get("outputs", [])
    for cell, outputs in zip(_cells_to_run(notebook), recorded, strict=False):
        cell.outputs = nbformat.from_dict(outputs)
    source[0] = nbformat.writes(notebook)


def connect(app: Sphinx) -> None:
    """Take over the chapters' execution. `_config.yml` turns Jupyter Book's off, and has it expect notebooks."""
    app.connect("env-before-read-docs", _run_chapters)
    app.connect("source-read", _insert_outputs)
