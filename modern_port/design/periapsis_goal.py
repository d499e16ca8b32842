"""Aiming a closest approach: its distance and, if they matter, its time and inclination."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from modern_port.checks import Floats
from modern_port.design.flyby import (
    DISTANCE,
    MOMENTUM,
    TIME,
    WANTED,
    Encounter,
    Flyby,
    across,
    cross,
    unit,
)
from modern_port.design.least_change import Search, TrialTrajectory, norm

_MARGIN = 1e-6
"""An approach that would come late is held this share of the flight before `within`."""
_WORTH_TRYING = 1.3  # times the best change so far, for a side's estimate
_ANGLES = np.linspace(0, 2 * math.pi, 360, endpoint=False)
_CIRCLE = np.array([np.cos(_ANGLES), np.sin(_ANGLES)]).T.round(15)
_EARLIER = np.linspace(0.01, 0.95, 24)  # shares of the flight
_TETRAHEDRON = np.array([[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]]) / math.sqrt(3)
_SAME_SIDE = math.cos(0.05)


@dataclass(frozen=True)
class Periapsis:
    encounter: Encounter
    time: float | None
    inclination: float | None
    frame: str
    """Whose z axis the inclination is measured from."""

    @property
    def span(self) -> float:
        return self.encounter.within - self.encounter.trials.t0

    def pole(self, time: float) -> Floats:
        if self.frame == "inertial":
            return np.array([0.0, 0.0, 1.0])
        ends = self.encounter.trials.system.to_inertial(np.outer([0, 1], np.eye(6)[2]), time)
        return unit(ends[1, :3] - ends[0, :3])

    def waypoints(self) -> Iterator[tuple[float, Floats]]:
        """Times and places at which a flight would be near the goal."""
        encounter = self.encounter
        times = (
            encounter.within - self.span * _EARLIER if self.time is None else np.array([self.time])
        )
        places = encounter.trials.system.body_states(times)[:, encounter.body, :3]
        for time, place in zip(times.tolist(), places, strict=True):
            for way in _TETRAHEDRON:
                yield time, place + encounter.distance * way

    def shoot(self, velocity: Floats) -> "_PeriapsisTrial":
        return _PeriapsisTrial(self, None, velocity)

    def solve(self, search: Search, velocity: Floats) -> None:
        """Take the side of the body that looks cheapest, and from there look at the others."""
        first = search.attempt(self.shoot, velocity)
        if not isinstance(first, _PeriapsisTrial):
            return
        for _, side in first.sides():
            if (found := self._solve_side(search, velocity, side)) is None:
                continue
            for estimate, other in found.sides():
                is_new = other @ unit(found.flyby.parameters[MOMENTUM]) < _SAME_SIDE
                if is_new and estimate < _WORTH_TRYING * search.least_cost:
                    self._solve_side(search, found.velocity, other)
            return

    def _solve_side(
        self, search: Search, velocity: Floats, side: Floats
    ) -> "_PeriapsisTrial | None":
        found = self._converge(search, velocity, side)
        if self.time is not None or (found and not found.is_late):
            return found
        in_time = replace(self, time=self.encounter.within - _MARGIN * self.span)
        held = in_time._converge(search, found.velocity if found else velocity, side)
        if held and not found:  # it may be cheaper to come sooner still
            self._converge(search, held.velocity, None)
        return held

    def _converge(
        self, search: Search, velocity: Floats, side: Floats | None
    ) -> "_PeriapsisTrial | None":
        trial = search.reach(partial(_PeriapsisTrial, self, side), velocity)
        if not isinstance(trial, _PeriapsisTrial):
            return None
        trial = search.minimise(
            self.shoot, _PeriapsisTrial(self, None, trial.velocity, trial.flyby)
        )
        assert isinstance(trial, _PeriapsisTrial)
        return trial


class _PeriapsisTrial(TrialTrajectory):
    """`side` is the direction to bring h to; None leaves it free."""

    def __init__(
        self, goal: Periapsis, side: Floats | None, velocity: Floats, flyby: Flyby | None = None
    ) -> None:
        encounter = goal.encounter
        self.goal, self.velocity = goal, velocity
        self.flyby = flyby = flyby or Flyby(encounter, velocity)
        parameters = flyby.parameters
        self.time, self.miss = (
            float(parameters[TIME]),
            abs(float(parameters[DISTANCE]) - encounter.distance),
        )
        # Errors of time count as the distance flown in them.
        self._time_weight = max(parameters[WANTED] / encounter.distance**2, 1 / abs(goal.span))
        self._misses = {"distance": self.miss}
        self.error = self.miss / encounter.distance
        if goal.time is not None:
            self._misses["time"] = abs(self.time - goal.time)
            self.error = max(self.error, self._misses["time"] * self._time_weight)
        if goal.inclination is not None:
            self._pole, momentum = goal.pole(flyby.event.time), parameters[MOMENTUM]
            angle = math.atan2(norm(cross(self._pole, momentum)), self._pole @ momentum)
            self._misses["inclination"] = abs(angle - goal.inclination)
            self.error = max(self.error, self._misses["inclination"])
        self._rows = self._rows_for(side)
        self.residual = self._rows @ self._offsets
        if side is not None and goal.inclination is None:
            is_across = self._rows[0, MOMENTUM] @ parameters[MOMENTUM] < 0
            self.error = max(self.error, float(is_across))

    @property
    def _offsets(self) -> Floats:
        offsets = self.flyby.parameters.copy()
        offsets[TIME] -= self.goal.time or 0.0
        return offsets

    def _rows_for(self, side: Floats | None) -> Floats:
        """Each goal as a linear combination of the flyby's parameters."""
        flyby, inclination = self.flyby, self.goal.inclination
        momentum = unit(flyby.parameters[MOMENTUM])
        if inclination is not None:
            # With one side only, the asymptote itself must tilt, which takes all three axes.
            must_tilt = False
            if side is not None:
                sides = [*self._inclined_sides()]
                side = max(sides, key=side.__matmul__)
                must_tilt = len(sides) == 1 and self.goal.time is None
            if side is None or (side @ momentum > _SAME_SIDE and not must_tilt):
                side = momentum
            out, pole = across(self._pole, side), self._pole
            cosine, sine = math.cos(inclination), round(math.sin(inclination), 15)
            axes = [cosine * pole + sine * out, cosine * out - sine * pole]
            axes.append(cross(pole, out) * (must_tilt or not sine))
        elif side is None:
            axes = [momentum]
        else:
            side = across(flyby.incoming, side)
            axes = [side, cross(flyby.incoming, side)]
        rows = np.zeros((len(axes) + (self.goal.time is not None), 6))
        rows[: len(axes), MOMENTUM], rows[0, WANTED] = axes, -1.0
        rows[len(axes) :, TIME] = self._time_weight * flyby.parameters[WANTED]
        return rows

    def _inclined_sides(self) -> Iterator[Floats]:
        """The two directions in the B-plane that have the inclination, or the nearest to it."""
        incoming = self.flyby.incoming
        up = across(incoming, self._pole)
        cosine = math.cos(self.goal.inclination or 0.0) / max(float(up @ self._pole), 1e-12)
        cosine = min(1.0, max(-1.0, cosine))
        for sign in (1, -1) if abs(cosine) < 1 else (1,):
            yield cosine * up + sign * math.sqrt(1 - cosine * cosine) * cross(incoming, up)

    def sides(self) -> list[tuple[float, Floats]]:
        """The directions of h that are worth a search, each with its estimated change."""
        flyby, goal = self.flyby, self.goal
        first = across(flyby.incoming, flyby.parameters[MOMENTUM])
        plane = np.array([first, cross(flyby.incoming, first)])
        ways = (
            _CIRCLE if goal.inclination is None else np.array([*self._inclined_sides()]) @ plane.T
        )
        # What the parameters would be at the guess, if they were linear.
        partials, change = flyby.partials, self.velocity - goal.encounter.trials.start[3:]
        parameters = self._offsets - partials @ change
        rows = np.zeros((len(ways), 2 + (goal.time is not None), 6))
        rows[:, :2, MOMENTUM], rows[:, :2, WANTED] = plane, -ways
        rows[:, 2:, TIME] = self._time_weight * flyby.parameters[WANTED]
        jacobians, residuals = rows @ partials, (rows @ parameters)[..., None]
        try:
            weights = np.linalg.solve(jacobians @ jacobians.transpose(0, 2, 1), residuals)
        except np.linalg.LinAlgError:
            weights = residuals
        costs = np.sqrt(abs((weights * residuals).sum(axis=(1, 2))))
        is_least = (costs <= np.roll(costs, 1)) & (costs <= np.roll(costs, -1))
        is_least |= goal.inclination is not None
        order = [index for index in np.argsort(costs).tolist() if is_least[index]][:2]
        return [(float(costs[index]), ways[index] @ plane) for index in order]

    @property
    def jacobian(self) -> Floats:
        return self._rows @ self.flyby.partials

    @property
    def is_late(self) -> bool:
        return self.goal.time is None and self.flyby.event.kind == "end"

    @property
    def flaw(self) -> str | None:
        flyby, encounter = self.flyby, self.goal.encounter
        if flyby.obstacle or flyby.event.kind == "impact":
            return encounter.trials.hitting(flyby.obstacle or flyby.event)
        if self.is_late:
            is_ahead = (self.time - encounter.within) * encounter.direction > 0
            when = (
                f"at about t = {self.time:.6g}" if is_ahead else f"after t = {encounter.within:.6g}"
            )
            return f"comes closest only {when}, which is too late"
        if flyby.closer.distance < flyby.event.distance * (1 - 1e-7):
            return f"comes closer still at t = {flyby.closer.time:.6g}"
        return None

    def describe_miss(self) -> str:
        return " and ".join(
            f"{math.degrees(miss):.6g} degrees in {goal}"
            if goal == "inclination"
            else f"{miss:.6g} in {goal}"
            for goal, miss in self._misses.items()
        )

    def likely_cause(self) -> str | None:
        encounter, inclination = self.goal.encounter, self.goal.inclination
        name = encounter.trials.system.names[encounter.body]
        if encounter.distance > encounter.first_distance:
            return f"the start is nearer to {name} than that, at {encounter.first_distance:.6g}"
        if inclination is not None:
            least = math.asin(min(1.0, abs(float(self.flyby.incoming @ self._pole))))
            if not least <= inclination <= math.pi - least:
                return (
                    f"the direction from which it nears {name} allows inclinations from "
                    f"{math.degrees(least):.3g} to {180 - math.degrees(least):.4g} degrees only"
                )
        return super().likely_cause()
