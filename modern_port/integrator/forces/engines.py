"""Thrust and burns, on inertial axes or on those of the velocity, the normal and the binormal."""

# mypy: no-warn-return-any
# To mypy `Lanes` is Any, and so is a Vector times it.

import math

from modern_port.integrator.ephemeris import motions_of
from modern_port.integrator.tables import NO_AXES, Body, Engine, Flight
from modern_port.simd.lanes import greater, preceding, smallest, sqrt
from modern_port.simd.pipeline import inlined, outlined
from modern_port.simd.vectors import ZERO, State, Vector, Vectors, cross, dot

DIFFERENCE = 3e-6
"""The relative change over which a force's derivative is taken, as a central difference."""
_ROUNDING = 1e-14
_FAR_HARDER = 10  # at the Moon's distance the Sun already pulls twice as hard as the Earth


@inlined
def _unit(vector: Vector) -> Vector:
    return vector * (1 / sqrt(dot(vector, vector)))


@inlined
def _from_vnb(vector: Vector, position: Vector, motion: Vector) -> Vector:
    along = _unit(motion)
    if vector.y == 0 and vector.z == 0:  # which also serves for a fall straight down
        return along * vector.x
    normal = _unit(cross(position, motion))
    return along * vector.x + normal * vector.y + cross(along, normal) * vector.z


@inlined
def _velocity_before(change: Vector, position: Vector, after: Vector) -> Vector:
    """The velocity that a vnb burn turns into `after`, or NaN if there is none.

    Of two, it is the one that the burn does not reverse.
    """
    forward = sqrt(dot(after, after) - change.y * change.y - change.z * change.z)
    speed = forward - change.x if forward > change.x else math.nan
    if change.y == 0 and change.z == 0:
        return after * (speed / forward)
    up, in_plane = _unit(position), forward * forward + change.z * change.z
    climb = dot(after, up)
    level, sideways = after - up * climb, sqrt(in_plane - climb * climb)
    ahead = _unit(level * sideways - cross(up, level) * change.y)
    flat = up * climb + ahead * sideways
    return (flat * forward - cross(flat, cross(up, ahead)) * change.z) * (speed / in_plane)


@outlined
def _delta_v(change: Vector, position: Vector, motion: Vector, direction: float) -> Vector:
    """What a vnb burn adds to the velocity, in the direction of flight."""
    if direction > 0:
        return _from_vnb(change, position, motion)
    return _velocity_before(change, position, motion) - motion


@inlined
def _has_axes(vector: Vector, position: Vector, motion: Vector, velocity: Vector) -> bool:
    normal = cross(position, motion)
    least = _ROUNDING * _ROUNDING * (dot(velocity, velocity) + dot(motion, motion))
    if vector.y == 0 and vector.z == 0:
        return bool(dot(motion, motion) > least)
    return bool(dot(normal, normal) > least * dot(position, position))


@inlined
def _burn(flight: Flight, engine: Engine, position: Vector, motion: Vector) -> None:
    change, direction, transitions = engine.vector, flight.direction, flight.transitions
    if not engine.is_vnb:
        flight.velocity += change * direction
        return
    flight.velocity += _delta_v(change, position, motion, direction)
    for index in range(len(transitions.columns)):
        shift, rate = transitions.columns[index]
        size = greater(
            dot(shift, shift) / dot(position, position), dot(rate, rate) / dot(motion, motion)
        )
        span = DIFFERENCE / sqrt(size)
        more = _delta_v(change, position + shift * span, motion + rate * span, direction)
        less = _delta_v(change, position - shift * span, motion - rate * span, direction)
        transitions.columns[index] = State(shift, rate + (more - less) * (0.5 / span))


@inlined
def _pull_of(body: Body) -> float:
    return body.gm / body.squared_distance


@outlined
def note_dominant_body(flight: Flight) -> None:
    """Note a body that pulls far harder than the first, whose vnb axes an engine got by default."""
    forces, first = flight.forces, flight.ephemeris.bodies[0]
    if forces.dominant == 0:
        strongest = first
        for body in flight.ephemeris.bodies:
            if _pull_of(body) > _pull_of(strongest):
                strongest = body
        if _pull_of(strongest) > _FAR_HARDER * _pull_of(first):
            forces.dominant, forces.dominant_time = strongest.index, flight.time


@inlined
def switch_engines(flight: Flight) -> None:
    """Make the burns of the present time, turn thrusts on and off, and stop at the next change."""
    forces, time, direction = flight.forces, flight.time, flight.direction
    forces.needs_velocity, forces.reversals, count = False, 0, len(forces.engines)
    for index in range(count):
        engine = forces.engines[index if direction > 0 else count - 1 - index]
        first, last = (engine.start, engine.stop) if direction > 0 else (engine.stop, engine.start)
        engine.is_on = (time - first) * direction >= 0 and (last - time) * direction > 0
        change = last if engine.is_on else first
        if (change - time) * direction > 0 and (flight.stop - change) * direction > 0:
            flight.stop = change
        is_due = first == time and last == time and forces.burns_now
        body = flight.ephemeris.bodies[engine.body]
        position, motion = body.offset * -1.0, flight.velocity - body.velocity
        if is_due:
            if engine.names_no_body:
                note_dominant_body(flight)
            is_sound = direction < 0 or _has_axes(engine.vector, position, motion, flight.velocity)
            _burn(flight, engine, position, motion)
            if engine.is_vnb and not (is_sound and dot(flight.velocity, flight.velocity) >= 0):
                forces.failure = NO_AXES
    # A thrust may take its axes from the velocity that a burn has just given.
    for engine in forces.engines:
        if engine.is_on and engine.is_vnb:
            body, forces.needs_velocity = flight.ephemeris.bodies[engine.body], True
            if not _has_axes(
                engine.vector, body.offset, flight.velocity - body.velocity, flight.velocity
            ):
                forces.failure = NO_AXES


@outlined
def thrust_of(flight: Flight, engine: Engine) -> Vectors:
    sample = flight.sample
    acceleration = engine.vector + ZERO * sample.elapsed
    if engine.is_vnb:
        body = flight.ephemeris.bodies[engine.body]
        motion = motions_of(flight.ephemeris, body, sample.velocity) * -1.0
        acceleration = _from_vnb(engine.vector, sample.deviation - body.node_offsets, motion)
    if engine.mass_rate == 0:
        return acceleration
    since = sample.elapsed + ((flight.time - engine.start) + flight.time_remainder)
    return acceleration * (1 / (1 - engine.mass_rate * since))


@inlined
def reverses(flight: Flight, engine: Engine) -> bool:
    """Whether the thrust reverses between two nodes, as when braking has stopped the spacecraft."""
    x, y, z = thrust_of(flight, engine)
    before = Vector(preceding(x, x[0]), preceding(y, y[0]), preceding(z, z[0]))
    return not smallest(dot(Vector(x, y, z), before)) >= 0
