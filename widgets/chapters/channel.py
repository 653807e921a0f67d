"""Chapter 3: the array factor, and the Rician law beside its Nakagami fit."""

import numpy as np

import covertkit as ck
from covertkit.designs.pattern import array_gain
from covertkit.detection import Fading, nakagami_m
from covertkit.model.channel import complex_normal
from covertkit.plotting.theme import BOB, FIT, INK, WARDEN
from covertkit.units import to_db

from .. import markup
from ..explorer import Explorer, View
from ..explorer.controls import slider
from ..explorer.plot import Columns, Plot, xy
from ..pictures.views import LONGITUDE_LABEL, arc_longitudes_deg


def array_factor(scenario: ck.Scenario) -> Explorer:
    """Equal weights on an array whose size the reader chooses."""
    arc, wardens = arc_longitudes_deg(scenario, 14)
    arc = np.linspace(arc[0], arc[-1], 600)

    def compute(shape: tuple[int, int]) -> View:
        sized, count = scenario.replace(alice_array=shape), shape[0] * shape[1]
        weights = np.full(count, count**-0.5)
        loudest = array_gain(sized, weights, *scenario.warden_places_deg).max(initial=0)
        layers: dict[str, Columns] = {"bob": {"x": [scenario.bob_longitude_deg]}, "wardens": {"x": wardens}}
        text = f"Bob's array gain is {count:,}. The largest at a warden is {loudest / count:.0%} of that."
        return View(layers | {"gain": xy(arc, to_db(array_gain(sized, weights, arc)))}, markup.paragraph(text))

    plot = Plot("An array aimed at Bob", LONGITUDE_LABEL, "Array gain (dB)", y_range=(-20, 36))
    return Explorer(
        [plot.line("gain", "", INK).rules("bob", "Bob", BOB, "solid").rules("wardens", "Wardens", WARDEN)],
        compute,
        "Every element has the same weight. Only a large array separates Bob from his neighbours by direction.",
        [slider("shape", "Alice's array", [(side, side) for side in (2, 4, 6, 8, 12, 16, 20, 24, 32)], (8, 8))],
        presets={"large": {"shape": (32, 32)}},
    )


def fading(seed: int) -> Explorer:
    """The received amplitude as a cloud, and the law of its power."""
    scatter = complex_normal(np.random.default_rng(seed), 500)
    powers = np.linspace(0, 4, 400)

    def compute(kappa: float) -> View:
        field = (np.sqrt(kappa) + scatter) / np.sqrt(1 + kappa)
        rician, nakagami = Fading(kappa), Fading(kappa, "nakagami")
        error = np.abs(rician.cdf(powers) - nakagami.cdf(powers)).max()
        layers = {
            "field": xy(field.real, field.imag),
            "direct": xy(np.sqrt(kappa / (1 + kappa)), 0),
            "rician": xy(powers, rician.density(powers)),
            "nakagami": xy(powers, nakagami.density(powers)),
        }
        return View(
            layers,
            markup.paragraph(
                f"The fit has m = {nakagami_m(kappa):.3g}. The distribution functions differ by at most {error:.4f}."
            ),
        )

    cloud = Plot(
        "The amplitude at a warden",
        "Real part (mean power = 1)",
        "Imaginary part",
        x_range=(-4.5, 5.5),
        y_range=(-2.2, 2.2),
        height=230,
    )
    law = Plot("The law of its power", "Power S / ω", "Probability density", x_range=(0, 4), y_range=(0, 3), height=230)
    return Explorer(
        [
            cloud.points("field", "Draws", WARDEN, size=4)
            .points("direct", "Direct path", INK, "diamond", 14)
            .crop_to_equal_scales(),
            law.line("rician", "Rician", INK).line("nakagami", "Nakagami fit", FIT, "dashed"),
        ],
        compute,
        "The direct path fixes the centre of the cloud and scattering spreads it. The fit has the same mean and"
        " variance.",
        [slider("kappa", "Warden's Rician factor κ", [0, 0.2, 0.5, 1, 2, 5, 10, 30, 100], 2)],
        presets={"null": {"kappa": 0}, "worst-fit": {"kappa": 2}, "steady": {"kappa": 100}},
    )
