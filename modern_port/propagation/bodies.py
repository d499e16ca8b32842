"""`propagate_bodies`: bodies that all pull on each other."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from modern_port.checks import Floats, finite, float_array, require_finite
from modern_port.errors import InputError, PropagationError
from modern_port.integrator.bodies.contacts import GRAZE
from modern_port.integrator.bodies.loop import fly_bodies
from modern_port.integrator.bodies.references import GREATEST_SPREAD
from modern_port.integrator.bodies.tables import FreeBody, NBodySystem
from modern_port.integrator.loop import GREATEST_SCALE
from modern_port.integrator.tables import ARRIVED, COLLIDED, PAUSED
from modern_port.propagation.motion import Contact, Motion
from modern_port.propagation.requests import (
    DEFAULT_TOLERANCE,
    check_progress,
    checked_tolerance,
    time_array,
)
from modern_port.propagation.spans import refuse_endless, spans_from
from modern_port.propagation.trajectory import end_at_impacts
from modern_port.simd.lanes import WIDTH
from modern_port.simd.records import aligned, pointer_to

MOST_BODIES = 2000
"""One step of so many takes about a second, and Ctrl-C is heard between steps."""


def propagate_bodies(
    gms: ArrayLike,
    states: ArrayLike,
    times: ArrayLike,
    t0: float = 0.0,
    tolerance: float = DEFAULT_TOLERANCE,
    *,
    radii: ArrayLike | None = None,
    names: Iterable[str] | None = None,
    progress: Callable[[float], object] | None = None,
) -> Motion:
    """Fly up to 2,000 bodies under each other's gravity, in any consistent units.

    Args:
        gms: G times each mass, of shape (bodies,). A body of zero is pulled and does not pull.
        states: x, y, z, vx, vy, vz of each at `t0`, of shape (bodies, 6), in an inertial frame.
        times: One time, or shape (n,). They may come in any order and on either side of `t0`,
            and never change the steps.
        t0: The time of `states`.
        tolerance: The relative error allowed in one step, from 1e-16 to under 1.
        radii: Shape (bodies,). Two bodies that touch end the flight. Without, all are points.
        names: One to a body, for messages and plots.
        progress: Called now and then during a long flight, with the fraction done.

    Raises:
        InputError: A value cannot be used, or two bodies overlap at the start.
        PropagationError: Two point masses meet, or the paths cannot be followed.
    """
    bodies = checked_bodies(gms, states, radii, names)
    t0, tolerance, moments = finite("t0", t0), checked_tolerance(tolerance), time_array(times)
    require_finite("times", moments)
    check_progress(progress)
    first, last = float(moments.min(initial=t0)), float(moments.max(initial=t0))
    done = 0.0

    def report(flown: float) -> None:
        if progress:
            progress(min(1.0, (done + flown) / (last - first)))

    rows = np.full((len(moments), len(bodies.gms), 6), np.nan)
    rows[moments == t0] = bodies.states
    endings: dict[float, tuple[Contact, Floats]] = {}  # by time, since both legs may end at t0
    steps = 0
    for span, _ in spans_from(t0, moments):
        if len(span := span[moments[span] != t0]):
            flight = _Span(bodies, t0, tolerance)
            reached, contact = flight.fly(moments[span], report)
            if contact:
                endings[contact.time], reached = (contact, reached[-1].ravel()), reached[:-1]
            rows[span[: len(reached)]] = reached
            steps, done = steps + flight.steps, t0 - first
    contacts = tuple(contact for contact, _ in endings.values())
    if contacts:
        ends = np.array(list(endings)), np.array([row for _, row in endings.values()])
        moments, flat = end_at_impacts(moments, rows.reshape(len(rows), -1), *ends)
        rows = flat.reshape(len(flat), -1, 6)
    request = (bodies.states, t0, tolerance)
    return Motion(moments, rows, bodies.gms, bodies.radii, bodies.names, contacts, steps, request)


@dataclass(frozen=True)
class Bodies:
    gms: Floats
    states: Floats
    radii: Floats
    names: tuple[str, ...]


def checked_bodies(gms: Any, states: Any, radii: Any, names: Any) -> Bodies:
    masses = float_array("gms", gms)
    if masses.ndim != 1 or not len(masses):
        raise InputError(f"gms must be one number for each body, not of shape {masses.shape}")
    if (count := len(masses)) > MOST_BODIES:
        raise InputError(
            f"at most {MOST_BODIES:,} bodies can be flown together, not {count:,}: "
            "the work grows as the square of their number"
        )
    starts = float_array("states", states)
    sizes = np.zeros(count) if radii is None else float_array("radii", radii)
    for name, values, shape, greatest in (
        ("gms", masses, (count,), GREATEST_SCALE**3),
        ("states", starts, (count, 6), GREATEST_SCALE),
        ("radii", sizes, (count,), GREATEST_SCALE),
    ):
        if values.shape != shape:
            raise InputError(f"{name} must have shape {shape}, to match gms, not {values.shape}")
        require_finite(name, values)
        if values.ndim == 1 and values[least := values.argmin()] < 0:
            raise InputError(f"{name} must not be negative, but {name}[{least}] is {values[least]}")
        if np.abs(values).max() > greatest:
            raise InputError(f"{name} must be under {greatest:g}; choose larger units")
    bodies = Bodies(masses, starts, sizes, _checked_names(names, count))
    _check_apart(bodies)
    return bodies


def _checked_names(names: Any, count: int) -> tuple[str, ...]:
    if names is None:
        return tuple(f"body {index}" for index in range(count))
    given = tuple(names) if np.iterable(names) and not isinstance(names, str) else ()
    if len(given) != count or not all(isinstance(name, str) for name in given):
        raise InputError(f"names must be a list of {count} strings, one for each body")
    return tuple(map(str, given))


def _check_apart(bodies: Bodies) -> None:
    positions, has_mass = bodies.states[:, :3], bodies.gms > 0
    distances = np.sqrt(sum(np.subtract.outer(axis, axis) ** 2 for axis in positions.T))
    reaches = np.add.outer(bodies.radii, bodies.radii)
    overlap = distances < reaches * (1 - GRAZE) - 2e-16 * np.abs(positions).max(axis=1)
    coincide = (distances < 1 / GREATEST_SCALE) & np.logical_or.outer(has_mass, has_mass)
    for one, other in np.argwhere(np.triu(overlap | coincide, 1))[:1]:
        pair = f"{bodies.names[one]} and {bodies.names[other]}"
        if not overlap[one, other]:
            raise InputError(f"{pair} start at the same place")
        raise InputError(
            f"{pair} overlap at the start: their centres are {distances[one, other]:.12g} apart, "
            f"and their radii add up to {reaches[one, other]:.12g}"
        )


class _Span:
    """A flight to one side of the start, made in the frame in which the centre of mass rests."""

    def __init__(self, bodies: Bodies, t0: float, tolerance: float) -> None:
        self._bodies, self._t0 = bodies, t0
        self._order = order = np.argsort(bodies.gms == 0, kind="stable")
        self._shares = bodies.gms / (bodies.gms.sum() or 1.0)
        self._drift = self._shares @ bodies.states[:, 3:]
        self._table = table = aligned(len(order), FreeBody.dtype)
        table["gm"], table["radius"] = bodies.gms[order], bodies.radii[order]
        table["position"] = bodies.states[order, :3]
        table["velocity"] = bodies.states[order, 3:] - self._drift
        self._integration_matrix = aligned(WIDTH * WIDTH, float).reshape(WIDTH, WIDTH)
        self._system = system = aligned(1, NBodySystem.dtype)
        system["bodies"], system["integration_matrix"] = (
            pointer_to(table),
            pointer_to(self._integration_matrix),
        )
        system["massive"], system["has_radii"] = np.count_nonzero(bodies.gms), bodies.radii.any()
        system["tolerance"], system["time"] = tolerance, t0
        system["greatest_spread"] = GREATEST_SPREAD

    @property
    def steps(self) -> int:
        return int(self._system["steps"][0])

    def fly(
        self, times: Floats, on_pause: Callable[[float], object]
    ) -> tuple[Floats, Contact | None]:
        """The rows that are reached. If there is a contact, its row follows them."""
        system, t0, end = self._system[0], self._t0, float(times[-1])
        system["direction"] = math.copysign(1.0, end - t0)
        rows = np.empty((len(times), len(self._order), 6))
        while (status := fly_bodies.call(self._system, times, rows)) == PAUSED:
            # Python gets its chance to see Ctrl-C.
            flown = abs(float(system["time"] - t0 + system["time_remainder"]))
            refuse_endless(self.steps, flown, t0, end)
            on_pause(flown)
        time, reached = float(system["time"]), system["rows_done"]
        pair = sorted(self._order[[system["first"], system["second"]]].tolist())
        if status != ARRIVED:
            raise self._failure(status, time, *pair)
        if reached == len(times):
            return self._in_given_frame(times, rows), None
        rows = self._in_given_frame(np.append(times[:reached], time), rows[: reached + 1])
        body, other = sorted(pair, key=lambda index: -self._bodies.gms[index])
        distance = float(self._bodies.radii[pair].sum())
        return rows, Contact("impact", body, time, rows[-1, other].copy(), distance, other)

    def _in_given_frame(self, times: Floats, rows: Floats) -> Floats:
        """Put the centre of mass where it must be, which changes nothing between the bodies."""
        if (np.diff(self._order) < 0).any():
            rows = rows[:, np.argsort(self._order)]
        shifts = self._shares @ self._bodies.states - self._shares @ rows
        shifts[:, :3] += np.outer(times - self._t0, self._drift)
        rows += shifts[:, None]
        return rows

    def _failure(self, status: int, time: float, one: int, other: int) -> PropagationError:
        pair = f"{self._bodies.names[one]} and {self._bodies.names[other]}"
        if status == COLLIDED:
            larger = "larger " * bool(self._bodies.radii[[one, other]].any())
            return PropagationError(
                f"{pair} collide as points at t = {time:.12g}; "
                f"give them {larger}radii to stop when they touch"
            )
        distance = math.sqrt(self._table["squared_distance"].min())
        where = f", with {pair} {distance:.6g} apart," if distance < math.inf else ""
        return PropagationError(
            f"no step from t = {time:.12g}{where} is accurate enough; "
            "the numbers may be too large or too small for doubles"
        )
