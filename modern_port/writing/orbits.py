"""An event's orbit about its body, by the names that the files give it. Angles are degrees."""

import math
from typing import NamedTuple

from modern_port.checks import Floats
from modern_port.errors import InputError
from modern_port.propagation.events import Event
from modern_port.systems.elements import Elements

_SIZES = ("periapsis", "semi_major_axis", "eccentricity")
_ANGLES = ("inclination", "ascending_node", "argument_of_periapsis", "true_anomaly")
ELEMENT_NAMES = (*_SIZES, *(f"{name}_deg" for name in _ANGLES))


class Orbit(NamedTuple):
    relative_state: Floats
    altitude: float
    elements: dict[str, float] | None
    """None about a body with no mass."""
    b_plane: tuple[float, float] | None


def orbit_of(event: Event) -> Orbit:
    state, gm, radius = event._two_bodies()
    try:
        elements = Elements.of(state, gm)
    except InputError:  # there is no mass, or the state is at its centre
        return Orbit(state, event.distance - radius, None, None)
    values = [getattr(elements, name) for name in _SIZES]
    values += [math.degrees(getattr(elements, name)) for name in _ANGLES]
    named = dict(zip(ELEMENT_NAMES, map(float, values), strict=True))
    return Orbit(state, event.distance - radius, named, elements.b_plane)
