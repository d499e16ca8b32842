"""One conic arc in the vector elements of section III-A."""

import math
from typing import NamedTuple

from vmass.study.second_order.vector import Vector


class Arc(NamedTuple):
    """The end of an arc, relative to the mass that it was flown about."""

    position: Vector
    velocity: Vector
    flight_time: float
    start_height: float
    """X of (III-10), the scaled distance from the major axis, at the start."""
    end_height: float


def vector_elements(gm: float, position: Vector, velocity: Vector) -> tuple[Vector, Vector]:
    """The Kepler vector (III-2) and the eccentricity vector (III-3)."""
    kepler = position.cross(velocity)
    return kepler, velocity.cross(kepler) / gm - position / abs(position)


def fly_arc(gm: float, position: Vector, velocity: Vector, tangent_time: float) -> Arc:
    """Go `tangent_time` along the tangent, drop to the conic, and time the arc to there.

    An exact circle, parabola or straight line divides by zero: the experiments meet none.
    """
    kepler, eccentricity = vector_elements(gm, position, velocity)
    semilatus = kepler.dot(kepler) / gm
    tangent_end = position + velocity * tangent_time  # (III-20)
    end = tangent_end * (semilatus / (eccentricity.dot(tangent_end) + abs(tangent_end)))  # (III-21)
    end_velocity = kepler.cross(eccentricity + end / abs(end)) / semilatus  # (III-5)

    k, e = abs(kepler), abs(eccentricity)
    flattening = 1 - e * e
    semiminor = semilatus / math.sqrt(abs(flattening))  # (III-9)
    normal = kepler.cross(eccentricity) / (k * e * semiminor)  # (III-8), scaled for (III-10)
    start_height, end_height = normal.dot(position), normal.dot(end)
    if flattening > 0:
        # The cosine settles the quadrant, which (III-14) does by cases.
        semimajor = semilatus / flattening
        turn = math.atan2(end_height, (1 - abs(end) / semimajor) / e)
        turn -= math.atan2(start_height, (1 - abs(position) / semimajor) / e)
        turn = math.remainder(turn, math.tau)
    else:
        turn = math.asinh(end_height) - math.asinh(start_height)  # (III-13)
    mean_motion = gm * flattening / (k * semiminor)  # (III-11)
    flight_time = (turn - e * (end_height - start_height)) / mean_motion  # (III-6), (III-7)
    return Arc(end, end_velocity, flight_time, start_height, end_height)
