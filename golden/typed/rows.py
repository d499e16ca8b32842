"""The rows of the expected printout, as places for a transcription's numbers."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import takewhile
from typing import NamedTuple

from golden.evidence import Evidence, Mark
from golden.field_pairs import FieldPair, size_of
from golden.numbers import DECIMALS, is_scaled
from golden.patterns import UNKNOWN
from golden.printout import Field, Line, Printout, Typed
from golden.typed.lines import TypedLine, label_key
from golden.typed.numbers import Number

ALIKE = 0.66
"""Two numbers with this share of their figures in common are taken for one."""

_PARTS = re.compile(r"([-+ ?]?)([\d?]*)\.?([\d?]*)[DEQdeq]?([-+ ?]?)([\d?]*)")
_AS_IN_1966 = re.compile(r"([- ?][\d?]\.)([\d?]*)(D[- ?][\d?]{2})")
_RUN = 6
# A run of figures that comes more often than this, as zeros do, tells nothing of its place.
_MOST_HITS = 12


class Figures(NamedTuple):
    """What a number is known by."""

    digits: str
    rest: str
    """Its sign and its exponent."""

    @classmethod
    def of(cls, text: str) -> "Figures":
        if (parts := _PARTS.fullmatch(text)) is None:
            return cls("".join(filter(str.isdigit, text)), text)
        sign, whole, decimals, power_sign, power = parts.groups()
        rest = f"{sign.strip(' +')}D{power_sign.strip(' +')}{power.lstrip('0')}"
        return cls((whole or "0") + decimals, rest)

    def runs(self) -> set[tuple[int, str]]:
        """Stretches of the digits, some of which survive a slip or two."""
        digits = self.digits
        runs = digits[:_RUN], digits[3 : 3 + _RUN], digits[-_RUN:], digits + self.rest
        return {
            (kind, run)
            for kind, run in enumerate(runs)
            if UNKNOWN not in run and (len(run) >= _RUN or kind == len(runs) - 1)
        }

    def likeness(self, other: "Figures") -> float:
        """The share of digits in common. An unknown one counts half, and the rest breaks a tie."""
        one, two = self.digits, other.digits
        if not (one + two).strip("0"):
            return 1 + 0.01 * (self.rest == other.rest)
        same = sum([0.5 if UNKNOWN in (a, b) else a == b for a, b in zip(one, two, strict=False)])
        if len(one) != len(two):  # a digit is lost or doubled
            ends = _shared_start(one, two) + _shared_start(one[::-1], two[::-1])
            same = max(same, min(ends, len(one), len(two)))
        return same / max(len(one), len(two)) + 0.01 * (self.rest == other.rest)


def _shared_start(one: str, other: str) -> int:
    return sum(takewhile(bool, map(str.__eq__, one, other)))


class Entry(NamedTuple):
    """A typed number, with its line."""

    line: TypedLine
    number: Number
    figures: Figures


def typed_field(entry: Entry, expected: Field, *, is_foreign: bool = False) -> Field:
    number = entry.number
    typed = Typed(entry.line.number, entry.line.text[number.start : number.end])
    if UNKNOWN not in number.text:
        return Field(expected.start, number.text.strip(), None, typed)
    if is_foreign or (parts := _AS_IN_1966.fullmatch(number.text)) is None:
        return Field(expected.start, _filled(number.text, expected.text), None, typed)
    text = parts[1] + parts[2][:DECIMALS].ljust(DECIMALS, UNKNOWN) + parts[3]
    if text[1] == UNKNOWN and not is_scaled(expected.text):
        text = f"{text[0]}0{text[2:]}"
    marks = "".join(Mark.ILLEGIBLE if each == UNKNOWN else Mark.READ for each in text)
    return Field(expected.start, text, Evidence("", text, marks), typed)


def _filled(text: str, model: str) -> str:
    """Each unknown character takes the model's, counting from the point or else from the end."""
    shift = model.find(".") - text.find(".") if "." in text else len(model) - len(text)
    figures = (model[i + shift : i + shift + 1] if i + shift >= 0 else "" for i in range(len(text)))
    pairs = zip(text, figures, strict=True)
    filled = "".join(a if a != UNKNOWN else b if b.isdigit() else "0" for a, b in pairs)
    return filled.strip() if any(map(str.isdigit, text)) else ""


@dataclass(eq=False, slots=True)
class Row:
    page: int
    index: int
    """The indices of its page, and of its line there."""
    line: Line
    label: str
    figures: list[Figures]
    entries: list[Entry | None]
    """The typed number that is placed at each field."""

    def likeness(self, column: int, entry: Entry) -> float:
        return self.figures[column].likeness(entry.figures)

    def put(self, column: int, entry: Entry) -> None:
        """Of a row that is typed twice the worse number stays, so that a wrong one shows."""
        held = self.entries[column]
        if held is None or self._error(column, entry) > self._error(column, held):
            self.entries[column] = entry

    def _error(self, column: int, entry: Entry) -> tuple[float, int]:
        """Of two numbers that are equally far off, the one with more digits tells more."""
        expected = self.line.fields()[column]
        pair = FieldPair(expected, typed_field(entry, expected, is_foreign=self.line.is_foreign))
        return size_of(pair, [pair]), -entry.number.text.count(UNKNOWN)


Slot = tuple[Row, int]


def rows_of(printout: Printout, page: int) -> Iterator[Row]:
    for index, line in enumerate(printout.pages[page]):
        if fields := line.fields():
            label = label_key(line.layout() if line.is_foreign else line.name())
            texts = (field.evidence.pattern if field.evidence else field.text for field in fields)
            yield Row(page, index, line, label, [*map(Figures.of, texts)], [None] * len(fields))


class Index:
    """Where the expected printout has the runs of digits that a transcription has."""

    def __init__(self, rows: Iterable[Row], entries: Iterable[Entry]) -> None:
        wanted = {run for entry in entries for run in entry.figures.runs()}
        self._slots: dict[tuple[int, str], list[Slot]] = defaultdict(list)
        for row in rows:
            for column, figures in enumerate(row.figures):
                for run in figures.runs() & wanted:
                    if len(self._slots[run]) <= _MOST_HITS:
                        self._slots[run].append((row, column))

    def slots(self, entry: Entry) -> Iterator[Slot]:
        """Each once for every run that it shares with the entry."""
        for run in sorted(entry.figures.runs()):
            if len(slots := self._slots.get(run, [])) <= _MOST_HITS:
                yield from slots
