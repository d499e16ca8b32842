"""From a namelist's groups, or the options, to the forces that the modern port takes."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from cards.scenario import Entry
from modern_port.checks import from_home
from modern_port.errors import InputError
from modern_port.forces.gravity import Harmonics, PointMasses
from modern_port.forces.kinds import Kind
from modern_port.forces.propulsion import Burn, Thrust
from modern_port.forces.sunlight import Sunlight
from modern_port.units import Unit

_DATES = {"date": "time", "start_date": "start", "stop_date": "stop"}


def force_of(
    entry: Entry,
    span: tuple[float, float],
    time_of: Callable[[str], float],
    length_unit: Unit | None,
    folder: Path,
) -> Kind:
    """`span` is the flight's earliest and latest time. A file is sought from `folder`."""
    values: dict[str, Any] = {
        _DATES.get(name, name): time_of(value) if name in _DATES else value
        for name, value in entry.values.items()
    }
    for name in ("acceleration", "delta_v"):
        if isinstance(values.get(name), tuple) and len(values[name]) == 1:
            values[name] = values[name][0]
    match entry.kind:
        case "harmonics":
            return _harmonics(values, length_unit, folder)
        case "point_masses":
            return PointMasses(offsets=np.reshape(values.pop("offsets"), (-1, 3)), **values)
        case "sunlight":
            return Sunlight(**values)
        case "thrust":
            return Thrust(**_with_ends(values, span))
        case _:
            return Burn(**values)


def _with_ends(values: Mapping[str, Any], span: tuple[float, float]) -> dict[str, Any]:
    """Those left out lie at the ends of the flight, or beyond them where no mass is lost."""
    if "exhaust_speed" not in values:
        span = (-np.inf, np.inf)
    start = values.get("start", min(span[0], np.nextafter(values.get("stop", np.inf), -np.inf)))
    return {"start": start, "stop": max(span[1], np.nextafter(start, np.inf)), **values}


def _harmonics(values: dict[str, Any], length_unit: Unit | None, folder: Path) -> Harmonics:
    if "c" in values:
        return Harmonics(c=_by_degree(values.pop("c")), s=_by_degree(values.pop("s", ())), **values)
    body, degree = values.pop("body"), values.pop("degree", None)
    if "file" in values:
        field = Harmonics.read(folder / from_home(values.pop("file")), body, degree=degree)
    else:
        field = Harmonics.of(body) if degree is None else Harmonics.of(body, degree)
    if "radius" not in values:
        if length_unit is None:
            raise InputError(
                "the field's radius is in km, so give its radius here, or a length_unit"
            )
        values["radius"] = field.radius / length_unit.size
    return replace(field, **values)


def _by_degree(coefficients: tuple[float, ...]) -> list[tuple[float, ...]]:
    """From the list (2, 0), (2, 1), (2, 2), (3, 0)... to a row for each degree."""
    rows: list[tuple[float, ...]] = [(0.0,), (0.0,)]
    while coefficients:
        row, coefficients = coefficients[: len(rows) + 1], coefficients[len(rows) + 1 :]
        rows.append(row)
    return rows
