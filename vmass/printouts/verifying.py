"""`verify`."""

from collections.abc import Callable

import golden
from golden.results import TextDifference
from legacy.runtime.arithmetics import DEFAULT, arithmetic_named
from vmass.arguments import check_progress, flag
from vmass.printouts import arguments, sample_runs
from vmass.printouts.loading import load_text
from vmass.printouts.results import DiffResult
from vmass.sources import Source


def verify(
    arithmetic: str = DEFAULT,
    noise: int | None = None,
    *,
    tolerance: float | None = None,
    absolute: float = 0.0,
    readings: Source | None = None,
    all: bool = False,
    progress: Callable[[float], object] | None = None,
) -> DiffResult:
    """Run the report's sample problem, and compare it with the pages printed in 1966.

    Args:
        arithmetic: "7094" or "ieee".
        noise: In place of a tolerance, allow each field five times the rounding noise of this
            many copies of the sample; True is 24. They fly on every core.
        readings: A transcription of any pages of the paper, whose digits replace ours. The
            result's `notes` say what it fills in, confirms and contradicts. If its numbers break
            one of the rules that tie them together, the result does not agree.
        tolerance, absolute, all, progress: As for `diff`.

    Raises:
        FileError: The readings cannot be read. This is an `OSError` too.
        InputError: The readings hold no field of the pages, or another argument is bad.
    """
    bounds, everything = arguments.bounds(tolerance, absolute), flag("all", all)
    count = arguments.copies(noise, *bounds)
    check_progress(progress)
    printed = golden.printed_pages()
    slips: list[TextDifference] = []
    with arguments.public_errors():
        arithmetic_named(arithmetic)
        if readings is not None:
            from golden.readings import with_readings

            typed = load_text(readings, "the transcription")
            typed.refuse_deck()
            printed, slips = with_readings(printed, typed.lines(), typed.name)
    if count and not slips:
        return sample_runs.ours_by_noise(
            printed, arithmetic, count, progress, everything=everything
        )
    return sample_runs.ours_by_tolerance(printed, arithmetic, bounds, slips, everything=everything)
