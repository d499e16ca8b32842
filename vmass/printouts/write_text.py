"""A comparison of two printouts, in words and for a terminal."""

import math
from collections.abc import Iterator, Sequence

from golden.results import Comparison, Difference, FieldDifference, TextDifference, Verdict

_MOST_LISTED = 5
_MOST_COLUMNS = 132  # the width of the printer
_MOST_IN_A_NOTE = 1000


def text_report(comparison: Comparison, *, everything: bool) -> Iterator[str]:
    """The lines of the report. Unless `everything` is asked for, the first few failures."""
    listed = comparison.differences if everything else comparison.failures[:_MOST_LISTED]
    for difference in listed:
        yield from _entry(comparison, difference)
        yield ""
    if (more := len(comparison.failures) - len(listed)) > 0:
        yield f"... and {more} more; --all lists them."
        yield ""
    yield from note_lines(comparison.notes, everything=everything)
    for count, meaning in tally(comparison):
        yield f"{count:6} {meaning}"
    yield from conclusions(comparison)


def note_lines(notes: Sequence[str], *, everything: bool) -> Iterator[str]:
    yield from (f"Note: {n}" for n in some_notes(notes, len(notes) if everything else _MOST_LISTED))
    if notes:
        yield ""


def some_notes(notes: Sequence[str], most: int) -> Iterator[str]:
    """Each is a sentence, with perhaps some lines of a picture under it."""
    for note in notes[:most]:
        yield "\n".join(printable(line, _MOST_IN_A_NOTE) for line in note.split("\n"))
    if len(notes) > most:
        yield f"... and {len(notes) - most} more notes; --all lists them."


def tally(comparison: Comparison) -> list[tuple[int, str]]:
    """How many fields met each verdict, leaving out those that cannot apply."""
    verdicts = list(Verdict)
    if not (comparison.expected.is_from_1966 or comparison.actual.is_from_1966):
        verdicts.remove(Verdict.MISREAD)
        if not comparison.counts[Verdict.UNKNOWN]:
            verdicts.remove(Verdict.UNKNOWN)
    if not comparison.counts[Verdict.UNMATCHED]:
        verdicts.remove(Verdict.UNMATCHED)
    rows = [(comparison.counts[verdict], "field", verdict.value) for verdict in verdicts]
    if comparison.is_typed:
        rows.append((comparison.unplaced, "number", "that could not be placed"))
    elif comparison.is_foreign:
        rows.insert(0, (comparison.identical_lines, "line", "identical, and skipped"))
    causes = [each.cause for each in comparison.differences if isinstance(each, TextDifference)]
    rows.append((causes.count(""), "difference", "of text"))
    if slips := len(causes) - causes.count(""):
        rows.append((slips, "slip", "in the readings"))
    return [(count, f"{noun}{'' if count == 1 else 's'} {rest}") for count, noun, rest in rows]


def conclusions(comparison: Comparison) -> Iterator[str]:
    total = f"Fields compared: {comparison.compared}"
    if comparison.is_foreign and not comparison.is_typed:
        total += ", on the lines that are not identical"
    elif comparison.expected.whole and (pages := len(comparison.pages)):
        total += f", on {pages} of {counted(len(comparison.expected.whole.pages), 'page')}"
    yield f"{total}."
    if worst := comparison.worst:
        yield f"Worst difference: {size_of(worst)}, at {worst.place} ({printable(worst.label)})."
    yield verdict(comparison)


def verdict(comparison: Comparison) -> str:
    names = " and ".join(_names(comparison))
    if comparison.agrees:
        absolute = f", or to within {comparison.absolute:g}" if comparison.absolute else ""
        fields = (each for each in comparison.differences if isinstance(each, FieldDifference))
        count = sum(each.rounding > 0 for each in fields)
        rounding = f", and in {counted(count, 'field')} to within rounding" if count else ""
        bounds = f"to a tolerance of {comparison.tolerance:g}{absolute}{rounding}"
        unplaced = f", but {counted(comparison.unplaced, 'number')} could not be placed"
        return f"{names} agree, {bounds}{unplaced if comparison.unplaced else ''}."
    if comparison.is_typed and not comparison.compared:
        return f"{names} do not agree: no field could be compared."
    if isinstance(first := next(iter(comparison.failures), None), TextDifference) and first.cause:
        return f"The readings do not hold together, first at {first.place}."
    if comparison.empty:
        empty = "both are" if comparison.empty[1:] else f"{printable(comparison.empty[0].name)} is"
        return f"{names} differ: {empty} empty."
    return f"{names} differ, first at {comparison.failures[0].place}."


def size_of(difference: FieldDifference) -> str:
    if math.isinf(difference.size):
        return "not a number"
    if difference.is_near:
        return f"{difference.size:.2g}, but within the absolute bound"
    if difference.rounding:
        return f"{difference.size:.2g}, where rounding reaches {difference.rounding:.2g}"
    if text := difference.in_doubt:
        return f"{difference.size:.2g} if {text} is two numbers that touch, which is in doubt"
    if difference.allowance == 1:
        return f"{difference.size:.2g}"
    return f"{difference.size:.2g}, where {difference.allowance} times the tolerance is allowed"


def describe(comparison: Comparison, difference: Difference) -> str:
    """What kind of difference this is."""
    if isinstance(difference, FieldDifference):
        size = f" ({size_of(difference)})" if difference.size else ""
        return f"{printable(difference.label)}: {difference.verdict.value}{size}"
    if difference.cause:
        return f"{difference.label}: {printable(difference.cause, _MOST_IN_A_NOTE)}"
    expected, actual = _names(comparison)
    thing = "line" if difference.place.line else "page"
    if "" in (difference.expected, difference.actual):
        thing = f"blank {thing}"
    if difference.actual is None:
        return f"this {thing} of {expected} is missing from {actual}"
    if difference.expected is None:
        return f"this {thing} of {actual} is not in {expected}"
    return "the text differs"


def printable(text: str, most: int = _MOST_COLUMNS) -> str:
    """Text from a user's file, cut to the printer's width and with no control characters."""
    shown = "".join(each if each.isprintable() else "\ufffd" for each in text[:most])
    return shown + "..." if len(text) > most else shown


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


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
        if evidence := difference.evidence:
            rows.append((evidence.source if evidence.credit else "OCR", evidence.ocr))
        if difference.typed:
            line, typed = difference.typed
            rows.append((f"line {line}", typed if typed[:1] in "-+?" else f" {typed}"))
    elif difference.cause:
        rows[1] = "typed", difference.actual
    shown = [(name, text) for name, text in rows if text]
    margin = max((len(name) for name, _ in shown), default=0)
    for name, text in shown:
        yield f"  {name:{margin}}  {printable(text)}"
