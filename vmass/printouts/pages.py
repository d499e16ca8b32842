"""Our reading of the 1966 pages, as data."""

import csv
import io
import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict, astuple, dataclass, field, fields
from functools import cache
from html import escape
from typing import overload

import golden
from golden.bounds import bounds
from golden.fields import labels_of
from golden.numbers import MANTISSA, value_of
from golden.patterns import UNKNOWN
from golden.printed import template
from golden.printout import Place
from modern_port.errors import file_error
from modern_port.files import Target, chosen_format, open_output
from modern_port.public import public

FORMATS = ("text", "csv", "json")
_SHOWN_IN_A_NOTEBOOK = 50


@public
@dataclass(frozen=True)
class PrintedField:
    """One number of the 1966 pages, and how each of its characters is known.

    Attributes:
        page: From 1 to 19.
        name: Such as "position.x"; no two on a page have the same.
        value: The 18 printed characters, with `?` for each that is unknown or misread.
        marks: One for each character: `.` read, `p` proved from other printed digits,
            `?` illegible, `x` refuted by other printed digits, `m` misread.
        ocr: What the source says, with `~` for a lost character and brackets round a surplus one.
        rules: Those that proved its `p` digits.
        source: The line and column in the scan's OCR text, or the credit of another source.
        label: What a `Difference` calls it, such as "POSITION, x".
        line, column: Where it stands on the page, from 1.
        noise: How far rounding moves it from one run to another, as a share of its vector's length.
    """

    page: int
    name: str
    value: str
    marks: str = field(repr=False)
    ocr: str = field(repr=False)
    rules: tuple[str, ...] = field(repr=False)
    source: str = field(repr=False)
    label: str = field(repr=False)
    line: int = field(repr=False)
    column: int = field(repr=False)
    noise: float = field(repr=False)

    @property
    def number(self) -> float | None:
        """The value, if every digit of it is known."""
        value = value_of(self.value) if self.value[0] != UNKNOWN else value_of(self.value[1:])
        is_known = value is not None and (self.value[0] != UNKNOWN or value == 0)
        return float(value or 0) if is_known else None


@public
@dataclass(frozen=True, repr=False)
class PrintedPages(Sequence[PrintedField]):
    """What `printed_pages` returns: a sequence of `PrintedField`. Its `str` is the text."""

    _fields: tuple[PrintedField, ...]
    _text: str

    @overload
    def __getitem__(self, index: int) -> PrintedField: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[PrintedField]: ...
    def __getitem__(self, index: int | slice) -> PrintedField | Sequence[PrintedField]:
        return self._fields[index]

    def __len__(self) -> int:
        return len(self._fields)

    def __repr__(self) -> str:
        gaps = sum(UNKNOWN in each.value for each in self)
        return f"<PrintedPages: {len(self)} fields, {gaps} with an unknown character>"

    def __str__(self) -> str:
        return self._text.removesuffix("\n")

    def _repr_html_(self) -> str:
        table = _table(self[:_SHOWN_IN_A_NOTEBOOK])
        return f"<pre>{escape(repr(self))}\n{escape(table)}...</pre>"

    def report(self, format: str = "text") -> str:
        """The pages as "text", or each field as a row of "csv" or an object of "json"."""
        if (format := chosen_format(None, format, FORMATS)) == "text":
            return self._text
        if format == "json":
            return json.dumps({"fields": [asdict(each) for each in self]}, indent=1) + "\n"
        table = io.StringIO()
        rows = csv.writer(table, lineterminator="\n")
        rows.writerow(each.name for each in fields(PrintedField))
        for row in map(astuple, self):
            rows.writerow(" ".join(cell) if isinstance(cell, tuple) else cell for cell in row)
        return table.getvalue()

    def write(self, target: Target | None, format: str | None = None) -> None:
        """Write the report to a path or an open file. By default the ending chooses the format."""
        text = self.report(chosen_format(target, format, FORMATS))
        try:
            with open_output(target) as stream:
                stream.write(text)
        except OSError as error:
            raise file_error(error) from None


def printed_pages(*, lost: bool = False) -> PrintedPages:
    """Give every field of the pages printed in 1966, as far as the scan's OCR shows them.

    A language model made the reading, and no person has checked it against the paper. As text it
    is the template for a transcription.

    Args:
        lost: Only the fields with an unknown character, the most telling first. The cards on page
            1 lead, since they are the program's input. Next come the fields that lack their last
            digit, by how far rounding moves them, since those tell one arithmetic from another.
    """
    if not lost:
        return PrintedPages(_all_fields(), template(golden.printed_pages()))
    gaps = sorted(
        (each for each in _all_fields() if UNKNOWN in each.value),
        key=lambda each: (each.page > 1, each.value[MANTISSA[-1]] != UNKNOWN, -each.noise),
    )
    return PrintedPages(tuple(gaps), _table(gaps))


@cache
def _all_fields() -> tuple[PrintedField, ...]:
    return tuple(_read_fields())


def _read_fields() -> Iterator[PrintedField]:
    for page_number, page in enumerate(golden.printed_pages().pages, 1):
        for line_number, line in enumerate(page, 1):
            for index, (each, label) in enumerate(zip(line.given, labels_of(line), strict=True)):
                evidence = each.evidence
                assert evidence is not None
                yield PrintedField(
                    page_number,
                    evidence.name,
                    evidence.pattern,
                    evidence.marks,
                    evidence.ocr,
                    evidence.rules,
                    evidence.credit or evidence.source,
                    label,
                    line_number,
                    each.column,
                    bounds()[Place(page_number, line_number, index)].noise,
                )


def _table(chosen: Sequence[PrintedField]) -> str:
    rows = [("Page", "Line", "Field", " Our reading", "Noise")]
    for each in chosen:
        # The values of one card share a label.
        label = f"{each.label}, {each.name}" if each.page == 1 else each.label
        rows.append((str(each.page), str(each.line), label, each.value, f"{each.noise:.0e}"))
    width = max(len(row[2]) for row in rows)
    return "".join(f"{a:>4} {b:>4}  {c:{width}}  {d:18}  {e}\n" for a, b, c, d, e in rows)
