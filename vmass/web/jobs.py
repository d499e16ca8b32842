"""What the requests that run the 1966 program share: the deck, progress, and a limit of work."""

import time
from dataclasses import replace

from cards.card_types import PROBLEM
from cards.model import Card, Deck
from legacy.runtime.arithmetics import NAMES
from legacy.runtime.watchdog import STEPS_BETWEEN_REPORTS
from modern_port.errors import InputError
from vmass.decks.deck import parsed
from vmass.decks.running import refuse_faulty
from vmass.web.keypunch import deck_of
from vmass.web.messages import Reply, Request

MOST_STEPS = 2_000_000
"""In all of a deck's problems together."""
_SECONDS_BETWEEN_REPORTS = 0.1


def arithmetic_of(request: Request) -> str:
    return request.choice("arithmetic", NAMES)


def problem_alone(request: Request) -> Deck:
    """A deck that flies only the problem asked for, which is counted from 0.

    INPUT keeps nothing between problems but the first one's cards, so the digits are the same.
    """
    deck, index = parsed(deck_of(request)), request.count("problem")
    refuse_faulty(deck)
    if index >= len(deck.problems):
        raise InputError("the deck has no such problem")
    groups: list[list[Card]] = [[]]
    for card in deck.cards:
        groups[-1].append(card)
        if card.word == PROBLEM.word:
            groups.append([])
    inherited = groups[0][:-1] if index else []
    return replace(deck, cards=(*inherited, *groups[index]), problems=(deck.problems[index],))


class Progress:
    """The `progress` of a job. Its messages are also how the server learns that a page has gone."""

    def __init__(self, reply: Reply) -> None:
        self._reply = reply
        self._steps = 0
        self._due = 0.0

    def __call__(self, problem: int, share: float) -> None:
        self._steps += STEPS_BETWEEN_REPORTS
        if self._steps > MOST_STEPS:
            raise TooMuchWork(f"{MOST_STEPS:,} steps")
        if time.monotonic() >= self._due:
            self._due = time.monotonic() + _SECONDS_BETWEEN_REPORTS
            self._reply({"progress": {"problem": problem, "share": share}})


class TooMuchWork(Exception):
    """Not a `ValueError`, which a job would take for a fault in the program's own arithmetic."""

    def __init__(self, limit: str) -> None:
        super().__init__(
            f"the page stops a run after {limit}; save the deck, and give it to `vmass run`"
        )
