"""Study 2: point masses fixed in the Moon, in place of its harmonics."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from modern_port.forces.gravity import Harmonics, PointMasses
from modern_port.forces.kinds import Force
from modern_port.propagation.trajectory import Trajectory, propagate
from modern_port.systems.kepler_orbits import KeplerBody, KeplerSystem
from modern_port.units import DAY
from vmass.study.charts import Chart, Panel, Series
from vmass.study.further.answer import Answer, lengths, rounded
from vmass.study.further.mascon_fits import Fit, Fitter, spread

_GM = 4902.8
_SPIN = math.tau / (27.321661 * DAY)
_MOON = KeplerSystem([KeplerBody("Moon", _GM)])
_FIELD = replace(Harmonics.of("Moon"), spin=_SPIN)
_ALTITUDE = 100.0
_RADIUS = _FIELD.radius + _ALTITUDE

_MATCH = 0.01
_SHELLS, _SHELL_COUNTS = (0.1, 0.5), range(2, 65, 2)
_MOST_FREE, _FIRST_RADII = 14, (0.1, 0.15, 0.2)
_FREE = "places fitted"


class _Trial(NamedTuple):
    fit: Fit
    miss: float
    steps: int


def _fly(*forces: Force) -> Trajectory:
    start = _RADIUS, 0.0, 0.0, 0.0, 0.0, math.sqrt(_GM / _RADIUS)
    return propagate(_MOON, start, np.linspace(0.0, DAY, 289), forces=forces)


def _miss(path: Trajectory, truth: Trajectory) -> float:
    return float(lengths((path.states - truth.states)[:, :3]).max())


def _trial(fit: Fit, truth: Trajectory) -> _Trial:
    path = _fly(PointMasses("Moon", fit.places * _FIELD.radius, fit.shares, spin=_SPIN))
    return _Trial(fit, _miss(path, truth), path.steps)


def _fits() -> dict[str, list[Fit]]:
    """For each way of placing the masses, from the fewest to the most."""
    fitter = Fitter(_FIELD, _RADIUS / _FIELD.radius)
    searches = (fitter.thinning(spread(_MOST_FREE) * radius) for radius in _FIRST_RADII)
    best = [min(rivals, key=lambda fit: fit.misfit) for rivals in zip(*searches, strict=True)]
    return {_FREE: best[::-1]} | {
        f"shell at {radius} R": [fitter.at(spread(count) * radius) for count in _SHELL_COUNTS]
        for radius in _SHELLS
    }


def _first_match(trials: list[_Trial]) -> _Trial:
    """Or, failing that, the nearest to one."""
    return min(trials, key=lambda trial: max(trial.fit.misfit, _MATCH))


def _described(trial: _Trial) -> str:
    shares = trial.fit.shares
    with_centre = np.append(shares, 1 - shares.sum())
    return (
        f"{len(shares)} masses are off by {rounded(100 * trial.fit.misfit)}% in the pull and "
        f"{rounded(1000 * trial.miss)} m in the orbit"
        f" (with the centre, they run from {rounded(with_centre.min())} to "
        f"{rounded(with_centre.max())} times the Moon's mass)"
    )


def answer() -> Answer:
    truth = _fly(_FIELD)
    trials = {way: [_trial(fit, truth) for fit in fits] for way, fits in _fits().items()}
    free, *shells = map(_first_match, trials.values())
    coefficients = (_FIELD.degree + 1) ** 2 - 4
    # Three more conditions keep the centre of mass where it is.
    least = math.ceil((coefficients + 3) / 4)
    numbers = min(4 * len(free.fit.shares), *(len(each.fit.shares) for each in shells))

    def panel(label: str, values: dict[str, list[float]]) -> Panel:
        series = (
            Series(way, np.array([len(t.fit.shares) for t in trials[way]]), np.array(y), "joined")
            for way, y in values.items()
        )
        return Panel("masses, besides the centre's", label, tuple(series), y_scale="log")

    return Answer(
        title="2. Point masses for the Moon's field",
        question="The technique knows only point masses. How many, fixed in the Moon, stand in "
        f"for its field to degree {_FIELD.degree}, and how far off is a low orbit flown with them?",
        method=f"We fit the masses by least squares to the pull {_ALTITUDE:g} km up, less that of "
        f"the centre, and call {_MATCH:.0%} of it a match. They lie evenly on a shell, in even "
        "numbers, or their places are fitted too. Then we fly a polar orbit at that height for a "
        "day, as the Moon turns, and take its greatest distance from the one flown with the "
        "harmonics. The masses act as forces on a conic about the centre, which keeps the "
        "rest of the Moon's mass and is not counted.",
        findings=(
            f"With their places fitted, {_described(free)}. A search may miss a better set, but "
            f"fewer than {least} have too few numbers to set every coefficient and the centre of "
            f"mass. With no field at all, the orbit is off by {rounded(_miss(_fly(), truth))} km.",
            " ".join(
                f"On a shell at {radius} of the radius, {_described(trial)}."
                for radius, trial in zip(_SHELLS, shells, strict=True)
            )
            + " Masses bring higher degrees of their own, which fade as they are buried deeper.",
            f"The cheapest of these matches takes {numbers} fitted numbers, and the harmonics "
            f"take {coefficients}. The day takes {free.steps} steps with the fitted places, and "
            f"{truth.steps} with the harmonics.",
        ),
        tests={
            f"Do {_MOST_FREE} masses or fewer match the field?": free.fit.misfit <= _MATCH,
            "Do they take fewer numbers than the harmonics?": numbers < coefficients,
        },
        chart=Chart(
            "further-2",
            "The error of the fitted masses' pull, as a share of what the harmonics add, and "
            "the greatest error in a day of a low polar orbit.",
            panel("error of the pull", {w: [t.fit.misfit for t in trials[w]] for w in trials}),
            panel("error of the orbit (km)", {w: [t.miss for t in trials[w]] for w in trials}),
        ),
    )
