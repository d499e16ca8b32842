"""A flight beside the file that it started from: its miss, and where the file's velocity jumps."""

import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from modern_port.checks import Floats
from modern_port.errors import Error
from modern_port.forces.gravity import Harmonics
from modern_port.propagation.trajectory import propagate
from modern_port.writing.header import Header
from modern_port.writing.interpolation import Method, weights
from modern_port.writing.report import Jump, Report

_LEAST_JUMP = 1e-5  # km/s
_STANDS_OUT = 10
_NEIGHBOURS = 10
# No planet's flattening pulls with this share of its whole pull.
_BEYOND_ANY_FIELD = 0.05
# Nor, with this, does the rest of the Earth's field or the Moon's.
_BEYOND_HIGHER_DEGREES = 1e-3
_PLACES_IN_A_GAP = 64


def compared(
    report: Report, times: Floats, known: Floats, progress: Callable[[float], object] | None
) -> Report:
    """With its miss and its jumps. `known` has the file's inertial states at the `times` asked."""
    header, result = report._header, report.result
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # the flight gave them
        jumps = _jumps(header, times, known, progress)
    if header.frame == "rotating":
        known = header.system.to_rotating(known, times)
    places = known[: len(result.times), :3].copy()
    if (row := len(places) - 1) and result.times[row] != times[row]:  # an impact
        pair = slice(row - 1, row + 1)
        shares = weights(times[None, pair], result.times[-1:], Method("HERMITE", 3))
        places[row] = shares[0] @ known[pair, :3] + shares[1] @ known[pair, 3:]
    miss = np.hypot.reduce(result.states[:, :3] - places, axis=1)
    return replace(report, miss=miss, jumps=jumps)


def _jumps(
    header: Header, times: Floats, known: Floats, progress: Callable[[float], object] | None
) -> tuple[Jump, ...]:
    """A force that is left out, or rounding, leaves much the same in each gap. A burn does not."""
    order = slice(None, None, -1 if times[-1] < times[0] else 1)
    times, states = times[order], known[order]
    if len(times) < 2:
        return ()
    reached = np.full((len(times) - 1, 6), np.nan)
    for row in range(len(reached)):
        if progress:
            progress(row / len(reached))
        with suppress(Error):  # a row inside a body cannot be flown from
            path = propagate(
                header.system,
                states[row],
                times[row + 1],
                times[row],
                header.tolerance,
                forces=header.forces,
            )
            if path.times[0] == times[row + 1]:
                reached[row] = path.states[0]
    left = np.nan_to_num(np.linalg.norm(states[1:, 3:] - reached[:, 3:], axis=1))
    apart = np.linalg.norm(states[1:, :3] - reached[:, :3], axis=1)
    pulled = np.linalg.norm(reached[:, 3:] - states[:-1, 3:], axis=1)
    gaps = np.diff(times)
    rates = np.divide(left, gaps, out=np.zeros_like(left), where=gaps > 0)
    stands_out = (left > _STANDS_OUT * _usual(left)) | (rates > _STANDS_OUT * _usual(rates))
    is_jump = (left > _LEAST_JUMP) & (stands_out | (left > _BEYOND_ANY_FIELD * pulled))
    # A field that is left out acts in the few gaps about a periapsis, where it stands out too.
    shares, window = np.full_like(left, np.inf), np.ones(2 * _NEIGHBOURS + 1)
    for row in np.flatnonzero(np.convolve(is_jump, window)[_NEIGHBOURS:-_NEIGHBOURS]).tolist():
        with suppress(Error):
            if most := _reach_of_fields(header, states[row], times[row], times[row + 1]):
                shares[row] = left[row] / most
    is_jump &= (shares > 1) | (shares > _STANDS_OUT * _usual(shares))
    return tuple(
        Jump(float(times[row]), float(times[row + 1]), float(left[row]), float(apart[row]))
        for row in np.flatnonzero(is_jump)
    )


def _reach_of_fields(header: Header, state: Floats, start: float, stop: float) -> float:
    """The most that the degrees left out of the bodies' fields could add to the velocity."""
    system, degrees = header.system, np.ones(len(header.system.names))
    for force in header.forces:
        if isinstance(force, Harmonics):
            degrees[system._index_of("body", force.body)] = force.degree
    times = np.linspace(start, stop, _PLACES_IN_A_GAP)
    path = propagate(system, state, times, start, header.tolerance, forces=header.forces)
    offsets = system.body_states(path.times)[..., :3] - path.states[:, None, :3]
    distances = np.linalg.norm(offsets, axis=-1)
    pulls = system.gms / distances**2 * (system.radii / distances) ** (degrees + 1)
    bounds = np.where(degrees > 1, _BEYOND_HIGHER_DEGREES, _BEYOND_ANY_FIELD)
    return float(pulls.mean(axis=0) @ bounds * (stop - start))


def _usual(values: Floats) -> Floats:
    """The median of each value and its neighbours.

    Near an end it has as few on the other side, so that a steady rise does not stand out.
    """
    medians, count = np.empty_like(values), len(values)
    if count > 2 * _NEIGHBOURS:
        windows = sliding_window_view(values, 2 * _NEIGHBOURS + 1)
        medians[_NEIGHBOURS:-_NEIGHBOURS] = np.median(windows, axis=1)
    for from_end in range(min(_NEIGHBOURS, (count + 1) // 2)):
        size = from_end + max(from_end, 2) + 1
        medians[from_end], medians[-1 - from_end] = (
            np.median(values[:size]),
            np.median(values[-size:]),
        )
    return medians
