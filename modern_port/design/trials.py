"""The flights that a search tries, and the limit on how much work it may do."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from modern_port.checks import Floats
from modern_port.errors import PropagationError
from modern_port.forces.gravity import Harmonics, PointMasses
from modern_port.forces.kinds import Force
from modern_port.forces.tables import TERMS_TO_A_BODY
from modern_port.propagation.events import Event
from modern_port.propagation.trajectory import Trajectory, propagate
from modern_port.systems.base import System
from modern_port.systems.warning import muted

# Work is counted, not timed, so that a search ends the same way on every machine. Its unit is
# one body's share of one step, which takes about half a microsecond.
_MOST_WORK = 5e6
_FLIGHT_WORK, _EVENT_WORK = 500, 12
_PAUSE_WORK = 16384  # between two pauses, at which a long flight calls its `progress`
_FORCE_WORK, _SOLAR_FIELD_WORK = 150, 2000  # to set one up for a flight
# If flights are long, the budget grows to allow so many of them, but by no more than this factor.
_LONG_FLIGHTS, _MOST_FOR_LONG_FLIGHTS = 60, 2
_PAUSES_OF_FIRST_FLIGHT = 100
_LONGEST_TRIAL = 10  # times the length of the first flight, counted in pauses


class OutOfWork(Exception):
    """The search has flown all that it may."""


def _as_point_masses(system: System) -> System:
    if not any(system.radii):
        return system
    bodies = system._model.bodies.copy()
    bodies["radius"] = 0.0
    copy = object.__new__(type(system))
    vars(copy).update(vars(system), _model=system._model._replace(bodies=bodies), _idle=[])
    return copy


@dataclass
class WorkBudget:
    """Ends a search after some seconds' work, and a flight far longer than the first was."""

    flights: int = 0
    work: float = 0.0
    _most_work: float = field(default_factory=lambda: _MOST_WORK)
    _most_pauses: float = _PAUSES_OF_FIRST_FLIGHT

    @property
    def share_spent(self) -> float:
        return self.work / self._most_work

    @property
    def went_on_long_flights(self) -> bool:
        return self.work > max(self._most_work, _PAUSE_WORK * self.flights)

    def fly(
        self, system: System, state: Floats, times: ArrayLike, *request: Any, **options: Any
    ) -> Trajectory:
        """The arguments are those of `propagate`."""
        if self.share_spent > 1:
            raise OutOfWork
        pauses, passes = 0, 3 if options.get("transitions") else 1

        def watch(_: float) -> None:
            nonlocal pauses
            if (pauses := pauses + 1) > self._most_pauses:
                raise PropagationError(
                    "the flight makes too many turns to be aimed; try an earlier time for the goal"
                )

        self.flights += 1
        to_start, to_step = _work_of(system, options.get("forces", ()))
        try:
            with muted():
                path = propagate(system, state, times, *request, progress=watch, **options)
        except PropagationError:
            self.work += 2 * to_start + passes * pauses * _PAUSE_WORK
            raise
        self.work += to_start + passes * path.steps * to_step
        if options.get("find_events"):
            self.work += _EVENT_WORK * len(path.events)
        if self.flights == 1 and path.times[-1] == np.ravel(times)[-1]:
            self._most_pauses = min(max(pauses, 1) * _LONGEST_TRIAL, 2 * self._most_pauses)
            needed = min(_LONG_FLIGHTS * self.work, _MOST_FOR_LONG_FLIGHTS * self._most_work)
            self._most_work = max(self._most_work, needed)
        return path


def _work_of(system: System, forces: tuple[Force, ...]) -> tuple[float, float]:
    """That of starting a flight, and that of a step."""
    terms = [np.size(one.c) / 2 for one in forces if isinstance(one, Harmonics)]
    terms += [np.size(one.shares) for one in forces if isinstance(one, PointMasses)]
    to_start = _FLIGHT_WORK + _FORCE_WORK * len(forces)
    if system._has_time_limits:
        to_start += _FLIGHT_WORK + _SOLAR_FIELD_WORK * len(terms)
    return to_start, len(system.gms) + 2 * len(forces) + sum(terms) / TERMS_TO_A_BODY


@dataclass
class Trials:
    """Flights from one place and time, in the inertial frame."""

    system: System
    start: Floats
    t0: float
    tolerance: float
    forces: tuple[Force, ...] = ()
    budget: WorkBudget = field(default_factory=WorkBudget)

    def fly(
        self, velocity: Floats, times: ArrayLike, *, has_surfaces: bool = True, **options: object
    ) -> Trajectory:
        """Without surfaces a flight passes through the bodies, and so leaves out their fields."""
        system, forces = (self.system, self.forces) if has_surfaces else self._without_surfaces
        state = np.concatenate([self.start[:3], velocity])
        return self.budget.fly(
            system, state, times, self.t0, self.tolerance, forces=forces, **options
        )

    def hitting(self, impact: Event) -> str:
        return f"hits {self.system.names[impact.body]} on the way, at t = {impact.time:.6g}"

    def speed_scale(self, velocity: Floats) -> float:
        """The speed about the dominant body, or that of a circular orbit if greater."""
        offset = self.offsets[self.dominant_body]
        circular = math.sqrt(self.system.gms[self.dominant_body] / math.hypot(*offset[:3]))
        return max(math.dist(velocity, (self.start - offset)[3:]), circular)

    @cached_property
    def offsets(self) -> Floats:
        """The start's state about each body."""
        return np.asarray(self.start - self.system.body_states(self.t0))

    @cached_property
    def dominant_body(self) -> int:
        """The body that pulls hardest at the start."""
        distances = np.linalg.norm(self.offsets[:, :3], axis=1).clip(min=1e-100)
        return int(np.argmax(self.system.gms / distances**2))

    @cached_property
    def _without_surfaces(self) -> tuple[System, tuple[Force, ...]]:
        forces = tuple(one for one in self.forces if not isinstance(one, Harmonics | PointMasses))
        return _as_point_masses(self.system), forces
