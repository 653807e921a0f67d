"""Results that are the same for every reader of the apps, kept on disk for as long as the code stays the same.

Only the kernel that records a chapter writes here. A reader's kernel only reads, so nothing of one reader's can
reach another. Outside the apps there is no store, and results are remembered within the process alone.
"""

import functools
import hashlib
import itertools
import pickle
from collections import OrderedDict
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import ParamSpec, TypeVar

from covertkit import InputError
from covertkit.files.disk import write_atomically
from covertkit.shared_results import shared

from .environment import mode

folders: list[str] = []  # Where this process looks. A recording adds its results to the first.
_turns: Iterator[str] | None = None
_RESULTS_IN_MEMORY = 64  # For each function.

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")


def stored(name: str, compute: Callable[[], Value]) -> Value:
    """Return the result that was recorded under `name`, or compute it."""
    paths = [Path(folder, f"{name}.pickle") for folder in folders]
    for path in paths:
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            return pickle.loads(path.read_bytes())
    value = compute()
    if paths and mode() == "record":
        with suppress(InputError):  # On a full disk, each reader computes it instead.
            write_atomically(paths[0], pickle.dumps(value))
    return value


def begin_cell(name: str) -> None:
    """Name the results of `stored_in_turn` after this cell."""
    global _turns
    _turns = (f"{name}-result-{turn}" for turn in itertools.count())


def stored_in_turn(compute: Callable[[], Value]) -> Value:
    """Return the result that was recorded at this point of the present cell, or compute it."""
    return stored(next(_turns), compute) if _turns else compute()


def same_for_all(function: Callable[Arguments, Value]) -> Callable[Arguments, Value]:
    """Decorate a slow, pure function so that a call made when a page opens is computed once for all its readers.

    Calls are told apart by the `repr` of their arguments, so pass numbers, text, tuples and scenarios, not arrays.
    An argument named `progress` is left out of the comparison. Treat the result as read-only.
    """
    remembered: OrderedDict[str, Value] = OrderedDict()

    @functools.wraps(function)
    def wrapper(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Value:
        named = sorted((name, value) for name, value in keywords.items() if name != "progress")
        call = repr((function.__module__, function.__qualname__, arguments, named))
        if "array(" in call or " at 0x" in call:
            raise TypeError(f"{function.__qualname__} needs plain arguments, whose repr is all there is to them.")
        name = hashlib.sha256(call.encode()).hexdigest()
        if name not in remembered:
            remembered[name] = stored(name, lambda: shared(call, lambda: function(*arguments, **keywords)))
            if len(remembered) > _RESULTS_IN_MEMORY:
                remembered.popitem(last=False)
        remembered.move_to_end(name)
        return remembered[name]

    return wrapper
