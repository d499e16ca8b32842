"""A short arc of a conic in its universal anomaly s, where dt = r ds (Sundman's transformation).

The functions G1, G2 and G3 of s are those of Stiefel and Scheifele. They serve for ellipse,
parabola, hyperbola and straight fall alike.
"""

# mypy: no-warn-return-any
# To mypy `Lanes` is Any, and so is a Vector times it.

import math
from typing import NamedTuple

from modern_port.simd.lanes import Lanes, Real, largest, sqrt, where_less
from modern_port.simd.pipeline import inlined, outlined
from modern_port.simd.vectors import ZERO, Vector, dot

# The series below reach full precision while |GM/a| s**2 is no more than this:
# a little over half a turn of an ellipse.
LONGEST_ARC_SQUARED = 10.0
_C2 = tuple(1 / math.factorial(2 * k + 2) for k in range(2, 10))
_C3 = tuple(1 / math.factorial(2 * k + 3) for k in range(2, 10))
# What rounding takes from 1/6 and 1/24. Without it every long arc would lose a little energy.
_LOST_SIXTH, _LOST_24TH = 2.0**-54 / 6, 2.0**-54 / 24
_MOST_ITERATIONS = 30


class Conic(NamedTuple):
    position: Vector
    """From the focus, at s = 0."""
    velocity: Vector
    gm: float
    radius: float
    radial: float
    """position . velocity"""
    gm_over_a: float
    """GM over the semi-major axis: 2 gm / radius - speed**2, which is positive for an ellipse."""


class Point(NamedTuple):
    """Sixteen points on a conic, one to a lane. With plain floats it is a single point."""

    time: Lanes
    radius: Lanes
    g1: Lanes
    g2: Lanes


@inlined
def conic_through(position: Vector, velocity: Vector, gm: float) -> Conic:
    radius = sqrt(dot(position, position))
    gm_over_a = 2 * gm / radius - dot(velocity, velocity)
    return Conic(position, velocity, gm, radius, dot(position, velocity), gm_over_a)


@inlined
def straight_line() -> Conic:
    """The conic of a zero mass: it has no motion about its focus, and its anomaly is time."""
    return Conic(ZERO, ZERO, 0.0, 1.0, 0.0, 0.0)


@inlined
def _polynomial(x: Real, c: tuple[float, ...]) -> Real:
    """Of eight terms. It is written out, since LLVM leaves a loop of `Lanes` rolled up."""
    return c[0] + x * (
        c[1] + x * (c[2] + x * (c[3] + x * (c[4] + x * (c[5] + x * (c[6] + x * c[7])))))
    )


@inlined
def g_functions(gm_over_a: float, anomaly: Real) -> tuple[Real, Real, Real]:
    """Summed for half the arc and then doubled, which is quicker and cancels less."""
    half = 0.5 * anomaly
    half_squared = half * half
    argument = half_squared * -gm_over_a
    c2, c3 = _polynomial(argument, _C2), _polynomial(argument, _C3)
    c2 = argument * ((argument * c2 + _LOST_24TH) + 1 / 24) + 1 / 2
    c3 = (argument * (argument * c3 + 1 / 120) + _LOST_SIXTH) + 1 / 6
    g1 = half + half * argument * c3
    twice = g1 + g1
    return twice + twice * argument * c2, twice * g1, half_squared * (anomaly * c3 + twice * c2)


@inlined
def point_at(conic: Conic, anomaly: Real) -> Point:
    g1, g2, g3 = g_functions(conic.gm_over_a, anomaly)
    time = conic.radius * g1 + conic.radial * g2 + conic.gm * g3
    radius = conic.radius + conic.radial * g1 + (conic.gm - conic.gm_over_a * conic.radius) * g2
    return Point(time, radius, g1, g2)


@inlined
def displacement(conic: Conic, point: Point) -> Vector:
    """The move since s = 0, from Lagrange's f - 1 and g."""
    f_change = point.g2 * (-conic.gm / conic.radius)
    g = conic.radius * point.g1 + conic.radial * point.g2
    return conic.position * f_change + conic.velocity * g


@inlined
def velocity_change(conic: Conic, point: Point) -> Vector:
    direction = conic.position * (point.g1 / conic.radius) + conic.velocity * point.g2
    return direction * (-conic.gm / point.radius)


@outlined
def anomaly_after(conic: Conic, time: Lanes, guess: Lanes, bound: float) -> Lanes:
    """Solve Kepler's equation by Conway's use of Laguerre's method, with |anomaly| <= bound.

    A lane stops moving once it has converged, so its answer does not depend on its neighbours.
    """
    anomaly = guess
    radial_acceleration = conic.gm - conic.gm_over_a * conic.radius
    for _ in range(_MOST_ITERATIONS):
        point = point_at(conic, anomaly)
        residual = point.time - time
        excess = abs(residual) - 1e-15 * (abs(time) + abs(anomaly) * conic.radius)
        if not largest(excess) > 0:
            break
        curvature = conic.radial * (1 - conic.gm_over_a * point.g2) + radial_acceleration * point.g1
        root = sqrt(abs(16 * point.radius * point.radius - 20 * residual * curvature))
        better = anomaly - 5 * residual / (point.radius + root)
        better = where_less(abs(better), bound, better, where_less(better, 0.0, -bound, bound))
        anomaly = where_less(0.0, excess, better, anomaly)
    return anomaly
