"""Events and ensembles, as callers see them."""

from dataclasses import dataclass, field
from importlib import import_module
from operator import attrgetter
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from modern_port.checks import Floats
from modern_port.integrator.tables import EVENT_KINDS, EVENT_MEMBER, EVENT_TIME
from modern_port.propagation.extras import Extras
from modern_port.public import public
from modern_port.systems.base import System

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_MEMBERS_DRAWN = 60
_TIME = attrgetter("time")
_KINDS = {float(code): kind for code, kind in enumerate(EVENT_KINDS)}


@public
@dataclass(frozen=True, eq=False)
class Event:
    """An impact, an apsis or the `until` of a `Trajectory`, in its system's units.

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


_new, _set_fields = object.__new__, vars(Event)["__dict__"].__set__


def events_from(table: Floats) -> tuple[Event, ...]:
    """From the compiled loop's table to events in order of time."""
    events = []
    # The list goes first, since an array ends its iteration slowly.
    rows = zip(table[:, EVENT_TIME:EVENT_MEMBER].tolist(), table[:, :6])  # noqa: B905 (slower)
    for (time, kind, body, distance), state in rows:
        # A frozen dataclass's own constructor would take longer than finding the event does.
        events.append(event := _new(Event))
        fields = {
            "kind": _KINDS[kind],
            "body": int(body),
            "time": time,
            "state": state,
            "distance": distance,
        }
        _set_fields(event, fields)
    events.sort(key=_TIME)
    return tuple(events)


def summary(times: Floats, frame: str, system: System) -> str:
    """What the `repr` of a result says in place of its numbers."""
    return f"{time_span(times)}, {frame} frame of a {type(system).__name__}"


def time_span(times: Floats) -> str:
    span = f" from {times.min():g} to {times.max():g}" if len(times) > 1 else ""
    return f"time {times[0]:g}" if len(times) == 1 else f"{len(times):,} times{span}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def members_drawn(members: int) -> NDArray[np.intp]:
    """An even sample from the first to the last, since members often come in some order."""
    return np.linspace(0, members - 1, min(members, MOST_MEMBERS_DRAWN)).round().astype(np.intp)


def drawn(result: object, ax: "Axes | None", plane: str) -> "Axes":
    axes: Axes = import_module("modern_port.plotting.paths").plot(result, ax, plane)
    return axes


@public
@dataclass(frozen=True, eq=False, repr=False)
class Ensemble:
    """Many trajectories at the same times, in the system's units: what `propagate_many` returns.

    Attributes:
        times: Shape (n,), as they were asked for.
        states: Shape (members, n, 6), with NaN beyond an impact or the event of `until`.
        frame: "inertial" or "rotating".
        system: The bodies flown among.
        impact_times: Shape (members,); NaN where a member hit nothing.
        impact_bodies: Shape (members,), indices into the system's `names`; -1 for no impact.
        impact_states: Shape (members, 6); NaN where a member hit nothing.

    With times on both sides of `t0` a member may end twice. Of two impacts, or of two events of
    `until`, the later is given.
    """

    times: Floats
    states: Floats
    frame: str
    system: System
    impact_times: Floats
    impact_bodies: NDArray[np.intp]
    impact_states: Floats
    _request: tuple[Floats, float, float, Extras | None] | None = field(default=None, repr=False)
    """For `plot`: the starts of `members_drawn`, in `frame`; t0; the tolerance; and the rest."""
    _stops: tuple[Floats, Floats] | None = field(default=None, repr=False)
    """The times and states at the event of `until`, if there was an `until`."""

    @property
    def stop_times(self) -> Floats:
        """When each member met the event of `until`: shape (members,), NaN where it never came."""
        return self._stops[0] if self._stops else np.full(len(self.states), np.nan)

    @property
    def stop_states(self) -> Floats:
        """The states at `stop_times`, in `frame`: shape (members, 6), NaN where it never came."""
        return self._stops[1] if self._stops else np.full((len(self.states), 6), np.nan)

    def __repr__(self) -> str:
        members, impacts = len(self.states), int(np.count_nonzero(self.impact_bodies >= 0))
        flight = summary(self.times, self.frame, self.system)
        endings = counted(impacts, "impact")
        if self._stops:
            endings += f", {np.count_nonzero(~np.isnan(self.stop_times)):,} stopped"
        return f"<Ensemble: {counted(members, 'member')}, {flight}, {endings}>"

    def plot(self, ax: "Axes | None" = None, *, plane: str = "xy") -> "Axes":
        """Draw up to 60 members' paths, evenly chosen, on matplotlib's `ax`, and return it.

        With no `ax`, a new pyplot figure also gets a panel of every member's last position.
        `plane` is "xy", "xz" or "yz"; any other raises `InputError`.
        """
        return drawn(self, ax, plane)
