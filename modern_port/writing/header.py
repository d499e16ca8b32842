"""What a file says of a result besides its numbers: its name, frame, forces, units and dates."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from modern_port.checks import Floats
from modern_port.errors import InputError
from modern_port.forces.gravity import Harmonics, PointMasses
from modern_port.forces.kinds import Force
from modern_port.forces.propulsion import Burn, Thrust
from modern_port.forces.sunlight import Sunlight
from modern_port.plotting.frames import axes_name, origin_name
from modern_port.systems.base import System
from modern_port.systems.solar_system import SolarSystem
from modern_port.units import KILOMETRES, SECONDS, Unit, parse_unit

if TYPE_CHECKING:
    from modern_port.systems.dates import Epoch

_TIMES_AT_ONCE = 2**15


class Units(NamedTuple):
    length: Unit | None
    time: Unit | None
    epoch: "Epoch | None"
    """The date of time zero."""


def checked_units(system: System, length: object, time: object, epoch: object) -> Units:
    """Each is text, or None. The solar system has its own."""
    is_solar = isinstance(system, SolarSystem)
    length_unit = _unit("length_unit", length, KILOMETRES, "km" if is_solar else None)
    time_unit = _unit("time_unit", time, SECONDS, "s" if is_solar else None)
    if is_solar and (length_unit, time_unit) != (("km", 1), ("s", 1)):
        raise InputError("a 'solar' system is always in km and s")
    if epoch is None:
        own = system._epoch if isinstance(system, SolarSystem) else None
        return Units(length_unit, time_unit, own)
    if time_unit is None:
        raise InputError("an epoch needs a unit of time, such as --time-unit h")
    from modern_port.systems.dates import Epoch

    zero = Epoch.parse(epoch)
    if isinstance(system, SolarSystem) and zero != system._epoch:
        raise InputError(f"this solar system has its own epoch, {system._epoch}")
    return Units(length_unit, time_unit, zero)


def _unit(role: str, text: object, sizes: dict[str, float], default: str | None) -> Unit | None:
    if (text := default if text is None else text) is None:
        return None
    if not isinstance(text, str):
        raise InputError(f"{role} must be text, such as {next(iter(sizes))!r}, not {text!r:.60}")
    try:
        return parse_unit(text, sizes)
    except ValueError as error:
        raise InputError(*error.args) from None


@dataclass(frozen=True)
class Header:
    name: str
    system: System
    frame: str
    origin: str
    tolerance: float
    units: Units
    forces: tuple[Force, ...]
    until: tuple[str | int | float, ...] | None
    """With its body as an index."""
    interval: float | None
    """Between the rows. None if their times were listed, and infinite for the two ends alone."""

    @property
    def axes(self) -> str:
        return axes_name(self.system, self.frame)

    def dates(self, times: Floats, digits: int | None = None) -> list[str] | None:
        """None without an epoch."""
        _, unit, epoch = self.units
        if epoch is None or unit is None:
            return None
        clock = "TDB" if isinstance(self.system, SolarSystem) else None
        digits = digits or self.digits_for(times)
        distinct, places = np.unique(times, return_inverse=True)  # an ensemble repeats its times
        dates = epoch.dates(distinct * unit.size, digits, clock)
        return [dates[place] for place in places.tolist()]

    def digits_for(self, times: Floats) -> int:
        """Six after the second, or nine if two different times would then look alike."""
        _, unit, epoch = self.units
        if epoch is None or unit is None:
            return 6
        ordered = times if (times[1:] >= times[:-1]).all() else np.sort(times)
        for first in range(0, len(ordered), _TIMES_AT_ONCE):
            part = np.unique(ordered[first : first + _TIMES_AT_ONCE + 1])
            close = np.flatnonzero(np.diff(part) * unit.size < 2e-6)
            near = part[np.union1d(close, close + 1)]
            if len(near) and len(set(self.dates(near, 6) or ())) < len(near):
                return 9
        return 6


def checked_header(
    system: System,
    frame: str,
    tolerance: float,
    forces: tuple[Force, ...],
    until: tuple[str | int | float, ...] | None,
    labels: Mapping[str, object],
) -> Header:
    """`labels` may give the `name`, `length_unit`, `time_unit`, `epoch` and `interval`."""
    if not isinstance(name := labels.get("name", "1"), str) or not name.strip():
        raise InputError(f"name must be some text, not {name!r:.60}")
    units = checked_units(system, *map(labels.get, ("length_unit", "time_unit", "epoch")))
    interval = given if isinstance(given := labels.get("interval"), float) else None
    origin = origin_name(system, frame)
    return Header(name, system, frame, origin, tolerance, units, forces, until, interval)


def described(force: Force, system: System) -> str:
    """In a few words, for a heading."""
    match force:
        case Harmonics():
            return f"{force.body}'s field to degree {force.degree}"
        case PointMasses():
            count = len(force.shares)
            return f"{count} point mass{'es' * (count > 1)} in {force.body}"
        case Sunlight():
            return f"sunlight of {force.acceleration:g} km/s2"
        case Thrust():
            return f"thrust of {np.linalg.norm(force.acceleration):g} {_axes(force, system)}"
        case Burn():
            size = np.linalg.norm(force.delta_v)
            return f"burn of {size:g} at {force.time:.12g} {_axes(force, system)}"
    return repr(force)


def _axes(engine: Thrust | Burn, system: System) -> str:
    body = system.names[system._index_of("body", engine.body)]
    return f"on vnb axes about {body}" if engine.axes == "vnb" else "on inertial axes"
