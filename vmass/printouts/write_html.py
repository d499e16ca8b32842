"""A comparison as one HTML page: each field above its counterpart and its OCR."""

import re
import sys
from collections.abc import Iterator, Mapping, Sequence
from html import escape
from itertools import groupby, islice

from golden.evidence import Mark
from golden.field_pairs import FieldPair
from golden.fields import labels_of
from golden.printout import Line
from golden.results import (
    ComparedLine,
    ComparedPage,
    Comparison,
    Difference,
    FieldDifference,
    TextDifference,
)
from vmass.presentation.page import PAGE_END, page_start, table
from vmass.printouts.write_text import conclusions, describe, printable, size_of, some_notes, tally

_MOST_LISTED = 20
_MOST_PAGES = 30
_MOST_LINES = 100
_MOST_FIELDS = 100
_MOST_TYPED_FIELDS = 2000
# The title and the column headings, which are shown only where they differ.
_ON_EVERY_PAGE = re.compile("V I R T U A L|RESULTANT")
_PLAINLY_TYPED = re.compile(r"[-+ ?\d.]*(?:[DEde][-+ ?\d]*)?")
_CLASS_OF = {
    Mark.PROVED: "proved",
    Mark.ILLEGIBLE: "unknown",
    Mark.REFUTED: "unknown",
    Mark.MISREAD: "misread",
}
_KEY = (
    ("differs", "7", "differs"),
    ("proved", "7", "proved from other printed numbers"),
    ("misread", "7", "misread by the OCR"),
    ("unknown", "?", "unknown"),
)

_Pages = dict[int, list[ComparedLine]]


def html_report(comparison: Comparison, *, everything: bool) -> Iterator[str]:
    """The page, piece by piece. Unless `everything` is asked for, a long one is cut short."""
    names = printable(comparison.expected.name), printable(comparison.actual.name)
    has_ocr = comparison.expected.is_from_1966 or comparison.actual.is_from_1966
    is_short = comparison.is_typed and comparison.compared <= _MOST_TYPED_FIELDS
    pages = _pages_to_show(comparison, everything=everything or has_ocr or is_short)
    *remarks, verdict = conclusions(comparison)
    yield page_start(" against ".join(names), "diff")
    yield f'<p class="verdict{"" if comparison.agrees else " fails"}">{escape(verdict)}</p>\n'
    yield table(("Count", "Of"), [(str(count), meaning) for count, meaning in tally(comparison)])
    yield from (f"<p>{escape(remark)}</p>\n" for remark in remarks)
    yield from _failures(comparison, pages, everything=everything)
    yield from notes_section(comparison.notes, everything=everything)
    if pages:
        yield from _key(comparison, names, has_ocr=has_ocr)
        yield from _contents(comparison, pages)
    for number, lines in pages.items():
        yield f'<section id="page-{number}">\n<h2>Page {number}</h2>\n'
        for line in lines:
            yield from _line(comparison, line, sys.maxsize if everything else _MOST_FIELDS)
        yield "</section>\n"
    yield PAGE_END


def notes_section(notes: Sequence[str], *, everything: bool) -> Iterator[str]:
    if notes:
        yield "<h2>Notes</h2>\n"
    for note in some_notes(notes, len(notes) if everything else _MOST_LISTED):
        sentence, _, picture = note.partition("\n")
        yield f"<p>{escape(sentence)}</p>\n"
        if picture:
            yield f'<div class="text"><pre>{escape(picture)}</pre></div>\n'


def _pages_to_show(comparison: Comparison, *, everything: bool) -> _Pages:
    if everything:
        return {page.number: list(page.lines()) for page in comparison.pages}
    differing = [page for page in comparison.pages if page.differences]
    differing.sort(key=lambda page: not any(map(_any_fails, page.differences.values())))
    chosen = sorted(differing[:_MOST_PAGES], key=lambda page: page.number)
    return {page.number: _lines_to_show(page) for page in chosen}


def _lines_to_show(page: ComparedPage) -> list[ComparedLine]:
    """Of a page that is longer than a printer's, only the first lines that differ or fail."""
    if len(lines := list(islice(page.lines(), _MOST_LINES + 1))) <= _MOST_LINES:
        return lines
    ranked = sorted(page.differences, key=lambda index: not _any_fails(page.differences[index]))
    chosen = set(ranked[:_MOST_LINES])
    return [line for index, line in enumerate(page.lines()) if index in chosen]


def _any_fails(differences: tuple[Difference, ...]) -> bool:
    return any(difference.fails for difference in differences)


def _fails(lines: list[ComparedLine]) -> bool:
    return any(_any_fails(line.differences) for line in lines)


def _anchor(difference: Difference) -> str:
    side = "b" if difference.expected is None else "a"
    kind = "field" if isinstance(difference, FieldDifference) else "text"
    return "-".join(map(str, (kind, side, *difference.place)))


def _failures(comparison: Comparison, pages: _Pages, *, everything: bool) -> Iterator[str]:
    failures = comparison.failures
    if not failures:
        return
    shown = {each for lines in pages.values() for line in lines for each in line.differences}
    listed = failures if everything else failures[:_MOST_LISTED]
    yield "<h2>What differs</h2>\n<ol>\n"
    for failure in listed:
        place = str(failure.place)
        link = f'<a href="#{_anchor(failure)}">{place}</a>' if failure in shown else place
        yield f"<li>{link}: {escape(describe(comparison, failure))}</li>\n"
    yield "</ol>\n"
    if more := len(failures) - len(listed):
        yield f"<p>... and {more} more; <code>--all</code> lists them.</p>\n"


def _key(comparison: Comparison, names: tuple[str, str], *, has_ocr: bool) -> Iterator[str]:
    upper, lower = (f"<b>{escape(name)}</b>" for name in names)
    yield f"<h2>Key</h2>\n<p>Each field shows {upper} above {lower}"
    if comparison.is_foreign:
        yield ". Of a long page, only the first lines that differ are shown, without --all. "
    else:
        yield ", both spelled as in 1966. A vector runs x, y, z, resultant. "
    yield "A frame marks a field that is beyond tolerance."
    if has_ocr:
        yield (
            " Below them, in grey, is what the OCR of the scan says, with ~ where it lost a"
            " character and brackets round any surplus. A language model made that reading, and"
            " no person has checked it against the paper."
        )
    if comparison.is_typed:
        yield " Only the typed rows are shown. A number that fails or has a note is quoted."
    yield '</p>\n<ul class="key">\n'
    for style, sample, meaning in _KEY if has_ocr else _KEY[:1]:
        yield f'<li><code><span class="{style}">{sample}</span></code> {meaning}</li>\n'
    yield "</ul>\n"


def _contents(comparison: Comparison, pages: _Pages) -> Iterator[str]:
    yield "<nav>Pages: "
    for number, lines in pages.items():
        style = ' class="fails"' if _fails(lines) else ""
        yield f'<a href="#page-{number}"{style}>{number}</a> '
    yield "</nav>\n"
    if left_out := len(comparison.pages) - len(pages):
        yield f"<p>Pages left out: {left_out}. <code>--all</code> shows them.</p>\n"


def _line(comparison: Comparison, line: ComparedLine, most: int) -> Iterator[str]:
    """Of a line with more than `most` fields, those that differ most."""
    texts = [each for each in line.differences if isinstance(each, TextDifference)]
    for text in texts:
        both = "\n".join(printable(each) for each in (text.expected, text.actual) if each)
        yield (
            f'<div class="text fails" id="{_anchor(text)}">{text.place}: '
            f"{escape(describe(comparison, text))}<pre>{escape(both)}</pre></div>\n"
        )
    if line.expected is None or line.actual is None:
        return
    if line.expected.fields() and len(line.expected.fields()) == len(line.actual.fields()):
        yield from _row(line.expected, line.actual, line.differences, comparison.columns, most)
    elif line.expected.text and not texts and not _ON_EVERY_PAGE.search(line.expected.text):
        yield f'<div class="text">{escape(printable(line.expected.text.strip()))}</div>\n'


def _row(
    expected: Line,
    actual: Line,
    differences: tuple[Difference, ...],
    columns: Sequence[str],
    most: int,
) -> Iterator[str]:
    by_column = {d.place.column: d for d in differences if isinstance(d, FieldDifference)}
    # Another program's line may hold any number of fields, and each has a name of its own.
    if expected.is_foreign:
        yield '<div class="row any">\n'
    else:
        yield f'<div class="row"><div class="label">{escape(printable(expected.name()))}</div>\n'
    fields = [*zip(expected.fields(), actual.fields(), labels_of(expected, columns), strict=True)]
    if len(fields) > most:
        failing = {column for column, each in by_column.items() if each.fails}
        ranked = sorted(
            fields,
            key=lambda each: (each[0].column not in failing, each[0].column not in by_column),
        )
        yield f"<small>{most} of the line's {len(fields)} numbers; --all shows the rest.</small>\n"
        fields = sorted(ranked[:most], key=lambda each: each[0].start)
    for left, right, label in fields:
        pair = FieldPair(left, right, is_foreign=expected.is_foreign)
        yield _field(pair, by_column.get(left.column), label if expected.is_foreign else "")
    yield "</div>\n"


def _field(pair: FieldPair, difference: FieldDifference | None, name: str) -> str:
    differing = dict.fromkeys(difference.differing if difference else (), "differs")
    rows = [f"<small>{escape(printable(name))}</small>"] if name else []
    for field, text in zip(pair.fields, pair.spelled(), strict=True):
        marks = enumerate(field.evidence.marks if field.evidence else "")
        styles = {place: _CLASS_OF.get(Mark(mark), "") for place, mark in marks}
        for place, style in differing.items():
            styles[place] = f"{styles.get(place, '')} {style}".strip()
        rows.append(f"<div>{_marked(text, styles) or ' <i>not typed</i>'}</div>")
    if evidence := next((f.evidence for f in pair.fields if f.evidence and not f.typed), None):
        ocr = escape(evidence.ocr) or " <i>no legible OCR</i>"
        rows.append(f'<div class="ocr">{ocr}</div>')
        if evidence.credit:
            rows.append(f"<small>from {escape(evidence.credit)}</small>")
        if evidence.rules:
            rows.append(f"<small>by {', '.join(evidence.rules)}</small>")
    typed, fails = pair.fields[1].typed, difference is not None and difference.fails
    if typed and (fails or not _PLAINLY_TYPED.fullmatch(typed.text)):
        rows.append(
            f"<small>line {typed.line}: <code>{escape(printable(typed.text))}</code></small>"
        )
    if difference and fails:
        rows.append(f"<small>difference: {size_of(difference)}</small>")
        return f'<div class="field fails" id="{_anchor(difference)}">{"".join(rows)}</div>\n'
    return f'<div class="field">{"".join(rows)}</div>\n'


def _marked(text: str, styles: Mapping[int, str]) -> str:
    pieces = []
    for style, run in groupby(enumerate(text), lambda item: styles.get(item[0], "")):
        characters = escape("".join(character for _, character in run))
        pieces.append(f'<span class="{style}">{characters}</span>' if style else characters)
    return "".join(pieces)
