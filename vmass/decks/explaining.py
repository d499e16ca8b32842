"""A deck in words: every field with its meaning, and where each problem's cards come from."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cards.card_types import (
    BLOCKS,
    CARD_TYPES,
    DATA_CARDS,
    FIELDS,
    OPTIONS,
    PRINT,
    PRINT_BLOCKS,
    PROBLEM,
    columns,
)
from cards.findings import in_words, printable, quoted
from cards.model import Card, Deck
from cards.numbers import spelt
from cards.sense import senseless

_GLOSSES = {
    "ephemeris_time": "since the Moon crossed the +x axis, at the start",
    "rate": "degrees per unit of time",
    "mass_ratio": "the Moon's share of the whole mass",
    "accuracy": "position error allowed, over the Earth-Moon distance",
}


class Entry(NamedTuple):
    """One field as it was read."""

    span: slice
    key: str
    meaning: str
    value: str
    gloss: str


def entries(card: Card) -> list[Entry]:
    """The fields that the program takes from a card; none from a bad one."""
    if (kind := CARD_TYPES.get(card.word)) is None:
        return []
    found = [
        Entry(span, field.key, field.meaning, spelt(value), _GLOSSES.get(field.key, ""))
        for field, span, value in zip(kind.fields, FIELDS, card.values, strict=False)
    ]
    if kind is PRINT:
        options = sorted(set(card.options) - {0})
        blocks = in_words(["standard", *(PRINT_BLOCKS[option] for option in options)])
        value = " ".join(map(str, options)) or "none"
        found.append(Entry(OPTIONS, BLOCKS, "print options", value, blocks))
    return found


def explanation(deck: Deck) -> Iterator[str]:
    """The lines that `vmass cards check` prints."""
    first: set[str] | None = None
    given: set[str] = set()
    for card in deck.cards:
        yield from _card_lines(card, deck)
        given.add(card.word)
        if card.word == PROBLEM.word:
            yield from _omitted(given, first or set())
            yield ""
            first, given = first or given, set()
    yield f"medium: {medium_of(deck)}"
    yield f"{printable(deck.name)}: {totals(deck)}"


def medium_of(deck: Deck) -> str:
    if not deck.is_namelist:
        return deck.medium
    return "namelist" if deck.medium == "text" else f"namelist, as {deck.medium}"


def totals(deck: Deck) -> str:
    counts = {
        "problem": sum(card.word == PROBLEM.word for card in deck.cards),
        "fault": len(deck.rejections) + len(senseless(deck)),
        "warning": len(deck.warnings),
    }
    return ", ".join(f"{count} {noun}{'s' * (count != 1)}" for noun, count in counts.items())


def _card_lines(card: Card, deck: Deck) -> Iterator[str]:
    if (kind := CARD_TYPES.get(card.word)) is None:
        yield f"{deck.unit} {card.line}: bad card {quoted(card.image, len(card.image))}"
        return
    yield f"{deck.unit} {card.line}: {kind.name}"
    for entry in entries(card):
        place = entry.key if deck.is_namelist else columns(entry.span)
        yield f"  {place:14} {entry.meaning:19} {entry.value:>13}  {entry.gloss}".rstrip()


def _omitted(given: set[str], first: set[str]) -> Iterator[str]:
    omitted = [kind for kind in DATA_CARDS if kind.word not in given]
    yield from _listing("from the first problem", [k.name for k in omitted if k.word in first])
    omitted = [kind for kind in omitted if kind.word not in first]
    defaults = [f"{k.fields[0].meaning} {spelt(k.default)}" for k in omitted if k.default]
    yield from _listing("by default", defaults)
    yield from _listing("missing", [kind.name for kind in omitted if not kind.default])


def _listing(label: str, items: Sequence[str]) -> Iterator[str]:
    if items:
        yield f"  {label}: {in_words(items)}"
