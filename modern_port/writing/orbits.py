"""Each event's orbit about its body, by the names that the files give it."""

from typing import NamedTuple

import numpy as np

from modern_port.checks import Floats
from modern_port.systems.osculating import Conics, b_planes, conics_of
from modern_port.writing.header import Header
from modern_port.writing.tables import Events

ELEMENT_NAMES = (*Conics._fields[:3], *(f"{name}_deg" for name in Conics._fields[3:]))


class Orbits(NamedTuple):
    """A row for each event. What it lacks is NaN, as are the elements about a massless body."""

    relative_states: Floats
    altitudes: Floats
    elements: Floats
    b_planes: Floats


def orbits_of(header: Header, events: Events) -> Orbits:
    system, times, states, bodies = header.system, events["time"], events["state"], events["body"]
    gms = np.take(system.gms, bodies)
    if (events["other"] >= 0).any():
        centres, gms = events["body_state"], gms + np.take(system.gms, events["other"])
    else:
        centres = system.body_states(times)[np.arange(len(times)), bodies]
        states = system.to_inertial(states, times) if header.frame == "rotating" else states
    altitudes = events["distance"] - np.take(system.radii, bodies)
    conics = conics_of(relative := states - centres, gms)
    elements = np.column_stack([*conics[:3], *np.degrees(conics[3:])])
    return Orbits(relative, altitudes, elements, b_planes(conics))
