"""The sample's true path, cut into steps as the 1966 program would cut it."""

from functools import cache

import numpy as np

from modern_port.checks import Floats
from modern_port.propagation.trajectory import Trajectory, propagate
from modern_port.systems.quantities import virtual_mass
from vmass.study import sample
from vmass.study.further.answer import lengths

END = float(sample.PRINT_TIMES[-1])


@cache
def _angles() -> tuple[Floats, Floats]:
    """The running sum of C2, which is speed times step over distance, and its times."""
    times = np.linspace(0.0, END, 14_001)
    states = propagate(sample.SYSTEM, sample.START, times).states
    mass = virtual_mass(sample.SYSTEM, states, times)
    rates = lengths(states[:, 3:] - mass.velocity) / lengths(states[:, :3] - mass.position)
    return np.append(0.0, np.cumsum((rates[:-1] + rates[1:]) / 2 * np.diff(times))), times


def modern_gain() -> float:
    """The C2 at which the 1966 program would take as few steps as the modern port."""
    return float(_angles()[0][-1] / propagate(sample.SYSTEM, sample.START, END).steps)


def in_steps(gain: float) -> Trajectory:
    """With its transition matrices, and a row for each step of C2 = `gain`."""
    angles, times = _angles()
    cuts = np.linspace(0.0, angles[-1], round(angles[-1] / gain) + 1)
    moments = np.interp(cuts, angles, times)
    return propagate(sample.SYSTEM, sample.START, moments, tolerance=1e-15, transitions=True)
