"""Chapter 16: wardens stronger than the paper's, and what the rate rests on."""

from typing import Any

import numpy as np

import covertkit as ck
from covertkit.auditing import advantage_bounds
from covertkit.detection import Detector, EigenvalueTest, covert_rate, finite_sample_optimum, pooled_dep
from covertkit.detection.best_threshold import best_meters
from covertkit.experiments.figures import wardens_around_bob
from covertkit.model.channel import mix_rician
from covertkit.plotting.theme import FIT, GREY, INK, LEMMA, RATE_LABEL, SCHEME_COLOURS, THEOREM, WARDEN
from covertkit.units import from_db, to_db

from .. import markup
from ..explorer import Explorer, Sampling, View
from ..explorer.controls import key_control, menu, slider
from ..explorer.plot import Columns, Plot, xy
from ..store import same_for_all

_SAMPLES = [10**power for power in range(1, 8)]
_QUICK_TRIALS = 3000
_SAMPLES_LABEL = "Samples N that the warden takes"
_ADVANTAGES = (0.01, 0.05, 0.2)


def best_placed(scenario: ck.Scenario, seed: int, test: str = "power") -> tuple[ck.Design, Detector]:
    """Return the optimal beam's design against a `warden_test`, and the warden nearest to its limit."""
    if not scenario.warden_longitudes_deg:
        raise ck.InputError("warden_longitudes_deg: this figure needs a warden.")
    scenario = scenario.replace(warden_test=test)
    design = ck.solve(scenario, ck.draw_channel(scenario, seed), "ob")
    return design, ck.warden_detectors(scenario, design)[advantage_bounds(scenario, design).argmax()]


def two_wardens(scenario: ck.Scenario, seed: int) -> Explorer:
    """The promised DEP beside what an eigenvalue test achieves."""

    def compute() -> View:
        _, warden = best_placed(scenario, seed)
        tests = (EigenvalueTest(scenario.satellite_elements, count, _QUICK_TRIALS, seed) for count in _SAMPLES)
        value, low, high = np.transpose([test.dep(warden) for test in tests])
        interval = {"x": _SAMPLES, "low": low, "high": high}
        return View({"meter": {"y": [warden.best().dep]}, "array": xy(_SAMPLES, value), "interval": interval})

    plot = Plot("One design, two kinds of warden", _SAMPLES_LABEL, "DEP", x_axis_type="log", y_range=(-0.03, 1.05))
    plot.rules("meter", "The paper's power meter, with endless samples", INK, "dashed", "y")
    plot.band("interval", "", WARDEN).line("array", "A warden who uses its whole array", WARDEN, marker="triangle")
    caption = (
        "The optimal beam against the warden that hears it best. At a DEP of 1 the warden is guessing, and at 0 it is"
        f" never wrong. Each point is {_QUICK_TRIALS:,} simulated trials. Their 95% confidence band is hardly wider"
        " than the line."
    )
    return Explorer([plot], compute, caption)


def finite_samples(scenario: ck.Scenario, seed: int) -> Explorer:
    """A power meter's advantage against its number of samples."""
    counts = [100**power for power in range(5)]

    def compute(**settings: object) -> View:
        _, warden = best_placed(scenario.replace(**settings), seed)
        advantages, limit = (
            np.array([1 - finite_sample_optimum(warden, count).dep for count in counts]),
            1 - warden.best().dep,
        )
        shares = ", ".join(
            f"{share:.1%} at N = {count:,}" for share, count in zip(advantages[:3] / (limit or 1), counts, strict=False)
        )
        return View(
            {"finite": xy(counts, 1 - advantages), "limit": {"y": [1 - limit]}},
            markup.paragraph(f"Of the advantage that endless samples would give, the warden has {shares}."),
        )

    plot = Plot("A power meter with N samples", _SAMPLES_LABEL, "Least DEP", x_axis_type="log")
    plot.line("finite", "N samples", WARDEN, marker="circle").rules("limit", "Endless samples", INK, "dashed", "y")
    controls = [key_control(scenario, name) for name in ("noise_uncertainty", "epsilon_warden")]
    return Explorer(
        [plot],
        compute,
        "The warden that hears the optimal beam best, with its threshold at the best place for each N.",
        controls,
    )


def pooling(scenario: ck.Scenario, seed: int) -> Explorer:
    """The DEP as more wardens join the pool."""

    def compute(count: int, epsilon_warden: float) -> View:
        places = wardens_around_bob(scenario, count) | {"warden_latitudes_deg": ()} if count else {}
        changed = scenario.replace(epsilon_warden=epsilon_warden, **places)
        design, _ = best_placed(changed, seed)
        wardens = sorted(ck.warden_detectors(changed, design), key=lambda one: -one.omega)
        sizes = np.unique(np.linspace(1, len(wardens), 4).round().astype(int))
        value, low, high = np.transpose([pooled_dep(wardens[:size], 30_000, seed) for size in sizes])
        omegas, kappas = np.transpose([(one.omega, one.kappa) for one in wardens])
        floor = np.cumprod(1 - best_meters(changed.noise_uncertainty, omegas, kappas)[1])
        layers = {
            "pooled": xy(sizes, value),
            "interval": {"x": sizes, "low": low, "high": high},
            "floor": xy(np.arange(len(wardens)) + 1, floor),
            "promise": {"y": [1 - epsilon_warden]},
        }
        return View(
            layers,
            markup.paragraph(
                f"Together, {len(wardens)} wardens reach a DEP of {value[-1]:.3f} ± {high[-1] - value[-1]:.3f}. Each"
                f" alone is held to {1 - epsilon_warden:g} or more."
            ),
        )

    plot = Plot("Wardens who pool their readings", "Wardens in the pool", "Least DEP")
    plot.band("interval", "", WARDEN).line("pooled", "Best joint test", WARDEN, marker="circle")
    plot.line("floor", "Product of their own DEPs", LEMMA, "dotted").rules(
        "promise", "Promised", INK, "dashed", "y"
    ).figure.xaxis[0].ticker.min_interval = 1
    layouts = {"As in the scenario": 0, "8, within 2° of Bob": 8, "12, within 2° of Bob": 12}
    controls = [menu("count", "Wardens", layouts), key_control(scenario, "epsilon_warden")]
    return Explorer(
        [plot],
        compute,
        "The wardens that hear most join first. Each point is 30,000 simulated readings, with a 95% confidence band.",
        controls,
    )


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
    """The power and rate that hide from the eigenvalue test, and the lower ones that hide from every test."""
    counts = _SAMPLES[1:]

    def compute(epsilon: float, draws: int, progress: Any) -> View:
        design, warden = best_placed(scenario, seed)
        snr = from_db(ck.audit(scenario, ck.draw_channel(scenario, seed), design, draws=0).bob_snr_db)
        informed = (scenario.replace(warden_test="any", warden_samples=count) for count in counts)
        bounds = np.array([advantage_bounds(one, design).max() for one in informed])
        scales = {
            "": _back_offs(warden, scenario.satellite_elements, draws, seed, progress=progress)[epsilon],
            "safe ": epsilon / np.maximum(bounds, epsilon),
        }
        layers: dict[str, Columns] = {"design power": {"y": [design.power_dbm]}, "design rate": {"y": [design.rate]}}
        for prefix, scale in scales.items():
            rates = covert_rate(scenario.noise_uncertainty, scenario.epsilon_bob, snr * scale)
            layers |= {
                f"{prefix}power": xy(counts, design.power_dbm + to_db(scale)),
                f"{prefix}rate": xy(counts, rates),
            }
        one, every = (abs(to_db(scale[2])) for scale in scales.values())
        text = (
            f"Over N = {counts[2]:,} samples Alice must lower her power by about {one:.0f} dB to hide from this one"
            f" test ({draws:,} trials a point), and by {every:.0f} dB to hide from every test."
        )
        return View(layers, markup.paragraph(text))

    power = Plot("The power that is left", "Samples N", "Power (dBm)", x_axis_type="log", height=220)
    rate = Plot(
        "The rate that is left", "Samples N", "Rate (bit/s/Hz)", x_axis_type="log", y_axis_type="log", height=220
    )
    for plot, name in ((power, "power"), (rate, "rate")):
        plot.rules(f"design {name}", "As designed", GREY, "dashed", "y")
        plot.line(name, "Hidden from the eigenvalue test alone", WARDEN, marker="triangle")
        plot.line(f"safe {name}", "Hidden from every test", THEOREM, marker="circle")
    control = slider("epsilon", "Allowed advantage", _ADVANTAGES, _ADVANTAGES[0])
    caption = (
        "The same beam, turned down until the warden that hears it best has only the allowed advantage. The"
        " triangles are simulated, and so a little uneven. The circles come from the theorem of chapter 17."
    )
    return Explorer([power, rate], compute, caption, [control], Sampling(_QUICK_TRIALS, 20_000, 20_000))


def scattering(scenario: ck.Scenario, seed: int) -> Explorer:
    """The rate with and without Bob's scattered paths, against the element spacing."""
    spacings = [0.5, 1, 2, 3, 4, 6, 8, 11]

    def compute(**settings: object) -> View:
        rates = []
        for spacing in spacings:
            changed = scenario.replace(element_spacing_wavelengths=spacing, warden_test="power", **settings)
            direct_part = mix_rician(changed, ck.model.line_of_sight_channel(changed), np.zeros(1))
            channels = np.vstack([direct_part, ck.draw_channel(changed, seed, 10)])
            rates.append(ck.solve(changed, channels).rate)
        direct, full = np.array(rates)[:, 0], np.array(rates)[:, 1:].mean(axis=1)
        text = (
            f"At half a wavelength: {full[0]:.3g} bit/s/Hz, or {direct[0]:.3g} without scattering. At 11 wavelengths:"
            f" {full[-1]:.3g}, or {direct[-1]:.3g}."
        )
        return View({"full": xy(spacings, full), "direct": xy(spacings, direct)}, markup.paragraph(text))

    plot = Plot("What the rate rests on", "Element spacing (wavelengths)", RATE_LABEL, y_axis_type="log", height=300)
    plot.line("full", "Bob hears the direct and the scattered paths", SCHEME_COLOURS["ob"], marker="circle").line(
        "direct", "Bob hears the direct path only", FIT, "dashed", "square"
    )
    controls = [
        slider("rician_k", "Rician factor K", [1, 2, 3, 5, 7, 10, 20, 50, 100, 1000], scenario.rician_k, [1, 100]),
        key_control(scenario, "alice_array"),
    ]
    return Explorer(
        [plot],
        compute,
        "The optimal beam's rate against the paper's power meter, as a mean over ten random channels. The wardens"
        " keep their scattered paths in both curves.",
        controls,
    )
