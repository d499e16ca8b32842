"""The two procedures of Figure 9, iterated and noniterated."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from vmass.study.second_order.arc import Arc, fly_arc
from vmass.study.second_order.mass import Mass, virtual_mass
from vmass.study.second_order.vector import ZERO, Vector

Ephemeris = Callable[[float], Sequence[Mass]]

# A step may stretch by a tenth to land on a print time or on the major axis.
_STRETCH = 1.1
_LOOP_COUNT = 12


@dataclass(frozen=True)
class Controls:
    """The report's input constants. The defaults are those built into the final program."""

    gain: float
    """C2: the step, in radians about the virtual mass."""
    mass_weight: float = 0.5
    """C1: the share of the final magnitude in the one held over a step."""
    time_bias: float = 1.0
    """C3: the conic's flight time, as a multiple of the step."""
    loop: int = 12
    """LOOP: a step makes 12 / LOOP passes after its first."""
    iterated: bool = True

    def __post_init__(self) -> None:
        if not (0 < self.gain < math.inf and 0 < self.time_bias < math.inf):
            raise ValueError("the gain and the time bias must be above zero")
        if not 0 <= self.mass_weight <= 1:
            raise ValueError(f"the mass weight must lie from 0 to 1, not {self.mass_weight}")
        if self.loop < 1 or _LOOP_COUNT % self.loop:
            raise ValueError(f"LOOP must divide {_LOOP_COUNT}, which {self.loop} does not")


class Point(NamedTuple):
    """The spacecraft and its virtual mass at the end of a step."""

    time: float
    position: Vector
    velocity: Vector
    mass: Mass


def fly(
    ephemeris: Ephemeris,
    position: Vector,
    velocity: Vector,
    controls: Controls,
    *,
    stop_time: float,
    print_interval: float,
) -> Iterator[Point]:
    """Yield the start, at time zero, and every step up to the first past `stop_time`."""
    flight = _Stepper(ephemeris, position, velocity, controls)
    step = flight.step_iterated if controls.iterated else flight.step_noniterated
    next_print = print_interval
    yield flight.point
    while flight.point.time < stop_time:
        duration = flight.natural_step()
        if 0 < flight.time_to_axis <= _STRETCH * duration:
            duration = flight.time_to_axis
        elif flight.point.time + _STRETCH * duration >= next_print:
            duration = next_print - flight.point.time
            next_print += print_interval
        step(duration)
        if flight.point.time >= next_print:
            next_print += print_interval
        yield flight.point


class _Stepper:
    """The present point, and the coefficients that each step hands to the next."""

    def __init__(
        self, ephemeris: Ephemeris, position: Vector, velocity: Vector, controls: Controls
    ) -> None:
        self._ephemeris = ephemeris
        self._controls = controls
        self.point = Point(
            0.0, position, velocity, virtual_mass(ephemeris(0.0), position, velocity)
        )
        self.time_to_axis = math.inf
        self._speed = abs(velocity - self.point.mass.velocity)
        self._kappa = 0.0
        self._gm_curvature = 0.0
        self._path_curvature = ZERO

    def natural_step(self) -> float:
        """(III-19), with the last arc's starting speed, as the 1966 program has it."""
        distance = abs(self.point.position - self.point.mass.position)
        return self._controls.gain * distance / self._speed

    def step_noniterated(self, duration: float) -> None:
        """Hold the mass's starting values, and accept whatever time the arc takes."""
        mass = self.point.mass
        arc = self._arc(mass.gm, mass.velocity, duration)
        time = self.point.time + arc.flight_time
        position = arc.position + mass.position + mass.velocity * arc.flight_time
        velocity = arc.velocity + mass.velocity
        mass = virtual_mass(self._ephemeris(time), position, velocity)
        self.point = Point(time, position, velocity, mass)

    def step_iterated(self, duration: float) -> None:
        """Hold the mass's averages over the step, and improve them with each pass."""
        start = self.point.mass
        weight = self._controls.mass_weight
        time = self.point.time + duration
        bodies = self._ephemeris(time)
        linear_gm = start.gm + start.gm_rate * duration
        linear_centre = start.position + start.velocity * duration
        gm = linear_gm + self._gm_curvature * duration**2  # (III-16)
        centre = linear_centre + self._path_curvature * duration**2
        for _ in range(1 + _LOOP_COUNT // self._controls.loop):
            drift = (centre - start.position) / duration  # (III-15)
            arc = self._arc(weight * gm + (1 - weight) * start.gm, drift, duration)
            position, velocity = arc.position + centre, arc.velocity + drift
            end = virtual_mass(bodies, position, velocity)
            gm, centre = end.gm, end.position
        self._gm_curvature = (gm - linear_gm) / duration**2  # (III-17)
        self._path_curvature = (centre - linear_centre) / duration**2
        self.point = Point(time, position, velocity, end)

    def _arc(self, gm: float, drift: Vector, duration: float) -> Arc:
        """Fly about a mass that moves uniformly, and learn from the arc for the next one."""
        start = self.point
        velocity = start.velocity - drift
        biased = self._controls.time_bias * duration
        tangent_time = biased + self._kappa * biased**2  # (III-24)
        arc = fly_arc(gm, start.position - start.mass.position, velocity, tangent_time)
        self._kappa = (tangent_time - arc.flight_time) / arc.flight_time**2  # (III-23)
        self._speed = abs(velocity)
        descent = arc.start_height - arc.end_height
        self.time_to_axis = duration * arc.end_height / descent if descent else math.inf
        return arc
