"""A state from its place over the Earth and its speed and direction, as reports publish them."""

import math
from collections.abc import Mapping

import numpy as np
from erfa import ufunc as erfa

from modern_port.checks import Floats, finite, not_negative, positive
from modern_port.errors import InputError
from modern_port.systems.warning import warn_of_degrees

_EQUATOR_KM, _FLATTENING = 6378.137, 1 / 298.257223563  # WGS 84
_ITERATIONS = 4  # the vertical is within 0.2 degrees of the radius, so each gains five digits
# Nearer to the centre than the ellipsoid's centres of curvature, a point has several latitudes.
_LEAST_RADIUS_KM = 1000.0


def position_over_earth(
    longitude: float,
    geocentric_latitude: float | None,
    geodetic_latitude: float | None,
    altitude: float | None,
    radius: float | None,
) -> Floats:
    """In km, on the Earth's own axes."""
    warn_of_degrees(longitude=(longitude := finite("longitude", longitude)))
    latitudes = {"geocentric_latitude": geocentric_latitude, "geodetic_latitude": geodetic_latitude}
    latitude = _within_a_right_angle(*_only_one(latitudes))
    name, given = _only_one({"altitude": altitude, "radius": radius})
    wanted = finite(name, given) if radius is None else positive(name, given)
    if not _LEAST_RADIUS_KM < wanted + _EQUATOR_KM * (radius is None) < 1e15:
        raise InputError(f"{name} = {wanted:g} km is no place over the Earth")
    vertical = erfa.s2c(longitude, latitude)
    if geodetic_latitude is not None:
        position = erfa.gd2gce(_EQUATOR_KM, _FLATTENING, longitude, latitude, 0.0)[0]
    else:
        position = vertical * _EQUATOR_KM
    for _ in range(_ITERATIONS):
        height = erfa.gc2gde(_EQUATOR_KM, _FLATTENING, position)[2]
        position += vertical * (wanted - (height if radius is None else math.hypot(*position)))
    return np.asarray(position)


def velocity_over_earth(
    position: Floats, longitude: float, speed: float, flight_path_angle: float, heading: float
) -> Floats:
    """On the same axes, with a geocentric horizon. At a pole, `longitude` tells where north is."""
    warn_of_degrees(heading=(heading := finite("heading", heading)))
    climb = _within_a_right_angle("flight_path_angle", flight_path_angle)
    up, east = position / math.hypot(*position), erfa.s2c(float(longitude) + math.pi / 2, 0.0)
    level = math.cos(heading) * np.cross(up, east) + math.sin(heading) * east
    direction = math.sin(climb) * up + math.cos(climb) * level
    return np.asarray(not_negative("speed", speed) * direction)


def _only_one(choices: Mapping[str, float | None]) -> tuple[str, float]:
    given = [(name, value) for name, value in choices.items() if value is not None]
    if len(given) != 1:
        raise InputError(f"give {' or '.join(choices)}{', not both' if given else ''}")
    return given[0]


def _within_a_right_angle(name: str, value: float) -> float:
    if abs(angle := finite(name, value)) > math.pi / 2:
        raise InputError(f"{name} must be from -pi/2 to pi/2 radians, not {angle:g}")
    return angle
