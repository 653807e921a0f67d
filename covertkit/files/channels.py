"""Bob's channel from .npy, .npz and MATLAB .mat files."""

import math
import warnings
from collections.abc import Callable

import numpy as np

from .. import limits
from ..errors import InputError, ScaleWarning, require_choice
from ..model.channel import as_complex, combine
from ..scenario import Scenario, require_scenario
from ..units import Array, squared_modulus, to_db
from .arrays import is_matlab, list_arrays, reading
from .disk import PathLike, naming, read_bytes, require_size

_USUAL_SCALE_DB = 30


def _converter(scenario: Scenario, shape: tuple[int, ...], rows: bool, matlab: bool) -> Callable[[Array], Array] | None:
    """Return the function that makes Bob's rows from an array of this shape, if the shape fits."""
    length, matrix = scenario.alice_elements, (scenario.satellite_elements, scenario.alice_elements)
    if 0 in shape:
        return None
    if rows:
        return np.asarray if len(shape) == 2 and shape[1] == length else None
    if shape in ((length,), (1, length), (length, 1)):
        return np.ravel
    draws_first, draws_last = shape[1:] == matrix, len(shape) == 3 and shape[:2] == matrix
    if draws_last and (matlab or not draws_first):
        return lambda stack: combine(scenario, np.moveaxis(stack, 2, 0))
    return (lambda stack: combine(scenario, stack)) if draws_first or shape == matrix else None


def _misfit(scenario: Scenario, shapes: dict[str, tuple[int, ...]], rows: bool) -> InputError:
    length, height = scenario.alice_elements, scenario.satellite_elements
    found = ", ".join(f"{name[:40]} has shape {shape}" for name, shape in list(shapes.items())[:8])
    wanted = f"a row or column of {length}, a ({height}, {length}) matrix, or a stack of such matrices"
    hint = ""
    if (length, height) in shapes.values():
        hint = " It looks transposed: Alice's elements go along the columns."
    elif not rows and any(len(shape) == 2 and shape[1] == length for shape in shapes.values()):
        hint = " If each row is one draw of Bob's row, say so with rows=True or --channel-rows."
    return InputError(
        f"{found}, but alice_array {list(scenario.alice_array)} and satellite_array "
        f"{list(scenario.satellite_array)} need {f'(draws, {length})' if rows else wanted}.{hint}"
    )


def _warn_about_scale(scenario: Scenario, channel: Array, name: PathLike) -> None:
    expected = (scenario.rician_k * scenario.satellite_elements + 1) / (scenario.rician_k + 1)
    offset_db = float(to_db(squared_modulus(channel).mean() / expected))
    if abs(offset_db) > _USUAL_SCALE_DB:
        message = (
            f"{name}: the channel's power is {abs(offset_db):.0f} dB {'below' if offset_db < 0 else 'above'} the "
            "model's. It may include path loss or antenna gains, which covertkit applies itself. "
            "Entries of the fading matrix should have a mean power near 1."
        )
        warnings.warn(message, ScaleWarning, stacklevel=4)


def parse_channel(
    data: bytes, name: PathLike, scenario: Scenario, variable: str | None = None, rows: bool = False
) -> Array:
    """Read a channel from a file's contents. `name` is for messages."""
    require_scenario(scenario)
    with naming(name), reading(".npy, .npz or .mat file"):
        require_size(len(data), limits.DATA_FILE_BYTES)
        arrays = list_arrays(data)
        if variable is not None:
            require_choice("variable", variable, arrays)
            arrays = {variable: arrays[variable]}
        shapes = {key: array.shape for key, array in arrays.items() if array.is_numeric}
        if not shapes:
            raise InputError("it holds no plain array of numbers. Objects, cells and structs are never loaded.")
        converters = {key: _converter(scenario, shape, rows, is_matlab(data)) for key, shape in shapes.items()}
        fitting = {key: convert for key, convert in converters.items() if convert}
        if not fitting:
            raise _misfit(scenario, shapes, rows)
        if len(fitting) > 1:
            names = ", ".join(key[:40] for key in list(fitting)[:8])
            raise InputError(f"several arrays fit ({names}). Choose one with variable= or --channel-variable.")
        key, convert = fitting.popitem()
        if math.prod(shapes[key]) > limits.BATCH_ENTRIES:
            raise InputError(f"{key} has shape {shapes[key]}; the limit is {limits.BATCH_ENTRIES:,} entries.")
        channel = convert(as_complex(key, arrays[key].load()))
    _warn_about_scale(scenario, channel, name)
    return channel


def load_channel(path: PathLike, scenario: Scenario, *, variable: str | None = None, rows: bool = False) -> Array:
    """Read Bob's channel from .npy, .npz or .mat, and return his row (M_a,) or a batch (draws, M_a).

    The file holds Bob's row (as a row or a column, not conjugated), the M_sat × M_a fading matrix, or a stack of
    matrices with the draws first or last. Matrices are combined as Bob would. Element (ix, iz) of an array is
    entry ix · M_z + iz, and a matrix entry has mean power 1: a very different scale gives a `ScaleWarning`.

    `variable` picks an array when several fit. `rows` reads a (draws, M_a) array as a batch of rows.
    """
    return parse_channel(read_bytes(path, limits.DATA_FILE_BYTES), path, scenario, variable, rows)
