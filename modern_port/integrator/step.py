"""One step: a conic about the virtual mass, and the departure from it by collocation.

A *kick* is the acceleration that the conic leaves out, times the rate at which time passes
with the fraction of the step. Its integral over the step is the change that it makes in velocity.
"""

import math

from modern_port.integrator.attraction import find_virtual_mass, weight_of
from modern_port.integrator.collocation import INTEGRAL, LAST, NODES, TAIL, WEIGHTS
from modern_port.integrator.dense import node_velocities
from modern_port.integrator.ephemeris import follow_segments, offsets_of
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
from modern_port.integrator.tables import Body, Flight, Step
from modern_port.simd.lanes import (
    WIDTH,
    Lanes,
    greater,
    largest,
    lesser,
    preceding,
    smallest,
    sqrt,
    total,
)
from modern_port.simd.matrices import multiply_into
from modern_port.simd.pipeline import inlined
from modern_port.simd.records import Table, doubles_of, field_at
from modern_port.simd.vectors import ZERO, Vector, Vectors, at_lane, dot, weighted_sum

# The tail of the kicks' series may be this many tolerances. Integrating it once, for the velocity
# inside the step, divides it by about as much; and the end of the step is better by far.
_TAIL_ALLOWANCE = 1000.0
_LARGEST_TAIL = 3e-3
_MISS_SHARE = 0.3
# Kicks that are only rounding have as much tail as head, and no shorter step would cure that.
_TAIL_OF_ROUNDING = 3e-13
# What iteration leaves undone has the same sign step after step, so it gets a small share.
_ITERATION_SHARE = 1e-3
_ROUNDING = 5e-17
# What it leaves undone may grow by so much in later steps, and pass for an apsis.
_NOISE_GROWTH = 30.0

# A virtual mass nearer than this, as a share of the nearest body's distance, is all but zero.
_VANISHING = 1e-2
# A conic that falls or climbs by some factor in one step multiplies its rounding by as much.
_FALL_PER_TOLERANCE, _LEAST_FALL, _GREATEST_FALL = 1e15, 4.0, 40.0
# From node to node a squared distance may change by this share of the sum of the two: a distance
# may double. A body that slips between the nodes would not show in the tail.
_GREATEST_JUMP = 0.6

# Step control. These, and the weights in `_time_scale`, were fitted for the least work at a
# given error, over lunar transfers, low orbits and periodic orbits.
_SAFETY, _LEAST_FACTOR, _GREATEST_FACTOR, _RETREAT, _GREATEST_PACE = 0.83, 0.3, 3.0, 0.5, 3.3
_MOST_TRIES, _MOST_ITERATIONS = 80, 21
# A step that has settled is too dear to throw away for a squared error under this.
_SUNK_COST = 16.0


@inlined
def _root_16(value: float) -> float:
    return math.sqrt(math.sqrt(math.sqrt(math.sqrt(value))))


@inlined
def _tail_limit(tolerance: float) -> float:
    return float(lesser(_TAIL_ALLOWANCE * tolerance, _LARGEST_TAIL))


@inlined
def first_normalised_step(tolerance: float) -> float:
    return 8 * _root_16(_tail_limit(tolerance))


@inlined
def size_factor(squared_error: float) -> float:
    """The tail grows as the sixteenth power of the step."""
    factor = _SAFETY / _root_16(math.sqrt(squared_error))
    return float(lesser(greater(factor, _LEAST_FACTOR), _GREATEST_FACTOR))


@inlined
def _reference_conic(flight: Flight, nearest: Body) -> tuple[Conic, float]:
    """The conic about the virtual mass, and the mass's strength."""
    mass = find_virtual_mass(flight.ephemeris.bodies, flight.velocity, True)
    square = dot(mass.offset, mass.offset)
    if flight.goes_straight or not square > _VANISHING * _VANISHING * nearest.squared_distance:
        return straight_line(), mass.strength
    gm = mass.strength * square * sqrt(square)
    return conic_through(mass.offset * -1.0, mass.offset_rate * -1.0, gm), mass.strength


@inlined
def _time_scale(nearest: Body, motion: Vector, strength: float, direction: float) -> float:
    """How soon the pull will change."""
    closing = lesser(0.0, dot(motion, nearest.offset) * direction)
    inverse = 1 / nearest.squared_distance
    passing = 0.04 * dot(motion, motion) + 1.6 * closing * closing * inverse
    return 1 / math.sqrt(strength + passing * inverse)


@inlined
def _lay_out(flight: Flight, nodes: Point) -> None:
    """Place the bodies about the conic, and set the baseline: minus the conic's acceleration,
    and minus the origin's.
    """
    ephemeris, step, conic = flight.ephemeris, flight.step, flight.step.conic
    step.nodes, step.elapsed, step.duration = nodes, nodes.time, nodes.time[LAST]
    step.time_rates, step.has_series = nodes.radius * step.length, False
    move = displacement(conic, nodes)
    cube = nodes.radius * nodes.radius * nodes.radius
    flight.fixed_terms = (conic.position + move) * (conic.gm / cube)
    flight.reference_moves = move + (step.velocity - conic.velocity) * nodes.time
    follow_segments(ephemeris, step.elapsed, flight.forces.needs_velocity, -1)
    for body in ephemeris.bodies:
        body.node_offsets = offsets_of(ephemeris, body, flight.reference_moves)
        if body.gm_on_origin > 0:
            place = body.node_offsets + flight.reference_moves + step.position
            flight.fixed_terms -= place * weight_of(body.gm_on_origin, place)


@inlined
def _set_kicks(flight: Flight) -> None:
    step, forces, pull = flight.step, flight.forces, flight.fixed_terms
    for body in flight.ephemeris.bodies:
        offset = body.node_offsets - flight.sample.deviation
        body.squared_distances = dot(offset, offset)
        if body.gm > 0:
            pull += offset * weight_of(body.gm, offset)
    if forces.accelerate:  # type: ignore[truthy-function]
        if forces.needs_velocity:
            flight.sample.velocity = node_velocities(step)
        forces.accelerate(flight)
        pull += forces.acceleration
    step.perturbations = pull * step.time_rates
    flight.force_evaluations += 1


@inlined
def jumps_too_far(squares: Lanes, first: float) -> bool:
    """Whether something at these squared distances could slip between the nodes unseen."""
    before = preceding(squares, first)
    return bool(largest(abs(squares - before) - _GREATEST_JUMP * (squares + before)) > 0)


@inlined
def _misses_a_body(bodies: Table[Body]) -> bool:
    for body in bodies:
        if body.gm > 0 and jumps_too_far(body.squared_distances, body.squared_distance):
            return True
    return False


@inlined
def squared_tail(perturbations: Vectors) -> float:
    # Two terms, because either alone vanishes for a step that is symmetric about its middle.
    last, next_to_last = weighted_sum(perturbations, TAIL[1]), weighted_sum(perturbations, TAIL[0])
    return float(dot(next_to_last, next_to_last) + 0.1 * dot(last, last))


@inlined
def squared_error(perturbations: Vectors, tolerance: float, speed: float) -> float:
    """The step's error over that allowed, from the tail of the kicks' Legendre series.

    The end of the step misses by about the tail times its ratio to the head. That is far less
    than the tail, unless the nodes have only glimpsed some small, sharp feature.
    """
    head = math.sqrt(total(dot(perturbations, perturbations) * WEIGHTS))
    rounding, limit = _TAIL_OF_ROUNDING * speed, _tail_limit(tolerance) * speed
    allowed = greater(_MISS_SHARE * tolerance * speed * head, rounding * rounding)
    return float(squared_tail(perturbations) / lesser(allowed, limit * limit))


@inlined
def set_integration_matrix(integration_matrix: Table[Lanes], elapsed: Lanes) -> None:
    times = doubles_of(elapsed)
    for node in range(WIDTH):
        integration_matrix[node] = INTEGRAL[node] * (elapsed - times[node])


@inlined
def _settle(flight: Flight, speed: float, squared_slack: float) -> float:
    """Iterate between the kicks and the departure that they cause, and return the squared error.

    It is infinite if they diverge, and a step that is plainly too long is given up at once.
    """
    step, sample = flight.step, flight.sample
    step.perturbations = sample.deviation = ZERO * step.elapsed
    last_end, last_change = ZERO, 0.0
    for iteration in range(_MOST_ITERATIONS):
        _set_kicks(flight)
        end = at_lane(sample.deviation, LAST)
        change = dot(end - last_end, end - last_end)
        # The next change would be this one times the ratio of the last two, or less.
        squared_iteration_error = change * lesser(change / last_change, 1.0)
        if iteration == 0 or squared_iteration_error <= squared_slack:
            error = squared_error(step.perturbations, flight.tolerance, speed)
            if not error < (_SUNK_COST if iteration else 1):
                return error if error >= 1 else math.inf
            if _misses_a_body(flight.ephemeris.bodies):
                break
            if iteration:
                flight.squared_iteration_error = squared_iteration_error
                return error / _SUNK_COST
            set_integration_matrix(flight.integration_matrix, step.elapsed)
        multiply_into(
            field_at(step, "perturbations"),
            flight.integration_matrix,
            field_at(sample, "deviation"),
        )
        last_end, last_change = end, change
    return math.inf


@inlined
def end_of(step: Step) -> tuple[Vector, Vector]:
    """The departure at the end of the step, and the change that the kicks make in velocity."""
    deviation = weighted_sum(step.perturbations, WEIGHTS * (step.duration - step.elapsed))
    return deviation, weighted_sum(step.perturbations, WEIGHTS)


@inlined
def take_step(flight: Flight) -> bool:
    """Make the longest step that the tolerance allows. False if there is none.

    The flight's `offset` and `velocity` move to its end; its time and its bodies stay behind.
    """
    ephemeris, step, forces = flight.ephemeris, flight.step, flight.forces
    nearest, direction, tolerance = (
        ephemeris.bodies[flight.nearest],
        flight.direction,
        flight.tolerance,
    )
    step.position, step.velocity = nearest.position - nearest.offset, flight.velocity
    motion = nearest.velocity - step.velocity
    conic, strength = _reference_conic(flight, nearest)
    step.conic = conic

    # Errors count against the distance of the nearest body, and a speed that is never zero.
    speed = math.sqrt(strength * nearest.squared_distance + dot(motion, motion))
    slack = greater(_ITERATION_SHARE * tolerance, _ROUNDING)
    fall = lesser(greater(_FALL_PER_TOLERANCE * tolerance, _LEAST_FALL), _GREATEST_FALL)
    unit = _time_scale(nearest, motion, strength, direction) / conic.radius
    half_turn = sqrt(LONGEST_ARC_SQUARED / abs(conic.gm_over_a))
    size = lesser(
        lesser(flight.normalised_step, _GREATEST_PACE) * unit, ephemeris.longest_step / conic.radius
    )
    size = lesser(half_turn, size)
    to_stop = (flight.stop - flight.time) - flight.time_remainder
    # A step that would end within rounding of the stop is stretched to it.
    near_stop = abs(to_stop) * (1 - 1e-9) - 4e-16 * abs(flight.time)
    is_cut = is_at_stop = False
    for _ in range(_MOST_TRIES):
        step.length = direction * size
        nodes = point_at(conic, step.length * NODES)
        duration = nodes.time[LAST]
        if abs(duration) >= near_stop and not is_at_stop:
            guess = NODES * 0 + step.length * (to_stop / duration)
            size = abs(anomaly_after(conic, NODES * 0 + to_stop, guess, 2 * size)[0])
            is_cut = is_at_stop = True
            continue
        factor = _RETREAT
        if (
            abs(duration) <= 1.001 * ephemeris.longest_step
            and nodes.radius[LAST] <= fall * conic.radius
            and smallest(nodes.radius) * fall >= conic.radius
        ):
            _lay_out(flight, nodes)
            forces.allowed_share = 1.0
            if forces.prepare:  # type: ignore[truthy-function]
                flight.sample.elapsed = step.elapsed
                forces.prepare(flight)
            error = (
                _settle(flight, speed, slack * slack * nearest.squared_distance)
                if forces.allowed_share == 1
                else 0.0
            )
            if error < 1 and forces.allowed_share == 1 and forces.review:  # type: ignore[truthy-function]
                forces.review(flight)
            if forces.allowed_share < 1:
                factor, is_cut = forces.allowed_share, True
            elif error < 1:
                if not is_cut:
                    flight.normalised_step = size / unit * size_factor(error * _SUNK_COST)
                flight.accumulated_error += _NOISE_GROWTH * sqrt(
                    flight.squared_iteration_error / nearest.squared_distance
                )
                flight.accumulated_error += _MISS_SHARE * tolerance * error * _SUNK_COST
                deviation, change = end_of(step)
                flight.offset = at_lane(nearest.node_offsets, LAST) - deviation
                end = Point(duration, nodes.radius[LAST], nodes.g1[LAST], nodes.g2[LAST])
                flight.velocity = step.velocity + (velocity_change(conic, end) + change)
                flight.is_at_stop = is_at_stop
                return True
            else:
                factor, is_cut = size_factor(error) if error < math.inf else _RETREAT, False
        size, is_at_stop = size * factor, False
    return False
