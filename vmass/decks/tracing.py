"""`trace_deck` and `write_trace`: chosen steps of a job, call by call."""

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress

import cards
from legacy.runtime.arithmetics import DEFAULT
from legacy.runtime.tracer import Call, Step, Tracer
from legacy.runtime.watchdog import DEFAULT_STEP_LIMIT, ProgressReport
from modern_port.errors import InputError
from modern_port.files import Target, chosen_format, open_output
from vmass.arguments import check_progress, finite, flag, listed, whole
from vmass.decks import running
from vmass.decks.arguments import checked_job_options
from vmass.decks.deck import Deck, runnable
from vmass.decks.errors import public_errors
from vmass.decks.write_trace import CsvTrace, JsonTrace, TextTrace
from vmass.sources import Source

FORMATS = ("text", "csv", "json")

# A print time is met only to rounding, and asking for it must give the step that prints it.
_TIME_SLACK = 1e-12


class _NothingLeft(Exception):
    """Every chosen step has been seen, so the rest of the job need not run."""


class _Selection:
    """Says of each step, as it begins, whether to trace it."""

    def __init__(
        self, deck: cards.Deck, steps: Sequence[range], times: Sequence[float], problem: int | None
    ) -> None:
        numbers = [each.number for each in deck.problems]
        if problem is not None and problem not in numbers:
            raise InputError(f"{deck.name}: no PROBLEM card has the number {problem}")
        if any(span.start < 0 for span in steps):
            raise InputError("steps to trace count from 0")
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


def trace_deck(
    path: Deck | Source,
    *,
    steps: Iterable[int | range] = (),
    times: Iterable[float] = (),
    problem: int | None = None,
    arithmetic: str = DEFAULT,
    strict: bool = False,
    max_steps: int = DEFAULT_STEP_LIMIT,
    every_store: bool = False,
) -> list[Call]:
    """Return each call that the 1966 program makes in some steps, with the cells it changes.

    A step is chosen by its number or by a trajectory time within it; with neither, the start
    (step 0) and step 1 are traced. `times` are in the deck's unit, and `problem` is the number on
    a PROBLEM card. With `every_store`, a call's changes are all the values that it stores in V
    and F, in their order. The other arguments are those of `run_deck`.

    Raises:
        InputError: A step, time or problem is one that the run never reaches.
        DeckError, JobError, FileError: As for `run_deck`.
    """
    max_steps = checked_job_options(arithmetic, max_steps)
    calls: list[Call] = []
    with public_errors():
        deck = runnable(path, strict)
        selection = _selection(deck, steps, times, problem)
        _trace(deck, selection, calls.append, arithmetic, max_steps, every_store, None)
    return calls


def write_trace(
    path: Deck | Source,
    target: Target,
    format: str | None = None,
    *,
    steps: Iterable[int | range] = (),
    times: Iterable[float] = (),
    problem: int | None = None,
    arithmetic: str = DEFAULT,
    max_steps: int = DEFAULT_STEP_LIMIT,
    every_store: bool = False,
    octal: bool = False,
    progress: ProgressReport | None = None,
) -> None:
    """Write the calls of `trace_deck` as they are made, as `vmass trace` does.

    Args:
        target: A file's name, or an open file.
        format: "text", "csv" or "json". By default the ending chooses.
        octal: Show the 7094's words in the text. CSV and JSON always have the words.
        progress: Is called now and then with a problem's number and the share of it done.
        path, steps, times, problem, arithmetic, max_steps, every_store: As for `trace_deck`.
    """
    max_steps = checked_job_options(arithmetic, max_steps)
    format = chosen_format(target, format, FORMATS)
    if flag("octal", octal) and arithmetic != "7094":
        raise InputError("--octal shows the 7094's words, so it needs --arithmetic 7094")
    check_progress(progress)
    with public_errors():
        deck = runnable(path, False)
        selection = _selection(deck, steps, times, problem)
        with open_output(target) as stream:
            writer: TextTrace | CsvTrace | JsonTrace
            if format == "text":
                writer = TextTrace(stream, words=octal, is_in_order=every_store)
            else:
                writer = CsvTrace(stream) if format == "csv" else JsonTrace(stream, arithmetic)
            try:
                _trace(deck, selection, writer, arithmetic, max_steps, every_store, progress)
            finally:
                # The steps before a breakdown are what its hunter wants, so they stay readable.
                writer.finish()


def _selection(deck: cards.Deck, steps: object, times: object, problem: int | None) -> _Selection:
    spans, numbers = [], set[int]()
    for each in [steps] if isinstance(steps, range) else listed("steps", steps):
        if isinstance(each, range) and each.step == 1 and each:
            spans.append(each)
        else:
            numbers.update(each if isinstance(each, range) else [whole("a step", each)])
    for step in sorted(numbers):
        first = spans.pop().start if spans and spans[-1].stop == step else step
        spans.append(range(first, step + 1))
    if problem is not None:
        finite("problem", problem)
    return _Selection(deck, spans, [finite("a time", t) for t in listed("times", times)], problem)


def _trace(
    deck: cards.Deck,
    selection: _Selection,
    receive: Callable[[Call], None],
    arithmetic: str,
    max_steps: int,
    every_store: bool,
    progress: ProgressReport | None,
) -> None:
    """Run the job until the last chosen step, handing over each of those steps' calls."""
    every_store = flag("every_store", every_store)

    def each_call(step: Step) -> None:
        for call in step.calls(every_store=every_store):
            receive(call)

    tracer = Tracer(selection, each_call)
    with suppress(_NothingLeft):
        running.execute(deck, arithmetic, [], max_steps=max_steps, progress=progress, wrap=tracer)
    if selection.unmet:
        raise InputError(f"{deck.name}: the run never reaches {', '.join(sorted(selection.unmet))}")
