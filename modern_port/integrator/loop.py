"""The compiled loop over steps, for one trajectory and for many."""

# mypy: disable-error-code=truthy-function
# A hook that a flight does not need is false.

import math

from modern_port.integrator.collocation import NODES
from modern_port.integrator.dense import fractions_after, lane_of, take_sample
from modern_port.integrator.ephemeris import place_bodies, select_segments
from modern_port.integrator.events import (
    MOST_PER_BODY,
    drop_events_beyond,
    find_events,
    rounding_of,
)
from modern_port.integrator.frames import TO_INERTIAL, TO_ROTATING, convert_rows, converted
from modern_port.integrator.step import take_step
from modern_port.integrator.step_control import first_normalised_step
from modern_port.integrator.tables import (
    ARRIVED,
    BUSY,
    COLLIDED,
    INSIDE,
    NOT_FINITE,
    OUT_OF_SCALE,
    PAUSED,
    STALLED,
    UNORDERED,
    WORK_BETWEEN_PAUSES,
    Flight,
)
from modern_port.integrator.transitions import store_matrix
from modern_port.simd.jit import Entry
from modern_port.simd.lanes import WIDTH, greater, where_less
from modern_port.simd.pipeline import inlined, outlined
from modern_port.simd.records import Table, field_at, part
from modern_port.simd.vectors import State, Vector, dot

# The options of `fly`, as bit flags.
APSIDES, ROTATING, RESUME, PAST_THE_BURNS, STRAIGHT = 1, 2, 4, 8, 16

_UNDER_WAY = -1  # a status that is never returned to Python
# Closer to a point mass than this share of its greatest distance, the energy is lost in rounding.
_COLLISION = 1e-10
GREATEST_SCALE = 1e50
"""A step takes fourth powers of distances and speeds, which must neither overflow nor vanish."""
_LEAST_FOURTH_POWER, _GREATEST_FOURTH_POWER = GREATEST_SCALE**-4, GREATEST_SCALE**4
_HALF_EPSILON, _LEAST_DOUBLE = 1.2e-16, math.ulp(0.0)
_NAN = Vector(math.nan, math.nan, math.nan)


@outlined
def _find_nearest(flight: Flight, origin: Vector) -> None:
    """Set each body's offset, given the spacecraft's from `origin`, and find the nearest.

    An offset from a body close by keeps digits that a position about the origin would lose.
    """
    least = math.inf
    for body in flight.ephemeris.bodies:
        body.offset = (body.position - origin) + flight.offset
        body.squared_distance = dot(body.offset, body.offset)
        body.greatest_squared_distance = greater(
            body.greatest_squared_distance, body.squared_distance
        )
        if body.gm > 0 and body.squared_distance < least:
            flight.nearest, least = body.index, body.squared_distance


@outlined
def _begin_arc(flight: Flight, origin: Vector) -> None:
    """Begin at the start or at a stop, where a burn or a change of segment may break the path.

    The spacecraft is at `origin` less the flight's `offset`.
    """
    ephemeris = flight.ephemeris
    select_segments(ephemeris, flight.time, flight.direction)
    place_bodies(ephemeris, flight.time, 0.0)
    _find_nearest(flight, origin)
    flight.stop = ephemeris.closes if flight.direction > 0 else ephemeris.opens
    if flight.forces.switch:
        flight.forces.switch(flight)


@inlined
def _write_row(flight: Flight, state: State) -> None:
    """Write a row that falls between two steps: at the start, or at a stop."""
    flight.rows[flight.rows_done] = state
    store_matrix(flight.transitions, flight.rows_done)
    flight.transitions.rows_done = flight.rows_done = flight.rows_done + 1


@inlined
def _is_due(flight: Flight, row: int, time: float) -> bool:
    return row < len(flight.times) and (time - flight.times[row]) * flight.direction >= 0


@inlined
def _launch(flight: Flight, start: State, t0: float) -> int:
    """Begin a member's flight, and write its rows at `t0`."""
    position, velocity = start
    if not math.isfinite(dot(position, position) + dot(velocity, velocity) + t0):
        return NOT_FINITE
    position, velocity = converted(flight, start, t0, TO_INERTIAL)
    flight.time, flight.time_remainder, flight.accumulated_error = t0, 0.0, 0.0
    flight.steps = flight.rows_done = flight.nearest = flight.forces.failure = 0
    flight.ending, flight.until.side, flight.transitions.rows_done = -1, 0.0, 0
    flight.offset, flight.velocity = position * 0.0, velocity
    flight.normalised_step = first_normalised_step(flight.tolerance)
    for body in flight.ephemeris.bodies:
        body.greatest_squared_distance = body.trend = 0.0
    # The rows at t0 come after a burn at t0, so a flight backwards writes them before undoing it.
    flight.forces.burns_now = flight.direction > 0
    _begin_arc(flight, position)
    speed_to_fourth = 0.0  # of the fastest circular orbit through the start
    for body in flight.ephemeris.bodies:
        is_under = math.sqrt(body.squared_distance) < body.radius - rounding_of(body, body.radius)
        if is_under or (body.gm > 0 and body.squared_distance == 0):
            flight.nearest = body.index
            return INSIDE
        if body.gm > 0:
            speed_to_fourth = greater(speed_to_fourth, body.gm * body.gm / body.squared_distance)
    least = flight.ephemeris.bodies[flight.nearest].squared_distance
    if not (
        _LEAST_FOURTH_POWER <= least * least <= _GREATEST_FOURTH_POWER
        and _LEAST_FOURTH_POWER <= speed_to_fourth <= _GREATEST_FOURTH_POWER
    ):
        return OUT_OF_SCALE
    if flight.forces.failure:
        return flight.forces.failure
    while _is_due(flight, flight.rows_done, t0):
        if flight.velocity == velocity:  # to the last digit, in either frame
            _write_row(flight, start)
        else:
            _write_row(flight, converted(flight, State(position, flight.velocity), t0, TO_ROTATING))
    flight.forces.burns_now = True
    if flight.direction < 0 and flight.undoes_first_burns:
        _begin_arc(flight, position)
    return ARRIVED if flight.rows_done == len(flight.times) else _UNDER_WAY


@inlined
def _fill_rows(flight: Flight, end: float) -> None:
    """Write the rows as far as the time `end`, which lies in the step, sixteen at once."""
    step, sample = flight.step, flight.sample
    while _is_due(flight, flight.rows_done, end):
        count, times = 0, NODES * 0
        while count < WIDTH and _is_due(flight, flight.rows_done + count, end):
            times = where_less(NODES, NODES[count], times, flight.times[flight.rows_done + count])
            count += 1
        elapsed = (times - flight.time) - flight.time_remainder
        take_sample(step, fractions_after(step, elapsed), sample)
        moves, velocities = field_at(sample, "move"), field_at(sample, "velocity")
        rows = part(flight.rows, flight.rows_done, count)
        for lane in range(count):
            rows[lane] = State(lane_of(moves, lane) + step.position, lane_of(velocities, lane))
        flight.rows_done += count


@inlined
def _end_of_step(flight: Flight) -> float:
    if flight.is_at_stop:
        return flight.stop
    return flight.time + (flight.time_remainder + flight.step.duration)


@inlined
def _begin_step(flight: Flight) -> int:
    """Take one step, and record its events and its rows. Returns a failure, or `_UNDER_WAY`."""
    nearest, times = flight.ephemeris.bodies[flight.nearest], flight.times
    if flight.forces.failure:
        return flight.forces.failure
    if nearest.squared_distance < _COLLISION * _COLLISION * nearest.greatest_squared_distance:
        return COLLIDED
    if not take_step(flight):
        return flight.forces.failure or STALLED
    flight.steps += 1
    flight.farthest = greater(flight.farthest, dot(flight.step.position, flight.step.position))
    flight.transitions.fraction = 0.0
    first_event, end = flight.events_done, _end_of_step(flight)
    find_events(flight)
    if flight.ending >= 0:
        end = flight.events[flight.ending].time
    elif flight.is_at_stop and flight.direction > 0:
        # A row exactly at the stop must follow the burn there, so end one double earlier.
        end -= abs(end) * _HALF_EPSILON + _LEAST_DOUBLE
    _fill_rows(flight, end)
    if flight.rows_done == len(times):
        drop_events_beyond(flight, first_event, times[len(times) - 1])
    elif flight.ending >= 0:
        drop_events_beyond(flight, first_event, end)
    return _UNDER_WAY


@inlined
def _finish_step(flight: Flight) -> int:
    """Move the matrices, the time and the bodies to the end of the step, or end the flight."""
    times, transitions = flight.times, flight.transitions
    if transitions.advance:
        transitions.advance(flight)
        if transitions.status != ARRIVED:
            return transitions.status
    if flight.ending >= 0 or flight.rows_done == len(times):
        for row in range(flight.rows_done, len(times)):
            flight.rows[row] = State(_NAN, _NAN)
        return ARRIVED
    time, elapsed = _end_of_step(flight), flight.time_remainder + flight.step.duration
    flight.time_remainder = 0.0 if flight.is_at_stop else elapsed - (time - flight.time)
    flight.time = time
    place_bodies(flight.ephemeris, time, flight.time_remainder)
    nearest = flight.ephemeris.bodies[flight.nearest]
    if not flight.is_at_stop:
        _find_nearest(flight, nearest.position)
        return _UNDER_WAY
    position = nearest.position - flight.offset
    _begin_arc(flight, nearest.position)
    if flight.forces.failure:
        return flight.forces.failure
    while _is_due(flight, flight.rows_done, time):
        _write_row(flight, State(position, flight.velocity))
    return ARRIVED if flight.rows_done == len(times) else _UNDER_WAY


@inlined
def _are_in_order(times: Table[float], t0: float, direction: float) -> bool:
    """Whether the times are finite, and in order going away from `t0`."""
    last = t0
    for time in times:
        if not (time - last) * direction >= 0:
            return False
        last = time
    return math.isfinite(last)


@Entry
def fly(
    flight: Flight,
    starts: Table[State],
    members: int,
    t0: float,
    times: Table[float],
    tolerance: float,
    rows: Table[State],
    options: int,
) -> tuple[int, int, int, int, float]:
    """Fly each of `starts`, filling `rows[member, time]` and the events. NaN follows an ending.

    Returns a status, the number of events, the latest member's steps and ending, and `farthest`.
    After PAUSED, take the events and call again with RESUME. After BUSY, only call again.
    """
    if not options & RESUME:
        flight.direction = -1.0 if len(times) > 0 and times[len(times) - 1] < t0 else 1.0
        if not _are_in_order(times, t0, flight.direction):
            return UNORDERED, 0, 0, -1, 0.0
        flight.times, flight.tolerance = times, tolerance
        flight.wants_apsides, flight.is_rotating = options & APSIDES != 0, options & ROTATING != 0
        flight.undoes_first_burns = options & PAST_THE_BURNS != 0
        flight.goes_straight = options & STRAIGHT != 0
        flight.member = flight.steps = flight.force_evaluations = flight.rows_converted = 0
        flight.is_flying = flight.is_busy = False
        flight.farthest = 0.0
    if not flight.is_busy:
        flight.events_done = flight.work = 0
    bodies, status = len(flight.ephemeris.bodies), ARRIVED
    while flight.member < members:
        if not flight.is_busy:
            may_fill_events = flight.events_done + MOST_PER_BODY * bodies > len(flight.events)
            if flight.work > WORK_BETWEEN_PAUSES or may_fill_events:
                status = PAUSED
                break
            flight.work += bodies + flight.forces.cost
            flight.rows = part(rows, flight.member * len(times), len(times))
        if not flight.is_flying:
            status = _launch(flight, starts[flight.member], t0)
        else:
            status = _UNDER_WAY if flight.is_busy else _begin_step(flight)
            if status == _UNDER_WAY:
                status = _finish_step(flight)
        flight.is_flying, flight.is_busy = status != ARRIVED, status == BUSY
        if status == ARRIVED:
            flight.member += 1
        elif status != _UNDER_WAY:
            break
    if status == ARRIVED and flight.is_rotating:
        flight.is_busy = not convert_rows(flight, rows, members, t0)
        status = BUSY if flight.is_busy else ARRIVED
    return status, flight.events_done, flight.steps, flight.ending, flight.farthest
