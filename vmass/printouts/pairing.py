"""Reads two sources in the same way, and compares the parts of them that are asked for."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import golden
from golden import Comparison, Printout, carriage
from golden.excerpts import chosen_pages, without_matches
from golden.listings import closed_up, is_listing, program_of
from golden.reading import is_titled
from golden.results import TextDifference
from golden.typed.comparing import compare_typed
from modern_port.errors import InputError
from vmass.printouts.arguments import Options
from vmass.printouts.loading import Job, Text, is_printed_pages, load_text
from vmass.sources import Source

_MANY_LINES = 10

Side = Text | Printout
Layout = tuple[bool, bool]
"""Whether each side has carriage control in column 1."""


def comparer(a: Source | Job, b: Source | Job, options: Options) -> Callable[..., Comparison]:
    """Read both. The result compares them, given a tolerance and an absolute bound."""
    expected = _load(a, "A")
    if not options.transcription:
        actual = _load(b, "B")
        web_pages = [x for x in (expected, actual) if isinstance(x, Text) and x.is_web_page]
        if len(web_pages) == 1:
            raise InputError(f"{web_pages[0].name}: the file is a web page, not a printout's text")
        return lambda *bounds: _compare(expected, actual, options, bounds)
    typed = load_text(b, "B")
    printout = _printout(expected, _layout(expected, None, options)[0], options)
    printout = program_of(printout) if is_listing(printout) else printout
    pages = options.page_numbers(printout)
    lines = typed.lines()
    if options.ignore:
        printout = without_matches(printout, options.ignore)
        lines = ["" if any(p.search(line) for p in options.ignore) else line for line in lines]
    return partial(compare_typed, printout, lines, typed.name, pages=pages)


def _load(source: Source | Job, role: str) -> Side:
    return golden.printed_pages() if is_printed_pages(source) else load_text(source, role)


def _compare(a: Side, b: Side, options: Options, bounds: tuple[float, float]) -> Comparison:
    layout = _layout(a, b, options)
    result = golden.compare(*_parts(a, b, layout, options), *bounds)
    if not (result.is_foreign or result.empty or result.agrees):
        result.notes += _advice(result, options)
    if options.carriage_control or not (isinstance(a, Text) and isinstance(b, Text)):
        return result
    if a.is_tape or b.is_tape:
        return result
    if not options.pages and carriage.hides_difference(
        (a.content, b.content), layout, options.ignore
    ):
        # Read as it stands, nothing is guessed, and so that reading has the last word.
        literal = golden.compare(*_parts(a, b, (False, False), options), *bounds)
        if result.agrees and not literal.agrees:
            literal.notes.append(
                "They would agree if column 1 were carriage control; if it is, say so with "
                "--carriage-control."
            )
        if result.agrees or literal.agrees:
            return literal
    if result.is_foreign and layout[0] != layout[1]:
        name = (a if layout[0] else b).name
        result.notes.append(f"Column 1 of {name} is taken for carriage control.")
    return result


def _advice(result: Comparison, options: Options) -> Iterator[str]:
    """What a printout that is far from the 1966 program's may be."""
    texts = [each for each in result.differences if isinstance(each, TextDifference)]
    pages = [each for each in texts if not each.place.line]
    name = result.actual.name
    if not result.compared and not any(x.fields() for page in result.actual.pages for x in page):
        yield f"{name} has no number that the 1966 program printed, and so is no printout of it."
    elif len(texts) - len(pages) >= _MANY_LINES:
        yield f"If {name} was typed or scanned, --transcription compares it whatever its layout."
    elif not options.pages and pages[1:] and all(each.actual is None for each in pages):
        yield f"If {name} is meant to have only some pages, name them with --pages."


def _layout(a: Side, b: Side | None, options: Options) -> Layout:
    if options.carriage_control:
        return options.carriage_control in ("a", "both"), options.carriage_control in ("b", "both")
    texts = [each for each in (a, b) if isinstance(each, Text) and not each.is_tape]
    if len(texts) == 2 and not any(is_titled(each.content) for each in texts):
        return carriage.which_have_control(texts[0].content, texts[1].content)
    one, other = (
        isinstance(each, Text) and (each.is_tape or carriage.has_control(each.content))
        for each in (a, b)
    )
    return one, other


def _printout(side: Side, has_control: bool, options: Options) -> Printout:
    if isinstance(side, Printout):
        return side
    return side.printout(has_control, is_certain=options.carriage_control is not None)


def _parts(a: Side, b: Side, layout: Layout, options: Options) -> tuple[Printout, Printout]:
    expected, actual = (
        _printout(_overprinted(side, other) if has_control else side, has_control, options)
        for side, other, has_control in ((a, b, layout[0]), (b, a, layout[1]))
    )
    listings = is_listing(expected), is_listing(actual)
    if all(listings) and not options.pages:
        note = (
            "Both are IBSYS listings, so the system's pages are compared too; "
            "--pages 1- takes the program's alone."
        )
        expected, actual = replace(closed_up(expected), notes=(note,)), closed_up(actual)
    else:
        expected = program_of(expected) if listings[0] else expected
        actual = program_of(actual) if listings[1] else actual
    if numbers := options.page_numbers(expected):
        expected, actual = chosen_pages(expected, actual, numbers)
    if options.ignore:
        return without_matches(expected, options.ignore), without_matches(actual, options.ignore)
    return expected, actual


def _overprinted(side: Side, other: Side) -> Side:
    """A line that the other file prints over the last has become a line of its own."""
    if isinstance(side, Text) and isinstance(other, Text) and other.overprints:
        return side._replace(content=side.content.replace("\n+", "\n "))
    return side
