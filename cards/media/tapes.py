"""Files of six-bit bytes: cards and printouts on tape, and column binary, which is laid out alike.

Nothing in such a file says its code, its parity or its blocking. Each is settled by which
choice spells the names of cards.
"""

import re
from codecs import charmap_decode
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cards.card_types import COLUMNS, WORD_WIDTH
from cards.media.columns import (
    END_OF_FILE,
    INTERNAL_CODE,
    RECORD_MARK,
    TAPE_CODE,
    TELLTALES,
    Medium,
    as_text,
    columns_of,
    holes_in_words,
    image_of,
    in_code,
    in_halves,
)
from cards.media.records import TAPE_MARK, begins_as_tap, p7b_records, tap_records
from cards.model import DeckError

PARITY_BIT = 0o100
# 14 of the 7094's words hold a card and four spare columns.
PADDED_COLUMNS = 84

_SIX_BITS = bytes(byte & 0o77 for byte in range(256))
_RIGHT_BYTES = {
    "even": bytes(byte for byte in range(128) if byte.bit_count() % 2 == 0),
    "odd": bytes(byte for byte in range(128) if byte.bit_count() % 2 == 1),
    "no": bytes(range(64)),
}
# It is wider than any card.
_PAGE_HEADING = " " * 100 + "PAGE    1"
_CONTROL_BYTE = re.compile(rb"[\0-\x08\x0e-\x19\x1b-\x1f]")


class _Code(NamedTuple):
    name: str
    characters: str
    """The character of each byte. Column binary has none: it takes two bytes to a column."""

    @property
    def width(self) -> int:
        return 1 if self.characters else 2

    def spelling(self, word: str) -> bytes:
        if self.characters:
            return in_code(word, self.characters)
        return in_halves(columns_of(word)[: len(word)])

    def image(self, record: bytes) -> str:
        six = record.translate(_SIX_BITS)
        if self.characters:
            return charmap_decode(six, "strict", self.characters)[0]
        return image_of([a << 6 | b for a, b in zip(six[::2], six[1::2], strict=False)])


_TAPE = _Code("tape code", TAPE_CODE)
_INTERNAL = _Code("the 7094's internal code", INTERNAL_CODE)
_BINARY = _Code("column binary", "")


def read_tape(data: bytes, name: str) -> Medium | None:
    """The cards, or None if no six-bit code spells the name of one."""
    six = data.translate(_SIX_BITS)
    found = {
        code: sum(six.count(code.spelling(word)) for word in TELLTALES)
        for code in (_TAPE, _INTERNAL, _BINARY)
    }
    code = max(found, key=found.__getitem__)
    if not found[code]:
        return None
    # Zeros that are no blanks are a length's, and show a `.tap` whose first record is damaged.
    has_blanks = code is not _BINARY and code.spelling("  ") in six
    is_tap = begins_as_tap(data) or (has_blanks and b"\0\0" in (data[2:4], data[-2:]))
    records = list(tap_records(data, name)) if is_tap else p7b_records(data, name)
    if code is _TAPE and not any(b"\x10" in each.translate(_SIX_BITS) for each in records):
        code = code._replace(characters=f" {TAPE_CODE[1:]}")  # `sim_card` writes a blank as 0
    parity = "odd" if (parity := _parity(records)) == "even" and code is _BINARY else parity
    kind = "SimH tape, " if is_tap else "" if code is _BINARY else "P7B tape, "
    if code.spelling(_PAGE_HEADING) in six:
        raise DeckError(f"{name}: this tape holds a printout, not a deck; `vmass diff` reads it")
    images = list(_images(records, code, parity, name))
    return Medium(f"{kind}{code.name}, {parity} parity", images)


def tape_lines(data: bytes, name: str) -> list[str] | None:
    """A printer's tape, such as SYSOU1, as lines with the carriage control in column 1.

    It is None if the file is no tape. A damaged tape raises a DeckError. Tape marks are left out.
    """
    is_tap = begins_as_tap(data) or data[2:4] == data[-2:] == b"\0\0"
    if not (is_tap or data[:1] >= b"\x80") or not _CONTROL_BYTE.search(data):
        return None
    head = data[: 2**16]
    blank = Counter(head.translate(_SIX_BITS, b"\0")).most_common(1)
    code = {0o20: _TAPE, 0o60: _INTERNAL}.get(blank[0][0]) if blank else None
    if code is None or data.startswith((b"\xff\xfe", b"\xfe\xff")):
        return None
    records = list(tap_records(data, name)) if is_tap else p7b_records(data, name)
    parity = _parity(records)
    if 10 * _count_wrong(b"".join(records), parity) > len(data):
        return None
    lines = []
    for number, record in enumerate(filter(None, records), 1):
        _check_parity(record, code, parity, f"{name}: record {number}")
        # A record mark parts the lines of a block.
        first, *others = as_text(code.image(record)).split(RECORD_MARK)
        lines += [line.rstrip() for line in (first, *others[:-1], *filter(str.strip, others[-1:]))]
    return lines


def _count_wrong(record: bytes, parity: str) -> int:
    return len(record.translate(None, _RIGHT_BYTES[parity]))


def _parity(records: Sequence[bytes]) -> str:
    """The one that the fewest bytes break. Even records may have odd ones, of binary, between."""
    counts = [(_count_wrong(each, "even"), _count_wrong(each, "odd")) for each in records]
    if _count_wrong(b"".join(records), "no") < sum(map(min, counts)):
        return "no"
    return "even" if any(even < odd and odd > 1 for even, odd in counts) else "odd"


def _check_parity(record: bytes, code: _Code, parity: str, place: str) -> None:
    if wrong := record.translate(None, _RIGHT_BYTES[parity]):
        column = record.index(wrong[0]) // code.width
        holes = holes_in_words(columns_of(code.image(record))[column])
        raise DeckError(
            f"{place}, column {column + 1}: parity error: the byte {wrong[0]:04o} (octal) is in a"
            f" file with {parity} parity, so {holes} that it gives may be wrong"
        )


def _images(records: Sequence[bytes], code: _Code, parity: str, name: str) -> Iterator[str | None]:
    size, cut, number = _card_size(records, code), _cut_record(records, code), 0
    for index, record in enumerate(records):
        if record == TAPE_MARK:
            yield None
        elif parity == "even" and _is_object_card(record):
            number += 1
            _check_parity(record, _BINARY, "odd", f"{name}: card {number}")
            yield _BINARY.image(record)
        else:
            for card, is_whole in _deblocked(record, size, code):
                number += 1
                _check_parity(card, code, parity, f"{name}: card {number}")
                if not is_whole or (index == cut and len(card) == len(record)):
                    column = len(card) // code.width + 1
                    raise DeckError(f"{name}: card {number} is cut short, at column {column}")
                yield code.image(card)


def _is_object_card(record: bytes) -> bool:
    return len(record) > PADDED_COLUMNS and 2 * _count_wrong(record, "odd") < len(record)


def _deblocked(record: bytes, size: int, code: _Code) -> Iterator[tuple[bytes, bool]]:
    """Each card, and whether it is whole. Blanks that fill out a block are no cards."""
    if len(record) <= PADDED_COLUMNS * code.width and (code.width == 1 or len(record) % 2 == 0):
        yield record, True
        return
    used = -(-len(code.image(record).rstrip()) * code.width // size) * size
    for start in range(0, len(record) if code is _BINARY else used or size, size):
        card = record[start : start + size]
        yield card, len(card) >= COLUMNS * code.width


def _card_size(records: Sequence[bytes], code: _Code) -> int:
    """The bytes to a card in a block: the size at whose multiples more cards' names stand."""
    names = {code.spelling(word) for word in TELLTALES}
    blocks = [record.translate(_SIX_BITS) for record in records if len(record) > PADDED_COLUMNS]

    def fit(size: int) -> tuple[int, int]:
        starts = ((block, start) for block in blocks for start in range(0, len(block), size))
        found = sum(block[at : at + WORD_WIDTH * code.width] in names for block, at in starts)
        return found, sum(len(block) % size == 0 for block in blocks)

    return max((COLUMNS * code.width, PADDED_COLUMNS * code.width), key=fit)


def _cut_record(records: Sequence[bytes], code: _Code) -> int | None:
    """Some writers leave off every card's last blanks. If this one kept them, a short card is cut.

    In column binary any card may end early, if a record follows to show where it ends.
    """
    full = COLUMNS * code.width
    short = [index for index, each in enumerate(records) if 0 < len(each) < full]
    short = [at for at in short if not code.image(records[at]).startswith((END_OF_FILE, "$"))]
    if code is _BINARY:
        return short[0] if short == [len(records) - 1] else None
    keeps_blanks = (len(each) >= full and code.image(each).endswith(" " * 6) for each in records)
    return short[0] if short and any(keeps_blanks) else None
