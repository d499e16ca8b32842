"""`propagate`: one trajectory."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypedDict

import numpy as np
from numpy.typing import ArrayLike, NDArray

from modern_port.checks import Floats, flag, float_array, require_finite
from modern_port.errors import InputError
from modern_port.files import Target, chosen_format
from modern_port.forces.kinds import Force
from modern_port.integrator.frames import CHANGES, TO_INERTIAL, TO_ROTATING, is_rotating
from modern_port.integrator.loop import APSIDES, PAST_THE_BURNS, ROTATING
from modern_port.integrator.tables import EVENT_KINDS, EVENT_MEMBER, EVENT_TIME
from modern_port.plotting.curves import Curve, SpacecraftPaths, smooth_curve
from modern_port.propagation.events import Event, events_from
from modern_port.propagation.extras import Extras, Until, checked_extras
from modern_port.propagation.requests import (
    DEFAULT_TOLERANCE,
    check_progress,
    checked_options,
    time_array,
)
from modern_port.propagation.spans import fly_span, split_into_spans
from modern_port.public import public
from modern_port.systems.base import System
from modern_port.systems.quantities import virtual_mass
from modern_port.systems.warning import muted
from modern_port.writing.summaries import counted, summary

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from modern_port.writing.tables import SpacecraftTable

_Request = tuple[Floats, float, ArrayLike, float, str, Extras | None]
"""The start, t0, the times, the tolerance, the start's frame, and whatever else was asked."""

_NO_FORCES = ()
_SAME_EVENT = 1e-6  # of the time flown


class Labels(TypedDict, total=False):
    """What a scenario tells its `Trajectory`. It is a plain dictionary, since it is pickled."""

    name: str
    length_unit: str | None
    time_unit: str | None
    epoch: str | None
    interval: float | None
    errors: Floats | None
    """For a linear covariance: each row is an error of one sigma in the start."""
    has_transitions: bool
    """They were asked for, and not just needed for the covariance."""


@public
@dataclass(eq=False, repr=False)
class Trajectory:
    """States at the times asked for, in the system's units: what `propagate` returns.

    An impact, or the event of `until`, replaces the rows beyond it, and comes last.

    Attributes:
        times: Shape (n,).
        states: Shape (n, 6): x, y, z, vx, vy, vz.
        frame: "inertial" or "rotating".
        system: The bodies flown among.
        steps: How many the integrator took.
        transitions: The state transition matrices, of shape (n, 6, 6): the derivative of each state
            by the start, at a fixed time and in `frame`. None unless `transitions=True` was given.
    """

    times: Floats
    states: Floats
    frame: str
    system: System
    steps: int
    _request: _Request = field(repr=False)
    _event_table: Floats | None = field(repr=False)
    transitions: Floats | None = None

    @property
    def events(self) -> tuple[Event, ...]:
        """The impacts and apsides, in order of time."""
        # A `cached_property` would add a tenth to the time of a short flight.
        if (events := self.__dict__.get("events")) is not None:
            return events  # type: ignore[no-any-return]
        events = self.__dict__["events"] = events_from(self._find_events(), self.system, self.frame)
        return events

    def _find_events(self) -> Floats:
        table, (_, _, _, _, frame, extras) = self._event_table, self._request
        if table is None and extras is None:
            table = _events_again(self.system, self._request)
        elif table is None:
            with muted():  # the flight has given its warnings
                table = _events_again(self.system, _states_only(self._request))
        if frame != self.frame:
            table = np.c_[self.system.to_rotating(table[:, :6], table[:, EVENT_TIME]), table[:, 6:]]
        if "_was_stored" in self.__dict__:
            self._match_endings(table)
        return table

    def _match_endings(self, table: Floats) -> None:
        """Another machine or release finds an ending with other last digits than its row has."""
        _, t0, ends, *_ = self._request
        for time in {*self._span()} - {t0, *np.ravel(ends)}:  # where the flight ended early
            is_near = abs(table[:, EVENT_TIME] - time) <= _SAME_EVENT * abs(time - t0)
            if is_near.any():
                ending = np.argmax(np.where(is_near, abs(table[:, EVENT_TIME] - t0), 0))
                table[ending, :6] = self.states[self.times == time][-1]
                table[ending, EVENT_TIME] = time

    def at(self, times: ArrayLike) -> Floats:
        """The states at other `times` within the flight, of shape (n, 6), in the order given.

        They have the digits that `propagate` would have given: the same steps are taken again,
        as far as these times, so ask for many in one call.

        Raises:
            InputError: A time does not lie between `t0` and a row of this trajectory.
        """
        moments, (_, t0, ends, _, frame, extras) = time_array(times), self._request
        require_finite("times", moments)
        first, last = self._span()
        if len(outside := moments[(moments < first) | (moments > last)]):
            raise InputError(
                f"t = {outside[0]} is outside the flight, which runs from {first} to {last}"
            )
        # Which sides of t0 are flown decides whether the start is before or after a burn at t0.
        asked = np.append(moments, np.nextafter(t0, ends)) if extras else moments
        states, options = np.empty((len(asked), 6)), ROTATING * is_rotating(frame)
        with muted():
            _fly_both_ways(self.system, _states_only(self._request), asked, states, options, None)
        states = states[: len(moments)]
        if frame != self.frame:
            states = self.system.to_rotating(states, moments)
        # An ending that is found again may come sooner by a rounding error.
        sides = np.where(np.isnan(states[:, 0]), np.where(moments < t0, first, last), moments)
        for row in np.flatnonzero((self.times == first) | (self.times == last)):
            states[sides == self.times[row]] = self.states[row]
        return states

    def write(
        self,
        target: Target,
        format: str | None = None,
        *,
        events: bool = False,
        name: str | None = None,
        length_unit: str | None = None,
        time_unit: str | None = None,
        epoch: str | None = None,
    ) -> None:
        """Write the rows as `vmass propagate` does.

        An OEM needs the units and an epoch. A `SolarSystem` has its own, and a trajectory from a
        `Scenario` has those of its file; otherwise give them here.

        Args:
            target: A file's name, or an open file. A named file is replaced whole or not at all.
            format: "csv", "json" or "oem". By default the name's ending chooses, or else "csv".
            events: With CSV, a row for each event instead of each time.
            name: The spacecraft's; by default its scenario's, or else "1".
            length_unit: The name of the system's unit, such as "nmi" or "384400 km".
            time_unit: Likewise, such as "h".
            epoch: The date of time zero, such as "1966-02-01T12:00:00 UTC".

        Raises:
            InputError: The format is none of those, or an OEM lacks a unit or the epoch.
            FileError: The file cannot be written.

        Warns:
            UserWarning: An OEM's rows are too far apart to be interpolated to 100 m.
        """
        from modern_port.writing.formats import save

        format = chosen_format(target, format, ("csv", "json", "oem"))
        table = self._table(name=name, length_unit=length_unit, time_unit=time_unit, epoch=epoch)
        save(table, target, format, events)

    def _table(self, **keywords: object) -> "SpacecraftTable":
        """A keyword of `write` that is not None takes the place of that label."""
        from modern_port.writing.header import checked_header
        from modern_port.writing.tables import SpacecraftTable, events_of

        labels: Labels = vars(self).get("_labels", {})
        given = {**labels, **{key: value for key, value in keywords.items() if value is not None}}
        _, _, _, tolerance, _, extras = self._request
        forces, until = (extras.forces, extras.until) if extras else ((), None)
        covariance = None
        if self.transitions is not None and (errors := labels.get("errors")) is not None:
            carried = self.transitions @ errors.T
            covariance = carried @ carried.transpose(0, 2, 1)
        found = self._find_events()
        found = found[found[:, EVENT_TIME].argsort(kind="stable")]
        time, code, body, distance = found[:, EVENT_TIME:EVENT_MEMBER].T
        kinds = np.take(EVENT_KINDS, code.astype(int))
        return SpacecraftTable(
            checked_header(self.system, self.frame, tolerance, forces, until, given),
            self.times,
            self.states,
            events=events_of(time, kind=kinds, body=body, state=found[:, :6], distance=distance),
            steps=self.steps,
            span=self._span(),
            states_at=self.at,
            transitions=self.transitions if labels.get("has_transitions", True) else None,
            covariance=covariance,
        )

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _was_stored=True)
        if len(request := state["_request"]) == 4:  # release 1.0.0 kept an inertial start
            start, t0, ends, tolerance = request
            self._request = (start[0], t0, ends, tolerance, "inertial", None)
        for event in state.get("events", ()):  # which earlier releases stored without the system
            vars(event)["_setting"] = self.system, self.frame

    def __repr__(self) -> str:
        flight = summary(self.times, self.frame, self.system)
        return f"<Trajectory: {flight}, {counted(self.steps, 'step')}>"

    def plot(self, ax: "Axes | None" = None, *, plane: str = "xy") -> "Axes":
        """Draw the whole path, its virtual mass and the bodies on matplotlib's `ax`; return it.

        With no `ax` it makes a pyplot figure. The curve is smooth however few the `times`.
        `plane` is "xy", "xz" or "yz"; any other raises `InputError`.
        """
        from modern_port.plotting.paths import plot  # matplotlib is slow to load

        return plot(self, ax, plane)

    def _paths_to_draw(self) -> SpacecraftPaths:
        curve = self._curve()
        impacts = [event.state for event in self.events if event.kind == "impact"]
        mass = virtual_mass(self.system, curve.states, curve.times, self.frame).position
        return SpacecraftPaths(self.system, self.frame, [curve], self.states, impacts, mass)

    def _curve(self) -> Curve:
        return smooth_curve(lambda times: Curve(times, self.at(times)), *self._span(), self.steps)

    def _span(self) -> tuple[float, float]:
        _, t0, *_ = self._request
        return float(self.times.min(initial=t0)), float(self.times.max(initial=t0))


def propagate(
    system: System,
    state: ArrayLike,
    times: ArrayLike,
    t0: float = 0.0,
    tolerance: float = DEFAULT_TOLERANCE,
    frame: str = "inertial",
    *,
    forces: Iterable[Force] = _NO_FORCES,
    until: Until | None = None,
    transitions: bool = False,
    find_events: bool = False,
    progress: Callable[[float], object] | None = None,
) -> Trajectory:
    """Fly from `state` at time `t0`, and return the states at `times`, in the system's units.

    Args:
        system: The bodies: a `CircularPair`, `KeplerSystem` or `SolarSystem`.
        state: x, y, z, vx, vy, vz, of shape (6,).
        times: One time, or shape (n,). They may come in any order and on either side of `t0`,
            and never change the steps.
        t0: The time of `state`.
        tolerance: The relative error allowed in one step, from 1e-16 to under 1.
        frame: "inertial" or "rotating", for the state given and for those returned.
        forces: What acts besides the point masses: `Harmonics`, `PointMasses`, `Sunlight`,
            `Thrust` and `Burn`.
        until: The event that ends the flight, if it comes before the last time: ("periapsis",
            body), ("apoapsis", body), ("distance", body, r) or ("plane", axis, value). A body
            is an index or a name. The plane is where the coordinate "x", "y" or "z" of `frame` has
            that value, which is zero if left out.
        transitions: Also find the state transition matrices. It does not change the states.
        find_events: Find the result's `events` now. Otherwise they are found when first asked
            for, by taking the same steps again.
        progress: Called now and then during a long flight, with the fraction done.

    Raises:
        InputError: A value or a force cannot be used, or the start is inside a body.
        PropagationError: The path cannot be followed, as into the centre of a point mass, or the
            transition matrices overflow.

    Warns:
        UserWarning: A vnb `Burn` or `Thrust` names no body, and acts beside another than the first.
            A `Burn` is exactly at `t0`, and some but not all of the times are earlier. Rounding
            at a close pass has spoilt the transition matrices.
    """
    t0, tolerance = checked_options(system, t0, tolerance)
    start, moments = float_array("state", state), time_array(times)
    if start.shape != (6,):
        raise InputError(f"state must be x, y, z, vx, vy, vz, not an array of shape {start.shape}")
    options = ROTATING if is_rotating(frame) else 0
    if flag("find_events", find_events):
        options |= APSIDES
    if system._has_time_limits:
        system._check_flight(t0, moments)
    states, extras = np.empty((len(moments), 6)), None
    if forces is not _NO_FORCES or until is not None or transitions is not False:
        extras = checked_extras(system, forces, until, flag("transitions", transitions))
        if extras:
            extras.warn_of_burn_at(t0, moments)
    matrices = np.empty((len(moments) + 1, 6, 6)) if extras and extras.transitions else None
    # Times in order are the usual case, and the quickest.
    if progress is None and (
        flown := fly_span(
            system,
            start,
            t0,
            moments,
            tolerance,
            states,
            options | PAST_THE_BURNS,
            extras,
            matrices,
        )
    ):
        events, steps, ending, farthest = flown
        request: _Request = (
            start,
            t0,
            [moments.item(-1)] if steps else [],
            tolerance,
            frame,
            extras,
        )
        endings = events[ending:][:1] if ending else None
        if matrices is not None and not ending:
            matrices = matrices[:-1]
    else:
        ends = [moments.min(initial=t0), moments.max(initial=t0)]
        request = (start, t0, ends, tolerance, frame, extras)
        events, steps, endings, matrices, farthest = _fly_both_ways(
            system, request, moments, states, options, progress
        )
    if endings is not None:
        end_times = endings[:, EVENT_TIME]
        if matrices is not None:
            matrices = matrices[np.r_[_reached(moments, states, end_times), [True] * len(endings)]]
        moments, states = end_at_impacts(moments, states, end_times, endings[:, :6])
    if matrices is not None:
        matrices = _in_frame(system, t0, moments, matrices, frame)
    if system._has_time_limits:
        system._review(t0, moments, farthest)
    table = events if find_events else None
    return Trajectory(moments, states, frame, system, steps, request, table, matrices)


def _states_only(request: _Request) -> _Request:
    start, t0, ends, tolerance, frame, extras = request
    return start, t0, ends, tolerance, frame, extras and extras.without_transitions()


def _events_again(system: System, request: _Request) -> Floats:
    start, t0, ends, tolerance, frame, extras = request
    times, options = time_array(ends), APSIDES | ROTATING * is_rotating(frame)
    states = np.empty((len(times), 6))
    span = (start, t0, times, tolerance, states, options | PAST_THE_BURNS, extras)
    if flown := fly_span(system, *span):
        return flown[0]
    return _fly_both_ways(system, request, times, states, options, None)[0]


def _fly_both_ways(
    system: System,
    request: _Request,
    times: Floats,
    states: Floats,
    options: int,
    progress: Callable[[float], object] | None,
) -> tuple[Floats, int, Floats | None, Floats | None, float]:
    """Fill `states`, for times in any order. Returns the events, the steps, the events that end
    the spans, the transposed matrices (the rows' and then the endings'), and the greatest squared
    distance from the origin.
    """
    start, t0, _, tolerance, _, extras = request
    check_progress(progress)
    spans = split_into_spans(system, t0, times)
    first, done = float(times.min(initial=t0)), 0.0

    def report(flown: float) -> None:
        if progress:
            progress(min(1.0, (done + flown) / (times.max(initial=t0) - first or 1.0)))

    matrices = np.empty((len(times), 6, 6)) if extras and extras.transitions else None
    tables: list[Floats] = []
    endings: list[Floats] = []
    all_steps, farthest = 0, 0.0
    for rows, option in spans:
        part = np.empty((len(rows), 6))
        columns = None if matrices is None else np.empty((len(rows) + 1, 6, 6))
        span = (start, t0, times[rows], tolerance, part, options | option, extras, columns)
        outcome = fly_span(system, *span, report)
        assert outcome
        events, steps, ending, far = outcome
        if ending and endings and endings[0][EVENT_TIME] == events[ending, EVENT_TIME]:
            events, ending = np.delete(events, ending, axis=0), 0  # a start on the surface
        if ending:
            endings.append(events[ending])
        states[rows] = part
        if matrices is not None and columns is not None:
            matrices[rows] = columns[:-1]
            matrices = np.concatenate([matrices, columns[-1:]]) if ending else matrices
        tables.append(events)
        all_steps, done, farthest = all_steps + steps, t0 - first, max(farthest, far)
    last_events = np.array(endings) if endings else None
    return np.concatenate(tables), all_steps, last_events, matrices, farthest


def _in_frame(system: System, t0: float, times: Floats, columns: Floats, frame: str) -> Floats:
    """From the inertial matrices, transposed, to those of `frame`."""
    if frame == "rotating":
        starts = np.eye(6)
        system._change_frame(np.array([t0]), starts, TO_INERTIAL | CHANGES)
        columns = starts @ columns
        system._change_frame(times, columns, TO_ROTATING | CHANGES)
    return np.ascontiguousarray(columns.transpose(0, 2, 1))


def _reached(times: Floats, states: Floats, end_times: Floats) -> NDArray[np.bool_]:
    return np.asarray(~np.isnan(states[:, 0]) & (times != end_times[0]) & (times != end_times[-1]))


def end_at_impacts(
    times: Floats, states: Floats, impact_times: Floats, impact_states: Floats
) -> tuple[Floats, Floats]:
    """The rows that were reached, and then the impacts, of which there are one or two."""
    kept = _reached(times, states, impact_times)
    return np.append(times[kept], impact_times), np.vstack([states[kept], impact_states])
