"""The modern port's results as JSON, with every digit of each double."""

import json
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import TextIO

import numpy as np

from modern_port.writing.header import Header, described
from modern_port.writing.numerals import json_list
from modern_port.writing.orbits import ELEMENT_NAMES, orbits_of
from modern_port.writing.sheets import sheets
from modern_port.writing.tables import (
    BodiesTable,
    EnsembleTable,
    Events,
    Rows,
    SpacecraftTable,
    Table,
)

JSON_FORMAT = "virtual-mass propagate"
JSON_VERSION = 1

_ROWS_AT_ONCE = 2**12
_FEW_NUMBERS = 50
_SIX = ", ".join(["%s"] * 6)
_EVENT = (
    f'{{"kind": "%s", "body": %s, "time": %s, "date": %s, "distance": %s, "state": [{_SIX}]%s, '
    f'"relative_state": [{_SIX}], "altitude": %s, "elements": %s, "b_plane": %s}}'
)
_ELEMENTS = "{" + ", ".join(f'"{name}": %s' for name in ELEMENT_NAMES) + "}"

_Fields = dict[str, object]


def write_json(tables: Sequence[Table], stream: TextIO) -> None:
    """One object that lists the problems. An ensemble's members come one to a line."""
    stream.write(_opened({"format": JSON_FORMAT, "version": JSON_VERSION}, "problems"))
    for index, table in enumerate(tables):
        stream.write(",\n" if index else "\n")
        if isinstance(table, EnsembleTable):
            stream.writelines(_ensemble(table))
        else:
            fields = _bodies(table) if isinstance(table, BodiesTable) else _spacecraft(table)
            stream.writelines(_pieces(_heading(table.header) | fields))
    stream.write("\n]}\n")


def _opened(fields: Mapping[str, object], last: str) -> str:
    """An object, as far as the bracket that opens its last field's list."""
    return json.dumps({**fields, last: []}).removesuffix("]}")


def _heading(header: Header) -> _Fields:
    bodies = zip(header.system.names, header.system.gms, header.system.radii, strict=True)
    return {
        "name": header.name,
        "frame": header.frame,
        "axes": header.axes,
        "origin": header.origin,
        "length_unit": header.units.length and header.units.length.name,
        "time_unit": header.units.time and header.units.time.name,
        "epoch": header.units.epoch and str(header.units.epoch),
        "tolerance": header.tolerance,
        "bodies": [{"name": name, "gm": gm, "radius": radius} for name, gm, radius in bodies],
    }


def _forces(header: Header) -> list[str]:
    return [described(force, header.system) for force in header.forces]


def _spacecraft(table: SpacecraftTable) -> _Fields:
    header, jumps = table.header, None
    if table.jumps is not None:
        dates = iter(header.dates(table.jumps[:, :2].ravel()) or [])
        jumps = [
            {"date": next(dates), "time": time, "next_time": next_time, "delta_v": delta_v}
            | {"distance": distance, "next_date": next(dates)}
            for time, next_time, delta_v, distance in table.jumps.tolist()
        ]
    optional = {"miss": table.miss, "jumps": jumps}
    optional |= {"transitions": table.transitions, "covariance": table.covariance}
    return {
        "steps": table.steps,
        **_columns(table),
        "events": _events(header, table.events),
        "forces": _forces(header),
        **{name: value for name, value in optional.items() if value is not None},
    }


def _ensemble(table: EnsembleTable) -> Iterator[str]:
    header = table.header
    yield _opened(_heading(header), "members")
    for sheet in sheets(table, events=False):
        assert sheet.members is not None
        columns = _columns(sheet.rows, sheet.digits)
        events = list(_events(header, sheet.events, digits=6))
        members, firsts = np.unique(sheet.members, return_index=True)
        rows = [*firsts.tolist(), len(sheet.members)]
        parts = pairwise(rows), pairwise(sheet.marked.searchsorted(rows).tolist())
        for member, own_rows, own_events in zip(members.tolist(), *parts, strict=True):
            fields = _sliced(columns, slice(*own_rows))
            fields["events"] = iter(events[slice(*own_events)])
            yield (",\n" if member else "\n") + "".join(_pieces(fields))
    yield f'\n], "forces": {json.dumps(_forces(header))}}}'


def _sliced(columns: _Fields, part: slice) -> _Fields:
    fields = dict(columns)
    for name, column in columns.items():
        if isinstance(column, dict):
            fields[name] = _sliced(column, part)
        elif isinstance(column, list | np.ndarray):
            fields[name] = column[part]
    return fields


def _bodies(table: BodiesTable) -> _Fields:
    return {
        "steps": table.steps,
        "times": table.times,
        "dates": table.header.dates(table.times),
        "states": table.states,
        **table.totals,
        "events": _events(table.header, table.events),
    }


def _pieces(value: object) -> Iterator[str]:
    """As `json.dumps`, but an array comes in parts, with null for NaN and infinity.

    An iterator gives the items of a list, already as JSON.
    """
    if isinstance(value, dict):
        for index, (key, item) in enumerate(value.items()):
            yield f'{", " if index else "{"}"{key}": '
            yield from _pieces(item)
        yield "}"
    elif not isinstance(value, np.ndarray):
        yield f"[{', '.join(value)}]" if isinstance(value, Iterator) else json.dumps(value)
    elif value.size <= _FEW_NUMBERS and "n" not in (text := str(value.tolist())):
        yield text
    else:
        for first in range(0, len(value), _ROWS_AT_ONCE):
            text = json_list(value[first : first + _ROWS_AT_ONCE])[1:-1].replace(",", ", ")
            yield f"{', ' if first else '['}{text}"
        yield "]"


def _columns(rows: Rows, digits: int | None = None) -> _Fields:
    return {
        "times": rows.times,
        "dates": rows.header.dates(rows.times, digits),
        "states": rows.states,
        "jacobi": rows.jacobi,
        "virtual_mass": vars(rows.mass),
    }


def _events(header: Header, events: Events, digits: int | None = None) -> Iterator[str]:
    """Each as JSON, with its numbers spelt in bulk. A parabola's axis, being infinite, is null."""
    names = [json.dumps(name) for name in header.system.names]
    digits = digits or header.digits_for(events["time"])
    for first in range(0, len(events), _ROWS_AT_ONCE):
        part = events[first : first + _ROWS_AT_ONCE]
        numbers = part["time"], part["distance"], part["state"], *orbits_of(header, part)
        texts = json_list(np.column_stack(numbers))[2:-2].split("],[")
        dates = header.dates(part["time"], digits)
        for row, (kind, body, other) in enumerate(part[["kind", "body", "other"]].tolist()):
            words = texts[row].split(",")
            elements, (b_t, b_r) = tuple(words[15:22]), words[22:]
            yield _EVENT % (
                *(kind, names[body], words[0], f'"{dates[row]}"' if dates else "null"),
                *words[1:8],
                "" if other < 0 else f', "other": {names[other]}',
                *words[8:15],
                "null" if elements[0] == "null" else _ELEMENTS % elements,
                "null" if b_t == "null" else f"[{b_t}, {b_r}]",
            )
