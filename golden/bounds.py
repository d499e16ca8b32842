"""How far rounding, and the doubt in our reading, can move each field of the sample.

Near the Moon a few fields scatter by more than the default tolerance from one right port to the
next. Such a field passes within its own bound, but only if every other field keeps to its own,
which is mostly far tighter than the tolerance. A slip moves those too, and so still fails.
"""

import math
from dataclasses import replace
from functools import cache
from itertools import chain
from typing import NamedTuple

from golden.fields import labels_of
from golden.printed import DATA, printed_pages
from golden.printout import Place
from golden.results import Comparison, Difference, FieldDifference, Verdict

FILE = "bounds.txt"
NOISES = 6
"""A normal error lies further out once in 500 million times."""
# Rounding moves a whole page. The rate moves some five times as far as the position that it is of.
_MOST_AMPLIFICATION = 50


class Bound(NamedTuple):
    """Both are shares of the vector's length, or of the number if it stands alone."""

    noise: float
    """The standard deviation over right ports, joined with half a unit of the last digit."""
    doubt: float
    """How far our reading lies from their mean, by 1966's own rounding or by a misread."""


@cache
def bounds() -> dict[Place, Bound]:
    """For each field of the printed pages, by its page, its line and its number on the line."""
    table = {}
    for row in (DATA / FILE).read_text("utf-8").splitlines():
        if not row.startswith("#"):
            page, line, *numbers = row.split()
            for index, both in enumerate(numbers):
                table[Place(int(page), int(line), index)] = Bound(*map(float, both.split("/")))
    return table


def allow_for_rounding(comparison: Comparison) -> None:
    """Pass the failing fields of two printouts of the sample, if all is as rounding leaves it."""
    fields = [each for each in comparison.differences if isinstance(each, FieldDifference)]
    has_reading = comparison.expected.is_from_1966 or comparison.actual.is_from_1966
    limits = {each: _limit(each, has_reading=has_reading) for each in fields}
    failures = comparison.failures
    if not all(
        isinstance(each, FieldDifference) and each.size <= limits[each] for each in failures
    ):
        return
    if not has_reading and not all(_is_shared(each, fields) for each in fields if each.fails):
        return
    if strays := [each for each in fields if each.size > limits[each] and not each.is_near]:
        stray = max(strays, key=lambda each: each.size / (limits[each] or math.ulp(0)))
        comparison.notes.append(
            f"Rounding alone could explain what fails, but not {stray.label} at {stray.place}: "
            f"that differs by {stray.size:.2g}, where rounding reaches {limits[stray]:.2g}."
        )
        return

    def passed(each: Difference) -> Difference:
        if not (isinstance(each, FieldDifference) and each.fails):
            return each
        verdict = Verdict.MISREAD if each.misread else Verdict.WITHIN
        comparison.counts.update({verdict: 1, Verdict.BEYOND: -1})
        return replace(each, verdict=verdict, rounding=limits[each])

    comparison.pages = [
        page._replace(differences={i: tuple(map(passed, d)) for i, d in page.differences.items()})
        for page in comparison.pages
    ]
    lines = chain.from_iterable(page.differences.values() for page in comparison.pages)
    comparison.differences = list(chain.from_iterable(lines))


def _limit(field: FieldDifference, *, has_reading: bool) -> float:
    noise, doubt = _by_label().get((field.place.page, field.label), (0.0, 0.0))
    return NOISES * noise + doubt if has_reading else NOISES * math.sqrt(2) * noise


def _is_shared(field: FieldDifference, fields: list[FieldDifference]) -> bool:
    """Whether some other field of its page has moved too."""
    least = field.size / field.allowance / _MOST_AMPLIFICATION
    return any(f.place.page == field.place.page and not f.fails and f.size > least for f in fields)


@cache
def _by_label() -> dict[tuple[int, str], Bound]:
    table: dict[tuple[int, str], Bound] = {}
    for page_number, page in enumerate(printed_pages().pages, 1):
        for line_number, line in enumerate(page, 1):
            for index, label in enumerate(labels_of(line)):
                bound = bounds()[Place(page_number, line_number, index)]
                # The values of one card on page 1 share a label.
                table[page_number, label] = max(bound, table.get((page_number, label), bound))
    return table
