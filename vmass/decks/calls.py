"""`run_deck` and `trace_deck`: a Python caller's arguments checked, and errors made public."""

import io
import warnings
from collections.abc import Iterable
from contextlib import suppress

import numpy as np

import cards
from cards.model import Deck
from legacy.runtime.arithmetics import DEFAULT, arithmetic_named
from legacy.runtime.tracer import Call
from legacy.runtime.watchdog import DEFAULT_STEP_LIMIT
from modern_port.checks import check_path, finite, flag, float_array, plain, whole
from modern_port.errors import InputError
from modern_port.files import FileName
from vmass.decks.errors import public_errors
from vmass.decks.page_text import TextWriter
from vmass.decks.prints import Print, PrintCollector
from vmass.decks.results import JobResult, by_problem
from vmass.decks.running import Printer, execute, raise_any, refuse_faulty
from vmass.decks.tracing import Selection, trace
from vmass.decks.tracks import TrackCollector

# Enough for a smooth curve, and 64 kB a problem.
_MOST_POINTS_DRAWN = 1024


def run_deck(
    path: FileName,
    arithmetic: str = DEFAULT,
    strict: bool = False,
    *,
    max_steps: int = DEFAULT_STEP_LIMIT,
) -> JobResult:
    """Run a deck or a namelist through the 1966 program. Results are in the deck's units.

    Doubts about a card come as warnings.

    Args:
        path: The file; "-" is standard input.
        arithmetic: "7094" or "ieee".
        strict: Read the cards by column alone, as the 1966 program did.
        max_steps: The most that one problem may take.

    Raises:
        DeckError: The deck is faulty. The message gives each line and cause.
        JobError: A problem cannot finish.
        FileError: The file cannot be read. This is an `OSError` too.
        InputError: Another argument cannot be used.
    """
    max_steps = _checked_options(arithmetic, max_steps)
    pages = io.StringIO()
    prints: list[Print] = []
    tracks = []
    printers: list[Printer] = [TextWriter(pages), PrintCollector(prints.append)]
    wrap = TrackCollector(lambda _, track: tracks.append(np.array(track)), _MOST_POINTS_DRAWN)
    with public_errors():
        deck = _read(path, strict=strict)
        raise_any(execute(deck, arithmetic, printers, max_steps=max_steps, wrap=wrap))
    return JobResult(pages.getvalue(), tuple(by_problem(prints, tracks)))


def trace_deck(
    path: FileName,
    *,
    steps: Iterable[int] = (),
    times: Iterable[float] = (),
    problem: int | None = None,
    arithmetic: str = DEFAULT,
    strict: bool = False,
    max_steps: int = DEFAULT_STEP_LIMIT,
) -> list[Call]:
    """Return each call that the 1966 program makes in some steps, with the cells it changes.

    A step is chosen by its number or by a trajectory time within it; with neither, the start
    (step 0) and step 1 are traced. `times` are in the deck's unit, and `problem` is the number on
    a PROBLEM card. The other arguments are those of `run_deck`.

    Raises:
        InputError: A step, time or problem is one that the run never reaches.
        DeckError, JobError, FileError: As for `run_deck`.
    """
    spans = _spans(whole("a step", step) for step in _listed("steps", plain("steps", steps)))
    numbers = float_array("times", _listed("times", plain("times", times)))
    moments = [finite("a time", time) for time in numbers.tolist()]
    if problem is not None and np.size(float_array("problem", problem)) != 1:
        raise InputError(f"problem must be one number, not {problem!r:.60}")
    max_steps = _checked_options(arithmetic, max_steps)
    calls: list[Call] = []
    with public_errors():
        deck = _read(path, strict=strict)
        selection = Selection(deck, spans, moments, problem)
        trace(deck, selection, calls.append, arithmetic=arithmetic, max_steps=max_steps)
    return calls


def _listed(name: str, given: Iterable[object]) -> list[object]:
    if not isinstance(given, str | bytes):
        with suppress(TypeError):
            return list(given)
    raise InputError(f"{name} must be a list of numbers, not {given!r:.60}")


def _spans(steps: Iterable[int]) -> list[range]:
    spans: list[range] = []
    for step in sorted(set(steps)):
        first = spans.pop().start if spans and spans[-1].stop == step else step
        spans.append(range(first, step + 1))
    return spans


def _read(path: FileName, *, strict: bool) -> Deck:
    """Read a deck for a public function, whose caller sees warnings but no error page."""
    check_path(path)
    deck = cards.read_deck(path, strict=flag("strict", strict))
    refuse_faulty(deck)
    for warning in deck.warnings:
        warnings.warn(warning, stacklevel=3)
    return deck


def _checked_options(arithmetic: str, max_steps: int) -> int:
    """Refuse a bad arithmetic or step limit, and return the limit as an `int`."""
    try:
        arithmetic_named(arithmetic)
    except ValueError as error:
        raise InputError(str(error)) from None
    if (limit := whole("max_steps", max_steps)) < 1:
        raise InputError(f"max_steps must be at least 1, not {limit}")
    return limit
