"""`diff`, which loads nothing that runs a deck unless the noise test is asked for."""

import sys
from collections.abc import Callable, Iterable

from modern_port.errors import InputError
from vmass.arguments import check_progress, flag
from vmass.printouts import arguments, reports
from vmass.printouts.arguments import Options, Pattern
from vmass.printouts.loading import Job, is_printed_pages
from vmass.printouts.pairing import comparer
from vmass.printouts.results import DiffResult
from vmass.sources import Source


def diff(
    a: Source | Job,
    b: Source | Job,
    *,
    tolerance: float | None = None,
    absolute: float = 0.0,
    pages: str | int | Iterable[int] | None = None,
    ignore: Pattern | Iterable[Pattern] | None = None,
    transcription: bool = False,
    carriage_control: str | None = None,
    noise: int | None = None,
    all: bool = False,
    progress: Callable[[float], object] | None = None,
) -> DiffResult:
    """Compare two printouts, or any two texts: words as words, and numbers as numbers.

    Args:
        a: What is expected: a path, an open file, a `JobResult`, or "1966" for the printed pages.
            A file may hold an IBSYS listing or a SYSOU1 tape, and 256 MiB at most.
        b: What is compared with it, in any of the same forms.
        tolerance: How far a number may differ, as a share of itself or, in a printout of the 1966
            program, of its vector's length. 0 asks for every known digit. The default is 2e-9,
            widened for the few fields of the sample that rounding moves by more.
        absolute: Also pass a number that differs by no more than this.
        pages: Only these pages of `a`, as "4,7-9" or as numbers. `b` may hold only those.
        ignore: Leave out each line in which this regular expression, or one of these, is found.
        transcription: `b` was typed or scanned. Only the rows that it has are compared, blanks and
            slips in labels are free, `?` is an unknown digit, and a letter in a number is the digit
            that it looks like.
        carriage_control: Which files have it in column 1: "a", "b", "both" or "neither". By
            default that is worked out from the two.
        noise: In place of a tolerance, judge a run of the sample against "1966" by the rounding
            noise of this many copies in 7094 arithmetic; True is 24. They fly on every core.
        all: List the differences within tolerance too, and every failure and note in the report.
        progress: Is told the share of the copies that have been flown.

    Raises:
        FileError: A file cannot be read. This is an `OSError` too.
        InputError: A file holds no text, a page does not exist, or another argument is bad.
            A transcription, or a text that is compared with "1966", has no field of the pages.
    """
    bounds, everything = arguments.bounds(tolerance, absolute), flag("all", all)
    options = Options(
        arguments.page_ranges(pages),
        arguments.patterns(ignore),
        flag("transcription", transcription),
        arguments.layout(carriage_control),
    )
    count = arguments.copies(noise, *bounds)
    check_progress(progress)
    if (a is b and hasattr(a, "read")) or (
        isinstance(a, str) and isinstance(b, str) and a == b == "-"
    ):
        raise InputError("only one of the two printouts can come from the same stream")
    if count and not is_printed_pages(a):
        raise InputError(
            "--noise judges a run of the sample by the printed pages, so A must be 1966"
        )
    with arguments.public_errors():
        compare = comparer(a, b, options)
        # The noise can judge only printouts that differ in nothing but their numbers.
        if not count or not (lined_up := compare(sys.float_info.max, 0.0)).agrees:
            comparison = compare(*bounds)
            if count:
                comparison.notes.append("The noise test needs a run that prints the same lines.")
            return reports.of_comparison(comparison, everything=everything)
    from vmass.printouts.sample_runs import run_by_noise

    return run_by_noise(lined_up, count, progress, everything=everything)
