"""A job with some of its values changed, by the names of `&problem`."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

from cards.card_types import BLOCKS, CARD_TYPES, DATA_CARDS, PRINT, PRINT_BLOCKS, PROBLEM, SIZES
from cards.findings import Findings, in_words, listed, nearest, quoted
from cards.model import Card, Deck, DeckError
from cards.numbers import NumberError, read_typed
from cards.problems import assemble, values_by_key
from cards.punching import NO_OPTIONS, make_card, options_of, punch

Values = Mapping[str, Sequence[Decimal]]


def changed(deck: Deck, values: Values) -> Deck:
    """Give every problem these values. A problem that inherited a card still does."""
    if faults := [*deck.rejections, *_faults(values)]:
        raise DeckError(listed(faults))
    findings = Findings(f"{deck.name.removesuffix(' (changed)')} (changed)")
    findings.unit = deck.unit
    findings.remarks += deck.remarks
    cards = [_changed_card(card, values) for card in _with_default_cards(deck.cards, values)]
    return assemble(cards, findings, is_namelist=deck.is_namelist)


def refuse_unknown(name: str) -> None:
    names = [*SIZES, BLOCKS]
    if name not in names:
        likely = nearest(name.lower(), names, likeness=0.6)
        hint = f"did you mean {likely}?" if likely else f"use {in_words(names, 'or')}"
        raise DeckError(f"unknown name {quoted(name)}; {hint}")


def _faults(values: Values) -> Iterator[str]:
    for name, numbers in values.items():
        try:
            for number in numbers:
                read_typed(str(number))
        except NumberError as error:
            yield f"{name}: {error}"
            continue
        if name == BLOCKS:
            if len(numbers) > len(NO_OPTIONS) or not set(numbers) <= {0, *PRINT_BLOCKS}:
                yield f"{name}: list up to three of 1, 2 and 3, or give 0"
        elif len(numbers) != (size := SIZES[name]):
            yield f"{name} takes {size} value{'s' * (size > 1)} but has {len(numbers)}"


def _with_default_cards(cards: Sequence[Card], values: Values) -> list[Card]:
    """Spell out a card that the first problem left to its default, if it is to change."""
    end = next(index for index, card in enumerate(cards) if card.word == PROBLEM.word)
    given = {card.word for card in cards[:end]}
    added = [
        make_card(cards[end].line, "", kind, [kind.default])
        for kind in DATA_CARDS
        if kind.default and kind.word not in given and not values.keys().isdisjoint(kind.keys)
    ]
    return [*cards[:end], *added, *cards[end:]]


def _changed_card(card: Card, values: Values) -> Card:
    kind = CARD_TYPES[card.word]
    if values.keys().isdisjoint(kind.keys):
        return card
    numbers = [each for key, old in values_by_key(card).items() for each in values.get(key, old)]
    options = card.options
    if kind is PRINT and BLOCKS in values:
        options = options_of([int(block) for block in values[BLOCKS]])
    image = punch(kind, numbers, options)
    return make_card(card.line, image, kind, numbers, options, card.value_lines)
