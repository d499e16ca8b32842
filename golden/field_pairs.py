"""A field beside its counterpart: the values that the two allow, and how far apart they are."""

import math
import re
import sys
from collections.abc import Iterator
from decimal import Decimal
from itertools import zip_longest

from golden.evidence import Evidence
from golden.numbers import DAY, ZERO, is_instant, is_scaled, spell, value_of
from golden.patterns import UNKNOWN
from golden.printout import Field

# One number whose exponent has no letter, or an F field and an I field that touch.
_ONE_OR_TWO = re.compile(r"([-+]?\d?\.\d+)([-+]\d{3})")
_E_FIELD = re.compile(r"[-+]?\d?\.(\d+)[DEQdeq][-+ ]\d+")
_AS_IN_1966 = re.compile(r"-?\d\.\d{11}D[- ]\d\d")


class FieldPair:
    """The expected field and the actual one."""

    def __init__(self, expected: Field, actual: Field, *, is_foreign: bool = False) -> None:
        self.fields = expected, actual
        self._is_foreign = is_foreign
        self.values = _values(expected, actual)
        self.evidence = expected.evidence or actual.evidence

    def is_equal(self) -> bool:
        return self.values[0] is not None and self.values[0] == self.values[1]

    def is_within(self, distance: Decimal) -> bool:
        expected, actual = self.values
        return expected is not None and actual is not None and abs(expected - actual) <= distance

    def is_unknown(self) -> bool:
        return any(field.evidence and field.evidence.is_unknown for field in self.fields)

    def has_magnitude(self) -> bool:
        """Whether either side tells how large the number is."""
        return any(f.evidence.has_magnitude if f.evidence else f.text for f in self.fields)

    def spelled(self) -> tuple[str, str]:
        """Both with their digits lined up: as 1966 printed, unless another program did."""
        if self._is_foreign:
            texts = [field.text for field in self.fields]
            signed = any(text.startswith(("-", "+")) for text in texts)
            expected, actual = (f" {t}" if signed and t[:1] not in "-+" else t for t in texts)
            return expected, actual
        scaled = is_scaled(self.evidence.text if self.evidence else self.fields[0].text)
        pairs = zip(self.fields, self.values, strict=True)
        expected, actual = (_spelled(field, value, scaled=scaled) for field, value in pairs)
        return expected, actual

    def misread_places(self) -> tuple[int, ...]:
        """Where the other side has the very digit that a misread excuses."""
        if self.evidence is None or not self.evidence.excused or None in self.values:
            return ()
        return tuple(
            place
            for place, digit in self.evidence.misreads.items()
            if any(text[place] == digit for text in self.spelled())
        )

    def differing_places(self, spelled: tuple[str, str]) -> tuple[int, ...]:
        misread = self.misread_places()
        return tuple(
            place
            for place, both in enumerate(zip_longest(*spelled))
            if both[0] != both[1] and UNKNOWN not in both and place not in misread
        )

    def second_reading(self, tolerance: float, absolute: Decimal) -> tuple[str, float] | None:
        """A text such as 1.500-120 that fails if it is two numbers, and by how much."""
        one = _ONE_OR_TWO.fullmatch(self.fields[0].text)
        other = _ONE_OR_TWO.fullmatch(self.fields[1].text)
        if not self._is_foreign or not (found := one or other):
            return None
        if one and other:
            parts = [FieldPair(Field(0, one[n]), Field(0, other[n])) for n in (1, 2)]
            size = max((size_of(p, [p]) for p in parts if not p.is_within(absolute)), default=0.0)
            return (found[0], size) if size > tolerance else None
        # The other side settles it if it has the same E format, or the same number, zero apart.
        lettered = _E_FIELD.fullmatch(self.fields[1 if one else 0].text)
        if lettered and len(lettered[1]) == len(found[1].partition(".")[2]):
            return None
        if all(self.values) and size_of(self, [self]) <= tolerance:
            return None
        return found[0], 1.0  # a whole number has no counterpart


def _spelled(field: Field, value: Decimal | None, *, scaled: bool) -> str:
    if field.evidence or value is None or not field.text:
        return field.text
    # A typed digit stays in its place, even a first one that should be 0 and is not.
    if field.typed and _AS_IN_1966.fullmatch(field.text):
        return field.text.rjust(len(ZERO))
    return spell(value, scaled=scaled)


def are_plainly_equal(one: Field, other: Field) -> bool:
    if one.evidence or other.evidence or not one.text[-1].isdigit() or "#" in one.text:
        return False
    if one.text == other.text:
        return True
    return value_of(one.text) == value_of(other.text) and not (
        _ONE_OR_TWO.fullmatch(one.text) or _ONE_OR_TWO.fullmatch(other.text)
    )


def _values(expected: Field, actual: Field) -> tuple[Decimal | None, Decimal | None]:
    """A field with unknown digits takes the value, of all that it allows, nearest the other's."""
    if not actual.text:
        value = expected.evidence.filled() if expected.evidence else value_of(expected.text)
        return value, value
    if expected.evidence and actual.evidence:
        value = expected.evidence.nearest(actual.evidence.filled(expected.text))
        return value, actual.evidence.nearest(value)
    if expected.evidence:
        return _nearest(expected.evidence, other := value_of(actual.text)), other
    one = value_of(expected.text)
    return one, _nearest(actual.evidence, one) if actual.evidence else value_of(actual.text)


def _nearest(evidence: Evidence, value: Decimal | None) -> Decimal | None:
    return None if value is None else evidence.nearest(value)


def size_of(pair: FieldPair, row: list[FieldPair]) -> float:
    """The difference, as a share of the length of the row: a vector, or the pair alone."""
    expected, actual = pair.values
    if expected is None or actual is None:
        return math.inf
    if expected == actual:
        return 0.0
    if all(is_instant(field.text) for field in pair.fields):
        length = Decimal(DAY)  # a calendar's zero means nothing
    else:
        # The least length on offer, so that one wild number cannot excuse its neighbours.
        length = min(filter(None, _lengths(row)), default=Decimal(1))
    size = float(abs(expected - actual) / length)
    return min(max(size, sys.float_info.min), sys.float_info.max)


def _lengths(row: list[FieldPair]) -> Iterator[Decimal]:
    """Each side's resultant, and the length of its components; or each side's one number."""
    if len(row) == 1:
        yield from (abs(value or Decimal(0)) for value in row[0].values)
        return
    known = [pair.has_magnitude() for pair in row]
    for side in zip(*(pair.values for pair in row), strict=True):
        *parts, last = (
            (is_known and v) or Decimal(0) for v, is_known in zip(side, known, strict=True)
        )
        yield abs(last)
        if all(known[:-1]) or not known[-1]:
            yield Decimal(sum(part**2 for part in parts)).sqrt()
