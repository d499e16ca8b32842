"""The compiled loop over the steps of all the bodies."""

import math
from typing import TypeVar

from modern_port.integrator.bodies.references import sample_body, sum_pulls
from modern_port.integrator.bodies.step import take_step
from modern_port.integrator.bodies.tables import NBodySystem
from modern_port.integrator.collocation import LAST, NODES, set_integration_matrix
from modern_port.integrator.crossings import NOWHERE
from modern_port.integrator.step import deviation_at_end
from modern_port.integrator.step_control import first_normalised_step
from modern_port.integrator.tables import ARRIVED, COLLIDED, PAUSED, STALLED
from modern_port.simd.jit import Entry
from modern_port.simd.lanes import WIDTH, Lanes, fma, greater, with_lane
from modern_port.simd.pipeline import inlined, outlined
from modern_port.simd.records import Table
from modern_port.simd.vectors import ZERO, State, Vector, at_lane

Summand = TypeVar("Summand", float, Vector)

_WORK_BETWEEN_PAUSES = 40_000  # steps times pairs: some milliseconds
# Closer than this share of their greatest distance, two point masses' energy is lost in rounding.
_COLLISION = 1e-10


@inlined
def _two_sum(a: Summand, b: Summand) -> tuple[Summand, Summand]:
    """The sum, and exactly what its rounding drops (Knuth)."""
    total = a + b
    from_b = total - a
    return total, (a - (total - from_b)) + (b - from_b)


@inlined
def _times_plus(a: Vector, factor: float, b: Vector) -> Vector:
    return Vector(fma(a.x, factor, b.x), fma(a.y, factor, b.y), fma(a.z, factor, b.z))


@inlined
def _added(value: Vector, remainder: Vector, terms: tuple[Vector, ...]) -> tuple[Vector, Vector]:
    """Term by term, since a tiny term of one sign would be lost in a larger one at every step."""
    for term in terms:
        value, dropped = _two_sum(value, term)
        remainder += dropped
    return _two_sum(value, remainder)


@inlined
def _move_to_end(system: NBodySystem) -> None:
    duration = system.duration
    for body in system.bodies:
        deviation, change = deviation_at_end(body.step)
        # The product and its rounding error. A plain product might be fused into a later sum.
        drift = _times_plus(body.velocity, duration, ZERO)
        small = _times_plus(body.velocity, duration, drift * -1.0)
        small += body.position_remainder + body.velocity_remainder * duration
        moves = drift, at_lane(body.conic_deflection, LAST), deviation
        body.position, body.position_remainder = _added(body.position, small, moves)
        changes = at_lane(body.conic_velocity_change, LAST), change
        body.velocity, body.velocity_remainder = _added(
            body.velocity, body.velocity_remainder, changes
        )
    system.time, dropped = _two_sum(system.time, duration)
    system.time, system.time_remainder = _two_sum(system.time, system.time_remainder + dropped)


@outlined
def _write_rows(
    system: NBodySystem, fractions: Lanes, rows: Table[State], first: int, count: int
) -> None:
    bodies = system.bodies
    for index in range(len(bodies)):
        body = bodies[index]
        sample_body(body, fractions)
        positions = body.position + (body.position_remainder + body.sample.move)
        for lane in range(count):
            state = State(at_lane(positions, lane), at_lane(body.sample.velocity, lane))
            rows[(first + lane) * len(bodies) + index] = state


@inlined
def _fill_rows(system: NBodySystem, times: Table[float], rows: Table[State], end: float) -> None:
    """Write the rows as far as the fraction `end` of the step, sixteen at once."""
    count = WIDTH
    while count == WIDTH:
        count, fractions = 0, NODES * 0
        while count < WIDTH and system.rows_done + count < len(times):
            elapsed = (times[system.rows_done + count] - system.time) - system.time_remainder
            if elapsed / system.duration > end:
                break
            fractions = with_lane(fractions, count, elapsed / system.duration)
            count += 1
        if count:
            _write_rows(system, fractions, rows, system.rows_done, count)
            system.rows_done += count


@inlined
def _have_collided(system: NBodySystem) -> bool:
    """Also notes the closest pair, for the message if the flight goes no further."""
    closest = math.inf
    for index in range(len(system.bodies)):
        body = system.bodies[index]
        body.greatest_squared_distance = greater(
            body.greatest_squared_distance, body.squared_distance
        )
        have_collided = (
            body.squared_distance < _COLLISION * _COLLISION * body.greatest_squared_distance
        )
        if have_collided or body.squared_distance < closest:
            system.first, system.second, closest = index, body.neighbour, body.squared_distance
        if have_collided:
            return True
    return False


@Entry
def fly_bodies(system: NBodySystem, times: Table[float], rows: Table[State]) -> int:
    """Fill `rows[time, body]`, for times that lead away from the start, and return a status.

    After PAUSED, call again. A contact before the last time is written after the rows done, and
    the system's time is then its time.
    """
    if system.normalised_step == 0:
        system.normalised_step = first_normalised_step(system.tolerance)
        set_integration_matrix(system.integration_matrix, NODES)
    count = len(system.bodies)
    work = 10 + count * (system.solid + system.massive + 2) // 2
    for _ in range(1 + _WORK_BETWEEN_PAUSES // work):
        time_scale = sum_pulls(system)
        if _have_collided(system):
            return COLLIDED
        if time_scale == math.inf:  # nothing pulls
            time_scale = abs(times[len(times) - 1] - system.time) + abs(system.time_remainder)
        if not take_step(system, time_scale):
            return STALLED
        system.steps += 1
        _fill_rows(system, times, rows, 1.0 if system.contact == NOWHERE else system.contact)
        if system.rows_done == len(times):
            return ARRIVED
        if system.contact != NOWHERE:
            _write_rows(system, NODES * 0 + system.contact, rows, system.rows_done, 1)
            system.time += system.time_remainder + system.contact * system.duration
            return ARRIVED
        _move_to_end(system)
    return PAUSED
