"""A flight beside the trajectory file that it started from."""

import warnings
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from modern_port.checks import Floats
from modern_port.writing.interpolation import Method, weights
from modern_port.writing.report import Report
from vmass.ephemerides.jumps import find_jumps


def compared(
    report: Report, times: Floats, known: Floats, progress: Callable[[float], object] | None
) -> Report:
    """With its miss and its jumps. `known` has the file's inertial states at the `times` asked."""
    header, result = report._header, report.result
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # the flight gave them
        jumps = find_jumps(header, times, known, progress)
    if header.frame == "rotating":
        known = header.system.to_rotating(known, times)
    places = known[: len(result.times), :3].copy()
    if (row := len(places) - 1) and result.times[row] != times[row]:  # an impact
        pair = slice(row - 1, row + 1)
        shares = weights(times[None, pair], result.times[-1:], Method("HERMITE", 3))
        places[row] = shares[0] @ known[pair, :3] + shares[1] @ known[pair, 3:]
    miss = np.hypot.reduce(result.states[:, :3] - places, axis=1)
    return replace(report, miss=miss, jumps=jumps)
