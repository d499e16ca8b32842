"""Loads the 1966 pages from `data/`, whose README.md describes the files."""

import re
from functools import cache
from pathlib import Path

from golden.evidence import Evidence, Mark
from golden.printout import Field, Line, Page, Printout

NAME = "1966"
PAGE_COUNT = 19
DATA = Path(__file__).with_name("data")

_FIELD_WIDTH = 20
_EVIDENCE = re.compile(
    r" +(?P<name>\S+) +\|(?P<text>[- ?][\d?]\.[\d?]{11}D[- ?][\d?]{2})"
    rf'\|(?P<marks>[{"".join(Mark)}]{{18}})\|(?: +(?P<source>\S+) +"(?P<ocr>.*)")?'
    r"(?: +by (?P<rules>[a-z, ]+?))?(?: +or (?P<excused>\d+))?",
    re.ASCII,
)
_CREDIT = re.compile(r"@(?P<source>[A-Za-z][\w-]*): *(?P<credit>\S.*)")
_PLACE_IN_OCR = re.compile(r"[0-9]{1,9}:[0-9]{1,9}")


@cache
def printed_pages() -> Printout:
    """The sample problem as the report prints it, as far as the scan shows."""
    return read_folder(DATA)


def read_folder(folder: Path) -> Printout:
    paths = (folder / f"page-{number:02d}.txt" for number in range(1, PAGE_COUNT + 1))
    pages = tuple(
        parse_page(path.read_bytes().decode("utf-8-sig", "replace"), path.name) for path in paths
    )
    return Printout(NAME, pages, is_from_1966=True)


def parse_page(source: str, name: str) -> Page:
    rows = source.splitlines()
    credits = {match["source"]: match["credit"] for match in map(_CREDIT.match, rows) if match}
    printed: list[tuple[str, str, list[Evidence]]] = []
    for number, row in enumerate(rows, 1):
        where = f"{name}, line {number}"
        if row.startswith(("|", "~")):
            printed.append((row, where, []))
        elif printed and (match := _EVIDENCE.fullmatch(row.rstrip())):
            printed[-1][2].append(_evidence(match.groupdict(""), credits, where))
        elif row.strip() and not row.startswith("#") and not _CREDIT.match(row):
            raise ValueError(f"{where}: neither a printed line, a field, a credit nor a note")
    return tuple(_line(*each) for each in printed)


def template(printed: Printout) -> str:
    """The pages as text, with `?` for each digit that is unknown or misread."""
    return "".join("\f" + "".join(f"{_with_gaps(x)}\n" for x in page) for page in printed.pages)


def _evidence(parts: dict[str, str], credits: dict[str, str], where: str) -> Evidence:
    source = parts["source"]
    if source and source not in credits and not _PLACE_IN_OCR.fullmatch(source):
        raise ValueError(
            f"{where}: the source {source!r} is no line and column of the OCR, and has no credit; "
            f"add a line '@{source}: who read it, and from which copy'"
        )
    if parts["marks"].count(Mark.MISREAD) != len(parts["excused"]):
        raise ValueError(f"{where}: each misread needs one digit after 'or'")
    rules = tuple(re.findall(r"\w+", parts.pop("rules")))
    return Evidence(**parts, rules=rules, credit=credits.get(source, ""), where=where)


def _line(row: str, where: str, evidence: list[Evidence]) -> Line:
    text, *between = row[1:].split("{}")
    if len(between) != len(evidence):
        raise ValueError(f"{where}: {len(between)} fields are printed, and {len(evidence)} follow")
    fields = []
    for each, after in zip(evidence, between, strict=True):
        text += each.text.rjust(_FIELD_WIDTH)
        fields.append(Field(len(text) - len(each.text), each.text, each))
        text += after
    return Line(text, tuple(fields), guessed_blanks=row.startswith("~"))


def _with_gaps(line: Line) -> str:
    text = line.text
    for field in line.given:
        if field.evidence:
            text = text[: field.start] + field.evidence.pattern + text[field.end :]
    return text
