"""`propagate_bodies`: bodies that all pull on each other."""

from collections.abc import Callable, Iterable

from numpy.typing import ArrayLike

from modern_port.checks import finite, require_finite
from modern_port.propagation.motion import Motion
from modern_port.propagation.n_body import checked_bodies, fly_together
from modern_port.propagation.requests import (
    DEFAULT_TOLERANCE,
    check_progress,
    checked_tolerance,
    time_array,
)


def propagate_bodies(
    gms: ArrayLike,
    states: ArrayLike,
    times: ArrayLike,
    t0: float = 0.0,
    tolerance: float = DEFAULT_TOLERANCE,
    *,
    radii: ArrayLike | None = None,
    names: Iterable[str] | None = None,
    progress: Callable[[float], object] | None = None,
) -> Motion:
    """Fly bodies under each other's gravity, in any consistent units: the n-body problem.

    There may be 50,000 bodies, and two million pairs in which either has mass or a radius. That
    is 2,000 bodies with mass, or 40 and a cloud of massless points.

    Args:
        gms: G times each mass, of shape (bodies,). A body of zero is pulled and does not pull.
        states: x, y, z, vx, vy, vz of each at `t0`, of shape (bodies, 6), in an inertial frame.
        times: One time, or shape (n,). They may come in any order and on either side of `t0`,
            and never change the steps.
        t0: The time of `states`.
        tolerance: The relative error allowed in one step, from 1e-16 to under 1.
        radii: Shape (bodies,). Bodies that touch end the flight. Without, all are points.
        names: One to a body, for messages and plots.
        progress: Called now and then during a long flight, with the fraction done.

    Raises:
        InputError: A value cannot be used, or two bodies overlap at the start.
        PropagationError: Two point masses meet, or the paths cannot be followed.
    """
    bodies = checked_bodies(gms, states, radii, names)
    t0, tolerance, moments = finite("t0", t0), checked_tolerance(tolerance), time_array(times)
    require_finite("times", moments)
    check_progress(progress)
    moments, rows, contacts, steps = fly_together(bodies, moments, t0, tolerance, progress)
    request = bodies.states, t0, tolerance
    return Motion(moments, rows, bodies.gms, bodies.radii, bodies.names, contacts, steps, request)
