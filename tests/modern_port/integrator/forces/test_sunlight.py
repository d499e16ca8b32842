"""Against DOP853, with the overlap of two discs as Montenbruck and Gill give it."""

import math

import numpy as np
import pytest
from scipy.interpolate import CubicHermiteSpline

import vmass
from tests.modern_port import cases

SYSTEM = vmass.SolarSystem("2026-03-25", bodies=["Earth", "Sun"])
AU = 149597870.7


def light(to_sun, to_earth):
    far, near = np.linalg.norm(to_sun), np.linalg.norm(to_earth)
    a, b = math.asin(SYSTEM.radii[1] / far), math.asin(SYSTEM.radii[0] / near)
    c = math.atan2(np.linalg.norm(np.cross(to_sun, to_earth)), to_sun @ to_earth)
    if c >= a + b or c <= abs(a - b):
        return 1.0 if c >= a + b else max(0.0, 1 - (b / a) ** 2)
    x = (c * c + a * a - b * b) / (2 * c)
    area = a * a * math.acos(x / a) + b * b * math.acos((c - x) / b) - c * math.sqrt(a * a - x * x)
    return 1 - area / (math.pi * a * a)


def reference(start, end, acceleration, max_step):
    grid = np.linspace(min(0, end), max(0, end), 40)
    states = SYSTEM.body_states(grid)[:, 1]
    sun_at = CubicHermiteSpline(grid, states[:, :3], states[:, 3:])

    def total(time, state):
        r, sun = state[:3], sun_at(time)
        gravity = cases.pull(np.array(SYSTEM.gms), np.array([[0, 0, 0], sun]), r)
        push = acceleration * AU**2 * light(sun - r, -r) * (r - sun) / np.linalg.norm(r - sun) ** 3
        return gravity - SYSTEM.gms[1] * sun / np.linalg.norm(sun) ** 3 + push

    return cases.integrate_forced(total, start, (0, end), max_step=max_step).y[:, -1]


@pytest.mark.parametrize(
    ("start", "end", "max_step"),
    [
        ([7000, 0, 0, 0, 7.0, 2.9], 12000, 7),
        ([-42164, -3000, 0, 0.2, -3.07, 0], -9000, 60),  # from within the umbra
        ([-42164, 3300, 0, 0, -3.07, 0], 9000, 60),  # from about the penumbra
        ([-1.6e6, -8e4, -4.6e4, 0, -2.0, 0], 30000, 300),  # an annular eclipse
    ],
)
def test_eclipses_agree_with_dop853(start, end, max_step):
    sail = 1e-7
    path = vmass.propagate(SYSTEM, start, [end], forces=[vmass.Sunlight(sail)])
    expected = reference(start, end, sail, max_step)
    assert cases.miss(path.states, expected) < 5e-6  # DOP853 itself errs by 2e-6 at the edges
    shadowless = vmass.SolarSystem("2026-03-25", bodies=SYSTEM.bodies, radius={"Earth": 0})
    lit = vmass.propagate(shadowless, start, [end], forces=[vmass.Sunlight(sail)])
    assert cases.miss(lit.states, expected) > 0.1
