"""The universal anomaly of a flight to about ten digits, with no iteration.

Units make the first radius and mu both 1; `alpha` is 1/a and `sigma` is r.v. Anomalies are
counted from periapsis, where Kepler's equation is `t = q x + e U3(x)` and cannot cancel.
Nothing here needs to be trusted: `universal` measures how far off the answer is.
"""

import math

import numpy as np

from modern_port.simd.jit import inlined
from modern_port.simd.lanes import Lanes, sqrt, total, where_less

_ARCTANGENT = np.array([1 / (2 * n + 1) for n in range(11, -1, -1)])
_LARGEST_TANGENT_SQUARED = 0.05  # which those twelve terms take to full precision
_STUMPFF_C3 = np.array([1 / math.factorial(2 * n + 3) for n in range(7, -1, -1)])
_CUBE_ROOT_FACTORS = np.array([2.0 ** (2**n) for n in range(6, -1, -1)])
_MOST_HALVINGS = 12
_SHORT_FLIGHT = 1e-4


@inlined
def _alternating_series(coefficients: np.ndarray, z: Lanes) -> Lanes:
    value = coefficients[1] - coefficients[0] * z
    for n in range(2, len(coefficients)):
        value = coefficients[n] - value * z
    return value


@inlined
def _anomaly(u0: Lanes, u1: Lanes, alpha: Lanes) -> Lanes:
    """The x of U0(x) >= 0 and U1(x): halve it until a series for the arc tangent is short."""
    shrinkage = 1.0 + 0.0 * u0
    turns = 2.0 * shrinkage
    for _ in range(_MOST_HALVINGS):
        wide = where_less(_LARGEST_TANGENT_SQUARED * (1.0 + u0), abs(1.0 - u0), 1.0, 0.0)
        if total(wide) == 0.0:
            break
        u0 = where_less(0.0, wide, sqrt(0.5 + 0.5 * u0), u0)
        shrinkage = where_less(0.0, wide, 2.0 * u0 * shrinkage, shrinkage)
        turns = turns + turns * wide
    tangent = u1 / (shrinkage * (1.0 + u0))
    return turns * tangent * _alternating_series(_ARCTANGENT, alpha * tangent * tangent)


@inlined
def _cube_root(value: Lanes) -> Lanes:
    """To six digits, between 2**-192 and 2**192."""
    value = value * 2.0**192
    size = 2.0**-64 + 0.0 * value
    for factor in _CUBE_ROOT_FACTORS:
        cube = factor * factor * factor
        size = where_less(value, cube, size, size * factor)
        value = where_less(value, cube, value, value * (1.0 / cube))
    root = 0.75 + value * (0.28 - 0.016 * value)
    cube = root * root * root
    return size * root * (cube + 2.0 * value) / (2.0 * cube + value)


@inlined
def _time_from_periapsis(x: Lanes, e_u1: Lanes, alpha: Lanes, e: Lanes, q: Lanes) -> Lanes:
    z = alpha * x * x
    by_series = x * (q + e * x * x * _alternating_series(_STUMPFF_C3, z))
    return where_less(abs(z), 1.0, by_series, (x - e_u1) / alpha)


@inlined
def _third_of_anomaly(time: Lanes, alpha: Lanes, e: Lanes, q: Lanes) -> Lanes:
    """U1(x/3) to three digits: Mikkola's cubic of 1987, with his two fitted corrections."""
    share = 1.0 / (4.0 * e + 0.5)
    a, b = q * share, 0.5 * time * share
    m = _cube_root(abs(b) + sqrt(b * b + a * a * a))
    m = m * m
    u = 2.0 * b * m / (m * m + a * m + a * a)
    y = abs(alpha) * u * u
    weight = where_less(0.0, alpha, -0.078, 0.071)
    divisor = where_less(0.0, alpha, 1.0 + e, (1.0 + 0.45 * y) * (1.0 + 4.0 * y) * e)
    return u + u * weight * y * y / divisor


@inlined
def _anomaly_at(time: Lanes, alpha: Lanes, e: Lanes, q: Lanes) -> Lanes:
    """Solve Kepler's equation from periapsis: the cubic, then one fourth-order correction."""
    u = _third_of_anomaly(time, alpha, e, q)
    y = alpha * u * u
    w = sqrt(1.0 - y)
    x = 3.0 * _anomaly(w, u, alpha)
    e_u0, e_u1 = e * w * (1.0 - 4.0 * y), e * u * (3.0 - 4.0 * y)
    radius = q + e * u * u * (1.0 + 2.0 * w) * (1.0 + 2.0 * w) / (1.0 + w)
    miss = time - _time_from_periapsis(x, e_u1, alpha, e, q)
    step = miss * radius / (radius * radius + 0.5 * miss * e_u1)
    return x + miss / (radius + step * (0.5 * e_u1 + step * e_u0 * (1.0 / 6.0)))


@inlined
def estimate_anomaly(time: Lanes, alpha: Lanes, sigma: Lanes, p: Lanes) -> Lanes:
    """The anomaly swept in `time`, which on an ellipse is half a period at most."""
    # The nudge gives a perfect circle a periapsis.
    e_u0 = (1.0 - alpha) + 1e-100
    e = sqrt(where_less(0.0, alpha, e_u0 * e_u0 + alpha * sigma * sigma, 1.0 - alpha * p))
    q = p / (1.0 + e)
    half_turn = math.pi / sqrt(abs(alpha))

    start = _anomaly(abs(e_u0) / e, sigma / e, alpha)
    from_apoapsis = where_less(sigma, 0.0, -half_turn, half_turn) - start
    start = where_less(e_u0, 0.0, from_apoapsis, start)

    arrival = _time_from_periapsis(start, sigma, alpha, e, q) + time
    turn = where_less(arrival, 0.0, -2.0, 2.0) * half_turn
    beyond = alpha * abs(arrival) - half_turn
    arrival = where_less(0.0, beyond, arrival - turn / alpha, arrival)
    swept = _anomaly_at(arrival, alpha, e, q) - start + where_less(0.0, beyond, turn, 0.0)

    short = time - 0.5 * sigma * time * time
    return where_less(time * time * (3.0 - alpha), _SHORT_FLIGHT**2, short, swept)
