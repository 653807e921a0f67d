"""Find the satellite that a user means by a name, a catalogue number or a designator."""

import difflib
import numbers
import re
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import datetime

from ..errors import InputError, brief
from .elements import read_catalogue_number
from .histories import History
from .times import time_text

_SUGGESTIONS = 5


def _bare(name: str) -> str:
    """Drop case, spaces and punctuation, but for a break between digits: RADUGA 1-6 is not RADUGA 16."""
    return re.sub(r"(?<!\d)-|-(?!\d)", "", re.sub(r"[\W_]+", "-", name.casefold()))


def _aliases(name: str) -> set[str]:
    """Return the names in "ASTRA 1P (SES-24)": the whole, what is outside the brackets, and what is inside."""
    outside = re.sub(r"\(.*?\)|\[.*?\]", " ", name)
    parts = map(_bare, (name, outside, *re.findall(r"\((.*?)\)", name)))
    return {part for part in parts if part and not part.isdigit()}  # The 2 of "SL-12 R/B(2)" is no name.


def _in_full(one: History) -> str:
    return f"{one.newest.label} {one.newest.designator}".rstrip()


def distinct_labels(objects: Sequence[History]) -> list[str]:
    """Return each object's name and number, with its designator where those two are not enough."""
    uses = Counter(one.newest.label for one in objects)
    return [one.newest.label if uses[one.newest.label] == 1 else _in_full(one) for one in objects]


def _matches(objects: Sequence[History], typed: str, time: datetime) -> list[History]:
    """Try the strictest match first, so that every object can be asked for in some way."""
    number, bare = -1, _bare(typed)
    with suppress(InputError):
        number = read_catalogue_number(typed.removeprefix("#"))

    def named(fits: Callable[[str], bool]) -> list[History]:
        ever = [one for one in objects if any(map(fits, one.names))]
        return [one for one in ever if fits(one.names[0]) or fits(one.name_at(time))] or ever

    return (
        [one for one in objects if typed in (one.newest.label, _in_full(one))]
        or [one for one in objects if one.newest.number == number and typed.removeprefix("#").isdigit()]
        or named(lambda name: name.casefold() == typed.casefold())
        or [one for one in objects if one.newest.number == number]
        or named(lambda name: bare in _aliases(name))
        or [one for one in objects if one.newest.designator == typed.upper()]
    )


def _nearest(objects: Sequence[History], typed: str) -> list[History]:
    bare = _bare(typed)

    def likeness(one: History) -> float:
        names = set().union(*map(_aliases, one.names), [str(one.newest.number)] if bare.isdigit() else [])
        ratios = (difflib.SequenceMatcher(None, bare, name).ratio() + (bare in name) for name in names)
        return max(ratios, default=0.0)

    return sorted((one for one in objects if one.was_geosynchronous), key=likeness, reverse=True)[:_SUGGESTIONS]


def _listed(objects: Sequence[History]) -> str:
    more = f" and {len(objects) - _SUGGESTIONS:,} more" if len(objects) > _SUGGESTIONS else ""
    return ", ".join(distinct_labels(objects)[:_SUGGESTIONS]) + more


def find_bob(objects: Sequence[History], bob: object, time: datetime, if_absent: str = "") -> History:
    """Return the one object that `bob` names and that is geosynchronous at that time, or refuse with the nearest names.

    `if_absent` is added to the message for a name that is not found.
    """
    if isinstance(bob, bool) or not isinstance(bob, str | numbers.Integral) or not str(bob).strip():
        raise InputError(f"bob must be a satellite's name or its catalogue number; got {brief(bob)}.")
    typed = " ".join(str(bob).split())[:200]
    matches = _matches(objects, typed, time)
    candidates = [one for one in matches if one.at(time).is_geosynchronous]
    if len(candidates) == 1:
        return candidates[0]
    if candidates:
        are_numbered = len({one.newest.number for one in candidates} - {None}) == len(candidates)
        advice = (
            "Give the catalogue number." if are_numbered else "Give one in full, or a number of its own in the file."
        )
        raise InputError(f"Bob {brief(bob)} could be {_listed(candidates)}. {advice}")
    if matches:
        used = matches[0].at(time)
        when = f" by its elements of {time_text(used.epoch)}" if matches[0].was_geosynchronous else ""
        raise InputError(
            f"Bob must be geosynchronous, but {used.label} circles the Earth "
            f"{used.turns_per_day:.3g} times a day{when}."
        )
    if not (nearest := _nearest(objects, typed)):
        others = ", nor any other geosynchronous object."
    elif not any(one.names for one in objects):
        others = f", which has numbers only: {_listed(nearest)}, …"
    else:
        others = f". The nearest names are {_listed(nearest)}."
    raise InputError(f"there is no {brief(bob)} in the catalogue{others} {if_absent}".rstrip())
