"""Plots and controls that several chapters and the studio share."""

from collections.abc import Mapping, Sequence

import numpy as np

import covertkit as ck
from covertkit.designs.pattern import array_gain, overheard_snr
from covertkit.detection import covert_omega
from covertkit.model import look_angles
from covertkit.publish.theme import BOB, DASHES, INK, RATE_LABEL, SCHEME_COLOURS, WARDEN
from covertkit.units import Array, to_db

from .controls import Control, preferred_numbers, slider
from .plot import Columns, Plot, xy

THRESHOLD_LABEL = "Threshold τ (nominal noise = 1)"
LONGITUDE_LABEL = "Longitude along the orbit (deg)"
_SCHEME_DASHES = dict(zip(("ob", "zf", "mrt", "jo-ba"), DASHES, strict=True))


def omega_slider(default: float) -> Control:
    """Return the control for a warden's mean signal."""
    return slider("omega", "Mean signal ω", preferred_numbers(0.005, 1), default, [0.02, 0.1, 0.5])


def kappa_slider(default: float) -> Control:
    """Return the control for a warden's Rician factor."""
    return slider("kappa", "Rician factor κ", [0, *preferred_numbers(0.5, 100)], default, [0, 5, 50])


def rate_bars(title: str, names: Sequence[str]) -> Plot:
    """Return a bar chart of rates, with the layer "rates"."""
    return Plot(title, RATE_LABEL, "", y_range=list(names)[::-1], height=60 + 30 * len(names)).bars("rates")


def rate_layer(rates: Mapping[str, float]) -> Columns:
    """Return bars for names that begin with a scheme's. The paper's method is drawn paler."""
    colours = [SCHEME_COLOURS.get(name.split(",")[0].lower(), INK) for name in rates]
    alphas = [0.4 if "paper" in name else 1.0 for name in rates]
    return xy(
        list(rates.values()), list(rates), colour=colours, alpha=alphas, text=[f"{rate:.3g}" for rate in rates.values()]
    )


def arc_longitudes_deg(scenario: ck.Scenario, margin_deg: float = 3) -> tuple[Array, Array]:
    """Return a visible stretch of the orbit that covers the wardens, and their longitudes unwrapped around Bob's."""
    bob = scenario.bob_longitude_deg
    offsets = (np.array(scenario.warden_longitudes_deg) - bob + 180) % 360 - 180
    reach = np.abs(offsets).max(initial=0) + margin_deg
    arc = bob + np.union1d(np.linspace(-reach, reach, 161), offsets[:64])
    return arc[look_angles(scenario, arc)[1] > 1e-6], bob + offsets


def arc_plot(name: str, title: str, y_label: str, schemes: Sequence[str], y_range: tuple[float, float]) -> Plot:
    """Return a plot along the orbit with a curve for each scheme, and Bob and the wardens marked."""
    plot = Plot(title, LONGITUDE_LABEL, y_label, y_range=y_range, height=240)
    plot.figure.x_range.range_padding = 0
    for scheme in schemes:
        plot.line(f"{name} {scheme}", scheme.upper(), SCHEME_COLOURS[scheme], _SCHEME_DASHES[scheme])
    return plot.rules(f"{name} bob", "Bob", BOB, "solid").rules(f"{name} wardens", "Wardens", WARDEN)


def pattern_plot(schemes: Sequence[str]) -> Plot:
    """Return the plot of each beam's array gain."""
    return arc_plot("gain", "The beam pattern along the orbit", "Array gain (dB)", schemes, (-100, 35))


def overheard_plot(schemes: Sequence[str]) -> Plot:
    """Return the plot of what a warden would receive, against what it may."""
    plot = arc_plot("heard", "What a warden there would receive", "Over the covert limit (dB)", schemes, (-25, 25))
    return plot.rules("limit", "Limit", INK, "dashed", "y")


def _arc_marks(name: str, scenario: ck.Scenario, wardens_deg: Array) -> dict[str, Columns]:
    return {f"{name} bob": {"x": [scenario.bob_longitude_deg]}, f"{name} wardens": {"x": wardens_deg}}


def over_limit_db(scenario: ck.Scenario, omega: Array) -> Array:
    """Return a warden's mean signal in decibels above the covert budget."""
    return to_db(omega / max(covert_omega(scenario.noise_uncertainty, scenario.epsilon_warden), 1e-100))


def pattern_layers(scenario: ck.Scenario, designs: Sequence[ck.Design]) -> dict[str, Columns]:
    """Return the layers of `pattern_plot`."""
    arc, wardens = arc_longitudes_deg(scenario)
    gains_db = to_db(np.maximum(array_gain(scenario, np.array([design.beam for design in designs]), arc), 1e-12))
    curves = {f"gain {design.scheme}": xy(arc, gain) for design, gain in zip(designs, gains_db, strict=True)}
    return curves | _arc_marks("gain", scenario, wardens)


def overheard_layers(scenario: ck.Scenario, designs: Sequence[ck.Design]) -> dict[str, Columns]:
    """Return the layers of `overheard_plot`."""
    arc, wardens = arc_longitudes_deg(scenario)
    curves = {
        f"heard {one.scheme}": xy(arc, over_limit_db(scenario, overheard_snr(scenario, one, arc))) for one in designs
    }
    return curves | _arc_marks("heard", scenario, wardens) | {"limit": {"y": [0]}}
