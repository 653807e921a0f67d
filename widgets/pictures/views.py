"""Plots that several chapters and the studio share."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from bokeh.models import LinearInterpolator, Range1d
from bokeh.transform import transform

import covertkit as ck
from covertkit.auditing import advantage_bounds
from covertkit.designs.pattern import array_gain
from covertkit.model import link_budget, look_angles
from covertkit.plotting.theme import BOB, DASHES, INK, RATE_LABEL, SCHEME_COLOURS, WARDEN
from covertkit.units import Array, to_db

from ..explorer.plot import Columns, Plot, xy

LONGITUDE_LABEL = "Longitude along the orbit (deg)"
WARDENS_DRAWN = 16  # In a crowd, plots show those that come closest to the limit.
_ROOM_FOR_NUMBERS = 0.22  # Beyond the longest bar, as a share of its length.
_SCHEME_DASHES = dict(zip(("ob", "zf", "mrt", "jo-ba"), DASHES, strict=True))


def label_decades(axis: Any, powers: Iterable[int]) -> None:
    """Put the ticks of a logarithmic Bokeh axis at these powers of ten, as plain numbers where those are short."""
    up = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
    words = {10**power: f"{10**power:g}" if abs(power) <= 3 else "10" + str(power).translate(up) for power in powers}
    axis.update(ticker=sorted(words), major_label_overrides=words)


def rate_bars(title: str, names: Sequence[str], span: tuple[float, float] | None = None) -> Plot:
    """Return a bar chart of rates, with the layer "rates".

    An explorer with controls gives a `span`, so that the axis holds still. It is linear from 0, or else logarithmic.
    A bar beyond the span stops at its end, and still shows its number.
    """
    options: dict[str, Any] = {"y_range": list(names)[::-1], "height": 60 + 30 * len(names)}
    if span is None:
        return Plot(title, RATE_LABEL, "", **options).bars("rates")
    low, high = span
    end = high * (high / low) ** _ROOM_FOR_NUMBERS if low else high * (1 + _ROOM_FOR_NUMBERS)
    plot = Plot(title, RATE_LABEL, "", x_axis_type="log" if low else "linear", **options).bars("rates")
    plot.figure.x_range = Range1d(low, end)
    bar, number = (renderer.glyph for renderer in plot.figure.renderers)
    bar.left = low
    bar.right = number.x = transform("x", LinearInterpolator(x=list(span), y=list(span), clip=False))
    if low:
        powers = range(int(np.floor(np.log10(high))), int(np.ceil(np.log10(low))) - 1, -1)
        label_decades(plot.figure.xaxis[0], powers if len(powers) <= 5 else powers[::2])
    return plot


def rate_layer(rates: Mapping[str, float]) -> Columns:
    """Return bars for names that begin with a scheme's. The paper's method is drawn paler."""
    colours = [SCHEME_COLOURS.get(name.split(",")[0].lower(), INK) for name in rates]
    alphas = [0.4 if "paper" in name else 1.0 for name in rates]
    return xy(
        list(rates.values()), list(rates), colour=colours, alpha=alphas, text=[f"{rate:.3g}" for rate in rates.values()]
    )


def margins_db(scenario: ck.Scenario, design: ck.Design, channel: Array | None = None) -> Array:
    """Return how far below the covert limit each warden's signal is, or NaN if nothing is sent.

    A station with errors needs Bob's measured `channel`, here and in the functions below.
    """
    if not design.power_w or not scenario.warden_longitudes_deg:
        return np.full(len(scenario.warden_longitudes_deg), np.nan)
    return to_db(scenario.epsilon_warden / np.maximum(advantage_bounds(scenario, design, channel=channel), 1e-100))


def closest_to_limit(
    scenario: ck.Scenario, designs: Sequence[ck.Design], count: int = WARDENS_DRAWN, channel: Array | None = None
) -> list[int]:
    """Return, in their own order, the indices of the `count` wardens that come closest to the limit in any design."""
    least_db = np.nan_to_num([margins_db(scenario, design, channel) for design in designs], nan=1e3).min(axis=0)
    return sorted(np.lexsort((link_budget(scenario).off_axis_deg()[1:], least_db.round(2)))[:count].tolist())


def arc_longitudes_deg(
    scenario: ck.Scenario, margin_deg: float = 3, wardens: Sequence[int] | None = None
) -> tuple[Array, Array]:
    """Return a visible stretch of the orbit that covers the wardens, and their longitudes unwrapped around Bob's.

    `wardens` holds the indices of those to cover, if not all.
    """
    bob = scenario.bob_longitude_deg
    offsets = (np.array(scenario.warden_longitudes_deg) - bob + 180) % 360 - 180
    offsets = offsets if wardens is None else offsets[list(wardens)]
    reach = np.abs(offsets).max(initial=0) + margin_deg
    arc = bob + np.union1d(np.linspace(-reach, reach, 161), offsets[:64])
    return arc[look_angles(scenario, arc, scenario.bob_latitude_deg)[1] > 1e-6], bob + offsets


def pattern_plot(schemes: Sequence[str]) -> Plot:
    """Return the plot of each beam's array gain along the orbit, at Bob's latitude, with a rule for each satellite.

    A warden at another latitude is not on the curves, so it has a marker for each scheme in place of its rule.
    """
    axes = LONGITUDE_LABEL, "Array gain (dB)"
    plot = Plot("The beam pattern along the orbit", *axes, legend=True, y_range=(-100, 35), height=240)
    plot.figure.x_range.range_padding = 0
    for scheme in schemes:
        plot.line(f"gain {scheme}", scheme.upper(), SCHEME_COLOURS[scheme], _SCHEME_DASHES[scheme])
    for scheme in schemes:
        plot.points(f"gain {scheme}, off the arc", "", SCHEME_COLOURS[scheme], "triangle", note="Satellite")
    return plot.rules("gain bob", "Bob", BOB, "solid").rules("gain wardens", "Wardens", WARDEN)


def pattern_layers(
    scenario: ck.Scenario, designs: Sequence[ck.Design], channel: Array | None = None
) -> dict[str, Columns]:
    """Return the layers of `pattern_plot`."""
    shown = np.array(closest_to_limit(scenario, designs, channel=channel), int)
    arc, longitudes = arc_longitudes_deg(scenario, wardens=shown.tolist())
    latitudes = np.array(scenario.warden_places_deg[1])[shown]
    is_off = latitudes != scenario.bob_latitude_deg
    notes = [f"Warden {index + 1}, at its own latitude" for index in shown[is_off]]
    places = np.r_[arc, longitudes[is_off]], np.r_[np.full(len(arc), scenario.bob_latitude_deg), latitudes[is_off]]
    gains = array_gain(scenario, np.array([design.beam for design in designs]), *places)
    layers: dict[str, Columns] = {
        "gain bob": {"x": [scenario.bob_longitude_deg]},
        "gain wardens": {"x": longitudes[~is_off]},
    }
    for design, values in zip(designs, to_db(np.maximum(gains, 1e-12)), strict=True):
        values = values if design.power_w else np.full(len(values), np.nan)  # A silent design has no pattern.
        layers[f"gain {design.scheme}"] = xy(arc, values[: len(arc)])
        layers[f"gain {design.scheme}, off the arc"] = {"x": longitudes[is_off], "y": values[len(arc) :], "note": notes}
    return layers
