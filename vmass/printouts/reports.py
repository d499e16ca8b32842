"""From what `golden` finds to the public result, with its reports."""

import math
from collections.abc import Iterable, Iterator

from golden import Comparison, results
from vmass.printouts import write_text
from vmass.printouts.results import Difference, DiffResult


def of_comparison(comparison: Comparison, *, everything: bool) -> DiffResult:
    def html() -> Iterator[str]:
        from vmass.printouts.write_html import html_report

        return html_report(comparison, everything=everything)

    def text() -> Iterator[str]:
        return ended(write_text.text_report(comparison, everything=everything))

    listed = comparison.differences if everything else comparison.failures
    return DiffResult(
        comparison.agrees,
        tuple(map(_difference, listed)),
        write_text.verdict(comparison),
        comparison.compared,
        tuple(comparison.notes),
        {"text": text, "html": html},
    )


def of_failure(verdict: str) -> DiffResult:
    """A result with nothing to compare."""

    def html() -> tuple[str, ...]:
        from html import escape

        from vmass.presentation.page import PAGE_END, page_start

        start = page_start("1966 against ours", "diff")
        return start, f'<p class="verdict fails">{escape(verdict)}</p>\n', PAGE_END

    return DiffResult(False, (), verdict, 0, (), {"text": lambda: ended([verdict]), "html": html})


def ended(lines: Iterable[str]) -> Iterator[str]:
    return (f"{line}\n" for line in lines)


def _difference(found: results.Difference) -> Difference:
    page, line, column = found.place
    if isinstance(found, results.TextDifference):
        name = found.label or ("text" if column else "line" if line else "page")
        return Difference(page, line or None, column or None, name, found.expected, found.actual)
    # The report shows a misread digit with its mark. Here it would pass for what 1966 printed.
    known = {found.evidence.text: found.evidence.pattern} if found.evidence else {}
    a, b = (known.get(text, text).strip() for text in (found.expected, found.actual))
    size = found.size if math.isfinite(found.size) else None
    return Difference(page, line, column, found.label, a, b, size, found.fails)
