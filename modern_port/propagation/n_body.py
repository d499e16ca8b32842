"""The n-body problem below `propagate_bodies`: checking the bodies, and driving the loop."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from modern_port.checks import Floats, float_array, require_finite
from modern_port.errors import InputError, PropagationError
from modern_port.integrator.bodies.contacts import GRAZE
from modern_port.integrator.bodies.loop import fly_bodies
from modern_port.integrator.bodies.references import GREATEST_SPREAD
from modern_port.integrator.bodies.tables import FreeBody, NBodySystem, Touch
from modern_port.integrator.loop import GREATEST_SCALE
from modern_port.integrator.tables import ARRIVED, COLLIDED, PAUSED
from modern_port.propagation.events import Contact
from modern_port.propagation.spans import refuse_endless, spans_from
from modern_port.propagation.trajectory import end_at_impacts
from modern_port.simd.lanes import WIDTH
from modern_port.simd.records import aligned, pointer_to

# One step of so many takes about a second, and Ctrl-C is heard between steps.
MOST_PAIRS, MOST_BODIES = 2_000_000, 50_000
_CONTACTS_PER_BODY = 6  # a sphere can touch twelve of its own size


@dataclass(frozen=True)
class Bodies:
    gms: Floats
    states: Floats
    radii: Floats
    names: tuple[str, ...]


def checked_bodies(gms: object, states: object, radii: object, names: object) -> Bodies:
    masses = float_array("gms", gms)
    if masses.ndim != 1 or not len(masses):
        raise InputError(f"gms must be one number for each body, not of shape {masses.shape}")
    if (count := len(masses)) > MOST_BODIES:
        raise InputError(
            f"at most {MOST_BODIES:,} bodies can be flown together, not {count:,}: "
            "they all take the same steps, and each needs 5 kB. Fly massless ones in groups"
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
    _check_cost(masses, sizes)
    _check_apart(bodies)
    return bodies


def _checked_names(names: object, count: int) -> tuple[str, ...]:
    if names is None:
        return tuple(f"body {index}" for index in range(count))
    given = tuple(names) if np.iterable(names) and not isinstance(names, str) else ()
    if len(given) != count or not all(isinstance(name, str) for name in given):
        raise InputError(f"names must be a list of {count} strings, one for each body")
    return tuple(map(str, given))


def _check_cost(gms: Floats, radii: Floats) -> None:
    count, solid = len(gms), np.count_nonzero(gms + radii)
    if (pairs := solid * (solid - 1) // 2 + solid * (count - solid)) > MOST_PAIRS:
        raise InputError(
            f"{count:,} bodies, of which {solid:,} have mass or a radius, make {pairs:,} pairs "
            f"that pull or may touch, and at most {MOST_PAIRS:,} pairs can be flown together"
        )


def _check_apart(bodies: Bodies) -> None:
    """Of the pairs in which either body has mass or a radius."""
    positions, has_mass = bodies.states[:, :3], bodies.gms > 0
    solid = np.flatnonzero(bodies.gms + bodies.radii)
    distances = np.sqrt(sum(np.subtract.outer(axis[solid], axis) ** 2 for axis in positions.T))
    distances[np.arange(len(solid)), solid] = np.inf
    reaches = np.add.outer(bodies.radii[solid], bodies.radii)
    rounding = 2e-16 * np.abs(positions).max(axis=1)
    overlap = distances < reaches * (1 - GRAZE) - np.maximum.outer(rounding[solid], rounding)
    coincide = (distances < 1 / GREATEST_SCALE) & np.logical_or.outer(has_mass[solid], has_mass)
    for row, other in np.argwhere(overlap | coincide)[:1]:
        pair = " and ".join(bodies.names[index] for index in sorted([solid[row], other]))
        if not overlap[row, other]:
            raise InputError(f"{pair} start at the same place")
        raise InputError(
            f"{pair} overlap at the start: their centres are {distances[row, other]:.12g} apart, "
            f"and their radii add up to {reaches[row, other]:.12g}"
        )


def fly_together(
    bodies: Bodies,
    moments: Floats,
    t0: float,
    tolerance: float,
    progress: Callable[[float], object] | None = None,
) -> tuple[Floats, Floats, tuple[Contact, ...], int]:
    """The times reached, every body's state at each, the contacts, and the steps taken."""
    first, last = float(moments.min(initial=t0)), float(moments.max(initial=t0))
    done = 0.0

    def report(flown: float) -> None:
        if progress:
            progress(min(1.0, (done + flown) / (last - first)))

    rows = np.full((len(moments), len(bodies.gms), 6), np.nan)
    rows[moments == t0] = bodies.states
    endings: dict[float, Floats] = {}  # by time, since both spans may end at t0
    contacts: dict[tuple[float, int, int], Contact] = {}
    steps = 0
    for span, _ in spans_from(t0, moments):
        if len(span := span[moments[span] != t0]):
            flight = _Span(bodies, t0, tolerance)
            reached, found = flight.fly(moments[span], report)
            if found:
                endings[found[0].time], reached = reached[-1].ravel(), reached[:-1]
                contacts |= {(one.time, one.body, one.other): one for one in found}
            rows[span[: len(reached)]] = reached
            steps, done = steps + flight.steps, t0 - first
    if contacts:
        ends = np.array(list(endings)), np.array(list(endings.values()))
        moments, flat = end_at_impacts(moments, rows.reshape(len(rows), -1), *ends)
        rows = flat.reshape(len(flat), -1, 6)
    return moments, rows, tuple(contacts[key] for key in sorted(contacts)), steps


class _Span:
    """A flight to one side of the start, made in the frame in which the centre of mass rests."""

    def __init__(self, bodies: Bodies, t0: float, tolerance: float) -> None:
        self._bodies, self._t0 = bodies, t0
        self._order = order = np.lexsort([bodies.gms + bodies.radii == 0, bodies.gms == 0])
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
        system["massive"] = np.count_nonzero(bodies.gms)
        if bodies.radii.any():
            self._touches = np.zeros(_CONTACTS_PER_BODY * len(order), Touch.dtype)
            system["touches"] = pointer_to(self._touches)
            system["solid"] = np.count_nonzero(bodies.gms + bodies.radii)
        system["tolerance"], system["t0"], system["time"] = tolerance, t0, t0
        system["greatest_spread"] = GREATEST_SPREAD

    @property
    def steps(self) -> int:
        return int(self._system["steps"][0])

    def fly(
        self, times: Floats, on_pause: Callable[[float], object]
    ) -> tuple[Floats, list[Contact]]:
        """The rows that are reached. If bodies touch, the row of that moment follows them."""
        system, t0, end = self._system[0], self._t0, float(times[-1])
        system["direction"] = math.copysign(1.0, end - t0)
        rows = np.empty((len(times), len(self._order), 6))
        while (status := fly_bodies.call(self._system, times, rows)) == PAUSED:
            # Python gets its chance to see Ctrl-C.
            flown = abs(float(system["time"] - t0 + system["time_remainder"]))
            refuse_endless(self.steps, flown, t0, end)
            on_pause(flown)
        time, reached = float(system["time"]), system["rows_done"]
        if status != ARRIVED:
            raise self._failure(status, time, *self._pair(system))
        # A body that nothing pulls has no error estimate, which would have caught this.
        if not np.isfinite(rows[:reached]).all():
            raise PropagationError(
                f"the states overflow before t = {end:.12g}; the numbers are too large for doubles"
            )
        if reached == len(times):
            return self._in_given_frame(times, rows), []
        rows = self._in_given_frame(np.append(times[:reached], time), rows[: reached + 1])
        contacts = []
        for pair in map(self._pair, self._touches[: system["touch_count"]]):
            body, other = sorted(pair, key=lambda index: -self._bodies.gms[index])
            distance = float(self._bodies.radii[pair].sum())
            contact = Contact("impact", body, time, rows[-1, other].copy(), distance, other)
            contacts.append(contact._among_bodies(rows[-1], self._bodies.gms, self._bodies.radii))
        return rows, contacts

    def _pair(self, record: Any) -> list[int]:
        """The record's two bodies, as the caller counts them."""
        return sorted(self._order[[record["first"], record["second"]]].tolist())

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
