"""The closest approach of a trial flight, and how it moves with the starting velocity.

The B-plane lies across the incoming asymptote. The angular momentum h about the body lies in it:
it is the B vector, turned by a right angle and multiplied by the speed at infinity. Like B it is
nearly linear in the start and passes smoothly through a collision, where the distance does
neither. Unlike B, an ellipse has one too. So the goals are stated in h.
"""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from modern_port.checks import Floats
from modern_port.design.least_change import norm
from modern_port.design.trials import Trials
from modern_port.errors import PropagationError
from modern_port.propagation.events import Event

MOMENTUM, WANTED, TIME, DISTANCE = slice(3), 3, 4, 5
"""A flyby's parameters: h; the |h| for the distance wanted; its periapsis's time and distance."""

_CORE = 0.01  # of the distance wanted: a flight ends there, short of a point mass's centre
_AT_THE_START = 0.99  # of the start's distance
_EQUAL = 1e-9  # approaches that differ by this share are those of one ellipse
_COMPLEX_STEP = 1e-30


@dataclass(frozen=True)
class Encounter:
    """Which closest approach is meant: to what body, how near, and by when."""

    trials: Trials
    body: int
    distance: float
    within: float
    near_time: float | None

    @cached_property
    def direction(self) -> float:
        return math.copysign(1.0, self.within - self.trials.t0)

    @cached_property
    def gm(self) -> float:
        return self.trials.system.gms[self.body]

    @cached_property
    def first_distance(self) -> float:
        return norm(self.trials.offsets[self.body, :3])

    @cached_property
    def until(self) -> tuple[str, int, float] | None:
        core = _CORE * min(self.distance, self.first_distance)
        return ("distance", self.body, core) if core > self.trials.system.radii[self.body] else None

    @cached_property
    def last_body_state(self) -> Floats:
        return np.asarray(self.trials.system.body_states(self.within)[self.body])


class Flyby:
    """If a flight ends inbound, at the surface or at `within`, its conic gives the periapsis."""

    def __init__(self, encounter: Encounter, velocity: Floats) -> None:
        self.encounter, self.velocity = encounter, velocity
        self.obstacle: Event | None = None
        approaches, impact = self._approaches(has_surfaces=True)
        if impact and not any(self._is_worth_stopping_at(one) for one in approaches):
            beyond, _ = self._approaches(has_surfaces=False)
            if beyond and (self._chosen(beyond).time - impact.time) * encounter.direction > 0:
                approaches, self.obstacle = beyond, impact
        if not approaches:
            name = encounter.trials.system.names[encounter.body]
            raise PropagationError(f"the spacecraft makes no approach to {name} after its start")
        self.event = event = self._chosen(approaches)
        self.closer = min(approaches, key=lambda one: one.distance)
        self.is_periapsis = event.kind == "periapsis"
        self.state = event.state - encounter.trials.system.body_states(event.time)[encounter.body]
        self.parameters = np.array(self._parameters(self.state.tolist(), event.time)).real

    def _is_worth_stopping_at(self, approach: Event) -> bool:
        """Whether there is no need to look beyond an impact on another body."""
        return self.encounter.near_time is None and approach.distance < 2 * self.encounter.distance

    def _chosen(self, approaches: Sequence[Event]) -> Event:
        closest = min(one.distance for one in approaches)
        if (time := self.encounter.near_time) is None:
            return next(one for one in approaches if one.distance <= closest * (1 + _EQUAL))
        candidates = [
            one for one in approaches if one.distance < 3 * max(closest, self.encounter.distance)
        ]
        return min(candidates, key=lambda one: abs(one.time - time))

    def _approaches(self, *, has_surfaces: bool) -> tuple[list[Event], Event | None]:
        """In the order flown; and the impact on another body, if that ends the flight."""
        encounter, body = self.encounter, self.encounter.body
        path = encounter.trials.fly(
            self.velocity,
            encounter.within,
            has_surfaces=has_surfaces,
            until=encounter.until,
            find_events=True,
        )
        events = path.events[:: int(encounter.direction)]
        own = [event for event in events if event.body == body]
        approaches = [event for event in own if event.kind != "apoapsis"]
        if path.times[-1] == encounter.within:
            last = path.states[-1] - encounter.last_body_state
            # A periapsis at the very end may not have been recorded.
            closing = last[:3] @ last[3:] * encounter.direction / norm(last[:3])
            if closing < 1e-6 * norm(last[3:]) and not (own and own[-1].kind == "periapsis"):
                approaches.append(
                    Event("end", body, encounter.within, path.states[-1], norm(last[:3]))
                )
        if own and self._is_departure(own[0], is_alone=len(approaches) == 1):
            del approaches[0]
        impacts = (event for event in events if event.kind == "impact" and event.body != body)
        return approaches, next(impacts, None)

    def _is_departure(self, first: Event, *, is_alone: bool) -> bool:
        """A start near periapsis may descend a little before it leaves, which is no approach."""
        start, wanted = self.encounter.first_distance, self.encounter.distance
        is_slight = first.distance > max(wanted, _AT_THE_START * start) and not is_alone
        return first.kind == "periapsis" and (is_slight or wanted > start * (1 - 1e-9))

    def _parameters(self, state: Sequence[complex], time: complex) -> list[complex]:
        """In complex numbers, so that the complex-step method can differentiate them."""
        gm, wanted = self.encounter.gm, self.encounter.distance
        x, y, z, vx, vy, vz = state
        h = [y * vz - z * vy, z * vx - x * vz, x * vy - y * vx]
        r, v_squared = cmath.sqrt(x * x + y * y + z * z), vx * vx + vy * vy + vz * vz
        c3 = v_squared - 2 * gm / r  # the square of the speed at infinity
        gm_one_plus_e = r * v_squared  # if this is the periapsis
        if not self.is_periapsis:
            radial, h_squared = x * vx + y * vy + z * vz, h[0] * h[0] + h[1] * h[1] + h[2] * h[2]
            gm_e = cmath.sqrt(gm * gm + c3 * h_squared) or 1e-300
            if c3.real > 0:
                speed = cmath.sqrt(c3)
                time -= (radial - gm / speed * cmath.asinh(radial * speed / gm_e)) / c3
            else:
                speed = cmath.sqrt(-c3) or 1e-100
                half = cmath.atan(radial * speed / ((gm_e + gm_one_plus_e - gm) or 1e-300))
                time += (radial - 2 * gm / speed * half) / (speed * speed)
            gm_one_plus_e = gm + gm_e
            r = h_squared / gm_one_plus_e
        if c3.real > 0:  # for an ellipse, it is the eccentricity that is kept
            gm_one_plus_e += c3 * (wanted - r)
        return [*h, cmath.sqrt(wanted * gm_one_plus_e), time, r]

    @cached_property
    def partials(self) -> Floats:
        """Of the parameters by the starting velocity, of shape (6, 3)."""
        encounter, time = self.encounter, self.event.time
        position, velocity = self.state[:3], self.state[3:]
        times = [time]
        if self.is_periapsis:
            first, last = sorted((encounter.trials.t0, encounter.within))
            moment = min(1e-4 * norm(position) / norm(velocity), 1e-4 * (last - first))
            times = [time, max(first, time - moment), min(last, time + moment)]
        try:
            path = encounter.trials.fly(
                self.velocity, times, has_surfaces=not self.obstacle, transitions=True
            )
        except PropagationError:
            return np.full((6, 3), math.nan)
        assert path.transitions is not None
        changes, delays = path.transitions[0, :, 3:], np.zeros(3)
        if len(path.times) == 3 and times[1] != times[2]:
            # The periapsis comes sooner or later, by as much as keeps the range rate zero.
            around = (
                path.states - encounter.trials.system.body_states(path.times)[:, encounter.body]
            )
            pull = (around[2, 3:] - around[1, 3:]) / (times[2] - times[1])
            delays = -(velocity @ changes[:3] + position @ changes[3:])
            delays /= velocity @ velocity + position @ pull
            changes = changes + np.outer(np.concatenate([velocity, pull]), delays)
        states = (self.state + changes.T * (_COMPLEX_STEP * 1j)).tolist()
        moments = (time + delays * (_COMPLEX_STEP * 1j)).tolist()
        parameters = np.array(list(map(self._parameters, states, moments)))
        return np.asarray(parameters.imag.T / _COMPLEX_STEP)

    @cached_property
    def incoming(self) -> Floats:
        """The B-plane's normal: the incoming asymptote, or an ellipse's line of apsides."""
        gm, momentum = self.encounter.gm, self.parameters[MOMENTUM]
        position, velocity = self.state[:3], self.state[3:]
        apse = cross(velocity, momentum) - gm * position / norm(position)
        speed = math.sqrt(max(velocity @ velocity - 2 * gm / norm(position), 0.0))
        axis = gm * apse + self.encounter.direction * speed * cross(momentum, apse)
        return unit(axis if axis.any() else velocity)


def cross(first: Floats, second: Floats) -> Floats:
    """numpy's own takes as long as a flight."""
    (a, b, c), (x, y, z) = first.tolist(), second.tolist()
    return np.array([b * z - c * y, c * x - a * z, a * y - b * x])


def unit(vector: Floats) -> Floats:
    return np.asarray(vector / (norm(vector) or 1.0))


def across(axis: Floats, vector: Floats) -> Floats:
    """The unit vector perpendicular to the unit `axis` that is nearest to `vector`, or else any."""
    part = vector - (vector @ axis) * axis
    if norm(part) <= 1e-12 * norm(vector):
        return unit(cross(axis, np.eye(3)[np.argmin(abs(axis))]))
    return unit(part)
