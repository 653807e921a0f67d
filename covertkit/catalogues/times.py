"""Moments in UTC, from ISO 8601 text or a date that names its month."""

import calendar
import re
from datetime import UTC, date, datetime, timedelta

from ..errors import InputError, brief
from ..scenario.values import plain_text

FIRST_YEAR, LAST_YEAR = 1957, 2099  # SGP4 steps through every half day from the epoch, so far years are slow.
_DAY_OF_YEAR = re.compile(r"(\d{4})-(\d{3})(?!\d)", re.ASCII)
_MONTHS = "JANUARY FEBRUARY MARCH APRIL MAY JUNE JULY AUGUST SEPTEMBER OCTOBER NOVEMBER DECEMBER"
_MONTH_NUMBERS = {name[:end]: number for number, name in enumerate(_MONTHS.split(), 1) for end in (3, 4, None)}
_DAY, _MONTH, _YEAR = r"(?P<day>\d\d?)", r"(?P<month>[A-Z]{3,9})\.?", r"(?P<year>\d{4})"
_WITH_MONTH_NAME = [  # 27 Apr 2026, April 27, 2026 and 2026-Apr-27. Unlike 04/05/2026, none can be read in two ways.
    re.compile(r",?[- /]".join(order) + r"(?!\d),?", re.ASCII)
    for order in ((_DAY, _MONTH, _YEAR), (_MONTH, _DAY, _YEAR), (_YEAR, _MONTH, _DAY))
]


def start_of_day(year: int, day: int) -> datetime:
    """Return the midnight that begins a day of the year, counted from 1."""
    if not 1 <= day <= 365 + calendar.isleap(year):
        raise InputError(f"the year {year} has no day {day}.")
    return datetime(year, 1, 1, tzinfo=UTC) + timedelta(days=day - 1)


def _from_text(text: str) -> datetime:
    iso = re.sub(r" ?(UTC|GMT|Z)$", "Z", plain_text(text).upper())
    iso = re.sub(r"^(\d{4})/(\d\d)/", r"\1-\2-", iso)
    for form in _WITH_MONTH_NAME:
        if (match := form.match(iso)) and (month := _MONTH_NUMBERS.get(match["month"])):
            iso = f"{match['year']}-{month:02}-{match['day']:0>2}{iso[match.end() :]}"
    try:
        if match := _DAY_OF_YEAR.match(iso):
            iso = start_of_day(int(match[1]), int(match[2])).date().isoformat() + iso[match.end() :]
        if re.match(r"\d{4}-\d\d-\d\d[^T ]", iso):  # Python would read "2026-04-27+02:00" as two o'clock.
            raise ValueError
        return datetime.fromisoformat(iso)
    except ValueError:
        raise InputError(f"{brief(text)} is not a date and time in the form 2026-04-27T12:00:00.") from None


def read_time(value: object) -> datetime:
    """Return a datetime or ISO text as a moment in UTC. One that names no time zone is taken to be in UTC.

    >>> time_text(read_time("2026-117T14:00+02:00"))
    '2026-04-27 12:00:00 UTC'
    """
    if isinstance(value, date):
        value = value.isoformat()
    if not isinstance(value, str):
        raise InputError(f"needs a datetime, or text such as 2026-04-27T12:00:00; got {brief(value)}.")
    moment = _from_text(value)
    if not FIRST_YEAR <= moment.year <= LAST_YEAR:
        raise InputError(f"the year must be from {FIRST_YEAR} to {LAST_YEAR}; got {brief(value)}.")
    return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)


def time_text(moment: datetime) -> str:
    """Write a moment in UTC, to the second, as text that `read_time` accepts."""
    return f"{moment:%Y-%m-%d %H:%M:%S} UTC"
