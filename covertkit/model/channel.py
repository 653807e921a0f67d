"""The Rician MIMO channel H = √(K/(K+1)) g dᴴ + √(1/(K+1)) H̃, and its row after combining."""

import numpy as np
from numpy.typing import ArrayLike

from .. import limits
from ..errors import InputError, require_count, require_seed
from ..scenario import Scenario, require_scenario
from ..units import Array
from .geometry import frame, satellite_boresight, sight_line_km, steering_vector, unit
from .layout import element_positions

_DRAWS_PER_STREAM = 256  # Draws come in separately seeded streams, so that any stretch can be made alone.


def complex_normal(rng: np.random.Generator, *shape: int) -> Array:
    """Draw independent CN(0, 1) numbers."""
    return rng.standard_normal((*shape, 2)).view(complex)[..., 0] * np.sqrt(0.5)


def mix_rician(scenario: Scenario, direct: ArrayLike, scattered: Array) -> Array:
    """Weigh a line-of-sight part and a scattered part by the Rician factor."""
    return (np.sqrt(scenario.rician_k) * np.asarray(direct) + scattered) / np.sqrt(scenario.rician_k + 1)


def departure_vector(scenario: Scenario, longitude_deg: ArrayLike, latitude_deg: ArrayLike | None = None) -> Array:
    """Return d, the steering vector of Alice's array towards each satellite, shape (..., M_a)."""
    facing = unit(sight_line_km(scenario, scenario.bob_longitude_deg))
    look = unit(sight_line_km(scenario, longitude_deg, latitude_deg))
    if scenario.alice_layout == "grid":
        return steering_vector(scenario.alice_array, scenario.element_spacing_wavelengths, facing, look)
    return np.exp(-2j * np.pi * (look @ np.transpose(frame(facing)) @ element_positions(scenario).T))


def arrival_vector(scenario: Scenario, longitude_deg: ArrayLike, latitude_deg: ArrayLike | None = None) -> Array:
    """Return g, the steering vector of each satellite's array towards Alice, shape (..., M_sat)."""
    facing = satellite_boresight(scenario, longitude_deg, latitude_deg)
    look = -unit(sight_line_km(scenario, longitude_deg, latitude_deg))
    return steering_vector(scenario.satellite_array, scenario.element_spacing_wavelengths, facing, look)


def line_of_sight_channel(
    scenario: Scenario, longitude_deg: ArrayLike | None = None, latitude_deg: ArrayLike | None = None
) -> Array:
    """Return the combined line-of-sight row vᴴ H̄ = √M_sat · dᴴ of Bob, or of the given satellites."""
    longitude_deg = scenario.bob_longitude_deg if longitude_deg is None else longitude_deg
    return np.sqrt(scenario.satellite_elements) * departure_vector(scenario, longitude_deg, latitude_deg).conj()


def combine(
    scenario: Scenario, matrix: Array, longitude_deg: float | None = None, latitude_deg: float | None = None
) -> Array:
    """Return vᴴ H for matrices of shape (..., M_sat, M_a), with the combiner v = g / √M_sat (by default Bob's)."""
    longitude_deg = scenario.bob_longitude_deg if longitude_deg is None else longitude_deg
    return unit(arrival_vector(scenario, longitude_deg, latitude_deg)).conj() @ matrix


def without_carrier_phase(scenario: Scenario, channels: Array) -> Array:
    """Turn Bob's rows until their projection on his direct path is real and positive.

    A measured row has an arbitrary phase, and the model's direct path has none.
    """
    return channels * np.exp(-1j * np.angle(channels @ line_of_sight_channel(scenario).conj()))[..., None]


def _element_gains(scenario: Scenario, seed: int, stream: int, count: int) -> Array:
    """Draw each element's true gain on the direct paths, from numbers that leave the scattering's as they are."""
    rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(stream, 1)))
    return 1 + scenario.calibration_error * complex_normal(rng, count, scenario.alice_elements)


def _batch_size(draws: int | None, entries_each: int) -> int:
    if entries_each > limits.BATCH_ENTRIES:
        raise InputError(f"one channel has {entries_each:,} entries; the limit is {limits.BATCH_ENTRIES:,}.")
    return require_count("draws", 1 if draws is None else draws, 1, limits.BATCH_ENTRIES // entries_each)


def channel_stretch(scenario: Scenario, seed: int, start: int, stop: int) -> Array:
    """Return draws `start` to `stop` of the endless sequence of Bob's rows that a seed stands for."""
    direct = line_of_sight_channel(scenario)
    rows = np.empty((stop - start, direct.size), complex)
    for stream in range(start // _DRAWS_PER_STREAM, (stop - 1) // _DRAWS_PER_STREAM + 1):
        first = stream * _DRAWS_PER_STREAM
        low, high = max(start, first), min(stop, first + _DRAWS_PER_STREAM)
        rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(stream,)))
        scattered = complex_normal(rng, high - first, direct.size)[low - first :]
        gains = _element_gains(scenario, seed, stream, high - first)[low - first :] if scenario.calibration_error else 1
        rows[low - start : high - start] = mix_rician(scenario, direct * gains, scattered)
    return rows


def draw_channel(scenario: Scenario, seed: int = 0, draws: int | None = None) -> Array:
    """Draw Bob's row h = v_bᴴ H_ab, of shape (M_a,), or (draws, M_a). Bob receives `h @ beam`.

    The combiner has unit norm, so the row's scattered part is again CN(0, I) and is drawn directly. Path loss
    and antenna gains are not in it. A longer batch begins with the shorter one, and `sweep` uses the same draws.
    With a `calibration_error`, each draw is another station, whose element gains multiply the direct path.

    >>> draw_channel(Scenario(), seed=0, draws=5).shape
    (5, 64)
    """
    require_scenario(scenario)
    rows = channel_stretch(scenario, require_seed(seed), 0, _batch_size(draws, scenario.alice_elements))
    return rows[0] if draws is None else rows


def draw_channel_matrix(
    scenario: Scenario,
    seed: int = 0,
    draws: int | None = None,
    longitude_deg: float | None = None,
    latitude_deg: float | None = None,
) -> Array:
    """Draw the whole matrix H to Bob or another satellite, of shape (M_sat, M_a), or (draws, M_sat, M_a).

    `combine` turns it into a row with the law of `draw_channel`, though not the same numbers for a seed. With a
    `calibration_error`, a seed gives every satellite the same element gains. A warden's matrix is drawn at its listed
    place and without regard to Bob's scattering.
    """
    longitude_deg = scenario.bob_longitude_deg if longitude_deg is None else longitude_deg
    count = _batch_size(draws, scenario.alice_elements * scenario.satellite_elements)
    direct = np.outer(
        arrival_vector(scenario, longitude_deg, latitude_deg),
        departure_vector(scenario, longitude_deg, latitude_deg).conj(),
    )
    scattered = complex_normal(np.random.default_rng(require_seed(seed)), count, *direct.shape)
    if scenario.calibration_error:
        direct = direct * _element_gains(scenario, require_seed(seed), 0, count)[:, None]
    matrices = mix_rician(scenario, direct, scattered)
    return matrices[0] if draws is None else matrices


def as_complex(name: str, numbers: object) -> Array:
    """Return finite numbers as a complex array, or refuse them under `name`."""
    try:
        array = np.asarray(numbers)
    except (ValueError, TypeError):
        raise InputError(f"{name} must be a rectangular array of numbers.") from None
    if array.dtype.kind not in "iufc":
        raise InputError(f"{name} must hold numbers; got {array.dtype}.")
    if array.size > limits.BATCH_ENTRIES:
        raise InputError(f"{name} has {array.size:,} entries; the limit is {limits.BATCH_ENTRIES:,}.")
    array = np.asarray(array, dtype=complex)
    if not np.isfinite(np.vdot(array, array)):
        raise InputError(f"{name} holds NaN, infinity or a number too large to square.")
    return array


def as_rows(scenario: Scenario, rows: object, name: str = "channel") -> Array:
    """Validate one vector of length M_a, or a batch of them."""
    require_scenario(scenario)
    array = as_complex(name, rows)
    if array.ndim not in (1, 2) or array.shape[-1] != scenario.alice_elements or array.size == 0:
        raise InputError(
            f"{name} has shape {array.shape}, but alice_array {list(scenario.alice_array)} needs "
            f"({scenario.alice_elements},) or (draws, {scenario.alice_elements})."
        )
    return array


def measured_rows(scenario: Scenario, channel: object) -> Array:
    """Validate a `channel` argument that may be left out only for a scenario without the station's errors."""
    if channel is None and scenario.has_station_errors:
        raise InputError(
            "channel is needed: with calibration_error, shared_scattering or warden_position_error_deg, what a "
            "warden receives depends on the row that Alice measured."
        )
    return line_of_sight_channel(scenario) if channel is None else as_rows(scenario, channel)
