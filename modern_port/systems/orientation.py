"""How the Sun, the Moon and the planets turn.

The elements are those of the IAU's 2015 report (Archinal and others, 2018), as NAIF's
pck00011.tpc gives them. That report has none for the Moon, whose series is the 2009 report's.
That series gives the mean-Earth axes, which are turned here into the principal axes that lunar
gravity fields use. The Earth is ERFA's.
"""

import math
from typing import NamedTuple

import numpy as np
from erfa import ufunc as erfa

from modern_port.checks import Floats
from modern_port.systems.dates import Epoch
from modern_port.systems.time_scales import J2000, from_midnight
from modern_port.units import DAY

_CENTURY = 36525.0
_EARTH_SPIN = math.tau * 1.00273781191135448 / DAY
"""The rate of the Earth rotation angle, by its definition."""
_MEAN_EARTH_TO_PRINCIPAL = erfa.rz(
    math.radians(67.92 / 3600),
    erfa.ry(math.radians(78.56 / 3600), erfa.rx(math.radians(0.30 / 3600), np.eye(3))),
)
"""For DE421, from NAIF's moon_080317.tf."""


class _Elements(NamedTuple):
    """In degrees, at J2000."""

    right_ascension: tuple[float, float]
    """Of the pole, and its change in a century."""
    declination: tuple[float, float]
    meridian: tuple[float, float]
    """W, and its change in a day."""
    waves: tuple[tuple[float, float, float, float, float], ...] = ()
    """An angle and its change in a century; then what multiplies its sine in the right
    ascension, its cosine in the declination, and its sine in W."""
    meridian_per_day_squared: float = 0.0


_ELEMENTS = {
    "Sun": _Elements((286.13, 0), (63.87, 0), (84.176, 14.1844)),
    "Mercury": _Elements(
        (281.0103, -0.0328),
        (61.4155, -0.0049),
        (329.5988, 6.1385108),
        (
            (174.7910857, 149472.535875, 0, 0, 0.01067257),
            (349.5821714, 298945.07175, 0, 0, -0.00112309),
            (164.3732571, 448417.607625, 0, 0, -0.0001104),
            (339.1643429, 597890.1435, 0, 0, -0.00002539),
            (153.9554286, 747362.679375, 0, 0, -0.00000571),
        ),
    ),
    "Venus": _Elements((272.76, 0), (67.16, 0), (160.2, -1.4813688)),
    "Moon": _Elements(
        (269.9949, 0.0031),
        (66.5392, 0.013),
        (38.3213, 13.17635815),
        (
            (125.045, -1935.5364525, -3.8787, 1.5419, 3.561),
            (250.089, -3871.072905, -0.1204, 0.0239, 0.1208),
            (260.008, 475263.3328725, 0.07, -0.0278, -0.0642),
            (176.625, 487269.629985, -0.0172, 0.0068, 0.0158),
            (357.529, 35999.0509575, 0, 0, 0.0252),
            (311.589, 964468.49931, 0.0072, -0.0029, -0.0066),
            (134.963, 477198.869325, 0, 0.0009, -0.0047),
            (276.617, 12006.300765, 0, 0, -0.0046),
            (34.226, 63863.5132425, 0, 0, 0.0028),
            (15.134, -5806.6093575, -0.0052, 0.0008, 0.0052),
            (119.743, 131.84064, 0, 0, 0.004),
            (239.961, 6003.1503825, 0, 0, 0.0019),
            (25.053, 473327.79642, 0.0043, -0.0009, -0.0044),
        ),
        -1.4e-12,
    ),
    "Mars": _Elements(
        (317.269202, -0.10927547),
        (54.432516, -0.05827105),
        (176.049863, 350.891982443297),
        (
            (198.991226, 19139.4819985, 0.000068, 0, 0),
            (226.292679, 38280.8511281, 0.000238, 0, 0),
            (249.663391, 57420.7251593, 0.000052, 0, 0),
            (266.18351, 76560.636795, 0.000009, 0, 0),
            (79.398797, 0.5042615, 0.419057, 0, 0),
            (122.433576, 19139.9407476, 0, 0.000051, 0),
            (43.058401, 38280.8753272, 0, 0.000141, 0),
            (57.663379, 57420.7517205, 0, 0.000031, 0),
            (79.476401, 76560.6495004, 0, 0.000005, 0),
            (166.325722, 0.5042615, 0, 1.591274, 0),
            (129.071773, 19140.0328244, 0, 0, 0.000145),
            (36.352167, 38281.0473591, 0, 0, 0.000157),
            (56.668646, 57420.929536, 0, 0, 0.00004),
            (67.364003, 76560.2552215, 0, 0, 0.000001),
            (104.79268, 95700.4387578, 0, 0, 0.000001),
            (95.391654, 0.5042615, 0, 0, 0.584542),
        ),
    ),
    "Jupiter": _Elements(
        (268.056595, -0.006499),
        (64.495303, 0.002413),
        (284.95, 870.536),
        (
            (99.360714, 4850.4046, 0.000117, 0.00005, 0),
            (175.895369, 1191.9605, 0.000938, 0.000404, 0),
            (300.323162, 262.5475, 0.001432, 0.000617, 0),
            (114.012305, 6070.2476, 0.00003, -0.000013, 0),
            (49.511251, 64.3, 0.00215, 0.000926, 0),
        ),
    ),
    "Saturn": _Elements((40.589, -0.036), (83.537, -0.004), (38.9, 810.7939024)),
    "Uranus": _Elements((257.311, 0), (-15.175, 0), (203.81, -501.1600928)),
    "Neptune": _Elements(
        (299.36, 0), (43.46, 0), (249.978, 541.1397757), ((357.85, 52.316, 0.7, -0.51, -0.48),)
    ),
    "Pluto": _Elements((132.993, 0), (-6.163, 0), (302.695, 56.3625225)),
}


def orientation(name: str, epoch: Epoch, times: Floats) -> tuple[Floats, float]:
    """A body's axes at `times`, TDB seconds since the epoch, apart from its uniform spin.

    Returns `matrices`, of shape (n, 3, 3), and `spin`, in rad/s. At `times[i]`, a vector on ICRF
    axes is `Rz(spin * times[i]) @ matrices[i] @ vector` on the body's, where `Rz(a)` turns the
    axes: its first row is (cos a, sin a, 0). The matrices' quickest terms take about five days
    for the Earth, and two weeks for the Moon.
    """
    if name == "Earth":
        return _earth(epoch, times), _EARTH_SPIN
    elements = _ELEMENTS[name]
    day, fraction = epoch.julian_date("TDB")
    days = (day - J2000) + (fraction + times / DAY)
    centuries = days / _CENTURY
    waves = np.reshape(elements.waves, (-1, 5))
    angles = np.radians(waves[:, 0] + waves[:, 1] * centuries[:, None])
    sines = np.sin(angles)
    ascension = np.polyval(elements.right_ascension[::-1], centuries) + sines @ waves[:, 2]
    declination = np.polyval(elements.declination[::-1], centuries) + np.cos(angles) @ waves[:, 3]
    start, rate = elements.meridian
    meridian = (start + rate * (day - J2000)) % 360 + rate * fraction
    meridian = meridian + elements.meridian_per_day_squared * days**2 + sines @ waves[:, 4]
    node = erfa.rz(np.radians(90 + ascension), np.eye(3))
    equator = erfa.rx(np.radians(90 - declination), node)
    axes, spin = erfa.rz(np.radians(meridian), equator), math.radians(rate) / DAY
    if name == "Moon":
        axes = erfa.rz(-spin * times, _MEAN_EARTH_TO_PRINCIPAL @ erfa.rz(spin * times, axes))
    return axes, spin


def earth_axes(epoch: Epoch, time: float) -> Floats:
    """The matrix from ICRF axes to the Earth's at one time, with UT1 as UTC at that very time."""
    day, fraction = epoch.julian_date("TDB")
    then = Epoch("TDB", *map(float, from_midnight((day, fraction + time / DAY))))
    return np.asarray(_earth(then, np.zeros(1))[0])


def _earth(epoch: Epoch, times: Floats) -> Floats:
    """UT1 is UTC at the epoch and runs evenly from there, and there is no polar motion.

    Those cost up to 14 and 0.5 arcseconds, so the short IAU 2000B nutation, good to about 0.001,
    is enough.
    """
    day, fraction = epoch.julian_date("TT")
    angle = erfa.era00(*erfa.utcut1(*epoch.julian_date("UTC"), 0.0)[:2])
    return np.asarray(erfa.rz(angle, erfa.c2i00b(day, fraction + times / DAY)))
