"""List the arrays in .npy, .npz and .mat files by their headers, so that none is loaded unseen."""

import io
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import IO, Any, NamedTuple

import numpy as np

from ..errors import InputError

_MATLAB_NUMBERS = ("double", "single", "int", "uint")


class StoredArray(NamedTuple):
    """An array in a file: its shape, whether it holds plain numbers, and how to load it."""

    shape: tuple[int, ...]
    is_numeric: bool
    load: Callable[[], Any]


@contextmanager
def reading(kind: str) -> Iterator[None]:
    """Report whatever a binary reader raises on a damaged file as one input error."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # The readers raise a dozen unrelated types.
        raise InputError(f"this is not a readable {kind} ({type(error).__name__}: {str(error)[:80]}).") from None


def _numpy_array(opener: Callable[[], IO[bytes]]) -> StoredArray:
    with opener() as file:
        first_version = np.lib.format.read_magic(file) == (1, 0)
        read_header = np.lib.format.read_array_header_1_0 if first_version else np.lib.format.read_array_header_2_0
        shape, _, dtype = read_header(file)

    def load() -> Any:
        with opener() as file:
            return np.lib.format.read_array(file, allow_pickle=False)

    return StoredArray(shape, dtype.kind in "iufc", load)


def is_matlab(data: bytes) -> bool:
    """Return whether the contents are not one of NumPy's two formats."""
    return not data.startswith((b"\x93NUMPY", b"PK"))


def list_arrays(data: bytes) -> dict[str, StoredArray]:
    """Return a file's arrays by name, whichever of the three formats its first bytes show."""
    if data.startswith(b"\x93NUMPY"):
        return {"array": _numpy_array(partial(io.BytesIO, data))}
    if data.startswith(b"PK"):
        archive = zipfile.ZipFile(io.BytesIO(data))
        return {name.removesuffix(".npy"): _numpy_array(partial(archive.open, name)) for name in archive.namelist()}
    if data.startswith((b"MATLAB 7.3", b"\x89HDF", b"# Created by Octave", b"Octave-1-")):
        raise InputError(
            "MATLAB 7.3 (HDF5) files and Octave's own formats cannot be read. "
            "Save it again with save('channel.mat', 'H', '-v7')."
        )
    from scipy.io import loadmat, whosmat  # Slow to import, and seldom needed.

    def load(name: str) -> Any:
        return loadmat(io.BytesIO(data), variable_names=[name])[name]

    return {
        name: StoredArray(shape, kind.startswith(_MATLAB_NUMBERS), partial(load, name))
        for name, shape, kind in whosmat(io.BytesIO(data))
    }
