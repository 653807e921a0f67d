"""Chapter 9: optimal beamforming."""

from collections.abc import Sequence

import numpy as np

import covertkit as ck
from covertkit.designs.pattern import array_gain
from covertkit.plotting.theme import BOB, GREY, MARKERS, SCHEME_COLOURS, WARDEN
from covertkit.units import to_db

from .. import markup
from ..explorer import Explorer, View, picture
from ..explorer.controls import key_control, slider
from ..explorer.plot import Plot, raster, xy
from ..pictures.rate_maps import map_axes_deg, map_plot
from ..pictures.sky_view import add_satellites, place_at, warden_layer, with_warden_at
from ..pictures.views import (
    margins_db,
    overheard_layers,
    overheard_plot,
    pattern_layers,
    pattern_plot,
    rate_bars,
    rate_layer,
)

_SCHEMES = ("mrt", "zf", "ob")


def feasible_set() -> Explorer:
    """A real, two-dimensional slice of the problem with one warden."""
    strength, bob = 5.0, np.array([0.5, 1.0])  # The warden's row is `strength` along the second axis.
    stiffness = np.array([1, 1 + strength**2])
    angle = np.linspace(0, 2 * np.pi, 200)
    directions = {"mrt": bob, "zf": np.array([1.0, 0]), "ob": bob / stiffness}
    points = {name: vector / np.sqrt(stiffness @ vector**2) for name, vector in directions.items()}
    across = np.array([-0.2, 1.3])
    axes = "Weight that misses the warden's direct path", "Weight aimed at the warden"
    plot = Plot("The covert beams form an ellipse", *axes, match_aspect=True, height=320)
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
        "A toy with two real weights and one warden. Each point is a beam, and those inside the ellipse are covert."
        " Bob's signal grows in the direction of his channel, and is the same all along the dashed line."
    )
    return picture([plot], layers, caption)


def _rates_plot() -> Plot:
    return rate_bars("The rate that Bob gets", [name.upper() for name in _SCHEMES])


def _powers(designs: Sequence[ck.Design]) -> str:
    powers = ", ".join(f"{one.scheme.upper()} {f'{one.power_dbm:.1f} dBm' if one.rate else 'none'}" for one in designs)
    return f"Alice's power: {powers}. {' '.join(dict.fromkeys(design.note for design in designs))}"


def moving_warden(scenario: ck.Scenario, seed: int) -> Explorer:
    """The optimal beam's gain over the sky, with one more warden for the reader to drag."""
    longitudes, latitudes = scenario.warden_places_deg
    extended = scenario.replace(
        warden_longitudes_deg=[*longitudes, scenario.bob_longitude_deg],
        warden_latitudes_deg=[*latitudes, scenario.bob_latitude_deg],
    )

    def compute(east_deg: float, north_deg: float) -> View:
        changed, (east, north) = with_warden_at(extended, -1, east_deg, north_deg), map_axes_deg(0.1)
        channel = ck.draw_channel(changed, seed)
        designs = [ck.solve(changed, channel, scheme) for scheme in _SCHEMES]
        gains = array_gain(changed, designs[-1].beam, *place_at(changed, *map(np.ravel, np.meshgrid(east, north))))
        layers = {
            "map": raster(east, north, to_db(np.maximum(gains, 1e-12)).reshape(len(north), -1)),
            "wardens": warden_layer(changed, range(len(longitudes))),
            "bob": xy(0, 0),
            "yours": xy(east_deg, north_deg),
            "rates": rate_layer({one.scheme.upper(): one.rate for one in designs}),
        }
        margin_db = margins_db(changed, designs[-1])[-1]
        heard = f"{margin_db:.1f} dB less than the limit allows" if margin_db > 0.05 else "all that the limit allows"
        readout = (
            f"Under OB your warden receives {heard if designs[-1].rate else 'nothing'}, and Bob gets"
            f" {designs[-1].rate:.3f} bit/s/Hz. Without your warden he gets {ck.solve(scenario, channel).rate:.3f}."
        )
        return View(layers, markup.paragraph(readout) + markup.paragraph(_powers(designs)))

    sky = add_satellites(map_plot("Where the optimal beam's direct paths go", "Array gain (dB)", 340, (-50, 0)))
    sky.points("yours", "Your warden", SCHEME_COLOURS["jo-ba"], "triangle", 14)
    return Explorer(
        [sky.handle("yours", "Your warden", x="east_deg", y="north_deg"), _rates_plot()],
        compute,
        "The sky as Alice sees it, with one extra warden. Drag it by its ring, or select the ring and press the arrow"
        " keys, and Alice designs her beams again. The map is dark where the optimal beam (OB) cancels its direct path."
        " Such a place is called a null. One draw of Bob's channel.",
        [
            slider("east_deg", "Your warden, east of Bob (deg)", np.linspace(-2, 2, 81), 1, [-2, -1, 0, 0.5, 2]),
            slider("north_deg", "Your warden, north of Bob (deg)", np.linspace(-2, 2, 81), 1.5, [-1.5, 0, 0.5]),
        ],
    )


def beams(scenario: ck.Scenario, seed: int) -> Explorer:
    """The three beams along the orbit, and their rates."""

    def compute(wardens: int, spacing_deg: float, **settings: object) -> View:
        steps = (np.arange(wardens) // 2 + 1) * (-1) ** np.arange(wardens)
        changed = scenario.replace(
            warden_longitudes_deg=scenario.bob_longitude_deg + spacing_deg * steps,
            warden_latitudes_deg=[scenario.bob_latitude_deg] * wardens,
            **settings,
        )
        channel = ck.draw_channel(changed, seed)
        designs = [ck.solve(changed, channel, scheme) for scheme in _SCHEMES]
        layers = pattern_layers(changed, designs) | overheard_layers(changed, designs)
        layers |= {"rates": rate_layer({one.scheme.upper(): one.rate for one in designs})}
        return View(layers, markup.paragraph(_powers(designs)))

    return Explorer(
        [
            pattern_plot(_SCHEMES),
            overheard_plot(_SCHEMES),
            _rates_plot(),
        ],
        compute,
        "The wardens stand alternately east and west of Bob. Array gain is what the weights do to the direct path in"
        " each direction: at −60 dB they cancel all but a millionth of its power. The second plot adds the scattered"
        " paths, and must stay at or under 0 dB at every warden. Bob gets more than the curves suggest, because the"
        " beam is matched to his own scattered paths. One draw of Bob's channel.",
        [
            slider("wardens", "Wardens", range(17), 4, [1, 10]),
            slider("spacing_deg", "Warden spacing (deg)", np.arange(0, 4.01, 0.25), 1, [3]),
            *(key_control(scenario, name) for name in ("alice_array", "epsilon_warden")),
            slider("max_power_dbm", "Power limit (dBm)", range(10, 71), scenario.max_power_dbm, [30]),
        ],
    )
