"""`run_deck`: a Python caller's arguments checked, and errors made public."""

import io

from legacy.runtime.arithmetics import DEFAULT
from legacy.runtime.watchdog import DEFAULT_STEP_LIMIT
from vmass.decks.arguments import checked_job_options
from vmass.decks.deck import Deck, runnable
from vmass.decks.errors import public_errors
from vmass.decks.page_text import TextWriter
from vmass.decks.prints import Print, PrintCollector
from vmass.decks.results import JobResult, by_problem
from vmass.decks.running import Printer, execute, raise_any
from vmass.decks.tracing import trace_deck as trace_deck  # Pickles of 1.1.0 name it here.
from vmass.decks.tracks import TrackCollector
from vmass.sources import Source

# Enough for a smooth curve, and 64 kB a problem.
_MOST_POINTS_DRAWN = 1024


def run_deck(
    path: Deck | Source,
    arithmetic: str = DEFAULT,
    strict: bool = False,
    *,
    max_steps: int = DEFAULT_STEP_LIMIT,
) -> JobResult:
    """Run a deck or a namelist through the 1966 program. Results are in the deck's units.

    Doubts about a card come as warnings.

    Args:
        path: A `Deck`, an open file, or a file's name; "-" is standard input.
        arithmetic: "7094" or "ieee".
        strict: Read the cards by column alone, as the 1966 program did. A `Deck` has been
            read already, so this does not change it.
        max_steps: The most that one problem may take.

    Raises:
        DeckError: The deck is faulty. The message gives each line and cause.
        JobError: A problem cannot finish.
        FileError: The file cannot be read. This is an `OSError` too.
        InputError: Another argument cannot be used.
    """
    max_steps = checked_job_options(arithmetic, max_steps)
    pages = io.StringIO()
    prints: list[Print] = []
    tracks = []
    printers: list[Printer] = [TextWriter(pages), PrintCollector(prints.append)]
    wrap = TrackCollector(lambda _, track: tracks.append(track), _MOST_POINTS_DRAWN)
    with public_errors():
        deck = runnable(path, strict)
        raise_any(execute(deck, arithmetic, printers, max_steps=max_steps, wrap=wrap))
    return JobResult(pages.getvalue(), tuple(by_problem(prints, tracks)))
