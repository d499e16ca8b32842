"""Study 5: how the virtual mass moves, and whether an arc should let its magnitude vary.

The units are the Earth-Moon pair's: its distance, its GM, and the Moon's speed about the Earth.
"""

import math
from dataclasses import dataclass

import numpy as np

from modern_port.checks import Floats
from modern_port.propagation.trajectory import Trajectory, propagate
from modern_port.systems.kepler_orbits import CircularPair
from modern_port.systems.quantities import virtual_mass
from vmass.study import sample
from vmass.study.charts import Chart, Panel, Scale, Series
from vmass.study.further.answer import Answer, lengths, power_law, rounded
from vmass.study.further.arcs import advantage, final_misses
from vmass.study.further.sample_steps import END, in_steps, modern_gain
from vmass.study.runs import EXAMPLE_GAIN

_ROWS, _ARCS = 600, 40
_WORTHWHILE = 2.0
_HOUR = sample.RATE


@dataclass(frozen=True, eq=False)
class Route:
    """A flight, from its state in the rotating frame at time zero."""

    pair: CircularPair
    state: Floats
    first: float
    last: float

    def at(self, times: Floats) -> Trajectory:
        return propagate(self.pair, self.pair.to_inertial(self.state), times)

    def evenly(self, rows: int) -> Trajectory:
        return self.at(np.linspace(self.first, self.last, rows))


@dataclass(frozen=True, eq=False)
class Motion:
    places: Floats
    """Along the line from the Earth, at 0, to the Moon, at 1."""
    off_line: float
    speeds: Floats
    """In inertial axes."""
    craft_speeds: Floats
    gms: Floats


def _transfer() -> Route:
    state = sample.SYSTEM.to_rotating(sample.START) / sample.DISTANCE
    state[3:] /= sample.RATE
    return Route(CircularPair(1.0, 1.0, sample.MASS_RATIO), state, 0.0, sample.STOP_TIME * _HOUR)


def _halo() -> Route:
    """A northern halo about L1, from JPL's catalogue of three-body periodic orbits."""
    state = np.array([0.8282865606249111, 0.0, 0.10228523856202135, 0.0, 0.21779905763539495, 0.0])
    return Route(CircularPair(1.0, 1.0, 0.01215058560962404), state, 0.0, 2.786421391230479)


def _balance() -> Route:
    """Toward the Moon through the point where the two pulls cancel, six hours each way."""
    share = sample.MASS_RATIO
    from_earth = 1 / (1 + math.sqrt(share / (1 - share)))
    state = np.array([from_earth - share, 0.0, 0.0, 0.6, -0.6, 0.0])
    return Route(CircularPair(1.0, 1.0, share), state, -6 * _HOUR, 6 * _HOUR)


ROUTES = {"transfer": _transfer(), "halo": _halo(), "pulls cancel": _balance()}


def motion_along(route: Route, path: Trajectory) -> Motion:
    mass = virtual_mass(route.pair, path.states, path.times)
    turned = route.pair.to_rotating(np.hstack([mass.position, mass.velocity]), path.times)
    return Motion(
        places=turned[:, 0] + route.pair.mass_ratio,
        off_line=float(lengths(turned[:, 1:3]).max()),
        speeds=lengths(mass.velocity),
        craft_speeds=lengths(path.states[:, 3:]),
        gms=mass.gm,
    )


def _summary(motion: Motion) -> str:
    fastest = motion.speeds.argmax()
    return (
        f"it ranges from {motion.places.min():.2f} to {motion.places.max():.2f} of the way, at "
        f"speeds of up to {rounded(motion.speeds[fastest])}, which is "
        f"{rounded(motion.speeds[fastest] / motion.craft_speeds[fastest])} times the "
        "spacecraft's at that moment"
    )


def _magnitudes(motion: Motion) -> str:
    return f"Its magnitude runs from {rounded(motion.gms.min())} to {rounded(motion.gms.max())}."


def answer() -> Answer:
    motions = {name: motion_along(route, route.evenly(_ROWS)) for name, route in ROUTES.items()}
    transfer, halo, balance = motions.values()
    moments, crossing = np.array([1e-6, 1e-5]), ROUTES["pulls cancel"]
    near = motion_along(crossing, crossing.at(moments))

    gains = np.geomspace(EXAMPLE_GAIN, modern_gain(), 6)
    advantages = {
        name: np.array([advantage(route.evenly(_ARCS), gain) for gain in gains])
        for name, route in ROUTES.items()
    }
    short, long = np.array([*advantages.values()])[:, [0, -1]].T
    steps = in_steps(EXAMPLE_GAIN)
    iterated, noniterated = (final_misses(steps, iterated=each) for each in (True, False))

    def span(values: Floats) -> str:
        return f"{rounded(values.min())} to {rounded(values.max())}"

    def panel(label: str, field: str, scale: Scale) -> Panel:
        shares = np.linspace(0.0, 1.0, _ROWS)
        series = (Series(name, shares, getattr(each, field)) for name, each in motions.items())
        return Panel("share of the flight's time", label, tuple(series), y_scale=scale)

    return Answer(
        title="5. The virtual mass's motion, and an arc about a varying mass",
        question="Where does the virtual mass go, how fast, and how does its magnitude change? "
        "Meshchersky solved the two-body problem exactly for a mass that varies as 1 / (1 + kt). "
        "Would his solution make a better arc than the conic?",
        method="We follow the mass on the sample transfer, on one turn of a halo orbit about L1, "
        "and for 12 h through the point where the pulls cancel. The units are the pair's "
        "distance and mass, and the Moon's speed about the Earth. Then we fly both arcs from "
        f"{_ARCS} points of each flight, about a mass in uniform motion, and take the median of "
        "the conic's error over Meshchersky's. On the transfer we also carry every step's error "
        "to the end, by the transition matrix.",
        findings=(
            "The mass is a weighted mean of the two bodies, so its path is on the line from the "
            f"Earth to the Moon: here to {max(each.off_line for each in motions.values()):.0e}. "
            f"On the transfer {_summary(transfer)}. {_magnitudes(transfer)} On the halo "
            f"{_summary(halo)}. {_magnitudes(halo)}",
            f"Where the pulls cancel, the mass passes through the spacecraft at a speed of "
            f"{rounded(near.speeds[0])}, and its magnitude goes to zero as the time to the power "
            f"{power_law(moments, near.gms):.1f}, which no mass of Meshchersky's does. Over "
            f"those hours {_summary(balance)}.",
            "A conic of the starting magnitude misses by "
            f"{span(short)} times as much as an arc that also has its rate, for a step of "
            f"C2 = {EXAMPLE_GAIN}. For the modern port's mean step on the transfer, C2 = "
            f"{gains[-1]:.1f}, the factor is {span(long)}.",
            f"Over the whole transfer at C2 = {EXAMPLE_GAIN}, arcs from the starting mass end "
            f"{rounded(noniterated[0])} nmi off as conics, and {rounded(noniterated[1])} nmi off "
            "as Meshchersky's. But the 1966 program iterates, to use the mass at both ends of a "
            f"step. Its conics end {iterated[0]:.2f} nmi off, and Meshchersky's arcs through "
            f"the same ends {iterated[1]:.2f} nmi. Neither arc follows the acceleration of the "
            "mass, or the bend in its magnitude.",
        ),
        tests={
            "From the mass at its start, does a short arc halve the conic's error on all three "
            "flights?": bool(short.min() >= _WORTHWHILE),
            f"Does it halve the 1966 program's error at {END:g} h?": bool(
                iterated[0] >= _WORTHWHILE * min(iterated[1], noniterated[1])
            ),
        },
        chart=Chart(
            "further-5",
            "The virtual mass on three flights: its place from the Earth (0) to the Moon (1), "
            "its speed in inertial axes, and its magnitude. Last, the error in position of a "
            "conic over that of Meshchersky's arc, both from the mass at the start.",
            panel("place", "places", "linear"),
            panel("speed", "speeds", "log"),
            panel("magnitude", "gms", "log"),
            Panel(
                "step, C2",
                "conic / Meshchersky",
                (
                    *(Series(name, gains, each, "joined") for name, each in advantages.items()),
                    Series("equal error", gains[[0, -1]], np.ones(2), "links"),
                ),
                "log",
                "log",
            ),
        ),
    )
