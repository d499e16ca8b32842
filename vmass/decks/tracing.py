"""Tracing chosen steps of a job, for `vmass trace` and for Python."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress

from cards.model import Deck
from legacy.runtime.tracer import Call, Step, Tracer
from legacy.runtime.watchdog import ProgressReport
from modern_port.errors import InputError
from vmass.decks import running

# A print time is met only to rounding, and asking for it must give the step that prints it.
_TIME_SLACK = 1e-12


class _NothingLeft(Exception):
    """Every chosen step has been seen, so the rest of the job need not run."""


class Selection:
    """Says of each step, as it begins, whether to trace it."""

    def __init__(
        self, deck: Deck, steps: Sequence[range], times: Sequence[float], problem: int | None
    ) -> None:
        numbers = [each.number for each in deck.problems]
        if problem is not None and problem not in numbers:
            raise InputError(f"{deck.name}: no PROBLEM card has the number {problem}")
        if not all(map(math.isfinite, times)) or any(span.start < 0 for span in steps):
            raise InputError("steps to trace count from 0, and times must be finite")
        self._steps = steps if steps or times else [range(2)]
        self._times = times
        self._problem = problem
        self._problems_left = len(numbers) if problem is None else numbers.count(problem)
        self._last_step = max((span[-1] for span in self._steps), default=-1)
        self.unmet = {f"step {span.start}" for span in steps} | {f"time {t}" for t in times}

    def __call__(self, problem: int, step: int, beginning: float, end: float) -> bool:
        if self._problem not in (None, problem):
            if not self._problems_left:
                raise _NothingLeft
            return False
        self._problems_left -= step == 0
        slack = _TIME_SLACK * abs(end)
        after = (
            beginning + _TIME_SLACK * abs(beginning)
            if step
            else math.nextafter(end - slack, -math.inf)
        )
        if (
            not self._problems_left
            and step > self._last_step
            and all(t <= after for t in self._times)
        ):
            raise _NothingLeft
        met = {f"step {span.start}" for span in self._steps if step in span}
        met |= {f"time {t}" for t in self._times if after < t <= end + slack}
        self.unmet -= met
        return bool(met)


def trace(
    deck: Deck,
    selection: Selection,
    receive: Callable[[Call], None],
    *,
    arithmetic: str,
    max_steps: int,
    progress: ProgressReport | None = None,
) -> None:
    """Run the job until the last chosen step, handing over each of those steps' calls."""

    def each_call(step: Step) -> None:
        for call in step.calls():
            receive(call)

    walk(deck, selection, each_call, arithmetic=arithmetic, max_steps=max_steps, progress=progress)


def walk(
    deck: Deck,
    selection: Selection,
    receive: Callable[[Step], None],
    *,
    arithmetic: str,
    max_steps: int,
    progress: ProgressReport | None = None,
) -> None:
    """Run the job until the last chosen step, handing over each step with all its statements."""
    tracer = Tracer(selection, receive)
    with suppress(_NothingLeft):
        running.execute(deck, arithmetic, [], max_steps=max_steps, progress=progress, wrap=tracer)
    if selection.unmet:
        raise InputError(f"{deck.name}: the run never reaches {', '.join(sorted(selection.unmet))}")
