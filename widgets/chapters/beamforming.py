"""Chapter 9: optimal beamforming."""

from functools import lru_cache
from typing import Any

import numpy as np

import covertkit as ck
from covertkit.auditing import warden_signals
from covertkit.designs.pattern import array_gain
from covertkit.model import line_of_sight_channel
from covertkit.model.channel import departure_vector
from covertkit.plotting.theme import BOB, GREY, INK, LEMMA, SCHEME_COLOURS, WARDEN
from covertkit.units import Array, squared_modulus, to_db

from .. import markup
from ..explorer import Explorer, View
from ..explorer.controls import key_control, menu, slider
from ..explorer.plot import Plot, raster, xy
from ..pictures.rate_maps import map_axes_deg, map_plot
from ..pictures.sky_view import add_satellites, place_at, warden_layer, with_warden_at
from ..pictures.views import LONGITUDE_LABEL, arc_longitudes_deg, margins_db, rate_bars, rate_layer

_SCHEMES = ("mrt", "zf", "ob")
_NAMES = [scheme.upper() for scheme in _SCHEMES]
_MAP_CELL_DEG, _MAP_RANGE_DB = 0.125, (-50, 0)


def feasible_set() -> Explorer:
    """A real, two-dimensional slice of the problem with one warden, and a beam to drag."""
    stiffness, bob = np.array([1, 26.0]), np.array([0.5, 1.0])  # The warden's direct path is along the second axis.
    directions = np.array([bob, [1, 0], bob / stiffness])
    schemes = directions / np.sqrt(directions**2 @ stiffness)[:, None]
    angle, along_level = np.linspace(0, 2 * np.pi, 121), np.outer([bob[1], -bob[0]], [-3, 3])
    fixed = {
        "axes": xy([-1.05, 1.3, np.nan, 0, 0], [0, 0, np.nan, -0.45, 0.7]),
        "inside": {
            "x": np.cos(angle[:61]),
            "low": -np.sin(angle[:61]) / np.sqrt(stiffness[1]),
            "high": np.sin(angle[:61]) / np.sqrt(stiffness[1]),
        },
        "limit": xy(np.cos(angle), np.sin(angle) / np.sqrt(stiffness[1])),
        "bob": xy(*np.outer(bob, [0, 0.55])),
        "names": xy(
            [*(schemes[:, 0] + [0.04, 0.02, 0]), 0.27, -0.62],
            [*(schemes[:, 1] + [0, -0.16, 0.01]), 0.5, 0.02],
            text=[*_NAMES, "Bob's channel", "Covert"],
        ),
    } | {name: xy(*point) for name, point in zip(_SCHEMES, schemes, strict=True)}

    def compute(across: float, towards: float) -> View:
        beam = np.array([across, towards])
        load, share = stiffness @ beam**2, (bob @ beam / (bob @ schemes[-1])) ** 2
        verdict = markup.verdict("Covert." if load <= 1 else "Over budget.", load <= 1)
        text = f" The warden gets {load:.0%} of its budget, and Bob {share:.0%} of the power that OB gives him."
        layers = {"yours": xy(*beam), "level": xy(*(beam[:, None] + along_level))}
        return View(fixed | layers, markup.paragraph(verdict + text))

    plot = Plot("The covert beams form an ellipse", "", "", bare=True, x_range=(-1.1, 1.3), y_range=(-0.45, 0.7))
    plot.line("axes", "", "#d9dee4").band("inside", "", WARDEN).line("limit", "", WARDEN).line("bob", "", BOB)
    plot.line("level", "", GREY, "dashed").labels("names")
    for name in _SCHEMES:
        plot.points(name, "", SCHEME_COLOURS[name], size=11)
    return Explorer(
        [plot.points("yours", "Your beam", INK, "square", 8).handle("yours", "Your beam", x="across", y="towards")],
        compute,
        "A toy with two real weights and one warden, whose direct path points up the page. Drag your beam. Every beam"
        " on the dashed line gives Bob the same signal, and lines further along his channel give him more.",
        [
            slider("across", "Weight that misses the warden", np.linspace(0, 1.2, 121), 0.4),
            slider("towards", "Weight aimed at the warden", np.linspace(-0.25, 0.45, 71), 0),
        ],
        presets={"mrt": {"across": 0.1, "towards": 0.19}, "zf": {"across": 1}, "ob": {"across": 0.93, "towards": 0.07}},
    )


def _decibels(gain: Array) -> Array:
    return to_db(np.maximum(gain, 1e-12))


def beams(scenario: ck.Scenario, seed: int) -> Explorer:
    """What one beam delivers by each path, along the orbit and to Bob, beside the three schemes' rates."""
    arc_deg, wardens_deg = arc_longitudes_deg(scenario, margin_deg=2)
    arc_deg, bob_deg = np.union1d(arc_deg, (arc_deg[1:] + arc_deg[:-1]) / 2), scenario.bob_longitude_deg
    direct_factor = scenario.rician_k * scenario.satellite_elements

    def compute(scheme: str, **settings: object) -> View:
        changed = scenario.replace(**settings)
        channel = ck.draw_channel(changed, seed)
        designs = {name: ck.solve(changed, channel, name) for name in _SCHEMES}
        design = designs[scheme]
        direct = direct_factor * array_gain(changed, design.beam, arc_deg, changed.bob_latitude_deg)
        bob_direct = changed.rician_k * squared_modulus(line_of_sight_channel(changed) @ design.beam)
        bob_db = _decibels(np.array([bob_direct, (1 + changed.rician_k) * squared_modulus(channel @ design.beam)]))
        wardens_db = to_db(1 + warden_signals(changed, design, channel=channel).kappa)
        layers = {
            "direct": xy(arc_deg, _decibels(direct)),
            "scattered": xy(arc_deg[[0, -1]], 0),
            "lift": xy(bob_deg, bob_db),
            "bob": xy(bob_deg, bob_db[1]),
            "wardens": xy(wardens_deg, wardens_db),
            "rates": rate_layer({name.upper(): one.rate for name, one in designs.items()}),
        }
        text = (
            f"{scheme.upper()} gives Bob a gain of {bob_db[1]:.0f} dB ({bob_db[0]:.0f} dB by his direct path alone),"
            f" and no warden more than {wardens_db.max(initial=0):.0f} dB. Alice may send {design.power_dbm:.1f} dBm."
        )
        return View(layers, markup.paragraph(text.replace("(-", "(−") if design.power_w else design.note))

    ranges: dict[str, Any] = {"x_range": (arc_deg[0], arc_deg[-1]), "y_range": (-30, 48)}
    gains = Plot("What each watt delivers", LONGITUDE_LABEL, "Gain (dB)", height=260, **ranges)
    gains.line("direct", "Direct path", LEMMA).line("scattered", "A warden's scattering", WARDEN, "dashed")
    gains.line("lift", "", BOB, "dotted").points("wardens", "Wardens, in all", WARDEN, "triangle", 14)
    return Explorer(
        [gains.points("bob", "Bob, in all", BOB, size=14), rate_bars("The rate that Bob gets", _NAMES, (0.001, 10))],
        compute,
        "Gains are what the arrays do, compared with a warden's mean scattered power, and leave out the dishes' own"
        " gain. The dotted line is what Bob's scattering adds to his direct path, which ZF can push below the"
        " plot. One draw of his channel.",
        [
            menu("scheme", "Beam", dict(zip(_NAMES, _SCHEMES, strict=True)), "ob"),
            slider("max_power_dbm", "Power limit", range(10, 51), scenario.max_power_dbm, unit="dBm"),
            key_control(scenario, "element_spacing_wavelengths"),
        ],
        presets={
            "aimed": {"scheme": "mrt"},
            "weak": {"max_power_dbm": 30},
            "nulled": {"scheme": "zf", "max_power_dbm": 30},
            "wide": {"element_spacing_wavelengths": 11},
        },
    )


@lru_cache(maxsize=2)
def _steering_over_map(scenario: ck.Scenario) -> Array:
    """Return the conjugate steering vector of each cell of the map, as (north, east, elements)."""
    east, north = np.meshgrid(*map_axes_deg(_MAP_CELL_DEG))
    return departure_vector(scenario, *place_at(scenario, east.ravel(), north.ravel())).conj().reshape(*east.shape, -1)


def moving_warden(scenario: ck.Scenario, seed: int) -> Explorer:
    """The optimal beam's gain over the sky, with one more warden for the reader to drag."""
    longitudes, latitudes = scenario.warden_places_deg
    extended = scenario.replace(
        warden_longitudes_deg=[*longitudes, scenario.bob_longitude_deg],
        warden_latitudes_deg=[*latitudes, scenario.bob_latitude_deg],
    )
    channel, steps_deg = ck.draw_channel(scenario, seed), np.linspace(-2, 2, 81)
    without, (map_east, map_north) = ck.solve(scenario, channel).rate, map_axes_deg(_MAP_CELL_DEG)

    def compute(east_deg: float, north_deg: float) -> View:
        changed = with_warden_at(extended, -1, east_deg, north_deg)
        designs = [ck.solve(changed, channel, scheme) for scheme in _SCHEMES]
        gains_db = _decibels(squared_modulus(_steering_over_map(scenario) @ designs[-1].beam))
        layers = {
            "map": raster(map_east, map_north, gains_db.round()),  # Whole decibels pack well.
            "wardens": warden_layer(changed, range(len(longitudes))),
            "bob": xy(0, 0),
            "yours": xy(east_deg, north_deg),
            "rates": rate_layer({one.scheme.upper(): one.rate for one in designs}),
        }
        margin_db = margins_db(changed, designs[-1], channel)[-1]
        heard = f"{margin_db:.1f} dB less than the limit allows" if margin_db > 0.05 else "all that the limit allows"
        readout = (
            f"Under OB your warden receives {heard if designs[-1].rate else 'nothing'}, and Bob gets"
            f" {designs[-1].rate:.3f} bit/s/Hz. Without your warden he gets {without:.3f}."
        )
        return View(layers, markup.paragraph(readout))

    sky = add_satellites(map_plot("Where OB's direct paths go", "Array gain (dB)", 300, _MAP_RANGE_DB))
    sky.points("yours", "Your warden", SCHEME_COLOURS["jo-ba"], "triangle", 14)
    return Explorer(
        [
            sky.handle("yours", "Your warden", x="east_deg", y="north_deg"),
            rate_bars("The rate that Bob gets", _NAMES, (0, without or 1)),
        ],
        compute,
        "The sky as Alice sees it, dark where OB cancels its direct path. Drag your warden, and she designs her beams"
        " again.",
        [
            slider("east_deg", "Your warden, east of Bob", steps_deg, 1, unit="°"),
            slider("north_deg", "Your warden, north of Bob", steps_deg, 1.5, unit="°"),
        ],
        presets={"close": {"east_deg": 0, "north_deg": 0.5}, "on-bob": {"east_deg": 0, "north_deg": 0}},
    )
