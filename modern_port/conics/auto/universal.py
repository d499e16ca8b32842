"""The fast half of `auto`: Kepler's problem to the last digit, many orbits at a time.

1. `starter` estimates the universal anomaly.
2. The state and the time at exactly that anomaly are found in double-double arithmetic, which
   outlasts the cancellation of many revolutions or of a flyby from afar.
3. A Taylor series covers the little time that is left.

Each answer comes with an estimate of its error. Where that is too large, or not a number, the
answer is not marked as sure, and `many_digits` takes over.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from modern_port.conics.auto.double_double import (
    Pair,
    add,
    dot,
    inverse_sqrt,
    multiply,
    scale,
    split,
    subtract,
    subtract_smaller,
    twice,
    where_positive,
)
from modern_port.conics.auto.starter import estimate_anomaly
from modern_port.simd.jit import compiled, inlined
from modern_port.simd.lanes import WIDTH, Lanes, load, sqrt, store, total, where_less
from modern_port.simd.vectors import Vector, read_lanes

_TWO_PI = split(2 * Fraction("3.14159265358979323846264338327950288"))
_ROUNDER = 1.5 * 2.0**52  # adding and removing this leaves the nearest whole number
# The series of U2/x**2 and U3/x**3, last term first: [term, function, high or low].
_STUMPFF = np.array(
    [[split(Fraction(1, math.factorial(2 * n + k))) for k in (2, 3)] for n in range(14, -1, -1)]
)
_SERIES_RANGE = 1.0  # of alpha x**2
_SMALL_TERMS = 6  # for which doubles are enough
_MOST_HALVINGS = 16
_PAIR_ROUNDING = 2.0**-102
_ERROR_ALLOWED = 2.0**-52
# Beyond this range the low half of a pair might underflow unseen.
_SAFE_RANGE = 1e200


class _Orbit(NamedTuple):
    """A state in units that make its radius and mu both 1."""

    alpha: Pair
    sigma: Pair
    p: Lanes
    per_length: Lanes
    per_speed: Lanes
    time_unit: Pair
    per_time: Pair
    in_range: Lanes


@inlined
def _constant(high: float, low: float, like: Lanes) -> Pair:
    return where_less(like, like, like, high), where_less(like, like, like, low)


@inlined
def _normalise(r0: Vector, v0: Vector, mu: Lanes) -> _Orbit:
    radius_squared = dot(r0, r0)
    per_length = inverse_sqrt(radius_squared)
    circular_squared = scale(per_length, mu)
    per_speed = inverse_sqrt(circular_squared)
    speed_squared = multiply(multiply(dot(v0, v0), per_speed), per_speed)
    sigma = multiply(multiply(dot(r0, v0), per_length), per_speed)
    largest = radius_squared[0] + circular_squared[0]
    largest += per_length[0] * per_length[0] + per_speed[0] * per_speed[0]
    return _Orbit(
        subtract(_constant(2.0, 0.0, mu), speed_squared),
        sigma,
        abs(subtract(speed_squared, multiply(sigma, sigma))[0]),
        per_length[0],
        per_speed[0],
        multiply(multiply(radius_squared, per_length), per_speed),
        multiply(multiply(circular_squared, per_speed), per_length),
        where_less(largest, _SAFE_RANGE, 1.0, 0.0),
    )


@inlined
def _without_whole_periods(time: Pair, alpha: Pair) -> Pair:
    root = inverse_sqrt(alpha)
    period = multiply(multiply(root, root), multiply(root, _constant(*_TWO_PI, time[0])))
    turns = (time[0] / period[0] + _ROUNDER) - _ROUNDER
    # Off the ellipse `turns` is not a number, and so not positive.
    return where_positive(abs(turns), subtract(time, scale(period, turns)), time)


@inlined
def _universal_functions(x: Lanes, alpha: Pair) -> tuple[Pair, Pair, Pair]:
    """U1, U2 and U3: by series at a fraction of x, then by doubling."""
    zero = halvings = x - x
    for _ in range(_MOST_HALVINGS):
        wide = where_less(_SERIES_RANGE, abs(alpha[0]) * x * x, 1.0, 0.0)
        if total(wide) == 0.0:
            break
        x = where_less(0.0, wide, 0.5 * x, x)
        halvings = halvings + wide

    x_squared = scale((x, zero), x)
    z = multiply(alpha, x_squared)
    c2 = c3 = (zero, zero)
    for n in range(_SMALL_TERMS):
        c2 = _STUMPFF[n, 0, 0] - z[0] * c2[0], zero
        c3 = _STUMPFF[n, 1, 0] - z[0] * c3[0], zero
    for n in range(_SMALL_TERMS, len(_STUMPFF)):
        c2 = subtract_smaller((_STUMPFF[n, 0, 0], _STUMPFF[n, 0, 1]), multiply(z, c2))
        c3 = subtract_smaller((_STUMPFF[n, 1, 0], _STUMPFF[n, 1, 1]), multiply(z, c3))
    u2, u3 = multiply(x_squared, c2), scale(multiply(x_squared, c3), x)
    u1 = subtract((x, zero), multiply(alpha, u3))

    while total(where_less(0.0, halvings, 1.0, 0.0)) > 0.0:
        product = multiply(u1, u2)
        u3 = where_positive(halvings, twice(add(u3, product)), u3)
        u2 = where_positive(halvings, twice(multiply(u1, u1)), u2)
        u1 = where_positive(halvings, twice(subtract(u1, multiply(alpha, product))), u1)
        halvings = halvings - 1.0
    return u1, u2, u3


@inlined
def _lagrange_coefficients(orbit: _Orbit, u1: Pair, u2: Pair) -> tuple[Pair, Pair, Pair, Pair]:
    """f and g, in the caller's units, and their rates."""
    one = _constant(1.0, 0.0, u1[0])
    radius = add(add(one, multiply(orbit.sigma, u1)), multiply(subtract(one, orbit.alpha), u2))
    root = inverse_sqrt(radius)
    per_radius = multiply(root, root)
    f_rate = multiply(multiply(u1, per_radius), orbit.per_time)
    return (
        subtract(one, u2),
        multiply(add(u1, multiply(orbit.sigma, u2)), orbit.time_unit),
        (-f_rate[0], -f_rate[1]),
        subtract(one, multiply(u2, per_radius)),
    )


@inlined
def _finish(
    table: np.ndarray, orbit: _Orbit, u1: Pair, u2: Pair, time_left: Lanes, noise: Lanes
) -> Lanes:
    """Replace the state in `table` with the last one, and estimate its relative error.

    `noise` is how far rounding may have moved `time_left`.
    """
    f, g, f_rate, g_rate = _lagrange_coefficients(orbit, u1, u2)
    radius_squared = speed_squared = sigma = time_left - time_left
    for axis in range(3):
        r0, v0 = load(table, axis), load(table, axis + 3)
        r = add(scale(f, r0), scale(g, v0))[0]
        v = add(scale(f_rate, r0), scale(g_rate, v0))[0]
        store(table, axis, r)
        store(table, axis + 3, v)
        r, v = r * orbit.per_length, v * orbit.per_speed
        radius_squared, speed_squared = radius_squared + r * r, speed_squared + v * v
        sigma = sigma + r * v

    per_radius_squared = 1.0 / radius_squared
    pull = per_radius_squared * sqrt(per_radius_squared)
    deflection = 0.5 * pull * time_left * time_left
    drift = time_left * orbit.time_unit[0]
    velocity_change = (
        pull * time_left * (1.0 - 1.5 * time_left * sigma * per_radius_squared) * orbit.per_time[0]
    )
    for axis in range(3):
        r, v = load(table, axis), load(table, axis + 3)
        store(table, axis, r + (drift * v - deflection * r))
        store(table, axis + 3, v - (velocity_change * r + deflection * v))

    rate = sqrt(speed_squared * per_radius_squared + pull)
    # Near the top of a steep orbit, an error looms larger beside the little speed there is.
    slowness = sqrt(1.0 + pull * radius_squared / speed_squared)
    angle = rate * abs(time_left)
    error = slowness * (angle * (angle * angle + 4.0 * _ERROR_ALLOWED) + rate * noise)
    return where_less(radius_squared + speed_squared, _SAFE_RANGE, error, 1.0)


@inlined
def _fly_lanes(table: np.ndarray) -> None:
    """Rows 0-5 are the state, 6 the time and 7 mu. Row 7 returns 1 for a sure answer."""
    orbit = _normalise(read_lanes(table), read_lanes(table[3:]), load(table, 7))
    alpha, sigma = orbit.alpha, orbit.sigma
    whole_time = scale(orbit.per_time, load(table, 6))
    time = _without_whole_periods(whole_time, alpha)

    x = estimate_anomaly(time[0], alpha[0], sigma[0], orbit.p)
    u1, u2, u3 = _universal_functions(x, alpha)
    time_left = subtract(time, add(add(u1, u3), multiply(sigma, u2)))[0]

    terms = abs(u1[0]) + abs(sigma[0] * u2[0]) + abs(u3[0])
    periods = abs(whole_time[0] - time[0])
    noise = terms * (2.0 + sqrt(abs(alpha[0])) * abs(x) + x * x)
    noise += where_less(0.0, periods, periods * (2.0 + 4.0 / alpha[0]), 0.0)
    error = _finish(table, orbit, u1, u2, time_left, _PAIR_ROUNDING * noise)
    store(table, 7, where_less(error, _ERROR_ALLOWED, orbit.in_range, 0.0))


@compiled
def fly_each(
    r0: np.ndarray,
    v0: np.ndarray,
    dt: np.ndarray,
    mu: np.ndarray,
    r: np.ndarray,
    v: np.ndarray,
    sure: np.ndarray,
) -> None:
    """Fill `r`, `v` and `sure`. Input that is not a valid orbit is never `sure`.

    `r` and `v` may be `r0` and `v0` themselves.
    """
    table = np.empty((8, WIDTH))
    for first in range(0, len(dt), WIDTH):
        for lane in range(WIDTH):
            row = min(first + lane, len(dt) - 1)
            for axis in range(3):
                table[axis, lane] = r0[row, axis]
                table[axis + 3, lane] = v0[row, axis]
            table[6, lane] = dt[row]
            table[7, lane] = mu[row]
        _fly_lanes(table)
        for lane in range(min(WIDTH, len(dt) - first)):
            row = first + lane
            for axis in range(3):
                r[row, axis] = table[axis, lane] if dt[row] else r0[row, axis]
                v[row, axis] = table[axis + 3, lane] if dt[row] else v0[row, axis]
            sure[row] = table[7, lane] > 0.0
