"""The modern port's results as JSON, with every digit of each double."""

import json
import math
from collections.abc import Iterator, Sequence
from typing import Any, TextIO

import numpy as np

from modern_port.propagation.events import Event
from modern_port.propagation.motion import Contact, Motion
from modern_port.propagation.trajectory import Trajectory
from modern_port.writing.header import Header, described
from modern_port.writing.numerals import json_list
from modern_port.writing.orbits import orbit_of
from modern_port.writing.report import Report
from modern_port.writing.rows import Rows, each_path, totals

JSON_FORMAT = "virtual-mass propagate"
JSON_VERSION = 1

_ROWS_AT_ONCE = 2**12
_FEW_NUMBERS = 50


def write_json(reports: Sequence[Report], stream: TextIO) -> None:
    """One object that lists the problems. An ensemble's members come one to a line."""
    stream.write(_opened({"format": JSON_FORMAT, "version": JSON_VERSION}, "problems"))
    for index, one in enumerate(reports):
        stream.write(",\n" if index else "\n")
        if isinstance(one.result, Trajectory):
            (rows,) = each_path(one)
            fields = {**_heading(one), "steps": one.result.steps, **_path(rows)}
            stream.writelines(_pieces(fields | _additions(one) | _matrices(one)))
            continue
        if isinstance(one.result, Motion):
            stream.writelines(_pieces(_heading(one) | _motion(one._header, one.result)))
            continue
        stream.write(_opened(_heading(one), "members"))
        for rows in each_path(one):
            stream.write((",\n" if rows.member else "\n") + "".join(_pieces(_path(rows))))
        stream.write(f'\n], "forces": {json.dumps(_forces(one))}}}')
    stream.write("\n]}\n")


def _opened(fields: dict[str, Any], last: str) -> str:
    """An object, as far as the bracket that opens its last field's list."""
    return json.dumps({**fields, last: []}).removesuffix("]}")


def _heading(one: Report) -> dict[str, Any]:
    header, system = one._header, one._header.system
    bodies = zip(system.names, system.gms, system.radii, strict=True)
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


def _forces(one: Report) -> list[str]:
    return [described(force, one._header.system) for force in one._header.forces]


def _additions(one: Report) -> dict[str, Any]:
    if one.miss is None:
        return {"forces": _forces(one)}
    jumps = one.jumps
    dates = one._header.dates(np.ravel([(jump.time, jump.next_time) for jump in jumps])) or []
    return {
        "forces": _forces(one),
        "miss": one.miss,
        "jumps": [
            {"date": date, **jump._asdict(), "next_date": next_date}
            for jump, date, next_date in zip(jumps, dates[::2], dates[1::2], strict=True)
        ],
    }


def _matrices(one: Report) -> dict[str, Any]:
    matrices = {"transitions": one._transitions, "covariance": one.covariance}
    return {name: each for name, each in matrices.items() if each is not None}


def _pieces(value: object) -> Iterator[str]:
    """As `json.dumps`, but an array comes in parts, with null for NaN and infinity."""
    if isinstance(value, dict):
        for index, (key, item) in enumerate(value.items()):
            yield f'{", " if index else "{"}"{key}": '
            yield from _pieces(item)
        yield "}"
    elif not isinstance(value, np.ndarray):
        yield json.dumps(value)
    elif value.size <= _FEW_NUMBERS and "n" not in (text := str(value.tolist())):
        yield text
    else:
        for first in range(0, len(value), _ROWS_AT_ONCE):
            text = json_list(value[first : first + _ROWS_AT_ONCE])[1:-1].replace(",", ", ")
            yield f"{', ' if first else '['}{text}"
        yield "]"


def _path(rows: Rows) -> dict[str, Any]:
    return {
        "times": rows.times,
        "dates": rows.dates,
        "states": rows.states,
        "jacobi": rows.jacobi,
        "virtual_mass": vars(rows.mass),
        "events": _events(rows),
    }


def _motion(header: Header, motion: Motion) -> dict[str, Any]:
    rows = Rows(header, motion.times, motion.states, motion.events)
    path = {"steps": motion.steps, "times": rows.times, "dates": rows.dates, "states": rows.states}
    return path | totals(motion) | {"events": _events(rows)}


def _events(rows: Rows) -> list[dict[str, Any]]:
    dated, names = rows.at_events().dates if rows.events else None, rows.header.system.names
    dates: Sequence[str | None] = dated or [None] * len(rows.events)
    return [
        {
            "kind": event.kind,
            "body": names[event.body],
            "time": event.time,
            "date": date,
            "distance": event.distance,
            "state": event.state.tolist(),
        }
        | ({"other": names[event.other]} if isinstance(event, Contact) else {})
        | _orbit(event)
        for event, date in zip(rows.events, dates, strict=True)
    ]


def _orbit(event: Event) -> dict[str, object]:
    """A parabola's axis, which is infinite, is null."""
    state, altitude, elements, b_plane = orbit_of(event)
    return {
        "relative_state": state.tolist(),
        "altitude": altitude,
        "elements": elements and {k: v if math.isfinite(v) else None for k, v in elements.items()},
        "b_plane": b_plane,
    }
