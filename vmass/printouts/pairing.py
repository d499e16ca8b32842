"""Reads two sources in the same way, and compares the parts of them that are asked for."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import golden
from golden import Comparison, Printout, carriage
from golden.excerpts import chosen_pages, without_matches
from golden.listings import closed_up, is_listing, program_of, set_aside
from golden.reading import is_titled
from golden.results import TextDifference
from modern_port.errors import InputError
from vmass.printouts.arguments import Options
from vmass.printouts.loading import Job, Text, is_printed_pages, load_text
from vmass.sources import Source

_MANY_LINES = 10

Side = Text | Printout
Comparer = Callable[[float | None, float], Comparison]
"""Is given a tolerance and an absolute bound."""


def comparer(a: Source | Job, b: Source | Job, options: Options) -> Comparer:
    if options.transcription:
        return _of_transcription(_load(a, "A"), load_text(b, "B"), options)
    sides = [_load(a, "A"), _load(b, "B")]
    _refuse_web_page(sides)
    _refuse_other_text(sides, options)
    layout = _layout(sides, options)
    literal = (
        _parts([*sides], (False, False), options) if _in_doubt(sides, layout, options) else None
    )
    expected, actual = _parts(sides, layout, options)
    if expected.is_foreign and actual.is_foreign and layout[0] != layout[1]:
        name = (expected if layout[0] else actual).name
        note = f"Column 1 of {name} is taken for carriage control."
        expected = replace(expected, notes=(note, *expected.notes))
    return partial(_compare, (expected, actual), literal, options)


def _compare(
    parts: tuple[Printout, Printout],
    literal: tuple[Printout, Printout] | None,
    options: Options,
    tolerance: float | None,
    absolute: float,
) -> Comparison:
    result = golden.compare(*parts, tolerance, absolute)
    if literal:
        # In the files as they stand nothing is guessed, so they have the last word.
        as_they_stand = golden.compare(*literal, tolerance, absolute)
        if result.agrees and not as_they_stand.agrees:
            as_they_stand.notes.append(
                "They would agree if column 1 were carriage control; if it is, say so with "
                "--carriage-control."
            )
        if result.agrees or as_they_stand.agrees:
            return as_they_stand
    if not (result.is_foreign or result.empty or result.agrees):
        result.notes += _advice(result, options)
    return result


def _of_transcription(side: Side, typed: Text, options: Options) -> Comparer:
    from golden.typed.comparing import compare_typed

    printout = _printout(side, _layout([side], options)[0], options)
    if not printout.is_foreign:
        typed.refuse_deck()
    printout = program_of(printout) if is_listing(printout) else printout
    pages = options.page_numbers(printout)
    lines = typed.lines()
    has_control = typed.is_tape or carriage.has_control(typed.content)
    if is_listing(listing := typed.printout(has_control)):
        program = program_of(listing)
        systems = set_aside(listing, program)
        # They are blanked, so that the rest keep their numbers in the file.
        lines = ["" if line[int(has_control) :].strip() in systems else line for line in lines]
        printout = replace(printout, notes=(*printout.notes, *program.notes))
    if options.ignore:
        printout = without_matches(printout, options.ignore)
        lines = ["" if any(p.search(line) for p in options.ignore) else line for line in lines]
    return partial(compare_typed, printout, lines, typed.name, pages=pages)


def _load(source: Source | Job, role: str) -> Side:
    return golden.printed_pages() if is_printed_pages(source) else load_text(source, role)


def _refuse_web_page(sides: list[Side]) -> None:
    names = [each.name for each in sides if isinstance(each, Text) and each.is_web_page]
    if len(names) == 1:
        raise InputError(f"{names[0]}: the file is a web page, not a printout's text")


def _refuse_other_text(sides: list[Side], options: Options) -> None:
    """Any two texts can be compared, but only a printout has pages like the 1966 program's."""
    for side, other in sides, sides[::-1]:
        needs_pages = isinstance(other, Printout) or (options.pages and is_titled(other.content))
        # An empty file is what a port that crashes leaves, and so is a difference.
        if needs_pages and isinstance(side, Text) and side.content and not side.content.isspace():
            side.refuse_deck()
            if not side.is_of_the_program:
                raise InputError(
                    f"{side.name}: the file is no printout of the 1966 program: "
                    "it has neither its title nor any field of its pages"
                )


def _guessed(sides: list[Side], options: Options) -> list[str]:
    """Both texts, if nothing says whether either has carriage control."""
    texts = [each.content for each in sides if isinstance(each, Text) and not each.is_tape]
    return texts if len(texts) == 2 and not options.carriage_control else []


def _layout(sides: list[Side], options: Options) -> tuple[bool, ...]:
    """Whether each side has carriage control in column 1."""
    if options.carriage_control:
        return tuple(options.carriage_control in (name, "both") for name in "ab")
    if (texts := _guessed(sides, options)) and not any(map(is_titled, texts)):
        return carriage.which_have_control(*texts)
    return tuple(
        isinstance(each, Text) and (each.is_tape or carriage.has_control(each.content))
        for each in sides
    )


def _in_doubt(sides: list[Side], layout: tuple[bool, ...], options: Options) -> bool:
    """To ask for pages is to say that the control is real, if it is what makes them."""
    texts = _guessed(sides, options)
    return (
        bool(texts)
        and not (options.pages and carriage.makes_pages(texts[0]))
        and carriage.hides_difference(texts, layout, options.ignore)
    )


def _printout(side: Side, has_control: bool, options: Options) -> Printout:
    if isinstance(side, Printout):
        return side
    return side.printout(has_control, is_certain=options.carriage_control is not None)


def _parts(
    sides: list[Side], layout: tuple[bool, ...], options: Options
) -> tuple[Printout, Printout]:
    """It empties `sides` as it goes, so that a long text is not held twice."""
    if any(isinstance(each, Text) and each.overprints for each in sides):
        sides[:] = map(_overprinted, sides, layout)
    expected, actual = (_printout(sides.pop(0), has_control, options) for has_control in layout)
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
    # "1-" leaves nothing out, so a page that only B has is still a difference.
    if (numbers := options.page_numbers(expected)) and options.pages != ((1, None),):
        expected, actual = chosen_pages(expected, actual, numbers)
    if not options.ignore:
        return expected, actual
    left = without_matches(expected, options.ignore), without_matches(actual, options.ignore)
    # A side with no page left is empty, which is a difference.
    if all(each.pages for each in left) and not _has_field(*left) and _has_field(expected, actual):
        raise InputError(
            f"--ignore leaves out every field of {expected.name} and {actual.name}, "
            "so no number would be compared"
        )
    return left


def _has_field(*printouts: Printout) -> bool:
    return any(line.fields() for each in printouts for page in each.pages for line in page)


def _overprinted(side: Side, has_control: bool) -> Side:
    """A line that the other file prints over the last has become a line of its own."""
    if has_control and isinstance(side, Text):
        return side._replace(content=side.content.replace("\n+", "\n "))
    return side


def _advice(result: Comparison, options: Options) -> Iterator[str]:
    """What a printout that is far from the 1966 program's may be."""
    texts = [each for each in result.differences if isinstance(each, TextDifference)]
    pages = [each for each in texts if not each.place.line]
    name = result.actual.name
    if not result.compared and not _has_field(result.actual):
        yield f"{name} has no number that the 1966 program printed."
    elif len(texts) - len(pages) >= _MANY_LINES:
        yield f"If {name} was typed or scanned, --transcription compares it whatever its layout."
    elif not options.pages and pages[1:] and all(each.actual is None for each in pages):
        yield f"If {name} is meant to have only some pages, name them with --pages."
