"""Chapter 11: imperfect channel estimation."""

import numpy as np

import covertkit as ck
from covertkit.plotting.theme import BOB, GREY, INK, LEMMA, WARDEN

from .. import markup
from ..explorer import Explorer, View, picture
from ..explorer.controls import key_control
from ..explorer.plot import Plot, xy
from ..pictures.views import rate_bars, rate_layer

_DESIGNS = {
    f"{scheme.upper()}, {method}": (scheme, method) for scheme in ("ob", "jo-ba") for method in ("exact", "paper")
}


def discs() -> Explorer:
    """Where the true amplitude can lie, for Bob and for a warden."""
    radius, rim = 0.3, np.exp(2j * np.pi * np.linspace(0, 1, 100))
    centres = {"bob": 2 * np.exp(0.2j), "warden": 0.35 * np.exp(2.6j)}
    plot = Plot(
        "An error moves the amplitude within a disc",
        "Real part (no unit)",
        "Imaginary part",
        match_aspect=True,
        height=250,
    )
    plot.line("bob", "Bob", BOB).line("warden", "A warden", WARDEN).line("rays", "", GREY, "dotted")
    plot.points("estimates", "Estimate", GREY).points("worst", "Worst for Alice", INK, "diamond", 14)
    plot.points("origin", "Origin: no signal", INK, "square")
    middles = np.array(list(centres.values()))
    fields = {name: centre + radius * rim for name, centre in centres.items()} | {
        "rays": np.insert(middles, 1, 0),
        "origin": np.zeros(1),
        "estimates": middles,
        "worst": middles * (1 + np.array([-radius, radius]) / np.abs(middles)),
    }
    layers = {name: xy(field.real, field.imag) for name, field in fields.items()}
    return picture(
        [plot],
        layers,
        "An amplitude's size is its distance from the origin, shown dotted. Each disc has the radius δ. The worst error"
        " pulls Bob's amplitude towards the origin and pushes a warden's away from it.",
    )


def costs(scenario: ck.Scenario, seed: int) -> Explorer:
    """The paper's two bounding steps, and the rates that they cost."""
    channel = ck.draw_channel(scenario, seed)
    perfect = scenario.replace(error_radius_bob=0, error_radius_warden=0)
    ideal = ck.solve(perfect, channel, "ob").rate
    field = np.linspace(0, 3, 151)

    def compute(error_radius_bob: float, error_radius_warden: float) -> View:
        changed = scenario.replace(error_radius_bob=error_radius_bob, error_radius_warden=error_radius_warden)
        rates = {name: ck.solve(changed, channel, *how).rate for name, how in _DESIGNS.items()}
        delta = error_radius_bob
        layers = {
            "rates": rate_layer(rates),
            "worst": xy(field, np.maximum(field - delta, 0) ** 2),
            "bound": xy(field, field**2 - 2 * delta * np.maximum(field**2, 1) + delta**2),
        }
        exact, paper = rates["OB, exact"], rates["OB, paper"]
        text = (
            f"OB gives {ideal:.3f} bit/s/Hz with no errors. The errors cost {ideal - exact:.3f}, and the bounding steps"
            f" {max(exact - paper, 0):.3f} more."
        )
        return View(layers, markup.paragraph(text))

    gain = Plot(
        "What Bob is sure to get", "Estimated amplitude g (no unit)", "Squared amplitude", y_range=(-1, 9), height=220
    )
    return Explorer(
        [
            rate_bars("The rate that each method can promise", list(_DESIGNS)),
            gain.line("worst", "True worst case", INK).line("bound", "The paper's bound", LEMMA, "dashed"),
        ],
        compute,
        "One draw of Bob's channel. With both radii at zero the paper's method is Algorithm 2, with no bounding steps.",
        [
            key_control(scenario, name, getattr(scenario, name) or 0.05)
            for name in ("error_radius_bob", "error_radius_warden")
        ],
    )
