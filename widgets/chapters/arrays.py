"""The primer on arrays: waves as arrows, the elements' arrows added up, and the pattern that results."""

import numpy as np

from covertkit.model import steering_vector
from covertkit.plotting.theme import BOB, INK, SCHEME_COLOURS, WARDEN
from covertkit.units import Array

from .. import markup
from ..explorer import Explorer, View
from ..explorer.controls import menu, slider
from ..explorer.plot import Plot, xy
from ..pictures.arrows import COLOURS
from ..pictures.sketch import GOLD, NIGHT_BOB, NIGHT_WARDEN, STARLIGHT, Sketch, at, centred, head_to_tail

_ANGLES_DEG = np.linspace(-45, 45, 361)
_WEIGHTS = {"All equal": "equal", "Aimed at 20°": "aimed", "Aimed at 0°, null at 5°": "null"}
_ROWS = {"8 elements": (8, 0.5), "16 elements": (16, 0.5), "8, two wavelengths apart": (8, 2)}


def two_waves() -> Explorer:
    """Two equal waves, one of which comes by a longer path, as curves and as arrows."""
    cycles = np.linspace(0, 2, 121)

    def compute(extra_path: float) -> View:
        late = np.exp(-2j * np.pi * extra_path)
        layers = {}
        for name, tail, amplitude in (("first", 0, 1), ("second", 1, late), ("sum", 0, 1 + late)):
            layers[f"{name} wave"] = xy(cycles, (amplitude * np.exp(2j * np.pi * cycles)).real)
            layers[f"{name} arrow"] = head_to_tail(np.array([tail, tail + amplitude], complex), 0.16)
        text = f"The second arrow has turned by {360 * extra_path:.0f}°. The sum has length {abs(1 + late):.2f}."
        return View(layers, markup.paragraph(text))

    waves = Plot("Two waves, and their sum", "Time (cycles)", "Wave", x_range=(0, 2), y_range=(-2.2, 2.2))
    waves.line("first wave", "First", BOB).line("second wave", "Second", WARDEN, "dashed")
    arrows = Sketch("The same, as arrows", -0.3 - 1.25j, 2.3 + 1.25j, 270).arrows("sum arrow", (GOLD, GOLD), 5)
    arrows.arrows("first arrow", (NIGHT_BOB, NIGHT_BOB)).arrows("second arrow", (NIGHT_WARDEN, NIGHT_WARDEN))
    return Explorer(
        [waves.line("sum wave", "Sum", SCHEME_COLOURS["mrt"]), arrows.dots(0j, STARLIGHT, 7)],
        compute,
        "An arrow's length is its wave's height, and its angle says when the crest comes.",
        [slider("extra_path", "Extra path", np.linspace(0, 1, 41), 0.2, unit="wavelengths", play=True)],
        presets={"cancel": {"extra_path": 0.5}, "whole": {"extra_path": 1}},
    )


def _row_steering(elements: int, spacing_wavelengths: float, angle_deg: Array | float) -> Array:
    angle = np.radians(angle_deg)
    look = np.stack([np.sin(angle), np.cos(angle), np.zeros_like(angle)], axis=-1)
    return steering_vector((elements, 1), spacing_wavelengths, np.array([0.0, 1.0, 0.0]), look)


def _weights(kind: str, elements: int, spacing_wavelengths: float) -> Array:
    weights = _row_steering(elements, spacing_wavelengths, 20 if kind == "aimed" else 0)
    if kind == "null":
        unwanted = _row_steering(elements, spacing_wavelengths, 5)
        weights = weights - unwanted * np.vdot(unwanted, weights) / elements
    return weights / np.linalg.norm(weights)


def adding_waves() -> Explorer:
    """One row of elements, seen from a direction of the reader's choice."""

    def compute(angle_deg: float, weights: str, row: tuple[int, float]) -> View:
        beam = _weights(weights, *row)
        joints = centred(np.cumsum([0, *(_row_steering(*row, angle_deg).conj() * beam)]))
        length = abs(joints[-1] - joints[0])
        layers = {
            "chain": head_to_tail(joints, 0.14),
            "sum": head_to_tail(joints[[0, -1]], 0.2),
            "start": at(joints[0]),
            "pattern": xy(_ANGLES_DEG, np.abs(_row_steering(*row, _ANGLES_DEG).conj() @ beam) ** 2),
            "direction": {"x": [angle_deg]},
            "receiver": xy(angle_deg, length**2),
        }
        step_deg = 360 * row[1] * np.sin(np.radians(angle_deg))
        text = (
            f"The path turns each wave by {step_deg:.0f}° more than the last. The sum has length {length:.2f}, so the"
            f" array gain is {length**2:.2f} of a possible {row[0]}."
        )
        return View(layers, markup.paragraph(text))

    waves = Sketch("The arrows at the receiver", -2.1 - 1.4j, 2.1 + 1.4j, 270).arrows("sum", (GOLD, GOLD), 1.4)
    pattern = Plot("The beam pattern", "Direction θ (deg)", "Array gain", x_range=(-45, 45), y_range=(-0.4, 16.6))
    pattern.line("pattern", "", INK).rules("direction", "Receiver", BOB, "solid")
    pattern.points("receiver", "", BOB, size=12).handle("direction", "The receiver's direction", x="angle_deg")
    return Explorer(
        [waves.arrows("chain", COLOURS["bob"], 2.4).dots("start", STARLIGHT, 7), pattern],
        compute,
        "Drag the receiver. The array gain is the squared length of the gold sum.",
        [
            slider("angle_deg", "Direction θ", np.arange(-40, 40.1, 0.5), 8, unit="°"),
            menu("weights", "Weights", _WEIGHTS),
            menu("row", "Row", _ROWS),
        ],
        presets={
            "ahead": {"angle_deg": 0},
            "ring": {"angle_deg": 14.5},
            "aimed": {"angle_deg": 20, "weights": "aimed"},
            "near-null": {"angle_deg": 0, "weights": "null"},
            "longer": {"angle_deg": 0, "row": (16, 0.5)},
            "sparse": {"angle_deg": 30, "row": (8, 2)},
        },
    )
