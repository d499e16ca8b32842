"""A table's rows, or its events, in portions that take little memory."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, islice

import numpy as np

from modern_port.checks import Floats
from modern_port.writing.tables import (
    BodiesTable,
    EnsembleTable,
    EventRow,
    Rows,
    SpacecraftTable,
    Table,
)

_ROWS_OF_A_SHEET = 2**10
ROWS_FLOWN_AT_ONCE = 2**14


@dataclass(frozen=True)
class Sheet:
    rows: Rows
    marks: Mapping[int, EventRow]
    """The event that a row stands for."""
    members: Sequence[int] | None = None
    digits: int | None = None
    """Of the dates, where other sheets have a say in it."""
    totals: Mapping[str, Floats] = field(default_factory=dict)
    """For free bodies, those of all of them at each row's time."""


def sheets(table: Table, events: bool) -> Iterator[Sheet]:
    if isinstance(table, EnsembleTable):
        return _sheets_of_members(table, events)
    if isinstance(table, BodiesTable):
        return _sheets_of_bodies(table, events)
    if events:
        return iter([Sheet(Rows.at(table.header, table.events), dict(enumerate(table.events)))])
    return _sheets_of_path(table)


def batches(table: EnsembleTable) -> Iterator[list[tuple[int, Rows]]]:
    """The members with their numbers, as many at a time as fill a sheet."""
    members = enumerate(table.members)
    while batch := list(islice(members, 1 + _ROWS_OF_A_SHEET // len(table.times))):
        yield batch


def _sheets_of_path(path: SpacecraftTable) -> Iterator[Sheet]:
    header, unflown = path.header, path.unflown
    kind, body, *_ = header.until or ("", "")
    endings = [
        event
        for event in path.events
        if event.kind == "impact"
        or (event.kind == kind and (kind == "plane" or event.body == body))
    ]
    end = len(path.times) - len(endings)
    digits = header.digits_for(path.times if unflown is None else unflown)
    whole = [(path.times[:end], path.states[:end])]
    for times, states in whole if unflown is None else _flown_in_parts(path, unflown, end):
        for first in range(0, len(times), _ROWS_OF_A_SHEET):
            part = slice(first, first + _ROWS_OF_A_SHEET)
            yield Sheet(Rows(header, times[part], states[part]), {}, digits=digits)
    rows = Rows(header, path.times[end:], path.states[end:])
    yield Sheet(rows, dict(enumerate(endings)), digits=digits)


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


def _sheets_of_members(table: EnsembleTable, events: bool) -> Iterator[Sheet]:
    header = table.header
    digits = 6 if events else header.digits_for(table.times)
    for batch in batches(table):
        numbers, members = zip(*batch, strict=True)
        marked = [event for one in members for event in one.events]
        counts = [len(one.events if events else one.times) for one in members]
        ends = zip(accumulate(counts), members, strict=True)
        places = [row for end, one in ends for row in range(end - len(one.events), end)]
        if events:
            rows = Rows.at(header, marked)
        else:
            times = np.concatenate([one.times for one in members])
            rows = Rows(header, times, np.concatenate([one.states for one in members]))
        marks = dict(zip(places, marked, strict=True))
        yield Sheet(rows, marks, np.repeat(numbers, counts).tolist(), digits)


def _sheets_of_bodies(table: BodiesTable, events: bool) -> Iterator[Sheet]:
    """Time by time, with the bodies for members. A contact marks the rows of both."""
    header, count = table.header, table.states.shape[1]
    digits, marks = header.digits_for(table.times), dict[int, EventRow]()
    for one in table.events:
        assert one.other is not None and one.body_state is not None
        row = int(np.flatnonzero(table.times == one.time)[-1])
        marks[row * count + one.other] = one
        marks[row * count + one.body] = one._replace(
            body=one.other, state=one.body_state, other=one.body, body_state=one.state
        )
    places = sorted(marks) if events else range(count * len(table.times))
    for first in range(0, len(places), _ROWS_OF_A_SHEET):
        part = places[first : first + _ROWS_OF_A_SHEET]
        rows, bodies = np.divmod(part, count)
        marked = {part.index(place): marks[place] for place in sorted(marks) if place in part}
        yield Sheet(
            Rows(header, table.times[rows], table.states[rows, bodies], [*marked.values()]),
            marked,
            bodies.tolist(),
            digits,
            {name: values[rows] for name, values in table.totals.items()},
        )
