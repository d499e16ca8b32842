"""An event as callers see it, and its orbit about its body."""

from dataclasses import dataclass
from operator import attrgetter
from typing import Self

from modern_port.checks import Floats
from modern_port.errors import InputError
from modern_port.integrator.tables import EVENT_KINDS, EVENT_MEMBER, EVENT_TIME
from modern_port.public import public
from modern_port.systems.base import System
from modern_port.systems.elements import Elements

_TIME = attrgetter("time")
_KINDS = {float(code): kind for code, kind in enumerate(EVENT_KINDS)}


@public
@dataclass(frozen=True, eq=False)
class Event:
    """An impact, an apsis or the `until` of a `Trajectory`, in its system's units.

    `relative_state`, `altitude` and `elements` need the system. So they raise `InputError` for an
    event that was built by hand, or that a release before 1.2 pickled without its trajectory.

    Attributes:
        kind: "impact", "periapsis", "apoapsis", "distance" or "plane".
        body: An index into the system's `names`. For a plane, the nearest body with mass.
        time: When it happens.
        state: Position and velocity, of shape (6,), in the frame of the trajectory.
        distance: From the centre of the body.
    """

    kind: str
    body: int
    time: float
    state: Floats
    distance: float

    @property
    def relative_state(self) -> Floats:
        """The state less the body's, of shape (6,). Its axes are inertial, in either frame."""
        return self._about_body()[0]

    @property
    def altitude(self) -> float:
        """`distance` less the body's radius, so above a sphere."""
        return self.distance - self._about_body()[2]

    @property
    def elements(self) -> Elements:
        """The osculating elements of `relative_state`. The body must have mass."""
        state, gm, _ = self._about_body()
        if not gm:
            raise InputError("the body of this event has no mass, so there is no orbit about it")
        return Elements.of(state, gm)

    def _about_body(self) -> tuple[Floats, float, float]:
        """The relative state, the GM and the body's radius."""
        match vars(self).get("_setting"):  # which is no field, so tables of events leave it out
            case system, frame:
                is_rotating = frame == "rotating"
                state = system.to_inertial(self.state, self.time) if is_rotating else self.state
                relative = state - system.body_states(self.time)[self.body]
                return relative, system.gms[self.body], system.radii[self.body]
            case body_state, gm, radius:
                return self.state - body_state, gm, radius
        raise InputError(
            "this event does not know its body's state; take it from the events of a flight"
        )


@public
@dataclass(frozen=True, eq=False)
class Contact(Event):
    """The `Event` of two bodies that touch, in the units of their `Motion`. Its kind is "impact".

    Attributes:
        body: The index of the heavier, or of the earlier if they weigh the same.
        other: The index of the body that strikes it, whose `state` this is.
        distance: Between their centres: the sum of their radii.

    `relative_state` and `altitude` are those of the other's centre, and the `elements` have the
    sum of the two GMs.
    """

    other: int

    def _among_bodies(self, states: Floats, gms: Floats, radii: Floats) -> Self:
        gm = float(gms[self.body] + gms[self.other])
        vars(self)["_setting"] = states[self.body].copy(), gm, float(radii[self.body])
        return self


def events_from(table: Floats, system: System, frame: str) -> tuple[Event, ...]:
    """From the compiled loop's table to events in order of time."""
    events, setting = [], (system, frame)
    rows = table[:, EVENT_TIME:EVENT_MEMBER].tolist()
    for row, (time, kind, body, distance) in enumerate(rows):
        # A frozen dataclass's own constructor would take longer than finding the event does.
        events.append(event := object.__new__(Event))
        fields = {
            "kind": _KINDS[kind],
            "body": int(body),
            "time": time,
            "state": table[row, :6],
            "distance": distance,
            "_setting": setting,
        }
        object.__setattr__(event, "__dict__", fields)
    events.sort(key=_TIME)
    return tuple(events)
