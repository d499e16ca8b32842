"""Follows chosen steps of a job, statement by statement.

The job itself runs at full speed. A chosen step is run a second time, on a copy of COMMON, by
routines that report each statement. A job that is not traced pays nothing.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from copy import copy
from dataclasses import dataclass
from functools import cache
from itertools import tee
from typing import Any, NamedTuple

from legacy.common import Common, Written
from legacy.fortran import Arithmetic
from legacy.runtime.cells import meaning
from legacy.runtime.linker import Routine, link
from legacy.runtime.probes import Entry, statement_of
from legacy.runtime.statements import Statement, statements_of

_SERVICES = ("DINPT", "SPACE", "NEWPGE")
# MAIN's statements that call the two routines with which a step can begin.
_CALLERS = {"INPUT": 1, "ESTMT": 11}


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
        statement: The 1966 statement number at or before the statement that stored the value,
            or None if that comes before the routine's first number.
        line: That statement's line in the routine's file, such as `legacy/vector.py`.
    """

    array: str
    subscripts: tuple[int, int]
    before: float
    after: float
    meaning: str
    words: str
    statement: int | None = None
    line: int | None = None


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


class Store(NamedTuple):
    """A number that a statement stored."""

    name: str
    """Such as "V", "TEMP" or "ITRAT"."""
    subscripts: tuple[int, ...]
    before: float | None
    """None for a routine's own variable, or one that had no value."""
    after: float
    meaning: str
    words: str
    """As in `Change`; "" for an integer."""
    is_change: bool

    @property
    def cell(self) -> str:
        """Such as "V(16,5)"."""
        return self.name + (f"({','.join(map(str, self.subscripts))})" if self.subscripts else "")


class Executed(NamedTuple):
    """One execution of a statement. A loop's heading is executed at each turn."""

    statement: Statement
    indices: dict[str, int]
    """The variables of the loops that it lies in."""
    store: Store | None
    is_met: bool | None
    """The outcome of a test."""


@dataclass(frozen=True)
class Step:
    """One step, from MAIN's call of ESTMT; or step 0, a problem's start, from its call of INPUT.

    If the step breaks down, it ends with the last statement that was completed.
    """

    problem: int
    number: int
    time: float
    """The trajectory time at its end, in the deck's units."""
    start: Common
    """COMMON as the step found it."""
    written: list[Written]
    """What it printed."""
    _entries: list[Entry]

    def statements(self) -> Iterator[Executed]:
        for entry in self._entries:
            statement, (_, _, values, name, _, _, new) = statement_of(entry), entry
            loops = statement.loops
            if statement.kind == "loop":
                loops = (*loops, statement.text.split()[1])
            is_number = name and not isinstance(new, str | dict) and hasattr(new, "__float__")
            yield Executed(
                statement,
                dict(zip(loops, values, strict=True)),
                self._store(entry) if is_number else None,
                new if statement.kind == "test" else None,
            )

    def calls(self, *, every_store: bool = False) -> Iterator[Call]:
        """With `every_store`, a call's changes are all its stores in V and F, in their order."""
        for routine, services, stores in self._by_routine():
            changes = self._changes(stores if every_store else _net(stores), every_store)
            if changes or services or routine != "MAIN":
                yield Call(self.problem, self.number, self.time, routine, services, changes)

    def _by_routine(self) -> Iterator[tuple[str, tuple[str, ...], list[Entry]]]:
        routine, services, stores = "MAIN", list[str](), list[Entry]()
        for entry in self._entries:
            if entry[0] != routine and entry[0] not in _SERVICES:
                yield routine, tuple(services), stores
                routine, services, stores = entry[0], [], []
            if entry[3] in ("V", "F"):
                # INPUT begins by clearing both arrays; only what it then stores is of interest.
                if routine != "INPUT" or statement_of(entry).text[1:] != "[I, J] = 0.0":
                    stores.append(entry)
            elif entry[6] is None and (service := _service_called(entry[0], entry[1])):
                services.append(service)
        yield routine, tuple(services), stores

    def _changes(self, stores: list[Entry], every_store: bool) -> tuple[Change, ...]:
        words = self.start.arithmetic.to_words
        changes = []
        for entry in stores:
            _, line, _, name, cell, old, new = entry
            before, after = float(old), float(new)
            if every_store or before != after or (old is not new and words(old) != words(new)):
                statement = statement_of(entry)
                what = meaning(name, cell, statement)
                place = cell[0], cell[1]
                changes.append(
                    Change(name, place, before, after, what, words(new), statement.number, line)
                )
        return tuple(changes)

    def _store(self, entry: Entry) -> Store:
        name, cell, old, new = entry[3:]
        what = meaning(name, cell, statement_of(entry))
        if isinstance(new, int):
            return Store(name, cell, old, new, what, "", old != new)
        words = self.start.arithmetic.to_words
        is_change = old is None or words(old) != words(new)
        before = None if old is None else float(old)
        return Store(name, cell, before, float(new), what, words(new), is_change)


@cache
def _service_called(routine: str, line: int) -> str | None:
    text = statements_of(routine)[line].text
    return next((name for name in _SERVICES if f"{name}(" in text), None)


def _net(stores: list[Entry]) -> list[Entry]:
    """Each cell's last store, with the value before its first; V's rows, and then F's."""
    first = {entry[3:5]: entry[5] for entry in reversed(stores)}
    last = {entry[3:5]: entry for entry in stores}
    in_order = sorted(last.items(), key=lambda item: (item[0][0] == "F", item[0][1]))
    return [(*entry[:5], first[cell], entry[6]) for cell, entry in in_order]


Chooser = Callable[[int, int, float, float], bool]
"""Takes a problem's number, a step's number and the times of its two ends."""


class _StepEnded(Exception):
    pass


class Tracer:
    """The `wrap` of a traced job. It hands over each chosen step as that begins."""

    def __init__(self, choose: Chooser, receive: Callable[[Step], None]) -> None:
        self._choose = choose
        self._receive = receive
        self._step = 0
        self._time = 0.0
        self._entries: list[Entry] = []
        self._probed_main: Routine | None = None

    def __call__(self, name: str, routine: Routine) -> Routine:
        return (lambda C: self._begin(name, routine, C)) if name in _CALLERS else routine

    def _begin(self, name: str, routine: Routine, C: Common) -> None:
        # Only when the routine has run is the step's end known, and so whether it is chosen.
        if name == "INPUT":
            start = _copied(C)
            C.reader, start.reader = tee(C.reader)
        else:
            V, counts = list(map(list.copy, C.V.rows)), (C.ITRAT, C.KOUNT, C.LINCT, C.IPG)
        routine(C)
        beginning, self._time = self._time, float(C.V[2, 1]) / float(C.V[1, 5])
        self._step += 1
        if name == "INPUT":
            self._step, beginning = 0, self._time
        if not self._choose(C.KL, self._step, beginning, self._time):
            return
        if name == "ESTMT":
            start = _copied(C)
            start.V.rows, (start.ITRAT, start.KOUNT, start.LINCT, start.IPG) = V, counts
        written = self._replay(_copied(start), _CALLERS[name])
        self._receive(Step(C.KL, self._step, self._time, start, written, self._entries.copy()))

    def _replay(self, C: Common, first_statement: int) -> list[Written]:
        written: list[Written] = []
        C.printer, C.after_step = written.append, lambda _: None
        self._entries.clear()
        self._probed_main = self._probed_main or self._link(C.arithmetic)
        # A breakdown comes again in the job itself, which explains it.
        with suppress(_StepEnded, ArithmeticError, ValueError):
            self._probed_main(C, first_statement)
        return written

    def _link(self, arithmetic: Arithmetic) -> Routine:
        def once_a_step(name: str, routine: Routine) -> Routine:
            def call(C: Common) -> Any:
                if len(self._entries) > 1:
                    del self._entries[-1]
                    raise _StepEnded
                return routine(C)

            return call if name in _CALLERS else routine

        return link(arithmetic, once_a_step, log=self._entries.append)["MAIN"]


def _copied(C: Common) -> Common:
    twin = copy(C)
    twin.V, twin.F = copy(C.V), copy(C.F)
    twin.V.rows, twin.F.rows = (list(map(list.copy, array.rows)) for array in (C.V, C.F))
    twin.VI = C.VI.copy()
    twin.IPRT, twin.IPRTI, twin.INCHK = C.IPRT.copy(), C.IPRTI.copy(), C.INCHK.copy()
    return twin
