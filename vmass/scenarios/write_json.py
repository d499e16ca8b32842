"""The modern port's results as JSON, with every digit of each double."""

import json
from collections.abc import Iterator, Sequence
from typing import Any, TextIO

import numpy as np

from modern_port.propagation.motion import Contact, Motion
from modern_port.propagation.trajectory import Trajectory
from vmass.scenarios.forces import described
from vmass.scenarios.numerals import json_list
from vmass.scenarios.plans import Flight
from vmass.scenarios.rows import Flown, Rows, totals

JSON_FORMAT = "virtual-mass propagate"
JSON_VERSION = 1

_ROWS_AT_ONCE = 2**12
_FEW_NUMBERS = 50


def write_json(flown: Sequence[Flown], stream: TextIO) -> None:
    """One object that lists the problems. An ensemble's members come one to a line."""
    stream.write(_opened({"format": JSON_FORMAT, "version": JSON_VERSION}, "problems"))
    for index, one in enumerate(flown):
        stream.write(",\n" if index else "\n")
        if isinstance(one.result, Trajectory):
            (rows,) = one
            fields = {**_heading(one), "steps": one.result.steps, **_path(rows)}
            stream.writelines(_pieces(fields | _additions(one) | _matrices(one)))
            continue
        if isinstance(one.result, Motion):
            stream.writelines(_pieces(_heading(one) | _motion(one.flight, one.result)))
            continue
        stream.write(_opened(_heading(one), "members"))
        for rows in one:
            stream.write((",\n" if rows.member else "\n") + "".join(_pieces(_path(rows))))
        stream.write(f'\n], "forces": {json.dumps(_forces(one))}}}')
    stream.write("\n]}\n")


def _opened(fields: dict[str, Any], last: str) -> str:
    """An object, as far as the bracket that opens its last field's list."""
    return json.dumps({**fields, last: []}).removesuffix("]}")


def _heading(one: Flown) -> dict[str, Any]:
    flight, system = one.flight, one.flight.system
    bodies = zip(system.names, system.gms, system.radii, strict=True)
    return {
        "name": flight.spacecraft.name,
        "frame": flight.frame,
        "axes": flight.axes,
        "origin": flight.origin,
        "length_unit": flight.length_unit and flight.length_unit.name,
        "time_unit": flight.time_unit and flight.time_unit.name,
        "epoch": flight.epoch and str(flight.epoch),
        "tolerance": flight.tolerance,
        "bodies": [{"name": name, "gm": gm, "radius": radius} for name, gm, radius in bodies],
    }


def _forces(one: Flown) -> list[str]:
    return [described(force, one.flight.system) for force in one.flight.forces]


def _additions(one: Flown) -> dict[str, Any]:
    if one.comparison is None:
        return {"forces": _forces(one)}
    jumps = one.comparison.jumps
    dates = one.flight.dates(np.array([jump.time for jump in jumps])) or []
    return {
        "forces": _forces(one),
        "miss": one.comparison.miss,
        "jumps": [
            {"date": date, **jump._asdict()} for jump, date in zip(jumps, dates, strict=True)
        ],
    }


def _matrices(one: Flown) -> dict[str, Any]:
    matrices = {"transitions": one.transitions, "covariance": one.covariance}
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


def _motion(flight: Flight, motion: Motion) -> dict[str, Any]:
    rows = Rows(flight, motion.times, motion.states, motion.events)
    path = {"steps": motion.steps, "times": rows.times, "dates": rows.dates, "states": rows.states}
    return path | totals(motion) | {"events": _events(rows)}


def _events(rows: Rows) -> list[dict[str, Any]]:
    dated, names = rows.at_events().dates if rows.events else None, rows.flight.system.names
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
        for event, date in zip(rows.events, dates, strict=True)
    ]
