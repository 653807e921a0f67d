"""Chapter 2: the antenna patterns and the link budget."""

import numpy as np

import covertkit as ck
from covertkit.model import alice_gain_dbi, link_budget, satellite_gain_dbi
from covertkit.publish.theme import FIT, INK, WARDEN
from covertkit.units import to_db

from .. import markup
from ..controls import key_control
from ..explorer import Explorer, View, picture
from ..plot import Plot, xy

_ANGLES_DEG = np.geomspace(0.1, 180, 500)


def _pattern_plot(title: str, symbol: str, itu_name: str) -> Plot:
    plot = Plot(title, f"Off-axis angle {symbol} (deg)", "Gain (dBi)", x_axis_type="log", x_range=(0.1, 180))
    return plot.line("paper", "As printed", INK).line("itu", itu_name, FIT, "dashed")


def satellite_patterns(scenario: ck.Scenario) -> Explorer:
    """The printed satellite pattern beside the ITU's."""
    layers = {
        form: xy(_ANGLES_DEG, satellite_gain_dbi(scenario.replace(antenna_patterns=form), _ANGLES_DEG))
        for form in ("paper", "itu")
    }
    caption = (
        "The two forms agree out to the end of the shelf. There the printed one drops by 20 dB, and it has no floor"
        " before 90°."
    )
    return picture([_pattern_plot("A satellite's element", "Φ", "ITU-R S.672")], layers, caption)


def budget(scenario: ck.Scenario) -> Explorer:
    """Alice's pattern with the wardens on it, and every link's terms."""

    def compute(**settings: object) -> View:
        changed = scenario.replace(**settings)
        links = link_budget(changed)
        angles = links.off_axis_deg()
        gains = alice_gain_dbi(changed, angles)
        layers = {
            form: xy(_ANGLES_DEG, alice_gain_dbi(changed.replace(antenna_patterns=form), _ANGLES_DEG))
            for form in ("paper", "itu")
        }
        names = ["Bob", *(f"Warden\N{NO-BREAK SPACE}{number}" for number in range(1, len(angles)))]
        columns = zip(
            angles, gains, links.satellite_gain_dbi, links.path_loss_db, to_db(links.snr_per_watt()), strict=True
        )
        rows = [
            [name, f"{angle:.2f}", *(f"{term:.1f}" for term in terms)]
            for name, (angle, *terms) in zip(names, columns, strict=True)
        ]
        header = ["Link", "ϑ (deg)", "Alice (dBi)", "Satellite (dBi)", "Loss (dB)", "SNR at 1 W (dB)"]
        return View(layers | {"wardens": xy(angles[1:], gains[1:])}, markup.table(header, rows))

    keys = ("alice_max_gain_dbi", "main_lobe_edge_deg", "alice_latitude_deg", "satellite_pointing")
    return Explorer(
        [
            _pattern_plot("Alice's element, pointed at Bob", "ϑ", "ITU-R S.465").points(
                "wardens", "Wardens", WARDEN, "triangle", 14
            )
        ],
        compute,
        "The wardens sit on the pattern that the scenario uses. The SNR is for one element at each end, before fading.",
        [key_control(scenario, name) for name in keys],
    )
