"""Array types and decibel conversions."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]

TINY = 1e-300  # A floor for divisors that may be zero.
SPEED_OF_LIGHT_M_PER_S = 299_792_458.0


def from_db(level_db: ArrayLike) -> Array:
    """Turn decibels into a power ratio."""
    return 10.0 ** (np.asarray(level_db, dtype=float) / 10.0)


def to_db(ratio: ArrayLike) -> Array:
    """Turn a power ratio into decibels; zero gives minus infinity."""
    with np.errstate(divide="ignore"):
        return 10.0 * np.log10(ratio)


def dbm_to_watts(power_dbm: ArrayLike) -> Array:
    """Turn dBm into watts."""
    return from_db(np.asarray(power_dbm, dtype=float) - 30.0)


def watts_to_dbm(power_w: ArrayLike) -> Array:
    """Turn watts into dBm; zero gives minus infinity."""
    return to_db(power_w) + 30.0


def squared_modulus(values: Array) -> Array:
    """Return |z|² without taking a square root."""
    return values.real**2 + values.imag**2


def row_norms(rows: Array) -> Array:
    """Return the Euclidean length along the last axis."""
    return np.sqrt(np.vecdot(rows, rows).real)
