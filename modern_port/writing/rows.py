"""A report's rows, in the form that the writers take."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate, chain, islice
from operator import attrgetter

import numpy as np

from modern_port.checks import Floats
from modern_port.propagation.events import Event
from modern_port.propagation.motion import Motion
from modern_port.propagation.quantities import VirtualMass, jacobi_constant, virtual_mass
from modern_port.propagation.results import Ensemble
from modern_port.propagation.trajectory import Trajectory, end_at_impacts
from modern_port.systems.kepler_orbits import CircularPair
from modern_port.writing.header import Header
from modern_port.writing.report import Report

_ROWS_OF_A_SHEET = 2**10
ROWS_FLOWN_AT_ONCE = 2**14


@dataclass(frozen=True)
class Rows:
    """States of one spacecraft or member, with what follows from them."""

    header: Header
    times: Floats
    states: Floats
    events: tuple[Event, ...] = ()
    member: int | None = None

    @cached_property
    def dates(self) -> list[str] | None:
        return self.header.dates(self.times)

    @cached_property
    def jacobi(self) -> Floats | None:
        system = self.header.system
        if not isinstance(system, CircularPair):
            return None
        return jacobi_constant(system, self.states, self.times, self.header.frame)

    @cached_property
    def mass(self) -> VirtualMass:
        return virtual_mass(self.header.system, self.states, self.times, self.header.frame)

    def at_events(self) -> "Rows":
        times = np.array([event.time for event in self.events])
        states = np.reshape([event.state for event in self.events], (-1, 6))
        return Rows(self.header, times, states, self.events, self.member)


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


def each_path(report: Report) -> Iterator[Rows]:
    """The spacecraft's rows, or each member's. An impact or the event of `until` comes last."""
    header, result = report._header, report.result
    if isinstance(result, Trajectory):
        assert report._times is None
        yield Rows(header, result.times, result.states, result.events)
        return
    assert isinstance(result, Ensemble)
    endings = dict[int, list[Event]]()
    for member, event in chain(_impacts(result), stops(header, result).items()):
        endings.setdefault(member, []).append(event._among(header.system, header.frame))
    for member, states in enumerate(result.states):
        rows = Rows(header, result.times, states, (), member)
        if events := tuple(sorted(endings.get(member, ()), key=attrgetter("time"))):
            last = replace(rows, events=events).at_events()
            times, states = end_at_impacts(result.times, states, last.times, last.states)
            rows = Rows(header, times, states, events, member)
        yield rows


def _impacts(ensemble: Ensemble) -> Iterator[tuple[int, Event]]:
    radii = ensemble.system.radii
    for member in np.flatnonzero(ensemble.impact_bodies >= 0).tolist():
        body, time = int(ensemble.impact_bodies[member]), float(ensemble.impact_times[member])
        yield member, Event("impact", body, time, ensemble.impact_states[member], radii[body])


def stops(header: Header, ensemble: Ensemble) -> dict[int, Event]:
    """The event of `until`, by member, for those that met it."""
    members = np.flatnonzero(~np.isnan(ensemble.stop_times))
    if header.until is None or not len(members):
        return {}
    (kind, which, *_), system = header.until, header.system
    times, states = ensemble.stop_times[members], ensemble.stop_states[members]
    offsets = system.body_states(times, header.frame)[..., :3] - states[:, None, :3]
    distances = np.linalg.norm(offsets, axis=-1)
    nearest = np.where(np.array(system.gms) > 0, distances, np.inf).argmin(axis=1)
    bodies = nearest.tolist() if kind == "plane" else [int(which)] * len(members)
    return {
        member: Event(str(kind), body, float(times[row]), states[row], float(distances[row, body]))
        for row, (member, body) in enumerate(zip(members.tolist(), bodies, strict=True))
    }


def sigmas(covariance: Floats) -> Floats:
    return np.sqrt(covariance.diagonal(0, 1, 2))


def totals(motion: Motion) -> dict[str, Floats]:
    return {name: getattr(motion, name) for name in ("energy", "momentum", "angular_momentum")}


def sheets(report: Report, *, events: bool = False) -> Iterator[Sheet]:
    """The rows, or the events, in portions that take little memory."""
    header, result = report._header, report.result
    if isinstance(result, Ensemble):
        yield from _sheets_of_members(report, events)
    elif isinstance(result, Motion):
        yield from _sheets_of_bodies(header, result, events)
    elif events:
        rows = Rows(header, result.times, result.states, result.events).at_events()
        yield Sheet(rows, dict(enumerate(rows.events)))
    else:
        yield from _sheets_of_path(header, result, report._times)


def _endings(header: Header, path: Trajectory) -> list[Event]:
    """The impacts and the events of `until`, which are the last rows."""
    kind, body, *_ = header.until or ("", "")
    return [
        event
        for event in path.events
        if event.kind == "impact"
        or (event.kind == kind and (kind == "plane" or event.body == body))
    ]


def _sheets_of_path(header: Header, path: Trajectory, unflown: Floats | None) -> Iterator[Sheet]:
    endings = _endings(header, path)
    end = len(path.times) - len(endings)
    digits = header.digits_for(path.times if unflown is None else unflown)
    whole = [(path.times[:end], path.states[:end])]
    for times, states in whole if unflown is None else _flown_in_parts(path, unflown, end):
        for first in range(0, len(times), _ROWS_OF_A_SHEET):
            part = slice(first, first + _ROWS_OF_A_SHEET)
            yield Sheet(Rows(header, times[part], states[part]), {}, digits=digits)
    rows = Rows(header, path.times[end:], path.states[end:])
    yield Sheet(rows, dict(enumerate(endings)), digits=digits)


def _flown_in_parts(path: Trajectory, times: Floats, end: int) -> Iterator[tuple[Floats, Floats]]:
    """The rows that are reached. `path` has the flight's ends: from row `end` on, its endings."""
    earliest, latest = path._span()
    # Each part is flown from the start, which costs little if it has a row for every step.
    size = max(ROWS_FLOWN_AT_ONCE, path.steps)
    for first in range(0, len(times), size):
        part = times[first : first + size]
        part = part[(earliest <= part) & (part <= latest) & ~np.isin(part, path.times[end:])]
        yield part, path.at(part)


def _sheets_of_members(report: Report, events: bool) -> Iterator[Sheet]:
    header, asked, each = report._header, report.result.times, each_path(report)
    if events:
        each = (rows.at_events() for rows in each if rows.events)
    digits = 6 if events else header.digits_for(asked)
    while batch := list(islice(each, 1 + _ROWS_OF_A_SHEET // len(asked))):
        counts = [len(rows.times) for rows in batch]
        ends = zip(accumulate(counts), batch, strict=True)
        times = np.concatenate([rows.times for rows in batch])
        yield Sheet(
            Rows(header, times, np.concatenate([rows.states for rows in batch])),
            {
                row: event
                for end, rows in ends
                for row, event in enumerate(rows.events, end - len(rows.events))
            },
            np.repeat([rows.member or 0 for rows in batch], counts).tolist(),
            digits,
        )


def _sheets_of_bodies(header: Header, motion: Motion, events: bool) -> Iterator[Sheet]:
    """Time by time, with the bodies for members. A contact marks the rows of both."""
    count, digits = len(motion.gms), header.digits_for(motion.times)
    marks: dict[int, Event] = {}
    for row, one in enumerate(motion.events, len(motion.times) - len(motion.events)):
        gm, radius = motion.gms[[one.body, one.other]].sum(), motion.radii[one.other]
        seen_from_other = replace(one, body=one.other, state=motion.states[row, one.body])
        seen_from_other._among(one.state, float(gm), float(radius))
        marks |= {row * count + one.other: one, row * count + one.body: seen_from_other}
    places = sorted(marks) if events else range(count * len(motion.times))
    for first in range(0, len(places), _ROWS_OF_A_SHEET):
        part = places[first : first + _ROWS_OF_A_SHEET]
        rows, bodies = np.divmod(part, count)
        yield Sheet(
            Rows(header, motion.times[rows], motion.states[rows, bodies]),
            {part.index(place): event for place, event in marks.items() if place in part},
            bodies.tolist(),
            digits,
            {name: values[rows] for name, values in totals(motion).items()},
        )
