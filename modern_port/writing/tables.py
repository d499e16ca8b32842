"""What a result hands over to be written: plain arrays."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from modern_port.checks import Floats
from modern_port.systems.kepler_orbits import CircularPair
from modern_port.systems.quantities import VirtualMass, jacobi_constant, virtual_mass
from modern_port.writing.header import Header

Events = NDArray[np.void]
"""A record for each, with the fields of `vmass.Event` and these three:

member: Of an ensemble.
other: Of two free bodies that touch, the one whose `state` this is. Otherwise -1.
body_state: Of a free body, which no system can place.
"""
_EVENT = np.dtype(
    [
        *(("kind", "U9"), ("body", int), ("time", float), ("state", float, 6), ("distance", float)),
        *(("member", int), ("other", int), ("body_state", float, 6)),
    ],
    align=True,
)


def events_of(time: ArrayLike, **fields: ArrayLike) -> Events:
    events = np.zeros(np.size(time), _EVENT)
    for name, values in {"time": time, "other": -1, **fields}.items():
        events[name] = values
    return events


@dataclass(frozen=True)
class Rows:
    """States of one spacecraft or of some members, with what follows from them."""

    header: Header
    times: Floats
    states: Floats

    @cached_property
    def jacobi(self) -> Floats | None:
        system = self.header.system
        if not isinstance(system, CircularPair):
            return None
        return jacobi_constant(system, self.states, self.times, self.header.frame)

    @cached_property
    def mass(self) -> VirtualMass:
        return virtual_mass(self.header.system, self.states, self.times, self.header.frame)


@dataclass(frozen=True, kw_only=True)
class SpacecraftTable(Rows):
    events: Events
    steps: int
    span: tuple[float, float]
    """The flight's earliest and latest time."""
    states_at: Callable[[Floats], Floats]
    transitions: Floats | None
    covariance: Floats | None
    miss: Floats | None = None
    jumps: Floats | None = None
    """This and `miss` are as `vmass.Report` has them."""
    unflown: Floats | None = None
    """If given, the rows are only the flight's ends, and the CSV writer flies these in parts."""

    @property
    def sigmas(self) -> Floats | None:
        return None if self.covariance is None else np.sqrt(self.covariance.diagonal(0, 1, 2))


@dataclass(frozen=True)
class EnsembleTable:
    header: Header
    times: Floats
    states: Floats
    events: Events
    """Each impact and event of `until`, in order of member and then of time."""


@dataclass(frozen=True)
class BodiesTable:
    header: Header
    times: Floats
    states: Floats
    events: Events
    steps: int
    totals: Mapping[str, Floats]
    """The energy, the momentum and the angular momentum, by name."""


Table = SpacecraftTable | EnsembleTable | BodiesTable
