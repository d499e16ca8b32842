"""The state transition matrix: the variational equations, by the step's own collocation.

A step is as long as the departure from its conic allows, but the variations feel the whole pull.
So where the step's nodes do not resolve them, it is taken in pieces, along its dense output.
"""

# mypy: no-warn-return-any
# To mypy `Lanes` is Any, and so is a Vector times it.

from modern_port.integrator.attraction import weight_of
from modern_port.integrator.collocation import INTEGRAL, LAST, NODES, WEIGHTS
from modern_port.integrator.dense import fractions_after, take_sample
from modern_port.integrator.ephemeris import follow_segments, offsets_of
from modern_port.integrator.forces.engines import DIFFERENCE
from modern_port.integrator.forces.sunlight import PENUMBRA
from modern_port.integrator.reference_conic import point_at
from modern_port.integrator.step import set_integration_matrix, size_factor, squared_tail
from modern_port.integrator.tables import Flight
from modern_port.simd.jit import Entry
from modern_port.simd.lanes import Lanes, greater, lesser, sqrt
from modern_port.simd.matrices import multiply
from modern_port.simd.pipeline import inlined, outlined
from modern_port.simd.records import Table
from modern_port.simd.vectors import ZERO, State, Vector, Vectors, at_lane, dot, weighted_sum

# The rows of `Transitions.work`: the acceleration's derivatives by the position and by the
# velocity, and each column's kicks.
_BY_POSITION, _BY_VELOCITY, _KICKS, WORK_ROWS = 0, 3, 6, 12

# The end of a piece misses by about the square of its tail.
_SQUARED_TAIL_PER_TOLERANCE, _LEAST_SQUARED_TAIL = 1e-2, 1e-16
_SLACK_PER_TOLERANCE, _ROUNDING = 1e-4, 1e-16
_SHORTEST_PIECE = 1e-6
_MOST_ITERATIONS = 30


@inlined
def _axis(index: int) -> Vector:
    return Vector(1.0 * (index == 0), 1.0 * (index == 1), 1.0 * (index == 2))


@inlined
def _add_forces(flight: Flight) -> None:
    """Every force's derivatives, by differences. They err by 1e-10 of a part that is small."""
    sample, forces, work = flight.sample, flight.forces, flight.transitions.work
    nearest, velocity = flight.ephemeris.bodies[flight.nearest], sample.velocity
    distance, motion = (
        sqrt(dot(nearest.node_offsets, nearest.node_offsets)),
        velocity - nearest.velocity,
    )
    forces.prepare(flight)
    for index in range(6 if forces.needs_velocity else 3):
        span = DIFFERENCE * (distance if index < 3 else sqrt(dot(motion, motion)))
        for sign in (0.5, -0.5):
            sample.deviation = _axis(index) * (2 * sign * span)
            sample.velocity = velocity + _axis(index - 3) * (2 * sign * span)
            forces.accelerate(flight)
            work[index] += forces.acceleration * (sign / span)


@inlined
def _set_gradients(flight: Flight, fractions: Lanes) -> None:
    ephemeris, sample, work = flight.ephemeris, flight.sample, flight.transitions.work
    take_sample(flight.step, fractions, sample)
    follow_segments(ephemeris, sample.elapsed, flight.forces.needs_velocity, -1)
    by_x = by_y = by_z = nothing = ZERO * fractions
    strength = nothing.x
    for body in ephemeris.bodies:
        body.node_offsets = offset = offsets_of(ephemeris, body, sample.move)
        if body.gm > 0:
            weight = weight_of(body.gm, offset)
            tide = offset * (3 * weight / dot(offset, offset))
            by_x, by_y, by_z = (
                by_x + tide * offset.x,
                by_y + tide * offset.y,
                by_z + tide * offset.z,
            )
            strength += weight
    work[_BY_POSITION] = by_x - _axis(0) * strength
    work[_BY_POSITION + 1] = by_y - _axis(1) * strength
    work[_BY_POSITION + 2] = by_z - _axis(2) * strength
    if flight.forces.accelerate:  # type: ignore[truthy-function]
        work[_BY_VELOCITY] = work[_BY_VELOCITY + 1] = work[_BY_VELOCITY + 2] = nothing
        _add_forces(flight)


@inlined
def _times(work: Table[Vectors], first: int, vector: Vectors) -> Vectors:
    return work[first] * vector.x + work[first + 1] * vector.y + work[first + 2] * vector.z


@inlined
def _squared_size(column: State, duration: float) -> float:
    """As a length."""
    return (
        dot(column.position, column.position)
        + dot(column.velocity, column.velocity) * duration * duration
    )


@outlined
def _squared_error(flight: Flight, duration: float) -> float:
    columns, work, worst = flight.transitions.columns, flight.transitions.work, 0.0
    for index in range(6):
        worst = greater(
            worst, squared_tail(work[_KICKS + index]) / _squared_size(columns[index], duration)
        )
    allowed = greater(_SQUARED_TAIL_PER_TOLERANCE * flight.tolerance, _LEAST_SQUARED_TAIL)
    for shadow in flight.forces.shadows:
        if shadow == PENUMBRA:  # it is not smooth, so the end misses by the whole tail
            allowed *= 1e-6
    return worst * duration * duration / allowed


@inlined
def _iterate(flight: Flight, elapsed: Lanes, is_first: bool) -> float:
    """Renew every column's kicks. Returns the greatest squared change, relative to its column."""
    columns, work = flight.transitions.columns, flight.transitions.work
    duration, change = elapsed[LAST], 0.0
    for index in range(6):
        column, old = columns[index], ZERO * elapsed
        shifts = column.position + column.velocity * elapsed
        if not is_first:
            old = work[_KICKS + index]
            shifts += multiply(old, flight.integration_matrix)
        perturbations = _times(work, _BY_POSITION, shifts)
        if flight.forces.needs_velocity:
            perturbations += _times(work, _BY_VELOCITY, column.velocity + multiply(old, INTEGRAL))
        work[_KICKS + index], last = (
            perturbations,
            at_lane(perturbations, LAST) - at_lane(old, LAST),
        )
        change = greater(change, dot(last, last) / _squared_size(column, duration))
    # The last node's kick is the slowest to settle, and moves the end by far less than this.
    return change * duration * duration * 1e-3


@inlined
def _settle(flight: Flight, elapsed: Lanes, is_shortest: bool) -> float:
    """The squared error over that allowed. A piece that is plainly too long is given up at once."""
    slack, last_change = greater(_SLACK_PER_TOLERANCE * flight.tolerance, _ROUNDING), 0.0
    for iteration in range(_MOST_ITERATIONS):
        change = _iterate(flight, elapsed, iteration == 0)
        has_converged = (
            iteration > 1 and change * lesser(change / last_change, 1.0) <= slack * slack
        )
        if iteration == 0 or has_converged:
            error = _squared_error(flight, elapsed[LAST])
            if has_converged or (error > 1 and not is_shortest):
                return error
        last_change = change
    return 1e6


@inlined
def _solve_piece(flight: Flight, length: float) -> float:
    """Move the columns on by this share of the step, unless the error returned is over 1."""
    step, transitions = flight.step, flight.transitions
    columns, work = transitions.columns, transitions.work
    fractions = transitions.fraction + length * NODES
    _set_gradients(flight, fractions)
    nodes = point_at(step.conic, fractions * step.length)
    elapsed = nodes.time - point_at(step.conic, transitions.fraction * step.length).time
    for index in range(_KICKS):
        work[index] = work[index] * (nodes.radius * (step.length * length))
    set_integration_matrix(flight.integration_matrix, elapsed)
    error = _settle(flight, elapsed, length <= _SHORTEST_PIECE)
    if error > 1 and length > _SHORTEST_PIECE:
        return error
    for index in range(6):
        column, perturbations = columns[index], work[_KICKS + index]
        shift = column.velocity * elapsed[LAST]
        shift += weighted_sum(perturbations, WEIGHTS * (elapsed[LAST] - elapsed))
        change = weighted_sum(perturbations, WEIGHTS)
        columns[index] = State(column.position + shift, column.velocity + change)
    return lesser(error, 1.0)


@Entry
def carry(flight: Flight, time: float, row: int) -> None:
    """Bring the columns to a time in the step and copy them to `row`; for -1, to its end."""
    transitions, goal = flight.transitions, 1.0
    if flight.step.duration == 0:  # between steps
        goal = transitions.fraction
    elif row >= 0:
        goal = fractions_after(
            flight.step, 0 * NODES + ((time - flight.time) - flight.time_remainder)
        )[0]
    while transitions.fraction < goal:
        left = goal - transitions.fraction
        length = left if left <= transitions.piece else lesser(transitions.piece, left / 2)
        error = _solve_piece(flight, length)
        if error <= 1:
            transitions.fraction = goal if length == left else transitions.fraction + length
        better = greater(length * size_factor(error), _SHORTEST_PIECE)
        transitions.piece = better if error > 1 else greater(better, transitions.piece)
    if row >= 0:
        for index in range(6):
            transitions.rows[6 * row + index] = transitions.columns[index]
