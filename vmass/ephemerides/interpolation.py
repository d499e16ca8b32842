"""The rows of an OEM, the way to interpolate them, and the error that a reader will then make.

The error is measured: the flight is taken again, to times between the rows.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from modern_port.checks import Floats
from modern_port.systems.solar_system import SolarSystem
from vmass.scenarios.plans import Flight
from vmass.scenarios.rows import Flown, states_at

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


def segments(flown: Flown) -> Iterator[Segment]:
    """Where the file gave neither times nor an interval, there are as many rows as it takes."""
    flight, (rows,) = flown.flight, flown
    assert flight.length_unit
    times, order = np.unique(rows.times, return_index=True)
    whole = Segment(times, rows.states[order])
    for part in _between_breaks(flight, whole):
        if len(part.times) < 2:
            yield part
        elif flight.spacecraft.times is not None:
            yield _judged(flight, part)
        elif flight.spacecraft.print_interval:
            yield _judged(flight, _uncrowded(part, flight.spacecraft.print_interval))
        else:
            yield _judged(flight, _filled(flight, part, WANTED_ERROR / flight.length_unit.size))


def _between_breaks(flight: Flight, whole: Segment) -> Iterator[Segment]:
    """A row at a burn is the state after it, so the segment before ends on the double before."""
    times, states = whole.times, whole.states
    breaks = np.array([time for time in flight.breaks if times[0] < time <= times[-1]])
    if not len(breaks):
        yield whole
        return
    befores, afters = states_at(flight, np.nextafter(breaks, -np.inf)), states_at(flight, breaks)
    edges = np.r_[times[0], breaks, times[-1]]
    ends = zip([states[0], *afters], [*befores, states[-1]], strict=True)
    for (start, stop), (first, last) in zip(pairwise(edges), ends, strict=True):
        inside = (start < times) & (times < stop)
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


def _filled(flight: Flight, part: Segment, wanted: float) -> Segment:
    method = _METHODS[0]
    pieces = np.full(len(part.times) - 1, 2 * method.rows)
    for _ in range(_MOST_ROUNDS):
        edges = np.r_[0, pieces.cumsum()]
        times = np.interp(np.arange(edges[-1] + 1), edges, part.times)
        if len(times) > _MOST_CHOSEN_ROWS or not _are_apart(flight, times):
            break
        inner = states_at(flight, times[1:-1])
        part = Segment(times, np.vstack([part.states[0], inner, part.states[-1]]))
        # More rows cannot mend the roughness of the path itself.
        floor = max(100 * flight.tolerance, 1e-11) * np.abs(part.states[:, :3]).max()
        (errors,) = _errors(flight, part, np.arange(len(times) - 1), [method])
        excess = errors / max(wanted, floor)
        if excess.max() <= 1:
            break
        finer = np.ceil(1.1 * excess ** (1 / (method.degree + 1))).clip(2, 8)
        pieces = np.where(excess > 1, finer, 1).astype(int)
    return part


def _are_apart(flight: Flight, times: Floats) -> bool:
    """By a millisecond, which any reader's dates can show."""
    assert flight.time_unit
    return bool(np.diff(times).min() * flight.time_unit.size >= 1e-3)


def _judged(flight: Flight, part: Segment) -> Segment:
    gaps = np.arange(len(part.times) - 1)
    if len(gaps) > _MOST_GAPS_TRIED:
        kicks = np.linalg.norm(np.diff(part.states[:, 3:], axis=0), axis=1) * np.diff(part.times)
        gaps = np.unique(np.r_[gaps[:8], kicks.argsort()[-_MOST_GAPS_TRIED:], gaps[-8:]])
    methods = [method for method in _METHODS if method.rows <= len(part.times)]
    worst = [float(errors.max()) for errors in _errors(flight, part, gaps, methods)]
    # The usual method stands, unless another is clearly better.
    best = next(index for index, error in enumerate(worst) if not error > 2 * min(worst))
    return replace(part, method=methods[best], error=worst[best])


def _errors(
    flight: Flight, part: Segment, gaps: np.ndarray, methods: list[Method]
) -> Iterator[Floats]:
    """For each method, the error in each of `gaps`."""
    assert flight.time_unit
    starts, stops = part.times[gaps, None], part.times[gaps + 1, None]
    probes = starts + (stops - starts) * _PLACES_IN_A_GAP
    probes = np.minimum(probes, np.nextafter(stops, -np.inf)).ravel()
    truth = states_at(flight, probes)[:, :3]
    rounding = _DATE_ROUNDING / flight.time_unit.size + 2 * np.spacing(np.abs(part.times).max())
    rate = 0.0
    if isinstance(flight.system, SolarSystem):
        rate = _RATE_AGAINST_TDB.get(flight.system.time_scale, _RATE_OF_THE_OTHERS)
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
            places = (of_places[..., None] * positions + of_velocities[..., None] * velocities).sum(
                1
            )
            slips = np.abs(of_places) * rounding + np.abs(of_velocities) * rate
            blur = (slips * np.linalg.norm(velocities, axis=-1)).sum(axis=1)
            errors = np.maximum(errors, np.linalg.norm(places - truth, axis=1) + blur)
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
