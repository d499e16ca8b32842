"""Loads the 1966 pages from `data/`, whose README.md describes the files."""

import re
from functools import cache
from importlib.resources import files

from golden.evidence import Evidence
from golden.printout import Field, Line, Page, Printout

NAME = "1966"
PAGE_COUNT = 19

_FIELD_WIDTH = 20
_EVIDENCE = re.compile(
    r' +(?P<name>\S+) +\|(?P<text>.{18})\|(?P<marks>.{18})\|(?: +(?P<source>\S+) +"(?P<ocr>.*)")?'
    r"(?: +by (?P<rules>[a-z, ]+?))?(?: +or (?P<excused>\d+))?"
)


@cache
def printed_pages() -> Printout:
    """The sample problem as the report prints it, as far as the scan shows."""
    folder = files("golden") / "data"
    names = (f"page-{number:02d}.txt" for number in range(1, PAGE_COUNT + 1))
    pages = tuple(parse_page((folder / name).read_text("utf-8"), name) for name in names)
    return Printout(NAME, pages, is_from_1966=True)


def parse_page(source: str, name: str) -> Page:
    printed: list[tuple[str, list[Evidence]]] = []
    for number, row in enumerate(source.splitlines(), 1):
        if row.startswith(("|", "~")):
            printed.append((row, []))
        elif printed and (match := _EVIDENCE.fullmatch(row)):
            parts = match.groupdict("")
            rules = tuple(re.findall(r"\w+", parts.pop("rules")))
            printed[-1][1].append(Evidence(**parts, rules=rules))
        elif not row.startswith("#"):
            raise ValueError(f"{name}, line {number}: neither a printed line nor a field")
    return tuple(_line(row, evidence) for row, evidence in printed)


def _line(row: str, evidence: list[Evidence]) -> Line:
    text, *between = row[1:].split("{}")
    fields = []
    for each, after in zip(evidence, between, strict=True):
        text += each.text.rjust(_FIELD_WIDTH)
        fields.append(Field(len(text) - len(each.text), each.text, each))
        text += after
    return Line(text, tuple(fields), guessed_blanks=row.startswith("~"))
