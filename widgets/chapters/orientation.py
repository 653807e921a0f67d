"""Chapter 10: the rate over boresights, where Theorem 2 stops, and Algorithm 3."""

import numpy as np

import covertkit as ck
from covertkit.model import link_budget, tilted_boresight
from covertkit.model.antennas import alice_gain_dbi, full_gain_edge_deg
from covertkit.model.geometry import tilt_and_turn_deg
from covertkit.plotting.theme import BOB, GREY, INK, RATE_LABEL, SCHEME_COLOURS, WARDEN

from .. import markup
from ..explorer import Explorer, View, picture
from ..explorer.controls import key_control, menu, slider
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
_LAYOUTS = {"As in the scenario": None, "East only": (1, 2), "One, close": (0.3,), "Two, close": (-0.4, 0.4)}


def _without_errors(scenario: ck.Scenario) -> ck.Scenario:
    """Thousands of solves are quick only without estimation errors, which leave the picture much the same."""
    return scenario.replace(error_radius_bob=0, error_radius_warden=0)


def _map_plot(height: int) -> Plot:
    return add_sky(map_plot("The best rate for each boresight", "Rate (bit/s/Hz)", height), "Best boresight (JO-BA)")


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
        gains_dbi = alice_gain_dbi(scenario, off_axis_deg)
        layers = sky_layers(scenario, joint.boresight) | {
            "map": rate_image(scenario, seed),
            "yours": xy(east_deg, north_deg),
            "pattern": xy(angles_deg, alice_gain_dbi(scenario, angles_deg)),
            "bob's gain": xy(off_axis_deg[0], gains_dbi[0]),
            "wardens' gains": xy(off_axis_deg[1:], gains_dbi[1:]),
        }
        readout = (
            f"Your boresight is {off_axis_deg[0]:.2f}° from Bob and gives {design.rate:.3f} bit/s/Hz."
            f" Pointing at Bob gives {on_bob.rate:.3f}, and the best boresight gives {joint.rate:.3f}."
        )
        return View(layers, markup.paragraph(readout))

    sky = _map_plot(340).points("yours", "Your boresight", INK, "square", 9)
    axes = "Angle from your boresight (deg)", "Antenna gain (dBi)"
    gains = Plot("The gain towards each satellite", *axes, x_range=(-0.1, 6), height=220)
    gains.line("pattern", "Alice's antenna", INK).points("wardens' gains", "Wardens", WARDEN, "triangle", 14)
    return Explorer(
        [sky.handle("yours", "Your boresight", x="east_deg", y="north_deg"), gains.points("bob's gain", "Bob", BOB)],
        compute,
        "The boresight is the direction in which Alice's antennas point. Drag the ring to turn it, or select the ring"
        " and press the arrow keys. Each point of the map is coloured by the rate of the best covert beam when she"
        " points there. Inside the dashed circle Bob keeps the antenna's full gain, while the wardens slide down its"
        " slope. One draw of Bob's channel, without estimation errors.",
        [
            slider("east_deg", "Boresight, east of Bob (deg)", steps_deg, 0, steps_deg[10:-1:10]),
            slider("north_deg", "Boresight, north of Bob (deg)", steps_deg, 0, steps_deg[10:-1:10]),
        ],
    )


def cone(scenario: ck.Scenario, seed: int) -> Explorer:
    """The map, and the rate around the cone."""

    def compute(layout: str, **settings: object) -> View:
        if offsets := _LAYOUTS[layout]:
            settings["warden_longitudes_deg"] = scenario.bob_longitude_deg + np.array(offsets)
            settings["warden_latitudes_deg"] = [scenario.bob_latitude_deg] * len(offsets)
        changed = _without_errors(scenario).replace(**settings)
        on_bob, joint = _on_bob_and_joint(changed, seed)
        on_cone = tilted_boresight(changed, full_gain_edge_deg(changed), TURNS_DEG)
        layers = sky_layers(changed, joint.boresight) | {
            "map": rate_image(changed, seed, QUICK_STRIDE),
            "around": xy(TURNS_DEG, ck.solve(changed, ck.draw_channel(changed, seed), boresight=on_cone).rate),
            "on bob": {"y": [on_bob.rate]},
        }
        readout = (
            f"Pointing at Bob gives {on_bob.rate:.3f} bit/s/Hz."
            f" JO-BA tilts by {_tilt_deg(changed, joint):.2f}° and gives {joint.rate:.3f}."
        )
        return View(layers, markup.paragraph(readout))

    around = Plot("Around the cone", "Turn from north, through east (deg)", RATE_LABEL, x_range=(0, 360), height=220)
    around.line("around", "On the cone", SCHEME_COLOURS["jo-ba"])
    around.rules("on bob", "Pointing at Bob (OB)", SCHEME_COLOURS["ob"], "dashed", "y")
    around.figure.y_range.start, around.figure.xaxis.ticker = 0, [0, 90, 180, 270, 360]
    return Explorer(
        [_map_plot(340), around],
        compute,
        "The cone is the dashed circle: the boresights that put Bob at the very edge of full gain. The second plot"
        " walks once around it, starting north of Bob. North and south can tie. The map is a quick estimate, filled in"
        " between solved points, and the curve is exact. One draw of Bob's channel, without"
        " estimation errors.",
        [
            menu("layout", "Wardens", {name: name for name in _LAYOUTS}),
            key_control(scenario, "main_lobe_edge_deg"),
            slider("max_power_dbm", "Power limit (dBm)", range(10, 71), scenario.max_power_dbm, [30]),
        ],
    )


def ring(seed: int = 0) -> Explorer:
    """Where Theorem 2 stops: among the wardens of `RING`, the best boresight is inside the cone."""
    (_, joint), edge_deg = _on_bob_and_joint(RING, seed), full_gain_edge_deg(RING)
    tilts_deg = np.union1d(np.linspace(0, 2, 41), [edge_deg, _tilt_deg(RING, joint)])
    best_turn_deg = tilt_and_turn_deg(link_budget(RING).directions[0], joint.boresight)[1]
    aims = tilted_boresight(RING, *np.meshgrid(tilts_deg, best_turn_deg + TURNS_DEG, indexing="ij"))
    rates = ck.solve(RING, ck.draw_channel(RING, seed), boresight=aims.reshape(-1, 3)).rate
    best = rates.reshape(len(tilts_deg), -1).max(axis=1)
    by_tilt = Plot("The best rate at each tilt", "Tilt away from Bob (deg)", RATE_LABEL, height=220)
    by_tilt.line("by tilt", "Best over all turns", INK).rules("edge", "Edge of full gain", INK, "dashed")
    by_tilt.points("best", "JO-BA", SCHEME_COLOURS["jo-ba"], "diamond", 18).figure.y_range.start = 0
    layers = sky_layers(RING, joint.boresight) | {
        "map": rate_image(RING, seed),
        "by tilt": xy(tilts_deg, best),
        "edge": {"x": [edge_deg]},
        "best": xy(_tilt_deg(RING, joint), joint.rate),
    }
    caption = (
        "Six wardens surround Bob, on a ring whose centre is not quite on him. Every step out to the dashed circle"
        " now brings the boresight closer to some warden, so the best place is near the middle of the ring."
    )
    readout = (
        f"The best boresight is {_tilt_deg(RING, joint):.2f}° from Bob and gives {joint.rate:.2f} bit/s/Hz."
        f" The best on the cone gives {best[tilts_deg == edge_deg][0]:.2f}."
    )
    return picture([_map_plot(340), by_tilt], layers, caption, markup.paragraph(readout))


def iterations(scenario: ck.Scenario, seed: int) -> Explorer:
    """Algorithm 3's history from both starts."""
    channel = ck.draw_channel(scenario, seed)
    plot = Plot("Algorithm 3 from two starts", "Iteration", RATE_LABEL, height=240)
    layers: dict[str, Columns] = {"exact": {"y": [ck.solve(scenario, channel, "jo-ba").rate]}}
    for start, label, colour, marker in (
        ("ob", "From the OB design", SCHEME_COLOURS["jo-ba"], "circle"),
        ("printed", "From zero power, as printed", GREY, "square"),
    ):
        history = ck.solve(scenario, channel, "jo-ba", "paper", start=start).history
        plot.line(start, label, colour, marker=marker)
        layers[start] = xy(np.arange(len(history)), history)
    plot.rules("exact", "Exact optimum", INK, "dashed", "y").figure.xaxis.ticker = list(range(21))
    return picture(
        [plot],
        layers,
        "Iteration 0 is the start. Each run ends when an iteration gains less than one part in ten thousand.",
    )
