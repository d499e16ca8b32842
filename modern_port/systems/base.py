"""What every system of bodies has in common."""

from abc import abstractmethod
from dataclasses import fields
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from modern_port.checks import Floats, float_array, require_finite, whole
from modern_port.errors import InputError
from modern_port.integrator.ephemeris import tabulate_bodies
from modern_port.integrator.frames import TO_INERTIAL, TO_ROTATING, is_rotating
from modern_port.integrator.tables import BODY, Model
from modern_port.integrator.workspace import Workspace
from modern_port.public import public


def body_table(gms: ArrayLike, radii: ArrayLike) -> NDArray[np.void]:
    table = np.zeros(np.size(gms), BODY)
    table["gm"], table["radius"] = gms, radii
    return table


@public
class System:
    """Bodies on known paths: the base of `CircularPair`, `KeplerSystem` and `SolarSystem`.

    Systems are frozen dataclasses. Lengths and times are in the units that the system was given.
    The rotating frame turns with the first two bodies, about their barycentre. A method raises
    `InputError` for a time, a state or a frame that it cannot use.
    """

    # It is no `ABC`, because `isinstance` is slow for those, and a flight takes microseconds.

    _has_time_limits = False

    @property
    @abstractmethod
    def names(self) -> tuple[str, ...]:
        """The bodies, in the order that `Event.body` counts them."""

    @abstractmethod
    def _build(self) -> Model: ...

    @property
    def gms(self) -> tuple[float, ...]:
        """Each body's mass times the constant of gravitation, in length**3 / time**2."""
        return tuple(self._model.bodies["gm"].tolist())

    @property
    def radii(self) -> tuple[float, ...]:
        """Where each body's surface stops a flight; 0 for a point mass."""
        return tuple(self._model.bodies["radius"].tolist())

    def body_states(self, times: ArrayLike, frame: str = "inertial") -> Floats:
        """Positions and velocities, of shape `(*times.shape, bodies, 6)`."""
        moments = float_array("times", times)
        self._check_times("times", moments)
        states = np.empty((moments.size, len(self.names), 6))
        space = self._borrow()
        tabulate_bodies.call(space.ephemeris, moments.ravel(), states)
        self._idle.append(space)
        if is_rotating(frame):
            states = self.to_rotating(states, moments.reshape(-1, 1))
        return states.reshape(*moments.shape, *states.shape[1:])

    def to_rotating(self, states: ArrayLike, times: ArrayLike = 0.0) -> Floats:
        """Inertial `states`, of shape (..., 6), in the rotating frame. `times` broadcast."""
        rows, moments, shape = self._rows(states, times, "inertial")
        self._change_frame(moments, rows, TO_ROTATING)
        return rows.reshape(*shape, 6)

    def to_inertial(self, states: ArrayLike, times: ArrayLike = 0.0) -> Floats:
        """Rotating `states`, of shape (..., 6), in the inertial frame. `times` broadcast."""
        rows, _, shape = self._rows(states, times, "rotating")
        return rows.reshape(*shape, 6)

    def _rows(
        self, states: ArrayLike, times: ArrayLike, frame: str
    ) -> tuple[Floats, Floats, tuple[int, ...]]:
        """A new table of inertial states, a time for each, and the shape that they came in."""
        rows, moments = float_array("states", states), float_array("times", times)
        if rows.shape[-1:] != (6,):
            raise InputError(f"states must have shape (..., 6), not {rows.shape}")
        self._check_times("times", moments)
        try:
            shape = np.broadcast_shapes(rows.shape[:-1], moments.shape)
        except ValueError:
            raise InputError(
                f"states of shape {rows.shape} do not match times of shape {moments.shape}"
            ) from None
        rows = np.broadcast_to(rows, (*shape, 6)).reshape(-1, 6).copy()
        moments = np.broadcast_to(moments, shape).flatten()
        if is_rotating(frame):
            self._change_frame(moments, rows, TO_INERTIAL)
        return rows, moments, shape

    @cached_property
    def _model(self) -> Model:
        return self._build()

    @cached_property
    def _idle(self) -> list[Workspace]:
        """Workspaces between flights. Making one takes longer than a flight to the Moon."""
        return []

    def _borrow(self) -> Workspace:
        """A workspace for this thread alone. Append it to `_idle` when done."""
        try:
            return self._idle.pop()
        except IndexError:
            return Workspace(self._model, self._spin())

    def _check_times(self, name: str, times: Floats) -> None:
        require_finite(name, times)

    def _check_flight(self, t0: float, times: Floats) -> None:
        """Refuse a flight that would leave the system's time limits, or cross a gap in them."""
        self._check_times("t0", np.array(t0))
        self._check_times("times", times)

    def _review(self, t0: float, times: Floats, greatest_squared_distance: float) -> None:
        """Warn of a flight that the system models poorly, given its distance from the origin."""

    def _index_of(self, role: str, body: object) -> int:
        """From a body's index, or its name in any case."""
        names = self.names
        if isinstance(body, str):
            folded = [name.casefold() for name in names]
            if body.strip().casefold() in folded:
                return names.index(body) if body in names else folded.index(body.strip().casefold())
        elif not isinstance(body, bool) and 0 <= (index := whole(role, body)) < len(names):
            return index
        raise InputError(
            f"{role} must be one of {', '.join(names)}, or an index from 0 to {len(names) - 1}, "
            f"not {body!r}"
        )

    def _require_pair(self) -> None:
        if len(self.names) < 2:
            raise InputError("a rotating frame needs two bodies, and this system has one")

    def _spin(self) -> float:
        """-1 puts the rotating frame's z axis against the pair's angular momentum."""
        return 1.0

    def _change_frame(self, times: Floats, states: Floats, way: int) -> None:
        """Convert `states[row]`, one state or many, all at `times[row]`. Both are in C order."""
        self._require_pair()
        space = self._borrow()
        space.change_frame(times, states, states.size // (6 * len(times) or 1), way)
        self._idle.append(space)

    def __getstate__(self) -> dict[str, object]:
        return {field.name: getattr(self, field.name) for field in fields(self)}  # type: ignore[arg-type]


def check_system(system: System) -> None:
    if not isinstance(system, System):
        raise InputError(
            "system must be a CircularPair, KeplerSystem or SolarSystem, "
            f"not {type(system).__name__}"
        )
