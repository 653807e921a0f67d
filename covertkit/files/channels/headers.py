"""What the lines above a table of numbers, plain or in comments, say about its columns."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ...errors import InputError, brief
from .split_complex import pair_names

_MAGNITUDE = {"mag", "magn", "magnitude", "abs", "amp", "ampl", "amplitude", "modulus", "db"}
_PHASE = {"phase", "angle", "ang", "arg", "deg", "degree", "rad", "radian"}
_INDEX = {"index", "idx", "id", "no", "nr", "number", "i", "k", "m", "n", "row", "name", "label", "unnamed"}
_INDEX |= {"element", "elem", "antenna", "ant", "port", "draw"}
# One of these makes a line a remark, even if it happens to have a word for each column.
_PROSE = {"and", "by", "for", "from", "my", "of", "the", "bob", "channel", "data", "matrix", "vector"}
_PROSE |= {"rician", "rayleigh", "fading", "uplink", "csi", "measured", "measurement", "simulated", "test", "example"}
_COUNTED = re.compile(r"(?:var|v|x|col|column)?[ _]?\d+", re.IGNORECASE)  # What pandas, MATLAB and R call a column.
_NAME = re.compile(r"\S+(?:\s+(?:[(\[][^()\[\]]*[)\]]|parts?\b))*", re.IGNORECASE)  # A unit goes with the word before.


class Line(NamedTuple):
    """A line above the numbers, without its comment mark if it had one."""

    text: str
    cells: list[str]
    is_comment: bool


def _words(text: str) -> list[str]:
    """Split at punctuation and capitals, and drop a plural's s.

    >>> _words("gainDb, Phases_deg, abs(h) [dB]")
    ['gain', 'db', 'phase', 'deg', 'abs', 'h', 'db']
    """
    words = (word.lower() for word in re.findall(r"dB|[A-Z]?[a-z]+|[A-Z]+(?![a-z])", text))
    return [word.removesuffix("s") if len(word) > 3 else word for word in words]


def is_polar(name: str) -> bool:
    """Whether a column's name is that of a magnitude or a phase."""
    return name.startswith("|") or not (_MAGNITUDE | _PHASE).isdisjoint(_words(name))


def is_index(name: str) -> bool:
    """Whether a column's name says that it numbers or labels the rows. "Antenna 2" is a column of data."""
    words = _words(name)
    return set(words) <= _INDEX and (words == ["unnamed"] or not any(map(str.isdigit, name)))


def is_counted(names: Sequence[str]) -> bool:
    """Whether names only count the columns, and so say nothing of what they hold."""
    return all(map(_COUNTED.fullmatch, names))


def paired(names: Sequence[str]) -> set[str]:
    """Return the names that belong to a real or an imaginary part."""
    return {name for _, *parts in pair_names(names) for name in parts}


def are_known(names: Sequence[str]) -> bool:
    """Whether some of the names are those of parts, of magnitudes or of phases."""
    return bool(paired(names)) or any(map(is_polar, names))


def _parts_in(text: str) -> list[str]:
    """Return "re" or "im" for each mention of a part, in order."""
    return [word[:2] for word in _words(text) if word in ("re", "real", "im", "imag", "imaginary")]


def _is_prose(text: str) -> bool:
    """Whether text has a word of a sentence, a number, a setting such as K=7, or no letter at all."""
    words = [word.strip('",;').lower().removesuffix("'s") for word in _NAME.findall(text)]
    has_setting = any(mark in text for mark in "=:")
    return has_setting or not any(map(str.isalpha, text)) or any(one in _PROSE or one[:1].isdigit() for one in words)


def _names(line: Line) -> list[str]:
    """Return the names in a line, or none if it is a remark. So is a line that mentions both parts but pairs none."""
    is_parted = any(mark in line.text for mark in ",;\t")
    names = line.cells if is_parted else [name.strip('"') for name in _NAME.findall(line.text)]
    if not paired(names) and set(_parts_in(line.text)) == {"re", "im"}:
        return []
    is_meant = not line.is_comment or are_known(names) or not {"col", "column"}.isdisjoint(_words(line.text))
    return names if (is_parted and is_meant) or not _is_prose(line.text) else []


def find_header(lines: Sequence[Line], width: int, may_lack_first: bool) -> list[str]:
    """Return a name for each column, or none. `lines` has the likeliest first.

    R gives no name to its column of labels, which `may_lack_first` allows for.
    """
    found = list(map(_names, lines))
    found = [["", *names] if may_lack_first and len(names) == width - 1 > 1 else names for names in found]
    found = [names for names in found if len(names) == width]
    return next(filter(are_known, found), found[0] if found else [])


def not_parts(heading: str) -> InputError:
    """Build the refusal of columns that are headed as something else than a real and an imaginary part."""
    return InputError(
        f"the columns are headed {brief(heading)}, but magnitudes and phases are not read. "
        "Save complex numbers, or their real and imaginary parts under a header such as real,imag."
    )


def require_no_objection(lines: Sequence[str]) -> None:
    """Refuse to take two unnamed columns or rows for the parts, if remarks describe them otherwise.

    `lines` has the last first. They are also read as one, since each column may have a line of its own.
    """
    for line in (*lines, " ".join(reversed(lines))):
        words, parts = _words(line), _parts_in(line)
        if parts[:1] == ["im"] and "re" in parts:
            raise InputError(
                f"{brief(line)} names the imaginary part first, but is not a name for each column. "
                "Head the columns real,imag or imag,real."
            )
        if not parts and _MAGNITUDE.intersection(words) and _PHASE.intersection(words):
            raise not_parts(line)
