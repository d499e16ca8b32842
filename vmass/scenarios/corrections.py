"""One spacecraft of a file, aimed, and flown again with the digits that will be written."""

import math
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from modern_port.checks import Floats, float_array
from modern_port.design.targeting import Correction, target
from modern_port.errors import ConvergenceError, InputError
from modern_port.forces.propulsion import Burn
from modern_port.propagation.trajectory import propagate
from modern_port.writing.header import checked_units
from vmass.scenarios.building import body_of, time_of
from vmass.scenarios.places import blaming
from vmass.scenarios.scenario import Scenario

_FIGURES = 13  # these fit a card's field, whatever the sign and the exponent
_AT_THE_STOP = 2e-6  # of the flight


class Goals(NamedTuple):
    """Those of `vmass.target`, but the body may be an index as text, and the time a date."""

    body: str | None
    distance: float | None
    time: float | str | None
    inclination: float | None
    position: ArrayLike | None


@dataclass(frozen=True)
class Aimed:
    scenario: Scenario
    correction: Correction
    old: Floats
    """The start's velocity, or the burn's delta-v."""
    new: tuple[Decimal, ...] | None
    """As it is written; None if the old one meets the goals."""
    body: str | None
    """None for a position."""
    distance: float
    """From the body or the position, on arrival."""
    miss: float
    is_held: bool
    """The stop time kept the approach from coming later."""


def aim(scenario: Scenario, goals: Goals, burn: int | None) -> Aimed:
    """`burn` is an index among the scenario's own burns, or None to change its start."""
    system, t0, times, frame = scenario.system, scenario.t0, scenario.times, scenario.frame
    stop = float(times.max() if times.max() > t0 else times.min())
    with blaming(scenario._place, scenario._engine_place):
        if stop == t0:
            raise InputError("the flight stops when it starts, which leaves nothing to aim")
        time, body = _time(scenario, goals.time, stop), None
        if goals.body is not None:
            body = system._index_of("--body", body_of(system, goals.body))
        found = target(
            system,
            scenario.state,
            position=goals.position,
            time=stop if time is None and body is None else time,
            body=body,
            distance=goals.distance,
            within=None if body is None else stop,
            inclination=goals.inclination,
            t0=t0,
            tolerance=scenario.tolerance,
            frame=frame,
            forces=scenario.forces,
            burn=burn,
        )
        exact = found.burn.delta_v if found.burn else found.state[3:]
        burns = [force for force in scenario.forces if isinstance(force, Burn)]
        old = scenario.state[3:] if burn is None else burns[burn].delta_v
        new = _rounded(exact) if found.delta_v.any() else None
        written, start, forces = np.array(new or exact, float), found.state, found.forces
        if found.burn:
            rounded = replace(found.burn, delta_v=written)
            forces = tuple(rounded if force is found.burn else force for force in forces)
        else:
            start = np.r_[start[:3], written]
        path = propagate(system, start, found.time, t0, scenario.tolerance, frame, forces=forces)
        if path.times[-1] != found.time:
            raise ConvergenceError(
                f"the aimed flight grazes {system.names[path.events[-1].body]}, and with the "
                f"figures written would hit it at t = {path.times[-1]:.6g}; aim a little higher"
            )
    if body is None:
        centre = float_array("position", goals.position)
    else:
        centre = system.body_states(found.time, frame)[body, :3]
    distance = math.dist(path.states[-1, :3], centre)
    return Aimed(
        scenario,
        found,
        old,
        new,
        None if body is None else system.names[body],
        distance,
        abs(distance - (goals.distance or 0.0)),
        body is not None and time is None and (stop - found.time) / (stop - t0) < _AT_THE_STOP,
    )


def _time(scenario: Scenario, given: float | str | None, stop: float) -> float | None:
    if given is None:
        return None
    system, t0 = scenario.system, scenario.t0
    if not isinstance(given, str):
        time = given
    elif scenario.epoch is None:
        raise InputError(f"--time: {given!r} is not a finite number, and a date needs an epoch")
    else:
        units = checked_units(system, scenario.length_unit, scenario.time_unit, scenario.epoch)
        time = time_of(system, units, given)
    if not 0 < (time - t0) / (stop - t0) <= 1:
        raise InputError(
            f"--time must lie between the start, {t0:.12g}, and the stop time, {stop:.12g}"
        )
    return time


def _rounded(velocity: Floats) -> tuple[Decimal, ...]:
    """Each to the same decimal place, so that rounding noise does not leave a plane."""
    last_place = Decimal(1).scaleb(Decimal(abs(velocity).max()).adjusted() + 1 - _FIGURES)
    parts = (Decimal(part).quantize(last_place).normalize() for part in velocity.tolist())
    return tuple(part + 0 for part in parts)  # the sum drops a zero's sign, and 1E+3's exponent
