"""Results as MATLAB files: `scenario` is a struct, and `designs` a cell array of structs."""

import io
from typing import Any

import numpy as np

from ...errors import InputError
from ..channels.mat5 import read_mat5
from .record import Record


def _with_empty_matrices(fields: dict[str, Any]) -> dict[str, Any]:
    return {name: np.empty(0) if value is None else value for name, value in fields.items()}


def encode(record: Record) -> bytes:
    """Write a record. A missing seed or joint gap is the empty matrix."""
    from scipy.io import savemat  # Slow to import, and seldom needed.

    file = io.BytesIO()
    designs = np.array([_with_empty_matrices(design) for design in record["designs"]], dtype=object)
    savemat(file, _with_empty_matrices(record) | {"designs": designs})
    return file.getvalue()


def read(data: bytes) -> Record:
    """Invert `encode`."""
    record = read_mat5(data)
    if not record.keys() & {"scenario", "designs"}:
        raise InputError("this is not a covertkit result. If it holds a channel, give it to solve with --channel.")
    if isinstance(record.get("designs"), dict):
        record["designs"] = [record["designs"]]
    for fields, name in [(record, "seed"), *((design, "joint_gap") for design in record.get("designs", []))]:
        if name in fields and np.size(fields[name]) == 0:
            fields[name] = None
    return record
