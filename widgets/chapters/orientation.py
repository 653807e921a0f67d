"""Chapter 10: the rate over boresights, where Theorem 2 stops, and Algorithm 3."""

import numpy as np

import covertkit as ck
from covertkit.model import link_budget, tilted_boresight
from covertkit.model.antennas import alice_gain_dbi, full_gain_edge_deg
from covertkit.plotting.theme import BOB, GREY, INK, RATE_LABEL, SCHEME_COLOURS, WARDEN

from .. import markup
from ..explorer import Explorer, View, picture
from ..explorer.controls import menu, slider
from ..explorer.plot import Columns, Plot, xy
from ..pictures.rate_maps import QUICK_STRIDE, map_plot, rate_image
from ..pictures.sky_view import TURNS_DEG, add_sky, direction_at, sky_layers, sky_offsets, sky_plot
from ..store import same_for_all

__all__ = ["RING", "cone", "iterations", "rate_map", "ring", "sky_layers", "sky_offsets", "sky_plot"]

# Six wardens around a point a little to the east of Bob, in Table I's scenario.
RING = ck.Scenario(
    warden_longitudes_deg=[92.062, 90.86, 89.218, 88.778, 89.98, 91.622],
    warden_latitudes_deg=[0.44, 1.642, 1.202, -0.44, -1.642, -1.202],
)
_LAYOUTS = {"As in the scenario": "scenario", "East only": "east", "On a ring": "ring"}
_EDGES_DEG = np.linspace(0.5, 2, 16)


def _without_errors(scenario: ck.Scenario) -> ck.Scenario:
    """Thousands of solves are quick only without estimation errors, which leave the picture much the same."""
    return scenario.replace(error_radius_bob=0, error_radius_warden=0)


def _map_plot(limits: tuple[float, float] | None = None) -> Plot:
    return add_sky(map_plot("The best rate for each boresight", "Rate (bit/s/Hz)", 300, limits), "Best (JO-BA)")


def _tilt_deg(scenario: ck.Scenario, design: ck.Design) -> float:
    return float(link_budget(scenario).off_axis_deg(design.boresight)[0])


@same_for_all
def _on_bob_and_joint(scenario: ck.Scenario, seed: int) -> tuple[ck.Design, ck.Design]:
    channel = ck.draw_channel(scenario, seed)
    return ck.solve(scenario, channel), ck.solve(scenario, channel, "jo-ba")


def rate_map(scenario: ck.Scenario, seed: int) -> Explorer:
    """The rate as a map over boresights, with a boresight to drag."""
    scenario, angles_deg, steps_deg = _without_errors(scenario), np.linspace(0, 6, 241), np.linspace(-2, 2, 81)

    def compute(east_deg: float, north_deg: float) -> View:
        on_bob, joint = _on_bob_and_joint(scenario, seed)
        aim = direction_at(scenario, east_deg, north_deg)
        design = ck.solve(scenario, ck.draw_channel(scenario, seed), boresight=aim)
        off_axis_deg = link_budget(scenario).off_axis_deg(aim)
        gains_db = alice_gain_dbi(scenario, off_axis_deg) - scenario.alice_max_gain_dbi
        layers = sky_layers(scenario, joint.boresight) | {
            "map": rate_image(scenario, seed),
            "yours": xy(east_deg, north_deg),
            "pattern": xy(angles_deg, alice_gain_dbi(scenario, angles_deg) - scenario.alice_max_gain_dbi),
            "bob's gain": xy(off_axis_deg[0], gains_db[0]),
            "wardens' gains": xy(off_axis_deg[1:], gains_db[1:]),
        }
        readout = (
            f"Your boresight is {off_axis_deg[0]:.2f}° from Bob and gives {design.rate:.3f} bit/s/Hz."
            f" Pointing at Bob gives {on_bob.rate:.3f}, and the best boresight gives {joint.rate:.3f}."
        )
        return View(layers, markup.paragraph(readout))

    sky = _map_plot().points("yours", "Yours", INK, "square", 9)
    axes = "Angle from your boresight (deg)", "Gain (dB from peak)"
    gains = Plot("The gain towards each", *axes, x_range=(-0.1, 6), y_range=(-21, 2), height=190)
    gains.line("pattern", "", INK).points("wardens' gains", "Wardens", WARDEN, "triangle", 14)
    return Explorer(
        [sky.handle("yours", "Your boresight", x="east_deg", y="north_deg"), gains.points("bob's gain", "Bob", BOB)],
        compute,
        "Drag the boresight. The map's colour is the rate of the optimal beam when Alice points there. Inside the"
        " dashed circle Bob keeps the full gain. One draw of his channel, perfectly known.",
        [
            slider("east_deg", "Boresight, east of Bob", steps_deg, 0, unit="°"),
            slider("north_deg", "Boresight, north of Bob", steps_deg, 0, unit="°"),
        ],
        presets={"north": {"north_deg": 1}, "further": {"north_deg": 1.5}, "east": {"east_deg": 1}},
    )


def _laid_out(scenario: ck.Scenario, layout: str, edge_deg: float) -> ck.Scenario:
    """Return the scenario with another main lobe, and with its wardens placed around Bob as `layout` says."""
    scenario = _without_errors(scenario).replace(main_lobe_edge_deg=edge_deg)
    if layout == "scenario":
        return scenario
    east_deg, north_deg = np.array([[1, 2], [0, 0]])
    if layout == "ring":
        east_deg, north_deg = np.subtract(RING.warden_places_deg, [[RING.bob_longitude_deg], [0.0]])
    return scenario.replace(
        warden_longitudes_deg=scenario.bob_longitude_deg + east_deg,
        warden_latitudes_deg=scenario.bob_latitude_deg + north_deg,
    )


def cone(scenario: ck.Scenario, seed: int) -> Explorer:
    """The map, and the rate around the cone beside the best rate anywhere."""
    edge = slider("main_lobe_edge_deg", "Main-lobe edge ϑ₀", _EDGES_DEG, scenario.main_lobe_edge_deg, unit="°")
    widest = (_laid_out(scenario, layout, edge.values[-1]) for layout in _LAYOUTS.values())
    highest = max(_on_bob_and_joint(one, seed)[1].rate for one in widest) or 1

    def compute(layout: str, main_lobe_edge_deg: float) -> View:
        changed = _laid_out(scenario, layout, main_lobe_edge_deg)
        on_bob, joint = _on_bob_and_joint(changed, seed)
        on_cone = tilted_boresight(changed, full_gain_edge_deg(changed), TURNS_DEG)
        rates = ck.solve(changed, ck.draw_channel(changed, seed), boresight=on_cone).rate
        layers = sky_layers(changed, joint.boresight) | {
            "map": rate_image(changed, seed, QUICK_STRIDE),
            "around": xy(TURNS_DEG, rates),
            "anywhere": xy([0, 360], joint.rate),
        }
        readout = (
            f"The best boresight is {_tilt_deg(changed, joint):.2f}° from Bob and gives {joint.rate:.2f} bit/s/Hz. The"
            f" cone's curve reaches {rates.max():.2f}, and pointing at Bob gives {on_bob.rate:.2f}."
        )
        return View(layers, markup.paragraph(readout))

    axes = "Turn from north, through east (deg)", "Rate (bit/s/Hz)"
    around = Plot("Around the cone", *axes, x_range=(0, 360), y_range=(0, 1.1 * highest), height=190)
    around.line("around", "On the cone", INK).line("anywhere", "Best anywhere", SCHEME_COLOURS["jo-ba"], "dashed")
    around.figure.xaxis.ticker = [0, 90, 180, 270, 360]
    return Explorer(
        [_map_plot((0, highest)), around],
        compute,
        "The cone is the dashed circle, and the second plot walks once around it. North and south can tie. The curve"
        " is solved at every point, and the map is a close ceiling from fewer solves.",
        [menu("layout", "Wardens", _LAYOUTS), edge],
        presets={
            "one-side": {"layout": "east"},
            "wide": {"main_lobe_edge_deg": 2},
            "narrow": {"main_lobe_edge_deg": 0.5},
            "ring": {"layout": "ring"},
        },
    )


def ring(seed: int = 0) -> Explorer:
    """Where Theorem 2 stops: among the wardens of `RING`, the best boresight is inside the cone."""
    return cone(RING, seed)


def iterations(scenario: ck.Scenario, seed: int) -> Explorer:
    """Algorithm 3's history from both starts."""
    channel = ck.draw_channel(scenario, seed)
    plot = Plot("Algorithm 3 from two starts", "Iteration", RATE_LABEL, height=240)
    layers: dict[str, Columns] = {"exact": {"y": [ck.solve(scenario, channel, "jo-ba").rate]}}
    for start, label, colour, marker in (
        ("ob", "From OB", SCHEME_COLOURS["jo-ba"], "circle"),
        ("printed", "From zero power", GREY, "square"),
    ):
        history = ck.solve(scenario, channel, "jo-ba", "paper", start=start).history
        plot.line(start, label, colour, marker=marker)
        layers[start] = xy(np.arange(len(history)), history)
    plot.rules("exact", "Optimum", INK, "dashed", "y").figure.xaxis.ticker = list(range(21))
    return picture(
        [plot],
        layers,
        "Iteration 0 is the start. Each run ends when an iteration gains less than one part in ten thousand.",
    )
