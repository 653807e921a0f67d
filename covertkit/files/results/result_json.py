"""Results as strict JSON. Complex arrays are {"real": …, "imag": …}, and a zero power's dBm is null."""

import json
import re
from typing import Any

import numpy as np

from ... import limits
from ...errors import InputError
from ..disk import decode
from .record import Record


def plain(value: Any) -> Any:
    """Turn arrays and tuples, at any depth, into what JSON allows."""
    if isinstance(value, dict):
        return {name: plain(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    array = np.asarray(value)
    if array.dtype.kind == "c":
        return {"real": array.real.tolist(), "imag": array.imag.tolist()}
    return (np.where(np.isfinite(array), array, np.array(None)) if array.dtype.kind == "f" else array).tolist()


def _object(pairs: list[tuple[str, Any]]) -> Any:
    found: dict[str, Any] = {}
    for name, value in pairs:
        if name in found:
            raise InputError(f"{name[:40]} is repeated.")
        found[name] = value
    if found.keys() == {"real", "imag"}:
        return np.stack([found["real"], found["imag"]], axis=-1).astype(float).view(complex)[..., 0]
    return found


def parse(text: str) -> Any:
    """Parse JSON, refusing deep nesting and repeated keys, and rebuilding complex arrays."""
    depth = 0
    for token in re.finditer(r'"(?:[^"\\]|\\.)*+"?|[][{}]', text):
        depth += (token[0] in "[{") - (token[0] in "]}")
        if depth > limits.NESTING_DEPTH:
            raise InputError(f"the file nests more than {limits.NESTING_DEPTH} levels deep, which is the limit.")
    return json.loads(text, object_pairs_hook=_object)


def encode(record: Record) -> bytes:
    """Write a record. The fields of a lone design stand at the top level."""
    record = dict(record)
    if len(record["designs"]) == 1:
        record = record.pop("designs")[0] | record
    return (json.dumps(plain(record), allow_nan=False) + "\n").encode()


def read(data: bytes) -> Record:
    """Invert `encode`."""
    try:
        record = parse(decode(data))
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"this is not a readable covertkit result: it is not valid JSON at {place}.") from None
    if not isinstance(record, dict) or not record.keys() & {"scenario", "designs"}:
        raise InputError("this is not a covertkit result. To make one from a scenario, use solve with --output.")
    return {"designs": [record]} | record
