"""A deck whose lines were all cut at one column, as an editor or a transfer often cuts at 72."""

import re
from collections.abc import Sequence
from itertools import pairwise

from cards.card_types import CARD_TYPES, COLUMNS, EFEMERIS, FIELDS, PRINT
from cards.findings import Findings
from cards.model import Card

_FIELD_ENDS = {span.stop for span in FIELDS}
_FORTRAN_MARGIN = 72
_VALUE = re.compile(r"[^ ,;]+")


def warn_if_cut(cards: Sequence[Card], findings: Findings) -> None:
    if any(card.image[-1] != " " for card in cards):
        return
    data = [card for card in cards if card.word in CARD_TYPES and card.word != PRINT.word]
    margin = max((len(card.image.rstrip()) for card in data), default=0)
    reaching = [card for card in data if len(card.image.rstrip()) == margin]
    if margin > FIELDS[1].stop and (_in_columns(data, margin) or _is_ragged(reaching, margin)):
        findings.warn(
            reaching[0].line,
            f"the values stop at column {margin}, but a card's last field runs to column {COLUMNS};"
            " if the lines were cut there, this card has lost digits",
        )
    elif margin == FIELDS[2].stop and (blank := list(filter(_lacks_mass_ratio, reaching))):
        findings.warn(
            blank[0].line,
            f"the values stop at column {margin}, and the mass ratio is blank; if the lines were"
            " cut, z is lost too. If no Moon is meant, write 0. for it",
        )


def _lacks_mass_ratio(card: Card) -> bool:
    """A fourth value could also stand short of its field, on a card typed out of its columns."""
    return card.word == EFEMERIS.word and len(_VALUE.findall(card.image, FIELDS[0].start)) < 4


def _in_columns(cards: Sequence[Card], margin: int) -> bool:
    """Every value ends with its field, except those that reach the margin."""
    ends = {value.end() for card in cards for value in _VALUE.finditer(card.image, FIELDS[0].start)}
    return margin not in _FIELD_ENDS and ends - _FIELD_ENDS == {margin}


def _is_ragged(reaching: Sequence[Card], margin: int) -> bool:
    """Two kinds of card reach the usual cut, in no columns of their own, and with a short value."""
    if margin != _FORTRAN_MARGIN or len({card.word for card in reaching}) < 2:
        return False
    rows = [list(_VALUE.finditer(card.image, FIELDS[0].start)) for card in reaching]
    ends = [[value.end() for value in row] for row in rows]
    is_aligned = all(len({after - end for end, after in pairwise(row)}) == 1 for row in ends)
    is_short = all(len(row[-1][0]) < max(len(value[0]) for value in row) for row in rows)
    return is_short and not is_aligned
