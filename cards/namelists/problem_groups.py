"""The namelist spelling of a deck: one `&problem` group for each PROBLEM card."""

from collections.abc import Iterator, Mapping
from decimal import Decimal

from cards.card_types import (
    BLOCKS,
    DATA_CARDS,
    DEFAULTS,
    PRINT_BLOCKS,
    PROBLEM,
    SIZES,
    CardType,
)
from cards.findings import Findings, in_words
from cards.model import Card, DeckError
from cards.namelists.groups import GROUP, MODERN_GROUPS, group_names
from cards.namelists.reader import Group, read_groups
from cards.namelists.variables import Variable
from cards.numbers import ZERO
from cards.punching import NO_OPTIONS, Options, make_card, options_of, punch

# Zero, as a blank field would be. For any other name, zero would hide a line left out.
_ZEROS = dict.fromkeys(("start_time", "ephemeris_time", "earth_radius", "moon_radius"), ZERO)
_DEFAULTS = _ZEROS | DEFAULTS
_VARIABLES = {
    key: Variable(size=size, inherited=key != "number", default=_DEFAULTS.get(key))
    for key, size in SIZES.items()
} | {BLOCKS: Variable("integer", size=len(NO_OPTIONS), fewest=1, inherited=True, default=ZERO)}


def read_problem_groups(text: str, findings: Findings) -> list[Card]:
    """Return the cards of the deck that a namelist spells."""
    if modern := sorted(f"&{name}" for name in group_names(text) & MODERN_GROUPS):
        raise DeckError(
            f"{findings.name}: a namelist with {in_words(modern)} is for the modern port and has"
            " no 1966 cards; use `vmass propagate`"
        )
    groups = read_groups(text, {GROUP: _VARIABLES}, findings)
    if not groups:
        raise DeckError(f"{findings.name}: the file has no cards and no &{GROUP} group")
    return [
        card
        for ordinal, group in enumerate(groups, 1)
        for card in _cards(group, groups[0], ordinal, findings)
    ]


def _cards(group: Group, first: Group, ordinal: int, findings: Findings) -> Iterator[Card]:
    """A card for each type that the group touches, completed from the first problem."""
    for kind in DATA_CARDS:
        keys = kind.keys
        if lines := [group.lines[key] for key in keys if key in group]:
            sources = {key: one for one in (first, group) for key in keys if key in one}
            missing = [key for key in keys if key not in (*sources, *_DEFAULTS, BLOCKS)]
            if missing and group is first:
                findings.fault(group.line, f"the first &{GROUP} is missing {in_words(missing)}")
            yield _card(kind, min(lines), sources, findings)
    number = [group.number("number") if "number" in group else Decimal(ordinal)]
    line = group.lines.get("number", group.line)
    yield make_card(group.line, punch(PROBLEM, number), PROBLEM, number, value_lines=(line,))


def _card(kind: CardType, line: int, sources: Mapping[str, Group], findings: Findings) -> Card:
    values: list[Decimal] = []
    for key in dict.fromkeys(field.key for field in kind.fields):
        unstated = [_DEFAULTS.get(key, ZERO)] * SIZES[key]
        values += sources[key].numbers(key) if key in sources else unstated
    lines = tuple(sources[f.key].lines[f.key] if f.key in sources else line for f in kind.fields)
    options = _options(sources[BLOCKS], findings) if BLOCKS in sources else NO_OPTIONS
    return make_card(line, punch(kind, values, options), kind, values, options, lines)


def _options(group: Group, findings: Findings) -> Options:
    blocks = [int(block) for block in group.numbers(BLOCKS)]
    if all(block == 0 or block in PRINT_BLOCKS for block in blocks):
        return options_of(blocks)
    findings.fault(
        group.lines[BLOCKS],
        f"{BLOCKS}: a PRINT option cannot be above 3 or negative; list any of 1, 2, 3, or give 0",
    )
    return NO_OPTIONS
