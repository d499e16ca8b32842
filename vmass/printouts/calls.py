"""`diff` and `verify`."""

from collections.abc import Callable

import golden
from golden.noise import has_same_lines, judge_by_noise
from modern_port.errors import InputError
from vmass.printouts import arguments, reports
from vmass.printouts.loading import Job, load_printout
from vmass.printouts.results import DiffResult
from vmass.sources import Source


def diff(
    a: Source | Job,
    b: Source | Job,
    *,
    tolerance: float | None = None,
    absolute: float = 0.0,
    all: bool = False,
) -> DiffResult:
    """Compare two printouts, or any two texts: words as words, and numbers as numbers.

    Args:
        a: What is expected: a path, an open file, a `JobResult`, or "1966" for the printed pages.
        b: What is compared with it, in any of the same forms.
        tolerance: How far a number may differ, as a share of itself or, in a printout of the 1966
            program, of its vector's length. 0 asks for every known digit. The default is 2e-9.
        absolute: Also pass a number that differs by no more than this.
        all: List the differences within tolerance too, and every failure in the report.

    Raises:
        FileError: A file cannot be read. This is an `OSError` too.
        InputError: A file holds no text, or another argument cannot be used.
    """
    bounds = _bounds(tolerance, absolute)
    everything = arguments.switch("all", all)
    if (a is b and (hasattr(a, "read") or a == "-")) or (a, b) == ("-", "-"):
        raise InputError("only one of the two printouts can come from a stream")
    with arguments.public_errors():
        comparison = golden.compare(load_printout(a), load_printout(b), *bounds)
    return reports.of_comparison(comparison, everything=everything)


def verify(
    arithmetic: str = "7094",
    noise: int | None = None,
    *,
    tolerance: float | None = None,
    absolute: float = 0.0,
    all: bool = False,
    progress: Callable[[float], object] | None = None,
) -> DiffResult:
    """Run the report's sample problem, and compare it with the pages printed in 1966.

    Args:
        arithmetic: "7094" or "ieee".
        noise: In place of a tolerance, allow each field five times the rounding noise of this
            many copies of the sample; True is 24. They are flown on every core.
        tolerance, absolute, all: As for `diff`.
        progress: Is told the share of the copies that have been flown.

    Raises:
        InputError: An argument cannot be used.
    """
    from legacy.runtime.arithmetics import NAMES, arithmetic_named
    from vmass.printouts import copies

    bounds = _bounds(tolerance, absolute)
    everything = arguments.switch("all", all)
    count = arguments.copies(noise, tolerance, absolute)
    if not (progress is None or callable(progress)):
        raise InputError(f"progress must be a function, not {progress!r:.60}")
    with arguments.public_errors():
        arithmetic_named(arithmetic)
    printed = golden.printed_pages()
    try:
        texts = copies.fly_copies([(arithmetic, k) for k in range(count or 1)], progress)
    except ValueError as error:
        # The deck is ours and ran in 1966, so its failure is a difference, and not bad input.
        return reports.of_failure(f"The sample did not finish, as it did in 1966: {error}")
    ours = [golden.read_printout(text, f"ours ({arithmetic})") for text in texts]
    if not count:
        return reports.of_comparison(
            golden.compare(printed, ours[0], *bounds), everything=everything
        )
    for number, copy in enumerate(ours, 1):
        if not has_same_lines(printed, copy):
            return reports.of_failure(f"Our copy {number} prints other lines; see `vmass verify`.")
    [other] = set(NAMES) - {arithmetic}
    return reports.of_noise_test(
        judge_by_noise(printed, ours),
        arithmetic,
        lambda: golden.read_printout(copies.fly_copies([(other, 0)])[0], other),
        everything=everything,
    )


def _bounds(tolerance: float | None, absolute: float) -> tuple[float | None, float]:
    relative = None if tolerance is None else arguments.bound("tolerance", tolerance)
    return relative, arguments.bound("absolute", absolute)
