"""Two-line element sets, with or without a name above each pair.

The lines are parsed here because the reader in `sgp4` takes a bad checksum, a shifted column or lines from two
satellites without complaint, and then gives a wrong position.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta

from ..errors import InputError, brief
from ..files.disk import naming
from ..scenario.values import plain_text
from .elements import SGP4_EPHEMERIS_TYPES, ElementSet, is_another_orbit, read_catalogue_number
from .times import start_of_day
from .unread import Unread

_WIDTH = 69  # The last column is the checksum.
_POWER = r"([-+ ]?)(\d{5})([-+ ]\d|-\d\d)"  # "-11606-4" stands for −0.11606e−4, and "51000-10" for 0.51e−10.
_ANGLE = r"\d{1,3}\.\d{4}"

# Each field's meaning, its first and last column counted from 1, and its form. All other columns are blank.
_LAYOUTS = {
    "1": (
        ("catalogue number", 3, 7, r"[A-Z]\d{4}|\d{1,5}"),
        ("classification", 8, 8, r"[A-Z]?"),
        ("launch designator", 10, 17, r".*"),
        ("epoch", 19, 32, r"\d\d[ \d]{2}\d\.\d{8}"),
        ("first derivative", 34, 43, r"[-+0]?\.\d{8}"),
        ("second derivative", 45, 52, f"({_POWER})?"),
        ("drag term", 54, 61, f"({_POWER})?"),
        ("ephemeris type", 63, 63, r"\d?"),
        ("element set number", 65, 68, r"\d*"),
    ),
    "2": (
        ("catalogue number", 3, 7, r"[A-Z]\d{4}|\d{1,5}"),
        ("inclination", 9, 16, _ANGLE),
        ("node", 18, 25, _ANGLE),
        ("eccentricity", 27, 33, r"\d{1,7}"),
        ("argument of perigee", 35, 42, _ANGLE),
        ("mean anomaly", 44, 51, _ANGLE),
        ("mean motion", 53, 63, r"\d{1,2}\.\d{8}"),
        ("revolution number", 64, 68, r"\d*"),
    ),
}
_FORMS = {form: re.compile(form, re.ASCII) for layout in _LAYOUTS.values() for *_, form in layout}
_BLANK_COLUMNS = {"1": (2, 9, 18, 33, 44, 53, 62, 64), "2": (2, 8, 17, 26, 34, 43, 52)}

# A web page or an e-mail squeezes each run of spaces into one. These find the same fields in such lines.
_SQUEEZED = {
    "1": re.compile(
        r"1 (\w?\d{1,5})([A-Z]?) (?:(\S{1,8}) )?(\d{5}\.\d{8}) (\S{9,10}) (\S{7,8}) (\S{7,8}) (\d) (\d{1,4})(\d)"
    ),
    "2": re.compile(r"2 (\S{1,5}) (\S{6,8}) (\S{6,8}) (\d{7}) (\S{6,8}) (\S{6,8}) (\d{1,2}\.\d{8}) ?(\d{1,5})(\d)"),
}
_LOOK_ALIKES = str.maketrans("\u00a0\u202f\u2007\t\u2212\u2013\u2010\u2011", "    ----")
_ELEMENT_LINE = re.compile(r"[12] +[A-Z]?\d{1,9}[A-Z]? .*\d\.\d{4}|(?:.*?\d\.\d{4}){2}")
_END_MARK = re.compile(r"[/<=*~_-]|(END( OF .*)?|EOF|NNNN)$", re.IGNORECASE)  # As /EX ends a radio bulletin.


def is_element_line(line: str) -> bool:
    """Whether a line was meant as one of the two, even if it is damaged. A name may start with a digit too."""
    return bool(_ELEMENT_LINE.match(plain_text(line[:200])))


def checksum(line: str) -> int:
    """Return the last digit of the sum of a line's digits, where a minus sign counts as 1."""
    body = line[: _WIDTH - 1]
    return (body.count("-") + sum(digit * body.count(str(digit)) for digit in range(1, 10))) % 10


def _spread_out(line: str, kind: str) -> str:
    """Put the fields of a squeezed line back in their columns, if they can all be found."""
    if not (match := _SQUEEZED[kind].fullmatch(" ".join(line.split()))):
        return line
    *fields, check = match.groups("")
    spread = kind
    for text, (_, _, last, _) in zip(fields, _LAYOUTS[kind], strict=True):
        spread += text.rjust(last - len(spread))
    return spread + check


def _read_line(line: str, kind: str, has_checksum: bool) -> dict[str, str]:
    if not line.startswith(kind):
        raise InputError(f"this should be line {kind} of an element set, but it starts with {brief(line[:8])}.")
    if has_checksum and (len(line) < _WIDTH or line[_WIDTH : _WIDTH + 1].strip()):
        raise InputError(f"the line has {len(line)} characters, where an element line has {_WIDTH}.")
    fields = {}
    for meaning, first, last, form in _LAYOUTS[kind]:
        fields[meaning] = line[first - 1 : last].lstrip()
        if not _FORMS[form].fullmatch(fields[meaning]):
            raise InputError(f"the {meaning} in columns {first} to {last} reads {brief(line[first - 1 : last])}.")
    for column in _BLANK_COLUMNS[kind]:
        if line[column - 1] != " ":
            raise InputError(f"column {column} should be blank, but holds {brief(line[column - 1])}.")
    if has_checksum and line[_WIDTH - 1] != str(checksum(line)):
        raise InputError(f"the checksum is {line[_WIDTH - 1]!r} but the digits give {checksum(line)}: it is damaged.")
    return fields


def _read_power(text: str) -> float:
    match = re.fullmatch(_POWER, text)
    return float(f"{match[1]}.{match[2]}e{match[3].strip()}") if match else 0.0


def _read_designator(text: str) -> str:
    """Write 20001A as an OMM does: 2020-001A."""
    match = re.fullmatch(r"(\d\d)(\d{3}[A-Z]{0,3})", text.strip(), re.ASCII)
    return f"{_full_year(match[1])}-{match[2]}" if match else text


def _full_year(digits: str) -> int:
    return 1957 + (int(digits) - 57) % 100


def _in_columns(lines: tuple[str, str]) -> tuple[str, str, bool]:
    """Return the two lines with their fields in place, and whether they end in checksums.

    Line 1 is mended of any lost or added space, since each number that counts there has a fixed length. In line 2 a
    lost space cannot be told from a lost zero, which the checksum misses too: 105.25 would pass as 15.25.
    """
    first, second = (line.translate(_LOOK_ALIKES).strip() for line in lines)
    if "  " not in first + second:
        first, second = _spread_out(first, "1"), _spread_out(second, "2")
    has_checksum = not len(first) == len(second) == _WIDTH - 1
    return _spread_out(first, "1") if has_checksum and len(first) != _WIDTH else first, second, has_checksum


def proves_another_orbit(lines: tuple[str, str]) -> bool:
    """Whether a damaged pair is of one object, and has a sound second line that is not geosynchronous."""
    first, second, has_checksum = _in_columns(lines)
    with suppress(InputError):
        two = _read_line(second, "2", has_checksum)
        is_one_object = read_catalogue_number(first[2:7]) == read_catalogue_number(two["catalogue number"])
        return first.startswith("1") and is_one_object and is_another_orbit(float(two["mean motion"]))
    return False


def clean_name(line: str) -> str:
    """Return a name without the "0 " that Space-Track puts before it."""
    return re.sub(r"^0(\s+|$)", "", line.strip())


def read_pair(name: str, lines: tuple[str, str], places: tuple[str, str]) -> ElementSet:
    """Read the two lines of one element set. `places` says where each stands, for messages."""
    first, second, has_checksum = _in_columns(lines)
    with naming(places[0]):
        one = _read_line(first, "1", has_checksum)
        number = read_catalogue_number(one["catalogue number"])
        if (kind := one["ephemeris type"]) and kind not in SGP4_EPHEMERIS_TYPES:
            raise InputError(
                f"the ephemeris type is {kind}, so these elements are not SGP4's, which would misplace them."
            )
        year, day = _full_year(one["epoch"][:2]), one["epoch"][2:5].replace(" ", "0")
        epoch = start_of_day(year, int(day)) + timedelta(days=float(one["epoch"][5:]))
    with naming(places[1]):
        two = _read_line(second, "2", has_checksum)
        if read_catalogue_number(two["catalogue number"]) != number:
            raise InputError(f"this line is for object {two['catalogue number']}, but the one before is for {number}.")
        return ElementSet(
            name,
            number,
            epoch,
            turns_per_day=float(two["mean motion"]),
            eccentricity=int(two["eccentricity"]) / 1e7,
            inclination_deg=float(two["inclination"]),
            node_deg=float(two["node"]),
            perigee_deg=float(two["argument of perigee"]),
            anomaly_deg=float(two["mean anomaly"]),
            drag=_read_power(one["drag term"]),
            designator=_read_designator(one["launch designator"]),
        )


def _read_entries(text: str, unread: Unread) -> Iterator[ElementSet]:
    rows = (
        (row, line)
        for row, line in enumerate(text.split("\n"), 1)
        if re.search(r"\w", line) and not line.lstrip().startswith("#")
    )
    end = (0, "")
    name_row, name, in_header = 0, "", True
    following = next(rows, end)
    while following != end or name_row:
        (row, line), following = following, next(rows, end)
        is_garbled_first = line.startswith("1 ") and following[1].startswith("2 ") and is_element_line(following[1])
        if not is_garbled_first and not is_element_line(line):
            if name_row and not in_header and not _END_MARK.match(name):
                unread.add_damaged(
                    f"line {name_row}: {brief(name)} has no element lines under it. If it is a remark, put # before it."
                )
            name_row, name = row, clean_name(line)
            continue
        owner = f" ({brief(name)})" if name else ""
        next_row, next_line = following
        try:
            if not next_line:
                raise InputError(f"line {row}{owner}: the file ends with half an element set.")
            yield read_pair(name, (line, next_line), (f"line {row}{owner}", f"line {next_row}{owner}"))
        except InputError as error:
            unread.add_damaged(str(error), proves_another_orbit((line, next_line)))
        if is_element_line(next_line) and not next_line.lstrip().startswith("1"):  # Else the next entry starts there.
            following = next(rows, end)
        name_row, name, in_header = 0, "", False


def read_tle(text: str, unread: Unread) -> list[ElementSet]:
    """Read every element set. Blank lines, # comments, end marks and a header above the first entry are passed over."""
    entries = list(_read_entries(text, unread))
    if len({entry.number for entry in entries}) > 2 and not any(entry.name for entry in entries[1:]):
        entries[0] = replace(entries[0], name="")  # In a file without names, what stands on top is a title.
    return entries
