"""Running the web book's chapters side by side, and keeping what they show for as long as the code stays the same.

Each chapter has a folder in the build. It holds the cells' outputs, and the pieces that its explorers load.
"""

import io
import json
import multiprocessing
import os
import shutil
import sys
import tempfile
import time
import traceback
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from contextlib import chdir, redirect_stderr
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from joblib import cpu_count

import covertkit
from covertkit.files.disk import write_atomically

from ..environment import MODE_VARIABLE, OUTPUTS_FILE, fingerprint

CODE_FOLDERS = (Path(covertkit.__file__).parent, Path(__file__).parents[1])
# Imported once, by the process from which each chapter's own is forked.
_SLOW_IMPORTS = [
    __name__,
    "covertkit.experiments",
    "covertkit_widgets.explorer",
    "cvxpy",
    "pandas",
    "scipy.stats",
    "sympy",
]


class ChapterError(Exception):
    """A cell failed, or warned."""


@dataclass(frozen=True)
class Run:
    """The code cells of one chapter, how many states its explorers store, and the folder for what they show."""

    cells: list[str]
    density: str
    folder: Path

    @property
    def pieces(self) -> Path:
        """The folder of its explorers' stored results."""
        return self.folder / "results"

    def record(self) -> dict[str, Any]:
        """Return the `outputs` of the last run, its `seconds`, and the `inputs` that it had, or nothing."""
        try:
            return json.loads((self.folder / OUTPUTS_FILE).read_bytes())
        except (OSError, ValueError):
            return {}


def _outputs(run: Run) -> list[list[dict[str, Any]]]:
    """Return each cell's outputs, as a notebook holds them."""
    from IPython.core.interactiveshell import InteractiveShell
    from traitlets.config import Config

    from .cell_runner import PRINTED, run_cell

    shell = InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}))
    shell.display_formatter.active_types = shell.display_formatter.format_types
    outputs = []
    for number, source in enumerate(run.cells, start=1):
        name = f"{run.folder.name}-code-cell-{number}"
        try:
            with redirect_stderr(io.StringIO()) as complaints:
                bundles = run_cell(shell, name, source)
        except Exception:
            raise ChapterError(f"{name} failed:\n{source}\n\n{traceback.format_exc()}") from None
        if complaints.getvalue():
            raise ChapterError(f"{name} warned:\n{source}\n\n{complaints.getvalue()}")
        outputs.append(
            [
                {"output_type": "stream", "name": "stdout", "text": bundle[PRINTED]}
                if PRINTED in bundle
                else {"output_type": "display_data", "data": bundle, "metadata": {}}
                for bundle in bundles
            ]
        )
    return outputs


def _execute(run: Run, inputs: list[object]) -> float:
    """Fill the chapter's folder afresh, and return the seconds that it took. This uses up the process."""
    started = time.perf_counter()
    shutil.rmtree(run.folder, ignore_errors=True)
    run.pieces.mkdir(parents=True)
    os.environ |= {MODE_VARIABLE: "static", "COVERTKIT_DENSITY": run.density, "COVERTKIT_RESULTS": str(run.pieces)}
    os.environ["LOKY_MAX_CPU_COUNT"] = "1"  # The other cores have chapters of their own.
    with tempfile.TemporaryDirectory(prefix="covertkit-", ignore_cleanup_errors=True) as scratch, chdir(scratch):
        outputs = _outputs(run)
    seconds = time.perf_counter() - started
    record = {"inputs": inputs, "seconds": seconds, "outputs": outputs}
    write_atomically(run.folder / OUTPUTS_FILE, json.dumps(record).encode())
    return seconds


def _execute_apart(run: Run, inputs: list[object]) -> float:
    context = multiprocessing.get_context("forkserver" if sys.platform == "linux" else "spawn")
    context.set_forkserver_preload(_SLOW_IMPORTS)
    with ProcessPoolExecutor(1, context) as process:
        try:
            return process.submit(_execute, run, inputs).result()
        except BrokenProcessPool:
            raise ChapterError(f"the process of {run.folder.name} stopped. Memory may be short.") from None


def bring_up_to_date(runs: Sequence[Run]) -> Iterator[tuple[Run, float]]:
    """Run the chapters whose cells, density or Python have changed, and yield each with its seconds as it ends.

    The longest start first, or, where no time is known, the last: the later chapters hold the sweeps. If some fail,
    the others still finish and are kept.
    """
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    code, stale, failures = fingerprint(CODE_FOLDERS, "*.py"), [], []
    for run in reversed(runs):
        record, inputs = run.record(), [code, run.density, *run.cells]
        if record.get("inputs") != inputs:
            stale.append((record.get("seconds", float("inf")), run, inputs))
    stale.sort(key=lambda entry: -entry[0])
    threads = ThreadPoolExecutor(cpu_count())
    try:
        started = {threads.submit(_execute_apart, run, [*inputs]): run for _, run, inputs in stale}
        for ended in as_completed(started):
            try:
                yield started[ended], ended.result()
            except ChapterError as error:
                failures.append(str(error))
    finally:
        threads.shutdown(cancel_futures=True)
    if failures:
        raise ChapterError("\n".join(failures))
