"""The values that a key takes in a sweep, as typed: `30,40,50`, `[30 40 50]` or MATLAB's `30:10:50`."""

import re
from decimal import Decimal

from .. import limits
from ..errors import InputError, brief
from .keys import Key
from .values import plain_text, read_angle, read_number, refuse_decimal_commas, split_list

_TOKEN = re.compile(r"[\[(][^\[\]()]*[\])]|[^,]|,")


def read_series(key: Key, text: str) -> list[object]:
    """Return a sweep's values, each ready for `Key.read`. Commas outside brackets part them.

    >>> read_series(Key("Outage", "", ""), "0:0.1:0.3,0.5")
    [0.0, 0.1, 0.2, 0.3, '0.5']
    """
    text = re.sub(r" ?: ?", ":", plain_text(text))
    refuse_decimal_commas(re.sub(r"\[[^\[\]]*\]", "", text))
    pieces = [""]
    for token in _TOKEN.findall(text):
        if token == ",":
            pieces.append("")
        else:
            pieces[-1] += token
    entries: list[object] = []
    for piece in map(str.strip, pieces):
        # Brackets hold one value of a key that is a list, and several values of a key that is a number.
        for entry in split_list(piece) if key.is_numeric and piece else [piece]:
            is_range = ":" in str(entry) and key.kind not in ("array", "choice") and not str(entry).startswith("[")
            entries += _read_range(key, str(entry)) if is_range else [entry]
        if len(entries) > limits.SWEEP_POINTS:
            raise InputError(f"has more than {limits.SWEEP_POINTS:,} values, which is the limit.")
    return entries


def _read_range(key: Key, text: str) -> list[float]:
    """Expand start:step:stop or start:stop, in decimal arithmetic, so that 0:0.1:0.3 ends on 0.3."""

    def read(part: str) -> Decimal:
        if key.kind.startswith(("latitude", "longitude")):
            return Decimal(repr(read_angle(part, "latitude" if key.kind.startswith("latitude") else "longitude")))
        return Decimal(repr(read_number(part, key.unit)))

    parts = text.split(":")
    if len(parts) > 3:
        raise InputError(f"a range is start:step:stop, as in 30:10:50; got {brief(text)}.")
    start, step, stop = read(parts[0]), read(parts[1]) if len(parts) == 3 else Decimal(1), read(parts[-1])
    if not step or (start != stop and (stop - start) / step < 1):
        raise InputError(
            f"{brief(text)} takes no step from {float(start):g} towards {float(stop):g}. "
            "A range is start:step:stop, as in 30:10:50."
        )
    if (steps := int((stop - start) / step)) >= limits.SWEEP_POINTS:
        raise InputError(f"{brief(text)} has more than {limits.SWEEP_POINTS:,} values, which is the limit.")
    return [float(start + index * step) for index in range(steps + 1)]
