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
from modern_port.design.least_change import size
from modern_port.design.trials import Trials
from modern_port.errors import PropagationError
from modern_port.propagation.events import Event

MOMENTUM, WANTED, TIME, DISTANCE = slice(3), 3, 4, 5
"""A flyby's figures: h; the size of h that would give the distance wanted; and its periapsis."""

_CORE = 0.01  # of the distance wanted: a flight ends there, short of a point mass's centre
_AT_THE_START = 0.99  # of the start's distance
_EQUAL = 1e-9  # approaches that differ by this share are those of one ellipse
_IMAGINARY = 1e-30


@dataclass(frozen=True)
class Meeting:
    """Which approach is meant."""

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
        return size(self.trials.offsets[self.body, :3])

    @cached_property
    def until(self) -> tuple[str, int, float] | None:
        core = _CORE * min(self.distance, self.first_distance)
        return ("distance", self.body, core) if core > self.trials.system.radii[self.body] else None

    @cached_property
    def last_place(self) -> Floats:
        return np.asarray(self.trials.system.body_states(self.within)[self.body])


class Flyby:
    """A flight that ends on its way in, at the surface or at `within`, goes on along its conic."""

    def __init__(self, meeting: Meeting, velocity: Floats) -> None:
        self.meeting, self.velocity = meeting, velocity
        self.obstacle: Event | None = None
        approaches, impact = self._approaches(has_surfaces=True)
        if impact and not any(self._is_worth_stopping_at(one) for one in approaches):
            beyond, _ = self._approaches(has_surfaces=False)
            if beyond and (self._chosen(beyond).time - impact.time) * meeting.direction > 0:
                approaches, self.obstacle = beyond, impact
        if not approaches:
            name = meeting.trials.system.names[meeting.body]
            raise PropagationError(f"the spacecraft makes no approach to {name} after its start")
        self.event = event = self._chosen(approaches)
        self.closer = min(approaches, key=lambda one: one.distance)
        self.is_periapsis = event.kind == "periapsis"
        self.state = event.state - meeting.trials.system.body_states(event.time)[meeting.body]
        self.figures = np.array(self._figures(self.state.tolist(), event.time)).real

    def _is_worth_stopping_at(self, approach: Event) -> bool:
        """Whether there is no need to look beyond an impact on another body."""
        return self.meeting.near_time is None and approach.distance < 2 * self.meeting.distance

    def _chosen(self, approaches: Sequence[Event]) -> Event:
        closest = min(one.distance for one in approaches)
        if (time := self.meeting.near_time) is None:
            return next(one for one in approaches if one.distance <= closest * (1 + _EQUAL))
        rivals = [
            one for one in approaches if one.distance < 3 * max(closest, self.meeting.distance)
        ]
        return min(rivals, key=lambda one: abs(one.time - time))

    def _approaches(self, *, has_surfaces: bool) -> tuple[list[Event], Event | None]:
        """In the order flown; and the impact on another body, if that ends the flight."""
        meeting, body = self.meeting, self.meeting.body
        path = meeting.trials.fly(
            self.velocity,
            meeting.within,
            has_surfaces=has_surfaces,
            until=meeting.until,
            find_events=True,
        )
        events = path.events[:: int(meeting.direction)]
        own = [event for event in events if event.body == body]
        approaches = [event for event in own if event.kind != "apoapsis"]
        if path.times[-1] == meeting.within:
            last = path.states[-1] - meeting.last_place
            # A periapsis at the very end may not have been recorded.
            closing = last[:3] @ last[3:] * meeting.direction / size(last[:3])
            if closing < 1e-6 * size(last[3:]) and not (own and own[-1].kind == "periapsis"):
                approaches.append(
                    Event("end", body, meeting.within, path.states[-1], size(last[:3]))
                )
        if own and self._is_departure(own[0], is_alone=len(approaches) == 1):
            del approaches[0]
        impacts = (event for event in events if event.kind == "impact" and event.body != body)
        return approaches, next(impacts, None)

    def _is_departure(self, first: Event, *, is_alone: bool) -> bool:
        """A start at about periapsis may dip a little before it leaves, which is no approach."""
        start, wanted = self.meeting.first_distance, self.meeting.distance
        is_slight = first.distance > max(wanted, _AT_THE_START * start) and not is_alone
        return first.kind == "periapsis" and (is_slight or wanted > start * (1 - 1e-9))

    def _figures(self, state: Sequence[complex], time: complex) -> list[complex]:
        """In complex numbers, whose imaginary parts carry a derivative through."""
        gm, wanted = self.meeting.gm, self.meeting.distance
        x, y, z, vx, vy, vz = state
        h = [y * vz - z * vy, z * vx - x * vz, x * vy - y * vx]
        r, square = cmath.sqrt(x * x + y * y + z * z), vx * vx + vy * vy + vz * vz
        excess = square - 2 * gm / r  # the square of the speed at infinity
        spin = r * square  # at periapsis, GM (1 + e)
        if not self.is_periapsis:
            radial, h_square = x * vx + y * vy + z * vz, h[0] * h[0] + h[1] * h[1] + h[2] * h[2]
            gm_e = cmath.sqrt(gm * gm + excess * h_square) or 1e-300
            if excess.real > 0:
                speed = cmath.sqrt(excess)
                time -= (radial - gm / speed * cmath.asinh(radial * speed / gm_e)) / excess
            else:
                speed = cmath.sqrt(-excess) or 1e-100
                half = cmath.atan(radial * speed / ((gm_e + spin - gm) or 1e-300))
                time += (radial - 2 * gm / speed * half) / (speed * speed)
            spin = gm + gm_e
            r = h_square / spin
        if excess.real > 0:  # for an ellipse, it is the eccentricity that is kept
            spin += excess * (wanted - r)
        return [*h, cmath.sqrt(wanted * spin), time, r]

    @cached_property
    def slopes(self) -> Floats:
        """Of the figures by the starting velocity, of shape (6, 3)."""
        meeting, time = self.meeting, self.event.time
        position, velocity = self.state[:3], self.state[3:]
        times = [time]
        if self.is_periapsis:
            first, last = sorted((meeting.trials.t0, meeting.within))
            moment = min(1e-4 * size(position) / size(velocity), 1e-4 * (last - first))
            times = [time, max(first, time - moment), min(last, time + moment)]
        try:
            path = meeting.trials.fly(
                self.velocity, times, has_surfaces=not self.obstacle, transitions=True
            )
        except PropagationError:
            return np.full((6, 3), math.nan)
        assert path.transitions is not None
        changes, delays = path.transitions[0, :, 3:], np.zeros(3)
        if len(path.times) == 3 and times[1] != times[2]:
            # The periapsis comes sooner or later, by as much as keeps the range rate zero.
            around = path.states - meeting.trials.system.body_states(path.times)[:, meeting.body]
            pull = (around[2, 3:] - around[1, 3:]) / (times[2] - times[1])
            delays = -(velocity @ changes[:3] + position @ changes[3:])
            delays /= velocity @ velocity + position @ pull
            changes = changes + np.outer(np.concatenate([velocity, pull]), delays)
        states = (self.state + changes.T * (_IMAGINARY * 1j)).tolist()
        moments = (time + delays * (_IMAGINARY * 1j)).tolist()
        figures = np.array(list(map(self._figures, states, moments)))
        return np.asarray(figures.imag.T / _IMAGINARY)

    @cached_property
    def incoming(self) -> Floats:
        """The B-plane's normal: the incoming asymptote, or an ellipse's line of apsides."""
        gm, momentum = self.meeting.gm, self.figures[MOMENTUM]
        position, velocity = self.state[:3], self.state[3:]
        apse = cross(velocity, momentum) - gm * position / size(position)
        speed = math.sqrt(max(velocity @ velocity - 2 * gm / size(position), 0.0))
        axis = gm * apse + self.meeting.direction * speed * cross(momentum, apse)
        return unit(axis if axis.any() else velocity)


def cross(first: Floats, second: Floats) -> Floats:
    """numpy's own takes as long as a flight."""
    (a, b, c), (x, y, z) = first.tolist(), second.tolist()
    return np.array([b * z - c * y, c * x - a * z, a * y - b * x])


def unit(vector: Floats) -> Floats:
    return np.asarray(vector / (size(vector) or 1.0))


def across(axis: Floats, vector: Floats) -> Floats:
    """The unit vector square to the unit `axis` that is nearest to `vector`, or else any."""
    part = vector - (vector @ axis) * axis
    if size(part) <= 1e-12 * size(vector):
        return unit(cross(axis, np.eye(3)[np.argmin(abs(axis))]))
    return unit(part)
