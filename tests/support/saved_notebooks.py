"""Run a release's chapters on the present code, as a reader's saved notebooks: `python saved_notebooks.py FOLDER`.

They share one IPython shell, emptied between chapters, which spares a kernel's start and imports for each.
"""

import io
import sys
import time
from contextlib import redirect_stdout
from pathlib import Path

from IPython.core.interactiveshell import InteractiveShell

from covertkit_widgets.publishing import checks
from covertkit_widgets.publishing.chapters import Chapter
from covertkit_widgets.publishing.notebooks import editable_notebook

FEWER_DRAWS = {"draws": 10, "simulation_draws": 100_000}


def problem(shell, chapter):
    """Return the first error that the chapter's cells raise or show."""
    shell.reset(new_session=False)
    shown = []
    shell.showtraceback = lambda *_, **__: shown.append(sys.exception())  # Also an error in displaying a figure.
    for cell in editable_notebook(chapter).cells:
        if cell.cell_type == "code":
            with redirect_stdout(io.StringIO()):
                result = shell.run_cell(cell.source)
            if errors := [error for error in (result.error_before_exec, result.error_in_exec, *shown) if error]:
                return f"{errors[0]!r} in the cell that begins {cell.source[:80]!r}"
            if "parameters" in cell.metadata.get("tags", []):
                shell.push(
                    {name: FEWER_DRAWS[name] for name in FEWER_DRAWS.keys() & checks.declared_parameters(chapter)}
                )
    return None


if __name__ == "__main__":
    for path in sorted(Path(sys.argv[1]).glob("*.md")):
        chapter, started = Chapter(path.stem, path.read_text(encoding="utf-8")), time.process_time()
        if "{code-cell}" in chapter.source:
            found = problem(InteractiveShell.instance(), chapter)
            print(
                f"FAILED {path.stem}: {found}" if found else f"ok {path.stem} ({time.process_time() - started:.0f} s)"
            )
