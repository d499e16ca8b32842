"""Two-body motion: the state after a time or an angle."""

import numpy as np
from numpy.typing import ArrayLike

from modern_port.checks import Floats, as_floats
from modern_port.conics import methods
from modern_port.conics.problems import Problems


def kepler(
    r0: ArrayLike, v0: ArrayLike, dt: ArrayLike, mu: ArrayLike, method: str = "auto"
) -> tuple[Floats, Floats]:
    """The position and velocity after a time, on the conic about one body.

    Any consistent units do, such as km, km/s, s and km**3/s**2. The four arguments broadcast.

    Args:
        r0: The position from the body's centre, of shape (..., 3).
        v0: The velocity, of shape (..., 3).
        dt: The time to fly, of shape (...). A negative one looks back.
        mu: The body's GM, of shape (...).
        method: "auto" is right to the last digit of each vector's length, on every orbit.
            It is slow in extreme cases, such as 1e13 revolutions or a flyby from 1e7 times its
            periapsis, which it solves in decimal arithmetic.
            "novak", "shuttle" and "fill" are the papers' methods.

    Returns:
        The position and the velocity, each of shape (..., 3).

    Raises:
        InputError: A value is not finite or has a unit or a mask, `r0` is the centre, `mu` is not
            positive, the shapes do not broadcast, or the method is unknown.
        ConicError: The method cannot be right on this orbit, or no doubles can hold the answer.
            Its `outcome` says why, and its `index` for which element.
    """
    r0, v0 = as_floats("r0", r0), as_floats("v0", v0)
    dt, mu = as_floats("dt", dt), as_floats("mu", mu)
    if type(method) is str and method == "auto" and (end := methods.one_by_time(r0, v0, dt, mu)):
        return end
    problems = Problems.broadcast(r0, v0, dt, mu, "dt")
    r, v = methods.by_time(problems, method)
    return r.reshape(*problems.shape, 3), v.reshape(*problems.shape, 3)


def transfer_angle(
    r0: ArrayLike, v0: ArrayLike, angle: ArrayLike, mu: ArrayLike, method: str = "auto"
) -> tuple[Floats, Floats, Floats | np.float64]:
    """The position, velocity and time once the radius has swept an angle about one body.

    Any consistent units do, such as km, km/s and km**3/s**2. The four arguments broadcast.

    Args:
        r0: The position from the body's centre, of shape (..., 3).
        v0: The velocity, of shape (..., 3).
        angle: In radians, of shape (...). A negative one looks back, and an ellipse may turn any
            number of times.
        mu: The body's GM, of shape (...).
        method: "auto", or one of the papers' methods: "novak", "shuttle" or "barnes".

    Returns:
        The position and the velocity, each of shape (..., 3), and the time, of shape (...).

    Raises:
        InputError: As for `kepler`.
        ConicError: The orbit never sweeps the angle, or the method cannot be right on it. Its
            `outcome` says why, and its `index` for which element.
    """
    problems = Problems.broadcast(r0, v0, angle, mu, "angle")
    r, v, dt = methods.by_angle(problems, method)
    shape = problems.shape
    return r.reshape(*shape, 3), v.reshape(*shape, 3), dt.reshape(shape)[()]


def time_of_flight(
    r0: ArrayLike, v0: ArrayLike, angle: ArrayLike, mu: ArrayLike, method: str = "auto"
) -> Floats | np.float64:
    """The time in which the radius sweeps `angle` radians about one body.

    The arguments are those of `transfer_angle`: `r0` and `v0` of shape (..., 3), and `angle` and
    the GM `mu` of shape (...), in any consistent units.

    Returns:
        The time, of shape (...), in the unit of `v0` and `mu`. It has the sign of the angle.

    Raises:
        InputError, ConicError: As for `transfer_angle`.
    """
    return transfer_angle(r0, v0, angle, mu, method)[2]
