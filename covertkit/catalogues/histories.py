"""Which element sets describe one object, and which of them counts at a given time.

Taking two objects for one loses a warden, while taking one for two only adds a warden. So an element set gives way
to another only if both are surely of one object, or if both put it in the same place.
"""

import re
from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime, timedelta

from ..errors import InputError
from ..model.geometry import angle_deg, unit
from .elements import ElementSet
from .orbits import positions_km

_STAND_IN_NUMBERS = (None, 0, 99999)  # Objects that are not yet catalogued share these.
_STAND_IN_TEXT = re.compile(r"(unknown|none|null|n/?a|tb[ad]\b.*)?", re.IGNORECASE)  # The standard's is UNKNOWN.
_SAME_PLACE_DEG = 0.01
_SAME_EPOCH = timedelta(minutes=1)


def _known(text: str) -> str:
    return "" if _STAND_IN_TEXT.fullmatch(text) else text


class History:
    """One object's element sets, newest first. Of several with one epoch, the last in the file comes first."""

    def __init__(self, entries: Iterable[ElementSet]) -> None:
        self.entries = sorted(entries, key=lambda entry: entry.epoch)[::-1]
        self.names = list(dict.fromkeys(entry.name for entry in self.entries if entry.name))  # The present one first.
        self.newest = self._named(self.entries[0])
        self.was_geosynchronous = any(entry.is_geosynchronous for entry in self.entries)

    def _named(self, entry: ElementSet) -> ElementSet:
        return replace(entry, name=self.names[0]) if self.names and entry.name != self.names[0] else entry

    def _nearest(self, time: datetime) -> ElementSet:
        return min(self.entries, key=lambda entry: abs(entry.epoch - time))

    def at(self, time: datetime) -> ElementSet:
        """Return the element set that is nearest in time, under the object's present name."""
        return self._named(self._nearest(time))

    def name_at(self, time: datetime) -> str:
        """Return the name that the object had then."""
        return self._nearest(time).name

    def newest_geosynchronous(self) -> ElementSet:
        """Return the last element set from the object's time in the belt."""
        return self._named(next(entry for entry in self.entries if entry.is_geosynchronous))

    def rivals(self, time: datetime) -> list[ElementSet]:
        """Return the element sets that put the object elsewhere than `at` does, and are not simply of another time."""
        if len(self.entries) == 1:
            return []
        used = self._nearest(time)
        is_sure = used.number not in _STAND_IN_NUMBERS or bool(_known(used.name) and _known(used.designator))
        others = [
            one
            for one in dict.fromkeys(self.entries)
            if one != used and (not is_sure or abs(one.epoch - used.epoch) <= _SAME_EPOCH)
        ]
        if not others:
            return []
        directions = unit(positions_km([used, *others], time))
        apart_deg = angle_deg(directions[0], directions[1:])  # NaN, where SGP4 fails, is not the same place.
        return [self._named(one) for one, apart in zip(others, apart_deg, strict=True) if not apart <= _SAME_PLACE_DEG]


def _phase_deg(entry: ElementSet) -> float:
    return entry.node_deg + entry.perigee_deg + entry.anomaly_deg


def _require_one_object(group: list[ElementSet]) -> None:
    """Refuse a copied entry whose number was not changed, since the number could then mean either satellite."""
    by_epoch: dict[datetime, ElementSet] = {}
    for entry in group:
        first = by_epoch.setdefault(entry.epoch, entry)
        apart_deg = (_phase_deg(first) - _phase_deg(entry) + 180) % 360 - 180
        if first.name and entry.name and first.name != entry.name and abs(apart_deg) > _SAME_PLACE_DEG:
            raise InputError(
                f"{first.name!r} and {entry.name!r} have the same catalogue number, {entry.number}, and the same "
                "epoch, but different places. Give each its own number."
            )


def _objects_under_one_number(group: list[ElementSet]) -> list[list[ElementSet]]:
    """Split a number that was used again. A new name or a corrected designator alone makes no new object."""
    by_designator: dict[str, list[ElementSet]] = {}
    for entry in group:
        by_designator.setdefault(_known(entry.designator), []).append(entry)
    names = [{_known(entry.name) for entry in part} - {""} for key, part in by_designator.items() if key]
    return list(by_designator.values()) if len(names) > 1 and not set.intersection(*names) else [group]


def gather(entries: Iterable[ElementSet]) -> list[History]:
    """Gather element sets by catalogue number, or by name and designator where there is no number of their own."""
    groups: dict[object, list[ElementSet]] = {}
    for entry in entries:
        identity: object = entry.number
        if entry.number in _STAND_IN_NUMBERS:
            is_anonymous = not _known(entry.name) and not _known(entry.designator)
            identity = entry if is_anonymous else (entry.label, _known(entry.designator))
        groups.setdefault(identity, []).append(entry)
    objects = []
    for group in groups.values():
        objects += _objects_under_one_number(group) if len(group) > 1 else [group]
    for one in objects:
        if len(one) > 1 and any(entry.is_geosynchronous for entry in one):
            _require_one_object(one)
    return [History(one) for one in objects]
