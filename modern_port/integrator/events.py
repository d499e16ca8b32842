"""Apsides, impacts and the event of `until`, inside a step.

An apsis is a root of the range rate. Between two apsides a distance only rises or only
falls, so a surface is reached there if and only if the later end is beyond it. That catches a
flyby that passes under a surface between two nodes.
"""

from typing import NamedTuple

import numpy as np

from modern_port.integrator.collocation import LAST
from modern_port.integrator.crossings import (
    NOWHERE,
    curve_through,
    is_monotonic,
    next_crossing,
    stays_above,
)
from modern_port.integrator.dense import node_velocities, take_sample
from modern_port.integrator.ephemeris import ALL_BODIES, follow_segments, motions_of, offsets_of
from modern_port.integrator.frames import TO_ROTATING, converted
from modern_port.integrator.tables import (
    APOAPSIS,
    DISTANCE,
    IMPACT,
    PERIAPSIS,
    PLANE,
    Body,
    Flight,
)
from modern_port.simd.lanes import WIDTH, greater, largest, lesser, preceding, smallest, sqrt
from modern_port.simd.pipeline import inlined, outlined
from modern_port.simd.records import constant
from modern_port.simd.vectors import State, at_lane, dot

MOST_PER_BODY = WIDTH + 2
"""No step records more events of one body than this."""

# Smaller relative changes of a distance are rounding noise, so a circular orbit has no apsides.
_DISTANCE_ROUNDING = 1e-11
_POSITION_ROUNDING = 1e-15
# Newton's method takes its slope from two points this share of a step apart. Between them
# everything is linear, to rounding.
_SPACING = 5e-8
_TWO_POINTS = constant(np.where(np.arange(WIDTH) == 1, _SPACING, 0.0))
_MOST_ITERATIONS = 60


class _Found(NamedTuple):
    fraction: float
    elapsed: float
    state: State
    distance: float


@outlined
def _locate(
    flight: Flight, kind: int, body: Body, level: float, sign: float, low: float, high: float
) -> _Found:
    """Where a quantity, of this sign at `low`, crosses `level`: Newton's method from `high`."""
    ephemeris, sample, fraction = flight.ephemeris, flight.sample, high
    for _ in range(_MOST_ITERATIONS):
        take_sample(flight.step, fraction + _TWO_POINTS, sample)
        follow_segments(ephemeris, sample.elapsed, True, body.index)
        offsets = offsets_of(ephemeris, body, sample.move)
        values = distances = sqrt(dot(offsets, offsets))
        if kind == PLANE:
            flight.until.measure_height(flight)
            values = sample.height
        elif kind == PERIAPSIS:
            values = dot(offsets, motions_of(ephemeris, body, sample.velocity)) * flight.direction
        if (values[0] - level) * sign > 0:
            low = fraction
        else:
            high = fraction
        change = _SPACING * (level - values[0]) / (values[1] - values[0])
        if abs(change) <= _SPACING or high - low <= _SPACING:
            break
        fraction = fraction + change if low < fraction + change < high else (low + high) / 2
    share = (lesser(greater(fraction + change, low), high) - fraction) / _SPACING
    move, velocity = at_lane(sample.move, 0), at_lane(sample.velocity, 0)
    move += (at_lane(sample.move, 1) - move) * share
    velocity += (at_lane(sample.velocity, 1) - velocity) * share
    return _Found(
        fraction + share * _SPACING,
        sample.elapsed[0] + (sample.elapsed[1] - sample.elapsed[0]) * share,
        State(flight.step.position + move, velocity),
        distances[0] + (distances[1] - distances[0]) * share,
    )


@outlined
def _record(flight: Flight, kind: int, body: Body, found: _Found, is_ending: bool) -> None:
    """Of the events that would end the flight, only the earliest is kept."""
    time = flight.time + (flight.time_remainder + found.elapsed)
    if is_ending:
        if (
            flight.ending >= 0
            and (flight.events[flight.ending].time - time) * flight.direction <= 0
        ):
            return
        if flight.ending < 0:
            flight.ending = flight.events_done
            flight.events_done += 1
        event = flight.events[flight.ending]
    else:
        event = flight.events[flight.events_done]
        flight.events_done += 1
    event.state = converted(flight, found.state, time, TO_ROTATING)
    event.time, event.kind = time, kind
    event.body, event.distance, event.member = body.index, found.distance, flight.member


@inlined
def rounding_of(body: Body, distance: float) -> float:
    """The rounding error of a distance from the body, which includes that of its position."""
    from_origin = sqrt(dot(body.position, body.position))
    return float(_DISTANCE_ROUNDING * distance + _POSITION_ROUNDING * from_origin)


@inlined
def _side_of(body: Body, distance: float, level: float) -> float:
    rounding = rounding_of(body, level)
    return 1.0 if distance > level + rounding else -1.0 if distance < level - rounding else 0.0


@inlined
def _scan(flight: Flight, body: Body) -> None:
    """Record one body's events in the step, going from apsis to apsis as far as any impact."""
    until, curve = flight.until, curve_through(body.range_rates, body.range_rate_noise)
    goal = until.kind if until.index == body.index else IMPACT
    passed = low = 0.0
    low_distance = sqrt(body.squared_distance)
    for _ in range(WIDTH):
        last, (passed, body.trend) = passed, next_crossing(curve, passed, body.trend)
        high, distance = 1.0, sqrt(body.squared_distances[LAST])
        if passed != NOWHERE:
            apsis = _locate(flight, PERIAPSIS, body, 0.0, body.trend, last, passed)
            high, distance, body.trend = apsis.fraction, apsis.distance, -body.trend
        if goal == DISTANCE:
            until.side = until.side or _side_of(body, low_distance, until.level)
            if _side_of(body, distance, until.level) * until.side < 0:
                found = _locate(flight, DISTANCE, body, until.level, until.side, low, high)
                _record(flight, DISTANCE, body, found, True)
        if _side_of(body, distance, body.radius) < 0:
            # A start on the surface, to rounding, is itself the impact.
            high = high if low_distance > body.radius * (1 + 4e-16) else low
            found = _locate(flight, IMPACT, body, body.radius, 1.0, low, high)
            _record(flight, IMPACT, body, found, True)
            return
        if passed == NOWHERE:
            return
        kind = PERIAPSIS if body.trend > 0 else APOAPSIS
        if flight.wants_apsides or kind == goal:
            _record(flight, kind, body, apsis, kind == goal)
        low, low_distance = high, distance


@inlined
def _may_be_hit(body: Body) -> bool:
    if body.radius == 0:
        return False
    # A quick test comes first. A minimum between two nodes lies below the lower of them by less
    # than half their difference.
    before = preceding(body.squared_distances, body.squared_distance)
    surface = body.radius * body.radius
    lowest = smallest(
        lesser(body.squared_distances, before) - 0.5 * abs(body.squared_distances - before)
    )
    return not (lowest > surface or stays_above(body.squared_distances, surface))


@inlined
def _watch_plane(flight: Flight, distance: float) -> None:
    until, nearest = flight.until, flight.ephemeris.bodies[flight.nearest]
    until.measure_height(flight)
    curve = curve_through(flight.sample.height, rounding_of(nearest, distance))
    passed, until.side = next_crossing(curve, 0.0, until.side)
    if passed != NOWHERE:
        found = _locate(flight, PLANE, nearest, 0.0, until.side, 0.0, passed)
        _record(flight, PLANE, nearest, found, True)


@outlined
def _search(flight: Flight) -> None:
    ephemeris, sample = flight.ephemeris, flight.sample
    sample.elapsed, sample.move = flight.step.elapsed, flight.reference_moves + sample.deviation
    sample.velocity = node_velocities(flight.step)
    follow_segments(ephemeris, sample.elapsed, True, ALL_BODIES)
    # Take every body's range rates first, since `_locate` overwrites the sample.
    speed = sqrt(largest(dot(sample.velocity, sample.velocity)))
    for body in ephemeris.bodies:
        if not body.is_watched:
            continue
        motions = motions_of(ephemeris, body, sample.velocity)
        body.range_rates = dot(body.node_offsets - sample.deviation, motions) * flight.direction
        distance = sqrt(largest(body.squared_distances))
        motion = sqrt(largest(dot(motions, motions)))
        body.range_rate_noise = (
            rounding_of(body, distance) + flight.accumulated_error * distance
        ) * motion
        body.range_rate_noise += _POSITION_ROUNDING * speed * distance
    if flight.until.kind == PLANE:
        _watch_plane(flight, sqrt(ephemeris.bodies[flight.nearest].squared_distance))
    for body in ephemeris.bodies:
        if body.is_watched:
            _scan(flight, body)


@inlined
def find_events(flight: Flight) -> None:
    """Record the events of the latest step, at whose start the bodies must still be."""
    until = flight.until
    is_wanted = until.kind == PLANE
    for body in flight.ephemeris.bodies:
        is_goal = IMPACT < until.kind < PLANE and until.index == body.index
        body.is_watched = (is_goal and until.kind == DISTANCE) or _may_be_hit(body)
        if not body.is_watched:
            if is_goal or flight.wants_apsides:
                # In most steps the distances alone show that there is no apsis.
                body.is_watched = not is_monotonic(body.squared_distances, body.trend)
            else:
                body.trend = 0.0
        is_wanted = is_wanted or body.is_watched
    if is_wanted:
        _search(flight)


@inlined
def drop_events_beyond(flight: Flight, first: int, end: float) -> None:
    """The last step may run past the last time asked for, or past the event that ends it."""
    kept, ending, flight.ending = first, flight.ending, -1
    for row in range(first, flight.events_done):
        event, place = flight.events[row], flight.events[kept]
        if (end - event.time) * flight.direction >= 0:
            place.state, place.time, place.kind = event.state, event.time, event.kind
            place.body, place.distance, place.member = event.body, event.distance, event.member
            flight.ending = kept if row == ending else flight.ending
            kept += 1
    flight.events_done = kept
