"""Study 3: all the bodies together, and the integrals as a control of the step. G is 1."""

import math
from typing import NamedTuple

import numpy as np

from modern_port.checks import Floats
from modern_port.propagation.bodies import propagate_bodies
from modern_port.propagation.requests import DEFAULT_TOLERANCE
from vmass.study.charts import Chart, Panel, Series
from vmass.study.further.answer import Answer, lengths

TOLERANCES = np.logspace(-3, -15, 13)
_TIGHTEST, _ROWS = 1e-16, 200
_KEPT, _ENERGY_BOUND, _POSITION_BOUND = 1e-9, 1e-9, 1e-5
_ROUNDING = 1e-16  # a logarithmic axis has no place for zero
_JUPITER_TURNS = 30
_EIGHT, _BURRAU, _PLANETS, _COMET = "figure-eight", "Burrau", "planets", "planets and comet"


class Case(NamedTuple):
    gms: list[float]
    states: Floats
    stop: float


class Errors(NamedTuple):
    """The greatest along a flight, each as a share of its own scale."""

    energy: float
    angular_momentum: float
    momentum: float
    centre: float
    position: float


def _cases() -> dict[str, Case]:
    # Chenciner and Montgomery's orbit, with Simó's numbers, for ten periods.
    place, speed = np.array([0.97000436, -0.24308753, 0]), np.array([0.93240737, 0.86473146, 0])
    eight = np.array([[*place, *speed / 2], [*-place, *speed / 2], [0, 0, 0, *-speed]])
    burrau = np.pad([[1.0, 3.0], [-2.0, -1.0], [1.0, -1.0]], ((0, 0), (0, 4)))
    # The masses and distances of the Sun, Jupiter and Saturn, and a comet as heavy as Halley's.
    gms = [1.0, 9.55e-4, 2.86e-4, 1e-16]
    solar = np.array(
        [[0] * 6, [1, 0, 0, 0, 1.02, 0], [0, -1.83, 0, 0.75, 0, 0.02], [0.1, 0, 0, 0, 3.5, 2.1]]
    )
    return {
        _EIGHT: Case([1.0, 1.0, 1.0], eight, 63.259),
        _BURRAU: Case([3.0, 4.0, 5.0], burrau, 70.0),
        _PLANETS: Case(gms[:3], solar[:3], _JUPITER_TURNS * math.tau),
        _COMET: Case(gms, solar, _JUPITER_TURNS * math.tau),
    }


CASES = _cases()


def errors_of(case: Case) -> list[Errors]:
    """At each of `TOLERANCES`."""
    times, gms = np.linspace(0.0, case.stop, _ROWS), np.array(case.gms)
    truth = propagate_bodies(gms, case.states, times, tolerance=_TIGHTEST).states
    size = lengths(case.states[:, None, :3] - case.states[:, :3]).max()
    # Some totals are zero, so the momenta count against the sums of their parts' sizes.
    turning = (lengths(np.cross(truth[..., :3], truth[..., 3:])) @ gms).max()
    moving = (lengths(truth[..., 3:]) @ gms).max()
    centre = gms @ case.states / gms.sum()
    centres = centre[:3] + np.outer(times, centre[3:])

    def at(tolerance: float) -> Errors:
        motion = propagate_bodies(gms, case.states, times, tolerance=tolerance)
        positions = motion.states[..., :3]
        return Errors(
            np.abs(motion.energy / motion.energy[0] - 1).max(),
            lengths(motion.angular_momentum - motion.angular_momentum[0]).max() / turning,
            lengths(motion.momentum - motion.momentum[0]).max() / moving,
            lengths(gms @ positions / gms.sum() - centres).max() / size,
            lengths(positions - truth[..., :3]).max() / size,
        )

    return [*map(at, TOLERANCES)]


def passed_by_energy(runs: list[Errors]) -> Errors:
    """The loosest run whose energy is within the bound, or the tightest if none is."""
    return next((run for run in runs if run.energy <= _ENERGY_BOUND), runs[-1])


def answer() -> Answer:
    runs = {name: errors_of(case) for name, case in CASES.items()}
    default = int(np.abs(np.log(TOLERANCES / DEFAULT_TOLERANCE)).argmin())
    usual = {name: each[default] for name, each in runs.items()}
    passed = {name: passed_by_energy(each).position for name, each in runs.items()}
    tables = {name: Errors(*np.array(each).T.clip(_ROUNDING)) for name, each in runs.items()}
    every = [run for each in runs.values() for run in each]

    def listed(values: list[float]) -> str:
        return ", ".join(f"{value:.0e} ({name})" for name, value in zip(runs, values, strict=True))

    def series(x: str | None, y: str) -> tuple[Series, ...]:
        return tuple(
            Series(name, getattr(table, x) if x else TOLERANCES, getattr(table, y), "joined")
            for name, table in tables.items()
        )

    return Answer(
        title="3. All the bodies together, with energy as the control",
        question="Give each body a virtual mass of its own, and fly them all. How well are energy "
        "and momentum kept? And is keeping them a sound control of the step?",
        method="We fly ten periods of the figure-eight; Burrau's chaotic three bodies until one "
        f"is thrown out; and {_JUPITER_TURNS} turns of a model Jupiter with the Sun and Saturn, "
        "without and with a light comet. Positions are measured from the run at a tolerance of "
        f"{_TIGHTEST:.0e}, in units of the system's starting size. The integrator controls each "
        "body's own error, so we ask what a control by energy would accept: the loosest run "
        f"whose energy never strays by more than {_ENERGY_BOUND:.0e}.",
        findings=(
            f"At the default tolerance of {DEFAULT_TOLERANCE:.0e}, energy is kept to "
            f"{listed([run.energy for run in usual.values()])}, and angular momentum to "
            f"{max(run.angular_momentum for run in usual.values()):.0e} or better. In every "
            f"run, momentum is kept to {max(run.momentum for run in every):.0e} and the centre of "
            f"mass to {max(run.centre for run in every):.0e}. But the program sets those two by "
            "shifting all the bodies alike, so they can control nothing.",
            f"The runs that energy accepts are off in position by {listed([*passed.values()])}. "
            "Energy counts each body by its mass, so it is blind to the comet, whose short steps "
            "even make the planets' energy look better. In Burrau's problem, close passes "
            "magnify earlier errors. No control of the step sees that, and even the two tightest "
            "runs differ by "
            f"{runs[_BURRAU][-1].position:.0e}.",
        ),
        tests={
            f"Are energy and angular momentum kept to {_KEPT:.0e} at the default tolerance?": all(
                max(run.energy, run.angular_momentum) <= _KEPT for run in usual.values()
            ),
            f"Is energy a sound control: chaos apart, does keeping it to {_ENERGY_BOUND:.0e} hold "
            f"every body to {_POSITION_BOUND:.0e}?": all(
                error <= _POSITION_BOUND for name, error in passed.items() if name != _BURRAU
            ),
        },
        chart=Chart(
            "further-3",
            "The greatest relative errors of each run. A curve that stands upright in the last "
            "panel is an error that energy misses.",
            Panel("tolerance", "energy", series(None, "energy"), "log", "log"),
            Panel("tolerance", "angular momentum", series(None, "angular_momentum"), "log", "log"),
            Panel("error in energy", "position", series("energy", "position"), "log", "log"),
        ),
    )
