"""S. W. Shepperd and W. M. Robertson, "Conic State Extrapolation", Draper Laboratory, 1973.

Space Shuttle GN&C Equation Document No. 25: Battin's universal variables, with the time from a
continued fraction. Letters are those of its nomenclature, and all are normalised, so that the
first radius and mu are 1. Of its flow charts only Figure 10 survives; the rest follow the text.
"""

import math
from typing import NamedTuple

import numpy as np

from modern_port.conics.geometry import EPSILON, angular_momentum, norm
from modern_port.conics.outcomes import Outcome
from modern_port.simd.jit import compiled, inlined
from modern_port.simd.vectors import Vector, dot

_MOST_TERMS = 30  # k_max: enough for a hyperbolic anomaly of 40
_MOST_LEVELS = 100_000.0
_MOST_PASSES = 200  # i_max
_MOST_PARTS = 1_500
_HALF_PERIOD_ANOMALY = 4.7  # no ellipse sweeps more eccentric anomaly in half a period
_SMALLEST_SINE = 16 * EPSILON  # of the angle between position and velocity


class Extrapolation(NamedTuple):
    outcome: Outcome
    r: Vector
    v: Vector
    dt: float
    """The converged time, which should be close to the time asked for."""
    x: float
    """The converged anomaly."""
    passes: int


class Transfer(NamedTuple):
    outcome: Outcome
    r: Vector
    v: Vector
    dt: float
    radius: float


class Start(NamedTuple):
    """A normalised state, and the units that undo it."""

    unit_r: Vector
    v: Vector
    sigma: float
    alpha: float
    length: float
    speed: float


class _Point(NamedTuple):
    """On the curve of time against anomaly."""

    x: float
    time: float


@inlined
def normalise(r0: Vector, v0: Vector, mu: float) -> Start:
    length = norm(r0)
    speed = math.sqrt(mu / length)
    unit_r, v = r0 * (1 / length), v0 * (1 / speed)
    return Start(unit_r, v, dot(unit_r, v), 2 - dot(v0, v0) * length / mu, length, speed)


@compiled
def u1_series(x: float, alpha: float) -> tuple[float, bool]:
    """Section 5.3.2: U1(x; alpha), and whether its series converged."""
    u1 = term = x
    for k in range(1, _MOST_TERMS):
        term *= -alpha * x * x / (2 * k * (2 * k + 1))
        if u1 + term == u1:
            return u1, True
        u1 += term
    return u1, False


@compiled
def q_fraction(w: float) -> float:
    """Sections 4.1 and 5.3.3: Q = U3(x) / U1(x/2)**3, from w = U0(x/4)."""
    levels = 22 + 8 * math.sqrt(w)
    if not levels < _MOST_LEVELS:
        return math.nan
    b, ratio = 0.0, (w - 1) / (w + 1)
    for n in range(int(levels), 1, -1):
        b = ratio / (1 + (n - 1) / (n + 2) * (1 - b))
    return (1 + 2 * (1 - b / 4) / (3 * w * (w + 1))) / (w * w)  # printed with 1/w


@compiled
def _transfer_time(x: float, sigma: float, alpha: float) -> tuple[float, float, float, bool]:
    """Section 5.3.1: the time at `x`, D, E, and whether the U1 series converged."""
    u1, summed = u1_series(x / 4, alpha)  # z / 2; the text has x / 2 for x / 4
    w = math.sqrt(1 - alpha * u1 * u1)
    d, e = 2 * w * u1, 1 - 2 * alpha * u1 * u1
    return d * (2 * (e + sigma * d) + d * d * q_fraction(w)), d, e, summed


@inlined
def _secant(wanted: float, old: _Point, near: _Point, far: _Point) -> float:
    """Sections 4.2 and 5.3.5: extrapolate from the bound on the same side, or else interpolate."""
    miss = wanted - old.time
    x = old.x + miss * (old.x - near.x) / (old.time - near.time)
    if min(old.x, far.x) < x < max(old.x, far.x):
        return x
    return old.x + miss * (old.x - far.x) / (old.time - far.time)


@inlined
def _iterate(time: float, sigma: float, alpha: float, guess: float) -> tuple[float, int]:
    """Section 5.3.4: the x of a positive time, and the passes made."""
    limit = _HALF_PERIOD_ANOMALY / math.sqrt(alpha) if alpha > 0 else math.inf
    x = guess if 0 < guess < limit else min(time, (6 * time) ** (1 / 3), 1 / math.sqrt(abs(alpha)))
    low, high = _Point(0.0, 0.0), _Point(math.inf, math.inf)
    width = math.inf
    for passes in range(1, _MOST_PASSES):
        old = _Point(x, _transfer_time(x, sigma, alpha)[0])
        if abs(old.time - time) <= EPSILON * time:
            return x, passes
        if old.time < time:
            x, low = _secant(time, old, low, high), old
        else:
            x, high = _secant(time, old, high, low), old
        if high.x == math.inf:
            x = min(x if low.x < x < 2 * low.x else 2 * low.x, limit)
        elif passes % 3 == 0:
            # Not in the paper, whose secant alone creeps along a flyby from afar.
            if high.x - low.x > width / 2:
                x = (low.x + high.x) / 2
            width = high.x - low.x
        if not low.x <= x <= high.x:
            x = (low.x + high.x) / 2
        if x == old.x or high.x - low.x <= EPSILON * low.x:
            return x, passes
    return x, _MOST_PASSES


@inlined
def _state_vector(start: Start, b4: float, d: float, e: float, g: float) -> tuple[Vector, Vector]:
    """Section 5.3.6, Figure 10. The caller forms G = 2 (D E + sigma A)."""
    a = d * d
    r = start.unit_r * (1 - 2 * a) + start.v * g
    v = start.v * (1 - 2 * b4 * a) - start.unit_r * (2 * b4 * d * e)
    return r * start.length, v * start.speed


@compiled
def kepler(
    r0: Vector, v0: Vector, dt: float, mu: float, guess: float, last_dt: float, last_x: float
) -> Extrapolation:
    """Sections 3.1 and 4.2, the Kepler routine.

    `guess` is of x. If it is zero, the `dt` and `x` of an earlier call on this orbit give one;
    if they are zero too, the routine makes its own.
    """
    start = normalise(r0, v0, mu)
    sigma, alpha, time_unit = start.sigma, start.alpha, start.length / start.speed
    whole_time = whole_x = 0.0
    if alpha > 0:
        whole_x = 2 * math.pi / math.sqrt(alpha)
        whole_x *= np.rint(dt / time_unit * alpha / whole_x)
        whole_time = whole_x / alpha
    time = dt / time_unit - whole_time
    if guess == 0 and last_dt != 0:
        guess = last_x * dt / last_dt
    guess = guess / math.sqrt(start.length) - whole_x if guess != 0 else 0.0

    sign = math.copysign(1.0, time)  # f0
    x, passes = _iterate(abs(time), sign * sigma, alpha, sign * guess)
    time, d, e, summed = _transfer_time(sign * x, sigma, alpha)
    b4 = 1 / (1 + 2 * (1 - alpha) * d * d + 2 * sigma * d * e)
    r, v = _state_vector(start, b4, d, e, 2 * d * (e + sigma * d))

    if passes < _MOST_PASSES:
        outcome = Outcome.DONE if summed else Outcome.SERIES_NOT_CONVERGED
    else:
        outcome = Outcome.NOT_CONVERGED if summed else Outcome.NEITHER_CONVERGED
    x = (sign * x + whole_x) * math.sqrt(start.length)
    return Extrapolation(outcome, r, v, (time + whole_time) * time_unit, x, passes)


@compiled
def propagate(r: Vector, v: Vector, dt: float, mu: float) -> tuple[Outcome, Vector, Vector]:
    """Any flight, by the Kepler routine.

    A hyperbola goes in parts of one unit of hyperbolic anomaly. In one part, the terms of a flyby
    from afar would cancel by the square of its distance.
    """
    for _ in range(_MOST_PARTS):
        start = normalise(r, v, mu)
        part, guess = dt, 0.0
        if start.alpha < 0:
            x = math.copysign(1 / math.sqrt(-start.alpha), dt)
            time = _transfer_time(x, start.sigma, start.alpha)[0] * start.length / start.speed
            if abs(time) < abs(dt):
                part, guess = time, x * math.sqrt(start.length)
        outcome, r, v, _, _, _ = kepler(r, v, part, mu, guess, 0.0, 0.0)
        if outcome != Outcome.DONE or part == dt:
            return outcome, r, v
        dt -= part
    return Outcome.TOO_MANY_STEPS, r, v


@inlined
def _flagged(outcome: Outcome) -> Transfer:
    nowhere = Vector(math.nan, math.nan, math.nan)
    return Transfer(outcome, nowhere, nowhere, math.nan, math.nan)


@compiled
def theta(r0: Vector, v0: Vector, angle: float, mu: float) -> Transfer:
    """Sections 3.2 and 4.3, the Theta routine: the state and the time after `angle`."""
    return theta_from(normalise(r0, v0, mu), norm(angular_momentum(r0, v0)), angle)


@compiled
def theta_from(start: Start, momentum: float, angle: float) -> Transfer:
    alpha = start.alpha
    root_p = momentum / (start.length * start.speed)
    if not root_p > _SMALLEST_SINE * norm(start.v):
        return _flagged(Outcome.TOO_NEARLY_RECTILINEAR)
    turns = np.trunc(angle / (2 * math.pi))
    if turns != 0 and alpha <= 0:
        return _flagged(Outcome.SEVERAL_REVOLUTIONS)
    # Each whole turn taken out of the angle reverses the functions of its half.
    parity = 1 - 2 * (turns % 2)
    cos, sin = parity * math.cos(angle / 2), parity * math.sin(angle / 2) / root_p
    y = cos - start.sigma * sin
    # r0 / r. Except on a fast hyperbola, the printed form is rearranged to cancel less.
    b4 = y * y + alpha * sin * sin if alpha > -1 else 2 * (cos * y + sin * sin) - 1
    if not b4 > 0:
        return _flagged(Outcome.PAST_THE_ASYMPTOTE)
    if y < 0 and alpha <= 0:
        return _flagged(Outcome.THROUGH_INFINITY)

    d, e = sin / math.sqrt(b4), y / math.sqrt(b4)
    # Two more forms that do not cancel: w near a whole turn, and G in a flyby from afar.
    w = math.sqrt((1 + e) / 2 if e > 0 else alpha * d * d / (2 * (1 - e)))
    g = 2 * sin * cos / b4
    time = g + d**3 * q_fraction(w)
    if turns != 0:
        time += turns * 2 * math.pi / (alpha * math.sqrt(alpha))
    r, v = _state_vector(start, b4, d, e, g)
    return Transfer(Outcome.DONE, r, v, time * start.length / start.speed, start.length / b4)
