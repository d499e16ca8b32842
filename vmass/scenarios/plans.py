"""From what a file says to flights that the modern port can fly."""

import math
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from cards.scenario import Setting, Spacecraft
from modern_port.checks import Floats, from_home
from modern_port.errors import FileError, InputError
from modern_port.forces.kinds import Force
from modern_port.forces.propulsion import Burn, Thrust
from modern_port.forces.tables import checked_forces
from modern_port.plotting.frames import axes_name, origin_name
from modern_port.propagation.extras import checked_extras
from modern_port.propagation.requests import DEFAULT_TOLERANCE
from modern_port.systems.base import System
from modern_port.systems.kepler_orbits import CircularPair, KeplerBody, KeplerSystem
from modern_port.systems.solar_system import SolarSystem
from modern_port.units import KILOMETRES, SECONDS, Unit, parse_unit
from vmass.scenarios.forces import doubt_axes, force_of
from vmass.scenarios.free_bodies import FreeSystem

if TYPE_CHECKING:
    from modern_port.systems.dates import Epoch

MOST_ROWS = 20_000_000
"""A gigabyte of states. More is far likelier a slip in a unit than a wish."""
_MOST_MATRICES = MOST_ROWS // 20
_TIMES_AT_ONCE = 2**15
_DRIFT_OF_CLOCKS = 4e-3
"""Seconds. Between two dates, TDB gains or loses less than this on the other scales."""


@dataclass(frozen=True)
class Flight:
    spacecraft: Spacecraft
    system: System
    frame: str
    """Of `starts`, and of the results."""
    starts: Floats
    """One state, or a row for each member of an ensemble or each free body."""
    times: Floats
    tolerance: float
    length_unit: Unit | None
    time_unit: Unit | None
    epoch: "Epoch | None"
    """The date of time zero."""
    forces: tuple[Force, ...] = ()
    until: tuple[str | int | float, ...] | None = None
    """With its body as an index."""
    spread: Floats | None = None
    """For a linear covariance: each row is an error of one sigma in the start."""
    wants_transitions: bool = False

    @property
    def needs_transitions(self) -> bool:
        return self.wants_transitions or self.spread is not None

    @property
    def origin(self) -> str:
        if isinstance(self.system, FreeSystem):
            return "zero of the file's positions"
        return origin_name(self.system, self.frame)

    @property
    def axes(self) -> str:
        return axes_name(self.system, self.frame)

    @property
    def breaks(self) -> list[float]:
        """The times, in order, at which the velocity or the thrust jumps."""
        burns = [force.time for force in self.forces if isinstance(force, Burn)]
        thrusts = [force for force in self.forces if isinstance(force, Thrust)]
        return sorted({*burns, *(time for one in thrusts for time in (one.start, one.stop))})

    def dates(self, times: Floats, digits: int | None = None) -> list[str] | None:
        """None without an epoch."""
        if self.epoch is None or self.time_unit is None:
            return None
        clock = "TDB" if isinstance(self.system, SolarSystem) else None
        digits = digits or self.digits_for(times)
        distinct, places = np.unique(times, return_inverse=True)  # an ensemble repeats its times
        with blaming(self.spacecraft.place):
            dates = self.epoch.dates(distinct * self.time_unit.size, digits, clock)
        return [dates[place] for place in places.tolist()]

    def digits_for(self, times: Floats) -> int:
        """Six after the second, or nine if two different times would then look alike."""
        if self.epoch is None or self.time_unit is None:
            return 6
        ordered = times if (times[1:] >= times[:-1]).all() else np.sort(times)
        for first in range(0, len(ordered), _TIMES_AT_ONCE):
            part = np.unique(ordered[first : first + _TIMES_AT_ONCE + 1])
            close = np.flatnonzero(np.diff(part) * self.time_unit.size < 2e-6)
            near = part[np.union1d(close, close + 1)]
            if len(near) and len(set(self.dates(near, 6) or ())) < len(near):
                return 9
        return 6


@contextmanager
def blaming(place: str) -> Iterator[None]:
    """Say where in the file a refused or doubted value came from."""
    try:
        with warnings.catch_warnings(record=True) as doubts:
            yield
    except FileError as error:
        raise InputError(f"{place}: {error.filename}: {error.strerror}") from None
    except ValueError as error:
        raise InputError(f"{place}: {error}") from None
    finally:
        for doubt in doubts:
            warnings.warn(f"{place}: {doubt.message}", doubt.category, stacklevel=1)


def plan(
    spacecraft: Spacecraft, frame: str | None, folder: Path, *, transitions: bool = False
) -> Flight:
    """`frame` is that of the results, if not the spacecraft's. Files are sought from `folder`."""
    setting = spacecraft.setting
    system = _system(setting, folder)
    with blaming(setting.system.place):
        length_unit, time_unit, epoch = _units(setting)
    with blaming(spacecraft.place):
        time_of = partial(_time_of, system, epoch, time_unit)
        times = _times(spacecraft, time_of)
        starts = _starts(spacecraft, system, len(times))
        until = _until(spacecraft, system)
        is_linear = spacecraft.has_sigmas and spacecraft.members is None
        spread = np.diag(_sigmas(spacecraft)) if is_linear else None
        if (transitions or is_linear) and len(times) > _MOST_MATRICES:
            raise InputError(
                f"{len(times):,} matrices are too many; the limit is {_MOST_MATRICES:,}"
            )
        if frame not in (None, spacecraft.frame):
            if until and until[0] == "plane":
                raise InputError(f"until's plane is of the {spacecraft.frame} frame; omit --frame")
            convert = system.to_rotating if frame == "rotating" else system.to_inertial
            starts = convert(starts, spacecraft.start_time)
            if spread is not None:
                origin = convert(np.zeros(6), spacecraft.start_time)
                spread = convert(spread, spacecraft.start_time) - origin
    t0, forces = spacecraft.start_time, list[Force]()
    span = float(times.min(initial=t0)), float(times.max(initial=t0))
    for entry in spacecraft.forces:
        with blaming(entry.place):
            force = force_of(entry, span, time_of, length_unit, folder)
            forces += checked_forces([force], system)
        doubt_axes(entry, spacecraft, system)
    tolerance = DEFAULT_TOLERANCE if spacecraft.tolerance is None else spacecraft.tolerance
    frame = frame or spacecraft.frame
    return Flight(
        spacecraft,
        system,
        frame,
        starts,
        times,
        tolerance,
        length_unit,
        time_unit,
        epoch,
        tuple(forces),
        until,
        spread,
        transitions,
    )


def _system(setting: Setting, folder: Path) -> System:
    keywords = dict(setting.system.values)
    if setting.kind == "free":
        return FreeSystem(setting)
    if setting.kind == "kepler":
        bodies = []
        for body in setting.bodies:
            with blaming(body.place):
                bodies.append(KeplerBody(**body.values))
                system = KeplerSystem(bodies)  # body by body, so that a fault gets its own line
        return system
    with blaming(setting.system.place):
        if setting.kind == "pair":
            return CircularPair(**keywords)
        if "kernel" in keywords:
            keywords["kernel"] = [folder / from_home(name) for name in keywords["kernel"]]
        for constant in ("gm", "radius"):
            given = [body.values for body in setting.bodies if constant in body.values]
            keywords[constant] = {values["name"]: values[constant] for values in given}
        return SolarSystem(str(setting.epoch), **keywords)


def _units(setting: Setting) -> tuple[Unit | None, Unit | None, "Epoch | None"]:
    length, time = setting.length_unit, setting.time_unit
    if setting.kind == "solar":
        length, time = length or "km", time or "s"
    length_unit = None if length is None else parse_unit(length, KILOMETRES)
    time_unit = None if time is None else parse_unit(time, SECONDS)
    if setting.kind == "solar" and (length_unit, time_unit) != (("km", 1), ("s", 1)):
        raise InputError("a 'solar' system is always in km and s")
    if setting.epoch is None:
        return length_unit, time_unit, None
    if time_unit is None:
        raise InputError("an epoch needs a unit of time, such as --time-unit h")
    from modern_port.systems.dates import Epoch

    return length_unit, time_unit, Epoch.parse(setting.epoch)


def _time_of(system: System, epoch: "Epoch | None", time_unit: Unit | None, date: str) -> float:
    if isinstance(system, SolarSystem):
        return system.time_of(date)
    if epoch and time_unit:
        return epoch.seconds_until(epoch.parse_beside(date)) / time_unit.size
    raise InputError("a date needs an epoch and a time_unit in &system")


def _times(spacecraft: Spacecraft, time_of: Callable[[str], float]) -> Floats:
    if spacecraft.times is not None:
        return np.array(spacecraft.times)
    start, interval = spacecraft.start_time, spacecraft.print_interval or math.inf
    if spacecraft.stop_time is not None:
        return even_times(start, spacecraft.stop_time, interval)
    slack = min(_DRIFT_OF_CLOCKS, interval / 2) if spacecraft.setting.kind == "solar" else 0.0
    return even_times(start, time_of(str(spacecraft.stop_date)), interval, slack)


def even_times(start: float, stop: float, interval: float, slack: float = 0.0) -> Floats:
    """The start, every `interval` from there towards the stop, and the stop.

    The stop takes the place of a time within `slack` of it.
    """
    if start == stop:
        return np.array([start])
    count = abs(stop - start) / interval
    if not count <= MOST_ROWS:
        raise InputError(
            f"an interval of {interval:g} from {start:g} to {stop:g} makes {count:.3g} rows; "
            f"the limit is {MOST_ROWS:,}"
        )
    step = math.copysign(interval, stop - start)
    # In place, since there may be millions.
    times = np.arange(max(math.ceil(count), 1) + 1, dtype=float)
    inner = times[1:-1]
    inner *= step
    inner += start
    # Counting in the last decimal place typed makes 3 * 0.1 come out as 0.3.
    places = max(-int(Decimal(repr(x)).as_tuple().exponent) for x in (start, step)) if count else 0
    if 0 < places < 20 and max(abs(start), abs(stop)) * 10**places < 1e15:
        inner.round(places, out=inner)
    slack = max(slack, 4 * math.ulp(max(abs(start), abs(stop))))
    while len(times) > 2 and abs(times[-2] - stop) <= slack:
        times = times[:-1]
    times[0], times[-1] = start, stop
    return times


def _starts(spacecraft: Spacecraft, system: System, rows: int) -> Floats:
    if isinstance(system, FreeSystem):
        if (count := len(system.names)) * rows > MOST_ROWS:
            raise InputError(f"{count} bodies at {rows} times make over {MOST_ROWS:,} rows")
        return system.starts
    state = np.r_[spacecraft.position, spacecraft.velocity]
    if spacecraft.members is None:
        return np.asarray(state)
    if spacecraft.members * rows > MOST_ROWS:
        raise InputError(
            f"{spacecraft.members:.8g} members at {rows} times make over {MOST_ROWS:,} rows"
        )
    random = np.random.default_rng(spacecraft.seed)
    return random.normal(state, _sigmas(spacecraft), (spacecraft.members, 6))


def _sigmas(spacecraft: Spacecraft) -> Floats:
    parts = spacecraft.position_sigma, spacecraft.velocity_sigma
    return np.concatenate([np.resize(part, 3) for part in parts])


def _until(spacecraft: Spacecraft, system: System) -> tuple[str | int | float, ...] | None:
    if spacecraft.until is None:
        return None
    kind, which, *distance = spacecraft.until
    extras = checked_extras(system, (), (kind, body_of(system, str(which)), *distance), False)
    return extras.until if extras else None


def body_of(system: System, word: str) -> int | str:
    """A name, or an index that came as text."""
    return int(word) if word.isdecimal() and word not in system.names else word
