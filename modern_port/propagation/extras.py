"""What a flight may be asked besides its states: forces, an `until`, and transition matrices."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, Literal

from modern_port.checks import Floats, finite, positive
from modern_port.errors import InputError
from modern_port.forces.kinds import Force
from modern_port.forces.propulsion import Burn
from modern_port.forces.tables import attach_forces, checked_forces
from modern_port.integrator.tables import EVENT_KINDS
from modern_port.integrator.workspace import Workspace
from modern_port.systems.base import System
from modern_port.systems.warning import warn

Until = (
    tuple[Literal["periapsis", "apoapsis"], int | str]
    | tuple[Literal["distance"], int | str, float]
    | tuple[Literal["plane"], Literal["x", "y", "z"]]
    | tuple[Literal["plane"], Literal["x", "y", "z"], float]
    | tuple[str | int | float, ...]
)

_AXES = ("x", "y", "z")


@dataclass(frozen=True)
class Extras:
    forces: tuple[Force, ...]
    until: tuple[Any, ...] | None
    """With its body as an index."""
    transitions: bool

    def without_transitions(self) -> "Extras":
        return replace(self, transitions=False)

    def warn_of_burn_at(self, t0: float, times: Floats) -> None:
        """The start is before a burn at `t0`, unless the whole flight is backwards.

        So where the times are earlier than `t0` and also not, a row depends on the other times.
        """
        if not (self.forces and t0 in (one.time for one in self.forces if isinstance(one, Burn))):
            return
        if times.min(initial=math.inf) < t0 <= (last := times.max(initial=-math.inf)):
            if last > t0:
                side, effect = "before", "the rows before t0 would differ without the later times"
            else:
                side, effect = "after", "the row at t0 would differ without the earlier times"
            warn(
                f"a burn is exactly at t0 = {t0:.12g}, and for these times the start is taken as "
                f"the state {side} it; {effect}. Fly the times before t0 on their own, and leave "
                "the burn out of the flight that should not cross it"
            )

    def attach(
        self, space: Workspace, system: System, t0: float, times: Floats, matrices: Floats | None
    ) -> None:
        """Set up a workspace for one span. `matrices` has a row more than `times`."""
        if self.forces:
            attach_forces(space, self.forces, system, times.min(initial=t0), times.max(initial=t0))
        if self.until:
            kind, which, *level = self.until
            index = _AXES.index(which) if kind == "plane" else which
            space.stop_at(EVENT_KINDS.index(kind), index, sum(level))
        if matrices is not None:
            space.enable_transitions(matrices)


def checked_extras(
    system: System, forces: Iterable[Force], until: Until | None, transitions: bool
) -> Extras | None:
    extras = Extras(checked_forces(forces, system), _checked_until(until, system), transitions)
    return extras if extras.forces or extras.until or transitions else None


def _checked_until(until: object, system: System) -> tuple[object, ...] | None:
    match until:
        case None:
            return None
        case [str("periapsis" | "apoapsis") as kind, body]:
            return kind, system._index_of("the body of until", body)
        case [str("distance"), body, distance]:
            index = system._index_of("the body of until", body)
            return "distance", index, positive("the distance of until", distance)
        case [str("plane"), str("x" | "y" | "z") as axis]:
            return "plane", axis
        case [str("plane"), str("x" | "y" | "z") as axis, value]:
            return "plane", axis, finite("the plane's coordinate in until", value)
    raise InputError(
        "until must be ('periapsis', body), ('apoapsis', body), ('distance', body, r), "
        "('plane', axis) or ('plane', axis, value), with 'x', 'y' or 'z' for the axis, "
        f"not {until!r}"
    )
