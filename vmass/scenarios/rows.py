"""Flights flown, in the form that the writers take."""

import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate, islice
from typing import NamedTuple

import numpy as np

from modern_port.checks import Floats
from modern_port.propagation.bodies import propagate_bodies
from modern_port.propagation.ensemble import propagate_many
from modern_port.propagation.motion import Motion
from modern_port.propagation.quantities import VirtualMass, jacobi_constant, virtual_mass
from modern_port.propagation.results import Ensemble, Event
from modern_port.propagation.trajectory import Trajectory, end_at_impacts, propagate
from modern_port.systems.kepler_orbits import CircularPair
from vmass.scenarios.free_bodies import FreeSystem
from vmass.scenarios.plans import Flight, blaming

_ROWS_OF_A_SHEET = 2**10
_ROWS_FLOWN_AT_ONCE = 2**14


@dataclass(frozen=True)
class Rows:
    """States of one spacecraft or member, with what follows from them."""

    flight: Flight
    times: Floats
    states: Floats
    events: tuple[Event, ...] = ()
    member: int | None = None

    @cached_property
    def dates(self) -> list[str] | None:
        return self.flight.dates(self.times)

    @cached_property
    def jacobi(self) -> Floats | None:
        system = self.flight.system
        if not isinstance(system, CircularPair):
            return None
        return jacobi_constant(system, self.states, self.times, self.flight.frame)

    @cached_property
    def mass(self) -> VirtualMass:
        return virtual_mass(self.flight.system, self.states, self.times, self.flight.frame)

    def at_events(self) -> "Rows":
        times = np.array([event.time for event in self.events])
        states = np.reshape([event.state for event in self.events], (-1, 6))
        return Rows(self.flight, times, states, self.events, self.member)


@dataclass(frozen=True)
class Sheet:
    """A few thousand rows, of one spacecraft or of several members."""

    rows: Rows
    marks: Mapping[int, Event]
    """The event that a row stands for."""
    members: Sequence[int] | None = None
    digits: int | None = None
    """Of the dates, where other sheets have a say in it."""
    totals: Mapping[str, Floats] = field(default_factory=dict)
    """For free bodies, those of all of them at each row's time."""


class Jump(NamedTuple):
    """A change in a file's velocity, between two rows, that the forces do not explain."""

    time: float
    next_time: float
    delta_v: float
    distance: float
    """By which a flight from the first row misses the second."""


@dataclass(frozen=True)
class Comparison:
    """With the trajectory file that a flight started from."""

    known: Floats
    """Its states at the flight's times."""
    miss: Floats
    """For each row of the result."""
    jumps: tuple[Jump, ...]


@dataclass(frozen=True)
class Flown:
    flight: Flight
    result: Trajectory | Ensemble | Motion
    is_whole: bool = True
    """If not, the result has only the ends, and `sheets` flies the rows."""
    comparison: Comparison | None = None

    def __iter__(self) -> Iterator[Rows]:
        """The spacecraft's rows, or each member's. An impact is the last row."""
        result = self.result
        if isinstance(result, Trajectory):
            assert self.is_whole
            yield Rows(self.flight, result.times, result.states, result.events)
        else:
            assert isinstance(result, Ensemble)
            yield from (self._member(result, member) for member in range(len(result.states)))

    @property
    def impacts(self) -> list[Event]:
        """Those of a single spacecraft."""
        assert isinstance(self.result, Trajectory)
        return [event for event in self.result.events if event.kind == "impact"]

    @property
    def endings(self) -> list[Event]:
        """The impacts and the events of `until`, which are the last rows."""
        assert isinstance(self.result, Trajectory)
        kind, body, *_ = self.flight.until or ("", "")
        return [
            event
            for event in self.result.events
            if event.kind == "impact"
            or (event.kind == kind and (kind == "plane" or event.body == body))
        ]

    @property
    def transitions(self) -> Floats | None:
        """For each row, if they were asked for."""
        if not isinstance(self.result, Trajectory) or not self.flight.wants_transitions:
            return None
        return self.result.transitions

    @cached_property
    def covariance(self) -> Floats | None:
        """For each row of a single spacecraft that has sigmas: the linear one, at a fixed time."""
        if self.flight.spread is None or not isinstance(self.result, Trajectory):
            return None
        assert self.result.transitions is not None
        errors = self.result.transitions @ self.flight.spread.T
        return np.asarray(errors @ errors.transpose(0, 2, 1))

    @property
    def sigmas(self) -> Floats | None:
        return None if self.covariance is None else np.sqrt(self.covariance.diagonal(0, 1, 2))

    def sheets(self, *, events: bool = False) -> Iterator[Sheet]:
        """The same rows, or the events, in portions that take little memory."""
        result = self.result
        if isinstance(result, Ensemble):
            yield from self._sheets_of_members(events)
        elif isinstance(result, Motion):
            yield from self._sheets_of_bodies(result, events)
        elif events:
            rows = Rows(self.flight, result.times, result.states, result.events).at_events()
            yield Sheet(rows, dict(enumerate(rows.events)))
        else:
            yield from self._sheets_of_path(result)

    def _sheets_of_path(self, result: Trajectory) -> Iterator[Sheet]:
        flight, endings = self.flight, self.endings
        end = len(result.times) - len(endings)
        digits = flight.digits_for(result.times if self.is_whole else flight.times)
        whole = [(result.times[:end], result.states[:end])]
        for times, states in whole if self.is_whole else self._flown_in_parts(result.steps):
            for first in range(0, len(times), _ROWS_OF_A_SHEET):
                part = slice(first, first + _ROWS_OF_A_SHEET)
                yield Sheet(Rows(flight, times[part], states[part]), {}, digits=digits)
        rows = Rows(flight, result.times[end:], result.states[end:])
        yield Sheet(rows, dict(enumerate(endings)), digits=digits)

    def _flown_in_parts(self, steps: int) -> Iterator[tuple[Floats, Floats]]:
        """The times never change the steps, so each part has the digits of one whole flight."""
        # Each part is flown from the start, which costs little if it has a row for every step.
        size = max(_ROWS_FLOWN_AT_ONCE, steps)
        end_times = [ending.time for ending in self.endings]
        for first in range(0, len(self.flight.times), size):
            path = _again(self.flight, self.flight.times[first : first + size])
            kept = ~np.isin(path.times, end_times) if end_times else slice(None)
            yield path.times[kept], path.states[kept]

    def _sheets_of_members(self, events: bool) -> Iterator[Sheet]:
        each = (rows.at_events() for rows in self if rows.events) if events else iter(self)
        digits = 6 if events else self.flight.digits_for(self.flight.times)
        while batch := list(islice(each, 1 + _ROWS_OF_A_SHEET // len(self.flight.times))):
            counts = [len(rows.times) for rows in batch]
            ends = zip(accumulate(counts), batch, strict=True)
            times = np.concatenate([rows.times for rows in batch])
            yield Sheet(
                Rows(self.flight, times, np.concatenate([rows.states for rows in batch])),
                {end - 1: rows.events[0] for end, rows in ends if rows.events},
                np.repeat([rows.member or 0 for rows in batch], counts).tolist(),
                digits,
            )

    def _sheets_of_bodies(self, motion: Motion, events: bool) -> Iterator[Sheet]:
        """Time by time, with the bodies for members. A contact marks the rows of both."""
        count, digits = len(motion.gms), self.flight.digits_for(motion.times)
        marks: dict[int, Event] = {}
        for row, one in enumerate(motion.events, len(motion.times) - len(motion.events)):
            seen_from_other = replace(one, body=one.other)
            marks |= {row * count + one.other: one, row * count + one.body: seen_from_other}
        places = sorted(marks) if events else range(count * len(motion.times))
        for first in range(0, len(places), _ROWS_OF_A_SHEET):
            part = places[first : first + _ROWS_OF_A_SHEET]
            rows, bodies = np.divmod(part, count)
            yield Sheet(
                Rows(self.flight, motion.times[rows], motion.states[rows, bodies]),
                {part.index(place): event for place, event in marks.items() if place in part},
                bodies.tolist(),
                digits,
                {name: values[rows] for name, values in totals(motion).items()},
            )

    def _member(self, ensemble: Ensemble, member: int) -> Rows:
        times, states = ensemble.times, ensemble.states[member]
        if (body := int(ensemble.impact_bodies[member])) < 0:
            return Rows(self.flight, times, states, (), member)
        time, state = float(ensemble.impact_times[member]), ensemble.impact_states[member]
        impact = Event("impact", body, time, state, ensemble.system.radii[body])
        times, states = end_at_impacts(times, states, np.array([time]), state[None])
        return Rows(self.flight, times, states, (impact,), member)


def totals(motion: Motion) -> dict[str, Floats]:
    return {name: getattr(motion, name) for name in ("energy", "momentum", "angular_momentum")}


def fly(
    flight: Flight,
    progress: Callable[[float], object],
    workers: int | None = None,
    *,
    in_parts: bool = False,
) -> Flown:
    """With `in_parts`, a flight of many rows keeps none of them."""
    times, system, t0 = flight.times, flight.system, flight.spacecraft.start_time
    if isinstance(system, FreeSystem):
        with blaming(flight.spacecraft.place):
            motion = propagate_bodies(
                *(system.gms, flight.starts, times, t0, flight.tolerance),
                radii=system.radii,
                names=system.names,
                progress=progress,
            )
        return Flown(flight, motion)
    if flight.spacecraft.members is not None:
        request = (flight.system, flight.starts, times, t0, flight.tolerance, flight.frame)
        with blaming(flight.spacecraft.place):
            return Flown(
                flight,
                propagate_many(*request, workers=workers, progress=progress, forces=flight.forces),
            )
    is_whole = not in_parts or flight.needs_transitions or len(times) <= _ROWS_FLOWN_AT_ONCE
    times = times if is_whole else np.array([times.min(), times.max()])
    path = _path(
        flight, times, find_events=True, progress=progress, transitions=flight.needs_transitions
    )
    return Flown(flight, path, is_whole)


def states_at(flight: Flight, times: Floats) -> Floats:
    """Fly a single spacecraft again, to times that it is known to reach."""
    path = _again(flight, times)
    if np.array_equal(path.times, times):
        return path.states
    # One of the times is that of an ending, whose row was moved to the end.
    order = np.argsort(path.times)
    places = np.searchsorted(path.times[order], times)
    return np.take(path.states[order], places, axis=0, mode="clip")


def _again(flight: Flight, times: Floats) -> Trajectory:
    """Some times of the whole flight, which has given any warning."""
    t0 = flight.spacecraft.start_time
    # The times decide whether the start is before or after a burn at t0, so one more is put on the
    # side that decided it for the whole flight.
    beside = []
    if t0 in flight.breaks and times.max() <= t0:
        if flight.times.max() > t0:
            beside = [np.nextafter(t0, np.inf)]
        elif times.min() == t0 > flight.times.min():
            beside = [np.nextafter(t0, -np.inf)]
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        path = _path(flight, np.r_[times, beside])
    kept = ~np.isin(path.times, beside)
    return replace(path, times=path.times[kept], states=path.states[kept])


def _path(
    flight: Flight,
    times: Floats,
    *,
    find_events: bool = False,
    transitions: bool = False,
    progress: Callable[[float], object] | None = None,
) -> Trajectory:
    t0 = flight.spacecraft.start_time
    request = (flight.system, flight.starts, times, t0, flight.tolerance, flight.frame)
    with blaming(flight.spacecraft.place):
        return propagate(
            *request,
            find_events=find_events,
            progress=progress,
            forces=flight.forces,
            until=flight.until,
            transitions=transitions,
        )
