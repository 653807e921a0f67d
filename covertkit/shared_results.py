"""Slow, seeded results that the processes of one test run compute once between them.

The tests run each chapter as a page, an app and a check. They name a new, empty folder in COVERTKIT_SHARED_RESULTS,
because nothing here notices a change of code. Without that variable, nothing is kept.
"""

import hashlib
import os
import pickle
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

VARIABLE = "COVERTKIT_SHARED_RESULTS"
Value = TypeVar("Value")


def shared(call: str, compute: Callable[[], Value]) -> Value:
    """Return what any process computed for `call`, which spells out a function and all its arguments."""
    if not (folder := os.environ.get(VARIABLE)):
        return compute()
    path = Path(folder, hashlib.sha256(call.encode()).hexdigest())
    if path.exists():
        return pickle.loads(path.read_bytes())
    value, draft = compute(), path.with_suffix(f".{os.getpid()}")
    draft.write_bytes(pickle.dumps(value))
    draft.replace(path)
    return value
