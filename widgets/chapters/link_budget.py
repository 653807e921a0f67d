"""Chapter 2: the antenna patterns and the link budget, and the real dish that returns in chapter 10."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import j1

import covertkit as ck
from covertkit.detection import covert_rate
from covertkit.model import alice_gain_dbi, link_budget, satellite_gain_dbi, tilted_boresight
from covertkit.model.geometry import satellite_boresight, sight_line_km, unit
from covertkit.plotting.theme import BOB, FIT, INK, LEMMA, RATE_LABEL, WARDEN
from covertkit.units import Array, dbm_to_watts, from_db, to_db

from .. import markup
from ..explorer import Explorer, View, picture
from ..explorer.controls import key_control, preferred_numbers, slider
from ..explorer.plot import Columns, Plot, xy
from ..pictures.views import label_decades

_ANGLES_DEG = np.geomspace(0.1, 180, 300)
_DISH_EFFICIENCY = 0.65


def _pattern_plot(title: str, symbol: str, itu_name: str, y_range: tuple[float, float]) -> Plot:
    axes = f"Off-axis angle {symbol} (deg)", "Gain (dBi)"
    plot = Plot(title, *axes, x_axis_type="log", x_range=(0.1, 180), y_range=y_range)
    label_decades(plot.figure.xaxis[0], range(-1, 3))
    return plot.line("paper", "The paper's", INK).line("itu", itu_name, FIT, "dashed")


def _both_forms(scenario: ck.Scenario, pattern: Callable[[ck.Scenario, Array], Array]) -> dict[str, Columns]:
    return {
        form: xy(_ANGLES_DEG, pattern(scenario.replace(antenna_patterns=form), _ANGLES_DEG))
        for form in ("paper", "itu")
    }


def satellite_patterns(scenario: ck.Scenario) -> Explorer:
    """The printed satellite pattern beside the ITU's, with Alice's place on it when Bob points at the nadir."""
    curves, peak = _both_forms(scenario, satellite_gain_dbi), scenario.satellite_max_gain_dbi

    def compute(alice_latitude_deg: float) -> View:
        moved = scenario.replace(alice_latitude_deg=alice_latitude_deg, satellite_pointing="nadir")
        bob = moved.bob_longitude_deg, moved.bob_latitude_deg
        cosine = -satellite_boresight(moved, *bob) @ unit(sight_line_km(moved, *bob))
        angle, gain = np.degrees(np.arccos(np.minimum(cosine, 1))), link_budget(moved).satellite_gain_dbi[0]
        text = f"Bob sees Alice {angle:.2f}° off his boresight, with {peak - gain:.1f} dB less than his peak gain."
        return View(curves | {"alice": xy(angle, gain)}, markup.paragraph(text))

    plot = _pattern_plot("Bob's element, pointed at the nadir", "Φ", "The ITU's shape", (peak - 70, peak + 6))
    return Explorer(
        [plot.points("alice", "Alice", BOB, "diamond", 16)],
        compute,
        "The two forms agree out to the end of the shelf. There the paper's drops by 20 dB, and it has no floor"
        " before 90°.",
        [slider("alice_latitude_deg", "Alice's latitude", [1, 2, 3, 5, 10, 15, 20, 30, 45, 60], 30, unit="°")],
        presets={"near-equator": {"alice_latitude_deg": 2}, "on-the-shelf": {"alice_latitude_deg": 10}},
    )


def budget(scenario: ck.Scenario) -> Explorer:
    """Alice's pattern with the scenario's wardens on it, and one more that the reader drags."""
    angles = link_budget(scenario).off_axis_deg()[1:]

    def compute(angle_deg: float, **settings: object) -> View:
        changed = scenario.replace(**settings)
        peak, gain = alice_gain_dbi(changed, np.array([0, angle_deg]))
        layers = {"wardens": xy(angles, alice_gain_dbi(changed, angles)), "warden": {"x": [angle_deg]}}
        text = (
            f"A warden {angle_deg:g}° from Bob gets a gain of {gain:.1f} dBi. That is {peak - gain:.1f} dB less than"
            f" Bob, or {float(f'{100 * from_db(gain - peak):.2g}'):g}% of his power at the same range."
        )
        return View(_both_forms(changed, alice_gain_dbi) | layers, markup.paragraph(text))

    plot = _pattern_plot("Alice's element, pointed at Bob", "ϑ", "The ITU's side-lobe law", (-25, 55))
    plot.points("wardens", "The scenario's wardens", WARDEN, "triangle", 14).rules(
        "warden", "A warden", WARDEN, "solid"
    )
    return Explorer(
        [plot.handle("warden", "A warden's angle from Bob", x="angle_deg")],
        compute,
        "The angle's scale is logarithmic. Wardens equally far from Bob share a triangle.",
        [
            slider("angle_deg", "A warden's angle from Bob", set(preferred_numbers(0.3, 60)) - {1.2}, 1.18, unit="°"),
            key_control(scenario, "alice_max_gain_dbi"),
            key_control(scenario, "main_lobe_edge_deg"),
        ],
        presets={
            "hundredth": {"angle_deg": 6},
            "large-dish": {"alice_max_gain_dbi": 44},
            "wide-lobe": {"main_lobe_edge_deg": 2},
        },
    )


def dish_diameter_wavelengths(peak_dbi: float) -> float:
    """Return the diameter D/λ of a dish of ordinary efficiency η, whose peak gain is η (π D/λ)²."""
    return float(np.sqrt(from_db(peak_dbi) / _DISH_EFFICIENCY) / np.pi)


def dish_gain_dbi(scenario: ck.Scenario, off_axis_deg: ArrayLike) -> Array:
    """Return the diffraction pattern of an evenly lit round dish that has Alice's peak gain."""
    peak = scenario.alice_max_gain_dbi
    phase = np.maximum(np.pi * dish_diameter_wavelengths(peak) * np.abs(np.sin(np.radians(off_axis_deg))), 1e-9)
    return peak + to_db((2 * j1(phase) / phase) ** 2)


_PATTERNS = {"paper": alice_gain_dbi, "dish": dish_gain_dbi}


def _beside_a_dish(plot: Plot) -> Plot:
    return plot.line("paper", "The paper's pattern", INK).line("dish", "A round dish", LEMMA, "dashed")


def main_lobes(scenario: ck.Scenario) -> Explorer:
    """Alice's pattern near its peak, beside that of a dish."""
    angles, peak = np.linspace(0, 7, 351), scenario.alice_max_gain_dbi
    axes = "Off-axis angle ϑ (deg)", "Gain (dBi)"
    plot = Plot("Two main lobes with the same peak", *axes, x_range=(0, 7), y_range=(peak - 30, peak + 2), height=240)
    layers = {name: xy(angles, pattern(scenario, angles)) for name, pattern in _PATTERNS.items()}
    return picture(
        [_beside_a_dish(plot).rules("wardens", "Wardens", WARDEN)],
        layers | {"wardens": {"x": link_budget(scenario).off_axis_deg()[1:]}},
        "The paper's pattern is flat and then falls steeply, just where the wardens are. A dish's rolls off gently.",
    )


def rates_when_tilted(scenario: ck.Scenario, channel: Array, tilts_deg: Array) -> dict[str, Array]:
    """Return the rate under each pattern as Alice tilts north, keeping OB's weights and refitting only her power."""
    links, design = link_budget(scenario), ck.solve(scenario, channel)
    audit = ck.audit(scenario, channel, design, draws=1)
    signals = np.array([one.omega for one in ck.warden_detectors(scenario, design)])
    budget = ck.detection.covert_omega(scenario.noise_uncertainty, scenario.epsilon_warden)
    angles, rates = links.off_axis_deg(tilted_boresight(scenario, tilts_deg)), {}
    for name, pattern in _PATTERNS.items():
        change = from_db(pattern(scenario, angles) - alice_gain_dbi(scenario, links.off_axis_deg()))
        used = (signals * change[:, 1:]).max(axis=1, initial=0) / max(budget, 1e-100)
        used = np.maximum(used, max(design.power_w / dbm_to_watts(scenario.max_power_dbm), 1e-100))
        snr = from_db(audit.bob_snr_db) * change[:, 0] / used
        rates[name] = covert_rate(scenario.noise_uncertainty, scenario.epsilon_bob, snr)
    return rates


def turning_a_dish(scenario: ck.Scenario, seed: int) -> Explorer:
    """What a tilt earns with the paper's pattern, and with a dish's."""
    tilts = np.linspace(0, 4, 201)
    rates = rates_when_tilted(scenario, ck.draw_channel(scenario, seed), tilts)
    plot = Plot("What turning earns", "Tilt to the north (deg)", RATE_LABEL, x_range=(0, 4), height=240)
    plot.figure.y_range.start = 0
    return picture(
        [_beside_a_dish(plot)],
        {name: xy(tilts, rate) for name, rate in rates.items()},
        "At each tilt Alice keeps the weights of OB, and uses all the power that the wardens and her own limit allow.",
    )
