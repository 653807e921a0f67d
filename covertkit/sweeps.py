"""`sweep`: mean rates over a grid of scenarios, in bounded memory and on several cores."""

import itertools
import math
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from . import limits
from .designs import METHODS, SCHEMES, solve
from .designs.one_thread import ONE_BLAS_THREAD
from .errors import InputError, brief, require_choice, require_count, require_seed
from .model.channel import channel_stretch
from .running_mean import Moments
from .scenario import KEYS, Scenario, require_scenario, require_supported
from .scenario.series import read_series
from .units import watts_to_dbm

if TYPE_CHECKING:
    import pandas as pd

Grid = Mapping[Any, Iterable[Any]]
Progress = Callable[[int, int], object]

_SECONDS_BEFORE_DECIDING = 1.0
_SECONDS_WORTH_WORKERS = 4.0


class _Task(NamedTuple):
    """A stretch of draws for one row of the table."""

    row: int
    scenario: Scenario
    scheme: str
    method: str
    seed: int
    start: int
    stop: int


_Outcome = tuple[int, Moments, float, float]


def _run(task: _Task) -> _Outcome:
    channels = channel_stretch(task.scenario, task.seed, task.start, task.stop)
    design = solve(task.scenario, channels, task.scheme, task.method, seed=task.seed)
    return task.row, Moments.of(design.rate), float(design.power_w.sum()), float(design.gap.max())


def _draws_per_task(scenario: Scenario, scheme: str, method: str) -> int:
    """Size a task by its work alone, so that the sums do not depend on the number of workers."""
    is_slow = method == "paper" or scenario.has_station_errors
    usual = 16 if is_slow else 256 if scenario.has_estimation_errors or scheme == "jo-ba" else 4096
    return min(usual, 2**20 // max(scenario.alice_elements, len(scenario.warden_longitudes_deg)))


def _outcomes(tasks: Iterator[_Task], total_draws: int, workers: int | None) -> Iterator[_Outcome]:
    """Run the tasks in order. With `workers` unset, start processes once the rest looks worth their start-up."""
    from joblib import Parallel, cpu_count, delayed, parallel_config

    if workers in (None, 1):
        started, done = time.perf_counter(), 0
        for task in tasks:
            yield _run(task)
            done += task.stop - task.start
            elapsed = time.perf_counter() - started
            remaining = elapsed * (total_draws / done - 1)
            if workers is None and elapsed > _SECONDS_BEFORE_DECIDING and remaining > _SECONDS_WORTH_WORKERS:
                break
        else:
            return
    with parallel_config("loky", inner_max_num_threads=1):
        # Each worker holds its own copy of the libraries, so the default stays at four to bound the memory.
        yield from Parallel(workers or min(cpu_count(), 4), return_as="generator")(map(delayed(_run), tasks))


def _series(name: str, text: str) -> list[object]:
    try:
        return read_series(KEYS[name], text)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _grid_points(scenario: Scenario, grid: Grid) -> tuple[list[str], list[Scenario]]:
    if not isinstance(grid, Mapping):
        raise InputError("grid must map scenario keys to lists of values.")
    names: list[str] = []
    axes = []
    for keys, values in grid.items():
        together = list(keys) if isinstance(keys, tuple) else [keys]
        for name in together:
            require_choice("key", name, KEYS)
            if name in names:
                raise InputError(f"{name} is varied twice.")
            names.append(name)
        if isinstance(values, str):
            values = _series(together[0], values)
        listed = isinstance(values, Iterable)
        values = list(itertools.islice(values, limits.SWEEP_POINTS + 1)) if listed else []
        if not values:
            raise InputError(f"{together[0]}: a sweep needs a list of one or more values.")
        axes.append([dict.fromkeys(together, value) for value in values])
    if math.prod(map(len, axes)) > limits.SWEEP_POINTS:
        raise InputError(f"the grid has more than {limits.SWEEP_POINTS:,} points, which is the limit.")
    points = [{name: value for part in parts for name, value in part.items()} for parts in itertools.product(*axes)]
    return names, [scenario.replace(**point) for point in points]


def _choices(kind: str, chosen: str | Sequence[str], known: Sequence[str]) -> list[str]:
    if not isinstance(chosen, Iterable):
        hint = f" For the number of draws, write draws={chosen}." if isinstance(chosen, int) else ""
        raise InputError(f"{kind}s must be a name or a list of names; got {brief(chosen)}.{hint}")
    names = [chosen] if isinstance(chosen, str) else list(chosen)
    if not names:
        raise InputError(f"a sweep needs at least one {kind}.")
    for name in names:
        require_choice(kind, name, known)
    return list(dict.fromkeys(names))


def sweep(
    scenario: Scenario,
    grid: Grid,
    schemes: str | Sequence[str] = SCHEMES,
    methods: str | Sequence[str] = "exact",
    draws: int = 200,
    seed: int = 0,
    *,
    workers: int | None = None,
    progress: bool | Progress = True,
) -> "pd.DataFrame":
    """Average each scheme's rate over seeded channel draws, at every combination of the grid's values.

    `grid` maps scenario keys to lists of values, or to text such as "30:10:50"; a tuple of keys moves them
    together. Every row sees the draws of `draw_channel(point, seed, draws)`, and the numbers are the same for any
    `workers`. By default up to four workers start when the sweep proves long. `progress` shows a bar after two
    seconds, or is a function of (draws done, draws in all).

    The table has a row for each point, scheme and method. Its columns are the varied keys, `scheme`, `method`,
    `draws`, `rate_mean`, `rate_ci_low` and `rate_ci_high` (95%), `rate_std`, `mean_power_dbm` and `gap_max`.

    >>> table = sweep(Scenario(), {"max_power_dbm": [30, 50]}, schemes=["ob"], draws=20)
    >>> table.rate_mean.is_monotonic_increasing
    True
    """
    import pandas as pd
    from tqdm import tqdm

    require_scenario(scenario)
    draws, seed = require_count("draws", draws, 1, limits.SWEEP_DRAWS), require_seed(seed)
    workers = None if workers is None else require_count("workers", workers, 1, 256)
    names, points = _grid_points(scenario, grid)
    rows = list(itertools.product(points, _choices("scheme", schemes, SCHEMES), _choices("method", methods, METHODS)))
    for point, _, method in rows:
        require_supported(point, method)
    tasks = (
        _Task(index, *row, seed, start, min(start + _draws_per_task(*row), draws))
        for index, row in enumerate(rows)
        for start in range(0, draws, _draws_per_task(*row))
    )

    moments, powers_w, gaps = [Moments()] * len(rows), np.zeros(len(rows)), np.zeros(len(rows))
    total, done = draws * len(rows), 0
    with ONE_BLAS_THREAD, tqdm(total=total, unit="draw", delay=2, disable=progress is not True) as bar:
        for index, rates, power_w, gap in _outcomes(tasks, total, workers):
            moments[index] = moments[index].merge(rates)
            powers_w[index] += power_w
            gaps[index] = max(gaps[index], gap)
            done += rates.size
            bar.update(rates.size)
            if callable(progress):
                progress(done, total)

    table = pd.DataFrame(
        {name: getattr(point, name) for name in names}
        | {"scheme": scheme, "method": method, "draws": draws}
        | dict(zip(("rate_mean", "rate_ci_low", "rate_ci_high"), rates.estimate(), strict=True))
        | {"rate_std": rates.standard_deviation}
        for (point, scheme, method), rates in zip(rows, moments, strict=True)
    )
    return table.assign(mean_power_dbm=watts_to_dbm(powers_w / draws), gap_max=gaps)
