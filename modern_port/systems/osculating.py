"""Osculating elements and the B-plane, of one state or of many at once. Angles are radians."""

from math import tau
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from modern_port.checks import Floats

ROUNDING = 1e-14
"""An eccentricity, or the sine of an angle, below this is taken as zero."""


class Conics(NamedTuple):
    periapsis: Floats
    semi_major_axis: Floats
    eccentricity: Floats
    inclination: Floats
    ascending_node: Floats
    argument_of_periapsis: Floats
    true_anomaly: Floats


def orbit_axes(ascending_node: ArrayLike, inclination: ArrayLike, angle: ArrayLike) -> Floats:
    """Columns: towards the point `angle` past the node, a right angle ahead of it, and the pole."""
    return _rotation(ascending_node, 0, 1) @ _rotation(inclination, 1, 2) @ _rotation(angle, 0, 1)


def _rotation(angle: ArrayLike, first: int, second: int) -> Floats:
    matrix, sine = np.zeros((*np.shape(angle), 3, 3)) + np.eye(3), np.sin(angle)
    matrix[..., first, first] = matrix[..., second, second] = np.cos(angle)
    matrix[..., second, first], matrix[..., first, second] = sine, -sine
    return matrix


@np.errstate(all="ignore")
def conics_of(states: Floats, gms: ArrayLike) -> Conics:
    """As `Elements.of`, for states of shape (..., 6). NaN where that would refuse one."""
    radius, speed = np.hypot.reduce(states[..., :3], -1), np.hypot.reduce(states[..., 3:], -1)
    circular_speed = np.sqrt(gms) / np.sqrt(radius)
    is_sound = (speed < 1e50 * circular_speed) & (1e50 * circular_speed < np.inf)
    # From here on, the radius and the speed of a circular orbit there are 1.
    up = states[..., :3] / np.where(is_sound, radius, np.nan)[..., None]
    velocity, speed = states[..., 3:] / circular_speed[..., None], speed / circular_speed
    climb = (up * velocity).sum(-1)
    momentum = np.cross(up, velocity - climb[..., None] * up)
    if (is_line := (h := np.hypot.reduce(momentum, -1)) <= ROUNDING * speed).any():
        h = np.where(is_line, 0.0, h)
        momentum = np.where(is_line[..., None], np.cross(up, _level_across(up)), momentum)
    inclination, node, latitude_argument = _angles_of_plane(up, momentum)
    e, anomaly = np.hypot(h * h - 1, h * climb), np.arctan2(h * climb + 0.0, h * h - 1)
    periapsis, inverse_axis = h * h / (1 + e), np.where(is_sound, 2 - speed * speed, np.nan)
    inverse_axis = np.where(abs(inverse_axis) < ROUNDING, 0.0, inverse_axis)
    anomaly = np.where(e < ROUNDING, latitude_argument, anomaly)
    # The second form keeps a large eccentricity on the side of 1 that the energy is on.
    e = np.where(e > 0.5, 1 - periapsis * inverse_axis, np.where(e < ROUNDING, 0.0, e))
    angles = inclination, node, _within_a_turn(latitude_argument - anomaly), anomaly
    return Conics(radius * periapsis, radius / inverse_axis, e, *angles)


@np.errstate(all="ignore")
def b_planes(conics: Conics) -> Floats:
    """B.T and B.R, of shape (..., 2). NaN for any conic but a hyperbola."""
    periapsis, axis, e, inclination, node, argument, _ = conics
    slope = np.where(axis < 0, np.sqrt(periapsis / -axis) * np.sqrt(1 + e), np.nan)  # b / a
    axes = orbit_axes(node, inclination, argument + np.arctan(slope))
    incoming, b = axes[..., 0], (axis * slope)[..., None] * axes[..., 1]
    t = -_level_across(incoming)
    return np.stack([(b * t).sum(-1), (b * np.cross(incoming, t)).sum(-1)], axis=-1)


def _level_across(direction: Floats) -> Floats:
    """The unit vector along z x `direction`, or -x if that is along z."""
    x, y, z = np.moveaxis(direction, -1, 0)
    length = np.hypot(x, y)
    level = np.stack([-y / length, x / length, np.zeros_like(z)], axis=-1)
    return np.where((length > ROUNDING * abs(z))[..., None], level, [-1.0, 0.0, 0.0])


def _angles_of_plane(up: Floats, momentum: Floats) -> tuple[Floats, Floats, Floats]:
    """The inclination, the node, and the argument of latitude of the direction `up`."""
    x, y, z = np.moveaxis(momentum, -1, 0)
    is_level = np.hypot(x, y) <= ROUNDING * abs(z)
    inclination = np.arctan2(np.where(is_level, 0.0, np.hypot(x, y)), z)
    node = np.where(is_level, 0.0, _within_a_turn(np.arctan2(x, -y)))
    parts = (up[..., None] * orbit_axes(node, inclination, 0.0)).sum(-2)
    return inclination, node, np.arctan2(parts[..., 1], parts[..., 0])


def _within_a_turn(angle: Floats) -> Floats:
    """A rounding error below zero is zero, and not a whole turn."""
    return np.where(angle % tau > tau - ROUNDING, 0.0, angle % tau)
