"""A table of vectors from JPL Horizons: labelled, unlabelled or CSV."""

import re
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from cards.findings import quoted
from cards.numbers import NumberError, read_typed
from modern_port.errors import InputError
from modern_port.units import AU, DAY
from vmass.ephemerides.tables import ECLIPTIC, Table

_UNITS = {"KM-S": (1.0, 1.0), "KM-D": (1.0, DAY), "AU-D": (AU, DAY)}
_STATE = ("X", "Y", "Z", "VX", "VY", "VZ")

_SETTING = re.compile(r"([A-Za-z][A-Za-z .-]*?) *: *([^{]*).*")
_COLUMNS = re.compile(r"JD ?(TDB|CT|TT|UT)\b", re.I)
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
    tables: list[Table] = []
    heading: list[str] = []
    body: list[_Line] | None = None
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        mark = line.upper().rstrip(",")
        if mark == "$$SOE":
            body = []
        elif mark == "$$EOE" and body is not None:
            tables.append(_table(heading, body))
            heading, body = [], None
        elif line:
            heading.append(line) if body is None else body.append((number, line))
    if body is not None:
        raise InputError("the table has no $$EOE, so the file is cut short")
    if not tables:
        raise InputError("Horizons gave no table: there is no $$SOE")
    return tables


def _table(heading: Sequence[str], body: Sequence[_Line]) -> Table:
    matches = filter(None, map(_SETTING.fullmatch, heading))
    settings = {match[1].lower(): match[2].strip(" ,") for match in matches}

    def setting(name: str) -> str:
        if name.lower() not in settings:
            raise InputError(f'the heading has no "{name}"; keep all of a table of vectors')
        return settings[name.lower()]

    if "rel. light bend" in settings and "output type" not in settings:
        raise InputError("this is an observer's table; ask Horizons for geometric vectors")
    if not (kind := setting("Output type")).lower().startswith("geometric cartesian"):
        raise InputError(f"this is {quoted(kind)}; ask Horizons for geometric vectors")
    if (site := settings.get("center-site name", "BODY CENTER")).upper() != "BODY CENTER":
        raise InputError(f"the centre {quoted(site)} is a site; ask for the centre of a body")
    if (units := setting("Output units").upper()) not in _UNITS:
        raise InputError(f"the units {quoted(units)} are none of {', '.join(_UNITS)}")
    scale, columns = _columns(heading)
    if missing := [name for name in _STATE if name not in columns]:
        lacking = "velocities" if missing[0] == "VX" else "positions"
        raise InputError(f"the table has no {lacking}; ask Horizons for state vectors (table 2)")
    rows = list(_csv_rows(body, columns) if body and "," in body[0][1] else _rows(body, columns))
    length, time = _UNITS[units]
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
