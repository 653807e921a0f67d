"""Chapter 19's errors: gains that Alice has wrong, and scattering that Bob shares with a warden."""

from functools import lru_cache
from typing import Any

import numpy as np

import covertkit as ck
from covertkit.auditing import advantage_bounds
from covertkit.designs.pattern import overheard_snr
from covertkit.detection import covert_omega
from covertkit.model.channel import complex_normal, mix_rician
from covertkit.plotting.theme import GREY, INK, SCHEME_COLOURS, WARDEN
from covertkit.units import Array

from .. import markup
from ..explorer import Explorer, View
from ..explorer.controls import Control, menu, slider
from ..explorer.plot import Columns, Plot, xy
from ..pictures.views import label_decades
from .station_layouts import EAST_LABEL, along_the_belt, wardens_east_deg

_ERRORS_PERCENT = np.arange(41) / 2
_DRAWS = 2000


def design_for(world: ck.Scenario, channel: Array, is_aware: bool) -> ck.Design:
    """Return the optimal beam of a station that allows for its errors, or of one that supposes it has none."""
    return ck.solve(world if is_aware else world.without_station_errors(), channel, "ob")


def leaks(world: ck.Scenario, channel: Array, design: ck.Design) -> Array:
    """Return each warden's mean power, in budgets."""
    return advantage_bounds(world, design, channel=channel) / world.epsilon_warden


def _perfect(scenario: ck.Scenario) -> ck.Scenario:
    if not (scenario.warden_longitudes_deg and scenario.epsilon_warden > 0 and scenario.noise_uncertainty > 1):
        raise ck.InputError("This figure needs a warden, epsilon_warden above 0 and noise_uncertainty above 1.")
    return scenario.without_station_errors().replace(warden_test="power")


def _awareness_switch() -> Control:
    return menu("is_aware", "Alice's design", {"Unaware": False, "Aware": True})


def calibration(scenario: ck.Scenario, seed: int, offers_aware: bool = False) -> Explorer:
    """The null that Alice believes in and the one that she makes, as her calibration worsens."""
    perfect = _perfect(scenario)
    budget = covert_omega(perfect.noise_uncertainty, perfect.epsilon_warden)

    @lru_cache(maxsize=128)
    def solved(percent: float, is_aware: bool) -> tuple[ck.Scenario, Array, ck.Design]:
        world = perfect.replace(calibration_error=percent / 100)
        channel = ck.draw_channel(world, seed)
        return world, channel, design_for(world, channel, is_aware)

    def rates(is_aware: bool, up_to_percent: float) -> Columns:
        percents = _ERRORS_PERCENT[up_to_percent >= _ERRORS_PERCENT]
        return xy(percents, [solved(percent, is_aware)[2].rate for percent in percents])

    longitudes, east = along_the_belt(perfect, 121)
    all_scattered = perfect.replace(rician_k=0)

    def compute(percent: float, is_aware: bool = False) -> View:
        world, channel, design = solved(percent, is_aware)
        heard = leaks(world, channel, design)
        scattered = overheard_snr(all_scattered, design, longitudes) / (1 + perfect.rician_k)
        true, believed = (
            np.maximum((overheard_snr(one, design, longitudes, channel=channel) - scattered) / budget, 1e-6)
            for one in (world, world if is_aware else perfect)
        )
        layers = {
            "true": xy(east, true),
            "believed": xy(east, believed),
            "wardens": xy(wardens_east_deg(perfect), heard),
            "budget": {"y": [1]},
            "claimed": rates(False, _ERRORS_PERCENT[-1] if offers_aware else percent),  # No answer before the guess.
            "now": xy(percent, design.rate),
        } | ({"aware": rates(True, _ERRORS_PERCENT[-1] if is_aware else 0)} if offers_aware else {})
        text = (
            f"Alice {'gets' if is_aware else 'claims'} {design.rate:.2f} bit/s/Hz. The loudest warden receives"
            f" {heard.max():.1f} times its budget: the promise is {'kept' if heard.max() < 1 + 1e-6 else 'broken'}."
        )
        return View(layers, markup.paragraph(text))

    ranges: dict[str, Any] = {"x_range": (-3.4, 3.4), "y_range": (1e-3, 2000)}
    null = Plot("The direct path along the orbit", EAST_LABEL, "Mean power (budgets)", y_axis_type="log", **ranges)
    null.rules("budget", "Budget", INK, "dashed", "y").line("true", "True", WARDEN)
    null.line("believed", "Believed", GREY, "dotted")
    null.points("wardens", "Wardens, with their scattering", WARDEN, "triangle", 13)
    label_decades(null.figure.yaxis[0], range(-2, 4))
    highest = max(solved(percent, False)[2].rate for percent in _ERRORS_PERCENT[[0, -1]]) or 1
    ranges = {"x_range": (-1, 21), "y_range": (0, 1.15 * highest)}
    rate = Plot("Bob's rate", "Calibration error (%)", "Rate (bit/s/Hz)", **ranges)
    rate.line("claimed", "Unaware" if offers_aware else "", GREY, "dashed")
    controls = [slider("percent", "Calibration error", _ERRORS_PERCENT, 10 if offers_aware else 0, unit="%")]
    presets: dict[str, dict[str, float]] = {"spoil": {"percent": 10}}
    if offers_aware:
        rate.line("aware", "Aware", SCHEME_COLOURS["ob"])
        controls.append(_awareness_switch())
        presets = {"aware": {"is_aware": True}, "careful": {"is_aware": True, "percent": 2}}
    rate.points("now", "", INK).handle("now", "Calibration error", x="percent")
    caption = "Each power is a mean over all that Alice cannot know. Drag the ring."
    return Explorer([null, rate], compute, caption, controls, presets=presets)


def shared_scattering(scenario: ck.Scenario, seed: int) -> Explorer:
    """What the loudest warden receives in many draws of its channel, when part of its scattering is Bob's."""
    perfect = _perfect(scenario)
    budget = covert_omega(perfect.noise_uncertainty, perfect.epsilon_warden)

    def compute(share: float, is_aware: bool) -> View:
        world, rng = perfect.replace(shared_scattering=share), np.random.default_rng([seed, 19])
        channel = ck.draw_channel(world, seed)
        design = design_for(world, channel, is_aware)
        predicted = leaks(world, channel, design)
        loudest = predicted.round(6).argmax()
        bobs = np.sqrt(1 + world.rician_k) * channel - np.sqrt(world.rician_k) * ck.model.line_of_sight_channel(world)
        phases = np.exp(2j * np.pi * rng.random(_DRAWS))
        scattered = share * phases * (bobs @ design.beam) + np.sqrt(1 - share**2) * complex_normal(rng, _DRAWS)
        direct = ck.model.line_of_sight_channel(world, *world.warden_places_deg)[loudest] @ design.beam
        snr = design.power_w * ck.model.link_budget(world).snr_per_watt()[1 + loudest]
        heard, counts = snr * abs(mix_rician(world, direct, scattered)) ** 2 / budget, np.arange(1, _DRAWS + 1)
        layers = {"draws": xy(counts, heard), "mean": xy(counts[::10], (heard.cumsum() / counts)[::10])}
        text = (
            f"Alice {'gets' if is_aware else 'claims'} {design.rate:.2f} bit/s/Hz. The draws average"
            f" {heard.mean():.2f} ± {2 * heard.std() / np.sqrt(_DRAWS):.2f} budgets. The formula below predicts"
            f" {predicted[loudest]:.2f}."
        )
        return View(layers | {"budget": {"y": [1]}}, markup.paragraph(text))

    ranges: dict[str, Any] = {"x_range": (0, _DRAWS), "y_range": (0.02, 50)}
    plot = Plot("What the loudest warden receives", "Draw", "Power (budgets)", y_axis_type="log", **ranges)
    plot.points("draws", "One draw", WARDEN, size=3).rules("budget", "Budget", INK, "dashed", "y")
    plot.line("mean", "Mean so far", SCHEME_COLOURS["ob"])
    label_decades(plot.figure.yaxis[0], range(-1, 2))
    shares = [0, 0.05, 0.1, 0.13, 0.2, 0.25, 0.3, 0.4, 0.5]
    controls = [slider("share", "Correlation r", shares, 0), _awareness_switch()]
    presets = {"doubled": {"share": 0.13}, "shared": {"share": 0.3, "is_aware": True}}
    caption = "Calibration is perfect here. Each dot draws anew what Alice cannot know of the warden's channel."
    return Explorer([plot], compute, caption, controls, presets=presets)
