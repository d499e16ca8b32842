"""`auto` for a transfer angle: the Shuttle's Theta routine, mended where it loses digits."""

import math

from modern_port.conics import shuttle
from modern_port.conics.auto import double_double
from modern_port.conics.geometry import angular_momentum, norm, turned
from modern_port.conics.outcomes import Outcome
from modern_port.simd.jit import inlined
from modern_port.simd.vectors import Vector


@inlined
def _radius_over_axis(r: Vector, v: Vector, mu: float) -> float:
    """2 - r v**2 / mu. In doubles, even its sign would be lost close to a parabola."""
    radius_squared = double_double.dot(r, r)
    radius = double_double.multiply(radius_squared, double_double.inverse_sqrt(radius_squared))
    kinetic = double_double.multiply(radius, double_double.dot(v, v))
    return float(double_double.subtract((2 * mu, 0.0), kinetic)[0] / mu)


@inlined
def transfer(
    r0: Vector, v0: Vector, angle: float, mu: float
) -> tuple[Outcome, Vector, Vector, float]:
    unit_r, v, sigma, _, length, speed = shuttle.normalise(r0, v0, mu)
    start = shuttle.Start(unit_r, v, sigma, _radius_over_axis(r0, v0, mu), length, speed)
    momentum = angular_momentum(r0, v0)
    end = shuttle.theta_from(start, norm(momentum), angle)
    # F r0 + G v0 cancels when the two are nearly parallel. The velocity instead follows a
    # chord of the hodograph, which is a circle of radius mu / h.
    chord = turned(r0, momentum, angle / 2) * (2 * math.sin(angle / 2) * mu / norm(momentum))
    return end.outcome, turned(r0, momentum, angle) * end.radius, v0 - chord, end.dt
