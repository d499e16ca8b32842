"""The holes that a character makes in a card, in the FORTRAN set of the IBM 026 keypunch."""

from string import ascii_uppercase, digits

ROWS = (12, 11, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9)
"""From the top of the card to the bottom."""

# A letter is a zone and a digit. The last zone starts at 2, since 0-1 is the slash.
_LETTERS = [(zone, digit) for zone in (12, 11, 0) for digit in range(1 + (zone == 0), 10)]

HOLES: dict[str, tuple[int, ...]] = {
    " ": (),
    **{digit: (int(digit),) for digit in digits},
    **dict(zip(ascii_uppercase, _LETTERS, strict=True)),
    "+": (12,),
    "&": (12,),  # the same hole, as a commercial keypunch printed it
    "-": (11,),
    "/": (0, 1),
    "=": (3, 8),
    "'": (4, 8),
    ".": (12, 3, 8),
    ")": (12, 4, 8),
    "$": (11, 3, 8),
    "*": (11, 4, 8),
    ",": (0, 3, 8),
    "(": (0, 4, 8),
}


def holes(character: str) -> tuple[int, ...] | None:
    """The rows punched, or None if the keypunch had no such key. It had capitals only."""
    return HOLES.get(character.upper() if character.isascii() else character)
