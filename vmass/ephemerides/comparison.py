"""A flight beside the trajectory file that it started from."""

from collections.abc import Callable

import numpy as np

from modern_port.checks import Floats
from modern_port.propagation.trajectory import Trajectory
from modern_port.systems.warning import muted
from modern_port.writing.header import Header
from modern_port.writing.interpolation import Method, weights
from vmass.ephemerides.jumps import find_jumps


def compared(
    header: Header,
    result: Trajectory,
    times: Floats,
    known: Floats,
    progress: Callable[[float], object] | None,
) -> tuple[Floats, Floats]:
    """The miss and the jumps. `known` has the file's inertial states at the `times` asked."""
    with muted():  # the flight has given its warnings
        jumps = find_jumps(header, times, known, progress)
    if header.frame == "rotating":
        known = header.system.to_rotating(known, times)
    places = known[: len(result.times), :3].copy()
    if (row := len(places) - 1) and result.times[row] != times[row]:  # an impact
        pair = slice(row - 1, row + 1)
        shares = weights(times[None, pair], result.times[-1:], Method("HERMITE", 3))
        places[row] = shares[0] @ known[pair, :3] + shares[1] @ known[pair, 3:]
    return np.hypot.reduce(result.states[:, :3] - places, axis=1), jumps
