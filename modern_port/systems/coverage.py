"""Which segments of some kernels place a set of bodies at each time.

As in SPICE, a body's segment at any time is the last that covers it. A coverage interval is a
stretch of time in which no body changes segment.
"""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from modern_port.checks import Floats
from modern_port.errors import InputError
from modern_port.integrator.tables import CHEBYSHEV, SEGMENT
from modern_port.systems.dates import Epoch
from modern_port.systems.spk import Records, Segment, open_kernel
from modern_port.systems.time_scales import J2000
from modern_port.units import DAY

BARYCENTRE = 0
"""NAIF's number for that of the solar system."""

_INSTANT = 1e-9
_MOST_SPANS_LISTED = 4


class Interval(NamedTuple):
    """From `opens` until just before `closes`, in seconds since the epoch."""

    opens: float
    closes: float
    weights: Mapping[Segment, tuple[int, ...]]
    """How each segment counts in each body's position about the centre. Empty in a gap."""
    lack: str = ""
    """What a gap lacks, unless it is everything."""


class Coverage:
    """All of time, as intervals and gaps. It keeps the files mapped for compiled code."""

    def __init__(
        self, paths: Sequence[Path], epoch: Epoch, bodies: Mapping[str, int], centre: int
    ) -> None:
        """`bodies` and `centre` have NAIF's numbers. The epoch must be covered."""
        self._epoch, self._bodies, self._centre = epoch, bodies, centre
        self._names = [path.name for path in paths]
        day, fraction = epoch.julian_date("TDB")
        # Seconds since J2000 as one double would misplace the Earth by millimetres.
        self._whole, self._part = float(day - J2000) * DAY, float(fraction) * DAY
        self._kernels = [open_kernel(path) for path in paths]
        self._all = self._cut([segment for kernel in self._kernels for segment in kernel.segments])
        self.intervals = [interval for interval in self._all if interval.weights]
        # The bounds of the unbroken spans, in order: a time is covered after an odd number.
        self._bounds = [
            late.opens
            for early, late in pairwise(self._all)
            if bool(early.weights) != bool(late.weights)
        ]
        if not self.intervals:
            lack = next((one.lack for one in (self.interval_at(0.0), *self._all) if one.lack), "")
            everything = f"it does not give the position of {_in_words(list(bodies))}"
            raise InputError(f"{_in_words(self._names)}: {lack or everything}")
        if not self.interval_at(0.0).weights:
            raise InputError(f"the epoch {epoch} is {self._uncovered(0.0)}")

    def interval_at(self, time: float) -> Interval:
        return self._all[bisect_right(self._all, time, key=lambda interval: interval.opens) - 1]

    def is_unbroken(self, first: float, last: float) -> bool:
        """Whether all of the time from `first` to `last` is covered. False for a NaN."""
        place = bisect_right(self._bounds, first)
        return place % 2 == 1 and last < self._bounds[place]

    def check(self, times: Floats) -> None:
        covered = np.searchsorted(self._bounds, times, side="right") % 2 == 1
        if not covered.all():
            time = float(times[~covered][0])
            raise InputError(
                f"t = {time:.12g} s after {self._epoch} is {self._uncovered(time, seconds=True)}"
            )

    def check_flight(self, first: float, last: float) -> None:
        """Both times are covered, but there may be a gap between them."""
        if not self.is_unbroken(first, last):
            gap = self._bounds[bisect_right(self._bounds, first)]
            raise InputError(
                f"a flight between t = {first:.12g} and {last:.12g} s after {self._epoch} "
                f"would pass a time that is {self._uncovered(gap, seconds=True)}"
            )

    def tables(self) -> tuple[NDArray[np.void], Floats]:
        """The segments as compiled code reads them, and their weights.

        Every time gets an interval, because a last step may reach beyond the time asked for.
        """
        boundaries = [(early.closes + late.opens) / 2 for early, late in pairwise(self.intervals)]
        spans = pairwise([-math.inf, *boundaries, math.inf])
        rows = [
            self._compiled_segment(segment, *span)
            for interval, span in zip(self.intervals, spans, strict=True)
            for segment in interval.weights
        ]
        weights = [row for interval in self.intervals for row in interval.weights.values()]
        return np.array(rows, SEGMENT), np.array(weights, np.float64)

    def _compiled_segment(self, segment: Segment, opens: float, closes: float) -> NDArray[np.void]:
        assert isinstance(segment.records, Records)
        start, length, terms, table = segment.records
        piece = min(max(math.floor(-self._since(start) / length), 0), len(table) - 1)
        row = np.zeros((), SEGMENT)
        row["kind"], row["opens"], row["closes"] = CHEBYSHEV, opens, closes
        row["piece_start"] = self._since(start + piece * length)
        row["piece_length"] = row["longest_step"] = length
        row["first_piece"], row["last_piece"] = -piece, len(table) - 1 - piece
        row["address"], row["piece_size"] = table[piece, 2:].ctypes.data, table.shape[1]
        row["terms"] = terms
        return row

    def _since(self, seconds: float) -> float:
        """From seconds since J2000 to seconds since the epoch."""
        return (seconds - self._whole) - self._part

    def _cut(self, segments: Sequence[Segment]) -> list[Interval]:
        by_target = defaultdict(list)
        for segment in segments:
            by_target[segment.target].append(segment)
        wanted = set(self._bodies.values())
        while more := {one.center for body in wanted for one in by_target[body]} - wanted:
            wanted |= more
        spans = {one: self._span(one) for one in segments if one.target in wanted - {BARYCENTRE}}
        edges = sorted({-math.inf, math.inf}.union(*spans.values()))
        winners = {body: np.full(len(edges) - 1, None) for body in wanted}
        for segment, span in spans.items():
            first, last = (bisect_right(edges, edge) - 1 for edge in span)
            winners[segment.target][first:last] = segment
        intervals: list[Interval] = []
        for place, (opens, closes) in enumerate(pairwise(edges)):
            interval = self._interval(
                opens, closes, {body: row[place] for body, row in winners.items()}
            )
            before = intervals[-1] if intervals else None
            if before and before.weights == interval.weights and before.lack == interval.lack:
                interval = intervals.pop()._replace(closes=closes)
            intervals.append(interval)
        return intervals

    def _span(self, segment: Segment) -> tuple[float, float]:
        """A segment holds its last instant too, so it closes just after."""
        end = self._since(segment.end)
        return self._since(segment.start), end + max(math.ulp(end), _INSTANT)

    def _interval(
        self, opens: float, closes: float, current: Mapping[int, Segment | None]
    ) -> Interval:
        """Bodies need no path to the barycentre, only to some point that the centre has one to."""
        chains, roots = zip(*(_chain(body, current) for body in self._bodies.values()), strict=True)
        origin, root = _chain(self._centre, current)
        if not any(chains):
            return Interval(opens, closes, {})
        if set(roots) != {root}:
            placed = [own for own, chain in zip(roots, chains, strict=True) if chain]
            root = BARYCENTRE if BARYCENTRE in placed else max(placed, key=roots.count)
            lost = [name for name, own in zip(self._bodies, roots, strict=True) if own != root]
            words = _in_words(lost) or "the center, which is the solar system's barycenter"
            return Interval(opens, closes, {}, f"it does not give the position of {words}")
        weights = {
            segment: tuple((segment in other) - (segment in origin) for other in chains)
            for chain in chains
            for segment in chain
        }
        # What all the bodies share cancels. A lone body keeps its segments, for their dates.
        weights = {segment: row for segment, row in weights.items() if any(row)} or weights
        for segment in weights:
            if isinstance(segment.records, str):
                where = f"in {segment.file_name}, " if len(self._names) > 1 else ""
                return Interval(opens, closes, {}, where + segment.records)
        return Interval(opens, closes, weights)

    def _uncovered(self, time: float, *, seconds: bool = False) -> str:
        """Words for a time that is not covered, with the spans that are."""
        spans = list(zip(self._bounds[::2], self._bounds[1::2], strict=True))
        before = bisect_right(self._bounds, time) // 2
        first = max(min(before - _MOST_SPANS_LISTED // 2, len(spans) - _MOST_SPANS_LISTED), 0)
        listed = spans[first : first + _MOST_SPANS_LISTED]
        words = "in a gap in" if 0 < before < len(spans) else "outside"
        words += f" {_in_words(self._names)}, which cover{'s' * (len(self._names) == 1)} "
        if any(interval.lack for interval in self._all):
            words += "these bodies from "
        words += _in_words([" to ".join(map(self._calendar, span)) for span in listed]) + " TDB"
        if seconds:
            pairs = (" to ".join(f"{round(t, 6) + 0.0:.12g}" for t in span) for span in listed)
            words += f", or t = {_in_words(list(pairs))} s"
        if len(listed) < len(spans):
            words += f" (the nearest {len(listed)} of {len(spans)} spans)"
        lack = self.interval_at(time).lack
        return f"{words}; at that time {lack}" if lack else words

    def _calendar(self, time: float) -> str:
        """jplephem's calendar reaches back before the year 1, as DE441 does."""
        from jplephem.calendar import compute_calendar_date

        since_midnight = self._whole + DAY / 2 + (time + self._part)
        days, milliseconds = divmod(round(1000 * since_midnight), round(1000 * DAY))
        year, month, day = compute_calendar_date(int(J2000) + days)
        moment = datetime.min + timedelta(milliseconds=milliseconds)
        clock = f"T{moment:%H:%M:%S.%f}".rstrip("0").rstrip(".") if milliseconds else ""
        return f"{year:04}-{month:02}-{day:02}{clock}"


def _chain(body: int, current: Mapping[int, Segment | None]) -> tuple[list[Segment], int]:
    """The segments that add up to a body's position, and what that position is about."""
    chain: list[Segment] = []
    while (segment := current.get(body)) and segment not in chain:
        chain.append(segment)
        body = segment.center
    # A ring of centres leads nowhere.
    return ([], chain[0].target) if segment else (chain, body)


def _in_words(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
