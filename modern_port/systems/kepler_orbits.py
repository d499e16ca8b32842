"""Systems whose bodies keep to Kepler orbits, of which the 1966 pair is the simplest."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass

import numpy as np
from numpy.typing import NDArray

from modern_port.checks import Floats, finite, not_negative, plain, positive
from modern_port.errors import InputError
from modern_port.integrator.tables import ELLIPSE, SEGMENT, Model
from modern_port.public import public
from modern_port.systems.base import System, body_table
from modern_port.systems.osculating import orbit_axes
from modern_port.systems.warning import warn_of_degrees

_ANGLES = ("inclination", "ascending_node", "argument_of_periapsis", "mean_anomaly")


def _ellipse(
    major: Iterable[float], minor: Iterable[float], eccentricity: float, rate: float, anomaly: float
) -> NDArray[np.void]:
    size = math.hypot(*major)
    segment = np.zeros(1, SEGMENT)
    segment["kind"], segment["major"], segment["minor"] = ELLIPSE, major, minor
    segment["eccentricity"], segment["mean_motion"], segment["mean_anomaly"] = (
        eccentricity,
        rate,
        anomaly,
    )
    segment["opens"], segment["closes"] = -math.inf, math.inf
    segment["gm"] = rate * rate * size * size * size
    # In this time the eccentric anomaly advances by half a turn at most.
    segment["longest_step"] = (math.pi - 2 * eccentricity) / abs(rate)
    return segment


def _is_two(values: object) -> bool:
    try:
        return np.array(values, object).shape == (2,)
    except ValueError:  # arrays of unlike shapes
        return False


@public
@dataclass(frozen=True)
class CircularPair(System):
    """Two bodies on circles about their barycentre, in the x-y plane: the system of 1966.

    A flight in it is the circular restricted three-body problem (CR3BP).
    The total GM is `rate**2 * distance**3`, of which `mass_ratio` is the second body's share.
    Any units of length and time will do, and flights then use them.

    Args:
        distance: Between the two bodies, which are named Earth and Moon.
        rate: Radians per unit of time; negative for a clockwise pair.
        mass_ratio: From 0 to 1.
        phase: The second body's angle from +x at time zero, in radians.
        radii: Of the two bodies, whose surfaces end a flight; 0 for a point mass.

    Raises:
        InputError: A value is out of its range, or is no plain finite number.
    """

    distance: float
    rate: float
    mass_ratio: float
    phase: float = 0.0
    radii: Sequence[float] | Floats = (0.0, 0.0)  # type: ignore[assignment]  # kept as a tuple

    def __post_init__(self) -> None:
        if not _is_two(plain("radii", self.radii)):
            raise InputError(f"radii must be two numbers, not {self.radii!r}")
        vars(self).update(
            distance=positive("distance", self.distance),
            rate=finite("rate", self.rate),
            mass_ratio=finite("mass_ratio", self.mass_ratio),
            phase=finite("phase", self.phase),
            radii=tuple(not_negative("a radius", radius) for radius in self.radii),
        )
        if not 0 <= self.mass_ratio <= 1:
            raise InputError(f"mass_ratio must be from 0 to 1, not {self.mass_ratio:g}")
        speed = self.rate * self.distance
        positive("the total GM, rate**2 * distance**3,", speed * speed * self.distance)

    @property
    def names(self) -> tuple[str, ...]:
        return ("Earth", "Moon")

    def _spin(self) -> float:
        return math.copysign(1.0, self.rate)

    def _build(self) -> Model:
        size, share = self.distance, self.mass_ratio
        circle = _ellipse((size, 0, 0), (0, size, 0), 0.0, self.rate, self.phase)
        bodies = body_table(circle["gm"] * [1 - share, share], self.radii)
        return Model(bodies, circle, np.array([[-share, 1 - share]]))


@public
@dataclass(frozen=True)
class KeplerBody:
    """A body of a `KeplerSystem`, with its orbital elements at time zero. Angles are radians.

    The first body has no orbit. A later one orbits `parent`, which defaults to the first.
    Any units of length and time will do, with `gm` in length**3 / time**2. A `radius` of 0 makes
    a point mass. The elements are measured from the x-y plane and the +x axis.

    Raises:
        InputError: A value is out of its range, as an `eccentricity` of 1 or more is.

    Warns:
        UserWarning: An angle is so large that it looks like degrees.
    """

    name: str
    gm: float
    _: KW_ONLY
    radius: float = 0.0
    parent: str | None = None
    semi_major_axis: float | None = None
    eccentricity: float = 0.0
    inclination: float = 0.0
    ascending_node: float = 0.0
    argument_of_periapsis: float = 0.0
    mean_anomaly: float = 0.0

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name.strip() or not self.name.isprintable():
            raise InputError(f"a body's name must be a line of text, not {self.name!r}")
        if not isinstance(self.parent, str | None):
            raise InputError(f"the parent of {self.name} must be a name, not {self.parent!r:.60}")
        checks = dict.fromkeys(("gm", "radius", "eccentricity"), not_negative)
        checks |= dict.fromkeys(_ANGLES, finite)
        if self.semi_major_axis is not None:
            checks["semi_major_axis"] = positive
        for field, check in checks.items():
            vars(self)[field] = check(f"{field} of {self.name}", getattr(self, field))
        if self.eccentricity >= 1:
            raise InputError(
                f"eccentricity of {self.name} must be less than 1, not {self.eccentricity:g}"
            )
        warn_of_degrees(self.name, **{name: getattr(self, name) for name in _ANGLES})


def _orbit(body: KeplerBody, gm: float) -> NDArray[np.void]:
    size, eccentricity = body.semi_major_axis or 0.0, body.eccentricity
    axes = orbit_axes(body.ascending_node, body.inclination, body.argument_of_periapsis) * size
    minor = axes[:, 1] * math.sqrt((1 - eccentricity) * (1 + eccentricity))
    rate = positive(f"the mean motion of {body.name}", math.sqrt(gm / size) / size)
    return _ellipse(axes[:, 0], minor, eccentricity, rate, body.mean_anomaly)


@public
@dataclass(frozen=True)
class KeplerSystem(System):
    """Any number of bodies on nested Kepler orbits, with the origin at their barycentre.

    The elements are Jacobi's. A body, with all its own satellites, orbits the barycentre of its
    parent and of the parent's satellites that come before it; so list inner orbits first.
    Units are those of the `bodies`, a list of `KeplerBody`.

    Raises:
        InputError: Two bodies share a name, an orbit is missing, or a parent comes too late.
    """

    bodies: Sequence[KeplerBody]

    def __post_init__(self) -> None:
        bodies = vars(self)["bodies"] = (
            tuple(self.bodies) if isinstance(self.bodies, Iterable) else ()
        )
        if not bodies or not all(isinstance(body, KeplerBody) for body in bodies):
            raise InputError("a KeplerSystem takes a list of one or more KeplerBody")
        first = bodies[0]
        if first != KeplerBody(first.name, first.gm, radius=first.radius):
            raise InputError(f"{first.name} comes first, so it takes no parent and no elements")
        positive(f"gm of {first.name}, the first body,", first.gm)
        earlier = {first.name}
        for body in bodies[1:]:
            if body.name in earlier:
                raise InputError(f"two bodies are named {body.name}")
            if body.semi_major_axis is None:
                raise InputError(f"{body.name} needs a semi_major_axis")
            if body.parent is not None and body.parent not in earlier:
                raise InputError(f"the parent of {body.name}, {body.parent}, must come before it")
            earlier.add(body.name)
        vars(self)["_model"] = self._build()

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(body.name for body in self.bodies)

    def _build(self) -> Model:
        count, names = len(self.bodies), self.names
        gms = np.array([body.gm for body in self.bodies])
        parents = [names.index(body.parent or names[0]) for body in self.bodies]
        # family[i, j]: j is i, or one of its satellites however remote.
        family = np.eye(count, dtype=bool)
        for index in range(count - 1, 0, -1):
            family[parents[index]] |= family[index]
        inner = np.eye(count, dtype=bool)
        segments, weights = np.zeros(count - 1, SEGMENT), np.zeros((count - 1, count))
        for index in range(1, count):
            outer, parent = family[index], parents[index]
            gm = gms[inner[parent] | outer].sum()
            segments[index - 1] = _orbit(self.bodies[index], gm)[0]
            share = gms[outer].sum() / gm
            weights[index - 1] = (1 - share) * outer - share * inner[parent]
            inner[parent] |= outer
        radii = [body.radius for body in self.bodies]
        return Model(body_table(gms, radii), segments, weights)
