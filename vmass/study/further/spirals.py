"""Study 4: what the conic reference saves under thrust. GM and the first periapsis are 1."""

import math
from typing import NamedTuple

import numpy as np

from modern_port.checks import Floats
from modern_port.forces.propulsion import Thrust
from modern_port.integrator.loop import STRAIGHT
from modern_port.propagation.extras import Extras
from modern_port.propagation.spans import fly_span
from modern_port.propagation.trajectory import propagate
from modern_port.systems.kepler_orbits import KeplerBody, KeplerSystem
from vmass.study.charts import Chart, Panel, Series
from vmass.study.further.answer import Answer, lengths, rounded

THRUSTS = np.logspace(-6, 1, 15)
_TOLERANCES = np.logspace(-3, -15, 49)
_TIGHTEST = 1e-16
_MOST_TURNS, _FARTHEST = 20, 20.0
_FINE, _COARSE = 1e-10, 1e-6
_ORBITS = {"circle": 0.0, "e = 0.7": 0.7}
# An ion engine in a low orbit: about a millimetre per second squared.
_ION_THRUST = 1e-4
_WORTHWHILE = 1.2
_PLANET = KeplerSystem([KeplerBody("planet", 1.0)])


class Run(NamedTuple):
    position: Floats
    steps: int
    force_evaluations: int
    """Evaluations of the forces at all of a step's nodes."""


def fly(start: Floats, thrust: Thrust, stop: float, tolerance: float, *, straight: bool) -> Run:
    """By the modern port's step, about a conic or about a straight line."""
    state, extras = np.empty((1, 6)), Extras((thrust,), None, False)
    options = STRAIGHT if straight else 0
    flown = fly_span(_PLANET, start, 0.0, np.array([stop]), tolerance, state, options, extras)
    assert flown
    # The workspace that has just been handed back keeps the count.
    return Run(state[0, :3], flown[1], int(_PLANET._idle[-1].flight["force_evaluations"][0]))


def cheapest(runs: list[Run], truth: Floats, error: float) -> Run:
    """Of runs in order of tolerance. One that a tighter run fails to confirm was only lucky."""
    errors = lengths(np.array([run.position for run in runs]) - truth) / lengths(truth)
    sure = np.maximum.accumulate(errors[::-1])[::-1] <= error
    return min(runs[np.count_nonzero(~sure) :] or runs[-1:], key=lambda run: run.force_evaluations)


def _compare(eccentricity: float, acceleration: float) -> dict[float, tuple[Run, Run]]:
    """For each error, the cheapest runs about the conic and about the line."""
    start = np.array([1.0, 0.0, 0.0, 0.0, math.sqrt(1 + eccentricity), 0.0])
    thrust = Thrust(acceleration, 0.0, math.inf, axes="vnb")
    longest = _MOST_TURNS * math.tau * (1 - eccentricity) ** -1.5
    until = "distance", 0, _FARTHEST
    stop = propagate(_PLANET, start, longest, forces=[thrust], until=until).times[-1]
    truth = fly(start, thrust, stop, _TIGHTEST, straight=False).position
    conic, line = (
        [fly(start, thrust, stop, tolerance, straight=straight) for tolerance in _TOLERANCES]
        for straight in (False, True)
    )
    return {
        error: (cheapest(conic, truth, error), cheapest(line, truth, error))
        for error in (_FINE, _COARSE)
    }


def _limit(savings: Floats) -> str:
    poor = THRUSTS[savings < _WORTHWHILE]
    return f"at a thrust of {rounded(poor[0])}" if len(poor) else "at no thrust tried"


def answer() -> Answer:
    trials = {name: [_compare(e, thrust) for thrust in THRUSTS] for name, e in _ORBITS.items()}
    savings = {
        (name, error): np.array(
            [each[error][1].force_evaluations / each[error][0].force_evaluations for each in row]
        )
        for name, row in trials.items()
        for error in (_FINE, _COARSE)
    }
    ion = int(np.abs(THRUSTS - _ION_THRUST).argmin())
    circle, ellipse = _ORBITS
    conic, line = trials[circle][ion][_FINE]
    limits = np.array([THRUSTS[0], THRUSTS[-1]])
    return Answer(
        title="4. The conic as a reference for low thrust",
        question="If the conic takes care of gravity, only the thrust is left to integrate. What "
        "does that save on a spiral, and at what thrust does it stop helping?",
        method="We fly the same collocation about the conic and about a straight line, which is "
        "Cowell's method. The line also loses the conic's spacing of nodes by anomaly, and its "
        "limit of half a turn to a step; both keep the step control that was tuned for the conic. "
        "Thrust is along the velocity, in units of gravity at the first periapsis. We start from "
        "a circle and from an ellipse, and fly for "
        f"{_MOST_TURNS} periods or out to {_FARTHEST:g} times that distance. Work is the count of "
        "force evaluations, rejected steps included, in each method's cheapest run that ends "
        "within a given relative error. The conic's own arithmetic is not counted.",
        findings=(
            f"From a circle, at an ion engine's thrust of {_ION_THRUST:.0e} and an error of "
            f"{_FINE:.0e}, the line takes {savings[circle, _FINE][ion]:.1f} times the work: "
            f"{line.steps} steps against {conic.steps}. At an error of {_COARSE:.0e} it takes "
            f"{savings[circle, _COARSE][ion]:.1f} times. From an ellipse of {ellipse} the "
            f"factors are {savings[ellipse, _FINE][ion]:.1f} and "
            f"{savings[ellipse, _COARSE][ion]:.1f}.",
            f"We say that the conic stops helping where the factor first falls below "
            f"{_WORTHWHILE}. At an error of {_FINE:.0e}, it does so "
            f"{_limit(savings[circle, _FINE])} from the circle, and "
            f"{_limit(savings[ellipse, _FINE])} from the ellipse. At {_COARSE:.0e}, it does so "
            f"{_limit(savings[circle, _COARSE])} from the circle, and "
            f"{_limit(savings[ellipse, _COARSE])} from the ellipse. At "
            f"{THRUSTS[-1]:g} times gravity the factors run from "
            f"{min(each[-1] for each in savings.values()):.1f} to "
            f"{max(each[-1] for each in savings.values()):.1f}.",
        ),
        tests={
            f"On an ion engine's spiral, flown to an error of {error:.0e}, is the work without "
            f"the conic over {_WORTHWHILE} times that with it?": all(
                savings[name, error][ion] > _WORTHWHILE for name in _ORBITS
            )
            for error in (_FINE, _COARSE)
        },
        chart=Chart(
            "further-4",
            "The work about a straight line over that about the conic, for each starting orbit "
            "and error. Above the dashes the conic helps. Strong thrust ends the flight in a few "
            "steps, so that one step more or less shows.",
            Panel(
                "thrust / gravity",
                "work, line / conic",
                (
                    *(
                        Series(f"{name}, error {error:.0e}", THRUSTS, saving, "joined")
                        for (name, error), saving in savings.items()
                    ),
                    Series("equal work", limits, np.ones(2), "links"),
                ),
                x_scale="log",
            ),
        ),
    )
