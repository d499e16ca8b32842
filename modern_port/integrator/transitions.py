"""The state transition matrix: the variational equations, by the step's own collocation.

A step is as long as the deviation from its conic allows, but the variations obey the whole gravity
gradient. Where the step's nodes do not resolve them, it is divided into substeps.
"""

# mypy: no-warn-return-any
# To mypy `Lanes` is Any, and so is a Vector times it.

import math

from modern_port.integrator.attraction import weight_of
from modern_port.integrator.collocation import (
    INTEGRAL,
    LAST,
    NODES,
    WEIGHTS,
    set_integration_matrix,
)
from modern_port.integrator.dense import fractions_after, take_sample
from modern_port.integrator.ephemeris import ALL_BODIES, follow_segments, offsets_of
from modern_port.integrator.forces.engines import DIFFERENCE
from modern_port.integrator.forces.sunlight import PENUMBRA
from modern_port.integrator.reference_conic import point_at
from modern_port.integrator.step_control import size_factor, squared_last_coefficients
from modern_port.integrator.tables import (
    ARRIVED,
    BUSY,
    OVERFLOWED,
    WORK_BETWEEN_PAUSES,
    Flight,
    Transitions,
)
from modern_port.simd.jit import Entry
from modern_port.simd.lanes import Lanes, greater, lesser, sqrt
from modern_port.simd.matrices import multiply
from modern_port.simd.pipeline import inlined, outlined
from modern_port.simd.records import Table
from modern_port.simd.vectors import ZERO, State, Vector, Vectors, at_lane, dot, weighted_sum

# The rows of `Transitions.at_nodes`, each times dt/ds: the acceleration's derivatives by the
# position and by the velocity, and the acceleration of each column.
_BY_POSITION, _BY_VELOCITY, _ACCELERATIONS, NODE_ROWS = 0, 3, 6, 12

# The error at the end of a substep is about the square of its last Legendre coefficients.
_ERROR_PER_TOLERANCE, _LEAST_ERROR = 1e-2, 1e-16
_ITERATION_SHARE, _ROUNDING = 1e-4, 1e-16
_SHORTEST_SUBSTEP = 1e-6
_MOST_ITERATIONS = 30
_NOT_CONVERGED = 1e6  # as a squared error
_SUBSTEP_COST = 3  # in steps
# The error that a close pass leaves, over a column's peak. `benchmarks/matrix_warning.py` tests it.
_ERROR_LEFT_PER_TOLERANCE, _LEAST_ERROR_LEFT = 5e-4, 3e-16
_SPOILT = 1e-4  # the relative error that is worth a warning


@inlined
def _axis(index: int) -> Vector:
    return Vector(1.0 * (index == 0), 1.0 * (index == 1), 1.0 * (index == 2))


@inlined
def _add_forces(flight: Flight) -> None:
    """The other forces' derivatives, by central differences, which are good to 1e-10."""
    sample, forces, gradients = flight.sample, flight.forces, flight.transitions.at_nodes
    nearest, velocity = flight.ephemeris.bodies[flight.nearest], sample.velocity
    distance = sqrt(dot(nearest.node_offsets, nearest.node_offsets))
    motion = velocity - nearest.velocity
    forces.prepare(flight)
    for index in range(6 if forces.needs_velocity else 3):
        span = DIFFERENCE * (distance if index < 3 else sqrt(dot(motion, motion)))
        for sign in (0.5, -0.5):
            sample.deviation = _axis(index) * (2 * sign * span)
            sample.velocity = velocity + _axis(index - 3) * (2 * sign * span)
            forces.accelerate(flight)
            gradients[index] += forces.acceleration * (sign / span)


@inlined
def _set_gradients(flight: Flight, fractions: Lanes) -> tuple[float, float]:
    """Set the gradients at the nodes. Returns a squared speed and GM / r**3, at the last one."""
    ephemeris, sample, gradients = flight.ephemeris, flight.sample, flight.transitions.at_nodes
    take_sample(flight.step, fractions, sample)
    follow_segments(ephemeris, sample.elapsed, flight.forces.needs_velocity, ALL_BODIES)
    by_x = by_y = by_z = nothing = ZERO * fractions
    strength = nothing.x
    for body in ephemeris.bodies:
        body.node_offsets = offset = offsets_of(ephemeris, body, sample.move)
        if body.gm > 0:
            weight = weight_of(body.gm, offset)
            outer = offset * (3 * weight / dot(offset, offset))
            by_x += outer * offset.x
            by_y += outer * offset.y
            by_z += outer * offset.z
            strength += weight
    gradients[_BY_POSITION] = by_x - _axis(0) * strength
    gradients[_BY_POSITION + 1] = by_y - _axis(1) * strength
    gradients[_BY_POSITION + 2] = by_z - _axis(2) * strength
    nearest = ephemeris.bodies[flight.nearest]
    offset = at_lane(nearest.node_offsets, LAST)
    motion = at_lane(sample.velocity, LAST) - nearest.velocity
    if flight.forces.accelerate:  # type: ignore[truthy-function]
        for index in range(_BY_VELOCITY, _ACCELERATIONS):
            gradients[index] = nothing
        _add_forces(flight)
    return dot(motion, motion) + strength[LAST] * dot(offset, offset), strength[LAST]


@inlined
def _product(gradients: Table[Vectors], first: int, vector: Vectors) -> Vectors:
    x, y, z = gradients[first], gradients[first + 1], gradients[first + 2]
    return x * vector.x + y * vector.y + z * vector.z


@inlined
def _squared_size(column: State, duration: float) -> float:
    """A length, squared: the velocity counts as the distance that it covers in `duration`."""
    position, velocity = column
    return dot(position, position) + dot(velocity, velocity) * duration * duration


@outlined
def _squared_error(flight: Flight, duration: float) -> float:
    """The worst column's, over that allowed. It is infinite once any column has overflowed."""
    columns, at_nodes, worst = flight.transitions.columns, flight.transitions.at_nodes, 0.0
    for index in range(6):
        coefficients = squared_last_coefficients(at_nodes[_ACCELERATIONS + index])
        size = _squared_size(columns[index], duration)
        error = coefficients / size
        worst = greater(worst, error) if error + size < math.inf else math.inf
    allowed = greater(_ERROR_PER_TOLERANCE * flight.tolerance, _LEAST_ERROR)
    for shadow in flight.forces.shadows:
        if shadow == PENUMBRA:  # the force is not smooth, so the error is not squared
            allowed *= 1e-6
    return worst * duration * duration / allowed


@inlined
def _iterate_once(flight: Flight, elapsed: Lanes, is_first: bool) -> float:
    """Renew each column's accelerations. Returns the greatest squared relative change."""
    columns, at_nodes = flight.transitions.columns, flight.transitions.at_nodes
    duration, change = elapsed[LAST], 0.0
    for index in range(6):
        column, old = columns[index], ZERO * elapsed
        positions = column.position + column.velocity * elapsed
        if not is_first:
            old = at_nodes[_ACCELERATIONS + index]
            positions += multiply(old, flight.integration_matrix)
        new = _product(at_nodes, _BY_POSITION, positions)
        if flight.forces.needs_velocity:
            new += _product(at_nodes, _BY_VELOCITY, column.velocity + multiply(old, INTEGRAL))
        at_nodes[_ACCELERATIONS + index], last = new, at_lane(new, LAST) - at_lane(old, LAST)
        change = greater(change, dot(last, last) / _squared_size(column, duration))
    # The last node is the slowest to converge, but it has little weight in the end state.
    return change * duration * duration * 1e-3


@inlined
def _picard_iteration(flight: Flight, elapsed: Lanes, is_shortest: bool) -> float:
    """Returns the squared error. The first pass already shows a substep that is too long."""
    limit, last_change = greater(_ITERATION_SHARE * flight.tolerance, _ROUNDING), 0.0
    for iteration in range(_MOST_ITERATIONS):
        change = _iterate_once(flight, elapsed, iteration == 0)
        next_change = change * lesser(change / last_change, 1.0)
        has_converged = iteration > 1 and next_change <= limit * limit
        if iteration == 0 or has_converged:
            error = _squared_error(flight, elapsed[LAST])
            if has_converged or not error < math.inf or (error > 1 and not is_shortest):
                return error
        last_change = change
    return _NOT_CONVERGED


@inlined
def _note_cancellation(flight: Flight, squared_speed: float, strength: float) -> None:
    """Follow each column's two terms in the variation of the energy: v dv, and the pull times dr.

    At a close pass they grow, and cancel. Their errors do not, and remain when the terms shrink.
    """
    transitions, squared_ratio = flight.transitions, 0.0
    for index in range(6):
        position, velocity = transitions.columns[index]
        size = squared_speed * (dot(velocity, velocity) + strength * dot(position, position))
        peak = transitions.peaks[index] = greater(size, transitions.peaks[index])
        squared_ratio = greater(peak / size, squared_ratio)
    error = greater(_ERROR_LEFT_PER_TOLERANCE * flight.tolerance, _LEAST_ERROR_LEFT)
    error *= sqrt(squared_ratio)
    if error > greater(_SPOILT, greater(10 * flight.tolerance, transitions.spoilt_by)):
        if transitions.spoilt_by == 0:
            transitions.spoilt_at = flight.time + flight.sample.elapsed[LAST]
        transitions.spoilt_by = error


@inlined
def _take_substep(flight: Flight, length: float) -> float:
    """Move the columns on by this share of the step, if the squared error returned is 1 or less."""
    step, transitions = flight.step, flight.transitions
    columns, at_nodes = transitions.columns, transitions.at_nodes
    fractions = transitions.fraction + length * NODES
    squared_speed, strength = _set_gradients(flight, fractions)
    nodes = point_at(step.conic, fractions * step.length)
    elapsed = nodes.time - point_at(step.conic, transitions.fraction * step.length).time
    for index in range(_ACCELERATIONS):
        at_nodes[index] = at_nodes[index] * (nodes.radius * (step.length * length))
    set_integration_matrix(flight.integration_matrix, elapsed)
    error = _picard_iteration(flight, elapsed, length <= _SHORTEST_SUBSTEP)
    if not error < math.inf:
        return math.inf
    if error > 1 and length > _SHORTEST_SUBSTEP:
        return error
    for index in range(6):
        column, accelerations = columns[index], at_nodes[_ACCELERATIONS + index]
        shift = column.velocity * elapsed[LAST]
        shift += weighted_sum(accelerations, WEIGHTS * (elapsed[LAST] - elapsed))
        change = weighted_sum(accelerations, WEIGHTS)
        columns[index] = State(column.position + shift, column.velocity + change)
    _note_cancellation(flight, squared_speed, strength)
    return lesser(error, 1.0)


@inlined
def _advance_to(flight: Flight, goal: float) -> int:
    """Bring the columns to this fraction of the step, and return a status."""
    transitions = flight.transitions
    while transitions.fraction < goal:
        if transitions.work > WORK_BETWEEN_PAUSES:
            transitions.work = 0
            return BUSY
        transitions.work += _SUBSTEP_COST * (len(flight.ephemeris.bodies) + flight.forces.cost)
        left = goal - transitions.fraction
        length = left if left <= transitions.substep else lesser(transitions.substep, left / 2)
        error = _take_substep(flight, length)
        if error <= 1:
            transitions.fraction = goal if length == left else transitions.fraction + length
        elif length <= _SHORTEST_SUBSTEP:
            return OVERFLOWED
        better = greater(length * size_factor(error), _SHORTEST_SUBSTEP)
        transitions.substep = better if error > 1 else greater(better, transitions.substep)
    return ARRIVED


@inlined
def store_matrix(transitions: Transitions, row: int) -> None:
    for index in range(len(transitions.columns)):
        transitions.rows[6 * row + index] = transitions.columns[index]


@Entry
def advance(flight: Flight) -> None:
    """Follow the latest step: to each of its rows, and then to its end or to the flight's.

    Sets the `status` of the transitions. After BUSY, call again.
    """
    transitions, rows = flight.transitions, len(flight.times)
    while True:
        is_row = transitions.rows_done < flight.rows_done
        goal = 1.0
        if is_row or flight.ending >= 0:
            time = (
                flight.times[transitions.rows_done] if is_row else flight.events[flight.ending].time
            )
            elapsed = (time - flight.time) - flight.time_remainder
            goal = fractions_after(flight.step, 0 * NODES + elapsed)[0]
        elif flight.rows_done == rows:
            goal = 0.0
        transitions.status = _advance_to(flight, goal)
        if transitions.status != ARRIVED:
            return
        store_matrix(transitions, transitions.rows_done if is_row else rows)
        if not is_row:
            return
        transitions.rows_done += 1
