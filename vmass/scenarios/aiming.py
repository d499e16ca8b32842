"""One spacecraft of a file, aimed, and flown again with the digits that will be written."""

import argparse
import math
from dataclasses import dataclass, replace
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np

from cards.scenario import Spacecraft
from modern_port.checks import Floats
from modern_port.design.targeting import Correction, target
from modern_port.errors import ConvergenceError, InputError
from modern_port.propagation.trajectory import propagate
from vmass.scenarios.plans import Flight, blaming, body_of, plan

_FIGURES = 13  # these fit a card's field, whatever the sign and the exponent
_AT_THE_STOP = 2e-6  # of the flight


@dataclass(frozen=True)
class Aimed:
    flight: Flight
    fix: Correction
    velocity: tuple[Decimal, ...] | None
    """As it is written; None if the file's own meets the goals."""
    body: str | None
    """None for a position."""
    distance: float
    """From the body or the position, on arrival."""
    miss: float
    is_held: bool
    """The stop time kept the approach from coming later."""


def aim(spacecraft: Spacecraft, goals: argparse.Namespace, folder: Path) -> Aimed:
    """An ensemble is aimed by its centre."""
    flight = plan(replace(spacecraft, members=None, print_interval=None), None, folder)
    flight = replace(flight, spacecraft=spacecraft)
    system, t0 = flight.system, spacecraft.start_time
    stop = float(flight.times.max() if flight.times.max() > t0 else flight.times.min())
    options: dict[str, Any] = {"t0": t0, "tolerance": flight.tolerance, "frame": flight.frame}
    options["forces"] = flight.forces
    with blaming(spacecraft.place):
        if stop == t0:
            raise InputError("the flight stops when it starts, which leaves nothing to aim")
        if goals.time is not None and not 0 < (goals.time - t0) / (stop - t0) <= 1:
            raise InputError(
                f"--time must lie between the start, {t0:.12g}, and the stop time, {stop:.12g}"
            )
        if goals.position:
            body, time = None, stop if goals.time is None else goals.time
            fix = target(system, flight.starts, position=goals.position, time=time, **options)
            centre = np.array(goals.position)
        else:
            body = system._index_of("--body", body_of(system, goals.body))
            fix = target(
                system,
                flight.starts,
                body=body,
                distance=goals.distance,
                within=stop,
                time=goals.time,
                inclination=goals.inclination and math.radians(goals.inclination),
                **options,
            )
            centre = system.body_states(fix.time, flight.frame)[body, :3]
        velocity = _rounded(fix.state[3:]) if fix.delta_v.any() else None
        start = np.r_[fix.state[:3], list(map(float, velocity))] if velocity else fix.state
        path = propagate(system, start, fix.time, **options)
        if path.times[-1] != fix.time:
            raise ConvergenceError(
                f"the aimed flight grazes {system.names[path.events[-1].body]}, and with the "
                f"figures written would hit it at t = {path.times[-1]:.6g}; aim a little higher"
            )
        distance = math.dist(path.states[-1, :3], centre)
    is_free = body is not None and goals.time is None
    return Aimed(
        flight,
        fix,
        velocity,
        None if body is None else system.names[body],
        distance,
        abs(distance - (goals.distance or 0.0)),
        is_free and (stop - fix.time) / (stop - t0) < _AT_THE_STOP,
    )


def _rounded(velocity: Floats) -> tuple[Decimal, ...]:
    """Each to the same decimal place, so that rounding noise does not leave a plane."""
    last_place = Decimal(1).scaleb(Decimal(abs(velocity).max()).adjusted() + 1 - _FIGURES)
    parts = (Decimal(part).quantize(last_place).normalize() for part in velocity.tolist())
    return tuple(part + 0 for part in parts)  # the sum drops a zero's sign, and 1E+3's exponent
