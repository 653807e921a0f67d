"""Chapter 11: imperfect channel estimation."""

import numpy as np

import covertkit as ck
from covertkit.plotting.theme import BOB, GREY, INK, LEMMA, WARDEN

from .. import markup
from ..explorer import Explorer, View
from ..explorer.controls import slider
from ..explorer.plot import Plot, xy
from ..pictures.views import rate_bars, rate_layer

_DESIGNS = {
    f"{scheme.upper()}, {method}": (scheme, method) for scheme in ("ob", "jo-ba") for method in ("exact", "paper")
}


def discs() -> Explorer:
    """Where the true amplitude can lie, for Bob and for a warden."""
    rim, middles = np.exp(2j * np.pi * np.linspace(0, 1, 100)), np.array([1.5 * np.exp(0.2j), 0.35 * np.exp(2.6j)])

    def compute(radius: float) -> View:
        least, greatest = max(abs(middles[0]) - radius, 0), abs(middles[1]) + radius
        fields = {
            "bob": middles[0] + radius * rim,
            "warden": middles[1] + radius * rim,
            "rays": np.insert(middles, 1, 0),
            "origin": np.zeros(1),
            "estimates": middles,
            "worst": middles / np.abs(middles) * [least, greatest],
        }
        text = (
            f"At worst, Bob's amplitude falls from {abs(middles[0]):.2f} to {least:.2f}, and the warden's rises from"
            f" {abs(middles[1]):.2f} to {greatest:.2f}."
        )
        return View({name: xy(field.real, field.imag) for name, field in fields.items()}, markup.paragraph(text))

    title = "An error moves the amplitude within a disc"
    plot = Plot(title, "", "", bare=True, x_range=(-2, 3.2), y_range=(-1.45, 1.95), height=280)
    plot.line("bob", "Bob", BOB).line("warden", "A warden", WARDEN).line("rays", "", GREY, "dotted")
    plot.points("origin", "Origin: no signal", INK, "square").points("estimates", "Estimate", GREY)
    return Explorer(
        [plot.points("worst", "Worst for Alice", LEMMA, "diamond", 14)],
        compute,
        "The complex plane, with invented amplitudes. An amplitude's size is its distance from the origin. The worst"
        " error pulls Bob's towards the origin and pushes a warden's away from it.",
        [slider("radius", "Error radius δ", np.linspace(0.1, 1.5, 15), 0.5)],
        presets={"swallowed": {"radius": 1.5}},
    )


def costs(scenario: ck.Scenario, seed: int) -> Explorer:
    """The paper's two bounding steps, and the rates that they cost."""
    channel = ck.draw_channel(scenario, seed)
    perfect = scenario.replace(error_radius_bob=0, error_radius_warden=0)
    ideal, most = (ck.solve(perfect, channel, scheme).rate for scheme in ("ob", "jo-ba"))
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
            rate_bars("The rate that each method can promise", list(_DESIGNS), span=(0, most or 1)),
            gain.line("worst", "True worst case", INK).line("bound", "The paper's bound", LEMMA, "dashed"),
        ],
        compute,
        "One draw of Bob's channel. With both radii at zero the paper's method is Algorithm 2, with no bounding steps.",
        [
            slider(name, f"Error radius δ {where}", np.linspace(0, 0.4, 17), getattr(scenario, name) or 0.05)
            for name, where in (("error_radius_bob", "at Bob"), ("error_radius_warden", "at the wardens"))
        ],
        presets={
            "unsure-of-bob": {"error_radius_bob": 0.2},
            "unsure-of-wardens": {"error_radius_bob": 0, "error_radius_warden": 0.2},
            "sure": {"error_radius_bob": 0, "error_radius_warden": 0},
        },
    )
