"""A comparison of two printouts, in words and for a terminal."""

import math
from collections.abc import Iterator

from golden.results import Comparison, Difference, FieldDifference, TextDifference, Verdict

_MOST_LISTED = 5
_MOST_COLUMNS = 132  # the width of the printer


def text_report(comparison: Comparison, *, everything: bool) -> Iterator[str]:
    """The lines of the report. Unless `everything` is asked for, the first few failures."""
    listed = comparison.differences if everything else comparison.failures[:_MOST_LISTED]
    for difference in listed:
        yield from _entry(comparison, difference)
        yield ""
    if (more := len(comparison.failures) - len(listed)) > 0:
        yield f"... and {more} more; --all lists them."
        yield ""
    for count, meaning in tally(comparison):
        yield f"{count:6} {meaning}"
    yield from conclusions(comparison)


def tally(comparison: Comparison) -> list[tuple[int, str]]:
    """How many fields met each verdict, leaving out those that cannot apply."""
    verdicts = list(Verdict)
    if not (comparison.expected.is_transcribed or comparison.actual.is_transcribed):
        verdicts = [each for each in verdicts if each not in (Verdict.MISREAD, Verdict.UNKNOWN)]
    if not comparison.counts[Verdict.UNMATCHED]:
        verdicts.remove(Verdict.UNMATCHED)
    rows = [(comparison.counts[verdict], "field", verdict.value) for verdict in verdicts]
    if comparison.is_foreign:
        rows.insert(0, (comparison.identical_lines, "line", "identical, and skipped"))
    texts = sum(isinstance(each, TextDifference) for each in comparison.differences)
    rows.append((texts, "difference", "of text"))
    return [(count, f"{noun}{'' if count == 1 else 's'} {rest}") for count, noun, rest in rows]


def conclusions(comparison: Comparison) -> Iterator[str]:
    if worst := comparison.worst:
        yield f"Worst difference: {size_of(worst)}, at {worst.place} ({printable(worst.label)})."
    yield verdict(comparison)


def verdict(comparison: Comparison) -> str:
    names = " and ".join(_names(comparison))
    if comparison.agrees:
        absolute = f", or to within {comparison.absolute:g}" if comparison.absolute else ""
        return f"{names} agree, to a tolerance of {comparison.tolerance:g}{absolute}."
    if comparison.empty:
        empty = "both are" if comparison.empty[1:] else f"{printable(comparison.empty[0].name)} is"
        return f"{names} differ: {empty} empty."
    return f"{names} differ, first at {comparison.failures[0].place}."


def size_of(difference: FieldDifference) -> str:
    if math.isinf(difference.size):
        return "not a number"
    if difference.is_near:
        return f"{difference.size:.2g}, but within the absolute bound"
    if difference.allowance == 1:
        return f"{difference.size:.2g}"
    return f"{difference.size:.2g}, where {difference.allowance} times the tolerance is allowed"


def describe(comparison: Comparison, difference: Difference) -> str:
    """What kind of difference this is."""
    if isinstance(difference, FieldDifference):
        size = f" ({size_of(difference)})" if difference.size else ""
        return f"{printable(difference.label)}: {difference.verdict.value}{size}"
    expected, actual = _names(comparison)
    thing = "line" if difference.place.line else "page"
    if "" in (difference.expected, difference.actual):
        thing = f"blank {thing}"
    if difference.actual is None:
        return f"this {thing} of {expected} is missing from {actual}"
    if difference.expected is None:
        return f"this {thing} of {actual} is not in {expected}"
    return "the text differs"


def printable(text: str) -> str:
    """Text from a user's file, cut to the printer's width and with no control characters."""
    shown = "".join(each if each.isprintable() else "\ufffd" for each in text[:_MOST_COLUMNS])
    return shown + "..." if len(text) > _MOST_COLUMNS else shown


def _names(comparison: Comparison) -> tuple[str, str]:
    return printable(comparison.expected.name), printable(comparison.actual.name)


def _entry(comparison: Comparison, difference: Difference) -> Iterator[str]:
    yield f"{difference.place}: {describe(comparison, difference)}"
    expected, actual = _names(comparison)
    rows = [(expected, difference.expected), (actual, difference.actual)]
    if isinstance(difference, FieldDifference):
        marks = dict.fromkeys(difference.differing, "^") | dict.fromkeys(difference.misread, "m")
        width = max(marks, default=-1) + 1
        rows.append(("", "".join(marks.get(place, " ") for place in range(width))))
        if difference.evidence:
            rows.append(("OCR", difference.evidence.ocr))
    shown = [(name, text) for name, text in rows if text]
    margin = max((len(name) for name, _ in shown), default=0)
    for name, text in shown:
        yield f"  {name:{margin}}  {printable(text)}"
