"""A card's column as 12 bits, as a six-bit code, and as a character.

A card's *image* has one character to a column. A punch that is not in the 026 keypunch's
FORTRAN set stands in it as a private-use character, so that an image keeps every hole.
"""

from collections.abc import Iterable
from typing import NamedTuple

from cards.card_types import COLUMNS
from cards.punched.hollerith import HOLES, ROWS

_PRIVATE_USE = 0xE000
# Each tells a medium by its content: no other code spells one of these by chance.
TELLTALES = ("PRINT ", "POSITI", "VELOCI", "EFEMER", "ACCURA", "PROBLE", "$JOB  ", "$IBJOB")


class Medium(NamedTuple):
    """What a file holds."""

    name: str
    images: list[str | None]
    """None is an end-of-file mark that is no card."""


def column_of(*rows: int) -> int:
    """Row 12 is the highest of the 12 bits, then come 11, 0, and 1 to 9."""
    return sum(0o4000 >> ROWS.index(row) for row in rows)


def rows_of(column: int) -> tuple[int, ...]:
    return tuple(row for place, row in enumerate(ROWS) if column & 0o4000 >> place)


def holes_in_words(column: int) -> str:
    return f"the holes {'-'.join(map(str, rows_of(column)))}" if column else "no holes"


_COLUMNS = {character: column_of(*rows) for character, rows in HOLES.items() if character != "&"}
_ON_THE_026 = {column: character for character, column in _COLUMNS.items()}
_CHARACTERS = [_ON_THE_026.get(column, chr(_PRIVATE_USE + column)) for column in range(0o10000)]


def image_of(columns: Iterable[int]) -> str:
    return "".join([_CHARACTERS[column] for column in columns])


def columns_of(image: str) -> list[int]:
    """All 80, blank ones too."""
    return [_COLUMNS.get(each, ord(each) - _PRIVATE_USE) for each in image.ljust(COLUMNS)]


# What the 029 keypunch adds. Of these a data card can only have the plus sign.
_ZONES_OF_THE_029 = {(): ":..'=\"", (12,): "¢..(+|", (11,): "!..);¬", (0,): "..._>?"}
_FROM_THE_029 = {
    _PRIVATE_USE + column_of(*zone, digit, 8): character
    for zone, characters in _ZONES_OF_THE_029.items()
    for digit, character in enumerate(characters, 2)
    if character != "."
}


def as_text(image: str) -> str:
    """The characters of either keypunch. A punch that is neither's stays as it is."""
    return image if image.isascii() else image.translate(_FROM_THE_029)


def is_character(character: str) -> bool:
    return ord(character) < _PRIVATE_USE


def _tape_character(code: int) -> str:
    """Two bits give the zone and four the digit, of which 10 is zero and 11 to 15 add row 8."""
    zone, digit = ((), (0,), (11,), (12,))[code >> 4], code & 0o17
    if code == 0:
        return chr(_PRIVATE_USE)  # it has no holes, yet the blank is 020
    if code == 0o20:
        return " "
    if digit == 10 and code != 0o32:
        return image_of([column_of(*zone, 0)])
    digits = () if digit == 0 else (digit,) if digit < 10 else (digit - 8, 8)
    return image_of([column_of(*zone, *digits)])


def _as_on_tape(code: int) -> int:
    """The 7094 changed the code of a character on its way to the tape."""
    return code ^ 0o40 if code & 0o20 else {0: 0o12, 0o12: 0}.get(code, code)


TAPE_CODE = "".join(map(_tape_character, range(64)))
INTERNAL_CODE = "".join(TAPE_CODE[_as_on_tape(code)] for code in range(64))
RECORD_MARK = TAPE_CODE[0o32]
END_OF_FILE = TAPE_CODE[0o17]
"""The holes 7-8, which end a file if they are in column 1."""
_END_PUNCHES = {image_of([column_of(*rows)]) for rows in ((7, 8, 9), (6, 7, 9), (6, 7, 8, 9))}


def is_end_mark(image: str) -> bool:
    """IBSYS ends a file with the punch 7-8, and SimH knows three more marks."""
    return image.startswith(END_OF_FILE) or image.rstrip() in _END_PUNCHES


def in_code(text: str, code: str) -> bytes:
    return bytes(map(code.index, text))


def in_halves(columns: Iterable[int]) -> bytes:
    """Column binary: six bits to a byte, the upper rows first."""
    return bytes(half for column in columns for half in divmod(column, 64))
