"""The virtual mass with the rates that the second-order step predicts it by."""

from collections.abc import Sequence
from typing import NamedTuple

from vmass.study.second_order.vector import ZERO, Vector


class Mass(NamedTuple):
    """A real body, or the virtual mass."""

    gm: float
    position: Vector
    velocity: Vector
    gm_rate: float = 0.0


def virtual_mass(bodies: Sequence[Mass], position: Vector, velocity: Vector) -> Mass:
    """Equations (II-3) and (II-4), for a spacecraft with the given state."""
    total = total_rate = 0.0
    moment = moment_rate = ZERO
    for body in bodies:
        offset = position - body.position
        distance = abs(offset)
        weight = body.gm / distance**3
        weight_rate = -3 * weight * offset.dot(velocity - body.velocity) / distance**2
        total += weight
        total_rate += weight_rate
        moment += body.position * weight
        moment_rate += body.velocity * weight + body.position * weight_rate
    centre = moment / total
    centre_velocity = (moment_rate - centre * total_rate) / total
    offset = position - centre
    distance = abs(offset)
    gm = distance**3 * total
    gm_rate = gm * (3 * offset.dot(velocity - centre_velocity) / distance**2 + total_rate / total)
    return Mass(gm, centre, centre_velocity, gm_rate)
