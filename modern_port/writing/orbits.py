"""Each event's orbit about its body, by the names that the files give it."""

from typing import NamedTuple

import numpy as np

from modern_port.checks import Floats
from modern_port.systems.osculating import Conics, b_planes, conics_of
from modern_port.writing.tables import Rows

ELEMENT_NAMES = (*Conics._fields[:3], *(f"{name}_deg" for name in Conics._fields[3:]))


class Orbits(NamedTuple):
    """A row for each event. What it lacks is NaN, as are the elements about a massless body."""

    relative_states: Floats
    altitudes: Floats
    elements: Floats
    b_planes: Floats


def orbits_of(rows: Rows) -> Orbits:
    """`rows` are those at some events."""
    system, events = rows.header.system, rows.events
    bodies = [event.body for event in events]
    states, gms = rows.states, np.take(system.gms, bodies)
    if others := [event.other for event in events if event.other is not None]:
        centres = np.array([event.body_state for event in events])
        gms += np.take(system.gms, others)
    else:
        centres = system.body_states(rows.times)[np.arange(len(bodies)), bodies]
        if rows.header.frame == "rotating":
            states = system.to_inertial(states, rows.times)
    altitudes = np.array([event.distance for event in events]) - np.take(system.radii, bodies)
    conics = conics_of(relative := states - centres, gms)
    elements = np.column_stack([*conics[:3], *np.degrees(conics[3:])])
    return Orbits(relative, altitudes, elements, b_planes(conics))
