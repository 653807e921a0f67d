"""Chapter 16: wardens stronger than the paper's."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from bokeh.models import BasicTickFormatter

import covertkit as ck
from covertkit.auditing import advantage_bounds
from covertkit.detection import Detector, EigenvalueTest, finite_sample_optimum, pooled_dep
from covertkit.detection.best_threshold import best_meters
from covertkit.experiments.figures import wardens_around_bob
from covertkit.plotting.theme import INK, LEMMA, THEOREM, WARDEN
from covertkit.units import Array, to_db

from .. import markup
from ..explorer import Explorer, Sampling, View
from ..explorer.controls import Control, key_control, menu, slider
from ..explorer.plot import Plot, xy
from ..pictures.views import label_decades
from ..store import same_for_all
from .station_layouts import spread

_SAMPLES = [10**power for power in range(1, 8)]
_QUICK_TRIALS = 3000
_SAMPLES_LABEL = "Samples N that the warden takes"
_ADVANTAGES = (0.01, 0.02, 0.05, 0.1, 0.2)


def best_placed(scenario: ck.Scenario, seed: int, test: str = "power") -> tuple[ck.Design, Detector]:
    """Return the optimal beam's design against a `warden_test`, and the warden nearest to its limit."""
    if not scenario.warden_longitudes_deg:
        raise ck.InputError("warden_longitudes_deg: this figure needs a warden.")
    scenario = scenario.replace(warden_test=test)
    design = ck.solve(scenario, ck.draw_channel(scenario, seed), "ob")
    return design, ck.warden_detectors(scenario, design)[advantage_bounds(scenario, design).argmax()]


def samples_slider(counts: Sequence[int], default: int) -> Control:
    """Return a slider for the number of samples."""
    return Control("samples", "Samples N", {f"{count:,}": count for count in counts}, default)


def _samples_plot(title: str, y_label: str, counts: Sequence[int], **options: Any) -> Plot:
    plot = Plot(
        title, _SAMPLES_LABEL, y_label, x_axis_type="log", x_range=(counts[0] / 1.5, counts[-1] * 1.5), **options
    )
    label_decades(plot.figure.xaxis[0], range(9))
    return plot


def two_wardens(scenario: ck.Scenario, seed: int) -> Explorer:
    """The promised DEP beside what an eigenvalue test achieves."""

    def compute() -> View:
        _, warden = best_placed(scenario, seed)
        tests = (EigenvalueTest(scenario.satellite_elements, count, _QUICK_TRIALS, seed) for count in _SAMPLES)
        value, low, high = np.transpose([test.dep(warden) for test in tests])
        interval = {"x": _SAMPLES, "low": low, "high": high}
        return View({"meter": xy(_SAMPLES, warden.best().dep), "array": xy(_SAMPLES, value), "interval": interval})

    plot = _samples_plot("One design, two kinds of warden", "DEP", _SAMPLES, y_range=(-0.03, 1.12))
    plot.line("meter", "The paper's power meter", INK, "dashed")
    plot.band("interval", "", WARDEN).line("array", "The whole array", WARDEN, marker="triangle")
    caption = (
        "The optimal beam against the warden that hears it best. At a DEP of 1 the warden is guessing. The power meter"
        f" has endless samples. Each triangle is {_QUICK_TRIALS:,} simulated trials, with a 95% confidence band."
    )
    return Explorer([plot], compute, caption)


def finite_samples(scenario: ck.Scenario, seed: int) -> Explorer:
    """A power meter's advantage against its number of samples."""
    counts = [step * 10**power for power in range(6) for step in (1, 2, 5)] + [10**6]

    @lru_cache(maxsize=64)
    def percentages(rho: float) -> Array:
        _, warden = best_placed(scenario.replace(noise_uncertainty=rho), seed)
        advantages = np.array([1 - finite_sample_optimum(warden, count).dep for count in counts])
        return 100 * advantages / ((1 - warden.best().dep) or 1)

    def compute(noise_uncertainty: float, samples: int) -> View:
        shares = percentages(noise_uncertainty)
        text = (
            f"With N = {samples:,} the warden has {shares[counts.index(samples)]:.1f}% of the advantage that endless"
            " samples would give it."
        )
        return View({"finite": xy(counts, shares), "chosen": {"x": [samples]}}, markup.paragraph(text))

    plot = _samples_plot("A power meter with N samples", "Advantage (% of limit)", counts, y_range=(0, 105))
    plot.line("finite", "", WARDEN).rules("chosen", "", INK).handle("chosen", "Samples N", x="samples")
    controls = [samples_slider(counts, 100), key_control(scenario, "noise_uncertainty")]
    caption = "The warden that hears the optimal beam best, with the best threshold for each N. Drag the upright line."
    return Explorer([plot], compute, caption, controls, presets={"narrow": {"noise_uncertainty": 1.05}})


def pooling(scenario: ck.Scenario, seed: int) -> Explorer:
    """The DEP as more wardens join the pool."""

    def compute(count: int, epsilon_warden: float) -> View:
        places = wardens_around_bob(scenario, count) | {"warden_latitudes_deg": ()} if count else {}
        changed = scenario.replace(epsilon_warden=epsilon_warden, **places)
        design, _ = best_placed(changed, seed)
        wardens = sorted(ck.warden_detectors(changed, design), key=lambda one: -one.omega)
        sizes = np.unique(np.geomspace(1, len(wardens), 5).round().astype(int))
        value, low, high = np.transpose([pooled_dep(wardens[:size], 30_000, seed) for size in sizes])
        omegas, kappas = np.transpose([(one.omega, one.kappa) for one in wardens])
        product = np.cumprod(1 - best_meters(changed.noise_uncertainty, omegas, kappas)[1])
        level = epsilon_warden or 1
        layers = {
            "pooled": xy(sizes, (1 - value) / level),
            "interval": {"x": sizes, "low": (1 - high) / level, "high": (1 - low) / level},
            "product": xy(np.arange(len(wardens)) + 1, (1 - product) / level),
            "promise": {"y": [1]},
        }
        text = (
            f"Together, {len(wardens)} wardens have an advantage of {1 - value[-1]:.3f} ± {high[-1] - value[-1]:.3f}."
            f" Each alone is held to {epsilon_warden:g}."
        )
        return View(layers, markup.paragraph(text))

    levels = slider("epsilon_warden", "Covertness level ε", np.arange(1, 11) / 100, scenario.epsilon_warden)
    most = max(12, len(scenario.warden_longitudes_deg))
    ranges: dict[str, Any] = {"x_range": (0.5, most + 0.5), "y_range": (0.6, most)}
    plot = Plot(
        "Wardens who pool their readings", "Wardens in the pool", "Advantage (× ε)", y_axis_type="log", **ranges
    )
    plot.band("interval", "", WARDEN).line("pooled", "Best joint test", WARDEN, marker="circle")
    plot.line("product", "The theorem's bound", LEMMA, "dotted").rules("promise", "Allowed", INK, "dashed", "y")
    plot.figure.yaxis[0].update(ticker=[1, 2, 5, 10, 100], formatter=BasicTickFormatter())
    layouts = menu("count", "Wardens", {"As in the scenario": 0, "12, within 2° of Bob": 12})
    caption = "The wardens that hear most join first. Each point is 30,000 simulated readings, with a 95% band."
    presets: dict[str, dict[str, float]] = {"twelve": {"count": 12}, "lax": {"count": 12, "epsilon_warden": 0.1}}
    return Explorer([plot], compute, caption, [layouts, levels], presets=presets)


@same_for_all
def _back_offs(warden: Detector, elements: int, trials: int, seed: int, progress: Any = None) -> dict[float, Any]:
    """For each allowed advantage, return the share of her power that hides Alice from the eigenvalue test at each N."""
    scales = []
    for count in _SAMPLES[1:]:
        test = EigenvalueTest(elements, count, trials, seed)
        scales.append([test.covert_power_scale(warden, advantage) for advantage in _ADVANTAGES])
        if progress:
            progress(len(scales), len(_SAMPLES) - 1)
    return dict(zip(_ADVANTAGES, np.transpose(scales), strict=True))


def eigenvalue_price(scenario: ck.Scenario, seed: int) -> Explorer:
    """How far Alice must lower her power to hide from the eigenvalue test, and from every test."""
    counts = _SAMPLES[1:]

    def compute(epsilon: float, draws: int, progress: Any) -> View:
        design, warden = best_placed(scenario, seed)
        informed = (scenario.replace(warden_test="any", warden_samples=count) for count in counts)
        bounds = np.array([advantage_bounds(one, design).max() for one in informed])
        one = to_db(_back_offs(warden, scenario.satellite_elements, draws, seed, progress=progress)[epsilon])
        every = to_db(epsilon / np.maximum(bounds, epsilon))
        text = (
            f"Over N = {counts[2]:,} samples Alice must lower her power by about {abs(one[2]):.0f} dB to hide from this"
            f" one test ({draws:,} trials a point), and by {abs(every[2]):.0f} dB to hide from every test."
        )
        return View({"one": xy(counts, one), "every": xy(counts, every)}, markup.paragraph(text))

    plot = _samples_plot("The power that stays hidden", "Change in power (dB)", counts, y_range=(-45, 5))
    plot.line("one", "From the eigenvalue test", WARDEN, marker="triangle")
    plot.line("every", "From every test", THEOREM, marker="circle")
    control = slider("epsilon", "Allowed advantage", _ADVANTAGES, _ADVANTAGES[0])
    caption = (
        "The same beam, turned down until the warden that hears it best has only the allowed advantage. The"
        " triangles are simulated, and so a little uneven. The circles come from the theorem of chapter 17."
    )
    sampling = Sampling(_QUICK_TRIALS, 20_000, 20_000)
    return Explorer([plot], compute, caption, [control], sampling, presets={"generous": {"epsilon": 0.2}})


scattering = spread  # The name under which saved notebooks ask for the picture of the spacing.
