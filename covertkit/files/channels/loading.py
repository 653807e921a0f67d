"""Bob's channel from NumPy, MATLAB, Octave, HDF5 and text files."""

import warnings
from typing import NamedTuple

from ... import limits
from ...errors import ChannelWarning
from ...model.channel import as_complex
from ...scenario import Scenario, require_scenario
from ...units import Array
from ..disk import PathLike, naming, read_bytes, require_size
from .choosing import Choice, choose
from .formats import list_arrays
from .plausibility import about_channel
from .stored import reading, require_entries


class ChannelReading(NamedTuple):
    """Bob's row or a batch, the variable that it came from, a phrase that says how it was read, and any doubts."""

    channel: Array
    variable: str
    description: str
    doubts: tuple[Warning, ...]


def _describe(choice: Choice) -> str:
    array, layout = choice.array, choice.layout
    remarks = [array.remark] if array.remark else []
    if not layout.is_exact:
        remarks.append(f"stored with shape {array.shape}")
    if layout.parts_axis is not None:
        remarks.append("as real and imaginary parts")
    aside = f" ({', '.join(remarks)})" if remarks else ""
    could_be_rows = layout.kind == "matrix" and layout.shape[0] > 1
    other = f", not as {layout.shape[0]} draws (--channel-rows)" if could_be_rows else ""
    return f"{choice.name}{aside}, read as {layout.describe()}{other}"


def read_channel(
    data: bytes, name: PathLike, scenario: Scenario, variable: str | None = None, rows: bool = False
) -> ChannelReading:
    """Read a channel from a file's contents, and return the doubts rather than warn of them. `name` is for messages."""
    require_scenario(scenario)
    with naming(name), reading("channel file"):
        require_size(len(data), limits.DATA_FILE_BYTES)
        choice = choose(scenario, list_arrays(data), variable, rows)
        require_entries(choice.name, choice.array.shape)
        arranged = choice.layout.arrange(as_complex(choice.name, choice.array.load()))
        channel = choice.layout.rows(scenario, arranged)
        doubts = [
            *map(ChannelWarning, choice.doubts),
            *about_channel(scenario, choice.name, choice.layout, arranged, channel),
        ]
    return ChannelReading(channel, choice.name, _describe(choice), tuple(type(one)(f"{name}: {one}") for one in doubts))


def load_channel(path: PathLike, scenario: Scenario, *, variable: str | None = None, rows: bool = False) -> Array:
    """Read Bob's channel from a NumPy, MATLAB, Octave, HDF5 or text file, as his row (M_a,) or a batch (draws, M_a).

    The file holds Bob's row (as a row or a column, not conjugated), the M_sat × M_a fading matrix, or a stack of
    matrices with the draws first or last. Matrices are combined as Bob would. Element (ix, iz) of an array is
    entry ix · M_z + iz, and a matrix entry has mean power 1: a very different scale gives a `ScaleWarning`.

    `variable` names the array, as "H", "chan.H" or "H{2}", or its real and imaginary parts, as "A,B". `rows` reads a
    (draws, M_a) array as a batch of rows. A real array, an ambiguous shape, or another array that could have been
    the channel gives a `ChannelWarning`.
    """
    found = read_channel(read_bytes(path, limits.DATA_FILE_BYTES), path, scenario, variable, rows)
    for doubt in found.doubts:
        warnings.warn(doubt, stacklevel=2)
    return found.channel
