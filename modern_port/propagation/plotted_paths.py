"""A result's flight taken again, at enough times to draw it as a smooth curve."""

from dataclasses import replace

import numpy as np

from modern_port.checks import Floats
from modern_port.propagation.bodies import propagate_bodies
from modern_port.propagation.motion import Motion
from modern_port.propagation.requests import DEFAULT_TOLERANCE
from modern_port.propagation.results import Ensemble, members_drawn
from modern_port.propagation.trajectory import Trajectory, propagate

_POINTS_PER_STEP = 40
_FEWEST_POINTS, _MOST_POINTS = 1000, 200_000
_MOST_STATES = 1_000_000


def plotted_path(path: Trajectory) -> Trajectory:
    """The whole flight in order of time, with its points closest together where it bends."""
    start, t0, _, tolerance, frame, extras = path._request
    forces, until = (extras.forces, extras.until) if extras else ((), None)

    def fly(times: Floats) -> Trajectory:
        again = propagate(
            path.system, start, times, t0, tolerance, frame, forces=forces, until=until
        )
        order = np.argsort(again.times)
        again.times, again.states, again.frame = again.times[order], again.states[order], path.frame
        if path.frame != frame:
            again.states = path.system.to_rotating(again.states, again.times)
        return again

    count = min(max(_POINTS_PER_STEP * path.steps, _FEWEST_POINTS), _MOST_POINTS)
    even = fly(np.linspace(path.times.min(initial=t0), path.times.max(initial=t0), count))
    return fly(_closest_at_bends(even.times, even.states[:, None], count))


def plotted_motion(motion: Motion) -> Motion:
    """The `plotted_path` of all the bodies."""
    starts, t0, tolerance = motion._request

    def fly(times: Floats) -> Motion:
        again = propagate_bodies(
            motion.gms, starts, times, t0, tolerance, radii=motion.radii, names=motion.names
        )
        order = np.argsort(again.times)
        return replace(again, times=again.times[order], states=again.states[order])

    most = min(_MOST_POINTS, _MOST_STATES // len(starts))
    count = min(max(_POINTS_PER_STEP * motion.steps, _FEWEST_POINTS), most)
    even = fly(np.linspace(motion.times.min(initial=t0), motion.times.max(initial=t0), count))
    return fly(_closest_at_bends(even.times, even.states, count))


def _closest_at_bends(times: Floats, states: Floats, count: int) -> Floats:
    """So many times, given the states of shape (times, bodies, 6) at even ones."""
    before, after = states[:-1, :, 3:], states[1:, :, 3:]
    bends = np.arctan2(
        np.linalg.norm(np.cross(before, after), axis=-1), (before * after).sum(axis=-1)
    )
    turning = np.r_[0.0, bends.max(axis=1).cumsum()]
    effort = turning + np.linspace(0, 1 + turning[-1], len(turning))
    return np.interp(np.linspace(0, effort[-1], count), effort, times)


def plotted_members(ensemble: Ensemble) -> list[Trajectory]:
    """The `plotted_path` of each member that is drawn."""
    system, times = ensemble.system, ensemble.times
    # A pickle of release 1.0.0 has no request, so its first row stands for the start.
    starts, t0, tolerance, extras = ensemble._request or (
        ensemble.states[members_drawn(len(ensemble.states)), 0],
        float(times[0]),
        DEFAULT_TOLERANCE,
        None,
    )
    forces, until = (extras.forces, extras.until) if extras else ((), None)
    return [
        plotted_path(
            propagate(
                system, start, times, t0, tolerance, ensemble.frame, forces=forces, until=until
            )
        )
        for start in starts
        if np.isfinite(start).all()
    ]
