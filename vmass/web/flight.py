"""The flight's request: where everything is at the ends of the 1966 program's own steps.

Lengths are in Earth-Moon distances, on the inertial x-y plane.
"""

import math
from typing import NamedTuple

from legacy.common import Common
from legacy.runtime.linker import Routine
from vmass.decks import running
from vmass.web.jobs import Progress, arithmetic_of, problem_alone
from vmass.web.messages import Reply, Request

# A step is shown once the flight has gone this share of its time, or turned this many radians
# about the virtual mass. Both double after each so many moments, so a long flight stays small.
_SHARE_OF_TIME = 1 / 800
_ANGLE = 0.02
_MOMENTS_TO_A_DOUBLING = 2000
_MOMENTS_TO_A_MESSAGE = 100

Point = tuple[float, float]


class Moment(NamedTuple):
    step: int
    time: float
    """In the deck's unit, as is `magnitude`."""
    angle: float
    """The Moon's, from +x."""
    earth: Point
    moon: Point
    craft: Point
    mass: Point
    magnitude: float
    earths: float | None
    """The magnitude over the Earth's, if that has any."""
    along: float
    """The virtual mass's place on the line from the Earth, at 0, to the Moon, at 1."""
    pulls: tuple[Point, Point]
    """The Earth's and the Moon's, as shares of the two strengths added up."""
    eccentricity: float
    conic: tuple[Point, Point]
    """P and Q: at the true anomaly f, the conic is at (P cos f + Q sin f) / (1 + e cos f)."""


def fly(request: Request, reply: Reply) -> None:
    deck = problem_alone(request)
    [problem] = deck.problems
    radii = [float(each / problem.distance) for each in (problem.earth_radius, problem.moon_radius)]
    reply({"radii": radii})
    recorder = _Recorder(reply, float(problem.stop_time - problem.start_time))
    try:
        errors = running.execute(
            deck, arithmetic_of(request), [], progress=Progress(reply), wrap=recorder
        )
    finally:
        recorder.send()
    running.raise_any(errors)


class _Recorder:
    """The `wrap` of a job."""

    def __init__(self, reply: Reply, duration: float) -> None:
        self._reply = reply
        self._interval, self._angle = duration * _SHARE_OF_TIME, _ANGLE
        self._step = self._count = 0
        self._due_step, self._due_time = 0.0, 0.0
        self._unsent: list[Moment] = []

    def __call__(self, name: str, routine: Routine) -> Routine:
        def vector(C: Common) -> None:
            routine(C)
            if C.ITRAT == 3:
                self._record(C)

        def vmass(C: Common) -> None:
            routine(C)
            if C.ITRAT == 2:
                self._step += 1
                if self._step >= self._due_step or self._is_due(C):
                    self._record(C)

        return {"VECTOR": vector, "VMASS": vmass}.get(name, routine)

    def send(self) -> None:
        moments, self._unsent = self._unsent, []
        self._reply({"moments": [moment._asdict() for moment in moments]})

    def _is_due(self, C: Common) -> bool:
        """By the clock, or as the last step: these are MAIN's stopping tests."""
        V, F = C.V.rows, C.F.rows
        goes_on = V[2][5] > V[2][1] and F[3][4] > V[2][6] and F[7][4] > V[2][7]
        return not goes_on or float(V[2][1]) >= self._due_time

    def _record(self, C: Common) -> None:
        V, F = ([list(map(float, row)) for row in rows] for rows in (C.V.rows, C.F.rows[:9]))
        self._due_step = self._step + self._angle / V[3][6]
        self._due_time = V[2][1] + self._interval * V[1][5]
        # The program itself will stop at such a number, and say why.
        if not all(math.isfinite(cell) for row in V + F for cell in row):
            return
        self._unsent.append(_moment(self._step, V, F))
        self._count += 1
        if self._count % _MOMENTS_TO_A_MESSAGE == 0:
            self.send()
        if self._count % _MOMENTS_TO_A_DOUBLING == 0:
            self._interval, self._angle = 2 * self._interval, 2 * self._angle


def _moment(step: int, V: list[list[float]], F: list[list[float]]) -> Moment:
    strengths = F[4][4] * F[3][4] + F[8][4] * F[7][4]
    earth_pull, moon_pull = (_point(F[row][1:], -F[row + 1][4] / strengths) for row in (3, 7))
    return Moment(
        step=step,
        time=V[2][1] / V[1][5],
        angle=V[4][1],
        earth=_point(F[1][1:]),
        moon=_point(F[5][1:]),
        craft=_point(V[2][2:]),
        mass=_point(V[6][2:]),
        magnitude=V[6][1] * V[6][5],
        earths=V[6][1] / F[1][4] if F[1][4] else None,
        along=F[8][4] / V[12][5],
        pulls=(earth_pull, moon_pull),
        eccentricity=V[14][1],
        conic=_conic(V),
    )


def _conic(V: list[list[float]]) -> tuple[Point, Point]:
    # As in (III-8), a circle takes its axis from the spacecraft's position.
    length, x, y, z = V[14 if V[14][1] else 9][1:5]
    k, kx, ky, kz = V[16][1:5]
    if k == 0:
        return (0.0, 0.0), (0.0, 0.0)
    scale = V[13][7] / length
    return _point([x, y], scale), _point([ky * z - kz * y, kz * x - kx * z], scale / k)


def _point(vector: list[float], scale: float = 1.0) -> Point:
    """Eight figures are more than a screen shows, and halve the message."""
    return float(f"{vector[0] * scale:.8g}"), float(f"{vector[1] * scale:.8g}")
