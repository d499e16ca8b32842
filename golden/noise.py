"""Judges the 1966 pages by the rounding noise of our own copies of the sample."""

import math
import statistics
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from golden.evidence import Evidence
from golden.fields import labels_of
from golden.numbers import is_scaled, spell, value_of
from golden.printout import Place, Printout
from golden.results import Comparison

LIMIT = 5
"""How many noises a field may lie from the copies' mean."""
_MOST = 1e150  # noises, so that a square is still a number


class Scatter(NamedTuple):
    """One field over the copies. Nothing in it comes from 1966."""

    mean: Decimal
    deviation: float
    """The standard deviation."""
    noise: float
    """That, joined with half a unit of the last printed digit."""

    @classmethod
    def of(cls, values: Sequence[Decimal]) -> "Scatter":
        mean = sum(values, Decimal(0)) / len(values)
        deviation = math.hypot(*(value - mean for value in values)) / math.sqrt(len(values) - 1)
        half_unit = 0.5 * 10.0 ** max(int(value.as_tuple().exponent) for value in values)
        return cls(mean, deviation, math.hypot(deviation, half_unit))

    def noises(self, value: Decimal) -> float:
        """How far above the mean a value lies."""
        return max(-_MOST, min(float(value - self.mean) / self.noise, _MOST))


@dataclass(frozen=True)
class JudgedField:
    index: int
    """Among all the fields of the pages."""
    place: Place
    label: str
    evidence: Evidence
    scatter: Scatter
    noises: float
    """How far above the mean the field lies, or the nearer end of its interval."""

    @property
    def mean(self) -> str:
        return spell(self.scatter.mean, scaled=is_scaled(self.evidence.text))

    @property
    def noises_by_digits(self) -> float:
        """The same for the nearest value that has every known digit, even those after a gap."""
        return self.scatter.noises(self.evidence.nearest(self.scatter.mean))


@dataclass(frozen=True)
class NoiseTest:
    copies: int
    fields: tuple[JudgedField, ...]
    """The legible ones, worst first."""
    unknown: int
    run: str | None = None
    """The name of the one run that stands in place of the copies' mean, if any."""
    notes: tuple[str, ...] = ()

    def beyond(self, noises: float) -> list[JudgedField]:
        return [field for field in self.fields if abs(field.noises) > noises]

    @property
    def agrees(self) -> bool:
        return bool(self.fields) and not self.beyond(LIMIT)

    @property
    def whole(self) -> list[JudgedField]:
        """The fields that have every digit and are not zero."""
        return [field for field in self.fields if field.evidence.is_whole and field.scatter.mean]

    @property
    def telling(self) -> list[JudgedField]:
        """The whole fields that rounding moves more than printing does. These test the noise."""
        return [f for f in self.whole if math.sqrt(2) * f.scatter.deviation > f.scatter.noise]

    @property
    def doubtful(self) -> list[JudgedField]:
        """The intervals that pass, although the digits after their first gap do not."""
        intervals = (field for field in self.fields if not field.evidence.is_whole)
        return [f for f in intervals if abs(f.noises) <= LIMIT < abs(f.noises_by_digits)]

    @property
    def root_mean_square(self) -> float:
        return math.sqrt(statistics.fmean(field.noises**2 for field in self.telling))

    @property
    def median_bound(self) -> float:
        """The limit, as a share of the field."""
        scatters = (field.scatter for field in self.telling)
        return statistics.median(LIMIT * each.noise / abs(float(each.mean)) for each in scatters)

    @property
    def chance_of_failing(self) -> float:
        """A bound on how often pages that the model itself printed would fail, if noise is normal.

        Each field's chance is Student's, as its deviation is only an estimate. Their sum is
        too high, since the fields move together and an interval is harder to miss.
        """
        widening = math.sqrt(1 + 1 / self.copies)
        scatters = (field.scatter for field in self.fields if field.scatter.deviation)
        limits = (LIMIT * each.noise / (each.deviation * widening) for each in scatters)
        return min(1.0, sum(student_tails(limit, self.copies - 1) for limit in limits))

    def noises_of(self, printout: Printout) -> list[float]:
        """Where another printout of the sample lies, for each of `fields`."""
        values = values_of(printout)
        return [field.scatter.noises(values[field.index]) for field in self.fields]


def has_same_lines(printed: Printout, copy: Printout) -> bool:
    """Whether a copy's fields can be set beside those of 1966, one for one."""
    expected, actual = ([[x.words() for x in page] for page in p.pages] for p in (printed, copy))
    return expected == actual


def judge_by_noise(printed: Printout, copies: Sequence[Printout]) -> NoiseTest:
    """There must be two copies or more, each of which `has_same_lines`."""
    scatters = dict(enumerate(map(Scatter.of, zip(*map(values_of, copies), strict=True))))
    return NoiseTest(len(copies), *_judged(printed, scatters), notes=printed.notes)


def judge_run(comparison: Comparison, copies: Sequence[Printout]) -> NoiseTest:
    """Judge the pages by the run that they are lined up with, in place of the copies' mean.

    That run is as noisy as the pages, so their difference has twice the variance.
    """
    printed = comparison.expected.whole or comparison.expected
    values = {
        comparison.expected.place(page_index, line_index)._replace(column=ours.column): value
        for page_index, page in enumerate(comparison.pages)
        for line_index, line in enumerate(page.lines())
        if line.expected and line.actual
        for ours, theirs in zip(line.expected.fields(), line.actual.fields(), strict=True)
        if (value := value_of(theirs.text)) is not None
    }
    columns = zip(_evidence(printed), zip(*map(values_of, copies), strict=True), strict=True)
    scatters = {}
    for index, ((place, _, _), column) in enumerate(columns):
        if place in values:
            _, deviation, noise = Scatter.of(column)
            scatters[index] = Scatter(values[place], math.sqrt(2) * deviation, math.sqrt(2) * noise)
    fields, unknown = _judged(printed, scatters)
    return NoiseTest(len(copies), fields, unknown, comparison.actual.name, (*comparison.notes,))


def _judged(
    printed: Printout, scatters: Mapping[int, Scatter]
) -> tuple[tuple[JudgedField, ...], int]:
    """The legible fields that have a scatter, worst first, and how many others have one."""
    fields = []
    for index, (place, label, evidence) in enumerate(_evidence(printed)):
        if (scatter := scatters.get(index)) and not evidence.is_unknown:
            nearest = (min(max(low, scatter.mean), high) for low, high in evidence.intervals())
            noises = min(map(scatter.noises, nearest), key=abs, default=_MOST)
            fields.append(JudgedField(index, place, label, evidence, scatter, noises))
    fields.sort(key=lambda field: -abs(field.noises))
    return tuple(fields), len(scatters) - len(fields)


def student_tails(t: float, freedom: int) -> float:
    """The chance that Student's variable is beyond -t or t, by the finite series in its angle."""
    angle = math.atan(t / math.sqrt(freedom))
    odd = freedom % 2
    term, total = math.cos(angle) ** odd, 0.0
    for power in range(odd, freedom - 1, 2):
        total += term
        term *= math.cos(angle) ** 2 * (power + 1) / (power + 2)
    total *= math.sin(angle)
    return max(0.0, 1 - (2 / math.pi * (angle + total) if odd else total))


def values_of(printout: Printout) -> list[Decimal]:
    fields = (field for page in printout.pages for line in page for field in line.fields())
    return [value for field in fields if (value := value_of(field.text)) is not None]


def _evidence(printed: Printout) -> Iterator[tuple[Place, str, Evidence]]:
    for page_number, page in enumerate(printed.pages, 1):
        for line_number, line in enumerate(page, 1):
            for field, label in zip(line.given, labels_of(line), strict=True):
                assert field.evidence
                place = Place(page_number, line_number, field.column)
                yield place, label, field.evidence
