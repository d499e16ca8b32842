"""What our port prints for a deck, and how far from it a right port may be.

A number's bound is the last place printed, and a multiple of the rounding noise in its line. The
noise is measured, by running the deck again with every result moved in its last bits.
"""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cache, cached_property
from typing import NamedTuple

from legacy.formats import Format
from legacy.runtime.mutants import Crash, Endless, Items, Mutant, printout_with, records_of
from legacy.runtime.slips import Slip
from vmass.ports.lines import Line, Row, read_lines, rows_of
from vmass.ports.suite import Case

_NOISY_RUNS = 3
# Among the compilers and arithmetics that we tried, the worst needs a seventieth of this.
_NOISES_ALLOWED = 50
_LAST_PLACES_ALLOWED = 1.5
# What is exactly zero for us may be a few bits of the line's greatest number for another port.
_LEAST_SHARE = 1e-14
_CHAOS = 1e-4
# Block 2 prints one figure fewer than the others.
_ELEVEN_FIGURES = ("POSITIONRELTO", "VELOCITYRELTO")


class Mismatch(NamedTuple):
    """The first place at which a printout is wrong."""

    line: int
    """Counted from 0 among the lines that are compared."""
    field: int | None
    """Counted from 0; None if the line's text is wrong, or one printout has no such line."""


def last_place(label: str, number: float) -> float:
    """How far the printing of a number may move it."""
    if not 0 < abs(number) < math.inf:
        return 0.0
    decimals = 10 if label.startswith(_ELEVEN_FIGURES) else 11
    return _LAST_PLACES_ALLOWED * 10.0 ** (math.floor(math.log10(abs(number))) - decimals)


def is_within(ours: float, theirs: float, bound: float) -> bool:
    if abs(ours - theirs) <= bound or ours == theirs:
        return True
    return math.isnan(ours) and math.isnan(theirs)


class Machines:
    """Our port, plain and with noise. Each check has its own, since a run changes them."""

    def __init__(self) -> None:
        self.plain = Mutant()
        self.noisy = cache(lambda: Mutant(noise=True))
        self.constants: Mapping[str, float] = {}
        """Values that replace BLOCK DATA's."""


class Expected:
    """One deck's printout by our port, with a slip in it or without."""

    def __init__(
        self, case: Case, machines: Machines, slip: Slip | None = None, step_limit: float = 2000
    ) -> None:
        self.case, self._step_limit = case, step_limit
        self._machines, self._slip, self._constants = machines, slip, machines.constants
        self._writes = self._run(machines.plain)
        self.steps = machines.plain.steps
        self.rows = self._rows(self._writes)

    def _run(self, mutant: Mutant, seed: int = 0) -> list[tuple[Format, Items]]:
        writes: list[tuple[Format, Items]] = []
        with suppress(Crash, Endless):
            mutant.run(
                self.case.cards,
                lambda *write: writes.append(write),
                self._slip,
                self._step_limit,
                constants=self._constants,
                seed=seed,
            )
        return writes

    def _rows(self, writes: list[tuple[Format, Items]]) -> list[Row]:
        rows = [row for write in writes for row in rows_of(*write)]
        labels = _judged_labels(self.case, [label for label, _ in rows])
        return [(label, row[1]) for label, row in zip(labels, rows, strict=True) if label]

    @cached_property
    def text(self) -> str:
        """With carriage control in column 1."""
        return "".join(f"{line}\n" for write in self._writes for line in records_of(*write))

    @cached_property
    def lines(self) -> list[Line]:
        return judged_lines(self.case, self.text)

    @cached_property
    def noise(self) -> list[float]:
        """For each row, how far rounding may move its numbers."""
        noise = [_LEAST_SHARE * max(map(_size, numbers), default=0) for _, numbers in self.rows]
        for seed in range(_NOISY_RUNS):
            rows = self._rows(self._run(self._machines.noisy(), seed))
            for index, (label, numbers) in enumerate(self.rows):
                if index >= len(rows) or rows[index][0] != label:
                    noise[index:] = [math.inf] * (len(noise) - index)
                    break
                moves = (_size(a - b) for a, b in zip(numbers, rows[index][1], strict=True))
                noise[index] = max(noise[index], _NOISES_ALLOWED * max(moves, default=0))
        if (free := self.case.first_free_row(self.rows)) is not None:
            noise[free:] = [math.inf] * (len(noise) - free)
        return noise

    def is_unstable_at(self, index: int) -> bool:
        """Whether, by this line, rounding alone changes the lines or moves the spacecraft far."""
        return any(
            noise == math.inf or (label == "POSITION" and noise > _CHAOS * _size(numbers[-1]))
            for (label, numbers), noise in zip(self.rows[: index + 1], self.noise, strict=False)
            if numbers or noise
        )

    def mismatch(self, lines: Sequence[Line]) -> Mismatch | None:
        for index, ((label, numbers), line) in enumerate(zip(self.rows, lines, strict=False)):
            if label != line.label or len(numbers) != len(line.numbers):
                return Mismatch(index, None)
            for field, (ours, theirs) in enumerate(zip(numbers, line.numbers, strict=True)):
                printing = last_place(label, ours)
                if not is_within(ours, theirs, printing) and not (
                    math.isfinite(theirs) and is_within(ours, theirs, printing + self.noise[index])
                ):
                    return Mismatch(index, field)
        if len(lines) != len(self.rows):
            return Mismatch(min(len(lines), len(self.rows)), None)
        return None


@cache
def our_pages(case: Case) -> str:
    """Kept, since the sample's 9,586 steps are most of the time that a check takes."""
    return printout_with(None, case.text)


def judged_lines(case: Case, text: str, most: int | None = None) -> list[Line]:
    """A printout's lines, but for the messages that rounding decides on in this deck."""
    lines = read_lines(text, most)
    labels = _judged_labels(case, [line.label for line in lines])
    return [line._replace(label=new) for new, line in zip(labels, lines, strict=True) if new]


def _judged_labels(case: Case, labels: list[str]) -> list[str]:
    return list(map(case.judged_as, labels, ["", *labels]))


def _size(number: float) -> float:
    return abs(number) if math.isfinite(number) else 0.0
