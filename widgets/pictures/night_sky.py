"""The scenery of the tour: Alice on the ground, and the satellites above her."""

import numpy as np

from .sketch import DUSK, NIGHT_BOB, NIGHT_WARDEN, STARLIGHT, Sketch

ALICE = 0j  # The orbit is 1 away from her.
_BODY = np.array([-1 - 1j, 1 - 1j, 1 + 1j, -1 + 1j])


def on_orbit(east_deg: np.ndarray | float) -> np.ndarray:
    """Return the points of the orbit that Alice sees so far to the east of straight up."""
    return 1j * np.exp(-1j * np.radians(east_deg))


def ground_sketch(title: str, height: int) -> Sketch:
    """Return the stars, the orbit, the Earth and Alice."""
    sketch = Sketch(title, -0.72 - 0.2j, 0.72 + 1.2j, height)
    stars = np.random.default_rng(1).uniform([-2, 0], [2, 1.3], (110, 2)) @ [1, 1j]
    sketch.dots(stars, STARLIGHT, 1.6, alpha=0.45).stroke(on_orbit(np.arange(-60, 61)), DUSK, 1, alpha=0.4)
    sketch.fill(3 * on_orbit(np.arange(-60, 61)) - 3.05j, "#1d4064").dots(ALICE, STARLIGHT, 13, marker="triangle")
    return sketch.write(ALICE - 0.125j, "Alice", STARLIGHT)


def sky_sketch(title: str, height: int) -> Sketch:
    """Return that scene with Bob and four wardens, drawn much further apart than they are."""
    sketch = ground_sketch(title, height)
    for step in range(-2, 3):
        place, colour = on_orbit(14.0 * step), NIGHT_WARDEN if step else NIGHT_BOB
        turn, wings = place / 1j, 0.082 * _BODY.real + 0.017j * _BODY.imag
        sketch.fill(place + turn * wings, colour, 0.55).fill(place + turn * 0.03 * _BODY, colour)
    sketch.write(1.11j, "Bob", NIGHT_BOB)
    return sketch.write(1.15 * on_orbit(np.array([-22, 22])), "wardens", NIGHT_WARDEN)
