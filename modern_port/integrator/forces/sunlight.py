"""Solar radiation pressure, with the conical shadows of spheres."""

# mypy: no-warn-return-any
# To mypy `Lanes` is Any, and so is a Vector times it.

import math

from modern_port.integrator.attraction import weight_of
from modern_port.integrator.crossings import curve_through, next_crossing, value_and_slope
from modern_port.integrator.tables import Body, Flight
from modern_port.simd.lanes import WIDTH, Lanes, greater, largest, lesser, smallest, sqrt, with_lane
from modern_port.simd.pipeline import inlined, outlined
from modern_port.simd.vectors import Vector, Vectors, at_lane, cross, dot

LIT, PENUMBRA, UMBRA = 0.0, 1.0, 2.0
# A shadow's edge within this share of either end of the step counts as at that end.
_AT_END = 1e-5
_POINT_SUN = 1e-9  # the angular radius given to a Sun that has none


@outlined
def _edge(flight: Flight, body: Body, cone: float) -> tuple[bool, float]:
    """Whether the step starts in the body's outer (+1) or inner (-1) cone, and where it next
    crosses that cone: at 1, if nowhere.
    """
    sun = flight.ephemeris.bodies[flight.forces.sun]
    arm, axis = flight.sample.deviation - body.node_offsets, body.node_offsets - sun.node_offsets
    inverse = 1 / sqrt(dot(axis, axis))
    sine = (body.radius + cone * sun.radius) * inverse
    depth, aside = dot(arm, axis) * inverse, cross(arm, axis) * inverse
    # The cone touches the body where this is zero, and is a shadow only beyond.
    beyond, width = depth + body.radius * sine, body.radius + depth * sine
    outside = dot(aside, aside) * (1 - sine * sine) - width * width
    if largest(beyond) < -0.2 * body.radius or smallest(outside) > 0.5 * largest(outside) > 0:
        return False, 1.0
    curve, side = curve_through(outside, 1e-12 * largest(abs(outside))), curve_through(beyond, 0.0)
    sign = 1.0 if value_and_slope(curve.series, _AT_END)[0] > 0 else -1.0
    is_inside = sign < 0 and value_and_slope(side.series, _AT_END)[0] > 0
    fraction = _AT_END
    for _ in range(WIDTH):
        fraction, sign = next_crossing(curve, fraction, sign)[0], -sign
        if fraction > 1 - _AT_END:
            break
        if value_and_slope(side.series, fraction)[0] > 0:
            value, slope = value_and_slope(curve.series, fraction)
            return is_inside, greater(fraction - lesser(abs(value / slope), 0.01), _AT_END)
    return is_inside, 1.0


@inlined
def find_shadows(flight: Flight, has_converged: bool) -> float:
    """Note the shadows in which the step starts, and return the share of it before an edge.

    Until the step has converged an edge is only roughly known, and counts only within a penumbra.
    """
    forces, allowed_share = flight.forces, 1.0
    for body in flight.ephemeris.bodies:
        shadow, edge = LIT, 1.0
        if body.index != forces.sun and body.radius > 0:
            is_inside, edge = _edge(flight, body, 1.0)
            if is_inside:
                is_dark, inner_edge = _edge(flight, body, -1.0)
                sun = flight.ephemeris.bodies[forces.sun]
                is_total = body.radius * sqrt(sun.squared_distance) > sun.radius * sqrt(
                    body.squared_distance
                )
                shadow, edge = (
                    UMBRA if is_dark and is_total else PENUMBRA,
                    lesser(edge, inner_edge),
                )
        forces.shadows[body.index] = shadow
        if has_converged or (shadow == PENUMBRA and edge < 0.9):
            allowed_share = lesser(allowed_share, edge)
    return allowed_share


@inlined
def _uncovered(to_sun: Vector, sun_radius: float, to_body: Vector, radius: float) -> float:
    """The share of the Sun's disc that a body's disc leaves in sight."""
    sun = greater(math.asin(sun_radius / sqrt(dot(to_sun, to_sun))), _POINT_SUN)
    body = math.asin(lesser(radius / sqrt(dot(to_body, to_body)), 1.0))
    normal = cross(to_sun, to_body)
    apart = math.atan2(sqrt(dot(normal, normal)), dot(to_sun, to_body))
    if apart >= sun + body:
        return 1.0
    if apart <= abs(sun - body):
        return greater(1 - (body / sun) * (body / sun), 0.0)
    to_chord = ((apart - body) * (apart + body) + sun * sun) / (2 * apart)
    half_chord = sqrt(greater(sun * sun - to_chord * to_chord, 0.0))
    sectors = sun * sun * math.atan2(half_chord, to_chord)
    sectors += body * body * math.atan2(half_chord, apart - to_chord)
    return 1 - (sectors - apart * half_chord) / (math.pi * sun * sun)


@inlined
def sunlight_acceleration(flight: Flight) -> Vectors:
    forces, deviation = flight.forces, flight.sample.deviation
    sun = flight.ephemeris.bodies[forces.sun]
    to_sun = sun.node_offsets - deviation
    weights: Lanes = weight_of(-forces.sunlight, to_sun)
    for body in flight.ephemeris.bodies:
        if forces.shadows[body.index] == UMBRA:
            weights *= 0.0
        elif forces.shadows[body.index] == PENUMBRA:
            to_body = body.node_offsets - deviation
            for lane in range(WIDTH):
                share = _uncovered(
                    at_lane(to_sun, lane), sun.radius, at_lane(to_body, lane), body.radius
                )
                weights = with_lane(weights, lane, weights[lane] * share)
    return to_sun * weights
