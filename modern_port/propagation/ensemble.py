"""`propagate_many`: independent trajectories, shared among threads."""

import math
import os
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import CancelledError, ThreadPoolExecutor, wait

import numpy as np
from numpy.typing import ArrayLike

from modern_port.checks import Floats, as_floats, require_finite, whole
from modern_port.errors import InputError
from modern_port.forces.kinds import Force
from modern_port.integrator.frames import is_rotating
from modern_port.integrator.loop import ROTATING
from modern_port.integrator.tables import EVENT_BODY, EVENT_KIND, EVENT_MEMBER, EVENT_TIME, IMPACT
from modern_port.propagation.extras import Extras, Until, checked_extras
from modern_port.propagation.requests import (
    DEFAULT_TOLERANCE,
    check_progress,
    checked_options,
    time_array,
)
from modern_port.propagation.results import Ensemble, members_drawn
from modern_port.propagation.spans import fly_span, split_into_spans
from modern_port.systems.base import System
from modern_port.systems.warning import muted, warn

# A thread takes a batch at a time: small enough to share the work evenly and to need little memory,
# and large enough that Python's overhead is negligible.
_MOST_MEMBERS = 512
_MOST_ROWS = 16384
_BATCHES_PER_THREAD = 8
_SECONDS_BETWEEN_REPORTS = 0.1


def propagate_many(
    system: System,
    states: ArrayLike,
    times: ArrayLike,
    t0: float = 0.0,
    tolerance: float = DEFAULT_TOLERANCE,
    frame: str = "inertial",
    *,
    forces: Iterable[Force] = (),
    until: Until | None = None,
    workers: int | None = None,
    progress: Callable[[float], object] | None = None,
) -> Ensemble:
    """Fly each row of `states` as `propagate` would, on `workers` threads (default: every core).

    `states` has shape (members, 6), in the system's units, and the result's have shape
    (members, times, 6). `progress` is called now and then, in the caller's thread, with the
    fraction done. The other arguments are those of `propagate`.

    With `until`, each member flies to its own event, or else to the last of `times`. The result's
    `stop_times` and `stop_states` hold those events, and a member's later rows are NaN. A member
    that hits a body first has an impact, and no stop.

    Raises:
        InputError: A value cannot be used, or a member starts inside a body.
        PropagationError: A member's path cannot be followed. The message says which member.
    """
    t0, tolerance = checked_options(system, t0, tolerance)
    check_progress(progress)
    starts = _start_array(states)
    if workers is None:
        workers = usable_cores()
    elif (workers := whole("workers", workers)) < 1:
        raise InputError(f"workers must be a whole number, 1 or more, not {workers!r}")
    extras = checked_extras(system, forces, until, False)
    job = _Job(system, starts, time_array(times), t0, tolerance, frame, extras)
    if extras:
        extras.warn_of_burn_at(t0, job.result.times)
    job.run(workers, progress or (lambda _: None))
    if job.warnings:  # once, and from the caller's thread
        warn(job.warnings[min(job.warnings)])
    if system._has_time_limits:
        system._review(t0, job.times_reached(), job.farthest)
    return job.result


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _start_array(states: ArrayLike) -> Floats:
    """Copied only if need be: each batch makes its own copy."""
    starts = as_floats("states", states)
    if starts.shape == (0,):
        return starts.reshape(0, 6)
    if starts.ndim != 2 or starts.shape[1] != 6:
        raise InputError(f"states must have shape (members, 6), not {starts.shape}")
    require_finite("states", starts)
    return starts


class _Job:
    def __init__(
        self,
        system: System,
        starts: Floats,
        times: Floats,
        t0: float,
        tolerance: float,
        frame: str,
        extras: Extras | None,
    ) -> None:
        self.system, self.starts, self.t0, self.tolerance = system, starts, t0, tolerance
        self.options = ROTATING * is_rotating(frame)
        self.spans = [
            (rows, times[rows], option) for rows, option in split_into_spans(system, t0, times)
        ]
        self.extras = extras
        members = len(starts)
        states = np.empty((members, len(times), 6))
        impacts = np.full(members, np.nan), np.full(members, -1), np.full((members, 6), np.nan)
        stops = None
        if extras and extras.until:
            stops = np.full(members, np.nan), np.full((members, 6), np.nan)
        request = starts[members_drawn(members)], t0, tolerance, extras
        self.result = Ensemble(times, states, frame, system, *impacts, request, stops)
        self.stop = threading.Event()
        self.lock = threading.Lock()
        self.taken = self.done = 0
        self.farthest = 0.0
        self.warnings: dict[int, str] = {}  # by a batch's first member

    def run(self, workers: int, progress: Callable[[float], object]) -> None:
        members, rows = self.result.states.shape[:2]
        even_share = math.ceil(members / (workers * _BATCHES_PER_THREAD))
        size = max(1, min(_MOST_MEMBERS, _MOST_ROWS // max(rows, 1), even_share))
        # An empty batch compiles here, where Ctrl-C is heard.
        self._fly_batch(slice(0, 0))
        with ThreadPoolExecutor(workers) as pool:
            try:
                futures = [pool.submit(self._work, size) for _ in range(min(workers, members))]
                while wait(futures, _SECONDS_BETWEEN_REPORTS).not_done:
                    progress(self.done / members)
            finally:
                self.stop.set()
        for future in futures:
            future.result()
        progress(1.0)

    def times_reached(self) -> Floats:
        """Those of the rows and of the endings that some member has reached."""
        result = self.result
        has_state = ~np.isnan(np.fmax.reduce(result.states[..., 0], initial=np.nan))
        times = np.r_[self.t0, result.times[has_state], result.impact_times, result.stop_times]
        return times[~np.isnan(times)]  # type: ignore[no-any-return]

    def _work(self, size: int) -> None:
        try:
            while batch := self._take(size):
                with muted() as messages:
                    self._fly_batch(batch)
                with self.lock:
                    if messages:
                        self.warnings[batch.start] = messages[0]
                    self.done += batch.stop - batch.start
        except CancelledError:
            pass
        except BaseException:
            self.stop.set()
            raise

    def _take(self, size: int) -> slice | None:
        with self.lock:
            first, self.taken = self.taken, min(self.taken + size, len(self.starts))
            return (
                slice(first, self.taken) if first < self.taken and not self.stop.is_set() else None
            )

    def _heed_stop(self, _: float) -> None:
        if self.stop.is_set():
            raise CancelledError

    def _fly_batch(self, batch: slice) -> None:
        starts, states = self.starts[batch].copy(), self.result.states[batch]
        for rows, times, option in self.spans:
            part = np.empty((len(starts), len(times), 6))
            span = starts, self.t0, times, self.tolerance, part, self.options | option
            outcome = fly_span(self.system, *span, self.extras, None, self._heed_stop, batch.start)
            assert outcome
            states[:, rows] = part
            with self.lock:
                self.farthest = max(self.farthest, outcome[3])
            if len(endings := outcome[0]):
                self._record(endings, batch.start)

    def _record(self, endings: Floats, first_member: int) -> None:
        """Share a batch's events, of which a member has one at most, between impacts and stops."""
        result, members = self.result, first_member + endings[:, EVENT_MEMBER].astype(int)
        is_impact = endings[:, EVENT_KIND] == IMPACT
        if is_impact.any():
            hit, impacts = members[is_impact], endings[is_impact]
            result.impact_times[hit] = impacts[:, EVENT_TIME]
            result.impact_bodies[hit] = impacts[:, EVENT_BODY]
            result.impact_states[hit] = impacts[:, :6]
            members, endings = members[~is_impact], endings[~is_impact]
        if len(members):
            result.stop_times[members] = endings[:, EVENT_TIME]
            result.stop_states[members] = endings[:, :6]
