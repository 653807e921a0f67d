"""Which of a file's arrays is Bob's channel, and what was passed over."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from ...errors import InputError, unknown_name
from ...scenario import Scenario
from .layouts import Layout, find_layout, near_fit, without_ones
from .split_complex import can_join, join, pair_names
from .stored import StoredArray

Arrays = dict[str, StoredArray]
_CHOOSE = "variable= or --channel-variable"


class Choice(NamedTuple):
    """The array to read, the way to read it, and a sentence for each doubt about the choice."""

    name: str
    array: StoredArray
    layout: Layout
    doubts: list[str]


def _some(texts: Iterable[str]) -> str:
    listed = [text if len(text) <= 100 else text[:97] + "..." for text in texts]
    return ", ".join(listed[:8]) + (f" and {len(listed) - 8:,} more" if len(listed) > 8 else "")


def _with_parts_joined(arrays: Arrays) -> tuple[Arrays, dict[str, str]]:
    """Put one complex array in the place of each pair of parts. Also return the other names that lead to it."""
    joined = dict(arrays)
    aliases: dict[str, str] = {}
    for stem, real, imaginary in pair_names(arrays):
        if real in joined and imaginary in joined and can_join(arrays[real], arrays[imaginary]):
            name = f"{real} + i·{imaginary}"
            joined[name] = join(joined.pop(real), joined.pop(imaginary))
            aliases |= dict.fromkeys((stem, real, imaginary), name)
    return joined, aliases


def _named(arrays: Arrays, variable: str) -> tuple[Arrays, list[str]]:
    """Return what a name stands for: an array, a struct's contents, or two parts written as "real,imaginary"."""
    if not isinstance(variable, str):
        raise unknown_name("variable", variable, list(arrays)[:20])
    joined, aliases = _with_parts_joined(arrays)
    variable = variable if variable in arrays else variable.strip("/ ").replace("/", ".")
    if variable in joined and joined[variable].is_numeric:
        return {variable: joined[variable]}, []
    if name := aliases.get(variable):
        is_part = variable in arrays and arrays[variable].is_numeric
        return {name: joined[name]}, [f"{variable} is only one part of the channel, so {name} was read."] * is_part
    if variable in arrays:
        inside = re.compile(re.escape(variable) + r"($|[.({])")
        return {name: array for name, array in joined.items() if inside.match(name)}, []
    real, comma, imaginary = map(str.strip, variable.partition(","))
    for name in (real, imaginary) if comma else (variable,):
        if name not in arrays:
            raise unknown_name("variable", name, sorted(arrays, key=lambda one: name.lower() not in one.lower())[:20])
    if not can_join(arrays[real], arrays[imaginary]):
        raise InputError(f"{real} and {imaginary} cannot be a real and an imaginary part: both must be real and alike.")
    return {f"{real} + i·{imaginary}": join(arrays[real], arrays[imaginary])}, []


def _misfit(scenario: Scenario, arrays: Arrays, near: dict[str, str], rows: bool) -> InputError:
    numeric = {name: array for name, array in arrays.items() if array.is_numeric}
    others = _some(f"{name} is {array.remark}" for name, array in arrays.items() if not array.is_numeric)
    if not numeric:
        return InputError(
            f"it holds no plain array of numbers{f': {others}' if others else ''}. "
            "Objects and pickles are never loaded; save the channel as a numeric array."
        )
    likeliest = sorted(numeric, key=lambda name: (name not in near, not numeric[name].is_complex))
    likeliest = [name for name in likeliest if without_ones(numeric[name].shape)] or likeliest  # Scalars are noise.
    length, height = scenario.alice_elements, scenario.satellite_elements
    wanted = f"a row or column of {length}, a ({height}, {length}) matrix, or a stack of such matrices"
    hint = f" {likeliest[0]} {near[likeliest[0]]}." if near else " Set those two keys to match the file."
    return InputError(
        f"{_some(f'{name} has shape {numeric[name].shape}' for name in likeliest)}, but alice_array "
        f"{list(scenario.alice_array)} and satellite_array {list(scenario.satellite_array)} need "
        f"{f'(draws, {length})' if rows else wanted}.{hint}{f' Not read: {others}.' if others and not near else ''}"
    )


def _first_that_fits(scenario: Scenario, array: StoredArray, rows: bool) -> StoredArray:
    other: StoredArray | None = array
    while other and not find_layout(scenario, other, rows):
        other = other.otherwise
    return other or array


def choose(scenario: Scenario, arrays: Arrays, variable: str | None, rows: bool) -> Choice:
    """Pick the one array that fits best: complex before real, and then a plain variable of exactly the right shape."""
    if variable == "table" and variable not in arrays and all(array.is_headed for array in arrays.values()):
        variable = None  # The name stands for a text's whole table, also where that is listed by column.
    arrays = {
        name: _first_that_fits(scenario, array, rows) if array.otherwise else array for name, array in arrays.items()
    }
    arrays, doubts = (_with_parts_joined(arrays)[0], []) if variable is None else _named(arrays, variable)
    layouts = {name: find_layout(scenario, array, rows) for name, array in arrays.items() if array.is_numeric}
    fits = {name: layout for name, layout in layouts.items() if layout}
    near = {name: why for name in layouts if name not in fits and (why := near_fit(scenario, arrays[name], rows))}
    if not fits:
        raise _misfit(scenario, arrays, near, rows)

    ranks = {name: (arrays[name].is_complex, arrays[name].is_plain and fit.is_exact) for name, fit in fits.items()}
    highest = max(ranks.values())
    name, *equals = (one for one in fits if ranks[one] == highest)
    is_complex = arrays[name].is_complex
    # A real array that fits is often an index, so any complex array beside it may be the channel.
    rivals = [one for one in layouts if one not in fits and arrays[one].is_complex and without_ones(arrays[one].shape)]
    if not is_complex and (rival := next((one for one in rivals if one in near), None)):
        raise InputError(
            f"{rival}, of shape {arrays[rival].shape}, {near[rival]}. {name} fits, but it is real, so it was not "
            f"taken for the channel. If it is the channel, name it with {_CHOOSE}."
        )
    if equals:
        parts = "" if is_complex else " For a real and an imaginary part, name both, with a comma between."
        what = "several arrays"
        if arrays[name].is_headed:
            what, parts = "the header is not understood, and several columns", f"{parts} Or head them real,imag."
        raise InputError(f"{what} fit ({_some([name, *equals])}). Choose one with {_CHOOSE}.{parts}")

    if arrays[name].doubt:
        doubts.append(arrays[name].doubt)
    if passed := [one + " (real)" * (not arrays[one].is_complex) for one in fits if one != name]:
        doubts.append(f"{name} was read, but {_some(passed)} would fit too. Name the channel with {_CHOOSE}.")
    missed = [one for one in layouts if (one in near and arrays[one].is_complex) or (one in rivals and not is_complex)]
    for one in missed[:3]:
        why = near.get(one, "is complex, but does not suit alice_array and satellite_array")
        doubts.append(
            f"{name} was read, and {one} was passed over. That has shape {arrays[one].shape} and {why}. "
            f"Name the channel with {_CHOOSE}."
        )
    return Choice(name, arrays[name], fits[name], doubts)
