"""The virtual mass: the one body whose pull is that of all the bodies together.

With w = gm / distance**3 for each body, it lies at their w-weighted mean position, and its
magnitude is sum(w) times the cube of its own distance (Novak 1966, equations II-3 and II-4).
"""

from typing import NamedTuple

from modern_port.integrator.ephemeris import place_bodies, select_segments
from modern_port.integrator.tables import Body, BodyEphemeris
from modern_port.simd.jit import Entry
from modern_port.simd.lanes import Real, sqrt
from modern_port.simd.pipeline import inlined
from modern_port.simd.records import Table
from modern_port.simd.roots import over_cube
from modern_port.simd.vectors import ZERO, State, Vector, dot


class VirtualMass(NamedTuple):
    offset: Vector
    """From the spacecraft to the mass."""
    offset_rate: Vector
    strength: float
    """sum(w): the pull is `offset * strength`."""
    strength_rate: float


@inlined
def weight_of(gm: float, offset: Vector) -> Real:
    return over_cube(gm, dot(offset, offset))


@inlined
def pull_and_rate(gm: float, offset: Vector, motion: Vector) -> tuple[Vector, Vector, float, float]:
    weight = weight_of(gm, offset)
    weight_rate = weight * (-3 * dot(offset, motion) / dot(offset, offset))
    return offset * weight, motion * weight + offset * weight_rate, weight, weight_rate


@inlined
def find_virtual_mass(bodies: Table[Body], velocity: Vector, apparent: bool) -> VirtualMass:
    """From the bodies' offsets and the spacecraft's velocity.

    The `apparent` mass gives the acceleration as seen from an origin that is itself falling.
    """
    pull = pull_rate = ZERO
    strength = strength_rate = 0.0
    for body in bodies:
        if body.gm > 0:
            motion = body.velocity - velocity
            part, part_rate, weight, weight_rate = pull_and_rate(body.gm, body.offset, motion)
            pull, pull_rate = pull + part, pull_rate + part_rate
            strength, strength_rate = strength + weight, strength_rate + weight_rate
        if apparent and body.gm_on_origin > 0:
            part, part_rate, _, _ = pull_and_rate(body.gm_on_origin, body.position, body.velocity)
            pull, pull_rate = pull - part, pull_rate - part_rate
    inverse = 1 / strength
    offset = pull * inverse
    return VirtualMass(
        offset, (pull_rate - offset * strength_rate) * inverse, strength, strength_rate
    )


@Entry
def tabulate_masses(
    ephemeris: BodyEphemeris,
    times: Table[float],
    states: Table[State],
    gms: Table[float],
    gm_rates: Table[float],
) -> None:
    """Replace each state of the spacecraft with that of its virtual mass."""
    for row in range(len(times)):
        position, velocity = states[row]
        select_segments(ephemeris, times[row], 1.0)
        place_bodies(ephemeris, times[row], 0.0)
        for body in ephemeris.bodies:
            body.offset = body.position - position
        offset, offset_rate, strength, rate = find_virtual_mass(ephemeris.bodies, velocity, False)
        states[row] = State(position + offset, velocity + offset_rate)
        squared_distance = dot(offset, offset)
        gms[row] = sqrt(squared_distance) * squared_distance * strength
        gm_rates[row] = sqrt(squared_distance) * (
            squared_distance * rate + 3 * strength * dot(offset, offset_rate)
        )
