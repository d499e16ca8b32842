"""Compares the fields of two lines as numbers."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import cached_property, lru_cache

from golden.field_pairs import FieldPair, are_plainly_equal, size_of
from golden.numbers import value_of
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
        if all(map(are_plainly_equal, expected, actual)):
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
            doubt = pair.second_reading(self._tolerance, self._absolute)
            if pair.is_equal() and not misread and not doubt:
                yield Verdict.UNKNOWN if pair.is_unknown() else Verdict.EQUAL, None
                continue
            size = size_of(pair, vector if vector and pair.has_magnitude() else [pair])
            is_beyond = size / allowance > self._tolerance
            is_near = is_beyond and pair.is_within(self._absolute)
            verdict = Verdict.MISREAD if misread else Verdict.WITHIN
            if is_beyond and not is_near:
                verdict, doubt = Verdict.BEYOND, None
            elif doubt:
                verdict, is_near, size = Verdict.BEYOND, False, doubt[1]
            spelled = pair.spelled()
            difference = FieldDifference(
                place._replace(column=pair.fields[0].column),
                label,
                verdict,
                *spelled,
                differing=pair.differing_places(spelled),
                misread=misread,
                size=size,
                allowance=allowance,
                evidence=pair.evidence,
                is_near=is_near,
                in_doubt=doubt[0] if doubt else "",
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
