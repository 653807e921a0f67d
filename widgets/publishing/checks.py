"""Running chapters under papermill, and comparing their headline numbers with the stored baseline."""

import ast
import json
import math
import re
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

from covertkit import limits
from covertkit.errors import InputError, require_choice, require_count, require_seed
from covertkit.files.disk import write_atomically
from covertkit.scenario import KEYS, Scenario
from covertkit.scenario.scenario import STATION_ERROR_KEYS
from covertkit.scenario.values import read_number

from ..environment import HEADLINE_MIME_TYPE, PRESETS_MIME_TYPE, prepare_kernels
from .chapters import Chapter, book_folder
from .notebooks import editable_notebook

Headlines = dict[str, dict[str, float]]
TEXT_PARAMETERS = {"catalogue_file", "bob"}


@dataclass
class Outcome:
    """How one chapter ran. It passed if `problems` is empty."""

    chapter: Chapter
    seconds: float
    problems: list[str] = field(default_factory=list)
    headlines: Headlines = field(default_factory=dict)


def declared_parameters(chapter: Chapter) -> set[str]:
    """Return the names that the chapter's `parameters` cell assigns."""
    cells = (cell for cell in editable_notebook(chapter).cells if "parameters" in cell.metadata.get("tags", []))
    nodes = (node for cell in cells for node in ast.walk(ast.parse(cell.source)))
    return {node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)}


def read_parameters(chapters: Sequence[Chapter], typed: Mapping[str, object]) -> dict[str, Any]:
    """Validate parameters before any kernel starts, since papermill accepts a misspelled name in silence."""
    known = set(KEYS).union(*map(declared_parameters, chapters))
    for name in typed:
        require_choice("parameter", name, sorted(known))
    scenario = Scenario(**{name: value for name, value in typed.items() if name in KEYS})
    if beyond := sorted(scenario.changes().keys() & {*STATION_ERROR_KEYS, "alice_layout"}):
        raise InputError(f"{beyond[0]}: the chapters prove the paper's model, so they take only its default.")
    parameters = {name: value for name, value in json.loads(scenario.model_dump_json()).items() if name in typed}
    for name in typed.keys() & TEXT_PARAMETERS:  # A chapter runs in a folder of its own, so a path must be absolute.
        parameters[name] = str(Path(str(typed[name])).expanduser().resolve() if name.endswith("_file") else typed[name])
    for name in typed.keys() - KEYS.keys() - TEXT_PARAMETERS:
        try:
            number = read_number(typed[name])
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
        parameters[name] = (
            require_seed(number) if name == "seed" else require_count(name, number, 2, limits.SIMULATION_DRAWS)
        )
    return parameters


def _outputs(notebook: NotebookNode) -> Iterator[NotebookNode]:
    return (output for cell in notebook.cells for output in cell.get("outputs", []))


def unmatched_buttons(source: str, presets: Sequence[str]) -> list[str]:
    """Describe each try button of a chapter that does not name exactly one of its explorers' presets."""
    return [
        f"a try button needs one preset named {name!r}, and the explorers have {presets.count(name)}"
        for name in sorted(set(re.findall(r"\{try\}`[^`]*<([\w-]+)>`", source)))
        if presets.count(name) != 1
    ]


def run_chapter(chapter: Chapter, parameters: Mapping[str, Any]) -> Outcome:
    """Run every cell of a chapter. Its explorers push each control to both ends as they appear."""
    import papermill
    from nbclient.exceptions import DeadKernelError

    prepare_kernels("check")
    started, problems = time.perf_counter(), []
    own = declared_parameters(chapter) | KEYS.keys()
    with tempfile.TemporaryDirectory(prefix="covertkit-", ignore_cleanup_errors=True) as folder:
        source, executed = Path(folder, "source.ipynb"), Path(folder, "executed.ipynb")
        nbformat.write(editable_notebook(chapter), source)
        try:
            papermill.execute_notebook(
                source,
                executed,
                {name: value for name, value in parameters.items() if name in own},
                progress_bar=False,
                request_save_on_cell_execute=False,
                cwd=folder,
            )
        except papermill.PapermillExecutionError as error:
            problems.append(f"cell {error.exec_count}: {error.ename}: {error.evalue}")
        except (DeadKernelError, RuntimeError) as error:
            problems.append(f"its kernel stopped ({error}). If memory is short, try --jobs 1.")
        outputs = list(_outputs(nbformat.read(executed, as_version=4))) if executed.exists() else []
    headlines = {
        name: entry for one in outputs for name, entry in one.get("data", {}).get(HEADLINE_MIME_TYPE, {}).items()
    }
    presets = [name for one in outputs for name in one.get("data", {}).get(PRESETS_MIME_TYPE, {}).get("names", [])]
    problems = problems or unmatched_buttons(chapter.source, presets)
    return Outcome(chapter, time.perf_counter() - started, problems, headlines)


def run_chapters(chapters: Sequence[Chapter], parameters: Mapping[str, Any], jobs: int) -> Iterator[Outcome]:
    """Run chapters, `jobs` at a time, and yield their outcomes in order."""
    from joblib import Parallel, delayed

    return Parallel(jobs, return_as="generator")(delayed(_run_quietly)(chapter, parameters) for chapter in chapters)


def _run_quietly(chapter: Chapter, parameters: Mapping[str, Any]) -> Outcome:
    import logging

    logging.getLogger("papermill").setLevel(logging.ERROR)  # It warns of scenario keys that the cell does not list.
    return run_chapter(chapter, parameters)


def baseline_path() -> Path:
    """Return the file of stored headline numbers."""
    return book_folder() / "baseline.json"


def read_baseline() -> dict[str, Headlines]:
    """Return the stored headline numbers by chapter."""
    return json.loads(baseline_path().read_text(encoding="utf-8"))


def drifts(found: Headlines, stored: Headlines) -> list[str]:
    """Describe each headline number that is new, gone, or outside its stored tolerance."""
    problems = [
        f"headline {name!r} is not in both the chapter and the baseline"
        for name in sorted(found.keys() ^ stored.keys())
    ]
    for name in sorted(found.keys() & stored.keys()):
        value, expected, tolerance = (found[name]["value"], stored[name]["value"], stored[name]["relative_tolerance"])
        if not math.isclose(value, expected, rel_tol=tolerance):
            problems.append(
                f"headline {name!r} is {value:.7g}; the baseline has {expected:.7g} ± {tolerance:g} relative"
            )
    return problems


def renew_baseline(outcomes: Sequence[Outcome]) -> None:
    """Store these chapters' headline numbers, and keep the other chapters'."""
    baseline = read_baseline() | {outcome.chapter.name: outcome.headlines for outcome in outcomes}
    kept = {name: headlines for name, headlines in sorted(baseline.items()) if headlines}
    write_atomically(baseline_path(), (json.dumps(kept, indent=2, ensure_ascii=False) + "\n").encode())
