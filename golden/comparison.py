"""Compares two printouts: text as text, and numbers as numbers."""

import math
import re
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, zip_longest
from operator import ne

from golden.alignment import Pair, align, paired
from golden.fields import FieldComparer, can_be_skipped, fields_if_skipped
from golden.printed import PAGE_COUNT, printed_pages
from golden.printout import Line, Page, Place, Printout, Sheet, heading_of
from golden.results import (
    ComparedPage,
    Comparison,
    Difference,
    FieldDifference,
    TextDifference,
    Verdict,
)

DEFAULT_TOLERANCE = 2e-9
# Far more than rounding moves the sample by, and far less than another deck would.
_NEAR = 1e-7

_LATER_DECIMALS = re.compile(r"(?<=\.\d{3})\d+| +")


def compare(
    expected: Printout,
    actual: Printout,
    tolerance: float | None = None,
    absolute: float = 0.0,
    *,
    is_typed: bool = False,
) -> Comparison:
    """A number may differ by `tolerance` times its vector's length, or times itself if alone.

    It may also differ by `absolute`. With no tolerance given, the default is widened where
    rounding moves the sample by more. A transcription `is_typed` once it has been placed.
    """
    given = DEFAULT_TOLERANCE if tolerance is None else tolerance
    for name, bound in ("tolerance", given), ("absolute tolerance", absolute):
        if not 0 <= bound < math.inf:
            raise ValueError(f"the {name} must be a finite number, 0 or more, not {bound}")
    if expected.is_foreign != actual.is_foreign:
        expected, actual = _as_of_1966(expected), _as_of_1966(actual)
    result = Comparison(expected, actual, given, absolute, is_typed=is_typed)
    result.notes += *expected.notes, *actual.notes
    _Comparer(result).compare_printouts()
    if tolerance is None and _may_be_rounding(result):
        from golden.bounds import allow_for_rounding

        allow_for_rounding(result)
    return result


def _may_be_rounding(result: Comparison) -> bool:
    """Whether two printouts of the sample differ, and only by a little."""
    failures = result.failures
    if result.is_foreign or not failures or len(result.expected.pages) > PAGE_COUNT:
        return False
    if not all(isinstance(f, FieldDifference) and f.size < _NEAR * f.allowance for f in failures):
        return False
    whole = result.expected.whole or result.expected
    return whole.is_from_1966 or compare(printed_pages(), whole, _NEAR).agrees


def _as_of_1966(printout: Printout) -> Printout:
    pages = (
        replace(each, is_foreign=False) if isinstance(each, Sheet) else each
        for each in printout.pages
    )
    return replace(printout, pages=tuple(pages), is_foreign=False)


class _Comparer:
    def __init__(self, result: Comparison) -> None:
        self.result = result
        self._fields = FieldComparer(result)

    def compare_printouts(self) -> None:
        expected, actual = self.result.expected, self.result.actual
        headings = ([heading_of(page) for page in side.pages] for side in (expected, actual))
        # Another program's headings may hold numbers, which need not be equal.
        may_differ = expected.is_foreign or self.result.is_typed
        in_step = may_differ and len(expected.pages) == len(actual.pages)
        for i, j in enumerate(range(len(actual.pages))) if in_step else align(*headings):
            if i is not None and j is not None:
                self._compare_pages(i, j)
            elif i is not None:
                page, place = expected.pages[i], Place(expected.origin(i).page)
                self._add_lone_page(page, TextDifference(place, heading_of(page), None))
            elif j is not None:
                page, place = actual.pages[j], Place(actual.origin(j).page)
                self._add_lone_page(page, TextDifference(place, None, heading_of(page)))

    def _add_lone_page(self, page: Page, difference: TextDifference) -> None:
        self.result.differences.append(difference)
        self.result.counts[Verdict.UNMATCHED] += sum(len(line.fields()) for line in page)

    def _compare_pages(self, expected_index: int, actual_index: int) -> None:
        pages = self.result.expected.pages[expected_index], self.result.actual.pages[actual_index]
        in_step = self.result.is_typed or _are_in_step(*pages)
        pairs = None if in_step else list(align(*map(_keys, pages)))
        found, runs = {}, _Runs()
        for index, expected, actual in self._lines_to_read(*pages, pairs):
            i, j = (index, index) if pairs is None else pairs[index]
            if i is not None:
                place = self.result.expected.place(expected_index, i)
            elif j is not None:
                place = self.result.actual.place(actual_index, j)
            if differences := tuple(self._compare_lines(place, expected, actual)):
                found[index] = differences
            if expected and actual and expected.is_foreign and not self.result.is_typed:
                runs.add(index, expected, actual)
        for index in runs.pushed_aside():
            if rest := found.pop(index)[1:]:  # the text's difference comes first
                found[index] = rest
        found = dict(sorted(found.items()))
        self.result.differences.extend(chain.from_iterable(found.values()))
        number = self.result.expected.origin(expected_index).page
        self.result.pages.append(ComparedPage(number, *pages, pairs, found))

    def _lines_to_read(
        self, expected: Page, actual: Page, pairs: Sequence[Pair] | None
    ) -> Iterator[tuple[int, Line | None, Line | None]]:
        """Each pair of lines with its index, but for those that are the same to the letter."""
        if not (isinstance(expected, Sheet) and isinstance(actual, Sheet)):
            for index, (one, other) in enumerate(paired(expected, actual, pairs)):
                yield index, one, other
            return
        is_foreign = expected.is_foreign
        if not is_foreign and expected == actual and (count := self._fields.pass_over(expected)):
            self.result.counts[Verdict.EQUAL] += count
            return
        is_plain = is_foreign and all(map(can_be_skipped, expected.blocks()))
        equal_fields = 0
        for index, (a, b) in enumerate(paired(expected.texts(), actual.texts(), pairs)):
            if a == b and a is not None:
                if is_plain or (is_foreign and can_be_skipped(a)):
                    self.result.identical_lines += 1
                    continue
                if not is_foreign and (count := fields_if_skipped(a)) is not None:
                    equal_fields += count
                    continue
            yield index, _line(a, expected), _line(b, actual)
        if equal_fields:
            self.result.counts[Verdict.EQUAL] += equal_fields

    def _compare_lines(
        self, place: Place, expected: Line | None, actual: Line | None
    ) -> Iterator[Difference]:
        if expected is None or actual is None:
            one, other = (None if line is None else line.text for line in (expected, actual))
            yield TextDifference(place, one, other)
        elif expected.text != actual.text and not _same_text(expected, actual):
            column = _first_differing_column(expected, actual)
            yield TextDifference(place._replace(column=column), expected.text, actual.text)
        rows = [line.fields() if line else () for line in (expected, actual)]
        if len(rows[0]) != len(rows[1]):
            self.result.counts[Verdict.UNMATCHED] += max(map(len, rows))
        elif expected and rows[0]:
            for verdict, difference in self._fields.compare(place, expected, *rows):
                self.result.counts[verdict] += 1
                if difference:
                    yield difference


class _Runs:
    """Adjacent lines that differ. One wider number moves the columns of a whole table."""

    def __init__(self) -> None:
        self._first = self._last = -2
        self._widened: set[int] = set()
        self._shifted: list[tuple[int, int]] = []

    def add(self, index: int, expected: Line, actual: Line) -> None:
        self._first, self._last = self._first if index == self._last + 1 else index, index
        if _has_other_widths(expected, actual):
            self._widened.add(self._first)
        elif expected.layout() != actual.layout() and expected.words() == actual.words():
            self._shifted.append((self._first, index))

    def pushed_aside(self) -> list[int]:
        """The lines whose text differs only in its blanks, in a run where a width differs."""
        return [index for first, index in self._shifted if first in self._widened]


def _are_in_step(expected: Page, actual: Page) -> bool:
    """Whether each line has the words of the one beside it."""
    if expected == actual:
        return True
    pairs: Iterable[tuple[Line | None, Line | None]] = zip_longest(expected, actual)
    if isinstance(expected, Sheet) and isinstance(actual, Sheet):
        unequal = (both for both in zip_longest(expected.texts(), actual.texts()) if ne(*both))
        pairs = ((_line(a, expected), _line(b, actual)) for a, b in unequal)
    return all(one and other and one.words() == other.words() for one, other in pairs)


def _line(text: str | None, sheet: Sheet) -> Line | None:
    return None if text is None else Line(text, is_foreign=sheet.is_foreign)


def _keys(page: Page) -> list[Hashable]:
    """What a line is known by. The rows of a table have the same words, so their numbers help."""
    return [
        _LATER_DECIMALS.sub("", line.text) if line.is_foreign else line.words() for line in page
    ]


def _same_text(expected: Line, actual: Line) -> bool:
    if expected.guessed_blanks or actual.guessed_blanks:
        return expected.words() == actual.words()
    if expected.layout() == actual.layout():
        return True
    # Another spelling of a number, such as "0." for zero, can end in another column.
    if expected.is_foreign:
        may_shift = _has_other_widths(expected, actual)
    else:
        may_shift = not (expected.has_usual_widths() and actual.has_usual_widths())
    return may_shift and expected.words() == actual.words() and expected.label() == actual.label()


def _has_other_widths(expected: Line, actual: Line) -> bool:
    widths = ([len(field.text) for field in line.fields()] for line in (expected, actual))
    return next(widths) != next(widths)


def _first_differing_column(expected: Line, actual: Line) -> int:
    layouts = expected.layout(), actual.layout()
    pairs = enumerate(zip(*layouts, strict=False))
    return 1 + next((index for index, (a, b) in pairs if a != b), min(map(len, layouts)))
