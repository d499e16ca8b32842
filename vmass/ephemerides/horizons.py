"""A table of vectors from JPL Horizons: labelled, unlabelled or CSV."""

import re
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from cards.findings import quoted
from cards.numbers import NumberError, read_typed
from cards.other_files import HORIZONS_WITH_NO_HEADING
from modern_port.errors import InputError
from modern_port.units import AU, DAY
from vmass.ephemerides.tables import ECLIPTIC, Table

_UNITS = ("KM-S", "KM-D", "AU-D")
_CENTRAL_SITES = ("BODY CENTER", "BODYCENTRIC", "GEOCENTRIC", "HELIOCENTRIC")
_STATE = ("X", "Y", "Z", "VX", "VY", "VZ")

_SETTING = re.compile(r"([A-Za-z][A-Za-z .-]*?) *: *([^{]*).*")
_COLUMNS = re.compile(r"JD ?(TDB|CT|TT|UT)\b", re.I)
_OWN_AU = re.compile(r"\b1 *au *= *(\d+\.?\d*(?:[DE][+-]?\d+)?) *km", re.I)
_NUMBERED = re.compile(r"\s*\(-?\d+\)$")
_ROW = re.compile(r"(-?\d+\.\d*)(?:\s*=\s*(.*)|$)")
_CALENDAR_DATE = re.compile(r"A\.D\. \d{4}-[A-Za-z]{3}-\d\d \d\d:\d\d:\d\d\.\d+")
_LABELLED = re.compile(r"(\w+)\s*=\s*(\S+?)(?=\s|$|V?[XYZ]\s*=)")
_FIRST_GREGORIAN_DAY = 2299160.5

_Line = tuple[int, str]
_Row = tuple[int, str, Mapping[str, str]]
"""Its first line, its date, and its cells by the name of their column."""


def read_tables(text: str) -> list[Table]:
    """One for each table, since a file may hold several answers end to end."""
    headings: list[list[str]] = [[]]
    bodies: list[list[_Line]] = []
    body: list[_Line] | None = None
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        mark = line.upper().rstrip(",")
        if mark == "$$SOE":
            body = []
        elif mark == "$$EOE" and body is not None:
            bodies.append(body)
            headings.append([])
            body = None
        elif line:
            headings[-1].append(line) if body is None else body.append((number, line))
    if body is not None:
        raise InputError("the table has no $$EOE, so the file is cut short")
    if not bodies:
        raise InputError("Horizons gave no table: there is no $$SOE")
    # A table's footer is the start of what stands above the next.
    return list(map(_table, headings, bodies, headings[1:]))


def _table(heading: Sequence[str], body: Sequence[_Line], footer: Sequence[str]) -> Table:
    matches = filter(None, map(_SETTING.fullmatch, heading))
    settings = {match[1].lower(): match[2].strip(" ,") for match in matches}

    def setting(name: str) -> str:
        if name.lower() not in settings:
            raise InputError(f'the heading has no "{name}"; keep all of a table of vectors')
        return settings[name.lower()]

    if not settings.keys() & {"target body name", "center body name", "output units"}:
        raise InputError(f"this is {HORIZONS_WITH_NO_HEADING}")
    if "rel. light bend" in settings and "output type" not in settings:
        raise InputError("this is an observer's table; ask Horizons for geometric vectors")
    if not (kind := setting("Output type")).lower().startswith("geometric cartesian"):
        raise InputError(f"this is {quoted(kind)}; ask Horizons for geometric vectors")
    if (site := settings.get("center-site name", "BODY CENTER")).upper() not in _CENTRAL_SITES:
        raise InputError(f"the centre {quoted(site)} is a site; ask for the centre of a body")
    if (units := setting("Output units").upper()) not in _UNITS:
        raise InputError(f"the units {quoted(units)} are none of {', '.join(_UNITS)}")
    scale, columns = _columns(heading)
    if missing := [name for name in _STATE if name not in columns]:
        lacking = "velocities" if missing[0] == "VX" else "positions"
        raise InputError(f"the table has no {lacking}; ask Horizons for state vectors (table 2)")
    rows = list(_csv_rows(body, columns) if body and "," in body[0][1] else _rows(body, columns))
    length, time = _au(footer) if units == "AU-D" else 1.0, 1.0 if units == "KM-S" else DAY
    with np.errstate(over="ignore"):
        states = np.reshape([_state(row) for row in rows], (-1, 6)) * np.repeat(
            [length, length / time], 3
        )
    return Table(
        setting("Target body name"),
        _NUMBERED.sub("", setting("Center body name")),
        _frame(setting("Reference frame"), settings.get("coordinate systm", "")),
        "TDB" if scale == "CT" else scale,
        [date for _, date, _ in rows],
        states,
    )


def _au(footer: Sequence[str]) -> float:
    """Until 2012 it was measured, and each ephemeris had its own."""
    own = next(filter(None, map(_OWN_AU.search, footer)), None)
    size = float(own[1].upper().replace("D", "E")) if own else AU
    if abs(size / AU - 1) > 1e-4:
        raise InputError(f"the footer's au, {size:g} km, cannot be right")
    return size


def _columns(heading: Sequence[str]) -> tuple[str, list[str]]:
    """The time scale, and the names above the table, which begin with JDTDB or the like."""
    for index in reversed(range(len(heading))):
        if match := _COLUMNS.match(heading[index]):
            names = " ".join(heading[index:]).upper().partition("*")[0]
            parts = names.rstrip(", ").split(",") if "," in names else names[match.end() :].split()
            return match[1].upper(), [part.strip() for part in parts]
    raise InputError("the names of the columns, which begin with JDTDB or JDUT, are missing")


def _frame(frame: str, plane: str) -> str:
    """Until 2021, the plane had a line of its own."""
    if frame.upper() in ("ICRF", "ICRF/J2000.0"):
        if re.match("Ecliptic (?:and Mean Equinox of Reference Epoch|of J2000)", plane, re.I):
            return ECLIPTIC
        return "ICRF" if not plane or plane.lower().startswith("earth mean equator") else plane
    return ECLIPTIC if frame.lower().startswith("ecliptic of j2000") else frame


def _date(julian: str, calendar: str) -> str:
    """The calendar's is exact for a round time, which the nine places of a Julian date are not."""
    try:
        is_gregorian = float(julian) >= _FIRST_GREGORIAN_DAY
    except ValueError:
        is_gregorian = False
    match = _CALENDAR_DATE.match(calendar)
    return match[0] if match and is_gregorian else f"JD {julian}"


def _csv_rows(body: Sequence[_Line], columns: Sequence[str]) -> Iterator[_Row]:
    count = len(columns)  # in older tables the calendar date's has no name
    for number, line in body:
        cells = [cell.strip() for cell in line.rstrip(", ").split(",")]
        if len(cells) != count:
            raise InputError(f"line {number}: the row has {len(cells)} cells for {count} columns")
        yield number, _date(*cells[:2]), dict(zip(columns, cells, strict=False))


def _rows(body: Sequence[_Line], columns: Sequence[str]) -> Iterator[_Row]:
    """A line with the date, and then three values to a line."""
    starts = [
        (index, match) for index, line in enumerate(body) if (match := _ROW.fullmatch(line[1]))
    ]
    if body and (not starts or starts[0][0]):
        raise InputError(f"line {body[0][0]}: {quoted(body[0][1])} is not the date of a row")
    ends = [index for index, _ in starts[1:]] + [len(body)]
    for (start, match), end in zip(starts, ends, strict=False):
        text = " ".join(line for _, line in body[start + 1 : end])
        pairs = _LABELLED.findall(text.upper())
        number = body[start][0]
        if len(dict(pairs)) < len(pairs) or (not pairs and len(text.split()) != len(columns)):
            raise InputError(f"line {number}: the row does not have one value for each column")
        cells = dict(pairs or zip(columns, text.split(), strict=True))
        yield number, _date(match[1], match[2] or ""), cells


def _state(row: _Row) -> list[float]:
    number, _, cells = row
    try:
        return [float(read_typed(cells[name])) for name in _STATE]
    except KeyError as error:
        raise InputError(f"line {number}: the row has no {error.args[0]}") from None
    except NumberError as error:
        raise InputError(f"line {number}: in this row, {error}") from None
