"""Where Alice's elements stand, and how much room each needs."""

import numpy as np

from ..scenario import Scenario
from ..units import Array, from_db

_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))
_INNERMOST = 16  # A sunflower's closest two are among its first four elements, however many follow.


def _sunflower(count: int) -> Array:
    index = np.arange(count)
    places = np.sqrt(index + 0.5) * np.exp(1j * _GOLDEN_ANGLE * index)
    inner = places[:_INNERMOST]
    distances = np.abs(inner[:, None] - inner)[np.triu_indices(len(inner), 1)]
    return np.column_stack([places.real, places.imag]) / (distances.min() if count > 1 else 1.0)


def element_positions(scenario: Scenario) -> Array:
    """Return the places of Alice's elements along x̂ and ẑ, in wavelengths, shape (M_a, 2).

    On a grid, element (ix, iz) is row ix · M_z + iz. In a sunflower, element n stands at the radius √(n + ½) and the
    angle nπ(3 − √5) from x̂ towards ẑ, all scaled so that the closest two are one element spacing apart.

    >>> element_positions(Scenario(alice_array=(2, 1))).tolist()
    [[0.0, 0.0], [0.5, 0.0]]
    """
    if scenario.alice_layout == "sunflower":
        return scenario.element_spacing_wavelengths * _sunflower(scenario.alice_elements)
    return scenario.element_spacing_wavelengths * np.indices(scenario.alice_array).reshape(2, -1).T


def element_width_wavelengths(scenario: Scenario) -> float:
    """Return √(G / 4π): the side of the smallest square aperture that has the peak gain G of Alice's elements.

    >>> round(element_width_wavelengths(Scenario()), 1)
    11.2
    """
    return float(np.sqrt(from_db(scenario.alice_max_gain_dbi) / (4 * np.pi)))
