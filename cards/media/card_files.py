"""Files that hold each card's 12 rows as they are: H80, H82, `sim_card` binary and `~raw`."""

import re
import struct
from collections.abc import Iterator

from cards.card_types import COLUMNS, WORD_WIDTH
from cards.media.columns import TELLTALES, Medium, columns_of, holes_in_words, image_of
from cards.model import DeckError

SIM_CARD = struct.Struct(f"<{COLUMNS}H")
_PREFIX = 3
_SPARE_COLUMNS = {b"H80": 0, b"H82": 1}
_RAW_DIGITS = re.compile(f"(?:[0-7]{{4}}){{0,{COLUMNS}}}")


def sim_card_bytes(image: str) -> bytes:
    return SIM_CARD.pack(*(column << 4 for column in columns_of(image)))


def read_card_file(data: bytes, name: str) -> Medium | None:
    """None if the file is of another kind."""
    if data[:_PREFIX] in _SPARE_COLUMNS and b"\0" in data.rstrip(b"\0"):
        return Medium(f"{data[:_PREFIX].decode()} card images", list(_jones_images(data, name)))
    if any(sim_card_bytes(word)[: 2 * WORD_WIDTH] in data for word in TELLTALES):
        return Medium("sim_card binary", list(_sim_card_images(data, name)))
    return None


def _cards(data: bytes, size: int, name: str, spare: int = 0) -> Iterator[tuple[int, bytes]]:
    if rest := len(data) % size:
        column = rest // 2 + 1 if size == SIM_CARD.size else (rest - _PREFIX) * 2 // 3 + 1 - spare
        raise DeckError(
            f"{name}: card {len(data) // size + 1} is cut short, at column {max(column, 1)}:"
            f" it has {rest} of its {size} bytes"
        )
    return enumerate((data[start : start + size] for start in range(0, len(data), size)), 1)


def _sim_card_images(data: bytes, name: str) -> Iterator[str]:
    for number, card in _cards(data, SIM_CARD.size, name):
        words = SIM_CARD.unpack(card)
        if stray := [place for place, word in enumerate(words) if word & 0xF]:
            raise DeckError(
                f"{name}: card {number}, column {stray[0] + 1}: besides"
                f" {holes_in_words(words[stray[0]] >> 4)} it has bits that are no row of a card"
            )
        yield image_of([word >> 4 for word in words])


def _jones_images(data: bytes, name: str) -> Iterator[str]:
    """H82 also has the columns 0 and 81, which no card reader saw."""
    spare = _SPARE_COLUMNS[data[:_PREFIX]]
    for number, card in _cards(data[_PREFIX:], _PREFIX + 3 * (COLUMNS // 2 + spare), name, spare):
        if min(card[:_PREFIX]) < 0x80:
            raise DeckError(
                f"{name}: card {number} does not begin with three bytes that have bit 7 set"
            )
        digits = card[_PREFIX:].hex()
        starts = range(3 * spare, 3 * (spare + COLUMNS), 3)
        yield image_of([int(digits[start : start + 3], 16) for start in starts])


def raw_image(digits: str, place: str) -> str:
    """What follows `~raw`: four octal digits to a column, for as many columns as are punched."""
    good = next(_RAW_DIGITS.finditer(digits)).end()
    if good < len(digits):
        cause = f"a card has {COLUMNS} columns" if good == 4 * COLUMNS else "not four octal digits"
        raise DeckError(f"{place}, column {good // 4 + 1}: {digits[good : good + 4]!a}: {cause}")
    return image_of([int(digits[start : start + 4], 8) for start in range(0, good, 4)])
