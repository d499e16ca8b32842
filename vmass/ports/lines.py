"""A printout as labels and numbers, without its blanks, carriage control or spelling of numbers."""

import math
import re
from collections.abc import Sequence
from functools import cache, lru_cache
from importlib import import_module
from typing import NamedTuple

from legacy.formats import Format
from legacy.newpge import FORMAT_1
from legacy.runtime.mutants import Items, records_of
from legacy.runtime.rewriting import ROUTINES

Row = tuple[str, Sequence[float]]
"""A line's label and its numbers."""

_NUMBER = re.compile(
    r"([-+]?(?:\d+\.\d*|\.\d+))(?:[DEQ]([-+ ]?\d+)|([-+]\d{3}))?"
    r"|((?<![A-Z])[-+]?(?:[QS]?NAN|INF(?:INITY)?)(?![A-Z])|\*{6,})"
)
_NOT_OF_A_LABEL = re.compile(r"(?!-\d)[^A-Z0-9]")
_DOUBLE_SPACING = re.compile(r"^0(?=[ A-Z]|$)")
_LONGEST_LINE = 400


class Line(NamedTuple):
    label: str
    """Its letters and its integers, in upper case."""
    numbers: tuple[float, ...]
    text: str
    page: int

    @property
    def name(self) -> str:
        """The label as it is printed."""
        words = re.split(r" \. |=|\s[-+]?\d*\.\d", self.text)[0].split()
        return "a page's title" if self.label == TITLE else " ".join(words)

    @property
    def is_of_1966(self) -> bool:
        """Whether the 1966 program prints such lines. Some FORTRAN libraries print a bare STOP."""
        is_stop = re.fullmatch(r"STOP\d*", self.label) and not self.numbers
        return self.label.startswith(_LABELS) and not is_stop


def label_of(text: str) -> str:
    return _NOT_OF_A_LABEL.sub("", _NUMBER.sub("", text.upper()))


TITLE = label_of(FORMAT_1.records[0][1:])
_LABELS = tuple(
    label
    for routine in ROUTINES
    for layout in vars(import_module(f"legacy.{routine.lower()}")).values()
    if isinstance(layout, Format)
    for record in layout.records
    if (label := label_of(record[1:].partition("{")[0]))
)
"""How the lines of the 1966 program begin."""


def read_lines(text: str, most: int | None = None) -> list[Line]:
    """The lines that have a letter or a digit, from the first page's title on if there is one."""
    lines: list[Line] = []
    page = 0
    for whole in text.replace("\N{MINUS SIGN}", "-").splitlines():
        shown = _DOUBLE_SPACING.sub(" ", whole[:_LONGEST_LINE])
        label = label_of(shown)
        if label in (TITLE, f"1{TITLE}"):
            if not page:
                lines.clear()
            label, page = TITLE, page + 1
        numbers = tuple(map(_value, _NUMBER.finditer(shown.upper())))
        if label or numbers:
            lines.append(Line(label, numbers, shown.strip(), page))
        if page and len(lines) == most:
            break
    return lines


def _value(number: re.Match[str]) -> float:
    mantissa, exponent, long_exponent, word = number.groups()
    if word:
        return float(word) if "INF" in word else math.nan
    return float(f"{mantissa}e{(exponent or long_exponent or '0').strip()}")


def field_texts(line: Line) -> list[str]:
    """Its numbers as they are printed."""
    return [found[0] for found in re.finditer(_NUMBER.pattern, line.text, re.IGNORECASE)]


def rows_of(layout: Format, items: Items) -> Sequence[Row]:
    """What `read_lines` would make of one of our WRITEs, but quickly, and with all the digits."""
    spans = _spans(layout)
    if spans is None or len(items) != spans[-1][2]:
        return _rows_by_text(layout, items)
    return [(label, items[start:end]) for label, start, end in spans]


@lru_cache(512)
def _rows_by_text(layout: Format, items: Items) -> list[Row]:
    return [line[:2] for line in read_lines("\n".join(records_of(layout, items)))]


@cache
def _spans(layout: Format) -> list[tuple[str, int, int]] | None:
    """Each line's label and the span of its items, for a FORMAT of real numbers alone."""
    if not all(code.endswith("D") for code in re.findall(r"{(.*?)}", "".join(layout.records))):
        return None
    spans, start = [], 0
    for record in filter(str.strip, layout.records):
        end = start + record.count("{")
        spans.append((label_of(record[1:].partition("{")[0]), start, end))
        start = end
    return spans
