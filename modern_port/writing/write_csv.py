"""The modern port's results as CSV, with every digit of each double."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, repeat
from typing import TextIO

import numpy as np

from modern_port.checks import Floats
from modern_port.writing.numerals import cells
from modern_port.writing.orbits import ELEMENT_NAMES, orbits_of
from modern_port.writing.sheets import Sheet, sheets
from modern_port.writing.tables import BodiesTable, SpacecraftTable, Table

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


def write_csv(tables: Sequence[Table], stream: TextIO, events: bool) -> None:
    """A row for each time or, with `events`, for each event."""
    added = [{} if events else _added_columns(table) for table in tables]
    groups = list(dict.fromkeys(names for columns in added for names in columns))
    groups.sort(key=lambda names: names == _TRANSITIONS)
    free = _FREE_COLUMNS * isinstance(tables[0], BodiesTable)
    names = chain(_COLUMNS, _EVENT_COLUMNS, free, _ORBIT_COLUMNS * events, *groups)
    stream.write(",".join(names) + "\n")
    for table, own in zip(tables, added, strict=True):
        more = [own.get(group, repeat("," * (len(group) - 1))) for group in groups]
        for sheet in sheets(table, events):
            if not len(sheet.rows.times):
                continue
            columns = [*_columns(sheet), *more]
            if events:
                orbits = np.column_stack(orbits_of(table.header, sheet.events))
                columns.append(cells(orbits, nan=""))
            stream.write("\n".join(map(",".join, zip(*columns, strict=False))) + "\n")


def _added_columns(table: Table) -> dict[tuple[str, ...], Iterator[str]]:
    """Those that only some flights have, by their names. They run on from sheet to sheet."""
    if not isinstance(table, SpacecraftTable):
        return {}
    columns: dict[tuple[str, ...], Iterator[str]] = {}
    if table.miss is not None and table.jumps is not None:
        jumps = {time: repr(delta_v) for time, _, delta_v, _ in table.jumps.tolist()}
        columns["miss",] = _rows_of(table.miss)
        columns["jump",] = (jumps.pop(time, "") for time in table.times.tolist())
    matrices = {_SIGMAS: table.sigmas, _TRANSITIONS: table.transitions}
    return columns | {names: _rows_of(one) for names, one in matrices.items() if one is not None}


def _rows_of(numbers: Floats) -> Iterator[str]:
    for first in range(0, len(numbers), _ROWS_AT_ONCE):
        part = numbers[first : first + _ROWS_AT_ONCE]
        yield from cells(part.reshape(len(part), -1))


def _as_text(name: str) -> str:
    """A spreadsheet would take a name that starts like a formula for one."""
    is_formula = name.startswith(("=", "+", "-", "@")) and not name[1:].isdecimal()
    cell = io.StringIO()
    csv.writer(cell).writerow([f"'{name}" if is_formula else name])
    return cell.getvalue().removesuffix("\r\n")


def _columns(sheet: Sheet) -> list[Iterable[str]]:
    rows, header = sheet.rows, sheet.rows.header
    blank = repeat("")
    events, marks = sheet.events, [",,"] * len(rows.times)
    bodies = [_as_text(name) for name in header.system.names] if len(events) or sheet.totals else []
    members = [] if sheet.members is None else sheet.members.tolist()
    fields = events["kind"].tolist(), events["body"].tolist(), cells(events["distance"])
    for row, kind, body, distance in zip(sheet.marked.tolist(), *fields, strict=True):
        marks[row] = f"{kind},{bodies[body]},{distance}"
    ending: list[Iterable[str]]
    if sheet.totals:
        names = [bodies[member] for member in members]
        ending = [repeat("," * (len(_MASS) - 1)), marks, names, *map(cells, sheet.totals.values())]
    else:
        mass = rows.mass
        ending = [cells(np.column_stack([mass.position, mass.velocity, mass.gm])), marks]
    return [
        repeat(_as_text(header.name)),
        map(str, members) if members else blank,
        cells(rows.times),
        header.dates(rows.times, sheet.digits) or blank,
        cells(rows.states),
        blank if rows.jacobi is None else cells(rows.jacobi),
        *ending,
    ]
