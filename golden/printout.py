"""A printout as pages, lines and fields, with the carriage control applied."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import zip_longest
from typing import NamedTuple

from golden.evidence import Evidence
from golden.scanning import find_numbers

_FULL_WIDTH = re.compile(r"[-+ ?]?[\d?]\.[\d?]{11}.{4}")
_FIELD_MARK = "\0"
_BLOCK = 2**16


class Place(NamedTuple):
    """Pages count from the start of the printout, lines from the top of the page; all from 1."""

    page: int
    line: int = 0
    column: int = 0

    def __str__(self) -> str:
        return ", ".join(f"{name} {n}" for name, n in zip(self._fields, self, strict=True) if n)


class Typed(NamedTuple):
    """A number as a transcription has it."""

    line: int
    """In the whole file, from 1."""
    text: str


class Field(NamedTuple):
    start: int
    text: str
    """Empty where a transcription leaves the field out."""
    evidence: Evidence | None = None
    """Only a field of the 1966 pages has any, or a typed one with an unknown digit."""
    typed: Typed | None = None

    @property
    def end(self) -> int:
        return self.start + len(self.text)

    @property
    def column(self) -> int:
        """Where its first character stands, counting from 1."""
        return self.end - len(self.text.lstrip(" ")) + 1


class Line(NamedTuple):
    text: str
    given: tuple[Field, ...] = ()
    """The fields, where they do not have to be found in the text."""
    guessed_blanks: bool = False
    is_foreign: bool = False
    """Whether some other program than that of 1966 printed it, so that any number is a field."""

    def fields(self) -> tuple[Field, ...]:
        return self.given or _scanned(self.text, self.is_foreign)[0]

    def words(self) -> tuple[str, ...]:
        """What the line says, apart from its blanks and the values in its fields."""
        return tuple(self.layout().replace(_FIELD_MARK, f" {_FIELD_MARK} ").split())

    def layout(self) -> str:
        """The text in its columns, with a mark where each field ends."""
        if self.given:
            return _masked(self.text, self.given)
        return _scanned(self.text, self.is_foreign)[1]

    def label(self) -> str:
        """The text before the first field."""
        return self.layout().partition(_FIELD_MARK)[0].rstrip()

    def name(self) -> str:
        """The label, without its leader of dots or its equals sign."""
        return self.label().partition(" .")[0].strip(" =")

    def has_usual_widths(self) -> bool:
        return all(_FULL_WIDTH.fullmatch(field.text) for field in self.fields())


@lru_cache(maxsize=256)  # two pages, for as long as they are being compared
def _scanned(text: str, is_foreign: bool) -> tuple[tuple[Field, ...], str]:
    """A line's fields and its layout."""
    fields = tuple([Field(start, number) for start, number in find_numbers(text, is_foreign)])
    return fields, _masked(text, fields)


def _masked(text: str, fields: tuple[Field, ...]) -> str:
    pieces: list[str] = []
    done = 0
    for field in fields:
        pieces += text[done : field.start], _FIELD_MARK.rjust(len(field.text))
        done = field.end
    return "".join(pieces) + text[done:]


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Sheet:
    """A page, as a stretch of its file's text. A line takes no room until it is asked for."""

    source: str
    start: int
    end: int
    is_foreign: bool

    def __iter__(self) -> Iterator[Line]:
        return (Line(text, (), False, self.is_foreign) for text in self.texts())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sheet) and all(
            one == another for one, another in zip_longest(self.blocks(), other.blocks())
        )

    def texts(self) -> Iterator[str]:
        for block in self.blocks():
            yield from map(str.rstrip, (block.expandtabs() if "\t" in block else block).split("\n"))

    def blocks(self) -> Iterator[str]:
        """Some lines at a time, for a table may be one page of many megabytes."""
        start = self.start
        while start < self.end:
            end = self.source.find("\n", start + _BLOCK, self.end) + 1 or self.end + 1
            yield self.source[start : end - 1]
            start = end


Page = Iterable[Line]


def texts_of(page: Page) -> Iterator[str]:
    return page.texts() if isinstance(page, Sheet) else (line.text for line in page)


def heading_of(page: Page) -> str:
    """The line under the title, which numbers the problem and the page."""
    texts = texts_of(page)
    title = next(texts, "")
    return " ".join(next(texts, title).split())


class Origin(NamedTuple):
    """Where a page of an excerpt stood in the whole printout."""

    page: int
    lines: Sequence[int] | None = None
    """The number of each line, unless the page is whole."""


@dataclass(frozen=True)
class Printout:
    name: str
    pages: tuple[Page, ...]
    is_from_1966: bool = False
    """Whether these are the printed pages of the report."""
    is_foreign: bool = False
    """Whether some other program than that of 1966 printed it."""
    whole: "Printout | None" = None
    """What this is an excerpt of, if it is one. Then each page has one of the `origins`."""
    origins: tuple[Origin, ...] = ()
    notes: tuple[str, ...] = ()

    def origin(self, page_index: int) -> Origin:
        return self.origins[page_index] if self.whole else Origin(page_index + 1)

    def place(self, page_index: int, line_index: int) -> Place:
        page, lines = self.origin(page_index)
        return Place(page, line_index + 1 if lines is None else lines[line_index])
