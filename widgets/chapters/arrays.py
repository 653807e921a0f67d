"""The primer on arrays: the elements' waves added as arrows, and the pattern that results."""

import numpy as np

from covertkit.model import steering_vector
from covertkit.plotting.theme import BOB, GREY, INK
from covertkit.units import Array

from .. import markup
from ..explorer import Explorer, View
from ..explorer.controls import menu, slider
from ..explorer.plot import Plot, xy

_ANGLES_DEG = np.linspace(-90, 90, 721)
_WEIGHTS = {"All equal": "equal", "Aimed at 20°": "aimed", "Aimed at 0°, null at 5°": "null"}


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

    def compute(angle_deg: float, weights: str, elements: int, spacing: float) -> View:
        beam = _weights(weights, elements, spacing)
        chain = np.cumsum([0, *(_row_steering(elements, spacing, angle_deg).conj() * beam)])
        total, gain = chain[-1], abs(chain[-1]) ** 2
        frame = np.sqrt(elements) * np.array([-0.3 - 0.3j, 1 + 0.72j])
        layers = {
            "frame": xy(frame.real, frame.imag),
            "chain": xy(chain.real, chain.imag),
            "sum": xy([0, total.real], [0, total.imag]),
            "start": xy(0, 0),
            "pattern": xy(_ANGLES_DEG, np.abs(_row_steering(elements, spacing, _ANGLES_DEG).conj() @ beam) ** 2),
            "direction": {"x": [angle_deg]},
            "receiver": xy(angle_deg, gain),
        }
        step_deg = 360 * spacing * np.sin(np.radians(angle_deg))
        text = (
            f"The path turns each element's wave by {step_deg:.0f}° more than the last. The sum has length"
            f" {abs(total):.2f}, so the array gain is {gain:.2f} of a possible {elements}."
        )
        return View(layers, markup.paragraph(text))

    waves = Plot(
        "The waves at the receiver, head to tail", "Real part", "Imaginary part", match_aspect=True, height=290
    )
    waves.points("frame", "", "white", size=0)  # Two unseen corners steady the axes while the chain curls.
    waves.line("sum", "Their sum", BOB, "dashed").line("chain", "One step for each element", INK, marker="circle")
    pattern = Plot("The gain in every direction", "Direction θ (deg)", "Array gain", x_range=(-90, 90), height=210)
    pattern.line("pattern", "Beam pattern", INK).rules("direction", "The receiver (drag it)", BOB, "solid")
    pattern.points("receiver", "", BOB, size=12).handle("direction", "The receiver's direction", x="angle_deg")
    return Explorer(
        [waves.points("start", "Zero", GREY, "square"), pattern],
        compute,
        "The array gain is the squared length of the sum. A straight chain gives the peak, and a closed one a null.",
        [
            slider("angle_deg", "Receiver's direction θ (deg)", np.arange(-90, 90.1, 0.5), 8, [0, 5, 14.5, 20, 30]),
            menu("weights", "Weights", _WEIGHTS),
            slider("elements", "Elements", range(2, 33), 8, [4, 16]),
            slider("spacing", "Spacing (wavelengths)", [0.25, 0.5, 0.75, 1, 1.5, 2], 0.5, [2]),
        ],
    )
