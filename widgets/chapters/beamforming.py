"""Chapter 9: optimal beamforming."""

import numpy as np

import covertkit as ck
from covertkit.publish.theme import BOB, GREY, MARKERS, SCHEME_COLOURS, WARDEN

from .. import markup
from ..controls import key_control, slider
from ..explorer import Explorer, View, picture
from ..plot import Plot, xy
from ..views import overheard_layers, overheard_plot, pattern_layers, pattern_plot, rate_bars, rate_layer

_SCHEMES = ("mrt", "zf", "ob")


def feasible_set() -> Explorer:
    """A real, two-dimensional slice of the problem with one warden."""
    strength, bob = 5.0, np.array([0.5, 1.0])  # The warden's row is `strength` along the second axis.
    stiffness = np.array([1, 1 + strength**2])
    angle = np.linspace(0, 2 * np.pi, 200)
    directions = {"mrt": bob, "zf": np.array([1.0, 0]), "ob": bob / stiffness}
    points = {name: vector / np.sqrt(stiffness @ vector**2) for name, vector in directions.items()}
    across = np.array([-1.0, 1.3])
    axes = "Weight on the warden's null (√W)", "Weight aimed at it (√W)"
    plot = Plot("The covert beams form an ellipse", *axes, x_range=(-1.2, 1.3), y_range=(-0.4, 0.7))
    plot.line("limit", "Covertness limit", WARDEN).line("bob", "Bob's channel", BOB).line(
        "level", "Same signal at Bob as OB", GREY, "dashed"
    )
    layers = {
        "limit": xy(np.cos(angle), np.sin(angle) / np.sqrt(stiffness[1])),
        "bob": xy(*np.outer(bob, [0, 0.65])),
        "level": xy(across, (bob @ points["ob"] - bob[0] * across) / bob[1]),
    }
    for (name, point), marker in zip(points.items(), MARKERS, strict=False):
        plot.points(name, name.upper(), SCHEME_COLOURS[name], marker, 14)
        layers[name] = xy(*point)
    caption = (
        "A toy with two real weights and one warden. MRT follows Bob's channel and soon meets the limit. ZF stays on"
        " the warden's null. OB goes where the ellipse reaches furthest along Bob's channel."
    )
    return picture([plot], layers, caption)


def beams(scenario: ck.Scenario, seed: int) -> Explorer:
    """The three beams along the orbit, and their rates."""

    def compute(wardens: int, spacing_deg: float, **settings: object) -> View:
        steps = (np.arange(wardens) // 2 + 1) * (-1) ** np.arange(wardens)
        changed = scenario.replace(warden_longitudes_deg=scenario.bob_longitude_deg + spacing_deg * steps, **settings)
        channel = ck.draw_channel(changed, seed)
        designs = [ck.solve(changed, channel, scheme) for scheme in _SCHEMES]
        powers = ", ".join(
            f"{one.scheme.upper()} {f'{one.power_dbm:.1f} dBm' if one.rate else 'none'}" for one in designs
        )
        notes = " ".join(dict.fromkeys(design.note for design in designs))
        layers = pattern_layers(changed, designs) | overheard_layers(changed, designs)
        layers |= {"rates": rate_layer({one.scheme.upper(): one.rate for one in designs})}
        return View(layers, markup.paragraph(f"Power: {powers}. {notes}"))

    return Explorer(
        [
            pattern_plot(_SCHEMES),
            overheard_plot(_SCHEMES),
            rate_bars("The rate that Bob gets", [name.upper() for name in _SCHEMES]),
        ],
        compute,
        "One draw of Bob's channel. The wardens stand alternately east and west of Bob. The curves show direct paths"
        " and the mean of the scattered ones; Bob gets more, because the beam matches his own scattering.",
        [
            slider("wardens", "Wardens", range(17), 4, [1, 10]),
            slider("spacing_deg", "Warden spacing (deg)", np.arange(0, 4.01, 0.25), 1, [3]),
            *(key_control(scenario, name) for name in ("alice_array", "epsilon_warden")),
            slider("max_power_dbm", "Power limit (dBm)", range(10, 71), scenario.max_power_dbm, [30]),
        ],
    )
