"""What each explorer of the web book stores, what that costs to build, and how fast it redraws.

Name some chapters, as in `explorers.py 1 9`, or none for all. `--no-browser` leaves the redraws out.
"""

import gzip
import math
import os
import sys
import tempfile
import time
from contextlib import chdir
from pathlib import Path

from driving import Reader, chromium
from gestures import medians_ms
from IPython.core.interactiveshell import InteractiveShell
from threadpoolctl import threadpool_limits

from covertkit_widgets.assets import bokeh_script, explorer_script, shared_styles
from covertkit_widgets.environment import MODE_VARIABLE
from covertkit_widgets.explorer import Explorer
from covertkit_widgets.explorer.static import RESULTS_VARIABLE, static_html
from covertkit_widgets.publishing.cell_runner import run_cell
from covertkit_widgets.publishing.chapters import Chapter, all_chapters, find_chapter
from covertkit_widgets.publishing.notebooks import editable_notebook


def explorers_of(chapter: Chapter) -> list[Explorer]:
    """Run a chapter without its checks and solutions, and return the explorers with controls that it would show."""
    shell = InteractiveShell.instance()
    shown: list[Explorer] = []
    shell.display_formatter.ipython_display_formatter.for_type(Explorer, shown.append)
    for cell in editable_notebook(chapter).cells:
        if cell.cell_type == "code" and not {"check", "solution"} & set(cell.metadata.get("tags", [])):
            run_cell(shell, chapter.name, cell.source)
    return [explorer for explorer in shown if explorer.controls]


def build(explorer: Explorer, folder: Path) -> tuple[str, list[str]]:
    """Store an explorer's results. Return its HTML and its row, in which "!" marks too few positions."""
    before, started = set(folder.glob("results/*")), time.process_time()
    html = static_html(explorer)
    seconds, stored = time.process_time() - started, explorer.stored_controls()
    positions = (
        f"{kept.name} {len(kept.options)}"
        + "!" * (len(kept.options) < min(explorer.positions(whole), len(whole.options)))
        for kept, whole in zip(stored, explorer.controls, strict=True)
    )
    megabytes = sum(path.stat().st_size for path in set(folder.glob("results/*")) - before) / 1e6
    states, in_page = math.prod(len(control.options) for control in stored), len(gzip.compress(html.encode())) / 1e3
    title = explorer.plots[0].title if explorer.plots else explorer.caption
    return html, [
        title[:36],
        ", ".join(positions),
        f"{states:,}",
        f"{in_page:.0f}",
        f"{megabytes:.2f}",
        f"{seconds:.1f}",
    ]


def redraws(pages: list[str], folder: Path) -> list[str]:
    """Return each explorer's slower median, of its sliders and of a drag."""
    scripts = f'<script src="{bokeh_script("bokeh.min.js").as_uri()}"></script><script src="explorers.js"></script>'
    (folder / "explorers.js").write_text(explorer_script(), encoding="utf-8")
    page = f'<!doctype html><meta charset="utf-8">{scripts}<style>{shared_styles()}</style>{"".join(pages)}'
    (folder / "page.html").write_text(page, encoding="utf-8")
    with chromium() as browser:
        reader = Reader(browser)
        reader.open((folder / "page.html").as_uri())
        return [f"{max(times):.0f}" if any(times) else "" for times in medians_ms(reader.page)]


def main(arguments: list[str]) -> None:
    """Print a row for each explorer, and the totals."""
    names, rows = [one for one in arguments if one != "--no-browser"], []
    print("| Chapter | Explorer | Positions | States | In the page, gzipped kB | Stored MB | CPU s | Redraw ms |")
    print("|---" * 8 + "|")
    for chapter in map(find_chapter, names) if names else all_chapters():
        with tempfile.TemporaryDirectory() as folder, chdir(folder):
            os.environ.update({MODE_VARIABLE: "static", RESULTS_VARIABLE: str(Path(folder, "results"))})
            built = [build(explorer, Path(folder)) for explorer in explorers_of(chapter)]
            is_timed = built and "--no-browser" not in arguments
            times = redraws([html for html, _ in built], Path(folder)) if is_timed else [""] * len(built)
        for (_, row), milliseconds in zip(built, times, strict=True):
            rows.append(row)
            print("|", " | ".join([chapter.name, *row, milliseconds]), "|", flush=True)
    megabytes, seconds = (sum(float(row[column]) for row in rows) for column in (-2, -1))
    print(f"\n{len(rows)} explorers store {megabytes:.0f} MB, in {seconds:.0f} s of CPU.")


if __name__ == "__main__":
    with threadpool_limits(1):  # As in the build.
        main(sys.argv[1:])
