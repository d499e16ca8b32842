"""The rows of an OEM, the way to interpolate them, and the error that a reader will then make.

The error is measured: the flight is taken again, to three times in each gap between rows. It
includes the rounding of the dates.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from modern_port.checks import Floats
from modern_port.forces.kinds import Force
from modern_port.forces.propulsion import Burn, Thrust
from modern_port.systems.solar_system import SolarSystem
from modern_port.writing.header import Header
from modern_port.writing.tables import SpacecraftTable

WANTED_ERROR = 1e-4
"""In km, for rows that are ours to choose."""

_PLACES_IN_A_GAP = np.array([0.2, 0.5, 0.8])
_MARGIN = 1.5  # for what lies between those places
_MOST_GAPS_TRIED = 20_000
_MOST_CHOSEN_ROWS = 500_000
_MOST_ROUNDS = 12
_DATE_ROUNDING = 6e-10  # seconds
# Velocities are by TDB, and a reader takes them by the dates' own scale.
_RATE_AGAINST_TDB = {"TDB": 0.0, "TCB": 1.6e-8, "TCG": 1.1e-9}
_RATE_OF_THE_OTHERS = 3.5e-10
_CROWDED = 1e-3
_CLOSEST_ROWS = 1e-3  # seconds, which any reader's dates can show

_Indices = NDArray[np.intp]


class Method(NamedTuple):
    name: str
    degree: int

    @property
    def rows(self) -> int:
        return (self.degree + 1) // 2 if self.name == "HERMITE" else self.degree + 1


# Hermite's is the better, unless two rows nearly coincide.
_METHODS = (*(Method("HERMITE", degree) for degree in (7, 5, 3)), Method("LAGRANGE", 7))


@dataclass(frozen=True)
class Segment:
    """Rows in order of time and in the flight's units, along which the path is smooth."""

    times: Floats
    states: Floats
    method: Method | None = None
    error: float = 0.0
    """Of the position, in the flight's unit of length."""


def segments(path: SpacecraftTable) -> list[Segment]:
    """Where the file gave neither times nor an interval, there are as many rows as it takes."""
    header, (times, order) = path.header, np.unique(path.times, return_index=True)
    parts = list(_between_breaks(path, Segment(times, path.states[order])))
    if header.interval == math.inf:
        parts = _filled(path, parts)
    elif header.interval:
        parts = [_uncrowded(part, header.interval) for part in parts]
    gaps = [_gaps_to_try(part) for part in parts]
    truths = _states_at(path, list(map(_probes, parts, gaps)))
    return list(map(partial(_judged, header), parts, gaps, truths))


def _states_at(path: SpacecraftTable, times: Sequence[Floats]) -> list[Floats]:
    """One flight serves every segment, since each would cost as much as the flight up to it."""
    return np.split(
        path.states_at(np.concatenate(times)), np.cumsum(list(map(len, times[:-1])), dtype=int)
    )


def switching_times(force: Force) -> tuple[float, ...]:
    """Those at which it makes the velocity or the thrust jump."""
    if isinstance(force, Burn):
        return (force.time,)
    return (force.start, force.stop) if isinstance(force, Thrust) else ()


def _between_breaks(path: SpacecraftTable, whole: Segment) -> Iterator[Segment]:
    """A row at a burn is the state after it, so the segment before ends on the double before."""
    times, states = whole.times, whole.states
    breaks = np.unique([time for force in path.header.forces for time in switching_times(force)])
    if not len(breaks := breaks[(times[0] < breaks) & (breaks <= times[-1])]):
        yield whole
        return
    befores, afters = _states_at(path, [np.nextafter(breaks, -np.inf), breaks])
    edges = np.r_[times[0], breaks, times[-1]]
    ends = zip([states[0], *afters], [*befores, states[-1]], strict=True)
    for (start, stop), (first, last) in zip(pairwise(edges), ends, strict=True):
        inside = slice(times.searchsorted(start, "right"), times.searchsorted(stop))
        if start == stop:
            yield Segment(np.array([start]), first[None])
        else:
            yield Segment(
                np.r_[start, times[inside], stop], np.vstack([first, states[inside], last])
            )


def _uncrowded(part: Segment, interval: float) -> Segment:
    """Without a row of the interval's that all but falls on an end."""
    times = part.times
    kept = np.minimum(times - times[0], times[-1] - times) > _CROWDED * interval
    kept[[0, -1]] = True
    return Segment(times[kept], part.states[kept])


def _filled(path: SpacecraftTable, parts: list[Segment]) -> list[Segment]:
    """Round by round, each gap whose error is too great is cut into pieces."""
    header = path.header
    assert header.units.length and header.units.time
    method, wanted = _METHODS[0], WANTED_ERROR / header.units.length.size
    closest = _CLOSEST_ROWS / header.units.time.size
    pieces = {
        index: np.full(len(part.times) - 1, 2 * method.rows)
        for index, part in enumerate(parts)
        if len(part.times) > 1
    }
    for _ in range(_MOST_ROUNDS):
        finer = {index: _subdivided(parts[index].times, cuts) for index, cuts in pieces.items()}
        finer = {
            index: times
            for index, times in finer.items()
            if len(times) <= _MOST_CHOSEN_ROWS and np.diff(times).min() >= closest
        }
        if not finer:
            break
        inner = _states_at(path, [times[1:-1] for times in finer.values()])
        for (index, times), states in zip(finer.items(), inner, strict=True):
            first, last = parts[index].states[[0, -1]]
            parts[index] = Segment(times, np.vstack([first, states, last]))
        gaps = {index: np.arange(len(times) - 1) for index, times in finer.items()}
        truths = _states_at(path, [_probes(parts[index], gaps[index]) for index in finer])
        pieces = {}
        for index, truth in zip(finer, truths, strict=True):
            (errors,) = _errors(header, parts[index], gaps[index], truth, [method])
            # More rows cannot mend the roughness of the path itself.
            floor = max(100 * header.tolerance, 1e-11) * np.abs(parts[index].states[:, :3]).max()
            if (excess := errors / max(wanted, floor)).max() > 1:
                cuts = np.ceil(1.1 * excess ** (1 / (method.degree + 1))).clip(2, 8)
                pieces[index] = np.where(excess > 1, cuts, 1).astype(int)
    return parts


def _subdivided(times: Floats, pieces: _Indices) -> Floats:
    edges = np.r_[0, pieces.cumsum()]
    return np.interp(np.arange(edges[-1] + 1), edges, times)


def _gaps_to_try(part: Segment) -> _Indices:
    """All, or else those that bend most and those at the ends."""
    gaps = np.arange(len(part.times) - 1)
    if len(gaps) <= _MOST_GAPS_TRIED:
        return gaps
    bends = np.linalg.norm(np.diff(part.states[:, 3:], axis=0), axis=1) * np.diff(part.times)
    return np.unique(np.r_[gaps[:8], bends.argsort()[-_MOST_GAPS_TRIED:], gaps[-8:]])


def _probes(part: Segment, gaps: _Indices) -> Floats:
    """The times within `gaps` at which the error is measured."""
    starts, stops = part.times[gaps, None], part.times[gaps + 1, None]
    probes = starts + (stops - starts) * _PLACES_IN_A_GAP
    return np.ravel(np.minimum(probes, np.nextafter(stops, -np.inf)))


def _judged(header: Header, part: Segment, gaps: _Indices, truth: Floats) -> Segment:
    if not (methods := [method for method in _METHODS if method.rows <= len(part.times)]):
        return part
    worst = [float(errors.max()) for errors in _errors(header, part, gaps, truth, methods)]
    # The usual method stands, unless another is clearly better.
    best = next(index for index, error in enumerate(worst) if not error > 2 * min(worst))
    return replace(part, method=methods[best], error=worst[best])


def _errors(
    header: Header, part: Segment, gaps: _Indices, truth: Floats, methods: list[Method]
) -> Iterator[Floats]:
    """For each method, the error in each of `gaps`. `truth` has the states at their `_probes`."""
    assert header.units.time
    probes = _probes(part, gaps)
    rounding = _DATE_ROUNDING / header.units.time.size + 2 * np.spacing(np.abs(part.times).max())
    rate = 0.0
    if isinstance(header.system, SolarSystem):
        rate = _RATE_AGAINST_TDB.get(header.system.time_scale, _RATE_OF_THE_OTHERS)
    for method in methods:
        # Readers differ in the rows that they take: those nearest, or as many from each side.
        middles = np.convolve(part.times, np.full(method.rows, 1 / method.rows), "valid")
        nearest = np.searchsorted((middles[:-1] + middles[1:]) / 2, probes)
        centred = (gaps + 1 - method.rows // 2).clip(0, len(middles) - 1)
        errors = np.zeros(len(probes))
        for firsts in (nearest, centred.repeat(len(_PLACES_IN_A_GAP))):
            window = firsts[:, None] + np.arange(method.rows)
            of_places, of_velocities = weights(part.times[window], probes, method)
            positions, velocities = part.states[window, :3], part.states[window, 3:]
            terms = of_places[..., None] * positions + of_velocities[..., None] * velocities
            places = terms.sum(axis=1)
            slips = np.abs(of_places) * rounding + np.abs(of_velocities) * rate
            blur = (slips * np.linalg.norm(velocities, axis=-1)).sum(axis=1)
            errors = np.maximum(errors, np.linalg.norm(places - truth[:, :3], axis=1) + blur)
        yield _MARGIN * errors.reshape(len(gaps), -1).max(axis=1)


def weights(times: Floats, at: Floats, method: Method) -> tuple[Floats, Floats]:
    """The share of the position and of the velocity at each of `times`, which has a row for each
    time of `at`.
    """
    of_places, of_velocities = np.zeros((2, *times.shape))
    for node in range(method.rows):
        others = np.delete(times, node, axis=1)
        spans, since = times[:, [node]] - others, at - times[:, node]
        of_places[:, node] = lagrange = ((at[:, None] - others) / spans).prod(axis=1)
        if method.name == "HERMITE":
            of_places[:, node] = lagrange**2 * (1 - 2 * since * (1 / spans).sum(axis=1))
            of_velocities[:, node] = lagrange**2 * since
    return of_places, of_velocities
