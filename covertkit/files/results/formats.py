"""Saving and loading results, in the format that the file's suffix names."""

from collections.abc import Sequence
from pathlib import Path
from types import ModuleType

from numpy.typing import ArrayLike

from ... import limits
from ...designs import Design
from ...errors import InputError
from ...model.channel import as_rows
from ...scenario import Scenario
from ..channels.mat5 import is_mat5, variable_names
from ..channels.stored import reading
from ..disk import PathLike, decode, naming, read_bytes, require_path, require_size, write_atomically
from . import result_csv, result_json, result_mat
from .record import Result, from_record, to_record

_CODECS = {".json": result_json, ".csv": result_csv, ".mat": result_mat}
_SPREADSHEET_SUFFIXES = (".csv", ".tsv", ".txt")  # A spreadsheet gives the last two to a table with tabs.


def codec_for(name: PathLike) -> ModuleType:
    """Return the module that reads and writes a file of this name."""
    if (suffix := Path(name).suffix.lower()) not in _CODECS:
        raise InputError(f"{name}: a result file's name must end in .json, .csv or .mat.")
    return _CODECS[suffix]


def is_result(data: bytes, name: PathLike) -> bool:
    """Tell a saved result from a scenario or a channel, which can share its suffix."""
    suffix = Path(name).suffix.lower()
    with naming(name), reading("file"):
        if suffix == ".mat":
            return is_mat5(data) and {"designs", "format"} <= variable_names(data)
        if suffix in _SPREADSHEET_SUFFIXES:
            start = data[:4096].replace(b"\0", b"").lower()
            return b"design" in start and b"scheme" in start
        return suffix == ".json" and '"beam"' in decode(data)


def result_bytes(result: Result, name: PathLike) -> bytes:
    """Return the contents of a result file of this name."""
    return codec_for(name).encode(to_record(result))


def parse_result(data: bytes, name: PathLike) -> Result:
    """Read a result from a file's contents."""
    codec = result_csv if Path(name).suffix.lower() in _SPREADSHEET_SUFFIXES else codec_for(name)
    with naming(name), reading("covertkit result"):
        return from_record(codec.read(data))


def save_result(
    path: PathLike, scenario: Scenario, channel: ArrayLike, designs: Design | Sequence[Design], seed: int | None = None
) -> None:
    """Write one or more designs atomically to .json, .csv or .mat, with the scenario, channel, seed and version."""
    require_path(path)
    designs = (designs,) if isinstance(designs, Design) else tuple(designs)
    write_result(path, Result(scenario, as_rows(scenario, channel), designs, seed))


def write_result(path: PathLike, result: Result) -> None:
    """Write a result atomically, in the format that the suffix names."""
    data = result_bytes(result, path)
    with naming(path):
        require_size(len(data), limits.DATA_FILE_BYTES)  # Never write what could not be read back.
    write_atomically(path, data)


def load_result(path: PathLike) -> Result:
    """Read what `save_result` wrote, to the last digit."""
    return parse_result(read_bytes(path, limits.DATA_FILE_BYTES), path)
