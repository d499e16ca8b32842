"""The ways in which a conic method can stop, and the error that reports them."""

from enum import IntEnum

from modern_port.errors import Error
from modern_port.public import public


@public
class Outcome(IntEnum):
    """How a conic method ended: the `outcome` of a `ConicError`.

    - PAST_THE_ASYMPTOTE, THROUGH_INFINITY, SEVERAL_REVOLUTIONS: an open orbit never reaches the
      angle. These are flags 3, 4 and 2 of the Shuttle's Theta routine.
    - TOO_NEARLY_RECTILINEAR: the orbit has no definite plane. This is its flag 1.
    - NOT_CONVERGED, SERIES_NOT_CONVERGED, NEITHER_CONVERGED: flags 1 to 3 of its Kepler routine.
    - PAST_THE_SERIES_RANGE, TOO_MANY_STEPS: the arc is too long for the method.
    - INACCURATE: rounding has spoilt a named method's answer.
    - AT_THE_CENTRE, OVERFLOW: no doubles can hold the state.
    """

    DONE = 0
    NOT_CONVERGED = 1
    SERIES_NOT_CONVERGED = 2
    NEITHER_CONVERGED = 3
    TOO_NEARLY_RECTILINEAR = 4
    SEVERAL_REVOLUTIONS = 5
    PAST_THE_ASYMPTOTE = 6
    THROUGH_INFINITY = 7
    PAST_THE_SERIES_RANGE = 8
    TOO_MANY_STEPS = 9
    INACCURATE = 10
    AT_THE_CENTRE = 11
    OVERFLOW = 12


_REASONS = {
    Outcome.NOT_CONVERGED: "the iteration did not converge",
    Outcome.SERIES_NOT_CONVERGED: "the U1 series did not converge",
    Outcome.NEITHER_CONVERGED: "neither the iteration nor the U1 series converged",
    Outcome.TOO_NEARLY_RECTILINEAR: "the orbit is too nearly a straight line through the centre",
    Outcome.SEVERAL_REVOLUTIONS: "an open orbit cannot make a whole revolution",
    Outcome.PAST_THE_ASYMPTOTE: "the angle lies past the orbit's asymptote",
    Outcome.THROUGH_INFINITY: "the angle could be reached only by closing through infinity",
    Outcome.PAST_THE_SERIES_RANGE: "the arc is too long for the range of the series",
    Outcome.TOO_MANY_STEPS: "the flight takes too many steps",
    Outcome.INACCURATE: "rounding spoils the answer on this orbit",
    Outcome.AT_THE_CENTRE: "the body is then at the centre, where its speed is infinite",
    Outcome.OVERFLOW: "the numbers grow too large for a double",
}


@public
class ConicError(Error):
    """A conic method's refusal.

    `outcome` says why, and `index` which element of an array. `method` names the paper's method
    that refused, and is empty where the orbit itself has no answer.
    """

    def __init__(self, outcome: Outcome, index: tuple[int, ...] = (), method: str = "") -> None:
        super().__init__(outcome, index, method)
        self.outcome, self.index, self.method = outcome, index, method

    @property
    def reason(self) -> str:
        """The message, without the element."""
        refuser = f"the {self.method} method refuses: " if self.method else ""
        return refuser + _REASONS[self.outcome]

    def __str__(self) -> str:
        return f"element {list(self.index)}: {self.reason}" if self.index else self.reason
