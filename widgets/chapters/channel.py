"""Chapter 3: the array factor, and the Rician law beside its Nakagami fit."""

import numpy as np

import covertkit as ck
from covertkit.designs.pattern import array_gain
from covertkit.detection import Fading, nakagami_m
from covertkit.model.channel import complex_normal
from covertkit.plotting.theme import BOB, DASHES, FIT, INK, WARDEN
from covertkit.units import to_db

from .. import markup
from ..explorer import Explorer, View, picture
from ..explorer.controls import slider
from ..explorer.plot import Columns, Plot, xy
from ..pictures.views import LONGITUDE_LABEL, arc_longitudes_deg


def array_factor(scenario: ck.Scenario) -> Explorer:
    """Equal weights on arrays of three sizes."""
    plot = Plot("An array aimed at Bob", LONGITUDE_LABEL, "Array gain (dB)", y_range=(-20, 33))
    arc, wardens = arc_longitudes_deg(scenario, 14)
    arc = np.linspace(arc[0], arc[-1], 600)
    layers: dict[str, Columns] = {"bob": {"x": [scenario.bob_longitude_deg]}, "wardens": {"x": wardens}}
    for side, dash in zip((8, 16, 32), DASHES, strict=False):
        plot.line(f"{side}", f"{side}×{side}", INK, dash)
        gain = array_gain(scenario.replace(alice_array=(side, side)), np.full(side**2, 1 / side), arc)
        layers[f"{side}"] = xy(arc, to_db(gain))
    plot.rules("bob", "Bob", BOB, "solid").rules("wardens", "Wardens", WARDEN)
    return picture(
        [plot],
        layers,
        "Every element has the same weight. Only a large array separates Bob from his neighbours by direction.",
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
