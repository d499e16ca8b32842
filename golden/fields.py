"""Compares the fields of two lines as numbers."""

import math
import re
import sys
from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import cached_property, lru_cache
from itertools import zip_longest

from golden.evidence import Evidence
from golden.numbers import DAY, ZERO, is_instant, is_scaled, spell, value_of
from golden.patterns import UNKNOWN
from golden.printout import Field, Line, Place, Printout, Sheet, texts_of
from golden.results import Comparison, FieldDifference, Verdict
from golden.scanning import NUMBER, may_lack_value

# V.M. MAGN. RATE is a difference of large terms, and keeps fewer figures as it passes through
# zero. Where it has fallen a thousandfold since the last print, 2e-9 becomes 1e-5.
_RATE_LABEL = "V.M. MAGN. RATE"
_NEW_PROBLEM_LABEL = "EFEMERIS"  # the echo of the cards
_RATE_FALL = 1000
_RATE_ALLOWANCE = 5000

_COMPONENTS = ("x", "y", "z", "resultant")
_ALL_ZEROS, _ALL_ONES = (str.maketrans("0123456789", 10 * digit) for digit in "01")
# One number whose exponent has no letter, or an F field and an I field that touch.
_ONE_OR_TWO = re.compile(r"([-+]?\d?\.\d+)([-+]\d{3})")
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
        if self.evidence is None or None in self.values:
            return ()
        return tuple(
            place
            for place, digit in self.evidence.misreads.items()
            if any(text[place] == digit for text in self.spelled())
        )

    def differing_places(self) -> tuple[int, ...]:
        misread = self.misread_places()
        return tuple(
            place
            for place, both in enumerate(zip_longest(*self.spelled()))
            if both[0] != both[1] and UNKNOWN not in both and place not in misread
        )

    def as_two_numbers(self) -> list["FieldPair"]:
        """The second reading of such fields as 1.500-120, where both sides have one."""
        if not self._is_foreign or not (one := _ONE_OR_TWO.fullmatch(self.fields[0].text)):
            return []
        other = _ONE_OR_TWO.fullmatch(self.fields[1].text)
        return [FieldPair(Field(0, one[n]), Field(0, other[n])) for n in (1, 2)] if other else []


class FieldComparer:
    """Takes the lines of two printouts in order."""

    def __init__(self, comparison: Comparison) -> None:
        self._tolerance = comparison.tolerance
        self._absolute = Decimal(repr(float(comparison.absolute)))
        self._columns = comparison.columns
        self._whole = comparison.expected.whole
        self._last_rate = 0.0

    def compare(
        self, place: Place, line: Line, expected: Sequence[Field], actual: Sequence[Field]
    ) -> Iterator[tuple[Verdict, FieldDifference | None]]:
        """Judge each field of a line, and give its difference if it has one."""
        is_rate = _RATE_LABEL in line.text
        if line.text.startswith(_NEW_PROBLEM_LABEL):
            self._last_rate = 0.0
        # Most lines of a long printout are equal, and need no lengths worked out.
        if all(map(_are_plainly_equal, expected, actual)):
            if is_rate:
                self._last_rate = abs(float(value_of(expected[0].text) or 0))
            yield from [(Verdict.EQUAL, None)] * len(expected)
            return
        row = [
            FieldPair(*both, is_foreign=line.is_foreign)
            for both in zip(expected, actual, strict=True)
        ]
        allowance = self._rate_allowance(place, row[0]) if is_rate else 1
        vector = row if is_vector(line) else None
        for pair, label in zip(row, labels_of(line, self._columns), strict=True):
            if not pair.fields[1].text:
                continue
            misread = pair.misread_places()
            is_in_doubt = not all(map(self._passes, pair.as_two_numbers()))
            if pair.is_equal() and not misread and not is_in_doubt:
                yield Verdict.UNKNOWN if pair.is_unknown() else Verdict.EQUAL, None
                continue
            size = _size(pair, vector if vector and pair.has_magnitude() else [pair])
            is_beyond = size / allowance > self._tolerance
            is_near = is_beyond and pair.is_within(self._absolute)
            verdict = Verdict.MISREAD if misread else Verdict.WITHIN
            if is_beyond and not is_near:
                verdict, is_in_doubt = Verdict.BEYOND, False
            elif is_in_doubt:
                verdict, is_near = Verdict.BEYOND, False
                size = max(_size(part, [part]) for part in pair.as_two_numbers())
            difference = FieldDifference(
                place._replace(column=pair.fields[0].column),
                label,
                verdict,
                *pair.spelled(),
                differing=pair.differing_places(),
                misread=misread,
                size=size,
                allowance=allowance,
                evidence=pair.evidence,
                is_near=is_near,
                is_in_doubt=is_in_doubt,
                typed=pair.fields[1].typed,
            )
            yield verdict, difference

    def pass_over(self, page: Sheet) -> int | None:
        """Count the fields of a 1966 page that both sides have; None if it must be read to tell."""
        text = page.source[page.start : page.end]
        counts = list(map(_fields_in_shape, text.translate(_ALL_ZEROS).split("\n")))
        if None in counts:
            return None
        rate, problem = text.rfind(_RATE_LABEL), text.rfind(f"\n{_NEW_PROBLEM_LABEL}")
        if rate > problem:
            found = NUMBER.search(text[rate:].partition("\n")[0])
            self._last_rate = abs(float(value_of(found[0]) or 0)) if found else self._last_rate
        elif problem >= 0 or text.startswith(_NEW_PROBLEM_LABEL):
            self._last_rate = 0.0
        return sum(filter(None, counts))

    def _passes(self, pair: FieldPair) -> bool:
        return _size(pair, [pair]) <= self._tolerance or pair.is_within(self._absolute)

    def _rate_allowance(self, place: Place, pair: FieldPair) -> int:
        rates = [abs(float(value or 0)) for value in pair.values]
        is_passing_zero = max(rates) * _RATE_FALL < self._rates_before.get(place, self._last_rate)
        self._last_rate = min(rates)
        return _RATE_ALLOWANCE if is_passing_zero else 1

    @cached_property
    def _rates_before(self) -> dict[Place, float]:
        """An excerpt may lack the print before its own, so the whole printout gives that."""
        return dict(_earlier_rates(self._whole)) if self._whole else {}


def _earlier_rates(printout: Printout) -> Iterator[tuple[Place, float]]:
    rate: Decimal | None = None
    for page_number, page in enumerate(printout.pages, 1):
        for line_number, text in enumerate(texts_of(page), 1):
            if text.startswith(_NEW_PROBLEM_LABEL):
                rate = Decimal(0)
            elif _RATE_LABEL in text:
                if rate is not None:
                    yield Place(page_number, line_number), abs(float(rate))
                rate = value_of(text.partition("=")[2].strip())


def labels_of(line: Line, columns: Sequence[str] = ()) -> list[str]:
    """What to call each field. Another program's goes by its column, or by the words before it."""
    fields = line.fields()
    if is_vector(line):
        name = line.name()
        return [f"{name}, {component}" for component in _COMPONENTS]
    if not line.is_foreign:
        return [line.name()] * len(fields)
    is_row = len(columns) > 1 and line.text.count(",") == len(columns) - 1
    labels, done, commas = [], 0, 0
    for number, field in enumerate(fields, 1):
        before, done = line.text[done : field.start], field.end
        commas += before.count(",")
        labels.append(columns[commas] if is_row else before.strip(" .,;:=()") or f"number {number}")
    return labels


def is_vector(line: Line) -> bool:
    # The rows of page 1 can hold four numbers too, but have no leader of dots.
    has_form = len(line.fields()) == len(_COMPONENTS) and " . " in line.text
    return has_form and (not line.is_foreign or line.has_usual_widths())


def can_be_skipped(text: str) -> bool:
    """Whether text that is the same on both sides has nothing to tell the comparer."""
    return not (_bears_on_rates(text) or may_lack_value(text))


def _bears_on_rates(text: str) -> bool:
    return _RATE_LABEL in text or _NEW_PROBLEM_LABEL in text


def fields_if_skipped(text: str) -> int | None:
    """How many fields such a line of the 1966 program has; None if it must be read to tell."""
    return None if _bears_on_rates(text) else _fields_in_shape(text.translate(_ALL_ZEROS))


@lru_cache(maxsize=4096)
def _fields_in_shape(shape: str) -> int | None:
    """With their digits masked, a printout has few different lines."""
    fields = NUMBER.findall(shape)
    # A short number such as "0." is a field only if it is zero, which the mask hides.
    is_sure = len(fields) == len(NUMBER.findall(shape.translate(_ALL_ONES)))
    return len(fields) if is_sure and not may_lack_value(shape) and "*" not in shape else None


def _spelled(field: Field, value: Decimal | None, *, scaled: bool) -> str:
    if field.evidence or value is None or not field.text:
        return field.text
    # A typed digit stays in its place, even a first one that should be 0 and is not.
    if field.typed and _AS_IN_1966.fullmatch(field.text):
        return field.text.rjust(len(ZERO))
    return spell(value, scaled=scaled)


def _are_plainly_equal(one: Field, other: Field) -> bool:
    if one.evidence or other.evidence or not one.text[-1].isdigit() or "#" in one.text:
        return False
    if one.text == other.text:
        return True
    return value_of(one.text) == value_of(other.text) and not _ONE_OR_TWO.fullmatch(one.text)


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


def _size(pair: FieldPair, row: list[FieldPair]) -> float:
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
