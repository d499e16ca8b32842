"""Each method over many problems.

A problem is a row of position, velocity, time or angle, and mu. Its answer is a row of position,
velocity and, for an angle, time. The loops look alike because numba cannot keep on disk a
function that takes another as an argument, and one loop for all would compile them all.
"""

import numpy as np

from modern_port.conics import barnes, novak, shuttle
from modern_port.conics.auto import by_angle
from modern_port.conics.fill import method as fill
from modern_port.conics.outcomes import Outcome
from modern_port.simd.jit import compiled, inlined
from modern_port.simd.vectors import Vector, read_state, write_state


@inlined
def _problem(row: np.ndarray) -> tuple[Vector, Vector, float, float]:
    r0, v0 = read_state(row)
    return r0, v0, row[6], row[7]


@inlined
def _keep(row: np.ndarray, outcome: Outcome, r: Vector, v: Vector, dt: float = 0.0) -> int:
    write_state(row, r, v)
    row[6] = dt
    return outcome.value


@compiled
def novak_by_time(problems: np.ndarray, answers: np.ndarray, outcomes: np.ndarray) -> None:
    for i in range(len(problems)):
        outcomes[i] = _keep(answers[i], *novak.propagate(*_problem(problems[i])))


@compiled
def shuttle_by_time(problems: np.ndarray, answers: np.ndarray, outcomes: np.ndarray) -> None:
    for i in range(len(problems)):
        outcomes[i] = _keep(answers[i], *shuttle.propagate(*_problem(problems[i])))


def fill_by_time(problems: np.ndarray, answers: np.ndarray, outcomes: np.ndarray) -> None:
    _fill_by_time(problems, answers, outcomes, fill.settings())


@compiled
def _fill_by_time(
    problems: np.ndarray, answers: np.ndarray, outcomes: np.ndarray, using: fill.Settings
) -> None:
    for i in range(len(problems)):
        r0, v0, dt, mu = _problem(problems[i])
        outcomes[i] = _keep(answers[i], *fill.propagate(r0, v0, dt, mu, using))


@compiled
def novak_by_angle(problems: np.ndarray, answers: np.ndarray, outcomes: np.ndarray) -> None:
    for i in range(len(problems)):
        outcomes[i] = _keep(answers[i], *novak.transfer(*_problem(problems[i])))


@compiled
def shuttle_by_angle(problems: np.ndarray, answers: np.ndarray, outcomes: np.ndarray) -> None:
    for i in range(len(problems)):
        end = shuttle.theta(*_problem(problems[i]))
        outcomes[i] = _keep(answers[i], end.outcome, end.r, end.v, end.dt)


@compiled
def auto_by_angle(problems: np.ndarray, answers: np.ndarray, outcomes: np.ndarray) -> None:
    for i in range(len(problems)):
        outcomes[i] = _keep(answers[i], *by_angle.transfer(*_problem(problems[i])))


@compiled
def barnes_by_angle(problems: np.ndarray, answers: np.ndarray, outcomes: np.ndarray) -> None:
    for i in range(len(problems)):
        outcomes[i] = _keep(answers[i], *barnes.transfer(*_problem(problems[i])))
