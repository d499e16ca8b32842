"""Arcs about a mass that varies, for study 5."""

import numpy as np

from modern_port.checks import Floats
from modern_port.conics.two_body import kepler
from modern_port.propagation.trajectory import Trajectory, propagate
from modern_port.systems.base import System
from modern_port.systems.quantities import virtual_mass
from vmass.study.further.answer import lengths


def meshchersky(states: Floats, durations: Floats, gms: Floats, decays: Floats) -> Floats:
    """The states after `durations` about masses gm / (1 + decay t), or NaN if that has blown up.

    With s = 1 + decay t, the position over s keeps to a conic in the time t / s.
    """
    positions, stretches = states[:, :3], 1 + decays * durations
    stretches, is_finite = np.where(stretches > 0, stretches, 1.0), stretches > 0
    velocities = states[:, 3:] - decays[:, None] * positions
    ends, rates = kepler(positions, velocities, durations / stretches, gms)
    flown = [ends * stretches[:, None], ends * decays[:, None] + rates / stretches[:, None]]
    return np.where(is_finite[:, None], np.hstack(flown), np.nan)


def _errors(
    system: System, times: Floats, starts: Floats, durations: Floats, ends: Floats, iterated: bool
) -> Floats:
    """Of a conic and of Meshchersky's arc between true states, with shape (2, arcs, 6).

    The mass moves uniformly. Its velocity and magnitude are those of the start, as in the modern
    port; or, if `iterated`, they are drawn between the two ends, as in 1966.
    """
    mass = virtual_mass(system, starts, times)
    drifts, steady_gms, decays = mass.velocity, mass.gm, -mass.gm_rate / mass.gm
    if iterated:
        last = virtual_mass(system, ends, times + durations)
        drifts = (last.position - mass.position) / durations[:, None]
        steady_gms, decays = (mass.gm + last.gm) / 2, (mass.gm / last.gm - 1) / durations
    about_mass = starts - np.hstack([mass.position, drifts])
    wanted = ends - np.hstack([mass.position + drifts * durations[:, None], drifts])
    laws = (steady_gms, 0 * decays), (mass.gm, decays)
    return np.array([meshchersky(about_mass, durations, *law) - wanted for law in laws])


def advantage(path: Trajectory, gain: float) -> float:
    """The conic's miss over Meshchersky's: the median over steps of C2 = `gain` from each row."""
    system, times, states = path.system, path.times, path.states
    mass = virtual_mass(system, states, times)
    about_mass = states - np.hstack([mass.position, mass.velocity])
    durations = gain * lengths(about_mass[:, :3]) / lengths(about_mass[:, 3:])
    ends = np.vstack(
        [
            propagate(system, state, time + duration, time, 1e-15).states
            for state, time, duration in zip(states, times, durations, strict=True)
        ]
    )
    conic, varying = lengths(_errors(system, times, states, durations, ends, False)[..., :3])
    return float(np.median(np.nan_to_num(conic / varying, nan=0.0)))


def final_misses(path: Trajectory, *, iterated: bool) -> Floats:
    """How far off a flight of conics would end, and one of Meshchersky's arcs, a step to a row.

    The path's transition matrices carry each step's error to the end.
    """
    times, states, matrices = path.times, path.states, path.transitions
    assert matrices is not None
    errors = _errors(path.system, times[:-1], states[:-1], np.diff(times), states[1:], iterated)
    at_start = np.linalg.solve(matrices[1:], errors.transpose(1, 2, 0)).sum(axis=0)
    return lengths((matrices[-1, :3] @ at_start).T)
