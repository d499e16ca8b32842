"""A flight around the Moon in its orbit's plane, for Figures 4 to 7.

The report gives no initial state for this case, so ours is a stand-in: it leaves the sample's
Earth and Moon horizontally, 52 nautical miles up, and is aimed to pass behind the Moon.
"""

import math
from dataclasses import dataclass

import numpy as np

from modern_port.checks import Floats
from vmass.study.sample import earth_and_moon, research_points
from vmass.study.second_order.arc import vector_elements
from vmass.study.second_order.procedures import Controls
from vmass.study.second_order.vector import Vector

RADIUS = 3496.4
ANGLE_DEGREES = -80.75
SPEED = 21436.0
STOP_TIME = 80.0
_GAIN = 0.004


@dataclass(frozen=True, eq=False)
class InPlaneFlight:
    """One row to a step; vectors have x and y alone."""

    times: Floats
    spacecraft: Floats
    moon: Floats
    mass_positions: Floats
    magnitudes: Floats
    eccentricities: Floats
    kepler: Floats
    """The Kepler vector's z component, which is all of it."""

    @property
    def displacements(self) -> Floats:
        """The virtual mass's place on the line from the barycentre to the Moon."""
        along = (self.mass_positions * self.moon).sum(axis=1)
        return np.asarray(along / np.linalg.norm(self.moon, axis=1))

    def rows_at(self, times: tuple[float, ...]) -> list[int]:
        return [int(np.abs(self.times - time).argmin()) for time in times]


def fly_in_plane() -> InPlaneFlight:
    earth, _ = earth_and_moon(0.0)
    angle = math.radians(ANGLE_DEGREES)
    up = Vector(math.cos(angle), math.sin(angle), 0.0)
    position = earth.position + up * RADIUS
    velocity = earth.velocity + Vector(-up.y, up.x, 0.0) * SPEED
    points = research_points(position, velocity, Controls(_GAIN), STOP_TIME)
    elements = [
        vector_elements(mass.gm, position - mass.position, velocity - mass.velocity)
        for _, position, velocity, mass in points
    ]
    return InPlaneFlight(
        times=np.array([point.time for point in points]),
        spacecraft=_in_plane([point.position for point in points]),
        moon=_in_plane([earth_and_moon(point.time)[1].position for point in points]),
        mass_positions=_in_plane([point.mass.position for point in points]),
        magnitudes=np.array([point.mass.gm for point in points]),
        eccentricities=_in_plane([eccentricity for _, eccentricity in elements]),
        kepler=np.array([kepler.z for kepler, _ in elements]),
    )


def _in_plane(vectors: list[Vector]) -> Floats:
    return np.array([(vector.x, vector.y) for vector in vectors])
