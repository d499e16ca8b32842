"""The modern port's results as CSV, with every digit of each double."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from itertools import repeat
from typing import TextIO

import numpy as np

from modern_port.checks import Floats
from modern_port.propagation.events import Event
from modern_port.propagation.motion import Motion
from modern_port.writing.numerals import cells
from modern_port.writing.orbits import ELEMENT_NAMES, orbit_of
from modern_port.writing.report import Report
from modern_port.writing.rows import Sheet, sheets, sigmas

_STATE = ("x", "y", "z", "vx", "vy", "vz")
_MASS = tuple(f"mass_{name}" for name in (*_STATE, "gm"))
_COLUMNS = ("problem", "member", "time", "date", *_STATE, "jacobi", *_MASS)
_EVENT_COLUMNS = ("event", "body", "distance")
_FREE_COLUMNS = (
    *("name", "energy"),
    *(f"{total}_{axis}" for total in ("momentum", "angular_momentum") for axis in "xyz"),
)
_SIGMAS = tuple(f"sigma_{name}" for name in _STATE)
_TRANSITIONS = tuple(f"d{row}_d{column}0" for row in _STATE for column in _STATE)
_ORBIT_COLUMNS = (
    *(f"relative_{name}" for name in _STATE),
    "altitude",
    *ELEMENT_NAMES,
    "b_t",
    "b_r",
)
_ROWS_AT_ONCE = 2**10


def write_csv(reports: Sequence[Report], stream: TextIO, *, events: bool = False) -> None:
    """A row for each time or, with `events`, for each event."""
    added = {} if events else _comparison(reports[0])
    free = _FREE_COLUMNS if isinstance(reports[0].result, Motion) else ()
    has_sigmas = not events and any(one.covariance is not None for one in reports)
    names = [
        *free,
        *added,
        *_ORBIT_COLUMNS * events,
        *_SIGMAS * has_sigmas,
        *_TRANSITIONS * (not events and reports[0]._transitions is not None),
    ]
    stream.write(",".join((*_COLUMNS, *_EVENT_COLUMNS, *names)) + "\n")
    for one in reports:
        more = [*added.values()]
        if has_sigmas:
            more.append(
                repeat("," * 5) if one.covariance is None else _rows_of(sigmas(one.covariance))
            )
        if not events and one._transitions is not None:
            more.append(_rows_of(one._transitions))
        for sheet in sheets(one, events=events):
            columns = [*_columns(sheet), *more]
            if events:
                columns.append(_orbit_cells(sheet.marks[row]) for row in range(len(sheet.marks)))
            if lines := list(map(",".join, zip(*columns, strict=False))):
                stream.write("\n".join(lines) + "\n")


def _orbit_cells(event: Event) -> str:
    state, altitude, elements, b_plane = orbit_of(event)
    sizes_and_angles = elements.values() if elements else [""] * len(ELEMENT_NAMES)
    return ",".join(
        map(str, [*state.tolist(), altitude, *sizes_and_angles, *(b_plane or ("", ""))])
    )


def _rows_of(numbers: Floats) -> Iterator[str]:
    for first in range(0, len(numbers), _ROWS_AT_ONCE):
        part = numbers[first : first + _ROWS_AT_ONCE]
        yield from cells(part.reshape(len(part), -1))


def _comparison(report: Report) -> dict[str, Iterator[str]]:
    """Columns that run on from sheet to sheet."""
    if report.miss is None:
        return {}
    jumps = {jump.time: repr(jump.delta_v) for jump in report.jumps}
    return {
        "miss": iter(cells(report.miss)),
        "jump": (jumps.pop(time, "") for time in report.result.times.tolist()),
    }


def _as_text(name: str) -> str:
    """A spreadsheet would take a name that starts like a formula for one."""
    is_formula = name.startswith(("=", "+", "-", "@")) and not name[1:].isdecimal()
    cell = io.StringIO()
    csv.writer(cell).writerow([f"'{name}" if is_formula else name])
    return cell.getvalue().removesuffix("\r\n")


def _columns(sheet: Sheet) -> list[Iterable[str]]:
    rows, header = sheet.rows, sheet.rows.header
    blank = repeat("")
    bodies = [_as_text(name) for name in header.system.names] if sheet.marks or sheet.totals else []
    marks = [",,"] * len(rows.times)
    for row, event in sheet.marks.items():
        marks[row] = f"{event.kind},{bodies[event.body]},{event.distance}"
    ending: list[Iterable[str]]
    if sheet.totals:
        names = [bodies[member] for member in sheet.members or ()]
        ending = [repeat("," * (len(_MASS) - 1)), marks, names, *map(cells, sheet.totals.values())]
    else:
        mass = rows.mass
        ending = [cells(np.column_stack([mass.position, mass.velocity, mass.gm])), marks]
    return [
        repeat(_as_text(header.name)),
        blank if sheet.members is None else map(str, sheet.members),
        cells(rows.times),
        header.dates(rows.times, sheet.digits) or blank,
        cells(rows.states),
        blank if rows.jacobi is None else cells(rows.jacobi),
        *ending,
    ]
