"""Study 1: a transition matrix chained from the conics about the virtual mass."""

import itertools
from dataclasses import dataclass

import numpy as np

from modern_port.checks import Floats
from modern_port.propagation.trajectory import Trajectory, propagate
from modern_port.systems.kepler_orbits import KeplerBody, KeplerSystem
from modern_port.systems.quantities import virtual_mass
from vmass.study.charts import Chart, Panel, Series
from vmass.study.further.answer import Answer, lengths, power_law, rounded
from vmass.study.further.sample_steps import END, in_steps

_GAINS = (0.32, 0.08, 0.02, 0.005)
_GOOD_ENOUGH = 0.01
_UNIT_MASS = KeplerSystem([KeplerBody("virtual mass", 1.0)])
_ALONE, _MENDED = "conics alone", "with the missing gradient"


@dataclass(frozen=True, eq=False)
class Chain:
    """The errors of the two chained matrices, at the end of each step."""

    times: Floats
    alone: Floats
    mended: Floats


def conic_matrix(gm: float, state: Floats, duration: float) -> Floats:
    """Flown about a unit mass, in a unit of time to suit."""
    rate = np.sqrt(gm)
    units = np.repeat([1.0, rate], 3)
    matrices = propagate(_UNIT_MASS, state / units, duration * rate, transitions=True).transitions
    assert matrices is not None
    return np.asarray(matrices[0] * np.outer(units, 1 / units))


def _gradient(gms: Floats, offsets: Floats) -> Floats:
    """How the pull of a point mass changes with the spacecraft's position."""
    distances = lengths(offsets)[..., None, None]
    outer = offsets[..., :, None] * offsets[..., None, :] / distances**2
    return np.asarray(gms[..., None, None] / distances**3 * (3 * outer - np.eye(3)))


def _error(matrices: Floats, truth: Floats) -> Floats:
    """The relative error of the worst 3 x 3 block, which is the same in any units."""
    wrong, right = (
        np.linalg.norm(each.reshape(-1, 2, 3, 2, 3), axis=(2, 4))
        for each in (matrices - truth, truth)
    )
    return np.asarray((wrong / right).max(axis=(1, 2)))


def chain(path: Trajectory) -> Chain:
    """A step to a row. Each conic starts on the true path, so the errors are the matrix's alone."""
    system, times = path.system, path.times
    assert path.transitions is not None
    mass = virtual_mass(system, path.states, times)
    positions, durations = path.states[:, :3], np.diff(times)
    offsets = positions - mass.position
    drifts = np.diff(mass.position, axis=0) / durations[:, None]  # (III-15)
    starts = np.hstack([offsets[:-1], path.states[:-1, 3:] - drifts])
    conics = np.array([*map(conic_matrix, (mass.gm[:-1] + mass.gm[1:]) / 2, starts, durations)])

    bodies = positions[:, None] - system.body_states(times)[..., :3]
    missing = _gradient(np.array(system.gms), bodies).sum(axis=1) - _gradient(mass.gm, offsets)
    before, after = np.tile(np.eye(6), (2, len(durations), 1, 1))
    before[:, 3:, :3] = missing[:-1] * durations[:, None, None] / 2
    after[:, 3:, :3] = missing[1:] * durations[:, None, None] / 2

    alone, mended = (
        np.array([*itertools.accumulate(steps, lambda so_far, step: step @ so_far)])
        for steps in (conics, after @ conics @ before)
    )
    truth = path.transitions[1:]
    return Chain(times[1:], _error(alone, truth), _error(mended, truth))


def answer() -> Answer:
    chains = [chain(in_steps(gain)) for gain in _GAINS]
    gains, finest = np.array(_GAINS), chains[-1]
    alone, mended = np.array([(each.alone[-1], each.mended[-1]) for each in chains]).T
    order, mended_order = (power_law(gains[-2:], errors[-2:]) for errors in (alone, mended))
    good_until = finest.times[np.maximum.accumulate(finest.alone) <= _GOOD_ENOUGH].max(initial=0)
    at_hours = ", ".join(
        f"{rounded(100 * np.interp(hour, finest.times, finest.alone))}% at {hour:g} h"
        for hour in (10, 40, 60, END)
    )
    return Answer(
        title="1. A transition matrix from the conics",
        question="Each step is a conic, and a conic's transition matrix is known exactly. Does "
        "their product tell how the end of a flight depends on its start?",
        method="Along the sample's true path we multiply the matrices of the report's conics, "
        "each about the virtual mass's mean magnitude and velocity over its step. The true "
        "matrix comes from the variational equations. The error is that of the worst 3-by-3 "
        "block, as a share of the block's norm.",
        findings=(
            f"At C2 = {_GAINS[-1]} the product is off by "
            f"{at_hours}. It stays within {_GOOD_ENOUGH:.0%} for {good_until:.0f} h, and is worst "
            f"at {finest.times[finest.alone.argmax()]:.0f} h, by {finest.alone.max():.0%}.",
            f"At C2 = {', '.join(map(str, _GAINS))}, the error at {END:g} h is "
            f"{', '.join(f'{error:.1%}' for error in alone)}: in the end it goes as the step to "
            f"the power {abs(order):.1f}. The virtual mass has the true pull, but not its "
            "gradient, for a spacecraft that is moved has another virtual mass.",
            "Adding the gradient that is missing, half at each end of a step, leaves an error "
            f"of {rounded(mended[-1])}, which goes as the step to the power {mended_order:.1f}. "
            "That needs every real body's gradient, as the variational equations do.",
        ),
        tests={
            f"Is the product within {_GOOD_ENOUGH:.0%} all the way to the Moon?": bool(
                finest.alone.max() <= _GOOD_ENOUGH
            ),
            "Does it converge on the true matrix as the step shrinks?": order > 0.5,
        },
        chart=Chart(
            "further-1",
            f"The error of the chained matrix: along the sample at C2 = {_GAINS[-1]}, "
            f"and at {END:g} h as the step shrinks.",
            Panel(
                "time (h)",
                "relative error",
                (
                    Series(_ALONE, finest.times, finest.alone),
                    Series(_MENDED, finest.times, finest.mended),
                ),
                y_scale="log",
            ),
            Panel(
                "step, C2",
                f"relative error at {END:g} h",
                (Series(_ALONE, gains, alone, "joined"), Series(_MENDED, gains, mended, "joined")),
                "log",
                "log",
            ),
        ),
    )
