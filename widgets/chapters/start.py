"""Chapter 1: the main result."""

import covertkit as ck
from covertkit.publish.theme import RATE_LABEL

from .. import markup
from ..controls import key_control
from ..explorer import Explorer, View
from ..views import rate_bars, rate_layer


def main_result(scenario: ck.Scenario, seed: int) -> Explorer:
    """The four schemes' rates."""

    def compute(**settings: object) -> View:
        changed = scenario.replace(**settings)
        channel = ck.draw_channel(changed, seed)
        rates = {scheme.upper(): ck.solve(changed, channel, scheme).rate for scheme in ck.SCHEMES}
        gain = f"JO-BA carries {rates['JO-BA'] / rates['MRT']:.3g} times the rate of MRT." if rates["MRT"] else ""
        promise = f"Every warden's two error probabilities add up to at least {1 - changed.epsilon_warden:g}."
        return View({"rates": rate_layer(rates)}, markup.paragraph(f"{gain} {promise}"))

    return Explorer(
        [rate_bars("Four ways to aim, one covertness requirement", [scheme.upper() for scheme in ck.SCHEMES])],
        compute,
        f"{RATE_LABEL} for one draw of Bob's channel.",
        [key_control(scenario, name) for name in ("epsilon_warden", "alice_array", "noise_uncertainty")],
    )
