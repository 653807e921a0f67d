"""KEY=VALUE arguments."""

import re
from collections.abc import Iterable

from ..errors import InputError, brief
from ..files.disk import naming
from ..files.scenarios import clean_key
from ..values import refuse_decimal_commas


def read_assignments(flag: str, texts: Iterable[str]) -> dict[str, str]:
    """Split each KEY=VALUE, refusing a key that comes twice."""
    assignments: dict[str, str] = {}
    for text in texts:
        name, equals, value = text.partition("=")
        if not equals:
            raise InputError(f"{flag} needs KEY=VALUE; got {brief(text)}.")
        if clean_key(name) in assignments:
            raise InputError(f"{clean_key(name)} is given twice with {flag}.")
        assignments[clean_key(name)] = value
    return assignments


def read_grid(texts: Iterable[str]) -> dict[tuple[str, ...], list[str]]:
    """Read --vary arguments. Commas outside brackets separate the values."""
    grid = {}
    for names, values in read_assignments("--vary", texts).items():
        with naming(names):
            refuse_decimal_commas(re.sub(r"\[.*?\]", "", values))
        grid[tuple(names.split("+"))] = re.split(r",(?![^\[]*\])", values)
    return grid
