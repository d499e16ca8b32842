"""Watches the routines from outside, by being linked in between them.

A job that is not traced is linked without it, and pays nothing.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from legacy.common import Common
from legacy.fortran import Double
from legacy.runtime import cells
from legacy.runtime.linker import Routine

_CALLED_BY_MAIN = ("INPUT", "EPHEM", "VMASS", "VECTOR", "PRINT", "ESTMT")
_SERVICES = ("DINPT", "SPACE", "NEWPGE")
_F_ROWS_IN_USE = 8

_Snapshot = dict[str, list[list[Double]]]


@dataclass(frozen=True)
class Change:
    """A cell that a routine left with another value.

    Attributes:
        array: The FORTRAN name of its array, such as "V".
        subscripts: Its row and column, counted from 1.
        before: The old value, in the deck's units.
        after: The new one.
        meaning: What the cell holds at this point of the program.
        words: The new value in storage: the 7094's two words in octal, or an IEEE double in hex.
    """

    array: str
    subscripts: tuple[int, int]
    before: float
    after: float
    meaning: str
    words: str


@dataclass(frozen=True)
class Call:
    """One call of a routine, or the statements of MAIN between two calls.

    Attributes:
        problem: The problem's number.
        step: Steps count from 1, each from its call of ESTMT; 0 is the problem's start.
        time: The trajectory time at the step's end, in the deck's units.
        routine: Its FORTRAN name, such as "VMASS".
        calls: The routines that it called in its turn: DINPT, SPACE and NEWPGE.
        changes: The cells that it left with another value.
    """

    problem: int
    step: int
    time: float
    routine: str
    calls: tuple[str, ...]
    changes: tuple[Change, ...]


# Pickles name them as `vmass` offers them, so that this file is free to move.
Change.__module__ = Call.__module__ = "vmass"

Chooser = Callable[[int, int, float, float], bool]
"""Takes a problem's number, a step's number and the times of its two ends."""


class Tracer:
    """The `wrap` of a traced job."""

    def __init__(self, choose: Chooser, receive: Callable[[Call], None]) -> None:
        self._choose = choose
        self._receive = receive
        self._step = 0
        self._time = 0.0
        self._chosen = False
        self._last_seen: _Snapshot = {}
        self._services: list[str] = []

    def __call__(self, name: str, routine: Routine) -> Routine:
        def service(*arguments: Any) -> Any:
            self._services.append(name)
            return routine(*arguments)

        if name in _CALLED_BY_MAIN:
            return lambda C: self._call(name, routine, C)
        return service if name in _SERVICES else routine

    def _call(self, name: str, routine: Routine, C: Common) -> None:
        if self._chosen:
            self._report("MAIN" if name == "VECTOR" else cells.MAIN_AFTER_STEP, C)
        self._services.clear()
        if name == "INPUT":
            # INPUT begins by clearing both arrays; only what it then stores is of interest.
            self._last_seen = _snapshot(Common(C.arithmetic, C.reader, C.printer, C.after_step))
        elif name == "ESTMT":
            self._last_seen = _snapshot(C)
        routine(C)
        if name in ("INPUT", "ESTMT"):
            self._begin_step(C)
        if self._chosen:
            self._report(name, C)

    def _begin_step(self, C: Common) -> None:
        beginning, self._time = self._time, float(C.V[2, 1]) / float(C.V[1, 5])
        self._step += 1
        if C.ITRAT == 3:
            self._step, beginning = 0, self._time
        self._chosen = self._choose(C.KL, self._step, beginning, self._time)

    def _report(self, writer: str, C: Common) -> None:
        before, self._last_seen = self._last_seen, _snapshot(C)
        words = C.arithmetic.to_words
        changes = tuple(
            Change(
                array,
                (I, J),
                float(old),
                float(new),
                _meaning(array, (I, J), writer, C),
                words(new),
            )
            for array, rows in self._last_seen.items()
            for I, row in enumerate(rows)
            for J, (old, new) in enumerate(zip(before[array][I], row, strict=True))
            if old is not new and words(old) != words(new)
        )
        routine = writer.split()[0]
        calls = tuple(self._services)
        self._services.clear()
        if changes or calls or routine != "MAIN":
            self._receive(Call(C.KL, self._step, self._time, routine, calls, changes))


def _snapshot(C: Common) -> _Snapshot:
    return {
        "V": [row.copy() for row in C.V.rows],
        "F": [row.copy() for row in C.F.rows[: _F_ROWS_IN_USE + 1]],
    }


def _meaning(array: str, cell: cells.Cell, writer: str, C: Common) -> str:
    if array == "F":
        return cells.f_meaning(cell, writer)
    hyperbolic = float(C.V[13, 5]) <= 0
    return cells.v_meaning(cell, writer, at_start=C.ITRAT == 3, hyperbolic=hyperbolic)
