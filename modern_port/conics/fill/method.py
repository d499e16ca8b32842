"""T. J. Fill, "Extension of Gauss' Method for the Solution of Kepler's Equation", MIT, 1976.

Kepler's equation becomes a cubic in D whose coefficients B and C0 hardly vary, so that
substitution converges in a few passes. Numbers in brackets are the thesis's equations. Its
flow chart, Figure 5.1, is lost; `extended` follows the text and gives the counts of Table 5.2.
"""

import functools
import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from modern_port.conics.fill.cubic import method_a, method_b, polynomial
from modern_port.conics.fill.series import GAUSS_ALPHA, b_and_c0
from modern_port.conics.geometry import EPSILON, norm, without_whole_periods
from modern_port.conics.outcomes import ConicError, Outcome
from modern_port.simd.jit import compiled, inlined
from modern_port.simd.vectors import Vector, dot

_LARGEST_Y = 2.0
_STRAYING = 1.5  # an early pass may overshoot the largest Y, but not by this factor
_MOST_PASSES = 12
_MOST_STEPS = 5_000


class Settings(NamedTuple):
    y_max: float
    tolerance: float
    use_method_a: bool
    alpha: float
    b: np.ndarray
    c0: np.ndarray


class Result(NamedTuple):
    outcome: Outcome
    r: Vector
    v: Vector
    time_steps: int
    iterations: int


class GaussSolution(NamedTuple):
    y: float
    b: float
    anomaly: float
    """Eccentric or hyperbolic; zero on a parabola."""
    true_anomaly: float


class _Arc(NamedTuple):
    """A value of D and what follows from it. Its time is in units of sqrt(r0**3 / mu)."""

    d: float
    y: float
    b: float
    c0: float
    time: float


@functools.cache
def settings(
    *,
    y_max: float = 1.0,
    tolerance: float = 0.0,
    use_method_a: bool = False,
    alpha: Fraction = GAUSS_ALPHA,
) -> Settings:
    """The defaults are those of section 5.3. A `tolerance` of no time means full precision."""
    if not 0 < y_max <= _LARGEST_Y:
        raise ValueError(f"y_max must be above 0 and at most {_LARGEST_Y:g}, not {y_max}")
    degree = math.ceil(8 + 7 * y_max)  # what doubles need: 15 for 1, 22 for 2
    b, c0 = (np.array(series, dtype=float) for series in b_and_c0(degree, alpha))
    return Settings(float(y_max), float(tolerance), use_method_a, float(alpha), b, c0)


def gauss_from_periapsis(q: float, e: float, time: float, mu: float) -> GaussSolution:
    """Chapter 1: where a body is at `time` after passing its periapsis, of radius `q`."""
    series = settings(y_max=_LARGEST_Y)
    b = 1.0
    for _ in range(_MOST_PASSES):
        # (1.9), with Y = (1 - e) D**2 so that it serves every conic.
        d = method_b((1 + 9 * e) / 20, 0.0, time * math.sqrt(mu / q**3) / b)
        y = (1 - e) * d * d
        if not abs(y) <= _STRAYING * _LARGEST_Y:
            break
        b = float(np.polyval(series.b[::-1], y))
    if not abs(y) <= _LARGEST_Y:
        raise ConicError(Outcome.PAST_THE_SERIES_RANGE)
    c0 = float(np.polyval(series.c0[::-1], y))
    anomaly = math.copysign(b * math.sqrt(abs(y)) * (1 + y / 60), time)
    half_tangent = math.sqrt(1 + e) * d * c0 / (2 - series.alpha * y / 3)
    return GaussSolution(y, b, anomaly, 2 * math.atan(half_tangent))


@inlined
def _arc(d: float, k: float, half_sigma: float, gamma: float, using: Settings) -> _Arc:
    y = k * d * d  # (2.29)
    b, c0 = polynomial(using.b, y), polynomial(using.c0, y)
    return _Arc(d, y, b, c0, b * d * (1 + d * (half_sigma * c0 + gamma * d / 3)))  # (2.11)


@inlined
def _iterate(
    time: float, k: float, half_sigma: float, gamma: float, tolerance: float, using: Settings
) -> tuple[_Arc, int]:
    """Steps 2 to 6 of section 2.5. If they stray, they start again with half the time."""
    iterations = 0
    while True:
        arc = _Arc(0.0, 0.0, 1.0, 1.0, 0.0)
        for _ in range(_MOST_PASSES):
            iterations += 1
            c, f = half_sigma * arc.c0, time / arc.b  # (2.9), (4.2)
            d = method_a(gamma, c, f) if using.use_method_a else method_b(gamma, c, f)
            arc = _arc(d, k, half_sigma, gamma, using)
            strayed = not abs(arc.y) <= _STRAYING * using.y_max
            if strayed or abs(arc.time - time) <= max(tolerance, 2 * EPSILON * abs(time)):
                break
        if not strayed and abs(arc.time - time) <= 0.1 * abs(time) + tolerance:
            return arc, iterations
        time /= 2
        if not 0 < abs(time) < math.inf:
            return arc, iterations


@inlined
def _advance(
    r0: Vector, v0: Vector, arc: _Arc, time_unit: float, alpha: float
) -> tuple[Vector, Vector]:
    """(2.24) and (2.25). G takes the arc's own time, so the state is on the orbit exactly."""
    fall = arc.d * arc.d * arc.b * arc.c0 / 2
    r = r0 * (1 - fall) + v0 * ((arc.time - arc.b * arc.d**3 / 6) * time_unit)
    nearness = norm(r0) / norm(r)
    f_rate = -arc.b * arc.d * (1 - alpha * arc.y / 6) * nearness / time_unit
    return r, r0 * f_rate + v0 * (1 - nearness * fall)


@compiled
def extended(r: Vector, v: Vector, dt: float, mu: float, using: Settings) -> Result:
    """Chapter 5: steps of the largest Y while they fit, then iteration on what is left."""
    time_steps = iterations = 0
    negligible = max(using.tolerance, EPSILON / 4 * abs(dt))
    for _ in range(_MOST_STEPS):
        radius = norm(r)
        time_unit = radius * math.sqrt(radius / mu)
        if not 0 < time_unit < math.inf:
            return Result(Outcome.OVERFLOW, r, v, time_steps, iterations)
        time = dt / time_unit
        if abs(dt) <= negligible or time == 0:
            return Result(Outcome.DONE, r, v, time_steps, iterations)
        k = 2 - radius * dot(v, v) / mu
        gamma = (1 - using.alpha * k) / 2  # (2.28)
        half_sigma = dot(r, v) / (2 * math.sqrt(mu * radius))

        longest = math.copysign(math.sqrt(using.y_max / abs(k)), dt)
        arc = _arc(longest, k, half_sigma, gamma, using)
        if k != 0 and abs(arc.time) < abs(time):
            time_steps += 1
        else:
            arc, passes = _iterate(time, k, half_sigma, gamma, using.tolerance / time_unit, using)
            iterations += passes
        r, v = _advance(r, v, arc, time_unit, using.alpha)
        dt -= arc.time * time_unit
    return Result(Outcome.TOO_MANY_STEPS, r, v, time_steps, iterations)


@inlined
def propagate(
    r: Vector, v: Vector, dt: float, mu: float, using: Settings
) -> tuple[Outcome, Vector, Vector]:
    """Any flight. The thesis would step through every revolution; this leaves them out."""
    result = extended(r, v, without_whole_periods(r, v, dt, mu), mu, using)
    return result.outcome, result.r, result.v
