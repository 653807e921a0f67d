"""A catalogue of orbits, from which scenarios are made."""

import hashlib
import statistics
import warnings
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime
from functools import cached_property
from typing import Any

from ..errors import CatalogueWarning, InputError
from ..files.disk import naming
from ..scenario import Scenario
from .elements import ElementSet
from .histories import History, gather
from .lookup import distinct_labels, find_bob
from .orbits import longitude_and_latitude_deg, positions_km
from .sky import Sky, require_placed, survey
from .times import read_time, time_text
from .unread import Unread


def _two_places(sky: Sky, target: History, rivals: dict[History, list[ElementSet]]) -> list[str]:
    """Say which of the objects in view the file puts in more than one place."""
    doubts, in_view = [], {one.elements for one in sky.wardens}
    advice = "Remove what is wrong from the file, or give each object a catalogue number of its own."
    if target in rivals:
        doubts.append(
            f"The file puts Bob, {sky.bob.elements.label}, in more than one place. The element set nearest in time was "
            f"used, or the last of those, and the others are not wardens. {advice}"
        )
    seen = [one for one, others in rivals.items() if one is not target and in_view & {one.at(sky.time), *others}]
    if seen:
        who = seen[0].newest.label + (f" and {len(seen) - 1:,} more" if len(seen) > 1 else "")
        doubts.append(
            f"The file puts {who} in more than one place, and each place in view counts as a warden. {advice}"
        )
    return doubts


class Catalogue:
    """The element sets of an orbit catalogue. `load_catalogue` reads one from a file.

    - `entries`: every element set, in the file's order. `len` counts objects, which may have several each.
    - `epoch`: the time that the catalogue describes best: the median epoch of the newest geosynchronous element sets.
    - `geosynchronous`: the objects that circle the Earth about once a day at that time, each by its newest such set.

    `unread` and `encoding_guess` come from `load_catalogue`: what it left out of the file, and what it had to assume.
    """

    def __init__(
        self, entries: Iterable[ElementSet], *, unread: Unread | None = None, encoding_guess: str = ""
    ) -> None:
        self.entries = tuple(entries)
        if not self.entries:
            raise InputError("a catalogue needs at least one element set.")
        self._unread = unread or Unread()
        self._encoding_guess = "" if all(entry.name.isascii() for entry in self.entries) else encoding_guess
        self._objects = gather(self.entries)
        self._belt = [one for one in self._objects if one.was_geosynchronous]
        newest = [one.newest for one in self._objects]
        typical = [one for one in newest if one.is_geosynchronous] or [
            one.newest_geosynchronous() for one in self._belt
        ]
        self.epoch: datetime = statistics.median_high(one.epoch for one in typical or newest).replace(microsecond=0)
        self.geosynchronous = tuple(
            one.newest_geosynchronous() for one in self._belt if one.at(self.epoch).is_geosynchronous
        )

    def __len__(self) -> int:
        return len(self._objects)

    def __repr__(self) -> str:
        return f"<Catalogue {self._fingerprint}: {self.summary()}>"

    @cached_property
    def _fingerprint(self) -> str:
        """Tells catalogues apart where results are remembered by the `repr` of their arguments."""
        return hashlib.sha256(repr((self.entries, self._unread.counts)).encode()).hexdigest()[:16]

    def summary(self) -> str:
        """Say what the catalogue holds."""
        objects = "1 object" if len(self) == 1 else f"{len(self):,} objects"
        return f"{objects}, {len(self.geosynchronous):,} geosynchronous, epoch {time_text(self.epoch)}"

    @property
    def names(self) -> list[str]:
        """The objects that are ever geosynchronous, sorted, each as `bob` accepts it. Namesakes carry their numbers."""
        uses = Counter(name for one in self._belt for name in set(map(str.casefold, one.names)))
        names = (
            name if (name := one.newest.name) and uses[name.casefold()] == 1 and not name.isdigit() else label
            for one, label in zip(self._belt, distinct_labels(self._belt), strict=True)
        )
        return sorted(names, key=str.casefold)

    def _moment(self, time: datetime | str | None) -> datetime:
        with naming("time"):
            return self.epoch if time is None else read_time(time)

    def _find(self, bob: str | int, moment: datetime) -> History:
        return find_bob(self._objects, bob, moment, f"{self._encoding_guess} {self._unread.describe()}".strip())

    def longitude_deg(self, bob: str | int, time: datetime | str | None = None) -> float:
        """Return the longitude over which a satellite stands, to help in choosing a place for Alice."""
        moment = self._moment(time)
        entry = self._find(bob, moment).at(moment)
        return float(longitude_and_latitude_deg(require_placed(entry, positions_km([entry], moment)[0], moment))[0])

    def sky(self, bob: str | int, time: datetime | str | None = None, **keys: Any) -> Sky:
        """Return what `scenario` does, with each satellite's name and place and the count of those left out.

        It gives no warnings: `Sky.doubts` returns them as text.
        """
        moment = self._moment(time)
        target = self._find(bob, moment)
        rivals = {one: others for one in self._belt if (others := one.rivals(moment))}
        used = [entry for one in self._belt if one is not target for entry in (one.at(moment), *rivals.get(one, ()))]
        entries = [target.at(moment), *(entry for entry in used if entry.is_geosynchronous)]
        judged = 1 + len(used) + len(self._objects) - len(self._belt)
        left_out = {
            "not geosynchronous": judged - len(entries),
            "repeating an object (its element set nearest in time is used)": len(self.entries) - judged,
            **self._unread.counts,
        }
        sky = survey(entries, moment, keys, left_out)
        doubts = [*self._unread.doubts(), *_two_places(sky, target, rivals)]
        if self._encoding_guess and (odd := [one for one in (sky.bob, *sky.wardens) if not one.name.isascii()]):
            doubts.append(f"Names such as {odd[0].name!r} may be garbled. {self._encoding_guess}")
        return replace(sky, file_doubts=tuple(doubts))

    def scenario(self, bob: str | int, time: datetime | str | None = None, **keys: Any) -> Scenario:
        """Return the scenario in which every other geosynchronous object above Alice's horizon is a warden.

        `bob` is a name or a catalogue number. `time` is a datetime or ISO text, in UTC unless it names a zone, and by
        default the catalogue's epoch. Each object is judged by its element set nearest to that time. `keys` are
        scenario keys, such as Alice's place. The wardens are in order of their separation from Bob. Stale elements,
        a skipped entry or an object in two places give a `CatalogueWarning`.
        """
        sky = self.sky(bob, time, **keys)
        for doubt in sky.doubts():
            warnings.warn(doubt, CatalogueWarning, stacklevel=2)
        return sky.scenario
