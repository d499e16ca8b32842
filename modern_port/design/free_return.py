"""A patched-conic free return beside the three-body flight from the same departure."""

import math
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from modern_port.checks import Floats
from modern_port.design import patched_conic
from modern_port.design.flyby import Encounter
from modern_port.design.guesses import solve, why_not
from modern_port.design.least_change import Search, norm
from modern_port.design.patched_conic import (
    EARTH_MU,
    EARTH_RADIUS,
    MOON_DISTANCE,
    MOON_MU,
    MOON_RADIUS,
    PAPER_ALTITUDE,
    PAPER_SPEED,
    Patches,
)
from modern_port.design.periapsis_goal import Periapsis
from modern_port.design.trials import OutOfWork, Trials, WorkBudget
from modern_port.errors import ConvergenceError
from modern_port.propagation.events import Event
from modern_port.propagation.requests import DEFAULT_TOLERANCE
from modern_port.propagation.trajectory import propagate
from modern_port.public import public
from modern_port.systems.kepler_orbits import CircularPair

_EARTH, _MOON = 0, 1
_SAMPLES = 1201
_LONGEST_FLIGHT = 2.0  # times the patched conic's round trip
_LATEST_RETURN = 1.4  # likewise, and well before a second perigee
_OTHER_RETURNS = (0.98, 1.0, 1.02, 0.96, 1.05, 0.93)


@public
@dataclass(frozen=True, slots=True)
class Approach:
    """The closest point to a body, or the impact on it.

    Attributes:
        time: Seconds from injection.
        altitude: Kilometres above the surface; 0 at an impact.
        impact: Whether the spacecraft hits the body.
    """

    time: float
    altitude: float
    impact: bool = False


@public
@dataclass(frozen=True, eq=False)
class Course:
    """One model's account of the trip. Positions are x and y from the Earth's centre.

    Attributes:
        perilune: The closest approach to the Moon, if there is one.
        perigee: The first after perilune; None if there is none in twice the patched conic's time.
        times: Shape (n,), in seconds from injection.
        positions: The spacecraft's, of shape (n, 2), in km.
        moon_positions: Shape (n, 2), in km.
    """

    perilune: Approach | None
    perigee: Approach | None
    times: Floats = field(repr=False)
    positions: Floats = field(repr=False)
    moon_positions: Floats = field(repr=False)


@public
@dataclass(frozen=True, eq=False)
class FreeReturn:
    """What `free_return` gives, in km, s and radians.

    Injection is at time zero, on the +x side of the Earth.

    Attributes:
        speed: At injection.
        altitude: Of injection.
        lead_angle: Of the Moon at injection.
        intercept_angle: At the Moon, between the Earth and the entry to the sphere of influence.
        flyby_eccentricity: Of the hyperbola about the Moon.
        entry_anomaly: The true anomaly on that hyperbola at entry.
        turning_angle: Of the velocity, within the sphere.
        patched: The trip by patched conics.
        flown: The same departure, flown among three bodies.
        system: The Earth and the Moon of that flight.
        state: The departure, of shape (6,), about the barycentre: what `propagate` needs.
        corrected: The three-body flight that does return to `altitude`; None unless asked for.
        corrected_state: Its departure, which differs from `state` in velocity alone.
    """

    speed: float
    altitude: float
    lead_angle: float
    intercept_angle: float
    flyby_eccentricity: float
    entry_anomaly: float
    turning_angle: float
    patched: Course
    flown: Course
    system: CircularPair
    state: Floats
    corrected: Course | None = None
    corrected_state: Floats | None = None


def free_return(
    speed: float = PAPER_SPEED, *, altitude: float = PAPER_ALTITUDE, correct: bool = False
) -> FreeReturn:
    """Design Barnes's patched-conic lunar free return, and fly its departure among three bodies.

    The spacecraft leaves horizontally at `speed` km/s, `altitude` km above the Earth. With
    `correct`, its velocity is also changed by the least that brings it round the Moon and back
    to a perigee of that altitude.

    Raises:
        InputError: That gives no free return. The message says which speeds do.
        ConvergenceError: No such correction was found.
    """
    patches = patched_conic.free_return(speed, altitude)
    # Both masses are the paper's, so its Moon, which moves as if it had none, must go faster.
    total = EARTH_MU + MOON_MU
    rate = math.sqrt(total / MOON_DISTANCE**3)
    radii = (EARTH_RADIUS, MOON_RADIUS)
    system = CircularPair(MOON_DISTANCE, rate, MOON_MU / total, patches.theta_m1, radii)
    from_earth = [EARTH_RADIUS + float(altitude), 0, 0, 0, float(speed), 0]
    state = system.body_states(0.0)[_EARTH] + from_earth
    limit = _LONGEST_FLIGHT * patches.return_time
    corrected = _corrected(system, state, patches) if correct else None
    return FreeReturn(
        speed=float(speed),
        altitude=float(altitude),
        lead_angle=patches.theta_m1,
        intercept_angle=patches.beta,
        flyby_eccentricity=patches.flyby.e,
        entry_anomaly=patches.theta_s2m,
        turning_angle=patches.turning_angle,
        patched=_patched_course(patches),
        flown=_flown_course(system, state, limit),
        system=system,
        state=state,
        corrected=None if corrected is None else _flown_course(system, corrected, limit),
        corrected_state=corrected,
    )


def _corrected(system: CircularPair, state: Floats, patches: Patches) -> Floats:
    """The guess may hit the Moon, so the search starts from the patched conic's own perilune."""
    trials = Trials(system, state, 0.0, DEFAULT_TOLERANCE)
    moon = Encounter(trials, _MOON, patches.flyby.periapsis, patches.return_time, None)
    with np.errstate(all="ignore"):
        passing = solve(trials, Periapsis(moon, None, math.pi, "inertial")).answer
    assert passing
    trials = replace(trials, budget=WorkBudget())
    search, radius = Search(trials), norm(trials.offsets[_EARTH, :3])
    home = Encounter(trials, _EARTH, radius, _LATEST_RETURN * patches.return_time, None)
    with suppress(OutOfWork):
        # The least change may graze a body. Another time of return then lifts the path clear.
        for time in (None, *(share * patches.return_time for share in _OTHER_RETURNS)):
            Periapsis(home, time, 0.0, "inertial").solve(search, passing.velocity)
            if search.answer:
                return np.concatenate([state[:3], search.answer.velocity[:2], [0.0]])
    raise ConvergenceError(
        f"no three-body flight was found that returns to its altitude; try a slightly different "
        f"speed or altitude ({why_not(search)})"
    )


def _sample_times(end: float) -> Floats:
    """Closer together at the two ends, where the spacecraft is fastest."""
    return np.asarray(end * (1 - np.cos(np.linspace(0, math.pi, _SAMPLES))) / 2)


def _patched_course(patches: Patches) -> Course:
    times = _sample_times(patches.return_time)
    points = np.array([[patches.position(t), patches.moon_position(t)] for t in times.tolist()])
    planar = np.stack([points.real, points.imag], axis=-1)
    return Course(
        Approach(patches.perilune_time, patches.flyby.periapsis - MOON_RADIUS),
        Approach(patches.return_time, patches.homeward.periapsis - EARTH_RADIUS),
        times,
        planar[:, 0],
        planar[:, 1],
    )


def _flown_course(system: CircularPair, state: Floats, limit: float) -> Course:
    whole = propagate(system, state, [limit])
    nearest = [event for event in whole.events if event.kind != "apoapsis"]
    lunar = [event for event in nearest if event.body == _MOON]
    perilune = min(lunar, key=lambda event: event.distance, default=None)
    after = perilune.time if perilune else limit / (2 * _LONGEST_FLIGHT)
    perigee = next((e for e in nearest if e.body == _EARTH and e.time > after), None)

    path = propagate(system, state, _sample_times(perigee.time if perigee else whole.times[-1]))
    bodies = system.body_states(path.times)[..., :2]
    return Course(
        _approach(perilune, MOON_RADIUS),
        _approach(perigee, EARTH_RADIUS),
        path.times,
        path.states[:, :2] - bodies[:, _EARTH],
        bodies[:, _MOON] - bodies[:, _EARTH],
    )


def _approach(event: Event | None, radius: float) -> Approach | None:
    if event is None:
        return None
    impact = event.kind == "impact"
    return Approach(event.time, 0.0 if impact else event.distance - radius, impact)
