"""Barnes's lunar free return (see `barnes`): three conics in the Moon's plane, patched.

The points are his: 1 is injection, on the +x axis; 2 is entry to the Moon's sphere of
influence; 3 is perilune; 4 is exit. Units are km, s and radians. A vector is a complex number.
"""

import cmath
import math
from dataclasses import dataclass
from itertools import groupby

from modern_port.checks import not_negative, positive
from modern_port.conics import barnes
from modern_port.errors import InputError

EARTH_MU = 398601.0
MOON_MU = 4903.0
MOON_RADIUS = 1738.0
SPHERE_RADIUS = 66300.0
# These four are missing from the paper's scan. They reproduce its printed results.
EARTH_RADIUS = 6378.0
MOON_DISTANCE = 384400.0
MOON_SPEED = 1.018
MOON_RATE = 2.649e-6

PAPER_SPEED = 10.848
PAPER_ALTITUDE = 300.0

_SEARCHED_DEGREES = 180
_BISECTIONS = 60
_SURVEYED_SPEEDS = 100
_PERIGEE_MISMATCH = 1e-6


@dataclass(frozen=True, slots=True)
class Conic:
    mu: float
    h: float
    """Negative for a clockwise orbit."""
    e: float
    periapsis_angle: float

    @classmethod
    def through(cls, r: complex, v: complex, mu: float) -> tuple["Conic", float]:
        """The conic of a state, and the true anomaly there."""
        product = r.conjugate() * v
        h = product.imag
        e, theta = barnes.eccentricity_and_anomaly(
            abs(r) * mu / h**2, product.real / abs(r) * abs(h) / mu
        )
        return cls(mu, h, e, cmath.phase(r) - math.copysign(1, h) * theta), theta

    @property
    def periapsis(self) -> float:
        return self.h**2 / self.mu / (1 + self.e)

    @property
    def energy(self) -> float:
        return barnes.groups(self.e, 0.0).energy * (self.mu / self.h) ** 2

    def time(self, theta: float) -> float:
        return barnes.time_group(self.e, theta) * barnes.time_unit(abs(self.h), self.mu)

    def state(self, theta: float) -> tuple[complex, complex]:
        groups, sense = barnes.groups(self.e, theta), math.copysign(1, self.h)
        angle = self.periapsis_angle + sense * theta
        heading = angle + sense * (math.pi / 2 - groups.path_angle)
        r = cmath.rect(groups.radius * self.h**2 / self.mu, angle)
        return r, cmath.rect(groups.velocity * self.mu / abs(self.h), heading)


@dataclass(frozen=True, slots=True)
class Patches:
    """The three conics, and the true anomalies at which they meet."""

    beta: float
    """At the Moon, between the Earth and the point of entry."""
    outbound: Conic
    theta_s2: float
    theta_m1: float
    """The Moon's angle at injection."""
    flyby: Conic
    theta_s2m: float
    homeward: Conic
    theta_s4: float

    @property
    def turning_angle(self) -> float:
        """Of the velocity, within the sphere: the curve of the lost Figure 13."""
        return 2 * math.atan2(-math.sin(self.theta_s2m), self.flyby.e + math.cos(self.theta_s2m))

    @property
    def perilune_time(self) -> float:
        return self.outbound.time(self.theta_s2) - self.flyby.time(self.theta_s2m)

    @property
    def return_time(self) -> float:
        at_exit = self.perilune_time - self.flyby.time(self.theta_s2m)
        return at_exit - self.homeward.time(self.theta_s4)

    def position(self, time: float) -> complex:
        """From the Earth, at a time between injection and return."""
        from_perilune = time - self.perilune_time
        if abs(from_perilune) < -self.flyby.time(self.theta_s2m):
            conic, time, centre = self.flyby, from_perilune, self.moon_position(time)
        elif from_perilune < 0:
            conic, centre = self.outbound, 0j
        else:
            conic, time, centre = self.homeward, time - self.return_time, 0j
        theta = barnes.anomaly_by_newton(conic.e, time / barnes.time_unit(abs(conic.h), conic.mu))
        return centre + conic.state(theta)[0]

    def moon_position(self, time: float) -> complex:
        return _moon(self.theta_m1 + MOON_RATE * time)[0]


def _moon(theta: float) -> tuple[complex, complex]:
    return cmath.rect(MOON_DISTANCE, theta), 1j * cmath.rect(MOON_SPEED, theta)


def patch(outbound: Conic, beta: float) -> Patches | None:
    """The paper's steps for one intercept angle; None if the orbit does not enter there."""
    from_earth = MOON_DISTANCE - cmath.rect(SPHERE_RADIUS, -beta)  # the laws of cosines and sines
    cos_theta = (outbound.h**2 / (EARTH_MU * abs(from_earth)) - 1) / outbound.e
    if abs(cos_theta) > 1:
        return None
    theta_s2 = math.acos(cos_theta)
    r_s2, v_s2 = outbound.state(theta_s2)
    theta_m2 = theta_s2 - cmath.phase(from_earth)
    r_m2, v_m2 = _moon(theta_m2)
    # The paper subtracts the positions the other way round, and then there is no free return.
    flyby, theta_s2m = Conic.through(r_s2 - r_m2, v_s2 - v_m2, MOON_MU)
    if theta_s2m >= 0:
        return None

    r_im4, v_s4m = flyby.state(-theta_s2m)
    r_m4, v_m4 = _moon(theta_m2 - 2 * flyby.time(theta_s2m) * MOON_RATE)
    homeward, theta_s4 = Conic.through(r_m4 + r_im4, v_m4 + v_s4m, EARTH_MU)
    theta_m1 = theta_m2 - outbound.time(theta_s2) * MOON_RATE
    return Patches(beta, outbound, theta_s2, theta_m1, flyby, theta_s2m, homeward, theta_s4)


def free_return(speed: float, altitude: float) -> Patches:
    """Find the intercept angle at which the way home is the mirror image of the way out."""
    speed, altitude = positive("speed", speed), not_negative("altitude", altitude)
    radius, nearest = EARTH_RADIUS + altitude, MOON_DISTANCE - SPHERE_RADIUS
    if radius >= nearest:
        raise InputError(f"altitude must be under {nearest - EARTH_RADIUS:g} km")
    escape = math.sqrt(2 * EARTH_MU / radius)
    slowest = escape * math.sqrt(nearest / (radius + nearest))

    found = _mirror_image(speed, radius) if slowest < speed < 2 * escape else None
    if found and found.flyby.periapsis > MOON_RADIUS:
        return found
    if found:
        depth = MOON_RADIUS - found.flyby.periapsis
        fault = f"the free return passes {depth:.0f} km below the Moon's surface"
    elif speed <= slowest:
        fault = "the spacecraft falls short of the Moon's sphere of influence"
    else:
        fault = "there is no free return round the far side of the Moon"
    raise InputError(
        f"at {speed:.10g} km/s from an altitude of {altitude:g} km {fault}"
        + _advice(slowest, escape, radius)
    )


def _advice(slowest: float, fastest: float, radius: float) -> str:
    """The widest unbroken range of speeds that give a free return."""

    def works(speed: float) -> bool:
        found = _mirror_image(speed, radius)
        return found is not None and found.flyby.periapsis > MOON_RADIUS

    step = (fastest - slowest) / _SURVEYED_SPEEDS
    speeds = (round(slowest + n * step, 3) for n in range(1, _SURVEYED_SPEEDS))
    good = max((list(run) for ok, run in groupby(speeds, works) if ok), key=len, default=None)
    return f"; try from {good[0]:.3f} to {good[-1]:.3f} km/s" if good else ""


def _mirror_image(speed: float, radius: float) -> Patches | None:
    """Search beta a degree at a time for equal energy out and back, and then bisect."""
    outbound, _ = Conic.through(radius, 1j * speed, EARTH_MU)

    def gains_energy(beta: float) -> bool | None:
        patches = patch(outbound, beta)
        return None if patches is None else patches.homeward.energy > outbound.energy

    for degree in range(_SEARCHED_DEGREES):
        low, high = math.radians(degree), math.radians(degree + 1)
        at_low = gains_energy(low)
        if at_low == gains_energy(high):
            continue
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            low, high = (middle, high) if gains_energy(middle) == at_low else (low, middle)
        found = patch(outbound, low)
        # The energy also crosses over where the path starts to enter the sphere at all.
        if found and found.flyby.h < 0:
            mismatch = abs(found.homeward.periapsis / outbound.periapsis - 1)
            if mismatch < _PERIGEE_MISMATCH and found.theta_s4 < 0:
                return found
    return None
