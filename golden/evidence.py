"""One field of the 1966 pages: its digits, how each is known, and the values that they allow."""

import math
import re
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from itertools import product

from golden.numbers import DECIMALS, EXPONENT_SIGN, MANTISSA, ZERO, is_scaled, spell, value_of
from golden.patterns import UNKNOWN, exponents, first_from, fits, last_up_to, replace_at

LOST = "~"
_SIGNS = {" ": (1,), "-": (-1,), UNKNOWN: (1, -1)}
_SURPLUS = re.compile(r"\[.*?\]")


class Mark(StrEnum):
    """How one character is known."""

    READ = "."
    PROVED = "p"
    ILLEGIBLE = "?"
    REFUTED = "x"  # the rules exclude what the OCR says, but leave more than one digit
    MISREAD = "m"


@dataclass(frozen=True)
class Evidence:
    name: str
    text: str
    """The 18 characters, with `?` for each unknown one. A misread keeps the OCR's digit."""
    marks: str
    """A `Mark` for each character."""
    ocr: str = ""
    """The OCR's characters, with `~` where it lost one and brackets round any surplus."""
    source: str = ""
    """The line and column of those characters in the OCR text, or another source's name."""
    rules: tuple[str, ...] = ()
    excused: str = ""
    """For each misread in turn, the one other digit that may stand in its place."""
    credit: str = ""
    """Who read the characters and from what, if they are not the OCR's."""
    where: str = ""
    """The data file and its line."""

    @property
    def raw_ocr(self) -> str:
        return re.sub(rf"[][{LOST}]", "", self.ocr).strip(" ")

    @property
    def aligned_ocr(self) -> str:
        """One OCR character for each character of the field."""
        return _SURPLUS.sub("", self.ocr).ljust(len(self.text), LOST)

    @property
    def misreads(self) -> dict[int, str]:
        """The excused digit at each misread place."""
        places = [place for place, mark in enumerate(self.marks) if mark == Mark.MISREAD]
        return dict(zip(places, self.excused, strict=True))

    @property
    def is_unknown(self) -> bool:
        """Whether no figure of the mantissa is known."""
        figures = MANTISSA if is_scaled(self.text) else MANTISSA[1:]
        return all(self.text[place] == UNKNOWN for place in figures)

    @property
    def pattern(self) -> str:
        """The text with each misread unknown too, since the digit that is excused is our own."""
        marked = zip(self.text, self.marks, strict=True)
        return "".join(UNKNOWN if mark == Mark.MISREAD else each for each, mark in marked)

    @property
    def is_whole(self) -> bool:
        return UNKNOWN not in self.pattern

    @property
    def has_magnitude(self) -> bool:
        """Whether the exponent and the first figure are known."""
        first = MANTISSA[0 if is_scaled(self.text) else 1]
        return UNKNOWN not in self.pattern[first] + self.pattern[EXPONENT_SIGN:]

    def filled(self, model: str = "") -> Decimal:
        """One value that it allows, with each unknown character the model's if that is known."""
        text = self.text
        if model and is_scaled(model) == is_scaled(text):
            text = "".join(b if a == UNKNOWN else a for a, b in zip(text, model, strict=True))
        usual = " 1.00000000000D 00" if is_scaled(text) else " 0.10000000000D 00"
        text = "".join(b if a == UNKNOWN else a for a, b in zip(text, usual, strict=True))
        return value_of(text) or Decimal(0)

    def intervals(self) -> Iterator[tuple[Decimal, Decimal]]:
        """The least and the greatest value, for each sign and exponent that fit `pattern`."""
        pattern = self.pattern
        if fits(pattern[1:], ZERO[1:]):
            yield Decimal(0), Decimal(0)
        digits, least = _mantissa(pattern)
        low, high = (int(digits.replace(UNKNOWN, digit)) for digit in "09")
        for sign, (exponent, _) in product(_SIGNS[pattern[0]], exponents(pattern[15:])):
            ends = (sign * end for end in (min(max(low, least), high), high))
            one, other = sorted(Decimal(end).scaleb(exponent - DECIMALS) for end in ends)
            yield one, other

    def nearest(self, value: Decimal) -> Decimal:
        """Of all the values that the field allows, the one nearest to `value`."""
        if UNKNOWN not in self.text and not self.excused:
            return value_of(self.text) or Decimal(0)
        versions = list(self._versions())
        spelled = spell(value, scaled=is_scaled(self.text))
        if value_of(spelled) == value and any(fits(version, spelled) for version in versions):
            return value
        allowed = [near for version in versions for near in _neighbours(version, value)]
        # A typed field may allow nothing that the 7094 could print.
        return min(allowed, key=lambda near: abs(near - value)) if allowed else self.filled()

    def _versions(self) -> Iterator[str]:
        """The text with each choice of the OCR's digits and the excused ones."""
        misreads = self.misreads
        for digits in product(*(self.text[place] + digit for place, digit in misreads.items())):
            version = self.text
            for place, digit in zip(misreads, digits, strict=True):
                version = replace_at(version, place, digit)
            yield version


def _mantissa(pattern: str) -> tuple[str, int]:
    """Its digits, and the least integer that they can spell in a number that is not zero."""
    digits = "".join(pattern[place] for place in MANTISSA)
    return digits, 10 ** (DECIMALS if is_scaled(pattern) else DECIMALS - 1)


def _neighbours(pattern: str, value: Decimal) -> Iterator[Decimal]:
    """For each sign and exponent that fit the pattern, the values on either side of `value`."""
    if fits(pattern[1:], ZERO[1:]):
        yield Decimal(0)
    digits, least = _mantissa(pattern)
    powers = [exponent for exponent, _ in exponents(pattern[15:])]
    # Of the other sign the smallest is nearest; of the same sign, one near the value's own power.
    own = bisect_left(powers, value.adjusted()) if value else 0
    for sign in _SIGNS[pattern[0]]:
        for exponent in sorted({*powers[:1], *powers[max(own - 2, 0) : own + 3]}):
            units = math.floor((sign * value).scaleb(DECIMALS - exponent))
            above = first_from(digits, max(units + 1, least))
            for mantissa in above, last_up_to(digits, units):
                if mantissa is not None and mantissa >= least:
                    yield Decimal(sign * mantissa).scaleb(exponent - DECIMALS)
