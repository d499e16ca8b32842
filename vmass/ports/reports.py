"""The check of a port as text, and as one HTML page."""

import textwrap
from collections.abc import Iterator
from html import escape

from vmass.ports.results import PortDeck, PortResult, Suspect

_WIDTH = 100
_MOST_FAILURES_LISTED = 6
_MOST_IN_FULL = 3
_DOUBTS = {
    "RESTORED": "We rebuilt this statement from the report's equations; the scan has lost it.",
    "INFERRED": "We inferred this statement; it is not legible in the scan.",
    "GUESSED": "We guessed this statement; the scan has lost it.",
}


def _shortest(result: PortResult) -> PortDeck | None:
    names = [each.deck for each in result.suspects]
    failed = [deck for deck in result.decks if not deck.agrees]
    return next((deck for deck in failed if deck.name in names), None)


def _doubts(suspect: Suspect) -> list[str]:
    return [_DOUBTS[mark] for mark in suspect.marks if mark in _DOUBTS]


def text_report(result: PortResult) -> str:
    return "".join(f"{line}\n" for line in _lines(result))


def _wrapped(text: str, first: str = "", later: str | None = None) -> list[str]:
    indent = " " * len(first) if later is None else later
    return textwrap.wrap(
        text, _WIDTH, initial_indent=first, subsequent_indent=indent, break_on_hyphens=False
    )


def _lines(result: PortResult) -> Iterator[str]:
    failed = [deck for deck in result.decks if not deck.agrees]
    for deck in failed[:_MOST_FAILURES_LISTED]:
        yield f"{deck.name} fails: {deck.cause}"
    if rest := failed[_MOST_FAILURES_LISTED:]:
        yield from _wrapped(f"These fail too: {', '.join(deck.name for deck in rest)}.")
    if failed:
        yield ""
    if shortest := _shortest(result):
        yield f"The shortest deck that shows the fault is {shortest.name}:"
        yield from (f"  {card}" for card in shortest.cards.splitlines())
        yield "Its first wrong line:"
        yield f"  ours   {shortest.expected or '(nothing)'}"
        yield f"  yours  {shortest.printed or '(nothing)'}"
        yield ""
    for note in result.notes:
        yield from _wrapped(note)
    yield result.verdict
    for rank, suspect in enumerate(result.suspects, 1):
        # Not wrapped, so that the slip can be searched for.
        yield f"\n{rank}. {suspect.explanation}"
        if suspect.code and rank <= _MOST_IN_FULL:
            yield f"   Our statement ({suspect.source}):"
            yield f"     {suspect.code}"
            width = max(map(len, suspect.cells), default=0)
            yield from (f"       {cell:{width}}  {what}" for cell, what in suspect.cells.items())
            yield from (f"   {doubt}" for doubt in _doubts(suspect))


def html_report(result: PortResult) -> str:
    from vmass.presentation.page import PAGE_END, page_start

    return "".join((page_start("Check of a port", "port"), *_sections(result), PAGE_END))


def _sections(result: PortResult) -> Iterator[str]:
    from vmass.presentation.page import table

    yield f'<p class="verdict {_outcome(result.agrees)}">{escape(result.verdict)}</p>\n'
    yield from (f"<p>{escape(note)}</p>\n" for note in result.notes)
    if result.suspects:
        yield "<h2>Where the fault may be</h2>\n<ol>\n"
        for suspect in result.suspects:
            yield f"<li><p>{escape(suspect.explanation)}</p>\n"
            if suspect.code:
                yield f"<p>Our statement ({escape(str(suspect.source))}):</p>\n"
                yield f'<pre class="code">{escape(suspect.code)}</pre>\n'
            if suspect.cells:
                yield table(("Cell", "What it holds"), list(suspect.cells.items()))
            yield from (f"<p>{escape(doubt)}</p>\n" for doubt in _doubts(suspect))
            yield "</li>\n"
        yield "</ol>\n"
    if shortest := _shortest(result):
        yield f"<h2>The shortest deck that shows it: {escape(shortest.name)}</h2>\n"
        yield from _details(shortest)
    yield "<h2>The decks</h2>\n"
    for deck in result.decks:
        word = "fails" if not deck.agrees else "set aside" if deck.cause else "passes"
        yield (
            f'<details><summary><span class="{_outcome(deck.agrees)}">{word}</span> '
            f"<b>{escape(deck.name)}</b> {escape(deck.purpose)}</summary>\n"
        )
        yield from _details(deck)
        yield "</details>\n"


def _details(deck: PortDeck) -> Iterator[str]:
    if deck.cause:
        yield f"<p>{escape(deck.cause[0].upper() + deck.cause[1:])}.</p>\n"
    if deck.expected or deck.printed:
        pair = f"ours   {deck.expected or '(nothing)'}\nyours  {deck.printed or '(nothing)'}"
        yield f'<pre tabindex="0">{escape(pair)}</pre>\n'
    yield f'<pre tabindex="0">{escape(deck.cards)}</pre>\n'


def _outcome(agrees: bool) -> str:
    return "passes" if agrees else "fails"
