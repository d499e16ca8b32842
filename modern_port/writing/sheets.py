"""A table's rows, or its events, in portions that take little memory."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from modern_port.checks import Floats
from modern_port.writing.tables import (
    BodiesTable,
    EnsembleTable,
    Events,
    Rows,
    SpacecraftTable,
    Table,
)

_ROWS_OF_A_SHEET = 2**10
ROWS_FLOWN_AT_ONCE = 2**14


@dataclass(frozen=True)
class Sheet:
    rows: Rows
    events: Events
    marked: NDArray[np.intp]
    """The row that stands for each event."""
    members: NDArray[np.intp] | None = None
    digits: int | None = None
    """Of the dates, where other sheets have a say in it."""
    totals: Mapping[str, Floats] = field(default_factory=dict)
    """For free bodies, those of all of them at each row's time."""


def sheets(table: Table, events: bool) -> Iterator[Sheet]:
    if isinstance(table, BodiesTable):
        return _sheets_of_bodies(table, events)
    if events:
        return _sheets_of_events(table)
    return _sheets_of_members(table) if isinstance(table, EnsembleTable) else _sheets_of_path(table)


def _sheets_of_events(table: SpacecraftTable | EnsembleTable) -> Iterator[Sheet]:
    has_members = isinstance(table, EnsembleTable)
    digits = 6 if has_members else table.header.digits_for(table.events["time"])
    for first in range(0, len(table.events), _ROWS_OF_A_SHEET):
        part = table.events[first : first + _ROWS_OF_A_SHEET]
        rows, members = Rows(table.header, part["time"], part["state"]), part["member"]
        yield Sheet(rows, part, np.arange(len(part)), members if has_members else None, digits)


def _sheets_of_path(path: SpacecraftTable) -> Iterator[Sheet]:
    header, events, unflown = path.header, path.events, path.unflown
    kind, body, *_ = header.until or ("", -1)
    is_until = (events["kind"] == kind) & (kind == "plane" or events["body"] == body)
    endings = events[is_until | (events["kind"] == "impact")]
    end = len(path.times) - len(endings)
    digits = header.digits_for(path.times if unflown is None else unflown)
    whole = [(path.times[:end], path.states[:end])]
    for times, states in whole if unflown is None else _flown_in_parts(path, unflown, end):
        for first in range(0, len(times), _ROWS_OF_A_SHEET):
            part = slice(first, first + _ROWS_OF_A_SHEET)
            rows = Rows(header, times[part], states[part])
            yield Sheet(rows, endings[:0], np.arange(0), digits=digits)
    if len(endings):
        rows = Rows(header, path.times[end:], path.states[end:])
        yield Sheet(rows, endings, np.arange(len(endings)), digits=digits)


def _flown_in_parts(
    path: SpacecraftTable, times: Floats, end: int
) -> Iterator[tuple[Floats, Floats]]:
    """The rows that are reached. `path` has the flight's ends: from row `end` on, its endings."""
    earliest, latest = path.span
    # Each part is flown from the start, which costs little if it has a row for every step.
    size = max(ROWS_FLOWN_AT_ONCE, path.steps)
    for first in range(0, len(times), size):
        part = times[first : first + size]
        part = part[(earliest <= part) & (part <= latest) & ~np.isin(part, path.times[end:])]
        yield part, path.states_at(part)


def _sheets_of_members(table: EnsembleTable) -> Iterator[Sheet]:
    """Member by member: the rows that it reached, and then its endings."""
    digits = table.header.digits_for(table.times)
    count = 1 + _ROWS_OF_A_SHEET // (1 + len(table.times))
    for first in range(0, len(table.states), count):
        states = table.states[first : first + count]
        ends = table.events[slice(*table.events["member"].searchsorted([first, first + count]))]
        is_reached = ~np.isnan(states[..., 0])
        at_end, row = np.nonzero(ends["time"][:, None] == table.times)
        is_reached[ends["member"][at_end] - first, row] = False
        member, row = np.nonzero(is_reached)
        order = (members := np.concatenate([first + member, ends["member"]])).argsort(kind="stable")
        times = np.concatenate([table.times[row], ends["time"]])[order]
        rows = Rows(table.header, times, np.vstack([states[member, row], ends["state"]])[order])
        yield Sheet(rows, ends, np.flatnonzero(order >= len(row)), members[order], digits)


def _sheets_of_bodies(table: BodiesTable, events: bool) -> Iterator[Sheet]:
    """Time by time, with the bodies for members. A contact marks the rows of both."""
    header, count, mirrored = table.header, table.states.shape[1], table.events.copy()
    for one, other in ("body", "other"), ("state", "body_state"):
        mirrored[one], mirrored[other] = table.events[other], table.events[one]
    contacts, digits = np.concatenate([table.events, mirrored]), header.digits_for(table.times)
    last_rows = np.array([np.flatnonzero(table.times == t)[-1] for t in contacts["time"]], int)
    marked, firsts = np.unique(count * last_rows + contacts["other"], return_index=True)
    places = marked if events else range(count * len(table.times))
    for first in range(0, len(places), _ROWS_OF_A_SHEET):
        part = np.array(places[first : first + _ROWS_OF_A_SHEET])
        rows, bodies = np.divmod(part, count)
        yield Sheet(
            Rows(header, table.times[rows], table.states[rows, bodies]),
            contacts[firsts[np.isin(marked, part)]],
            np.flatnonzero(np.isin(part, marked)),
            bodies,
            digits,
            {name: values[rows] for name, values in table.totals.items()},
        )
