"""One step of Encke's method, about a conic that is rectified at every step.

The reference orbit is the osculating conic about the virtual mass: the one body whose pull is that
of all the bodies together. In a step that mass keeps its GM and its velocity. The Encke deviation
starts at zero, and is the double integral of the perturbing acceleration, which is the true one
minus the reference's. It is found by Gauss-Radau collocation, with Picard iteration.

The independent variable s runs from 0 to 1, in proportion to the conic's universal anomaly. So the
`perturbations` are the perturbing accelerations at the nodes times dt/ds, and their integral over s
is a change of velocity. A `Lanes` holds one number for each of the 16 nodes, and a `Vectors` holds
one vector. A step's `error` is the square of its estimated error over the allowed one.
"""

import math

from modern_port.integrator.attraction import find_virtual_mass, weight_of
from modern_port.integrator.collocation import LAST, NODES, WEIGHTS, set_integration_matrix
from modern_port.integrator.dense import node_velocities
from modern_port.integrator.ephemeris import ALL_BODIES, follow_segments, offsets_of
from modern_port.integrator.reference_conic import (
    LONGEST_ARC_SQUARED,
    Conic,
    Point,
    anomaly_after,
    conic_through,
    displacement,
    point_at,
    straight_line,
    velocity_change,
)
from modern_port.integrator.step_control import (
    ACCEPTED_SQUARED_ERROR,
    END_ERROR_SHARE,
    FACTOR_AFTER_FAILURE,
    ITERATION_SHARE,
    MOST_TRIES,
    jumps_too_far,
    size_factor,
    squared_error,
    squared_rate_of_change,
)
from modern_port.integrator.tables import Body, Flight, Step
from modern_port.simd.lanes import greater, lesser, smallest, sqrt
from modern_port.simd.matrices import multiply_into
from modern_port.simd.pipeline import inlined
from modern_port.simd.records import Table, field_at
from modern_port.simd.vectors import ZERO, Vector, at_lane, dot, weighted_sum

_MOST_ITERATIONS = 21
_ROUNDING = 5e-17
# Later steps may magnify what the iteration leaves. The search for apsides allows for this much.
_ITERATION_ERROR_GROWTH = 30.0
# Where the pulls cancel, the virtual mass closes on the spacecraft and its GM vanishes. Within this
# share of the nearest body's distance, the reference is a straight line.
_LEAST_MASS_DISTANCE = 1e-2
# A conic whose radius changes by some ratio in one step multiplies its rounding by as much.
_RADIUS_RATIO_PER_TOLERANCE, _LEAST_RADIUS_RATIO, _GREATEST_RADIUS_RATIO = 1e15, 4.0, 40.0
_GREATEST_NORMALISED_STEP = 3.3


@inlined
def _reference_conic(flight: Flight, nearest: Body) -> tuple[Conic, float]:
    """The conic about the virtual mass, and `strength`: the bodies' sum of GM / r**3."""
    mass = find_virtual_mass(flight.ephemeris.bodies, flight.velocity, apparent=True)
    squared_distance = dot(mass.offset, mass.offset)
    least = _LEAST_MASS_DISTANCE * _LEAST_MASS_DISTANCE * nearest.squared_distance
    if flight.goes_straight or not squared_distance > least:
        return straight_line(), mass.strength
    gm = mass.strength * squared_distance * sqrt(squared_distance)
    return conic_through(mass.offset * -1.0, mass.offset_rate * -1.0, gm), mass.strength


@inlined
def _is_within_limits(flight: Flight, nodes: Point) -> bool:
    """Whether the arc is short enough for the ephemeris, and for the rounding of the conic."""
    radius, ratio = flight.step.conic.radius, _RADIUS_RATIO_PER_TOLERANCE * flight.tolerance
    ratio = lesser(greater(ratio, _LEAST_RADIUS_RATIO), _GREATEST_RADIUS_RATIO)
    return bool(
        abs(nodes.time[LAST]) <= 1.001 * flight.ephemeris.longest_step
        and nodes.radius[LAST] <= ratio * radius
        and smallest(nodes.radius) * ratio >= radius
    )


@inlined
def _set_nodes(flight: Flight, nodes: Point) -> None:
    """Set all that does not depend on the deviation: times, the reference path and the bodies."""
    ephemeris, step, conic = flight.ephemeris, flight.step, flight.step.conic
    step.nodes, step.elapsed, step.duration = nodes, nodes.time, nodes.time[LAST]
    step.time_rates, step.has_series = nodes.radius * step.length, False
    move = displacement(conic, nodes)
    cube = nodes.radius * nodes.radius * nodes.radius
    # Minus the reference's own acceleration.
    flight.fixed_terms = (conic.position + move) * (conic.gm / cube)
    flight.reference_moves = move + (step.velocity - conic.velocity) * nodes.time
    follow_segments(ephemeris, step.elapsed, flight.forces.needs_velocity, ALL_BODIES)
    for body in ephemeris.bodies:
        body.node_offsets = offsets_of(ephemeris, body, flight.reference_moves)
        if body.gm_on_origin > 0:  # the indirect term: this body accelerates the origin
            position = body.node_offsets + flight.reference_moves + step.position
            flight.fixed_terms -= position * weight_of(body.gm_on_origin, position)


@inlined
def _evaluate_forces(flight: Flight) -> None:
    """Set the perturbations at the nodes, for the present deviation."""
    step, forces, acceleration = flight.step, flight.forces, flight.fixed_terms
    for body in flight.ephemeris.bodies:
        offset = body.node_offsets - flight.sample.deviation
        body.squared_distances = dot(offset, offset)
        if body.gm > 0:
            acceleration += offset * weight_of(body.gm, offset)
    if forces.accelerate:  # type: ignore[truthy-function]
        if forces.needs_velocity:
            flight.sample.velocity = node_velocities(step)
        forces.accelerate(flight)
        acceleration += forces.acceleration
    step.perturbations = acceleration * step.time_rates
    flight.force_evaluations += 1


@inlined
def _may_skip_a_flyby(bodies: Table[Body]) -> bool:
    for body in bodies:
        if body.gm > 0 and jumps_too_far(body.squared_distances, body.squared_distance):
            return True
    return False


@inlined
def _picard_iteration(flight: Flight, speed: float, squared_distance: float) -> tuple[bool, float]:
    """Solve for the deviation. Returns whether the step is good, and its squared error.

    The error is infinite where it cannot guide the next try, as when the iteration diverges.
    The tolerance is relative to `speed` and to the distance.
    """
    step, sample = flight.step, flight.sample
    relative_limit = greater(ITERATION_SHARE * flight.tolerance, _ROUNDING)
    step.perturbations = sample.deviation = ZERO * step.elapsed
    last_end, last_change = ZERO, 0.0
    for iteration in range(_MOST_ITERATIONS):
        _evaluate_forces(flight)
        end = at_lane(sample.deviation, LAST)
        change = dot(end - last_end, end - last_end)
        # The next change would be this one times the ratio of the last two, or less.
        next_change = change * lesser(change / last_change, 1.0)
        # The first evaluation, on the conic itself, already shows a step that is too long.
        if iteration == 0 or next_change <= relative_limit * relative_limit * squared_distance:
            error = squared_error(step.perturbations, flight.tolerance, speed)
            if not error < (ACCEPTED_SQUARED_ERROR if iteration > 0 else 1):
                return False, error if error >= 1 else math.inf
            if _may_skip_a_flyby(flight.ephemeris.bodies):
                break
            if iteration > 0:
                flight.squared_iteration_error = next_change
                return True, error
            set_integration_matrix(flight.integration_matrix, step.elapsed)
        # deviation = perturbations @ matrix. In place, since copies slow a flight by up to a tenth.
        multiply_into(
            field_at(step, "perturbations"),
            flight.integration_matrix,
            field_at(sample, "deviation"),
        )
        last_end, last_change = end, change
    return False, math.inf


@inlined
def _try_step(flight: Flight, speed: float, squared_distance: float) -> tuple[bool, float]:
    """As `_picard_iteration`, but a force may cut the step to its `allowed_share`.

    That happens at the edge of a shadow, or where the nodes do not resolve a gravity field.
    """
    forces = flight.forces
    if forces.prepare:  # type: ignore[truthy-function]
        flight.sample.elapsed = flight.step.elapsed
        forces.prepare(flight)
        if forces.allowed_share < 1:
            return False, math.inf
    is_good, error = _picard_iteration(flight, speed, squared_distance)
    if is_good and forces.review:  # type: ignore[truthy-function]
        forces.review(flight)
    return is_good and not forces.allowed_share < 1, error


@inlined
def deviation_at_end(step: Step) -> tuple[Vector, Vector]:
    """The deviation in position and in velocity, at the end of the step."""
    position = weighted_sum(step.perturbations, WEIGHTS * (step.duration - step.elapsed))
    return position, weighted_sum(step.perturbations, WEIGHTS)


@inlined
def _accept(flight: Flight, nearest: Body, error: float) -> None:
    """Rectify: the new state is the conic's plus the deviation."""
    step, nodes = flight.step, flight.step.nodes
    iteration_error = sqrt(flight.squared_iteration_error / nearest.squared_distance)
    flight.accumulated_error += _ITERATION_ERROR_GROWTH * iteration_error
    flight.accumulated_error += END_ERROR_SHARE * flight.tolerance * error
    deviation, velocity_deviation = deviation_at_end(step)
    flight.offset = at_lane(nearest.node_offsets, LAST) - deviation
    end = Point(step.duration, nodes.radius[LAST], nodes.g1[LAST], nodes.g2[LAST])
    flight.velocity = step.velocity + (velocity_change(step.conic, end) + velocity_deviation)


@inlined
def take_step(flight: Flight) -> bool:
    """Make the longest step that the tolerance allows. False if there is none.

    The flight's `offset` and `velocity` move to its end; its time and its bodies stay behind.
    """
    step, forces, direction = flight.step, flight.forces, flight.direction
    nearest = flight.ephemeris.bodies[flight.nearest]
    step.position, step.velocity = nearest.position - nearest.offset, flight.velocity
    conic, strength = _reference_conic(flight, nearest)
    step.conic = conic

    # The tolerance is relative to the nearest body's distance, and to a speed that is never zero:
    # the root sum square of the relative speed and the circular one.
    relative_velocity, squared_distance = nearest.velocity - step.velocity, nearest.squared_distance
    squared_speed = dot(relative_velocity, relative_velocity)
    speed = math.sqrt(strength * squared_distance + squared_speed)
    r_dot_v = dot(relative_velocity, nearest.offset) * direction
    squared_rate = squared_rate_of_change(strength, squared_speed, r_dot_v, 1 / squared_distance)

    # `size` is in the universal anomaly, which is time over the conic's radius. So is the local
    # time scale, in which the pull changes.
    time_scale = 1 / math.sqrt(squared_rate) / conic.radius
    size = lesser(flight.normalised_step, _GREATEST_NORMALISED_STEP) * time_scale
    size = lesser(size, flight.ephemeris.longest_step / conic.radius)
    size = lesser(sqrt(LONGEST_ARC_SQUARED / abs(conic.gm_over_a)), size)
    to_stop = (flight.stop - flight.time) - flight.time_remainder
    # A stop is a burn, a switch of thrust or the end of an ephemeris segment. A step that would
    # pass it, or end within rounding of it, is made to end on it by solving Kepler's equation.
    near_stop = abs(to_stop) * (1 - 1e-9) - 4e-16 * abs(flight.time)
    # A step that is cut short by a stop or a force says nothing of how long the next may be.
    is_cut_short = is_at_stop = False
    for _ in range(MOST_TRIES):
        step.length = direction * size
        nodes = point_at(conic, step.length * NODES)
        if abs(nodes.time[LAST]) >= near_stop and not is_at_stop:
            guess = NODES * 0 + step.length * (to_stop / nodes.time[LAST])
            size = abs(anomaly_after(conic, NODES * 0 + to_stop, guess, 2 * size)[0])
            is_cut_short = is_at_stop = True
            continue
        factor = FACTOR_AFTER_FAILURE
        if _is_within_limits(flight, nodes):
            _set_nodes(flight, nodes)
            forces.allowed_share = 1.0
            is_good, error = _try_step(flight, speed, squared_distance)
            if is_good:
                if not is_cut_short:
                    flight.normalised_step = size / time_scale * size_factor(error)
                flight.is_at_stop = is_at_stop
                _accept(flight, nearest, error)
                return True
            is_cut_short = forces.allowed_share < 1
            if is_cut_short:
                factor = forces.allowed_share
            elif error < math.inf:
                factor = size_factor(error)
        size, is_at_stop = size * factor, False
    return False
