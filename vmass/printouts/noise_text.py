"""The noise test, in words and for a terminal."""

import math
from collections.abc import Iterator

from golden.noise import LIMIT, JudgedField, NoiseTest
from vmass.printouts.write_text import note_lines, printable

_MOST_LISTED = 5
_NOTABLE = 3


def text_report(test: NoiseTest, arithmetic: str, *, everything: bool) -> Iterator[str]:
    """The lines of the report. Unless `everything` is asked for, the worst few fields."""
    for caption, rows in tables(test, everything=everything):
        width = max((len(row[2]) for row in rows), default=0)
        yield f"{caption}:"
        for noises, page, label, printed, mean, noise in header(test), *rows:
            yield f"{noises:>7} {page:>5}  {label:{width}}  {printed:>18}  {mean:>18}  {noise:>7}"
        yield ""
    yield from note_lines(test.notes, everything=everything)
    for count, meaning in tally(test):
        yield f"{count:6} {meaning}"
    yield from remarks(test)
    yield verdict(test, arithmetic)


def tables(test: NoiseTest, *, everything: bool) -> Iterator[tuple[str, list[tuple[str, ...]]]]:
    """Each caption, with its rows under the `header`."""
    if not everything:
        yield "The worst fields", [_row(each, each.noises) for each in test.fields[:_MOST_LISTED]]
        return
    yield "Every legible field, worst first", [_row(each, each.noises) for each in test.fields]
    if doubtful := test.doubtful:
        yield "Digit by digit", [_row(each, each.noises_by_digits) for each in doubtful]


def tally(test: NoiseTest) -> list[tuple[int, str]]:
    notable, failing = len(test.beyond(_NOTABLE)), len(test.beyond(LIMIT))
    rows = (
        (len(test.fields) - notable, f"within {_NOTABLE} times the noise"),
        (notable - failing, f"between {_NOTABLE} and {LIMIT} times"),
        (failing, f"beyond {LIMIT} times"),
        (test.unknown, "unknown in the scan"),
    )
    return [(count, f"field{'' if count == 1 else 's'} {meaning}") for count, meaning in rows]


def remarks(test: NoiseTest) -> Iterator[str]:
    if telling := test.telling:
        yield (
            f"The test rests on the {len(telling)} whole fields whose last digits scatter. "
            f"Their RMS is {test.root_mean_square:.2f} noises; a true model gives about 1."
        )
        yield f"For them, {LIMIT} noises are {test.median_bound:.1e} of the field at the median."
    steady = sum(not field.scatter.deviation for field in test.fields)
    yield f"Of the rest, {steady} are the same in every copy."
    intervals = sum(not field.evidence.is_whole for field in test.fields)
    misread = sum(bool(field.evidence.excused) for field in test.fields)
    yield (
        f"In {intervals} a digit is lost or misread, and our own output pointed to the misread in "
        f"{misread}."
    )
    yield f"If the digits after a gap counted, {len(test.doubtful)} would fail; --all lists them."
    if test.chance_of_failing < 0.5:
        once_in = math.floor(float(f"{1 / max(test.chance_of_failing, 1e-6):.3g}"))
        yield f"A true model would fail by chance less than once in {once_in:,} times."
    else:
        yield "With so few copies, a true model may well fail by chance."


def verdict(test: NoiseTest, arithmetic: str) -> str:
    names = f"1966 and {subject(test, arithmetic)}"
    noise = f"{LIMIT} times the rounding noise of {test.copies} copies"
    if test.run:
        noise += f" in {arithmetic} arithmetic"
    if test.agrees:
        return f"{names} agree, to {noise}."
    if not test.fields:
        return f"{names} do not agree: no field could be compared."
    return f"{names} differ by more than {noise}, most at {test.fields[0].place}."


def subject(test: NoiseTest, arithmetic: str) -> str:
    return printable(test.run) if test.run else f"ours ({arithmetic})"


def header(test: NoiseTest) -> tuple[str, ...]:
    return (
        "Noises",
        "Page",
        "Field",
        "1966",
        "The run" if test.run else "Mean of the copies",
        "Noise",
    )


def _row(field: JudgedField, noises: float) -> tuple[str, ...]:
    shown = f"{noises:+.1f}" if abs(noises) < 1e4 else f"{noises:+.0e}"
    noise = f"{field.scatter.noise:.1e}" if field.scatter.mean else "0"
    return shown, str(field.place.page), field.label, field.evidence.pattern, field.mean, noise
