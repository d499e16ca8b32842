"""What the machine's operator did in 1966: watch a run, and end one that is going nowhere."""

import math
from collections.abc import Callable

from legacy.common import Common

DEFAULT_STEP_LIMIT = 1_000_000

STEPS_BETWEEN_REPORTS = 256
# A run whose clock moves by less than a nanoradian of the bodies' orbit in a fiftieth of its
# steps is not going to finish, and need not be waited for.
_STALL_CHECKS = 50
_FEWEST_STALL_STEPS = 20_000
_STALL_ANGLE = 1e-9
# A printed number can be this small a share of its unit, and must not underflow.
_LEAST_SHARE = 1e-9

ProgressReport = Callable[[int, float], None]
"""Takes the problem's number and the share of its time that has been flown."""


class StepLimitReached(Exception):
    """The message says whether the run had stalled or was merely long."""


class UnitsTooSmall(Exception):
    """PRINT would show zero for numbers that are not, for underflow raises nothing."""


class Watchdog:
    """Called by MAIN at the start of each problem and after each step."""

    def __init__(self, step_limit: int, report: ProgressReport | None) -> None:
        self.steps = 0
        self.time = 0.0
        """The dimensionless trajectory time last reached."""
        self._step_limit = step_limit
        self._stall_steps = max(step_limit // _STALL_CHECKS, _FEWEST_STALL_STEPS)
        self._report = report
        self._start_time = self._checked_time = 0.0

    def __call__(self, C: Common) -> None:
        # These are what the stopping tests read; a NaN there would pass for an impact.
        V, F = C.V.rows, C.F.rows
        time, stop_time = float(V[2][1]), float(V[2][5])
        if not math.isfinite(time + float(F[3][4]) + float(F[7][4])):
            raise OverflowError("a number is beyond the range of the arithmetic")
        self.time = time
        if C.ITRAT == 3:
            _check_units(C)
            self.steps = 0
            self._start_time = self._checked_time = time
        else:
            self.steps += 1
        if time >= stop_time:
            return
        if self.steps >= self._step_limit:
            raise StepLimitReached(f"it has reached the limit of {self._step_limit:,} steps")
        if self.steps and self.steps % self._stall_steps == 0:
            self._check_advance(time, stop_time)
        if self._report and self.steps % STEPS_BETWEEN_REPORTS == 0:
            self._report(C.KL, (time - self._start_time) / (stop_time - self._start_time))

    def _check_advance(self, time: float, stop_time: float) -> None:
        if time - self._checked_time < min(_STALL_ANGLE, (stop_time - time) / _STALL_CHECKS):
            raise StepLimitReached(
                f"it has all but stopped advancing in its last {self._stall_steps:,} steps, and "
                f"at that pace would not finish within the limit of {self._step_limit:,} steps"
            )
        self._checked_time = time


def _check_units(C: Common) -> None:
    V = C.V
    # PRINT squares lengths and speeds, and scales the virtual mass and its rate.
    units = (V[1, 6] * V[1, 6], V[5, 6], V[6, 5], V[6, 6])
    if min(map(float, units)) * _LEAST_SHARE < C.arithmetic.smallest:
        raise UnitsTooSmall(
            f"its results would fall below the range of {C.arithmetic.name} arithmetic, which "
            f"starts at {C.arithmetic.smallest:.1e}; use a smaller unit of length"
        )
