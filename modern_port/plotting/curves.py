"""What a result hands over to be drawn: plain arrays, sampled closely enough to look smooth."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from modern_port.checks import Floats
from modern_port.systems.base import System

_POINTS_PER_STEP = 40
_FEWEST_POINTS, _MOST_POINTS = 1000, 200_000
_MOST_STATES = 1_000_000


class Curve(NamedTuple):
    times: Floats
    states: Floats
    """Of shape (times, 6), or (times, bodies, 6)."""


@dataclass(frozen=True)
class SpacecraftPaths:
    """One spacecraft, or some members of an ensemble."""

    system: System
    frame: str
    curves: Sequence[Curve]
    rows: Floats | None = None
    """The states that were asked for."""
    impacts: Sequence[Floats] = ()
    virtual_mass: Floats | None = None
    """Its positions along the one curve."""
    ends: Curve | None = None
    """For an ensemble: the last time, and every member's state then."""


@dataclass(frozen=True)
class BodyPaths:
    names: Sequence[str]
    radii: Floats
    curve: Curve
    impacts: Sequence[Floats]


class Drawable(Protocol):
    def _paths_to_draw(self) -> SpacecraftPaths | BodyPaths: ...


def smooth_curve(
    sample: Callable[[Floats], Curve], first: float, last: float, steps: int, bodies: int = 1
) -> Curve:
    """A flight of so many steps, with its points closest together where it bends."""
    count = min(max(_POINTS_PER_STEP * steps, _FEWEST_POINTS), _MOST_POINTS, _MOST_STATES // bodies)
    times, states = sample(np.linspace(first, last, count))
    velocities = states.reshape(len(times), -1, 6)[..., 3:]
    before, after = velocities[:-1], velocities[1:]
    bends = np.arctan2(
        np.linalg.norm(np.cross(before, after), axis=-1), (before * after).sum(axis=-1)
    )
    turning = np.r_[0.0, bends.max(axis=1).cumsum()]
    # Half of the points are shared out by the angle turned, and half by the time.
    shares = turning + np.linspace(0, 1 + turning[-1], len(turning))
    return sample(np.interp(np.linspace(0, shares[-1], count), shares, times).clip(first, last))
