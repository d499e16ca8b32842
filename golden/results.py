"""What a comparison finds."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property
from typing import NamedTuple

from golden.alignment import Pair, paired
from golden.evidence import Evidence
from golden.printout import Line, Page, Place, Printout, Typed


class Verdict(Enum):
    """What became of one field."""

    EQUAL = "equal in every known digit"
    WITHIN = "within tolerance"
    MISREAD = "within tolerance but for a misread"
    UNKNOWN = "unknown in the scan"
    BEYOND = "beyond tolerance"
    UNMATCHED = "with no counterpart"


@dataclass(frozen=True, slots=True)
class FieldDifference:
    """Two fields that are not simply equal. Those of the 1966 program are spelled as it did."""

    place: Place
    label: str
    verdict: Verdict
    expected: str
    actual: str
    differing: tuple[int, ...]
    """The index of each character that differs, misreads apart."""
    misread: tuple[int, ...]
    size: float
    """The least difference that the known digits allow, over the length of the vector."""
    allowance: int
    """How many times the tolerance this field may differ by."""
    evidence: Evidence | None
    is_near: bool = False
    """Whether it is beyond the tolerance, and passes by the absolute bound."""
    rounding: float = 0.0
    """If it is beyond the tolerance and passes as rounding, the size that rounding may have."""
    in_doubt: str = ""
    """If it fails only when a text is read as two numbers that touch, that text."""
    typed: Typed | None = None

    @property
    def fails(self) -> bool:
        return self.verdict is Verdict.BEYOND


@dataclass(frozen=True, slots=True)
class TextDifference:
    """A line or a page that is changed, or that one side lacks, which is then None.

    The place is in the expected printout, unless only the actual one has the text.
    """

    place: Place
    expected: str | None
    actual: str | None
    label: str = ""
    cause: str = ""
    """These two are for a typed field that is wrong whatever the port prints."""
    fails = True


Difference = FieldDifference | TextDifference


class ComparedLine(NamedTuple):
    """A line and its counterpart, on a page that both printouts have."""

    page: int
    expected: Line | None
    actual: Line | None
    differences: tuple[Difference, ...]


class ComparedPage(NamedTuple):
    """A page that both printouts have. Only the lines that differ take any room."""

    number: int
    expected: Page
    actual: Page
    pairs: Sequence[Pair] | None
    """The indices of the lines that belong together; None if each has its own on the other side."""
    differences: Mapping[int, tuple[Difference, ...]]
    """By the index of the pair."""

    def lines(self) -> Iterator[ComparedLine]:
        for index, (expected, actual) in enumerate(paired(self.expected, self.actual, self.pairs)):
            yield ComparedLine(self.number, expected, actual, self.differences.get(index, ()))


@dataclass
class Comparison:
    expected: Printout
    actual: Printout
    tolerance: float
    absolute: float = 0.0
    differences: list[Difference] = field(default_factory=list)
    """In the order of the pages, including those within tolerance."""
    pages: list[ComparedPage] = field(default_factory=list)
    counts: Counter[Verdict] = field(default_factory=Counter)
    identical_lines: int = 0
    """The lines of another program that were passed over, and whose fields are in no count."""
    is_typed: bool = False
    """Whether the actual printout is a transcription, laid out as the expected one's rows."""
    unplaced: int = 0
    """How many numbers of a transcription were found no place."""
    notes: list[str] = field(default_factory=list)

    @property
    def is_foreign(self) -> bool:
        """Whether neither printout is the 1966 program's."""
        return self.expected.is_foreign and self.actual.is_foreign

    @cached_property
    def columns(self) -> list[str]:
        """The names in the first row, if the expected printout is a table of CSV."""
        first = next((line for page in self.expected.pages for line in page), Line(""))
        return [name.strip(' "') for name in first.text.split(",")] if not first.fields() else []

    @property
    def lines(self) -> list[ComparedLine]:
        return [line for page in self.pages for line in page.lines()]

    @property
    def failures(self) -> list[Difference]:
        return [difference for difference in self.differences if difference.fails]

    @property
    def compared(self) -> int:
        """How many fields were set beside a counterpart of which something is known."""
        return self.counts.total() - self.counts[Verdict.UNKNOWN] - self.counts[Verdict.UNMATCHED]

    @property
    def empty(self) -> list[Printout]:
        return [printout for printout in (self.expected, self.actual) if not printout.pages]

    @property
    def agrees(self) -> bool:
        return not (self.empty or self.failures or (self.is_typed and not self.compared))

    @property
    def worst(self) -> FieldDifference | None:
        """The field that uses most of its tolerance, of those that need some."""
        fields = (d for d in self.differences if isinstance(d, FieldDifference) and d.size)
        far = (each for each in fields if not each.is_near)
        return max(far, key=lambda each: each.size / each.allowance, default=None)
