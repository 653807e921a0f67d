"""All that the studio's view depends on, and the Python that reproduces it."""

from typing import NamedTuple

import covertkit as ck
from covertkit.catalogues import Catalogue, Sky
from covertkit.catalogues.sky import PLACE_KEYS
from covertkit.files.channels.loading import ChannelReading, read_channel
from covertkit.files.channels.plausibility import stale_channel
from covertkit.units import Array

from ..pictures.sky_view import direction_at, tilt_and_turn_at

ON_BOB = (0.0, 0.0)


class ChannelFile(NamedTuple):
    """An uploaded channel, and how the reader wants it read."""

    name: str
    data: bytes
    variable: str = ""
    rows: bool = False

    def read(self, scenario: ck.Scenario) -> ChannelReading:
        """Read it for a scenario, as the command line does."""
        return read_channel(self.data, self.name, scenario, self.variable or None, self.rows)

    def python(self) -> str:
        """Return the call that reads it."""
        options = f", variable={self.variable!r}" * bool(self.variable) + ", rows=True" * self.rows
        return f"ck.load_channel({self.name!r}, scenario{options})"


class SavedChannel(NamedTuple):
    """The channel of an uploaded result."""

    name: str
    result: ck.Result

    def read(self, scenario: ck.Scenario) -> ChannelReading:
        """Return the channel, with a doubt if it was saved for a scenario unlike this one."""
        if (elements := self.result.channel.shape[-1]) != scenario.alice_elements:
            raise ck.InputError(f"alice_array: the channel from {self.name} is for {elements} elements.")
        stale = stale_channel(self.result.scenario, scenario)
        origin = f" (from {self.result.channel_source})" if self.result.channel_source else ""
        doubts = (UserWarning(f"{self.name}: {stale}"),) if stale else ()
        return ChannelReading(self.result.channel, "channel", f"the result's own channel{origin}", doubts)

    def python(self) -> str:
        """Return the call that reads it."""
        return f"ck.load_result({self.name!r}).channel"


class Orbits(NamedTuple):
    """An uploaded catalogue. Once Bob is chosen, it places every satellite, and `sky` says who is who."""

    name: str
    catalogue: Catalogue
    bob: str = ""
    time: str = ""
    sky: Sky | None = None


class State(NamedTuple):
    """The settings and the uploads. With an uploaded stack of channels, `seed` picks the draw.

    `aim_deg` is where MRT, ZF and OB point, in degrees east and north of Bob. JO-BA chooses for itself.
    """

    scenario: ck.Scenario
    method: str = "exact"
    seed: int = 0
    source: ChannelFile | SavedChannel | None = None
    aim_deg: tuple[float, float] = ON_BOB
    orbits: Orbits | None = None

    @property
    def sky(self) -> Sky | None:
        """The catalogue's view, if the satellites come from one."""
        return self.orbits.sky if self.orbits else None

    def channel(self) -> tuple[Array, ChannelReading | None]:
        """Return Bob's row, and how it was read if it comes from a file."""
        if self.source is None:
            return ck.draw_channel(self.scenario, self.seed), None
        loaded = self.source.read(self.scenario)
        rows = loaded.channel
        if rows.ndim == 2 and not 0 <= self.seed < len(rows):
            raise ck.InputError(f"{self.source.name} holds draws 0 to {len(rows) - 1}; the seed picks one of them.")
        return rows[self.seed] if rows.ndim == 2 else rows, loaded

    def boresight(self, scheme: str) -> Array | None:
        """Return the boresight to impose on a scheme, if any."""
        return None if scheme == "jo-ba" or self.aim_deg == ON_BOB else direction_at(self.scenario, *self.aim_deg)

    def _scenario_python(self) -> str:
        changes, call, arguments = self.scenario.changes(), "ck.Scenario", []
        if self.orbits and self.sky:
            changes = {name: value for name, value in changes.items() if name not in PLACE_KEYS}
            call = f"ck.load_catalogue({self.orbits.name!r}).scenario"
            arguments = [f"bob={self.orbits.bob!r}", *([f"time={self.orbits.time!r}"] if self.orbits.time else [])]
        arguments += [f"{name}={value!r}" for name, value in changes.items()]
        lines = "".join(f"\n    {argument}," for argument in arguments) + "\n" * bool(arguments)
        return f"{call}({lines})"

    def python(self) -> str:
        """Return a program that reproduces the view."""
        channel = f"ck.draw_channel(scenario, seed={self.seed})"
        if self.source:
            channel = self.source.python() + f"[{self.seed}]" * (self.source.read(self.scenario).channel.ndim == 2)
        lines = ["import covertkit as ck\n", f"scenario = {self._scenario_python()}", f"channel = {channel}"]
        options = f"seed={self.seed}"
        if self.aim_deg != ON_BOB:
            tilt_deg, turn_deg = tilt_and_turn_at(*self.aim_deg)
            lines.append(f"aim = ck.model.tilted_boresight(scenario, {tilt_deg:.12g}, {turn_deg:.12g})")
            options += ", boresight=None if scheme == 'jo-ba' else aim"
        return "\n".join(
            [
                *lines,
                "for scheme in ck.SCHEMES:",
                f"    design = ck.solve(scenario, channel, scheme, {self.method!r}, {options})",
                "    print(scheme, design.rate, ck.audit(scenario, channel, design).verdict)",
            ]
        )
