"""Lets a walk start near its step, from a state that an earlier walk of the same deck passed.

Under Pyodide the 7094 takes half a minute to reach the sample's last steps, and every move to
the next step would otherwise cost as much again.
"""

from functools import lru_cache
from typing import NamedTuple

from cards.model import Card
from legacy.common import Common
from legacy.fortran import Double
from legacy.runtime.linker import Routine

# How many steps lie between the states that are kept, near the goal and far from it.
_NEAR, _FAR = 32, 512
_F_ROWS_IN_USE = 8


class _State(NamedTuple):
    """All that a step leaves for the next."""

    rows: list[list[Double]]
    counts: tuple[int, int, int, int]


@lru_cache(maxsize=4)
def _states_of(cards: tuple[Card, ...], arithmetic: str) -> dict[int, _State]:
    """By the step that begins from each."""
    return {}


class Shortcut:
    """Goes round ESTMT in a job of one problem, which then leaps from its start towards `goal`."""

    def __init__(self, cards: tuple[Card, ...], arithmetic: str, goal: int) -> None:
        self._states = _states_of(cards, arithmetic)
        self._goal = goal
        self.step = 0
        """The one in progress."""

    def around(self, estmt: Routine) -> Routine:
        def begin_step(C: Common) -> None:
            self.step += 1
            if self.step == 1:
                self._leap(C)
            elif self.step % (_NEAR if self._goal - self.step < _FAR else _FAR) == 0:
                rows = [row.copy() for row in _rows(C)]
                self._states[self.step] = _State(rows, (C.ITRAT, C.KOUNT, C.LINCT, C.IPG))
            estmt(C)

        return begin_step

    def _leap(self, C: Common) -> None:
        self.step = max((step for step in list(self._states) if step <= self._goal), default=1)
        if state := self._states.get(self.step):
            for row, kept in zip(_rows(C), state.rows, strict=True):
                row[:] = kept
            C.ITRAT, C.KOUNT, C.LINCT, C.IPG = state.counts


def _rows(C: Common) -> list[list[Double]]:
    return C.V.rows + C.F.rows[: _F_ROWS_IN_USE + 1]
