"""What a channel's own numbers say against the way that it was read."""

from collections.abc import Iterator

import numpy as np

from ...errors import ChannelWarning, ScaleWarning
from ...scenario import Scenario
from ...scenario.keys import format_value
from ...units import Array, to_db
from .layouts import Layout

_USUAL_SCALE_DB = 30
_MOST_PATHS = 100  # A longer last axis is taken for draws without a warning.


def _mean_power(array: Array) -> float:
    return float(np.vdot(array, array).real) / array.size  # With no copy, since a batch can take a gigabyte.


def _row_power(scenario: Scenario) -> float:
    """Return the mean power of an entry of Bob's row, when that of the matrix is 1."""
    return (scenario.rician_k * scenario.satellite_elements + 1) / (scenario.rician_k + 1)


def _about_shape(scenario: Scenario, name: str, layout: Layout, arranged: Array) -> Iterator[str]:
    height, length = scenario.satellite_elements, scenario.alice_elements
    if layout.parts_axis is not None:
        yield (
            f"{name} is real, and its axis of length 2 was read as the real and imaginary parts. "
            "If it holds two draws, or a magnitude and a phase, save the channel as a complex array."
        )
    if layout.kind == "matrix" and height > 1:
        power, row_power = _mean_power(arranged), _row_power(scenario)
        if row_power < 2 or row_power**0.5 < power < 4 * row_power:
            yield (
                f"{name} is ambiguous: it was read as one matrix, but could be {height} draws of Bob's row. Its "
                f"entries have a mean power of {power:.3g}, where a matrix has 1 and Bob's row has {row_power:.3g}. "
                "For draws, say rows=True or --channel-rows."
            )
    if layout.kind not in ("row", "rows") and height == length > 1:
        yield (
            f"{name} is ambiguous: both arrays have {length} elements, so its shape cannot show whether it is "
            "transposed. Alice's elements were taken to go along the columns, and the draws along the "
            f"{'last' if layout.kind == 'draws last' else 'first'} axis if there are any."
        )
    if layout.kind == "draws last" and 1 < layout.draws <= _MOST_PATHS:
        yield (
            f"{name} is ambiguous: its last axis was read as {layout.draws} separate draws. If it holds the paths or "
            "taps of one channel, save their sum, as sum(H, 3). If they are draws, all is well."
        )


def about_channel(scenario: Scenario, name: str, layout: Layout, arranged: Array, channel: Array) -> Iterator[Warning]:
    """Yield the doubts about an array, given in its layout's shape and as Bob's rows."""
    if not arranged.imag.any():
        yield ChannelWarning(
            f"{name} is real, but a channel is complex. If it holds magnitudes, decibels, an index or one part of the "
            "channel, the results are wrong: save the complex gains. (MATLAB's and Octave's save -ascii drops the "
            "imaginary part.)"
        )
    yield from map(ChannelWarning, _about_shape(scenario, name, layout, arranged))
    offset_db = float(to_db(_mean_power(channel) / _row_power(scenario)))
    if abs(offset_db) > _USUAL_SCALE_DB:
        yield ScaleWarning(
            f"the channel's power is {abs(offset_db):.0f} dB {'below' if offset_db < 0 else 'above'} the "
            "model's. It may include path loss or antenna gains, which covertkit applies itself. "
            "Entries of the fading matrix should have a mean power near 1."
        )


def stale_channel(saved: Scenario, scenario: Scenario) -> str | None:
    """Say why a channel that was saved for one scenario does not suit another, or return None if it does.

    Alice's array faces Bob wherever he is, so the law of his row depends on the Rician factor and the arrays alone.
    """
    names = [
        name for name in ("rician_k", "alice_array", "satellite_array") if dict(saved)[name] != dict(scenario)[name]
    ]
    if not names:
        return None
    then, now = (", ".join(f"{name}={format_value(dict(one)[name])}" for name in names) for one in (saved, scenario))
    return f"the saved channel was made for {then}, so it no longer fits the scenario, which has {now}."
