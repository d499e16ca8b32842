"""Compares a transcription with a printout, on the rows that it has."""

from collections.abc import Collection, Iterator, Sequence
from itertools import groupby, islice

from golden.comparison import compare
from golden.excerpts import excerpt
from golden.numbers import is_scaled
from golden.patterns import UNKNOWN
from golden.printout import Field, Line, Origin, Page, Printout
from golden.results import Comparison
from golden.typed.lines import Heading
from golden.typed.numbers import Number
from golden.typed.placing import Placed, place
from golden.typed.rows import Entry, Row, typed_field

_WIDEST_PICTURE = 38  # which fits a phone
_MOST_LINES_NAMED = 8


def compare_typed(
    expected: Printout,
    texts: Sequence[str],
    name: str,
    tolerance: float | None = None,
    absolute: float = 0.0,
    pages: Collection[int] | None = None,
) -> Comparison:
    """`texts` are the transcription's lines. With `pages`, its rows on any other are left out."""
    placed = place(expected, texts)
    if not placed.rows:
        raise ValueError(f"{name}: no field of {expected.name} is found in it")
    if pages is not None:
        placed.rows[:] = [row for row in placed.rows if expected.origin(row.page).page in pages]
    parts: list[tuple[Page, Origin]] = []
    typed: list[Page] = []
    for page, group in groupby(placed.rows, lambda row: row.page):
        pairs = [(row.index, row.line, _typed_line(row)) for row in group]
        if heading := placed.wrong_headings.get(page):
            pairs.insert(0, _headings(expected.pages[page], heading))
        numbers = [expected.place(page, index).line for index, _, _ in pairs]
        parts.append(([line for _, line, _ in pairs], Origin(expected.origin(page).page, numbers)))
        typed.append([line for _, _, line in pairs])
    actual = Printout(name, tuple(typed), is_foreign=expected.is_foreign)
    comparison = compare(excerpt(expected, parts), actual, tolerance, absolute, is_typed=True)
    comparison.unplaced = len(placed.unplaced)
    comparison.notes += notes_on(placed, name)
    return comparison


def notes_on(placed: Placed, name: str) -> Iterator[str]:
    if placed.unplaced:
        lines = sorted({entry.line.number for entry in placed.unplaced})
        named = ", ".join(map(str, lines[:_MOST_LINES_NAMED]))
        more, count = len(lines) - _MOST_LINES_NAMED, len(placed.unplaced)
        yield (
            f"{name}, line{'s' * (len(lines) > 1)} {named}{f' and {more} more' * (more > 0)}: "
            f"no place was found for {count} number{'s' * (count > 1)}."
        )
    remarked = (
        (entry.line, _with_lost_digit(entry, field))
        for row in placed.rows
        for entry, field in zip(row.entries, row.line.fields(), strict=True)
        if entry
    )
    for line, number in sorted(remarked, key=lambda each: (each[0].number, each[1].start)):
        if not number.remarks:
            continue
        indices = [index for index, _ in number.remarks]
        causes = "; ".join(dict.fromkeys(cause for _, cause in number.remarks))
        first = min(number.start, max(0, number.end - _WIDEST_PICTURE))
        shown = line.text[first : number.end].replace("\f", " ").rstrip()
        carets = "".join(" ^"[index in indices] for index in range(first, indices[-1] + 1))
        where = f"{name}, line {line.number}, column {indices[0] + 1}"
        yield f"{where}: {causes}\n  {shown}\n  {carets}"


def _with_lost_digit(entry: Entry, expected: Field) -> Number:
    """A number may begin with its point only where the printer put a 0 before that."""
    number = entry.number
    is_supplied = UNKNOWN not in entry.line.text[number.start : number.start + 3]
    if number.text[1:3] == f"{UNKNOWN}." and is_supplied and is_scaled(expected.text):
        remark = number.start, "the first digit is missing, and is taken as unknown"
        if not any(index <= number.start + 1 for index, _ in number.remarks):
            return number._replace(remarks=(remark, *number.remarks))
    return number


def _typed_line(row: Row) -> Line:
    """The expected line, with the typed numbers for its fields."""
    fields = (
        typed_field(entry, field, is_foreign=row.line.is_foreign)
        if entry
        else Field(field.start, "")
        for entry, field in zip(row.entries, row.line.fields(), strict=True)
    )
    return row.line._replace(given=tuple(fields))


def _headings(page: Page, typed: Heading) -> tuple[int, Line, Line]:
    *_, (index, line) = enumerate(islice(page, 2))
    start = len(line.text.rpartition("PAGE")[0]) + len("PAGE")
    return index, line, Line(line.text[:start] + str(typed.page).rjust(len(line.text) - start))
