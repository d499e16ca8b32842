"""What `propagate_bodies` returns."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from modern_port.checks import Floats
from modern_port.plotting.curves import BodyPaths, Curve, smooth_curve
from modern_port.propagation.events import Contact as Contact  # older pickles look for it here
from modern_port.propagation.n_body import Bodies, fly_together
from modern_port.public import public
from modern_port.writing.summaries import counted, time_span

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@public
@dataclass(frozen=True, eq=False, repr=False)
class Motion:
    """Every body at the times asked for, in the units given: what `propagate_bodies` returns.

    A contact replaces the rows beyond it, and comes last.

    Attributes:
        times: Shape (n,).
        states: Shape (n, bodies, 6), in the frame of the start.
        gms: Shape (bodies,).
        radii: Shape (bodies,).
        names: One to a body.
        events: Each `Contact` that ends the flight, forwards or backwards, in order of time.
        steps: How many the integrator took.
    """

    times: Floats
    states: Floats
    gms: Floats
    radii: Floats
    names: tuple[str, ...]
    events: tuple[Contact, ...]
    steps: int
    _request: tuple[Floats, float, float]
    """For `plot`: the starting states, t0 and the tolerance."""

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update(state)
        for contact in self.events:  # which release 1.1.0 stored without the other body's state
            for states in self.states[self.times == contact.time]:
                contact._among_bodies(states, self.gms, self.radii)

    @cached_property
    def energy(self) -> Floats:
        """Kinetic plus potential, times G, of shape (n,)."""
        gms, states = self.gms[self.gms > 0], self.states[:, self.gms > 0]
        energy = 0.5 * (states[..., 3:] ** 2).sum(axis=-1) @ gms
        for index in range(1, len(gms)):
            offsets = states[:, :index, :3] - states[:, index, None, :3]
            energy -= gms[index] * (gms[:index] / np.linalg.norm(offsets, axis=-1)).sum(axis=-1)
        return np.asarray(energy)

    @cached_property
    def momentum(self) -> Floats:
        """Times G, of shape (n, 3)."""
        return self.gms @ self.states[..., 3:]

    @cached_property
    def angular_momentum(self) -> Floats:
        """About the origin, times G, of shape (n, 3)."""
        return np.asarray(self.gms @ np.cross(self.states[..., :3], self.states[..., 3:]))

    def __repr__(self) -> str:
        count = len(self.gms)
        parts = [f"{count:,} {'body' if count == 1 else 'bodies'}", time_span(self.times)]
        parts.append(counted(self.steps, "step"))
        if self.events:
            parts.append(counted(len(self.events), "contact"))
        return f"<Motion: {', '.join(parts)}>"

    def plot(self, ax: "Axes | None" = None, *, plane: str = "xy") -> "Axes":
        """Draw every body's whole path on matplotlib's `ax`, and return it.

        With no `ax` it makes a pyplot figure. The curves are smooth however few the `times`.
        `plane` is "xy", "xz" or "yz"; any other raises `InputError`.
        """
        from modern_port.plotting.paths import plot  # matplotlib is slow to load

        return plot(self, ax, plane)

    def _paths_to_draw(self) -> BodyPaths:
        starts, t0, tolerance = self._request
        bodies = Bodies(self.gms, starts, self.radii, self.names)

        def sample(times: Floats) -> Curve:
            reached, states, _, _ = fly_together(bodies, times, t0, tolerance)
            order = np.argsort(reached)
            return Curve(reached[order], states[order])

        span = self.times.min(initial=t0), self.times.max(initial=t0)
        curve = smooth_curve(sample, *span, self.steps, len(starts))
        return BodyPaths(self.names, self.radii, curve, [contact.state for contact in self.events])
