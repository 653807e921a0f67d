"""The command that writes the paper's Figs. 3 to 10 for print."""

import tempfile
from argparse import Namespace
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .. import limits
from ..errors import InputError, require_choice, require_count, require_seed
from ..files import load_scenario
from ..files.disk import FORMAT, naming, require_distinct, write_atomically
from ..files.results.result_csv import table_bytes
from ..scenario import Scenario
from ..version import __version__
from .assignments import read_assignments
from .commands import add_command

if TYPE_CHECKING:
    from ..experiments.chart_numbers import Traces
    from ..experiments.charts import Panel

NUMBERS = range(3, 11)
_KINDS = ("pdf", "svg", "csv")
_DEFAULT_DRAWS = 100


def _rows(number: int, panels: Sequence["Panel"], traces: "Traces", provenance: dict[str, Any]) -> Iterator[Any]:
    """Yield a row for each point of each line, with everything that is needed to compute it again."""
    for panel in panels:
        for line in panel.lines:
            trace = traces[line.name]
            for index, settings in enumerate(trace.settings):
                place = {"figure": number, "panel": panel.title, "curve": line.label}
                point = {"x_label": panel.x_label, "x": float(trace.x[index])}
                point |= {"y_label": panel.y_label, "y": float(trace.y[index])}
                for name, ends in (("y_ci_low", trace.low), ("y_ci_high", trace.high)):
                    point[name] = None if ends is None else float(ends[index])
                yield place | point | provenance | settings


def _check_destinations(folder: Path, paths: list[Path], options: Namespace) -> None:
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: this is a file; give a folder.")
    for path in paths:
        require_distinct(path, {"scenario file": options.scenario})
        if path.is_dir():
            raise InputError(f"{path}: this is a folder, where a figure would go.")
        if (path.exists() or path.is_symlink()) and not options.overwrite:
            raise InputError(f"{path} exists. Choose another folder, or add --overwrite.")


def run_figures(options: Namespace) -> int:
    """Write the paper's Figs. 3 to 10 as PDF and SVG, each with a CSV of its numbers."""
    from tqdm import tqdm

    from ..experiments.chart_numbers import figure_traces
    from ..experiments.charts import chart
    from ..experiments.readings import READINGS

    scenario = load_scenario(options.scenario) if options.scenario else Scenario()
    scenario = scenario.replace(**read_assignments("--set", options.set))
    draws, seed = require_count("--draws", options.draws, 2, limits.FIGURE_DRAWS), require_seed(options.seed)
    require_choice("reading", options.reading, READINGS)
    folder, numbers = Path(options.folder), sorted(set(options.figure or NUMBERS))
    paths = {(number, kind): folder / f"figure-{number}.{kind}" for number in numbers for kind in _KINDS}
    _check_destinations(folder, list(paths.values()), options)

    names = {number: options.reading if number in READINGS[options.reading].figures else "ours" for number in numbers}
    for number, name in names.items():  # One draw of each finds a setting that cannot work, before the long run.
        with naming(f"Fig. {number}"):
            figure_traces(number, scenario, 1, seed, READINGS[name], options.method, simulation_draws=1)
    with naming(folder):
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()

    from ..plotting.journal import journal_files  # Loads Matplotlib.

    for number, name in names.items():
        with tqdm(desc=f"Fig. {number}", unit="point", leave=False, disable=None) as bar:

            def progress(done: int, total: int, bar: Any = bar) -> None:
                bar.total = total
                bar.update(done - bar.n)

            traces = figure_traces(number, scenario, draws, seed, READINGS[name], options.method, progress=progress)
        panels = chart(number, READINGS[name])
        provenance = {"format": FORMAT, "version": __version__, "seed": seed, "reading": name}
        files = journal_files(panels, traces) | {"csv": table_bytes(_rows(number, panels, traces, provenance))}
        for kind, data in files.items():
            write_atomically(paths[number, kind], data)
        print(f"[{numbers.index(number) + 1}/{len(numbers)}] Wrote {paths[number, 'pdf']}, .svg and .csv", flush=True)
    return 0


def add_commands(commands: Any) -> None:
    """Add figures, with its flags."""
    parser = add_command(commands, "figures", run_figures, takes_keys=True)
    add = parser.add_argument
    add("folder", metavar="DIR", help="where the files go; it is made if need be")
    add("--figure", action="append", type=int, choices=NUMBERS, metavar="N", help="3 to 10; repeatable (default: all)")
    add("--draws", type=int, default=_DEFAULT_DRAWS, help="draws at each point of Figs. 5 to 10 (default: %(default)s)")
    add("--scenario", metavar="FILE", help="a YAML or JSON scenario (default: Table I)")
    add("--set", action="append", default=[], metavar="KEY=VALUE", help="change a key; repeatable")
    add("--seed", type=int, default=0, help="seeds the draws (default: 0)")
    add("--method", choices=("exact", "paper"), default="paper", help="for Figs. 9 and 10 (default: paper)")
    add("--reading", default="ours", metavar="NAME", help="one of chapter 14's readings of the paper (default: ours)")
    add("--overwrite", action="store_true", help="replace files of the same names")
