"""From cards to problems: the defaults, inheritance and completeness rules of INPUT."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any

from cards.card_types import CARD_TYPES, DATA_CARDS, DEFAULTS, PRINT, PROBLEM, CardType
from cards.findings import Findings, in_order, in_words
from cards.model import Card, Deck, Problem
from cards.sense import doubts


def assemble(cards: Sequence[Card], findings: Findings, *, is_namelist: bool = False) -> Deck:
    """Make the deck, or raise every fault found here and before."""
    problems = list(_problems(cards, findings, is_namelist))
    findings.raise_faults()
    for line, doubt in doubts(problems):
        findings.warn(line, doubt)
    return Deck(
        name=findings.name,
        cards=tuple(cards),
        problems=tuple(problems),
        rejections=in_order(findings.rejections),
        warnings=in_order(findings.warnings),
        notes=in_order(findings.notes),
        remarks=tuple(sorted(findings.remarks, key=lambda remark: remark.line)),
        is_namelist=is_namelist,
        unit=findings.unit,
    )


def _problems(cards: Sequence[Card], findings: Findings, is_namelist: bool) -> Iterator[Problem]:
    first: dict[str, Card] | None = None
    given: dict[str, Card] = {}
    runs = True
    for card in cards:
        if card.word not in CARD_TYPES:
            runs = False
            continue
        if card.word in given:
            findings.warn(
                card.line,
                f"repeated {CARD_TYPES[card.word].name} card: it replaces the one on"
                f" {findings.unit} {given[card.word].line}, which is in the same problem",
            )
        given[card.word] = card
        if card.word != PROBLEM.word:
            continue
        if (number := card.values[0]) != int(number):
            findings.warn(card.line, f"the problem number {number} is cut to {int(number)}")
        if first is None:
            first = given
            missing = [k for k in DATA_CARDS if k.default is None and k.word not in given]
            if missing:
                findings.reject(card.line, _why_incomplete(missing, is_namelist))
                runs = False
        if runs:
            yield _problem(first | given)
        given = {}


def _why_incomplete(missing: Sequence[CardType], is_namelist: bool) -> str:
    names = in_words([kind.name for kind in missing], "or")
    if is_namelist:
        keys = dict.fromkeys(field.key for kind in missing for field in kind.fields)
        return f"the first problem is missing its {names} values; give {in_words(list(keys))}"
    return (
        f"the first problem is missing a required card: it has no {names} card;"
        f" add {'it' if len(missing) == 1 else 'them'} above this PROBLEM card"
    )


def _problem(cards: Mapping[str, Card]) -> Problem:
    values: dict[str, Any] = dict(DEFAULTS)
    lines = {}
    for word, card in cards.items():
        kind = CARD_TYPES[word]
        for key, numbers in values_by_key(card).items():
            values[key] = numbers if len(numbers) > 1 else numbers[0]
        for index, field in enumerate(kind.fields):
            lines[field.key] = card.line_of(index)
    options = cards[PRINT.word].options if PRINT.word in cards else ()
    return Problem(
        number=int(values.pop("number")),
        line=cards[PROBLEM.word].line,
        print_blocks=frozenset(options) - {0},
        lines=lines,
        **values,
    )


def values_by_key(card: Card) -> dict[str, tuple[Decimal, ...]]:
    """A card's values under their namelist names."""
    values: dict[str, tuple[Decimal, ...]] = {}
    for field, value in zip(CARD_TYPES[card.word].fields, card.values, strict=False):
        values[field.key] = (*values.get(field.key, ()), value)
    return values
