"""KEY=VALUE arguments."""

from collections.abc import Iterable

from ..errors import InputError, brief, require_choice
from ..files.disk import naming
from ..files.scenarios import clean_key
from ..scenario import KEYS
from ..scenario.series import read_series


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


def read_grid(texts: Iterable[str]) -> dict[tuple[str, ...], list[object]]:
    """Read --vary arguments. Keys joined by + move together."""
    grid = {}
    for joined, values in read_assignments("--vary", texts).items():
        names = tuple(name.strip("_") for name in joined.split("+"))
        for name in names:
            require_choice("key", name, KEYS)
        with naming(joined):
            grid[names] = read_series(KEYS[names[0]], values)
    return grid
