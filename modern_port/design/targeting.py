"""`target`: the least change of velocity that takes a flight to a goal."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from modern_port.checks import Floats, finite, finite_vector, plain, positive
from modern_port.design.flyby import Encounter
from modern_port.design.guesses import SMALL_CHANGE, solve
from modern_port.design.least_change import norm
from modern_port.design.midcourse import Midcourse
from modern_port.design.periapsis_goal import Periapsis
from modern_port.design.place_goal import Place
from modern_port.design.trials import Trials
from modern_port.errors import InputError
from modern_port.forces.kinds import Force, Kind
from modern_port.forces.propulsion import Burn
from modern_port.forces.tables import checked_forces
from modern_port.integrator.frames import is_rotating
from modern_port.propagation.requests import DEFAULT_TOLERANCE, checked_options
from modern_port.propagation.trajectory import propagate
from modern_port.public import public
from modern_port.systems.base import System
from modern_port.systems.warning import warn


@public
@dataclass(frozen=True, eq=False)
class Correction:
    """What `target` returns, in the system's units and the frame asked for.

    Attributes:
        state: The new start, of shape (6,). Its position is the one given, and so is its velocity
            if a burn was aimed.
        delta_v: The new velocity less the old, of shape (3,). If a burn was aimed, it is the new
            burn less the old, on the burn's own axes.
        iterations: The Newton steps that led to it; 0 if the guess met the goals.
        time: Of the arrival at the position, or of the closest approach.
        arrival: The state then, of shape (6,).
        miss: What is left between the flight and the position or the distance asked for.
        burn: The new `Burn`, if one was aimed.
        forces: Those given, with the new burn in place of the old: what to fly `state` with.
    """

    state: Floats
    delta_v: Floats
    iterations: int
    time: float
    arrival: Floats
    miss: float
    burn: Burn | None = None
    forces: tuple[Kind, ...] = field(default=(), repr=False)


def target(
    system: System,
    state: ArrayLike,
    *,
    position: ArrayLike | None = None,
    time: float | None = None,
    body: int | str | None = None,
    distance: float | None = None,
    within: float | None = None,
    inclination: float | None = None,
    t0: float = 0.0,
    tolerance: float = DEFAULT_TOLERANCE,
    frame: str = "inertial",
    forces: Iterable[Force] = (),
    burn: int | None = None,
) -> Correction:
    """Change the velocity of `state`, by the least that meets the goals, in the system's units.

    Give `position` and `time`, or else `body`, `distance` and `within`. The search starts from
    `state`, which may hit the body or miss it by far, and tries both sides of the body. The
    change is the least of those near the guess: a quite different path may be cheaper.

    Args:
        system: The bodies: a `CircularPair`, `KeplerSystem` or `SolarSystem`.
        state: The guess at `t0`: x, y, z, vx, vy, vz, of shape (6,).
        position: Where to be at `time`: x, y, z.
        time: When to be at `position`; or, if wanted, when to be closest to `body`.
        body: The index or the name of the body to pass.
        distance: From its centre, at the closest approach. The start itself is no approach,
            so the body of departure means the way home.
        within: The time before which that approach comes; `time`, if left out. An approach that
            would come later is held 1e-6 of the flight before it, which costs more. A time before
            `t0` aims backwards.
        inclination: If wanted, that of the orbit about `body` at the closest approach, from 0 to
            pi radians: the angle from the z axis of `frame` to the inertial angular momentum.
            Two sides of the body have it, and the cheaper is taken.
        t0: The time of `state`.
        tolerance: The relative error allowed in one step of each flight.
        frame: "inertial" or "rotating", for `state`, `position` and the result.
        forces: As for `propagate`.
        burn: Change this `Burn`, and leave `state` alone. It counts the burns among `forces`, from
            0. The burn keeps its time and its axes, and the goal must come after it.

    Raises:
        InputError: A value cannot be used, or the start or the goal is inside a body.
        ConvergenceError: No flight was found that meets the goals and hits nothing on the way.
            What it hits after the goal is not checked.
            The message gives the best miss and the likely cause.

    Warns:
        UserWarning: The change is over 2% of the speed, and so may not be the least.
    """
    t0, tolerance = checked_options(system, t0, tolerance)
    given, acting = (
        finite_vector("state", state, "x, y, z, vx, vy, vz"),
        checked_forces(forces, system),
    )
    propagate(system, given, t0, t0, tolerance, frame)  # refuses a start that cannot be flown
    start = system.to_inertial(given, t0) if is_rotating(frame) else given
    trials = Trials(system, start, t0, tolerance, acting)
    if midcourse := burn is not None and Midcourse.of(trials, burn, time, within):
        trials = midcourse.trials
    goals = position, time, body, distance, within, inclination
    plain("the goals", [one for one in goals if one is not None])
    goal: Place | Periapsis
    if position is not None and all(one is None for one in (body, distance, within, inclination)):
        goal = _place(trials, position, time, frame)
    elif position is None and body is not None and distance is not None:
        goal = _periapsis(trials, body, distance, within, time, inclination, frame)
    else:
        raise InputError(
            "give position and time; or else body, distance and within, "
            "with time and inclination if they matter"
        )
    with np.errstate(all="ignore"):
        search = solve(trials, goal)
    assert search.answer
    answer, new_burn = search.answer, None
    change = answer.velocity - trials.start[3:]
    if (share := norm(change) / trials.speed_scale(trials.start[3:])) > SMALL_CHANGE:
        warn(
            f"the change of velocity, {norm(change):.6g}, is {share:.0%} of the speed, so it may "
            "not be the least: a quite different path may be cheaper; try other guesses too"
        )
    if midcourse:
        new_burn, acting = midcourse.changed_by(change)
        aimed, change = given, new_burn.delta_v - midcourse.burn.delta_v
    else:
        if is_rotating(frame):
            before, after = system.to_rotating([start, start + np.r_[0, 0, 0, change]], t0)
            change = (after - before)[3:]
        aimed = np.concatenate([given[:3], given[3:] + change])
        change = aimed[3:] - given[3:]
    arrival = propagate(system, aimed, answer.time, t0, tolerance, frame, forces=acting).states[-1]
    found = search.answer_iterations, answer.time, arrival, answer.miss
    return Correction(aimed, change, *found, new_burn, cast(tuple[Kind, ...], acting))


def _later(trials: Trials, name: str, value: float) -> float:
    if (time := finite(name, value)) == trials.t0:
        raise InputError(f"{name} must differ from the time of the start, {trials.t0:g}")
    trials.system._check_flight(trials.t0, np.array([time]))
    return time


def _place(trials: Trials, position: ArrayLike, time: float | None, frame: str) -> Place:
    if time is None:
        raise InputError("position needs the time at which to be there")
    system, time = trials.system, _later(trials, "time", time)
    place = finite_vector("position", position, "x, y, z")
    if abs(place).max() > 1e50:
        raise InputError(f"position must be under 1e50, not {place.tolist()}")
    if is_rotating(frame):
        place = system.to_inertial(np.r_[place, 0, 0, 0], time)[:3]
    for name, radius, body in zip(
        system.names, system.radii, system.body_states(time), strict=True
    ):
        if (depth := radius - norm(place - body[:3])) > 0:
            raise InputError(
                f"the position is inside {name} at t = {time:g}, so the best miss would be "
                f"{depth:.6g}, on its surface"
            )
    return Place(trials, place, time)


def _periapsis(
    trials: Trials,
    body: int | str,
    distance: float,
    within: float | None,
    time: float | None,
    inclination: float | None,
    frame: str,
) -> Periapsis:
    index, distance = trials.system._index_of("body", body), positive("distance", distance)
    name, radius = trials.system.names[index], trials.system.radii[index]
    if distance < radius:
        raise InputError(
            f"a distance of {distance:g} is inside {name}, whose radius is {radius:g}, so the best "
            f"miss would be {radius - distance:.6g}; the distance is from the centre, and is no "
            "altitude"
        )
    if not 1e-50 < distance < 1e50:
        raise InputError(f"distance must be between 1e-50 and 1e50, not {distance:g}")
    time = None if time is None else _later(trials, "time", time)
    if (within := time if within is None else _later(trials, "within", within)) is None:
        raise InputError("give within, the time before which the closest approach comes")
    if time is not None and not 0 < (time - trials.t0) / (within - trials.t0) <= 1:
        raise InputError(
            f"time must lie between the start, {trials.t0:g}, and within, {within:g}, "
            f"not at {time:g}"
        )
    if inclination is not None:
        inclination = finite("inclination", inclination)
        if not 0 <= inclination <= math.pi:
            raise InputError(f"inclination must be from 0 to pi radians, not {inclination:g}")
    return Periapsis(Encounter(trials, index, distance, within, time), time, inclination, frame)
