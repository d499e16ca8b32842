"""Checks the place in the OCR text that each field cites."""

from collections.abc import Iterator, Mapping
from functools import cache

from golden.audit.check import evidence_of
from golden.audit.intervals import Key
from golden.evidence import Evidence
from golden.printed import DATA, printed_pages

Place = tuple[int, int]  # a line and a column of the OCR text


def source_faults(fields: Mapping[Key, Evidence]) -> Iterator[str]:
    """The text is not at hand, but its lines' lengths are, and what the installed data quotes."""
    installed = evidence_of(printed_pages()).values()
    quoted = {place: each for field in installed for place, each in _characters(field).items()}
    taken: set[Place] = set()
    for (page, name), field in fields.items():
        characters, lengths = _characters(field), _line_lengths()[page]
        where = f"{field.where}: page {page}, {name}: the OCR"
        if not all(1 <= column <= lengths.get(line, 0) for line, column in characters):
            yield f"{where} of that page has no such stretch at {field.source}"
        elif taken & characters.keys():
            yield f"{where} at {field.source} is used twice"
        elif any(quoted.get(place, each) != each for place, each in characters.items()):
            yield f"{where} at {field.source} says something else"
        taken |= characters.keys()


def _characters(field: Evidence) -> dict[Place, str]:
    if not field.source or field.credit:
        return {}
    line, start = map(int, field.source.split(":"))
    return {(line, column): each for column, each in enumerate(field.raw_ocr or " ", start)}


@cache
def _line_lengths() -> dict[int, dict[int, int]]:
    """For each page, the length of each of its lines in the OCR text."""
    rows = (DATA / "ocr-lines.txt").read_text("utf-8").splitlines()
    numbers = (map(int, row.split()) for row in rows if not row.startswith("#"))
    return {page: dict(enumerate(lengths, first)) for page, first, *lengths in numbers}
