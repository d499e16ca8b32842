"""Runs the sample, and judges by the tolerance or by the noise what comes of it."""

from collections.abc import Callable, Iterator
from functools import wraps
from typing import ParamSpec

import golden
from golden import Comparison, Printout
from golden.noise import LIMIT, JudgedField, NoiseTest, has_same_lines, judge_by_noise, judge_run
from golden.results import TextDifference
from legacy.runtime.arithmetics import DEFAULT, NAMES
from vmass.printouts import copies, noise_text, reports
from vmass.printouts.results import Difference, DiffResult

Progress = Callable[[float], object] | None
_Arguments = ParamSpec("_Arguments")


class _NotTheSample(Exception):
    """The deck is ours and ran in 1966, so its failure is a difference, and not bad input."""


def _failure_as_result(call: Callable[_Arguments, DiffResult]) -> Callable[_Arguments, DiffResult]:
    @wraps(call)
    def judged(*arguments: _Arguments.args, **options: _Arguments.kwargs) -> DiffResult:
        try:
            return call(*arguments, **options)
        except _NotTheSample as error:
            return reports.of_failure(str(error))

    return judged


@_failure_as_result
def ours_by_tolerance(
    printed: Printout,
    arithmetic: str,
    bounds: tuple[float | None, float],
    slips: list[TextDifference],
    *,
    everything: bool,
) -> DiffResult:
    comparison = golden.compare(printed, _fly(arithmetic, 1, None)[0], *bounds)
    comparison.differences[:0] = slips
    return reports.of_comparison(comparison, everything=everything)


@_failure_as_result
def ours_by_noise(
    printed: Printout, arithmetic: str, count: int, progress: Progress, *, everything: bool
) -> DiffResult:
    test = judge_by_noise(printed, _copies(arithmetic, count, progress))
    return _result(test, arithmetic, everything=everything)


@_failure_as_result
def run_by_noise(
    lined_up: Comparison, count: int, progress: Progress, *, everything: bool
) -> DiffResult:
    test = judge_run(lined_up, _copies(DEFAULT, count, progress))
    return _result(test, DEFAULT, everything=everything)


def _fly(arithmetic: str, count: int, progress: Progress) -> list[Printout]:
    try:
        texts = copies.fly_copies([(arithmetic, nudges) for nudges in range(count)], progress)
    except ValueError as error:
        raise _NotTheSample(f"The sample did not finish, as it did in 1966: {error}") from None
    return [golden.read_printout(text, f"ours ({arithmetic})") for text in texts]


def _copies(arithmetic: str, count: int, progress: Progress) -> list[Printout]:
    flown = _fly(arithmetic, count, progress)
    for number, copy in enumerate(flown, 1):
        if not has_same_lines(golden.printed_pages(), copy):
            raise _NotTheSample(f"Our copy {number} prints other lines; see `vmass verify`.")
    return flown


def _result(test: NoiseTest, arithmetic: str, *, everything: bool) -> DiffResult:
    def html() -> Iterator[str]:
        from vmass.printouts.noise_html import html_report

        [name] = set(NAMES) - {arithmetic}
        other = None if test.run else _fly(name, 1, None)[0]
        return html_report(test, arithmetic, other, everything=everything)

    def text() -> Iterator[str]:
        return reports.ended(noise_text.text_report(test, arithmetic, everything=everything))

    listed = [each for each in test.fields if each.noises] if everything else test.beyond(LIMIT)
    return DiffResult(
        test.agrees,
        tuple(map(_difference, sorted(listed, key=lambda each: each.place))),
        noise_text.verdict(test, arithmetic),
        len(test.fields),
        test.notes,
        {"text": text, "html": html},
    )


def _difference(field: JudgedField) -> Difference:
    a, b, size = field.evidence.pattern.strip(), field.mean.strip(), abs(field.noises)
    return Difference(*field.place, field.label, a, b, size, size > LIMIT)
