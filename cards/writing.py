"""A job written out again, as cards or as a namelist, with no digit lost."""

from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

from cards.card_types import BLOCKS, CARD_TYPES, DATA_CARDS, FIELD_WIDTH, PRINT, PROBLEM
from cards.findings import listed, printable
from cards.model import Card, Deck, DeckError
from cards.namelists.groups import GROUP
from cards.namelists.reader import write_group
from cards.numbers import fitted, spelt
from cards.problems import values_by_key
from cards.punching import punch


def as_deck(deck: Deck) -> str:
    """Cards that the 1966 rules read as `deck` was read. They can hold no remarks."""
    _refuse_rejected(deck)
    require_fit(deck)
    images = (punch(CARD_TYPES[card.word], card.values, card.options) for card in deck.cards)
    return "".join(f"{image.rstrip()}\n" for image in images)


def require_fit(deck: Deck) -> None:
    """Refuse a job with a value that no card can hold."""
    faults = {}
    for card in deck.cards:
        fields = CARD_TYPES[card.word].fields if card.word in CARD_TYPES else ()
        for index, (field, value) in enumerate(zip(fields, card.values, strict=False)):
            if fitted(value) is None:
                line = card.line_of(index)
                faults[line, field] = (
                    f"{deck.name}: {deck.unit} {line}, {field.key}: the {field.meaning},"
                    f" {spelt(value)}, does not fit {FIELD_WIDTH} columns; round it to fewer digits"
                )
    if faults:
        raise DeckError(listed(list(faults.values())))


def as_namelist(deck: Deck) -> str:
    """One group for each problem, below the remarks that went with it."""
    _refuse_rejected(deck)
    remarks = deque(deck.remarks)
    parts = []
    for cards in _by_problem(deck.cards):
        last_line = max(max(card.value_lines, default=card.line) for card in cards.values())
        while remarks and remarks[0].line <= last_line:
            parts.append(_comment(remarks.popleft().text))
        parts.append(write_group(GROUP, _variables(cards)))
    return "".join(parts + [_comment(remark.text) for remark in remarks])


def _refuse_rejected(deck: Deck) -> None:
    if deck.rejections:
        raise DeckError(listed(deck.rejections))


def _by_problem(cards: Sequence[Card]) -> Iterator[dict[str, Card]]:
    given = {}
    for card in cards:
        given[card.word] = card
        if card.word == PROBLEM.word:
            yield given
            given = {}


def _variables(cards: Mapping[str, Card]) -> dict[str, Sequence[Decimal | int]]:
    number = cards[PROBLEM.word].values[0]
    variables: dict[str, Sequence[Decimal | int]] = {
        "number": [int(number) if number == int(number) else number]
    }
    for kind in DATA_CARDS:
        if card := cards.get(kind.word):
            variables |= values_by_key(card)
            if kind is PRINT:
                # Left out, the blocks would be inherited, which a blank option does not do.
                variables[BLOCKS] = [option for option in card.options if option] or [0]
    return variables


def _comment(text: str) -> str:
    text = printable(text.expandtabs()).strip()
    return f"{text}\n" if text.startswith("!") else f"! {text.removeprefix('* ')}\n"
