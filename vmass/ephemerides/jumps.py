"""Where a trajectory file's velocity changes by more than the forces explain.

Each gap between two rows is flown alone, and its residual is what is left of the file's velocity.
A force that is left out, or rounding, leaves much the same in each gap. A burn does not.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from modern_port.checks import Floats
from modern_port.errors import Error
from modern_port.forces.gravity import Harmonics
from modern_port.propagation.trajectory import propagate
from modern_port.writing.header import Header

_LEAST_JUMP = 1e-5  # km/s
_LEAST_THRUST = 1e-9  # km/s**2, which is more than sunlight gives between two eclipses
_STANDS_OUT = 10
_STEP = _STANDS_OUT**0.5  # a burn may start within a gap, and so rise in two steps
_NEIGHBOURS = 10
_FEWEST_GAPS_OF_A_LONG_BURN = 3
# No planet's flattening pulls with this share of its whole pull.
_BEYOND_ANY_FIELD = 0.05
# Nor, with this, does the rest of the Earth's field or the Moon's.
_BEYOND_HIGHER_DEGREES = 1e-3
_PLACES_IN_A_GAP = 64

_Share = Callable[[int], float]
"""Of a gap: its residual, over the most that the gravity fields left out could make."""


def find_jumps(
    header: Header, times: Floats, states: Floats, progress: Callable[[float], object] | None
) -> Floats:
    """As `vmass.Report.jumps`, in order of time. `states` are the file's inertial ones."""
    if times[-1] < times[0]:
        times, states = times[::-1], states[::-1]
    if len(times) < 2:
        return np.empty((0, 4))
    reached = np.empty((len(times) - 1, 6))
    for row in range(len(reached)):
        if progress:
            progress(row / len(reached))
        reached[row] = _coast(header, states[row], times[row], times[row + 1])
    residuals = np.nan_to_num(np.linalg.norm(states[1:, 3:] - reached[:, 3:], axis=1))
    pulled = np.linalg.norm(reached[:, 3:] - states[:-1, 3:], axis=1)
    gaps = np.diff(times)

    @cache
    def share(row: int) -> float:
        with suppress(Error):
            if most := _reach_of_fields(header, states[row], times[row], times[row + 1]):
                return float(residuals[row] / most)
        return np.inf

    is_sudden = _sudden(residuals, gaps, pulled, share)
    spans = list(_long_burns(residuals, gaps, share))
    for first, end in spans:
        is_sudden[first:end] = False
    spans += [(row, row + 1) for row in np.flatnonzero(is_sudden).tolist()]
    jumps = []
    for first, end in sorted(spans):
        start, stop = times[[first, end]].tolist()
        miss = np.linalg.norm((states[end] - _coast(header, states[first], start, stop))[:3])
        jumps.append((start, stop, residuals[first:end].sum(), miss))
    return np.array(jumps).reshape(-1, 4)


def _coast(header: Header, state: Floats, start: float, stop: float) -> Floats:
    """NaN if it starts inside a body, or hits one."""
    with suppress(Error):
        path = propagate(header.system, state, stop, start, header.tolerance, forces=header.forces)
        if path.times[0] == stop:
            return np.asarray(path.states[0])
    return np.full(6, np.nan)


def _sudden(residuals: Floats, gaps: Floats, pulled: Floats, share: _Share) -> NDArray[np.bool_]:
    """Which gaps stand out from those around them. `pulled` is what the forces did in each."""
    rates = np.divide(residuals, gaps, out=np.zeros_like(residuals), where=gaps > 0)
    is_jump = (residuals > _LEAST_JUMP) & (
        (residuals > _STANDS_OUT * _usual(residuals))
        | (rates > _STANDS_OUT * _usual(rates))
        | (residuals > _BEYOND_ANY_FIELD * pulled)
    )
    # A field that is left out acts in the few gaps about a periapsis, where it stands out too.
    shares, window = np.full_like(residuals, np.inf), np.ones(2 * _NEIGHBOURS + 1)
    near = np.flatnonzero(np.convolve(is_jump, window)[_NEIGHBOURS:-_NEIGHBOURS])
    shares[near] = list(map(share, near.tolist()))
    return is_jump & ((shares > 1) | (shares > _STANDS_OUT * _usual(shares)))


def _long_burns(residuals: Floats, gaps: Floats, share: _Share) -> Iterator[tuple[int, int]]:
    """The first and last row of each stretch whose residual acceleration steps up, and down again.

    A field that is left out rises and falls smoothly, and a burn does not.
    """
    rows = np.flatnonzero(gaps > 0)  # where two segments meet, a time comes twice
    rates = residuals[rows] / gaps[rows]
    is_step = (rates[1:] > _STEP * rates[:-1]) | (rates[:-1] > _STEP * rates[1:])
    taken = 0
    for first, end in pairwise([0, *(np.flatnonzero(is_step) + 1).tolist(), len(rates)]):
        if end - first < _FEWEST_GAPS_OF_A_LONG_BURN or end - first == len(rates):
            continue
        inner = slice(first + 1, end - 1)  # the burn may fill only part of the other two
        level = rates[inner].min()
        if level < _LEAST_THRUST or residuals[rows[first:end]].sum() < _LEAST_JUMP:
            continue
        sides = [slice(max(first - _NEIGHBOURS, 0), first), slice(end, end + _NEIGHBOURS)]
        sides = [side for side in sides if len(rates[side])]
        if level < _STANDS_OUT * (quiet := max(np.median(rates[side]) for side in sides)):
            continue
        within = _median_share(share, rows[inner])
        if within < min(1, _STANDS_OUT * max(_median_share(share, rows[side]) for side in sides)):
            continue
        if first > taken and rates[first - 1] > _STEP * quiet:
            first -= 1
        taken = end + 1 if end < len(rates) and rates[end] > _STEP * quiet else end
        yield int(rows[first]), int(rows[taken - 1]) + 1


def _median_share(share: _Share, rows: NDArray[np.intp]) -> float:
    """A sample of the gaps will do."""
    return float(np.median([share(row) for row in rows[:: 1 + len(rows) // 20].tolist()]))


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
