"""What can be worked out from a state: its virtual mass and its Jacobi constant."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from modern_port.checks import Floats
from modern_port.errors import InputError
from modern_port.integrator.attraction import tabulate_masses
from modern_port.integrator.frames import TO_ROTATING, is_rotating
from modern_port.public import public
from modern_port.systems.base import System, check_system
from modern_port.systems.kepler_orbits import CircularPair


@public
@dataclass(frozen=True, eq=False)
class VirtualMass:
    """What `virtual_mass` returns, in the system's units and the frame asked for.

    Attributes:
        position: Shape (..., 3).
        velocity: Shape (..., 3).
        gm: Its magnitude, of shape (...), in length**3 / time**2. Zero where the pulls cancel,
            and there it lies on the spacecraft.
        gm_rate: The rate of change of `gm`, of shape (...).
    """

    position: Floats
    velocity: Floats
    gm: Floats
    gm_rate: Floats


def virtual_mass(
    system: System, states: ArrayLike, times: ArrayLike = 0.0, frame: str = "inertial"
) -> VirtualMass:
    """The one mass that pulls on the spacecraft as all the bodies do together.

    `states`, of shape (..., 6), and `times` broadcast. They are in the system's units, and in
    `frame`, "inertial" or "rotating". A state of NaN gives NaN.

    Raises:
        InputError: A value cannot be used, or the shapes do not broadcast.
    """
    check_system(system)
    rows, moments, shape = system._rows(states, times, frame)
    gm, gm_rate = np.empty((2, len(rows)))
    space = system._borrow()
    tabulate_masses.call(space.ephemeris, moments, rows, gm, gm_rate)
    system._idle.append(space)
    if is_rotating(frame):
        system._change_frame(moments, rows, TO_ROTATING)
    rows = rows.reshape(*shape, 6)
    return VirtualMass(
        rows[..., :3], rows[..., 3:], gm.reshape(shape)[()], gm_rate.reshape(shape)[()]
    )


def jacobi_constant(
    system: CircularPair, states: ArrayLike, times: ArrayLike = 0.0, frame: str = "inertial"
) -> Floats:
    """rate**2 (x**2 + y**2) + 2 gm1 / r1 + 2 gm2 / r2 - v**2, with v in the rotating frame.

    `states`, of shape (..., 6), and `times` broadcast. They are in the system's units, and in
    `frame`. The result has shape (...), in units of speed squared. A state of NaN gives NaN.

    Raises:
        InputError: The system is no `CircularPair`, or a value or a shape cannot be used.
    """
    if not isinstance(system, CircularPair):
        raise InputError(f"only a CircularPair has a Jacobi constant, not {type(system).__name__}")
    rows, moments, shape = system._rows(states, times, frame)
    distances = np.linalg.norm(system.body_states(moments)[..., :3] - rows[:, None, :3], axis=-1)
    gms = np.array(system.gms)
    potential = (gms[gms > 0] / distances[:, gms > 0]).sum(axis=-1)
    x, y, _, vx, vy, vz = rows.T
    constant = 2 * potential + 2 * system.rate * (x * vy - y * vx) - (vx**2 + vy**2 + vz**2)
    return np.asarray(constant).reshape(shape)[()]
