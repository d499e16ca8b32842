"""Solar radiation pressure."""

from dataclasses import dataclass

from modern_port.checks import not_negative
from modern_port.forces.base import Force
from modern_port.public import public


@public
@dataclass(frozen=True, eq=False)
class Sunlight(Force):
    """Solar radiation pressure: a push away from the Sun, falling as the distance squared.

    `acceleration` is its size at 1 au, in the system's units: km/s**2 in a `SolarSystem`. For a
    sphere that is 4.54e-9 km/s**2 times the coefficient of reflectivity and the m**2 for each kg.
    Each body with a radius casts the conical shadow of a sphere. In a penumbra or an annular
    eclipse, the push is that of the part of the Sun's disc in sight. It needs a `SolarSystem`.

    Raises `InputError` unless it is a finite number, zero or more.
    """

    acceleration: float

    def __post_init__(self) -> None:
        self._keep(acceleration=not_negative("acceleration", self.acceleration))
