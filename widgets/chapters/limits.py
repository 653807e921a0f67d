"""Chapter 16: wardens stronger than the paper's, and what the rate rests on."""

from functools import cache
from typing import Any

import numpy as np

import covertkit as ck
from covertkit.detection import Detector, EigenvalueTest, covert_rate, finite_sample_optimum, pooled_dep
from covertkit.experiments.figures import wardens_around_bob
from covertkit.publish.theme import FIT, GREY, INK, LEMMA, RATE_LABEL, SCHEME_COLOURS, WARDEN
from covertkit.units import from_db, to_db

from .. import markup
from ..controls import key_control, menu, slider
from ..explorer import Explorer, Sampling, View, picture
from ..plot import Plot, xy

_SAMPLES = 10 ** np.arange(1, 8)
_QUICK_TRIALS = 3000
_SAMPLES_LABEL = "Samples N"


def _best_placed(scenario: ck.Scenario, seed: int) -> tuple[ck.Design, Detector]:
    """Return the optimal beam's design, and the warden that receives the most."""
    if not scenario.warden_longitudes_deg:
        raise ck.InputError("warden_longitudes_deg: this figure needs a warden.")
    design = ck.solve(scenario, ck.draw_channel(scenario, seed), "ob")
    return design, max(ck.warden_detectors(scenario, design), key=lambda one: one.omega)


@cache
def _eigenvalue_test(elements: int, samples: int, trials: int, seed: int) -> EigenvalueTest:
    return EigenvalueTest(elements, samples, trials, seed)


def two_wardens(scenario: ck.Scenario, seed: int) -> Explorer:
    """The promised DEP beside what an eigenvalue test achieves."""
    _, warden = _best_placed(scenario, seed)
    deps = [_eigenvalue_test(scenario.satellite_elements, count, _QUICK_TRIALS, seed).dep(warden) for count in _SAMPLES]
    value, low, high = np.transpose(deps)
    plot = Plot("One design, two wardens", _SAMPLES_LABEL, "DEP", x_axis_type="log", y_range=(-0.03, 1.05))
    plot.rules("meter", "The paper's power meter, with endless samples", INK, "dashed", "y")
    plot.band("interval", "", WARDEN).line("array", "A warden who uses its whole array", WARDEN, marker="triangle")
    layers = {
        "meter": {"y": [warden.best().dep]},
        "array": xy(_SAMPLES, value),
        "interval": {"x": _SAMPLES, "low": low, "high": high},
    }
    return picture(
        [plot],
        layers,
        f"The optimal beam against its best-placed warden. Each point is {_QUICK_TRIALS:,} simulated trials, with a 95%"
        " band.",
    )


def finite_samples(scenario: ck.Scenario, seed: int) -> Explorer:
    """A power meter's advantage against its number of samples."""
    counts = [100**power for power in range(5)]

    def compute(**settings: object) -> View:
        _, warden = _best_placed(scenario.replace(**settings), seed)
        advantages, limit = (
            np.array([1 - finite_sample_optimum(warden, count).dep for count in counts]),
            1 - warden.best().dep,
        )
        shares = ", ".join(
            f"{share:.1%} at N = {count:,}" for share, count in zip(advantages[:3] / (limit or 1), counts, strict=False)
        )
        return View(
            {"finite": xy(counts, 1 - advantages), "limit": {"y": [1 - limit]}},
            markup.paragraph(f"Share of its limiting advantage, 1 − DEP: {shares}."),
        )

    plot = Plot("A power meter with N samples", _SAMPLES_LABEL, "Least DEP", x_axis_type="log")
    plot.line("finite", "N samples", WARDEN, marker="circle").rules("limit", "Endless samples", INK, "dashed", "y")
    controls = [key_control(scenario, name) for name in ("noise_uncertainty", "epsilon_warden")]
    return Explorer([plot], compute, "The best-placed warden under the optimal beam, by quadrature.", controls)


def pooling(scenario: ck.Scenario, seed: int) -> Explorer:
    """The DEP as more wardens join the pool."""

    def compute(count: int, epsilon_warden: float) -> View:
        changed = scenario.replace(
            epsilon_warden=epsilon_warden, **(wardens_around_bob(scenario, count) if count else {})
        )
        design, _ = _best_placed(changed, seed)
        wardens = sorted(ck.warden_detectors(changed, design), key=lambda one: -one.omega)
        sizes = np.unique(np.linspace(1, len(wardens), 4).round().astype(int))
        value, low, high = np.transpose([pooled_dep(wardens[:size], 30_000, seed) for size in sizes])
        floor = np.cumprod([one.best().dep for one in wardens])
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
                f" was promised {1 - epsilon_warden:g}."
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
        "The best-placed wardens join first. Each point is 30,000 simulated readings, with a 95% band.",
        controls,
    )


def eigenvalue_price(scenario: ck.Scenario, seed: int) -> Explorer:
    """The power and rate that stay covert against the eigenvalue test."""
    design, warden = _best_placed(scenario, seed)
    snr = from_db(ck.audit(scenario, ck.draw_channel(scenario, seed), design, draws=1).bob_snr_db)
    counts, epsilons = _SAMPLES[1:], (0.01, 0.05, 0.2)

    @cache
    def scales_at(count: int, trials: int) -> dict[float, float]:
        test = _eigenvalue_test(scenario.satellite_elements, count, trials, seed)
        return {epsilon: test.covert_power_scale(warden, epsilon) for epsilon in epsilons}

    def compute(epsilon: float, draws: int, progress: Any) -> View:
        scales = np.empty(len(counts))
        for index, count in enumerate(counts):
            scales[index] = scales_at(count, draws)[epsilon]
            if progress:
                progress(index + 1, len(counts))
        rates = covert_rate(scenario.noise_uncertainty, scenario.epsilon_bob, snr * scales)
        layers = {
            "power": xy(counts, design.power_dbm + to_db(scales)),
            "rate": xy(counts, rates),
            "design power": {"y": [design.power_dbm]},
            "design rate": {"y": [design.rate]},
        }
        text = (
            f"Over N = {counts[-2]:,} samples Alice must back off by {-to_db(scales[-2]):.0f} dB, which leaves"
            f" {rates[-2]:.2g} bit/s/Hz ({draws:,} trials a point)."
        )
        return View(layers, markup.paragraph(text))

    colour = SCHEME_COLOURS["ob"]
    power = Plot("Covert power", _SAMPLES_LABEL, "Power (dBm)", x_axis_type="log", height=220)
    rate = Plot("Covert rate", _SAMPLES_LABEL, RATE_LABEL, x_axis_type="log", y_axis_type="log", height=220)
    for plot, name in ((power, "power"), (rate, "rate")):
        plot.line(name, "Against the eigenvalue test", colour, marker="circle").rules(
            f"design {name}", "As designed", GREY, "dashed", "y"
        )
    control = slider("epsilon", "Advantage allowed to this warden", epsilons, epsilons[0])
    caption = (
        "The optimal beam, turned down until the best-placed warden's DEP is back at 1 − ε. The beam is not designed"
        " anew."
    )
    return Explorer([power, rate], compute, caption, [control], Sampling(_QUICK_TRIALS, 40_000))


def scattering(scenario: ck.Scenario, seed: int) -> Explorer:
    """The rate with and without Bob's scattered paths, against the element spacing."""
    spacings = [0.5, 1, 2, 3, 4, 6, 8, 11]

    def compute(**settings: object) -> View:
        rates = []
        for spacing in spacings:
            changed = scenario.replace(element_spacing_wavelengths=spacing, **settings)
            channels = np.vstack([ck.model.line_of_sight_channel(changed), ck.draw_channel(changed, seed, 10)])
            rates.append(ck.solve(changed, channels).rate)
        direct, full = np.array(rates)[:, 0], np.array(rates)[:, 1:].mean(axis=1)
        text = (
            f"At half a wavelength: {full[0]:.3g} bit/s/Hz, or {direct[0]:.3g} without scattering. At 11 wavelengths:"
            f" {full[-1]:.3g}, or {direct[-1]:.3g}."
        )
        return View({"full": xy(spacings, full), "direct": xy(spacings, direct)}, markup.paragraph(text))

    plot = Plot("What the rate rests on", "Element spacing (wavelengths)", RATE_LABEL, y_axis_type="log", height=300)
    plot.line("full", "OB, Rician channel to Bob", SCHEME_COLOURS["ob"], marker="circle").line(
        "direct", "OB, line of sight only", FIT, "dashed", "square"
    )
    controls = [
        slider("rician_k", "Rician factor K", [1, 2, 3, 5, 7, 10, 20, 50, 100, 1000], scenario.rician_k, [1, 100]),
        key_control(scenario, "alice_array"),
    ]
    return Explorer(
        [plot], compute, "Means over ten draws. The wardens' channels keep their scattering in both curves.", controls
    )
