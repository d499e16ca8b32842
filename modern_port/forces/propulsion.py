"""What an engine does: a steady thrust, or a burn too short to follow."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from modern_port.checks import Floats, finite, positive, real
from modern_port.errors import InputError
from modern_port.forces.base import Force, checked_body, finite_array
from modern_port.public import public

Axes = Literal["inertial", "vnb"]


class _Unnamed(int):
    """The first body, by default rather than by choice. It is stored as a plain 0."""

    def __reduce__(self) -> tuple[type[int], tuple[int]]:
        return int, (0,)


UNNAMED = _Unnamed()


@public
@dataclass(frozen=True, eq=False, init=False, repr=False)
class Thrust(Force):
    """A steady thrust from the time `start` to the time `stop`, in the system's units.

    `acceleration` is three numbers along `axes`. Those are "inertial", the system's own, or
    "vnb": along the velocity about `body`, along the orbit's normal, and along their cross
    product. Under "vnb" a single number is along the velocity. `body` is an index or a name.
    Left out, it is the first body, and a flight warns if another pulls ten times as hard there.

    `start` comes before `stop`, even for a flight backwards, and either may be infinite.
    With `exhaust_speed` the mass falls, and `acceleration` is that at `start`: later it is
    greater by 1 / (1 - |acceleration| (t - start) / exhaust_speed).

    Raises `InputError` for a bad value, and for a thrust that would burn all the mass.
    """

    acceleration: Floats
    """Of shape (3,), and read-only."""
    start: float
    stop: float
    axes: Axes
    body: int | str
    exhaust_speed: float | None

    def __init__(
        self,
        acceleration: ArrayLike,
        start: float,
        stop: float,
        *,
        axes: Axes = "inertial",
        body: int | str = UNNAMED,
        exhaust_speed: float | None = None,
    ) -> None:
        vector = _along(axes, "acceleration", acceleration)
        start, stop = real("start", start), real("stop", stop)
        if start >= stop:
            raise InputError(f"start must come before stop, but they are {start!r} and {stop!r}")
        if exhaust_speed is not None:
            exhaust_speed = positive("exhaust_speed", exhaust_speed)
            _check_mass(math.hypot(*vector), start, stop, exhaust_speed)
        self._keep(acceleration=vector, start=start, stop=stop, exhaust_speed=exhaust_speed)
        self._keep(axes=axes, body=body if body is UNNAMED else checked_body(body))

    def __repr__(self) -> str:
        return self._shown(
            self.acceleration.tolist(),
            self.start,
            self.stop,
            axes=(self.axes, "inertial"),
            body=(self.body, 0),
            exhaust_speed=(self.exhaust_speed, None),
        )


@public
@dataclass(frozen=True, eq=False, init=False, repr=False)
class Burn(Force):
    """A sudden change of velocity at `time`, in the system's units.

    `delta_v` is three numbers along `axes`. Those are "inertial", the system's own, or "vnb":
    along the velocity about `body`, along the orbit's normal, and along their cross product.
    Under "vnb" a single number is along the velocity. `body` is an index or a name.
    Left out, it is the first body, and a flight warns if another pulls ten times as hard there.

    A row at the burn's own time is the state after it. Flying backwards undoes it: of the two
    states that a vnb burn may have come from, it takes the one whose motion was not reversed.
    At rest about `body` there are no vnb axes, and the flight ends with an error.

    Raises `InputError` for a bad value.
    """

    time: float
    delta_v: Floats
    """Of shape (3,), and read-only."""
    axes: Axes
    body: int | str

    def __init__(
        self, time: float, delta_v: ArrayLike, *, axes: Axes = "inertial", body: int | str = UNNAMED
    ) -> None:
        self._keep(time=finite("time", time), delta_v=_along(axes, "delta_v", delta_v))
        self._keep(axes=axes, body=body if body is UNNAMED else checked_body(body))

    def __repr__(self) -> str:
        return self._shown(
            self.time, self.delta_v.tolist(), axes=(self.axes, "inertial"), body=(self.body, 0)
        )


def _along(axes: object, name: str, values: ArrayLike) -> Floats:
    if not isinstance(axes, str) or axes not in ("inertial", "vnb"):
        raise InputError(f'axes must be "inertial" or "vnb", not {axes!r}')
    vector = finite_array(name, values)
    if vector.shape == ():
        if axes == "vnb":
            return np.array([vector, 0.0, 0.0])
        raise InputError(f'{name} must be three numbers; one alone needs axes="vnb"')
    if vector.shape != (3,):
        raise InputError(f"{name} must be three numbers, not an array of shape {vector.shape}")
    return vector


def _check_mass(size: float, start: float, stop: float, exhaust_speed: float) -> None:
    if math.isinf(start):
        raise InputError("with an exhaust_speed, start must be finite: the mass falls from then")
    if size * (stop - start) >= exhaust_speed:
        raise InputError(
            f"the thrust would burn all the mass by t = {start + exhaust_speed / size:.12g}, "
            f"and stop is {stop:.12g}"
        )
