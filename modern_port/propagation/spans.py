"""Driving the compiled loop over a span: the times on one side of the start, in order."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from modern_port.checks import Floats
from modern_port.errors import Error, InputError, PropagationError
from modern_port.forces.tables import warn_of_unnamed_body
from modern_port.integrator.loop import GREATEST_SCALE, PAST_THE_BURNS, RESUME, ROTATING, fly
from modern_port.integrator.tables import (
    ARRIVED,
    BUSY,
    COLLIDED,
    DIVERGED,
    EVENT_COLUMNS,
    INSIDE,
    MET_A_MASCON,
    NO_AXES,
    NOT_FINITE,
    OUT_OF_SCALE,
    OVERFLOWED,
    PAUSED,
    UNORDERED,
)
from modern_port.integrator.workspace import Workspace
from modern_port.propagation.extras import Extras
from modern_port.propagation.requests import DEFAULT_TOLERANCE
from modern_port.systems.base import System
from modern_port.systems.warning import warn

NO_EVENTS = np.empty((0, EVENT_COLUMNS))

_STEPS_TO_JUDGE_BY = 1000
_MOST_STEPS = 1e12
_STEPS_TO_AWAIT_AN_EVENT = 2_000_000


def split_into_spans(
    system: System, t0: float, times: Floats
) -> list[tuple[NDArray[np.intp], int]]:
    """The rows of the backward span and of the forward one, in the order flown, with their option.

    The start comes before a burn of its own time, unless the whole flight is backwards.
    """
    system._check_flight(t0, times)
    return spans_from(t0, times)


def spans_from(t0: float, times: Floats) -> list[tuple[NDArray[np.intp], int]]:
    order = np.argsort(times, kind="stable")
    behind = np.count_nonzero(times < t0)
    if not behind:
        return [(order, 0)]
    if times[order[-1]] <= t0:
        return [(order[::-1], PAST_THE_BURNS)]
    return [(order[:behind][::-1], 0), (order[behind:], 0)]


def fly_span(
    system: System,
    starts: Floats,
    t0: float,
    times: Floats,
    tolerance: float,
    states: Floats,
    options: int,
    extras: Extras | None = None,
    matrices: Floats | None = None,
    on_pause: Callable[[float], object] | None = None,
    first_member: int | None = None,
) -> tuple[Floats, int, int, float] | None:
    """Fill `states`, by member and row. Returns None at once if `times` are not a span.

    Otherwise it returns the events, the last member's steps, its ending, and the greatest squared
    distance from the origin. The ending is the negative index of the event that ended the flight,
    or 0 for none. `on_pause` is called every few milliseconds with the time flown. Errors count
    the members from `first_member`, if given.
    """
    space = system._borrow()
    if options & ROTATING and not space.has_rotating_frame:
        system._require_pair()
        space.enable_rotating_frame()
    if extras:
        extras.attach(space, system, t0, times, matrices)
    members = 1 if first_member is None else len(starts)
    earlier_events = []
    while True:  # each return to Python lets it hear Ctrl-C
        status, count, steps, ending, farthest = fly.call(
            space.flight, starts, members, t0, times, tolerance, states, options
        )
        if status != PAUSED and status != BUSY:
            break
        options = RESUME
        if status == PAUSED:
            if count:
                earlier_events.append(space.events[:count].copy())
            flown = abs(float(space.flight["time"][0]) - t0)
            if steps > _STEPS_TO_AWAIT_AN_EVENT or not (extras and extras.until):
                refuse_endless(steps, flown, t0, float(times[-1]) if len(times) else t0)
            if on_pause:
                on_pause(flown)
    events = space.events[:count].copy() if count else NO_EVENTS
    if earlier_events:
        events = np.concatenate([*earlier_events, events])
    if status > UNORDERED:
        raise _failure(status, system, space, starts, first_member)
    if extras:
        if extras.forces:
            warn_of_unnamed_body(space, system)
        if matrices is not None:
            _warn_if_spoilt(space.transitions, tolerance)
        space.detach()
    system._idle.append(space)
    if status != ARRIVED:
        return None
    return events, steps, ending - count if ending >= 0 else 0, farthest


def refuse_endless(steps: int, flown: float, t0: float, end: float) -> None:
    if steps > _STEPS_TO_JUDGE_BY and steps * abs(end - t0) > _MOST_STEPS * flown:
        raise InputError(
            f"reaching t = {end:g} would take more than {_MOST_STEPS:g} steps; "
            "check the unit of time"
        )


def _warn_if_spoilt(transitions: Any, tolerance: float) -> None:
    if error := transitions["spoilt_by"]:
        size = f"{error:.0e} of their size" if error < 0.1 else "as much as their size"
        cause = "the tolerance" if tolerance > DEFAULT_TOLERANCE else "rounding"
        warn(
            f"the transition matrices beyond t = {transitions['spoilt_at']:.6g} may be wrong by "
            f"{size}: a very close pass of a body magnified the errors of {cause}"
        )


def _failure(
    status: int, system: System, space: Workspace, starts: Floats, first_member: int | None
) -> Error:
    flight: Any = space.flight[0]
    who = "" if first_member is None else f"member {first_member + flight['member']}: "
    if status == NOT_FINITE:
        state = starts.reshape(-1, 6)[flight["member"]].tolist()
        return InputError(f"{who}the state must be finite and under 1e150, not {state}")
    if status == NO_AXES:
        return (PropagationError if flight["steps"] else InputError)(
            f"{who}there are no vnb axes at t = {flight['time']:.12g}: the spacecraft is at rest "
            "about their body, or moves straight to or from it, or is flying back through a burn "
            "that could not have left it so; use axes='inertial'"
        )
    if status == OVERFLOWED:
        return PropagationError(
            f"the transition matrix overflows at t = {flight['time']:.12g}, as it does on a long "
            "chaotic path or after very close passes of a point mass; ask for earlier times, or "
            "give the bodies radii"
        )
    index = flight["forces"]["failed_body"] if status == DIVERGED else flight["nearest"]
    body, name = space.bodies[index], system.names[index]
    distance, radius = math.sqrt(body["squared_distance"]), body["radius"]
    if status == INSIDE:
        return InputError(
            f"{who}the start is inside {name}: "
            f"{distance:.12g} from its centre, and its radius is {radius:.12g}"
        )
    if status == OUT_OF_SCALE:
        return InputError(
            f"{who}the start is {distance:.6g} from {name}, whose GM is {body['gm']:.6g}; choose "
            "units that put the distance, and the speed of a circular orbit, "
            f"between {1 / GREATEST_SCALE:g} and {GREATEST_SCALE:g}"
        )
    if status == DIVERGED:
        return PropagationError(
            f"{who}at t = {flight['time']:.12g} the spacecraft is {distance:.6g} from the centre "
            f"of {name}, so far inside the radius of a Harmonics that the series diverges; give "
            "the body a radius to stop at its surface, and check the field's unit of length"
        )
    if status == MET_A_MASCON:
        return PropagationError(
            f"{who}the spacecraft falls into one of the PointMasses at t = {flight['time']:.12g}; "
            "give their body a radius that encloses them, to stop at its surface"
        )
    if status == COLLIDED:
        return PropagationError(
            f"{who}the spacecraft falls into the centre of {name} at t = {flight['time']:.12g}; "
            f"give {name} a {'larger ' if radius else ''}radius to stop at its surface"
        )
    return PropagationError(
        f"{who}no step from t = {flight['time']:.12g}, at a distance of {distance:.6g} from "
        f"{name}, is accurate enough; the numbers may be too large or too small for doubles"
    )
