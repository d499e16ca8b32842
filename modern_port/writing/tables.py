"""What a result hands over to be written: plain arrays, and its events."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from modern_port.checks import Floats
from modern_port.systems.kepler_orbits import CircularPair
from modern_port.systems.quantities import VirtualMass, jacobi_constant, virtual_mass
from modern_port.writing.header import Header


class EventRow(NamedTuple):
    kind: str
    body: int
    time: float
    state: Floats
    distance: float
    other: int | None = None
    """Of two free bodies that touch, the one whose `state` this is."""
    body_state: Floats | None = None
    """Of a free body, which no system can place."""


@dataclass(frozen=True)
class Rows:
    """States of one spacecraft or of some members, with what follows from them."""

    header: Header
    times: Floats
    states: Floats
    events: Sequence[EventRow] = ()

    @classmethod
    def at(cls, header: Header, events: Sequence[EventRow]) -> Self:
        states = np.array([event.state for event in events]).reshape(-1, 6)
        return cls(header, np.array([event.time for event in events]), states, events)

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
    endings: Sequence[EventRow]
    """Every impact and event of `until`."""
    members: Iterator[Rows]
    """In order. A member's endings are its events, and its last rows."""


@dataclass(frozen=True)
class BodiesTable:
    header: Header
    times: Floats
    states: Floats
    events: Sequence[EventRow]
    steps: int
    totals: Mapping[str, Floats]
    """The energy, the momentum and the angular momentum, by name."""


Table = SpacecraftTable | EnsembleTable | BodiesTable
