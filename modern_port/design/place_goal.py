"""Aiming at a place, to be reached at a given time."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from modern_port.checks import Floats
from modern_port.design.least_change import Search, TrialTrajectory, norm
from modern_port.design.trials import Trials


@dataclass(frozen=True)
class Place:
    trials: Trials
    position: Floats
    """In the inertial frame."""
    time: float

    @cached_property
    def scale(self) -> float:
        """A hundredth of the trip, since a place can be met more closely than a distance."""
        nearest = np.linalg.norm(self.trials.offsets[:, :3], axis=1).min()
        return 0.01 * max(norm(self.position - self.trials.start[:3]), float(nearest))

    def waypoints(self) -> Iterator[tuple[float, Floats]]:
        yield self.time, self.position

    def shoot(self, velocity: Floats) -> TrialTrajectory:
        return _PlaceTrial(self, velocity)

    def solve(self, search: Search, velocity: Floats) -> None:
        if trial := search.reach(self.shoot, velocity):
            search.minimise(self.shoot, trial)


class _PlaceTrial(TrialTrajectory):
    def __init__(self, goal: Place, velocity: Floats) -> None:
        self.velocity, self.time, self._flaw = velocity, goal.time, None
        path = goal.trials.fly(velocity, goal.time, transitions=True, find_events=True)
        if path.times[-1] != goal.time:
            impact = next(event for event in path.events if event.kind == "impact")
            self._flaw = goal.trials.hitting(impact)
            path = goal.trials.fly(velocity, goal.time, transitions=True, has_surfaces=False)
        assert path.transitions is not None
        self._partials = path.transitions[-1, :3, 3:]
        self.residual = path.states[-1, :3] - goal.position
        self.miss = norm(self.residual)
        self.error = self.miss / goal.scale

    @property
    def jacobian(self) -> Floats:
        return self._partials

    @property
    def flaw(self) -> str | None:
        return self._flaw

    def describe_miss(self) -> str:
        return f"{self.miss:.6g} in position"
