"""Chapter 2: the antenna patterns and the link budget, and the real dish that returns in chapter 10."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import j1

import covertkit as ck
from covertkit.detection import covert_rate
from covertkit.model import alice_gain_dbi, link_budget, satellite_gain_dbi, tilted_boresight
from covertkit.plotting.theme import FIT, INK, LEMMA, RATE_LABEL, WARDEN
from covertkit.units import Array, dbm_to_watts, from_db, to_db

from .. import markup
from ..explorer import Explorer, View, picture
from ..explorer.controls import key_control
from ..explorer.plot import Plot, xy

_ANGLES_DEG = np.geomspace(0.1, 180, 500)
_DISH_EFFICIENCY = 0.65


def _pattern_plot(title: str, symbol: str, itu_name: str) -> Plot:
    plot = Plot(title, f"Off-axis angle {symbol} (deg)", "Gain (dBi)", x_axis_type="log", x_range=(0.1, 180))
    return plot.line("paper", "The paper's", INK).line("itu", itu_name, FIT, "dashed")


def satellite_patterns(scenario: ck.Scenario) -> Explorer:
    """The printed satellite pattern beside the ITU's."""
    layers = {
        form: xy(_ANGLES_DEG, satellite_gain_dbi(scenario.replace(antenna_patterns=form), _ANGLES_DEG))
        for form in ("paper", "itu")
    }
    caption = (
        "The two forms agree out to the end of the shelf. There the paper's drops by 20 dB, and it has no floor"
        " before 90°."
    )
    return picture([_pattern_plot("A satellite's element", "Φ", "The ITU's shape")], layers, caption)


def budget(scenario: ck.Scenario) -> Explorer:
    """Alice's pattern with the wardens on it, and every link's terms."""

    def compute(**settings: object) -> View:
        changed = scenario.replace(**settings)
        links = link_budget(changed)
        angles = links.off_axis_deg()
        gains = alice_gain_dbi(changed, angles)
        layers = {
            form: xy(_ANGLES_DEG, alice_gain_dbi(changed.replace(antenna_patterns=form), _ANGLES_DEG))
            for form in ("paper", "itu")
        }
        names = ["Bob", *(f"Warden\N{NO-BREAK SPACE}{number}" for number in range(1, len(angles)))]
        columns = zip(
            angles, gains, links.satellite_gain_dbi, links.path_loss_db, to_db(links.snr_per_watt()), strict=True
        )
        rows = [
            [name, f"{angle:.2f}", *(f"{term:.1f}" for term in terms)]
            for name, (angle, *terms) in zip(names, columns, strict=True)
        ]
        header = ["Link", "ϑ (deg)", "Alice (dBi)", "Satellite (dBi)", "Loss (dB)", "SNR at 1 W (dB)"]
        return View(layers | {"wardens": xy(angles[1:], gains[1:])}, markup.table(header, rows))

    keys = ("alice_max_gain_dbi", "main_lobe_edge_deg", "alice_latitude_deg", "satellite_pointing")
    return Explorer(
        [
            _pattern_plot("Alice's element, pointed at Bob", "ϑ", "The ITU's side-lobe law").points(
                "wardens", "Wardens", WARDEN, "triangle", 14
            )
        ],
        compute,
        "The angle's scale is logarithmic. Wardens equally far from Bob are marked by one triangle. The table has each"
        " link's gains, free-space loss and SNR, with one element at each end.",
        [key_control(scenario, name) for name in keys],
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
