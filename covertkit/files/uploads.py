"""Tell what a file holds, when a scenario, a channel and a result can share a suffix."""

import re
from pathlib import Path
from typing import Literal

from .disk import PathLike
from .results.formats import is_result

CHANNEL_SUFFIXES = (".npy", ".npz", ".mat", ".h5", ".hdf5", ".csv", ".tsv", ".txt", ".dat")
SUFFIXES = (".yaml", ".yml", ".json", *CHANNEL_SUFFIXES)


def kind_of(data: bytes, name: PathLike) -> Literal["scenario", "channel", "result"]:
    """Return which of the three readers a file is meant for."""
    if is_result(data, name):
        return "result"
    suffix = Path(name).suffix.lower()
    if suffix in (".txt", ".dat"):  # Notepad adds .txt to any name. Only a scenario has : or = outside comments.
        has_keys = re.search(rb"(?m)^(?!sep=)[^#%\n]*[:=]", data[:4096].replace(b"\0", b""))
        return "scenario" if has_keys and not data.startswith((b"\x93NUMPY", b"MATLAB", b"PK")) else "channel"
    return "channel" if suffix in CHANNEL_SUFFIXES else "scenario"
