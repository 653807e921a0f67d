"""Chapter 8: outage, and the covert rate of a fixed beam."""

from typing import Any

import numpy as np

import covertkit as ck
from covertkit.detection import covert_rate, outage_probability, theorem1_dep
from covertkit.plotting.theme import BOB, DASHES, GREY, INK, THEOREM
from covertkit.units import from_db

from .. import markup
from ..explorer import Explorer, View, picture
from ..explorer.controls import key_control, menu
from ..explorer.plot import Plot, xy
from ..pictures.views import label_decades


def outage() -> Explorer:
    """The outage against the rate."""
    plot, rates = (
        Plot("Asking for more than Bob can decode", "Rate (bit/s/Hz)", "Outage probability"),
        np.linspace(0, 2.2, 441),
    )
    layers = {}
    for rho, colour, dash in zip((1.1, 1.5, 3), (BOB, INK, THEOREM), DASHES, strict=False):
        plot.line(f"{rho}", f"ρ = {rho:g}", colour, dash)
        layers[f"{rho}"] = xy(rates, outage_probability(rho, 1.0, rates))
    return picture(
        [plot],
        layers,
        "Bob's signal equals his nominal noise, so with a known noise level he could decode exactly 1 bit/s/Hz. The"
        " larger the noise uncertainty ρ, the lower the rate at which he starts to fail.",
    )


def squeeze(scenario: ck.Scenario, seed: int) -> Explorer:
    """The wardens cap the power, and the power sets the rate."""
    channel, powers_dbm = ck.draw_channel(scenario, seed), np.arange(-10, 60.1, 0.5)

    def compute(scheme: str, **settings: object) -> View:
        changed = scenario.replace(**settings)
        design = ck.solve(changed, channel, scheme)
        reference_dbm = -100.0  # Every power below is a multiple of this one.
        scales = from_db(powers_dbm - reference_dbm)
        wardens = ck.warden_detectors(changed, design, reference_dbm, channel=channel)
        loudest = max((one.omega for one in wardens), default=0.0)
        bounds = [theorem1_dep(ck.detection.Detector(changed.noise_uncertainty, loudest * scale)) for scale in scales]
        snr = from_db(ck.audit(changed, channel, design, power_dbm=reference_dbm, draws=1).bob_snr_db) * scales
        layers = {
            "dep": xy(powers_dbm, bounds),
            "required": {"y": [1 - changed.epsilon_warden]},
            "cap": {"x": [design.power_dbm]},
            "same_cap": {"x": [design.power_dbm]},
            "rate": xy(powers_dbm, covert_rate(changed.noise_uncertainty, changed.epsilon_bob, snr)),
            "design": xy(design.power_dbm, design.rate),
        }
        return View(
            layers,
            markup.paragraph(
                f"Alice may use {design.power_dbm:.1f} dBm, and Bob then gets {design.rate:.3g} bit/s/Hz."
            ),
        )

    shared: dict[str, Any] = {"x_range": (powers_dbm[0], powers_dbm[-1]), "height": 220}
    lowest_dep = 1 - max(0.05, 2 * scenario.epsilon_warden)
    wardens = Plot("The wardens cap the power", "Power (dBm)", "Warden's DEP", y_range=(lowest_dep, 1.005), **shared)
    wardens.line("dep", "Theorem 1", THEOREM).rules("required", "Required", GREY, "dashed", "y")
    bob = Plot(
        "The power sets the rate", "Power (dBm)", "Rate (bit/s/Hz)", y_axis_type="log", y_range=(1e-4, 20), **shared
    )
    bob.line("rate", "Bob's rate", BOB).rules("same_cap", "Alice's power", INK).points("design", "Covert rate", INK)
    label_decades(bob.figure.yaxis[0], range(-3, 2))
    return Explorer(
        [wardens.rules("cap", "Alice's power", INK), bob],
        compute,
        "The beam is held fixed along each curve, and the DEP is that of the warden who hears most. Powers to the right"
        " of the dotted line are not allowed.",
        [
            menu("scheme", "Beam", {"OB": "ob", "MRT": "mrt"}),
            *(key_control(scenario, name) for name in ("epsilon_bob", "noise_uncertainty")),
        ],
        presets={
            "aimed": {"scheme": "mrt"},
            "gamble": {"epsilon_bob": 0.5},
            "sure": {"noise_uncertainty": 1.05},
            "unsure": {"noise_uncertainty": 3},
        },
    )
