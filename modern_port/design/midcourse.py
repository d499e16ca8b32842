"""Aiming a burn: the search starts just after it, and its answer is put back on the burn's axes."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from modern_port.checks import Floats, finite, whole
from modern_port.design.flyby import cross, unit
from modern_port.design.trials import Trials
from modern_port.errors import InputError
from modern_port.forces.kinds import Force
from modern_port.forces.propulsion import Burn


@dataclass(frozen=True)
class Midcourse:
    burn: Burn
    place: int
    """Among `forces`."""
    forces: tuple[Force, ...]
    axes: Floats
    """The burn's three directions, as rows."""
    trials: Trials

    @classmethod
    def of(cls, flight: Trials, index: int, time: float | None, within: float | None) -> Self:
        """`index` counts the burns among the forces of `flight`. The times are the goal's."""
        forces, system = flight.forces, flight.system
        burns = [(place, one) for place, one in enumerate(forces) if isinstance(one, Burn)]
        if not burns:
            raise InputError("there is no burn to aim: forces must hold a Burn, which may be zero")
        if isinstance(index, bool) or not 0 <= whole("burn", index) < len(burns):
            raise InputError(f"burn must be an index from 0 to {len(burns) - 1}, not {index!r}")
        place, burn = burns[index]
        for name, goal_time in ("time", time), ("within", within):
            if goal_time is not None and not flight.t0 <= burn.time < finite(name, goal_time):
                raise InputError(
                    f"the burn, at t = {burn.time:.12g}, must come after the start, at "
                    f"{flight.t0:.12g}, and before the goal, at {goal_time:.12g}"
                )

        def without_burns(places: range) -> tuple[Force, ...]:
            """Burns of one time are made in the order listed."""
            left_out = [at for at, one in burns if at in places and one.time == burn.time]
            return tuple(force for at, force in enumerate(forces) if at not in left_out)

        def state_without(places: range) -> Floats:
            part = Trials(system, flight.start, flight.t0, flight.tolerance, without_burns(places))
            path = part.fly(flight.start[3:], burn.time)
            if path.times[-1] != burn.time:
                impact = next(event for event in path.events if event.kind == "impact")
                raise InputError(f"the flight {part.hitting(impact)}, before the burn")
            return np.asarray(path.states[-1])

        axes = np.eye(3)
        if burn.axes == "vnb":
            body = system.body_states(burn.time)[system._index_of("body", burn.body)]
            before = state_without(range(place, len(forces))) - body
            along, normal = unit(before[3:]), unit(cross(before[:3], before[3:]))
            if not normal.any():
                raise InputError("the burn has no vnb axes to aim along; use axes='inertial'")
            axes = np.array([along, normal, cross(along, normal)])
        after = state_without(range(place + 1, len(forces)))
        onward = Trials(system, after, burn.time, flight.tolerance, without_burns(range(place + 1)))
        return cls(burn, place, forces, axes, onward)

    def changed_by(self, change: Floats) -> tuple[Burn, tuple[Force, ...]]:
        """The burn with an inertial velocity added, and the forces that hold it."""
        burn = replace(self.burn, delta_v=self.burn.delta_v + self.axes @ change)
        return burn, (*self.forces[: self.place], burn, *self.forces[self.place + 1 :])
