"""Copies of the sample that differ in the last bits of their start, and so in every rounding."""

import io
from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal

import cards
from cards.examples import example_bytes
from vmass.decks.page_text import TextWriter
from vmass.decks.running import execute

# In the deck's n.mi. It is one last place of an IEEE double at z, and two of the 7094's.
NUDGE = Decimal("3e-14")

Copy = tuple[str, int]
"""An arithmetic, and how many nudges are added to the starting z."""


def fly_copies(
    copies: Sequence[Copy], report: Callable[[float], object] | None = None
) -> list[str]:
    """Their printouts, in order. `report` is told the share that is done."""
    if len(copies) == 1:
        return [fly_copy(copies[0])]
    from vmass.workers import process_pool

    printouts = []
    with process_pool(len(copies)) as pool:
        for printout in pool.imap(fly_copy, copies):
            printouts.append(printout)
            if report:
                report(len(printouts) / len(copies))
    return printouts


def fly_copy(copy: Copy) -> str:
    arithmetic, nudges = copy
    deck = cards.parse_deck(example_bytes("sample"), "sample")
    pages = io.StringIO()
    nudged = tuple(_nudged(card, nudges) for card in deck.cards)
    execute(replace(deck, cards=nudged), arithmetic, [TextWriter(pages)])
    return pages.getvalue()


def _nudged(card: cards.Card, nudges: int) -> cards.Card:
    time, x, y, z = card.values
    return replace(card, values=(time, x, y, z + nudges * NUDGE)) if card.word == "POSITI" else card
