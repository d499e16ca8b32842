"""Classical orbital elements of any conic, to and from a state."""

import math
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from modern_port.checks import Floats, finite, finite_vector, not_negative, positive
from modern_port.conics import barnes
from modern_port.errors import InputError
from modern_port.public import public
from modern_port.systems.warning import warn_of_degrees

_ROUNDING = 1e-14
"""An eccentricity, or the sine of an angle, below this is taken as zero."""


def orbit_axes(ascending_node: float, inclination: float, angle: float) -> Floats:
    """Columns: towards the point `angle` past the node, a right angle ahead of it, and the pole."""
    return _rotation(ascending_node, 0, 1) @ _rotation(inclination, 1, 2) @ _rotation(angle, 0, 1)


def _rotation(angle: float, first: int, second: int) -> Floats:
    matrix = np.eye(3)
    matrix[first, first] = matrix[second, second] = math.cos(angle)
    matrix[second, first], matrix[first, second] = math.sin(angle), -math.sin(angle)
    return matrix


@public
@dataclass(frozen=True, init=False, repr=False)
class Elements:
    """The osculating elements of a circle, ellipse, parabola or hyperbola. Angles are radians.

    Give `periapsis` or `semi_major_axis`, and at most one anomaly; or call `Elements.of`. Any
    units will do, with `gm` in length**3 / time**2. Angles are from the x-y plane and the +x axis.

    Attributes:
        gm: Of the central body.
        periapsis: The least distance from its centre.
        eccentricity: 0 for a circle, 1 for a parabola.
        inclination: From 0 to pi.
        ascending_node: Its longitude, or right ascension.
        argument_of_periapsis: From the node, in the direction of motion.
        true_anomaly: From periapsis, in the direction of motion.

    Raises:
        InputError: A value is out of its range, or contradicts another.

    Warns:
        UserWarning: An angle is beyond a whole turn, as if it were in degrees.
    """

    gm: float
    periapsis: float
    eccentricity: float
    inclination: float
    ascending_node: float
    argument_of_periapsis: float
    true_anomaly: float

    def __init__(
        self,
        gm: float,
        *,
        periapsis: float | None = None,
        semi_major_axis: float | None = None,
        eccentricity: float = 0.0,
        inclination: float = 0.0,
        ascending_node: float = 0.0,
        argument_of_periapsis: float = 0.0,
        true_anomaly: float | None = None,
        mean_anomaly: float | None = None,
    ) -> None:
        gm, e = positive("gm", gm), not_negative("eccentricity", eccentricity)
        periapsis = _checked_periapsis(periapsis, semi_major_axis, e)
        if not 0 <= (inclination := finite("inclination", inclination)) <= math.pi:
            raise InputError(f"inclination must be from 0 to pi radians, not {inclination:g}")
        node = finite("ascending_node", ascending_node)
        argument = finite("argument_of_periapsis", argument_of_periapsis)
        anomaly = _checked_anomaly(true_anomaly, mean_anomaly, e)
        warn_of_degrees(ascending_node=node, argument_of_periapsis=argument, true_anomaly=anomaly)
        self._keep(gm, periapsis, e, inclination, node, argument, anomaly)
        if semi_major_axis is not None:
            vars(self)["semi_major_axis"] = float(semi_major_axis)
        if not np.isfinite(self.state).all():
            raise InputError(f"the state of {self} is beyond the range of a double")

    def _keep(self, *values: float) -> None:
        vars(self).update(zip((field.name for field in fields(self)), values, strict=True))

    @classmethod
    def of(cls, state: ArrayLike, gm: float) -> Self:
        """The elements of x, y, z, vx, vy, vz about a body of `gm`, on inertial axes.

        The true anomaly is from -pi to pi; the node and the argument of periapsis are from 0 to
        2 pi. An angle that is undefined is zero. So an equatorial orbit has its node on the +x
        axis, and a circle has its periapsis at the node. A straight line through the centre has
        a periapsis of 0, an eccentricity of 1, and the least inclined plane that holds it.

        Raises:
            InputError: The state is not six finite numbers, or is at the centre.
        """
        given, gm = finite_vector("state", state, "x, y, z, vx, vy, vz"), positive("gm", gm)
        radius, speed = math.hypot(*given[:3]), math.hypot(*given[3:])
        if not radius:
            raise InputError("a state at the centre of the body has no elements")
        circular_speed = math.sqrt(gm) / math.sqrt(radius)
        if not speed < 1e50 * circular_speed < math.inf:
            raise InputError(f"the elements of {given.tolist()} are beyond the range of a double")
        # From here on, the radius and the speed of a circular orbit there are 1.
        up, velocity = given[:3] / radius, given[3:] / circular_speed
        speed, climb = speed / circular_speed, float(up @ velocity)
        momentum = np.cross(up, velocity - climb * up)
        if (h := math.hypot(*momentum)) <= _ROUNDING * speed:
            h, momentum = 0.0, np.cross(up, _level_across(up))
        inclination, node, latitude_argument = _angles_of_plane(up, momentum)
        e, anomaly = math.hypot(h * h - 1, h * climb), math.atan2(h * climb + 0.0, h * h - 1)
        periapsis, inverse_axis = h * h / (1 + e), 2 - speed * speed
        if abs(inverse_axis) < _ROUNDING:
            inverse_axis = 0.0
        if e < _ROUNDING:
            e, anomaly = 0.0, latitude_argument
        elif e > 0.5:  # this keeps it on the side of 1 that the energy is on
            e = 1 - periapsis * inverse_axis
        self = cls.__new__(cls)
        argument = _within_a_turn(latitude_argument - anomaly)
        self._keep(gm, radius * periapsis, e, inclination, node, argument, anomaly)
        # Near a straight line, the elements hold fewer digits of these two than the state did.
        axis = radius / inverse_axis if inverse_axis else math.inf
        vars(self).update(semi_major_axis=axis, _state=given)
        return self

    @property
    def state(self) -> Floats:
        """x, y, z, vx, vy, vz about the body, of shape (6,)."""
        return self._state.copy()

    @cached_property
    def _state(self) -> Floats:
        e, anomaly = self.eccentricity, self.true_anomaly
        angles = self.ascending_node, self.inclination, self.argument_of_periapsis + anomaly
        up, ahead, _ = orbit_axes(*angles).T
        semi_latus_rectum, nearness = self.periapsis * (1 + e), _one_plus_e_cos(e, anomaly)
        speed = math.sqrt(self.gm) / math.sqrt(semi_latus_rectum)
        with np.errstate(all="ignore"):
            velocity = speed * (e * math.sin(anomaly) * up + nearness * ahead)
            return np.concatenate([semi_latus_rectum / nearness * up, velocity])

    @cached_property
    def semi_major_axis(self) -> float:
        """Negative for a hyperbola, and infinite for a parabola."""
        return self.periapsis / (1 - self.eccentricity) if self.eccentricity != 1 else math.inf

    @property
    def period(self) -> float:
        """Infinite for a parabola or a hyperbola."""
        axis = self.semi_major_axis
        return math.tau * axis * math.sqrt(axis / self.gm) if axis > 0 else math.inf

    @property
    def mean_anomaly(self) -> float:
        """Negative before periapsis, and NaN on a line that is straight to rounding.

        A hyperbola's is e sinh H - H. A parabola's is D + D**3 / 3, with D = tan(true_anomaly / 2).
        """
        e, anomaly = self.eccentricity, math.remainder(self.true_anomaly, math.tau)
        return barnes.time_group(e, anomaly) * _mean_anomaly_per_time_group(e)

    @property
    def b_plane(self) -> tuple[float, float] | None:
        """B.T and B.R of a hyperbola; None for any other conic.

        B runs from the body's centre to where the incoming asymptote, of direction S, passes
        closest. T is along S x z, or +x if S is along z. R is S x T.
        """
        if (axis := self.semi_major_axis) > 0:
            return None
        slope = math.sqrt(self.periapsis / -axis) * math.sqrt(1 + self.eccentricity)  # b / a
        angle = self.argument_of_periapsis + math.atan(slope)
        incoming, ahead, _ = orbit_axes(self.ascending_node, self.inclination, angle).T
        b, t = axis * slope * ahead, -_level_across(incoming)
        return float(b @ t), float(b @ np.cross(incoming, t))

    def __repr__(self) -> str:
        parts = (f"{field.name}={getattr(self, field.name):.9g}" for field in fields(self))
        return f"Elements({', '.join(parts)})"


def _checked_periapsis(periapsis: Any, semi_major_axis: Any, e: float) -> float:
    if (periapsis is None) == (semi_major_axis is None):
        raise InputError("give the orbit's size once: as periapsis, or as semi_major_axis")
    if periapsis is not None:
        return positive("periapsis", periapsis)
    if e == 1:
        raise InputError("a parabola, of eccentricity 1, has no semi_major_axis; give periapsis")
    if (axis := finite("semi_major_axis", semi_major_axis)) * (1 - e) <= 0:
        conic = "an ellipse's is positive" if e < 1 else "a hyperbola's is negative"
        raise InputError(f"semi_major_axis {axis:g} contradicts eccentricity {e:g}: {conic}")
    return axis * (1 - e)


def _checked_anomaly(true_anomaly: Any, mean_anomaly: Any, e: float) -> float:
    if mean_anomaly is None:
        anomaly = 0.0 if true_anomaly is None else finite("true_anomaly", true_anomaly)
    elif true_anomaly is not None:
        raise InputError("give true_anomaly or mean_anomaly, not both")
    else:
        mean = finite("mean_anomaly", mean_anomaly)
        if e < 1:
            warn_of_degrees(mean_anomaly=mean)
            mean = math.remainder(mean, math.tau)
        if max(abs(mean), e) > 1e15:
            raise InputError("with a mean_anomaly, both it and the eccentricity must be under 1e15")
        anomaly = barnes.anomaly_by_newton(e, mean / _mean_anomaly_per_time_group(e))
    if e >= 1 and _one_plus_e_cos(e, anomaly) <= _ROUNDING**2:
        limit = math.acos(-1 / e)
        raise InputError(
            f"an orbit of eccentricity {e:g} never reaches that anomaly: its true_anomaly stays "
            f"within {limit:.6g} radians ({math.degrees(limit):.6g} degrees) of periapsis"
        )
    return anomaly


def _mean_anomaly_per_time_group(e: float) -> float:
    squared = abs(1 - e) * (1 + e)
    return math.tau * (squared * math.sqrt(squared) or 2.0)


def _one_plus_e_cos(e: float, anomaly: float) -> float:
    """In a form that keeps its digits far out on a parabola."""
    return (1 - e) + 2 * e * math.cos(anomaly / 2) ** 2


def _level_across(direction: Floats) -> Floats:
    """The unit vector along z x `direction`, or -x if that is along z."""
    x, y, z = direction
    length = math.hypot(x, y)
    return (
        np.array([-y, x, 0.0]) / length if length > _ROUNDING * abs(z) else np.array([-1.0, 0, 0])
    )


def _angles_of_plane(up: Floats, momentum: Floats) -> tuple[float, float, float]:
    """The inclination, the node, and the argument of latitude of the direction `up`."""
    x, y, z = momentum
    tilt = math.hypot(x, y) if math.hypot(x, y) > _ROUNDING * abs(z) else 0.0
    inclination, node = math.atan2(tilt, z), _within_a_turn(math.atan2(x, -y)) if tilt else 0.0
    along_node, ahead, _ = up @ orbit_axes(node, inclination, 0.0)
    return inclination, node, math.atan2(ahead, along_node)


def _within_a_turn(angle: float) -> float:
    """A rounding error below zero is zero, and not a whole turn."""
    return 0.0 if (angle := angle % math.tau) > math.tau - _ROUNDING else angle
