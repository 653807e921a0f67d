"""A saved result, and the neutral record that each file format stores."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...designs import Design
from ...designs.design import ARRAY_FIELDS
from ...errors import InputError, require_count, require_seed
from ...limits import BATCH_ENTRIES
from ...model.channel import as_complex, as_rows
from ...scenario import KEYS, Scenario
from ...units import Array
from ...version import __version__
from ..disk import FORMAT, require_format

Record = dict[str, Any]

# The keys that each format added, and what earlier files meant by having none. These are not the defaults, which are
# free to change. A new key needs a new format, or an older release would read a table and pass over the key's column.
_KEYS_ADDED: dict[int, dict[str, object]] = {
    2: {"warden_test": "power", "warden_samples": 10_000, "bob_latitude_deg": 0.0, "warden_latitudes_deg": ()},
    3: {"alice_layout": "grid", "calibration_error": 0.0, "shared_scattering": 0.0, "warden_position_error_deg": 0.0},
}


def keys_added_after(format_number: int) -> dict[str, object]:
    """Return the keys that a file of this format lacks, with the values that it meant."""
    return {name: value for since, keys in _KEYS_ADDED.items() if since > format_number for name, value in keys.items()}


@dataclass(frozen=True, eq=False)
class Result:
    """Designs with all that is needed to audit them or solve again: `scenario`, `channel`, `designs` (a tuple),
    the `seed` (or None), the `version` of covertkit that made them, and `channel_source`, which may say where the
    channel came from and how it was read."""

    scenario: Scenario
    channel: Array
    designs: tuple[Design, ...]
    seed: int | None = None
    version: str = __version__
    channel_source: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "channel", as_rows(self.scenario, self.channel))
        object.__setattr__(self, "seed", None if self.seed is None else require_seed(self.seed))
        if not self.designs or not all(isinstance(design, Design) for design in self.designs):
            raise InputError("a result needs one or more designs.")
        for design in self.designs:
            if design.beam.shape != self.channel.shape:
                raise InputError(f"beam has shape {design.beam.shape}, but channel has {self.channel.shape}.")


def to_record(result: Result) -> Record:
    """Flatten a result to dicts, lists and arrays. `draws` is 0 when the channel has no batch axis."""
    return {
        "format": FORMAT,
        "version": result.version,
        "seed": result.seed,
        "channel_source": result.channel_source,
        "draws": len(result.channel) if result.channel.ndim == 2 else 0,
        "scenario": dict(result.scenario),
        "channel": result.channel,
        "designs": [
            {"scheme": design.scheme, "method": design.method, "power_w": design.power_w}
            | {name: getattr(design, name) for name in (*ARRAY_FIELDS, "joint_gap")}
            for design in result.designs
        ],
    }


def _migrate(record: Record) -> Record:
    """Bring a record of any format up to the present one."""
    format_number = require_format(record["format"])
    record = record | {"format": FORMAT, "scenario": keys_added_after(format_number) | record["scenario"]}
    if format_number == 1:
        record["scenario"] = dict(Scenario()) | record["scenario"]
        record["designs"] = [{"joint_gap": None} | design for design in record["designs"]]
    return record


def _shaped(name: str, numbers: object, *shape: int) -> Array:
    array = as_complex(name, numbers)
    if array.size != math.prod(shape):
        raise InputError(f"{name} has {array.size:,} numbers, but draws and the scenario need the shape {shape}.")
    return array.reshape(shape)


def _design(stored: Record, count: int, elements: int) -> Design:
    def finite(name: str, *shape: int) -> Array:
        return _shaped(name, stored[name], count, *shape).real

    power_dbm = np.array(stored["power_dbm"], dtype=float).reshape(count)  # JSON's null becomes NaN.
    notes = stored["note"] if count > 1 else np.ravel(stored["note"])[:1].tolist() or [""]
    return Design(
        rate=finite("rate"),
        power_dbm=np.where(np.isnan(power_dbm), -np.inf, power_dbm),
        beam=_shaped("beam", stored["beam"], count, elements),
        boresight=finite("boresight", 3),
        gap=finite("gap"),
        note=np.array([note if isinstance(note, str) else "" for note in notes], dtype=object).reshape(count),
        history=finite("history", np.size(stored["history"]) // count),
        scheme=str(stored["scheme"]),
        method=str(stored["method"]),
        joint_gap=None if stored["joint_gap"] is None else finite("joint_gap"),
    )


def from_record(record: Record) -> Result:
    """Rebuild a result, restoring the shapes that a format may have squeezed."""
    try:
        record = _migrate(record)
        scenario = Scenario(**record["scenario"])
        if lost := [name for name in KEYS if name not in record["scenario"]]:  # A default could change the verdict.
            raise KeyError(lost[0])
        draws = require_count("draws", record["draws"], 0, BATCH_ENTRIES)
        count, elements = max(draws, 1), scenario.alice_elements
        channel = _shaped("channel", record["channel"], count, elements)
        designs = [_design(stored, count, elements) for stored in record["designs"]]
        if not draws:
            channel, designs = channel[0], [design.draw(0) for design in designs]
        source = record.get("channel_source")
        source = source if isinstance(source, str) else ""
        return Result(scenario, channel, tuple(designs), record["seed"], str(record["version"]), source)
    except KeyError as error:
        raise InputError(f"this is not a whole covertkit result: {error} is missing.") from None
