"""A file's own text with new velocities, and all else as it was typed."""

from collections.abc import Sequence
from decimal import Decimal

from cards.card_types import CARD_TYPES, PROBLEM, VELOCITY
from cards.findings import CardFaults, Findings
from cards.model import Card
from cards.namelists.editing import with_values
from cards.namelists.groups import GROUP, group_names
from cards.punched.lines import without_comment
from cards.punched.reader import read_cards
from cards.punched.strict import read_columns
from cards.punching import punch
from cards.reading import is_namelist, parse_deck, parse_scenario
from cards.writing import require_fit

Velocity = Sequence[Decimal]


def with_velocities(text: str, name: str, velocities: Sequence[Velocity | None]) -> str:
    """`velocities` has one for each problem or spacecraft, or None to keep its own.

    One that took its velocity from the first is given a card or a line of its own, if it needs it.
    """
    old: list[Velocity]
    if is_namelist(text) and GROUP not in group_names(text):
        group, flown = "spacecraft", parse_scenario(text, name).spacecraft
        old = [[Decimal(repr(part)) for part in one.velocity] for one in flown]
    else:
        group = GROUP
        old = [problem.velocity for problem in parse_deck(text.encode(), name).problems]
    new = [tuple(given or kept) for given, kept in zip(velocities, old, strict=True)]
    changed = [one is not None for one in velocities]
    if is_namelist(text):
        return with_values(text, name, group, "velocity", new, changed)
    return _with_cards(text, name, new, changed)


def _with_cards(text: str, name: str, new: Sequence[Velocity], changed: Sequence[bool]) -> str:
    lines, index = text.split("\n"), 0
    own: Card | None = None
    for card in read_cards(text, Findings(name), strict=False):
        if card.word == VELOCITY.word:
            own = card
        elif card.word == PROBLEM.word:
            image = punch(VELOCITY, new[index]).rstrip()
            if own and changed[index]:
                line = lines[own.line - 1]
                lines[own.line - 1] = image + line.rstrip()[len(without_comment(line)) :]
            elif not own and new[index] != new[0]:
                lines[card.line - 1] = f"{image}\n{lines[card.line - 1]}"
            own, index = None, index + 1
    return "\n".join(lines)


def for_1966(text: str, name: str) -> str:
    """A deck without what the 1966 rules would refuse or misread. A namelist stays as it is."""
    if is_namelist(text):
        return text
    deck, lines = parse_deck(text.encode(), name), text.split("\n")
    require_fit(deck)
    return "".join(f"{_strictly(card, lines[card.line - 1])}\n" for card in deck.cards)


def _strictly(card: Card, line: str) -> str:
    kind = CARD_TYPES[card.word]
    try:
        if line.startswith(kind.word) and read_columns(line, kind) == (
            [*card.values],
            card.options,
        ):
            return line
    except CardFaults:
        pass
    return punch(kind, card.values, card.options).rstrip()
