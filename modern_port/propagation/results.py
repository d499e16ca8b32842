"""What `propagate_many` returns."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from modern_port.checks import Floats
from modern_port.plotting.curves import Curve, SpacecraftPaths
from modern_port.propagation.events import Event as Event  # older pickles look for it here
from modern_port.propagation.extras import Extras
from modern_port.propagation.requests import DEFAULT_TOLERANCE
from modern_port.propagation.trajectory import propagate
from modern_port.public import public
from modern_port.systems.base import System
from modern_port.systems.warning import muted
from modern_port.writing.summaries import counted, summary

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_MEMBERS_DRAWN = 60


def members_drawn(members: int) -> NDArray[np.intp]:
    """An even sample from the first to the last, since members often come in some order."""
    return np.linspace(0, members - 1, min(members, MOST_MEMBERS_DRAWN)).round().astype(np.intp)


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
        from modern_port.plotting.paths import plot  # matplotlib is slow to load

        return plot(self, ax, plane)

    def _paths_to_draw(self) -> SpacecraftPaths:
        # A pickle of release 1.0.0 has no request, so its first row stands for the start.
        starts, t0, tolerance, extras = self._request or (
            self.states[members_drawn(len(self.states)), 0],
            float(self.times[0]),
            DEFAULT_TOLERANCE,
            None,
        )
        request = [self.times.min(initial=t0), self.times.max(initial=t0)], t0, tolerance
        forces, until = (extras.forces, extras.until) if extras else ((), None)
        with muted():
            paths = [
                propagate(self.system, start, *request, self.frame, forces=forces, until=until)
                for start in starts
                if np.isfinite(start).all()
            ]
        curves = [path._curve() for path in paths]
        ends = Curve(self.times[-1:], self.states[:, -1:].swapaxes(0, 1))
        return SpacecraftPaths(self.system, self.frame, curves, ends=ends)
