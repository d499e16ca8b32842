"""Each body's reference orbit: the two-body problem of that body and its virtual mass.

The two orbit their barycentre on a conic of their summed GM, and the body makes its share of
that motion. Time is common to all the bodies, so each solves Kepler's equation at every node.
"""

import math

from modern_port.integrator.attraction import pull_and_rate
from modern_port.integrator.bodies.tables import FreeBody, NBodySystem, relative_state
from modern_port.integrator.dense import take_sample
from modern_port.integrator.reference_conic import (
    LONGEST_ARC_SQUARED,
    anomaly_after,
    conic_through,
    g_functions,
    point_at,
    velocity_change,
)
from modern_port.integrator.step_control import squared_rate_of_change
from modern_port.simd.lanes import Lanes, greater, lesser, sqrt
from modern_port.simd.pipeline import inlined, outlined
from modern_port.simd.roots import over_cube
from modern_port.simd.vectors import ZERO, Vectors, dot

GREATEST_SPREAD = 0.02
"""The weighted variance of the other bodies about a virtual mass, over the square of its distance.
Beyond this it moves like no real body, and a straight line is the better reference."""


@inlined
def _note_neighbour(
    body: FreeBody, index: int, squared_distance: float, squared_speed: float
) -> None:
    if squared_distance < body.squared_distance:
        body.neighbour = index
        body.squared_distance, body.squared_speed = squared_distance, squared_speed


@inlined
def sum_pulls(system: NBodySystem) -> float:
    """Sum the pulls on each body, and return how soon the quickest of them will change."""
    bodies, squared_rate = system.bodies, 0.0
    for body in bodies:
        body.pull = body.pull_rate = ZERO
        body.strength = body.strength_rate = body.potential = 0.0
        body.squared_distance = math.inf
    for first in range(system.massive):
        body = bodies[first]
        for second in range(first + 1, len(bodies)):
            other = bodies[second]
            offset, motion = relative_state(body, other)
            pull, pull_rate, weight, weight_rate = pull_and_rate(1.0, offset, motion)
            squared_distance, squared_speed = dot(offset, offset), dot(motion, motion)
            for pulled, gm, sign in (body, other.gm, 1.0), (other, body.gm, -1.0):
                pulled.pull += pull * (gm * sign)
                pulled.pull_rate += pull_rate * (gm * sign)
                pulled.strength += weight * gm
                pulled.strength_rate += weight_rate * gm
                pulled.potential += weight * squared_distance * gm
            strength = weight * (body.gm + other.gm)
            _note_neighbour(
                body, second, squared_distance, squared_speed + strength * squared_distance
            )
            _note_neighbour(
                other, first, squared_distance, squared_speed + strength * squared_distance
            )
            r_dot_v = dot(motion, offset) * system.direction
            rate = squared_rate_of_change(strength, squared_speed, r_dot_v, 1 / squared_distance)
            squared_rate = greater(squared_rate, rate)
    return 1 / math.sqrt(squared_rate)


@inlined
def choose_reference(body: FreeBody, duration: float, greatest_spread: float) -> float:
    """Set the conic or the line, and return as much of `duration` as it can span."""
    inverse = 1 / body.strength
    offset = body.pull * inverse
    squared_distance = dot(offset, offset)
    if not body.potential * inverse < (1 + greatest_spread) * squared_distance:
        body.share = 0.0
        return duration
    offset_rate = (body.pull_rate - offset * body.strength_rate) * inverse
    gm = body.strength * squared_distance * sqrt(squared_distance)
    body.conic = conic = conic_through(offset * -1.0, offset_rate * -1.0, gm + body.gm)
    body.share = gm / conic.gm
    half_turn = sqrt(LONGEST_ARC_SQUARED / abs(conic.gm_over_a))
    body.longest_anomaly = lesser(half_turn, 40 * abs(duration) / conic.radius)
    longest = 0.99 * point_at(conic, math.copysign(body.longest_anomaly, duration)).time
    return float(longest if abs(longest) < abs(duration) else duration)


@outlined
def follow_conic(body: FreeBody, elapsed: Lanes) -> tuple[Vectors, Vectors, Vectors, Lanes]:
    """The deflection, the change in velocity, the acceleration and the virtual mass's distance."""
    conic = body.conic
    anomaly = anomaly_after(conic, elapsed, elapsed / conic.radius, body.longest_anomaly)
    point, g3 = point_at(conic, anomaly), g_functions(conic.gm_over_a, anomaly)[2]
    deflection = (conic.position * (point.g2 / conic.radius) + conic.velocity * g3) * -conic.gm
    change = velocity_change(conic, point)
    # Correct for the residual of Kepler's equation, which would have one sign in every step.
    time_left = elapsed - point.time
    deflection += change * time_left
    place = conic.position + (conic.velocity * elapsed + deflection)
    acceleration = place * (over_cube(1.0, dot(place, place)) * -conic.gm)
    change += acceleration * time_left
    return deflection * body.share, change * body.share, acceleration * body.share, point.radius


@outlined
def sample_body(body: FreeBody, fractions: Lanes) -> None:
    """Set the body's sample to its moves and velocities at these fractions of the step."""
    take_sample(body.step, fractions, body.sample)
    if body.share > 0:
        deflection, change, _, _ = follow_conic(body, body.sample.elapsed)
        body.sample.move += deflection
        body.sample.velocity += change
