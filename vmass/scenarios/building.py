"""From what a file says to the systems, states, times and forces that the modern port takes."""

import math
from collections.abc import Callable, Iterator
from decimal import Decimal
from functools import partial
from pathlib import Path

import numpy as np

from cards.scenario import ScenarioFile, Setting, Spacecraft
from modern_port.checks import Floats, from_home
from modern_port.errors import InputError
from modern_port.forces.kinds import Kind
from modern_port.forces.tables import checked_forces
from modern_port.propagation.extras import checked_extras
from modern_port.propagation.requests import DEFAULT_TOLERANCE
from modern_port.systems.base import System
from modern_port.systems.kepler_orbits import CircularPair, KeplerBody, KeplerSystem
from modern_port.systems.solar_system import SolarSystem
from modern_port.writing.header import Units, checked_units
from vmass.scenarios.forces import force_of
from vmass.scenarios.free_bodies import FreeSystem
from vmass.scenarios.places import blaming
from vmass.scenarios.scenario import MOST_ROWS, Scenario
from vmass.scenarios.starts import published_state

_DRIFT_OF_CLOCKS = 4e-3
"""Seconds. Between two dates, TDB gains or loses less than this on the other scales."""


class Builder:
    """Makes the scenarios of one file. They share its system and its gravity fields."""

    def __init__(self, file: ScenarioFile, folder: Path) -> None:
        """The files that it names are sought from `folder`."""
        self._file, self._folder = file, folder
        self._files = tuple(folder / from_home(name) for name in dict.fromkeys(_named_in(file)))
        self._systems: dict[int, System] = {}
        self._fields: dict[int, Kind] = {}

    def scenario(self, spacecraft: Spacecraft, frame: str | None = None) -> Scenario:
        """`frame` is that of the results, if not the spacecraft's."""
        setting, t0 = spacecraft.setting, spacecraft.start_time
        if (system := self._systems.get(id(setting.system))) is None:
            system = self._systems[id(setting.system)] = _system(setting, self._folder)
        with blaming(setting.system.place):
            units = checked_units(system, setting.length_unit, setting.time_unit, setting.epoch)
        with blaming(spacecraft.place):
            times = _times(spacecraft, partial(time_of, system, units))
            state, until = _start(spacecraft, system, units, len(times)), _until(spacecraft, system)
            members = _members(spacecraft, state, len(times))
            is_linear = spacecraft.has_sigmas and members is None
            errors = np.diag(_sigmas(spacecraft)) if is_linear else None
            if frame not in (None, spacecraft.frame):
                if isinstance(system, FreeSystem):
                    raise InputError("a 'free' system has no rotating frame")
                if until and until[0] == "plane":
                    raise InputError(
                        f"until's plane is of the {spacecraft.frame} frame; omit --frame"
                    )
                convert = system.to_rotating if frame == "rotating" else system.to_inertial
                state = convert(state, t0)
                members = None if members is None else convert(members, t0)
                errors = None if errors is None else convert(errors, t0) - convert(np.zeros(6), t0)
        return Scenario(
            name=spacecraft.name,
            system=system,
            state=state,
            times=times,
            t0=t0,
            tolerance=DEFAULT_TOLERANCE if spacecraft.tolerance is None else spacecraft.tolerance,
            frame=frame or spacecraft.frame,
            forces=tuple(self._forces(spacecraft, system, units, times)),
            until=until,
            members=members,
            length_unit=units.length and units.length.name,
            time_unit=units.time and units.time.name,
            epoch=setting.epoch,
            notes=self._file.notes,
            files=self._files,
            _place=spacecraft.place,
            _engine_place=_place_of_unnamed_body(spacecraft),
            _interval=None if spacecraft.times else spacecraft.print_interval or math.inf,
            _errors=errors,
        )

    def _forces(
        self, spacecraft: Spacecraft, system: System, units: Units, times: Floats
    ) -> Iterator[Kind]:
        t0, dated = spacecraft.start_time, partial(time_of, system, units)
        span = float(times.min(initial=t0)), float(times.max(initial=t0))
        for entry in spacecraft.forces:
            if (force := self._fields.get(id(entry))) is None:
                with blaming(entry.place):
                    force = force_of(entry, span, dated, units.length, self._folder)
                    checked_forces([force], system)
            if "file" in entry.values:
                self._fields[id(entry)] = force
            yield force


def _place_of_unnamed_body(spacecraft: Spacecraft) -> str:
    """That of the group whose vnb axes name no body, if there is just one."""
    places = [
        one.place
        for one in spacecraft.forces
        if one.values.get("axes") == "vnb" and "body" not in one.values
    ]
    return places[0] if len(places) == 1 else spacecraft.place


def _named_in(file: ScenarioFile) -> Iterator[str]:
    for one in file.spacecraft:
        yield from one.setting.system.values.get("kernel", ())
        yield from (force.values["file"] for force in one.forces if "file" in force.values)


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
        return SolarSystem(setting.epoch or "", **keywords)


def time_of(system: System, units: Units, date: str) -> float:
    if isinstance(system, SolarSystem):
        return system.time_of(date)
    if units.epoch and units.time:
        return units.epoch.seconds_until(units.epoch.parse_beside(date)) / units.time.size
    raise InputError("a date needs an epoch and a time_unit in &system")


def _times(spacecraft: Spacecraft, dated: Callable[[str], float]) -> Floats:
    if spacecraft.times is not None:
        return np.array(spacecraft.times)
    start, interval = spacecraft.start_time, spacecraft.print_interval or math.inf
    if spacecraft.stop_time is not None:
        return even_times(start, spacecraft.stop_time, interval)
    if spacecraft.stop_date is None:  # as only a 'free' system's may be
        raise InputError("give it a stop_time or times, or use --stop or --times")
    slack = min(_DRIFT_OF_CLOCKS, interval / 2) if spacecraft.setting.kind == "solar" else 0.0
    return even_times(start, dated(spacecraft.stop_date), interval, slack)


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


def _start(spacecraft: Spacecraft, system: System, units: Units, rows: int) -> Floats:
    if isinstance(system, FreeSystem):
        if (count := len(system.names)) * rows > MOST_ROWS:
            raise InputError(f"{count} bodies at {rows} times make over {MOST_ROWS:,} rows")
        return system.starts
    if spacecraft.published_start is None:
        return np.array(spacecraft.position + spacecraft.velocity)
    t0 = spacecraft.start_time
    state = published_state(spacecraft.published_start, system, t0, units)
    return system.to_rotating(state, t0) if spacecraft.frame == "rotating" else state


def _members(spacecraft: Spacecraft, state: Floats, rows: int) -> Floats | None:
    if spacecraft.members is None:
        return None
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
    kind, which, *number = spacecraft.until
    extras = checked_extras(system, (), (kind, body_of(system, str(which)), *number), False)
    return extras.until if extras else None


def body_of(system: System, word: str) -> int | str:
    """A name, or an index that came as text."""
    return int(word) if word.isdecimal() and word not in system.names else word
