"""The report's test trajectory, and the three programs that can fly it."""

import math
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property

import numpy as np

import cards
from cards.examples import example_bytes
from cards.model import Card
from legacy.common import Common
from legacy.runtime.linker import Routine
from modern_port.checks import Floats
from modern_port.propagation.trajectory import propagate
from modern_port.systems.kepler_orbits import CircularPair
from modern_port.systems.quantities import jacobi_constant
from vmass.decks import running
from vmass.study.second_order.mass import Mass
from vmass.study.second_order.procedures import Controls, Point, fly
from vmass.study.second_order.vector import Vector

_DECK = cards.parse_deck(example_bytes("sample"), "sample")
(_PROBLEM,) = _DECK.problems

DISTANCE = float(_PROBLEM.distance)
RATE = math.radians(_PROBLEM.rate)
MASS_RATIO = float(_PROBLEM.mass_ratio)
PHASE = RATE * float(_PROBLEM.ephemeris_time)
TOTAL_GM = RATE**2 * DISTANCE**3
STOP_TIME = float(_PROBLEM.stop_time)
PRINT_INTERVAL = float(_PROBLEM.print_interval)
PRINT_TIMES = np.arange(PRINT_INTERVAL, STOP_TIME, PRINT_INTERVAL)
POSITION = Vector(*map(float, _PROBLEM.position))
VELOCITY = Vector(*map(float, _PROBLEM.velocity))
START = (*POSITION, *VELOCITY)
SYSTEM = CircularPair(DISTANCE, RATE, MASS_RATIO, PHASE)

_ACCURACY = float(_PROBLEM.accuracy)


@dataclass(frozen=True, eq=False)
class SampleRun:
    """The start and every step of one run, in hours and nautical miles."""

    gain: float
    times: Floats
    states: Floats
    apocentre_time: float = math.nan
    """When the step across the apocentre about the virtual mass ends."""

    @property
    def steps(self) -> int:
        return len(self.times) - 1

    @cached_property
    def jacobi(self) -> Floats:
        return np.asarray(jacobi_constant(SYSTEM, self.states, self.times))

    @property
    def drift(self) -> Floats:
        """The change in the Jacobi constant since the start."""
        return self.jacobi - float(self.jacobi[0])

    @property
    def worst_drift(self) -> float:
        return float(np.abs(self.drift).max())

    def drift_at(self, times: Floats) -> Floats:
        return np.interp(times, self.times, self.drift)

    @property
    def printed_positions(self) -> Floats:
        """At `PRINT_TIMES`; NaN where a step aimed at the major axis went past one."""
        nearest = [np.abs(self.times - time).argmin() for time in PRINT_TIMES]
        landed = np.isclose(self.times[nearest], PRINT_TIMES, rtol=1e-11)
        return np.where(landed[:, np.newaxis], self.states[nearest, :3], np.nan)

    def distances_from(self, positions: Floats) -> Floats:
        return np.asarray(np.linalg.norm(self.printed_positions - positions, axis=1))

    def relative_errors(self, positions: Floats) -> Floats:
        """The report's delta r / r, where r is measured from the barycentre."""
        return np.asarray(self.distances_from(positions) / np.linalg.norm(positions, axis=1))


def earth_and_moon(time: float) -> tuple[Mass, Mass]:
    angle = PHASE + RATE * time
    line = Vector(math.cos(angle), math.sin(angle), 0.0) * DISTANCE
    turning = Vector(-line.y, line.x, 0.0) * RATE
    earth_share = 1 - MASS_RATIO
    return (
        Mass(TOTAL_GM * earth_share, line * -MASS_RATIO, turning * -MASS_RATIO),
        Mass(TOTAL_GM * MASS_RATIO, line * earth_share, turning * earth_share),
    )


def research_points(
    position: Vector, velocity: Vector, controls: Controls, stop_time: float
) -> list[Point]:
    timing = {"stop_time": stop_time, "print_interval": PRINT_INTERVAL}
    return list(fly(earth_and_moon, position, velocity, controls, **timing))


def fly_research(controls: Controls) -> SampleRun:
    """By the second-order step, which has the controls that the final program dropped."""
    points = research_points(POSITION, VELOCITY, controls, STOP_TIME)
    rows = np.array([(point.time, *point.position, *point.velocity) for point in points])
    return SampleRun(controls.gain, rows[:, 0], rows[:, 1:])


def fly_1966(
    arithmetic: str,
    *,
    gain: float | None = None,
    accuracy: float = _ACCURACY,
    stop_time: float = STOP_TIME,
) -> SampleRun:
    """By the 1966 program; a `gain` takes the place of the one that `accuracy` would give."""
    first_values = {"ACCURA": accuracy, "STOP": stop_time}
    deck = replace(_DECK, cards=tuple(_repunched(card, first_values) for card in _DECK.cards))
    recorder = _Recorder(gain)
    running.execute(deck, arithmetic, [], wrap=recorder)
    rows = np.array(recorder.rows)
    units = np.repeat([DISTANCE, DISTANCE * RATE], 3)
    flight = SampleRun(recorder.gain_used, rows[:, 0] / RATE, rows[:, 1:7] * units)
    # X, the distance from the major axis, falls through zero at apocentre.
    apocentres = np.flatnonzero((rows[1:-1, 7] > 0) & (rows[2:, 7] <= 0)) + 2
    return replace(flight, apocentre_time=flight.times[apocentres[0]])


def true_positions() -> Floats:
    """At `PRINT_TIMES`, by the modern port, whose error is far below any measured here."""
    path = propagate(SYSTEM, START, PRINT_TIMES, tolerance=1e-14)
    return path.states[:, :3]


def _repunched(card: Card, first_values: dict[str, float]) -> Card:
    if (value := first_values.get(card.word.strip())) is None:
        return card
    return replace(card, values=(Decimal(repr(value)), *card.values[1:]))


class _Recorder:
    """Linked into the 1966 program: sets its gain, and notes its state after each step."""

    def __init__(self, gain: float | None) -> None:
        self._gain = gain
        self.gain_used = math.nan
        self.rows: list[list[float]] = []

    def __call__(self, name: str, routine: Routine) -> Routine:
        def input_(C: Common) -> None:
            routine(C)
            if self._gain is not None:
                C.V[3, 6] = C.arithmetic.from_card(Decimal(repr(self._gain)))
            self.gain_used = float(C.V[3, 6])

        def vmass(C: Common) -> None:
            routine(C)
            if C.ITRAT != 1:
                V = C.V.rows
                self.rows.append([*map(float, (*V[2][1:5], *V[4][2:5], V[16][5]))])

        return {"INPUT": input_, "VMASS": vmass}.get(name, routine)
