"""The conics from one place to another in a given time: first guesses for a distant goal."""

import math
from collections.abc import Iterator

from modern_port.checks import Floats
from modern_port.design.least_change import norm

_BISECTIONS = 50
_FASTEST = -400.0  # the square of a hyperbola's change of anomaly, negated


def transfers(start: Floats, end: Floats, time: float, gm: float) -> Iterator[Floats]:
    """The starting velocity for the short way round, and for the long; each in under a turn."""
    first, last = norm(start), norm(end)
    short = math.sqrt(max(first * last + float(start @ end), 0.0))
    for way in (short, -short) if short else ():
        # Bisection on z, the square of the change in eccentric anomaly, as the time grows with it.
        low, high, y = _FASTEST, 4 * math.pi**2, 0.0
        for _ in range(_BISECTIONS):
            z = (low + high) / 2
            c, s = _stumpff(z)
            y = first + last + way * (z * s - 1) / math.sqrt(c)
            is_early = y <= 0 or (y / c) ** 1.5 * s + way * math.sqrt(y) < abs(time) * math.sqrt(gm)
            low, high = (z, high) if is_early else (low, z)
        if y > 0:
            yield (end - (1 - y / first) * start) / (way * math.copysign(math.sqrt(y / gm), time))


def escapes(start: Floats, excess: Floats, gm: float) -> Iterator[Floats]:
    """The two velocities at `start` whose hyperbolas end with the velocity `excess`."""
    radius, speed = norm(start), norm(excess)
    if (turn := radius * speed + float(start @ excess)) > 0:
        root = math.sqrt(speed * speed / 4 + gm * speed / turn)
        for way in (root, -root):
            yield (way + speed / 2) * excess / speed + (way - speed / 2) * start / radius


def dives(start: Floats, velocity: Floats, gm: float, radius: float) -> bool:
    """Whether the conic goes straight down into a body of that radius."""
    distance, v_squared, radial = norm(start), float(velocity @ velocity), float(start @ velocity)
    at_surface = radius**2 * v_squared + 2 * gm * radius * (1 - radius / distance)
    return radial < 0 and distance**2 * v_squared - radial**2 < at_surface


def _stumpff(z: float) -> tuple[float, float]:
    if abs(z) < 1e-6:
        return 1 / 2, 1 / 6
    angle = math.sqrt(abs(z))
    sine = math.sin if z > 0 else math.sinh
    return 2 * (sine(angle / 2) / angle) ** 2, (angle - sine(angle)) / (z * angle)
