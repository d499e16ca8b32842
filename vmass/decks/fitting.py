"""A start in the solar system as a 1966 deck, with the circular pair fitted to the real Moon."""

import math
import warnings

import numpy as np

from modern_port.errors import InputError
from modern_port.forces.propulsion import Burn, Thrust
from modern_port.propagation.trajectory import Trajectory
from modern_port.systems.kepler_orbits import CircularPair
from vmass.decks.pair_deck import as_deck
from vmass.scenarios.plans import Flight
from vmass.scenarios.rows import Flown, states_at

_HILL_SPHERE = 1.5e6  # km, the Earth's
_HOUR = 3600.0


def write_deck(flown: Flown) -> str:
    """The pair has the real GMs, and puts the Moon where it is when the flight passes nearest.

    It turns in the plane of the Moon's orbit then, at the rate that its GM and distance require.
    """
    flight, path = flown.flight, flown.result
    assert isinstance(path, Trajectory)
    sky, t0, place = flight.system, flight.spacecraft.start_time, flight.spacecraft.place
    if not {"Earth", "Moon"} <= set(sky.names) or path.times.max() <= t0:
        raise InputError(f"{place}: a deck needs the Earth, the Moon and a flight forwards in time")
    bodies = [sky.names.index("Earth"), sky.names.index("Moon")]
    (start,) = states_at(flight, np.array([t0]))  # after any burn of that time
    start = sky.to_inertial(start, t0) if flight.frame == "rotating" else start
    offsets = start - sky.body_states(t0)[bodies]
    distances = np.linalg.norm(offsets[:, :3], axis=1)
    if distances[0] > _HILL_SPHERE:
        raise InputError(
            f"{place}: the start is {distances[0]:.3g} km from the Earth, where the Sun rules;"
            " a deck has only the Earth and the Moon"
        )

    flyby = _nearest_time(path, bodies[1], t0)
    earth, moon = sky.body_states(flyby)[bodies]
    line, normal = moon[:3] - earth[:3], np.cross(moon[:3] - earth[:3], moon[3:] - earth[3:])
    gms, distance = np.take(sky.gms, bodies), float(np.linalg.norm(line))
    rate = math.sqrt(gms.sum() / distance**3)
    radii = (sky.radii[bodies[0]], sky.radii[bodies[1]])
    pair = CircularPair(distance, rate, gms[1] / gms.sum(), rate * (t0 - flyby), radii)
    axes = np.array([line, np.cross(normal, line), normal])
    axes /= np.linalg.norm(axes, axis=1, keepdims=True)
    # Away from the flyby the two Moons part, so the start can be true to one body only.
    anchor = int(distances.argmin())
    state = pair.body_states(0.0)[anchor] + (offsets[anchor].reshape(2, 3) @ axes.T).ravel()
    duration = float(path.times.max()) - t0
    _doubt_engines(flight, t0, t0 + (duration // _HOUR + 1) * _HOUR)  # a deck runs whole hours
    return as_deck(pair, state, duration)


def _doubt_engines(flight: Flight, start: float, stop: float) -> None:
    times = [one.time for one in flight.forces if isinstance(one, Burn) and one.time > start]
    times += [one.start for one in flight.forces if isinstance(one, Thrust) and one.stop > start]
    if (first := min(times, default=math.inf)) < stop:
        warnings.warn(
            f"{flight.spacecraft.place}: a deck only coasts, so it leaves out the burns and thrust"
            f" from t = {max(first, start):.12g} on",
            stacklevel=1,
        )


def _nearest_time(path: Trajectory, moon: int, t0: float) -> float:
    """At a periapsis, or else at an end."""
    times = np.array([path.times.max(), *(e.time for e in path.events if e.body == moon)])
    states = [path.states[path.times.argmax()], *(e.state for e in path.events if e.body == moon)]
    if path.times.min() <= t0:
        row = np.abs(path.times - t0).argmin()
        times, states = np.r_[times, path.times[row]], [*states, path.states[row]]
    offsets = np.array(states) - path.system.body_states(times, path.frame)[:, moon]
    distances = np.where(times >= t0, np.linalg.norm(offsets[:, :3], axis=1), np.inf)
    return float(times[distances.argmin()])
