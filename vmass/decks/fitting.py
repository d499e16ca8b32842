"""A start in the solar system as a 1966 deck, with the circular pair fitted to the real Moon."""

import math
from collections.abc import Sequence

import numpy as np

from modern_port.errors import InputError
from modern_port.forces.kinds import Force
from modern_port.forces.propulsion import Burn, Thrust
from modern_port.propagation.trajectory import Trajectory
from modern_port.systems.kepler_orbits import CircularPair
from modern_port.systems.warning import warn
from modern_port.units import SECONDS
from vmass.decks.pair_deck import as_deck

_HILL_SPHERE = 1.5e6  # km, the Earth's
_HOUR = SECONDS["h"]


def fitted_deck(path: Trajectory, t0: float, forces: Sequence[Force]) -> str:
    """The pair has the real GMs, and puts the Moon where it is when the flight passes nearest.

    It turns in the plane of the Moon's orbit then, at the rate that its GM and distance require.
    The +x axis points to the Moon at that moment.
    """
    system = path.system
    if not {"Earth", "Moon"} <= set(system.names) or path.times.max() <= t0:
        raise InputError("a deck needs the Earth, the Moon and a flight forwards in time")
    bodies = [system.names.index("Earth"), system.names.index("Moon")]
    (start,) = path.at(t0)  # after any burn of that time
    start = system.to_inertial(start, t0) if path.frame == "rotating" else start
    offsets = start - system.body_states(t0)[bodies]
    distances = np.linalg.norm(offsets[:, :3], axis=1)
    if distances[0] > _HILL_SPHERE:
        raise InputError(
            f"the start is {distances[0]:.3g} km from the Earth, where the Sun rules;"
            " a deck has only the Earth and the Moon"
        )

    flyby = _nearest_time(path, bodies[1], t0)
    earth, moon = system.body_states(flyby)[bodies]
    line, normal = moon[:3] - earth[:3], np.cross(moon[:3] - earth[:3], moon[3:] - earth[3:])
    gms, distance = np.take(system.gms, bodies), float(np.linalg.norm(line))
    rate = math.sqrt(gms.sum() / distance**3)
    radii = (system.radii[bodies[0]], system.radii[bodies[1]])
    pair = CircularPair(distance, rate, gms[1] / gms.sum(), rate * (t0 - flyby), radii)
    axes = np.array([line, np.cross(normal, line), normal])
    axes /= np.linalg.norm(axes, axis=1, keepdims=True)
    # Away from the flyby the two Moons part, so the start can be true to one body only.
    nearer = int(distances.argmin())
    state = pair.body_states(0.0)[nearer] + (offsets[nearer].reshape(2, 3) @ axes.T).ravel()
    duration = float(path.times.max()) - t0
    _warn_of_engines(forces, t0, t0 + (duration // _HOUR + 1) * _HOUR)  # a deck runs whole hours
    return as_deck(pair, state, duration)


def _warn_of_engines(forces: Sequence[Force], start: float, stop: float) -> None:
    times = [one.time for one in forces if isinstance(one, Burn) and one.time > start]
    times += [one.start for one in forces if isinstance(one, Thrust) and one.stop > start]
    if (first := min(times, default=math.inf)) < stop:
        warn(
            "a deck only coasts, so it leaves out the burns and thrust"
            f" from t = {max(first, start):.12g} on"
        )


def _nearest_time(path: Trajectory, moon: int, t0: float) -> float:
    """At a periapsis, or else at an end."""
    events = (event.time for event in path.events if event.body == moon and event.time > t0)
    times = np.array([path.times.max(), *events, t0])
    offsets = path.at(times) - path.system.body_states(times, path.frame)[:, moon]
    return float(times[np.linalg.norm(offsets[:, :3], axis=1).argmin()])
