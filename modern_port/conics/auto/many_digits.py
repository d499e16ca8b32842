"""The slow half of `auto`: Kepler's problem in decimal arithmetic, with all the digits it takes.

No orbit overflows here and none cancels for good, since the guard digits double until two
answers agree. Symbols are Battin's, in units that make the first radius and mu both 1.
"""

import decimal
import functools
import math
from collections.abc import Sequence
from decimal import Decimal

from modern_port.conics.outcomes import ConicError, Outcome

_Vector = list[Decimal]

_GUARD_DIGITS = 32
_DOUBLINGS = 5
_AGREEMENT = Decimal("1e-18")


def propagate(
    r0: Sequence[float], v0: Sequence[float], dt: float, mu: float
) -> tuple[list[float], list[float]]:
    """The state after `dt`."""
    if dt == 0:
        return list(r0), list(v0)
    with decimal.localcontext(_context(_GUARD_DIGITS)):
        problem = [Decimal(x) for x in r0], [Decimal(x) for x in v0], Decimal(dt), Decimal(mu)
        _, alpha, _, time = _normalise(*problem)
        # Each tenfold of energy costs a flyby two digits, and each of time costs an ellipse one.
        lost_digits = 2 * alpha.adjusted() if alpha < -1 else max(0, time.adjusted())
    earlier = None
    for doubling in range(_DOUBLINGS + 1):
        with decimal.localcontext(_context(lost_digits + (_GUARD_DIGITS << doubling))):
            state = _solve(*problem)
            if state and earlier and all(map(_agree, state, earlier)):
                return _rounded(state[0]), _rounded(state[1])
        earlier = state
    # Only at the centre itself does the speed grow with every digit added.
    raise ConicError(Outcome.AT_THE_CENTRE)


def _context(digits: int) -> decimal.Context:
    """A context that owes nothing to the caller's own decimal settings."""
    traps = [decimal.InvalidOperation, decimal.DivisionByZero, decimal.Overflow]
    return decimal.Context(
        digits, decimal.ROUND_HALF_EVEN, decimal.MIN_EMIN, decimal.MAX_EMAX, clamp=0, traps=traps
    )


def _rounded(vector: _Vector) -> list[float]:
    doubles = [float(x) for x in vector]
    if not all(map(math.isfinite, doubles)):
        raise ConicError(Outcome.OVERFLOW)
    return doubles


def _dot(a: _Vector, b: _Vector) -> Decimal:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def _agree(a: _Vector, b: _Vector) -> bool:
    return max(abs(x - y) for x, y in zip(a, b, strict=True)) <= _AGREEMENT * max(map(abs, a))


def _normalise(r0: _Vector, v0: _Vector, dt: Decimal, mu: Decimal) -> tuple[Decimal, ...]:
    radius = _dot(r0, r0).sqrt()
    time_unit = (radius**3 / mu).sqrt()
    alpha = 2 - _dot(v0, v0) * radius / mu
    return time_unit, alpha, _dot(r0, v0) / (mu * radius).sqrt(), dt / time_unit


def _solve(r0: _Vector, v0: _Vector, dt: Decimal, mu: Decimal) -> tuple[_Vector, _Vector] | None:
    time_unit, alpha, sigma, time = _normalise(r0, v0, dt, mu)
    if alpha > 0 and abs(time) * alpha * alpha.sqrt() > 3:
        time = time.remainder_near(2 * _pi(decimal.getcontext().prec) / (alpha * alpha.sqrt()))
    direction = -1 if time < 0 else 1
    x = direction * _anomaly(abs(time), alpha, direction * sigma)
    u1, u2, _ = _universal_functions(x, alpha)
    radius = 1 + sigma * u1 + (1 - alpha) * u2
    if radius <= 0:
        return None
    f, g = 1 - u2, (u1 + sigma * u2) * time_unit
    f_rate, g_rate = -u1 / (radius * time_unit), 1 - u2 / radius
    return (
        [f * r + g * v for r, v in zip(r0, v0, strict=True)],
        [f_rate * r + g_rate * v for r, v in zip(r0, v0, strict=True)],
    )


@functools.cache
def _pi(digits: int) -> Decimal:
    """By the arithmetic-geometric mean, each round of which doubles the digits."""
    a, b, t = Decimal(1), Decimal("0.5").sqrt(), Decimal("0.25")
    for n in range(digits.bit_length()):
        a, b, t = (a + b) / 2, (a * b).sqrt(), t - 2**n * (a - b) ** 2 / 4
    return a * b / t


def _anomaly(time: Decimal, alpha: Decimal, sigma: Decimal) -> Decimal:
    """Newton's method within a bracket, bisecting whenever the steps stop halving."""
    rounding = Decimal(1).scaleb(6 - decimal.getcontext().prec)

    def miss_and_radius(x: Decimal) -> tuple[Decimal, Decimal]:
        """A miss that is only rounding is zero. Bisecting it could take thousands of steps."""
        u1, u2, u3 = _universal_functions(x, alpha)
        miss = u1 + sigma * u2 + u3 - time
        is_rounding = abs(miss) <= rounding * (abs(u1) + abs(sigma * u2) + u3)
        return Decimal(0) if is_rounding else miss, 1 + sigma * u1 + (1 - alpha) * u2

    low, high = Decimal(0), min(time, 1 / (1 + abs(alpha)).sqrt())
    while miss_and_radius(high)[0] < 0:
        low, high = high, 2 * high

    x, step = high, 2 * (high - low)
    while abs(step) > rounding * x:
        miss, radius = miss_and_radius(x)
        if miss == 0:
            break
        low, high = (x, high) if miss < 0 else (low, x)
        if 2 * abs(miss) < abs(step) * radius and low <= x - miss / radius <= high:
            step = miss / radius
        else:
            step = x - (low + high) / 2
        x -= step
    return x


def _universal_functions(x: Decimal, alpha: Decimal) -> tuple[Decimal, Decimal, Decimal]:
    """U1, U2 and U3: by series at a small fraction of x, then by doubling."""
    # With more digits, more halvings pay for themselves by shortening the series.
    smallness = 4 ** math.isqrt(decimal.getcontext().prec // 2)
    halvings = int(smallness * abs(alpha) * x * x).bit_length() // 2
    x /= 2**halvings
    minus_z = -alpha * x * x
    u2 = u3 = Decimal(0)
    term, order = x * x / 2, 2
    while u2 + term != u2:
        u2 += term
        u3 += term / (order + 1)
        term *= minus_z / ((order + 1) * (order + 2))
        order += 2
    u3 *= x
    u1 = x - alpha * u3
    for _ in range(halvings):
        product = u1 * u2
        u1, u2, u3 = 2 * (u1 - alpha * product), 2 * u1 * u1, 2 * (u3 + product)
    return u1, u2, u3
