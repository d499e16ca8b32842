"""Dates as people, OEM files, Horizons and other libraries give them."""

import re
import sys
from datetime import UTC, date, datetime, timedelta
from typing import Any, NamedTuple

import numpy as np
from erfa import ufunc as erfa

from modern_port.errors import InputError
from modern_port.systems.time_scales import SCALES, JulianDate

_OTHER_NAMES = {"Z": "UTC", "UT": "UTC", "GMT": "UTC", "TDT": "TT", "GPST": "GPS"}
_MONTHS = (
    *("JANUARY", "FEBRUARY", "MARCH", "APRIL", "MAY", "JUNE", "JULY"),
    *("AUGUST", "SEPTEMBER", "OCTOBER", "NOVEMBER", "DECEMBER"),
)
_DASHES = str.maketrans(dict.fromkeys("\u2010\u2011\u2013\u2212", "-"))
_MJD_ZERO, _START_OF_UTC = 2400000.5, 2436934.5
_FIRST_GREGORIAN_DAY = (1582, 10, 15)
YEARS_1_TO_9999 = (1721425.5, 5373484.5)

_YEAR, _NAME, _DAY = r"(?P<year>\d{4})", r"(?P<name>[A-Z]{3,9})", r"(?P<day>\d\d?)"
_DAYS = (
    rf"{_YEAR}(?P<mark>[-/])(?P<month>\d\d?)(?P=mark){_DAY}",
    rf"{_YEAR}(?P<month>\d\d)(?P<day>\d\d)",
    rf"{_YEAR}-(?P<ordinal>\d{{3}})",
    rf"{_YEAR}(?P<ordinal>\d{{3}})(?=T\d)",  # alone, seven digits are likelier a Julian date
    rf"{_YEAR}-?W(?P<week>\d\d)-?(?P<weekday>\d)",
    rf"(?P<era>A\.D\. ?)?{_YEAR}[- ]{_NAME}[- ]{_DAY}",
    rf"{_DAY}[- ]{_NAME}[- ]{_YEAR}",
)
_CLOCK = (
    r"(?:[T_ ](?P<hour>\d\d|\d(?=:))"
    r"(?:(?P<colon>:?)(?P<minute>\d\d)(?:(?P=colon)(?P<second>\d\d(?:[.,]\d*)?))?)?"
    r"(?: ?(?P<sign>[+-])(?P<zone_hours>[01]\d|2[0-3])(?::?(?P<zone_minutes>[0-5]\d))?)?)?"
)
# A Z before the name of a scale is the terminator that CCSDS allows in any scale.
_SCALE = r"(?:Z(?= ))? ?(?:\(?(?P<scale>(?!T\d)[A-Z][A-Z0-9]*)\)?)?"
_CALENDAR_DATES = [re.compile(day + _CLOCK + _SCALE) for day in _DAYS]
_JULIAN_DATE = re.compile(
    r"(?P<modified>M?)JD(?P<prefix>[A-Z]*) ?(?P<whole>\d{1,8})(?P<part>\.\d*)?" + _SCALE
)


class Reading(NamedTuple):
    when: JulianDate
    scale: str | None
    """None for a bare date."""


def read_date(value: object, bare_scale: str) -> Reading:
    """`bare_scale` matters because the length of a day depends on it."""
    if isinstance(value, np.ndarray) and value.shape == ():
        value = value[()]
    if isinstance(value, str):
        return _from_text(value, bare_scale)
    if isinstance(value, np.datetime64):
        return _from_text(str(np.datetime_as_string(value)), bare_scale)
    if isinstance(value, date):
        return _from_text(_iso_text(value), bare_scale)
    if isinstance(value, getattr(sys.modules.get("astropy.time"), "Time", ())):
        return _from_astropy(value)
    raise InputError(
        f"{value!r} is not a date; give text such as '2026-04-01T22:35:12 UTC' or "
        f"'JD 2461132.5 TDB', a datetime or an astropy Time, not this {type(value).__name__}"
    )


def scale_named(name: str) -> str:
    word = name.strip().upper()
    if (scale := _OTHER_NAMES.get(word, word)) not in SCALES:
        raise InputError(f"the time scale must be one of {', '.join(SCALES)}, not {name}")
    return scale


def _iso_text(value: date) -> str:
    try:
        if isinstance(value, datetime) and value.utcoffset() is not None:
            return value.astimezone(UTC).isoformat()
        return value.isoformat()
    except (ValueError, OverflowError):
        raise InputError(f"there is no such date or time as {value!r}") from None


def _from_astropy(time: Any) -> Reading:
    if time.shape or np.any(time.mask):
        raise InputError(f"a date must be one instant, with no mask, not {time!r}")
    if time.scale == "ut1":  # astropy has the tables for it
        time = time.utc
    when = float(time.jd1), float(time.jd2)
    return Reading(_within_the_calendar(when, time), scale_named(time.scale))


def _within_the_calendar(when: JulianDate, value: object) -> JulianDate:
    if not YEARS_1_TO_9999[0] <= sum(when) < YEARS_1_TO_9999[1]:
        raise InputError(f"{value!r} falls outside the years 1 to 9999")
    return when


def _from_text(given: str, bare_scale: str) -> Reading:
    text = " ".join(given.translate(_DASHES).upper().split())
    forms = (*_CALENDAR_DATES, _JULIAN_DATE)
    if not (match := next(filter(None, (form.fullmatch(text) for form in forms)), None)):
        raise InputError(
            f"{given!r} is not a date; write it as 2026-04-01, 2026-04-01T22:35:12 UTC "
            "or JD 2461132.5 TDB"
        )
    parts = {name: part for name, part in match.groupdict().items() if part}
    if "era" in parts and parts.get("scale") == "CT":  # Horizons' former name for TDB
        parts["scale"] = "TDB"
    names = [parts[key] for key in ("prefix", "scale") if key in parts]
    scales = {*map(scale_named, names), *(["UTC"] if "sign" in parts else [])}
    if len(scales) > 1:
        raise InputError(f"{given!r} is in two time scales, {' and '.join(sorted(scales))}")
    scale = scales.pop() if scales else None
    if "whole" in parts:
        day = int(parts["whole"]) + (_MJD_ZERO if "modified" in parts else 0.0)
        when = _within_the_calendar((day, float("0" + parts.get("part", ""))), given)
    else:
        when = _from_calendar(given, parts, scale or bare_scale)
    if sum(when) < _START_OF_UTC and {"UT", "GMT"}.intersection(names):
        raise InputError(f"{given!r}: UT is read as UTC, which began in 1960; give TDB or TT")
    return Reading(when, scale)


def _from_calendar(given: str, parts: dict[str, str], scale: str) -> JulianDate:
    try:
        day = _calendar_day(parts)
        hour, minute = (int(parts.get(key, 0)) for key in ("hour", "minute"))
        if "sign" in parts:  # the seconds stay apart, since there may be 61 of them
            lead = 60 * int(parts["zone_hours"]) + int(parts.get("zone_minutes", 0))
            utc = datetime(*day, hour, minute) - timedelta(minutes=int(f"{parts['sign']}{lead}"))
            day, hour, minute = (utc.year, utc.month, utc.day), utc.hour, utc.minute
        second = float(parts.get("second", "0").replace(",", "."))
        midnight, fraction, status = erfa.dtf2d(scale, *day, hour, minute, second)
        if status not in (0, 1):  # 1 is a year beyond the table of leap seconds
            raise ValueError
    except (ValueError, OverflowError):
        raise InputError(f"there is no such date or time as {given!r}") from None
    if "name" in parts and day < _FIRST_GREGORIAN_DAY:
        raise InputError(
            f"{given!r} may be in the Julian calendar, as Horizons' dates are before 1582-Oct-15; "
            "give its JD, or a Gregorian date in figures"
        )
    return midnight, fraction


def _calendar_day(parts: dict[str, str]) -> tuple[int, int, int]:
    """Raises a ValueError for a month, a week or a day of the year that does not exist."""
    year = int(parts["year"])
    if "month" in parts:
        return year, int(parts["month"]), int(parts["day"])
    if "name" in parts:
        month = [name.startswith(parts["name"]) for name in _MONTHS].index(True) + 1
        return year, month, int(parts["day"])
    if "week" in parts:
        day = date.fromisocalendar(year, int(parts["week"]), int(parts["weekday"]))
    elif (day := date(year, 1, 1) + timedelta(int(parts["ordinal"]) - 1)).year != year:
        raise ValueError
    return day.year, day.month, day.day
