"""The velocity nearest to a guess that meets some goals.

Damped Newton steps reach the goals. Fewer than three goals leave a curve or a surface of
velocities, along which Newton's method then minimises the distance from the guess.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from modern_port.checks import Floats
from modern_port.design.trials import OutOfWork, Trials
from modern_port.errors import PropagationError

_MET = 1e-10
"""A trial's error at which the steps end."""
_NOISE = 1e-7
"""The error that will do, if the flight's own rounding keeps the steps from going further."""
_MOST_STEPS, _MOST_HALVINGS = 40, 12
_MOST_DESCENTS, _MOST_STEPS_BACK = 30, 8
_LONGEST_STEP = 0.3  # of the speed
_STATIONARY = 1e-5  # the change is least when no more than this share of it lies along the surface
_RANK = 1e-11  # singular values under this share of the greatest are taken as zero
_SHARE_FOR_A_GUESS = 0.15  # of the work


class TrialTrajectory(ABC):
    """One trial flight, judged against the goals."""

    velocity: Floats
    time: float
    """Of the arrival."""
    residual: Floats
    error: float
    """The greatest miss, as a share of its own scale."""
    miss: float
    """In position or in distance."""

    @property
    @abstractmethod
    def flaw(self) -> str | None:
        """Why it would be no answer, even with no error."""

    @property
    @abstractmethod
    def jacobian(self) -> Floats:
        """Of the residual, by the velocity. It may cost another flight."""

    @abstractmethod
    def describe_miss(self) -> str: ...

    def likely_cause(self) -> str | None:
        """Of a search's failure, if this is its best trial."""
        return self.flaw and f"the flight {self.flaw}"


Shoot = Callable[[Floats], TrialTrajectory]


def norm(vector: Floats) -> float:
    return math.sqrt(vector @ vector)


@dataclass
class Search:
    """Differential correction. It keeps the best trials, to explain a failure."""

    trials: Trials
    iterations: int = 0
    """Since the latest guess."""
    answer_iterations: int = 0
    closest: TrialTrajectory | None = None
    flawed: TrialTrajectory | None = None
    answer: TrialTrajectory | None = None
    failure: str = ""
    _limits_of_guess: tuple[float, float] = (math.inf, math.inf)

    def begin_guess(self, flights: int) -> None:
        """Until there is an answer, a guess gets these flights or a share of the work, if more."""
        budget, self.iterations = self.trials.budget, 0
        self._limits_of_guess = budget.flights + flights, budget.share_spent + _SHARE_FOR_A_GUESS

    def cost(self, trial: TrialTrajectory) -> float:
        return norm(trial.velocity - self.trials.start[3:])

    @property
    def least_cost(self) -> float:
        return self.cost(self.answer) if self.answer else math.inf

    def attempt(self, shoot: Shoot, velocity: Floats) -> TrialTrajectory | None:
        budget, (flights, share) = self.trials.budget, self._limits_of_guess
        if not self.answer and budget.flights > flights and budget.share_spent > share:
            raise OutOfWork
        try:
            trial = shoot(velocity)
        except PropagationError as error:
            self.failure = self.failure or str(error)
            return None
        if not np.isfinite(trial.residual).all():
            return None
        if self.closest is None or trial.error < self.closest.error:
            self.closest = trial
        return trial

    def reach(
        self, shoot: Shoot, velocity: Floats, most_steps: int = _MOST_STEPS
    ) -> TrialTrajectory | None:
        """Meet the goals, by the shortest steps that would do so."""
        trial, share = self.attempt(shoot, velocity), 1.0
        for _ in range(most_steps):
            if trial is None or trial.error <= _MET:
                return trial
            if not np.isfinite(trial.jacobian).all():
                return None
            self.iterations += 1
            inverse = _inverse(trial.jacobian)
            step = -inverse @ trial.residual
            if not (length := norm(step)):
                break
            longest = _LONGEST_STEP * self.trials.speed_scale(trial.velocity)
            share, is_close = min(1.0, 4 * share, longest / length), trial.error <= _NOISE
            for _ in range(1 if is_close else _MOST_HALVINGS):
                after = self.attempt(shoot, trial.velocity + share * step)
                # Judged by the step that is left, so that the goals' units do not matter.
                if after and norm(inverse @ after.residual) < (1 - share / 4) * length:
                    break
                share /= 2
            else:
                break
            trial = after
        return trial if trial and trial.error <= _NOISE + self.trials.tolerance else None

    def minimise(self, shoot: Shoot, trial: TrialTrajectory) -> TrialTrajectory:
        """From a trial that meets the goals to the least change that does, and keep the best."""
        stride = math.inf
        for _ in range(_MOST_DESCENTS):
            change = trial.velocity - self.trials.start[3:]
            free = _free_directions(trial.jacobian)
            gradient = free @ change
            if norm(gradient) <= _STATIONARY * norm(change):
                break
            step = self._step_along(shoot, trial, free, change)
            stride = min(4 * stride, norm(step), norm(change))
            for _ in range(_MOST_HALVINGS):
                velocity = trial.velocity + step * (stride / norm(step))
                after = self.reach(shoot, velocity, _MOST_STEPS_BACK)
                if after and self.cost(after) < self.cost(trial):
                    break
                if norm(gradient) * stride <= _NOISE * (change @ change):
                    return self._keep(trial)  # what is left to gain is lost in the noise
                stride /= 3
            else:
                break
            self._keep(trial)
            trial = after
        return self._keep(trial)

    def _step_along(
        self, shoot: Shoot, trial: TrialTrajectory, free: Floats, change: Floats
    ) -> Floats:
        """Newton's, with the surface's curvature from the matrices of flights close by."""
        multipliers = change @ _inverse(trial.jacobian)
        difference = max(1e-5 * norm(change), 1e-10 * self.trials.speed_scale(trial.velocity))
        curvature = np.eye(len(free))
        for row, direction in zip(curvature, free, strict=True):
            if near := self.attempt(shoot, trial.velocity + difference * direction):
                row -= (
                    np.nan_to_num(free @ (multipliers @ (near.jacobian - trial.jacobian)))
                    / difference
                )
        values, axes = np.linalg.eigh((curvature + curvature.T) / 2)
        return np.asarray(-(axes @ (free @ change @ axes / np.maximum(abs(values), 1e-3))) @ free)

    def _keep(self, trial: TrialTrajectory) -> TrialTrajectory:
        if trial.flaw:
            self.flawed = min(self.flawed or trial, trial, key=self.cost)
        elif self.cost(trial) < self.least_cost * (1 - _NOISE / 100):
            self.answer, self.answer_iterations = trial, self.iterations
        return trial


def _inverse(jacobian: Floats) -> Floats:
    left, values, right = np.linalg.svd(jacobian, full_matrices=False)
    kept = values > _RANK * values[0]
    return np.asarray(right[kept].T / values[kept] @ left.T[kept])


def _free_directions(jacobian: Floats) -> Floats:
    """Rows: the changes of velocity that leave the residual as it is."""
    if not np.isfinite(jacobian).all():
        return np.empty((0, 3))
    _, values, right = np.linalg.svd(jacobian)
    return np.asarray(right[np.count_nonzero(values > _RANK * values[0]) :])
