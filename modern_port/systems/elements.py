"""Classical orbital elements of any conic, to and from a state."""

import math
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from modern_port.checks import Floats, finite, finite_vector, not_negative, positive
from modern_port.conics import barnes
from modern_port.errors import InputError
from modern_port.public import public
from modern_port.systems.osculating import ROUNDING, Conics, b_planes, conics_of, orbit_axes
from modern_port.systems.warning import warn_of_degrees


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
        values = gm, periapsis, e, inclination, node, argument, anomaly
        vars(self).update(zip((field.name for field in fields(self)), values, strict=True))
        if semi_major_axis is not None:
            vars(self)["semi_major_axis"] = float(semi_major_axis)
        if not np.isfinite(self.state).all():
            raise InputError(f"the state of {self} is beyond the range of a double")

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
        if not given[:3].any():
            raise InputError("a state at the centre of the body has no elements")
        conic = Conics._fields, map(float, conics_of(given, gm))
        self = cls.__new__(cls)
        # Near a straight line, the other elements hold fewer digits of the axis and the state.
        vars(self).update(zip(*conic, strict=True), gm=gm, _state=given)
        if math.isnan(self.periapsis):
            raise InputError(f"the elements of {given.tolist()} are beyond the range of a double")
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
        if self.semi_major_axis > 0:
            return None
        b_t, b_r = b_planes(Conics(*(np.array(getattr(self, name)) for name in Conics._fields)))
        return float(b_t), float(b_r)

    def __repr__(self) -> str:
        parts = (f"{field.name}={getattr(self, field.name):.9g}" for field in fields(self))
        return f"Elements({', '.join(parts)})"


def _checked_periapsis(periapsis: float | None, semi_major_axis: float | None, e: float) -> float:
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


def _checked_anomaly(true_anomaly: float | None, mean_anomaly: float | None, e: float) -> float:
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
    if e >= 1 and _one_plus_e_cos(e, anomaly) <= ROUNDING**2:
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
