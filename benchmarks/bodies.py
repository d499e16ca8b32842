"""All bodies together: `vmass.propagate_bodies` beside heyoka and REBOUND's IAS15.

python benchmarks/bodies.py [planets] [cluster] [walk] [scaling] [references]
"""

import sys
from functools import cache, partial
from statistics import median
from unittest.mock import patch

import heyoka
import numpy as np
import rebound
from timing import best_times, readable

import vmass
from cards.examples import example_bytes
from cards.reading import parse_scenario
from modern_port.propagation import n_body

TURN_OF_JUPITER = 4332.59  # days
TOLERANCES = [10.0**-digits for digits in range(6, 17)]
# Rounding makes the error of any one flight a matter of luck, so each is the RMS over copies.
COPIES = 8


def example(name):
    """The GMs and the states, about the centre of mass."""
    (flight,) = parse_scenario(example_bytes(name).decode(), name).spacecraft
    given = [body.values for body in flight.setting.bodies]
    gms = np.array([body["gm"] for body in given])
    states = np.array([body["position"] + body["velocity"] for body in given])
    return gms, states - gms @ states / gms.sum()


def cluster(count):
    """Equal masses in a Gaussian ball, near virial balance. They cross it in about 3."""
    spreads = np.repeat([0.6, 0.4], 3)
    return np.full(count, 1 / count), np.random.default_rng(1).normal(0, spreads, (count, 6))


def planets_on_rings(count):
    """A star and light planets that never come close, so that the steps stay alike."""
    radii, angles = np.linspace(1, 4, count - 1), 2.4 * np.arange(count - 1)
    x, y, z = np.cos(angles), np.sin(angles), 0 * angles
    states = np.c_[np.c_[x, y, z] * radii[:, None], np.c_[-y, x, z] / np.sqrt(radii)[:, None]]
    return np.r_[1.0, np.full(count - 1, 1e-9)], np.r_[np.zeros((1, 6)), states]


def binary(eccentricity):
    speed = np.sqrt(1.5 * (1 - eccentricity) / (1 + eccentricity))
    return [1.0, 0.5], [[0.0] * 6, [1 + eccentricity, 0, 0, 0, speed, 0]]


def ours(gms, end, tolerance):
    return lambda states: vmass.propagate_bodies(gms, states, end, tolerance=tolerance).states[0]


def taylor(gms, end, tolerance, number=np.float64, compact=False):
    equations = heyoka.model.nbody(len(gms), masses=list(gms.astype(number)))
    start, options = np.zeros(6 * len(gms), number), {"fp_type": number, "compact_mode": compact}
    integrator = heyoka.taylor_adaptive(equations, start, tol=number(tolerance), **options)

    def fly(states):
        integrator.time, integrator.state[:] = number(0), states.ravel()
        integrator.propagate_until(number(end))
        return integrator.state.reshape(-1, 6).astype(float)

    return fly


def ias15(gms, end, epsilon):
    def fly(states):
        simulation = rebound.Simulation()
        for gm, (x, y, z, vx, vy, vz) in zip(gms, states, strict=True):
            simulation.add(m=gm, x=x, y=y, z=z, vx=vx, vy=vy, vz=vz)
        getattr(simulation, "ri_ias15", simulation.integrator).epsilon = epsilon
        simulation.integrate(end)
        return np.array([[*body.xyz, *body.vxyz] for body in simulation.particles])

    return fly


def copies(states, count):
    return states * np.random.default_rng(0).normal(1, 1e-9, (count, *states.shape))


def race(gms, states, end, peers):
    """Each peer against our loosest tolerance that is as accurate, or else our tightest."""
    starts = copies(states, COPIES)
    in_long_doubles = taylor(gms, end, 1e-19, np.longdouble, compact=True)
    truths = [in_long_doubles(start) for start in starts]

    @cache
    def error(fly):
        pairs = zip(starts, truths, strict=True)
        return np.sqrt(
            np.mean([np.abs(fly(start) - true)[:, :3].max() ** 2 for start, true in pairs])
        )

    ladder = {tolerance: ours(gms, end, tolerance) for tolerance in TOLERANCES}
    print("| Peer | Its error | Its time | Our tolerance | Our error | Our time | Ratio |")
    print("|---" * 7 + "|")
    for name, peer in peers.items():
        tolerance = next((t for t in ladder if error(ladder[t]) <= error(peer)), TOLERANCES[-1])
        flights = peer, ladder[tolerance]
        calls = {fly: lambda fly=fly: fly(states) for fly in flights}
        seconds = best_times(calls, rounds=9)
        theirs, own = (f"{error(fly):.1e} | {readable(seconds[fly])}" for fly in flights)
        ratio = seconds[peer] / seconds[ladder[tolerance]]
        print(f"| {name} | {theirs} | {tolerance:.0e} | {own} | {ratio:.1f} |")


def planets():
    print("The outer planets for 1,000 turns of Jupiter; errors of position in au")
    (gms, states), end = example("outer-planets"), 1000 * TURN_OF_JUPITER
    peers = {f"heyoka, {t:.0e}": taylor(gms, end, t) for t in (1e-12, 1e-14, 1e-15, 2.2e-16)}
    peers |= {f"IAS15, {t:.0e}": ias15(gms, end, t) for t in (1e-4, 1e-5, 1e-9)}
    race(gms, states, end, peers)


def close_passes():
    # heyoka is quickest with its code unrolled, but takes minutes to compile that for 16 bodies.
    for count, end, compact in (8, 6.0, False), (30, 3.0, True):
        gms, states = cluster(count)
        places = vmass.propagate_bodies(gms, states, np.linspace(0, end, 50_001)).states[..., :3]
        gaps = (places[:, :index] - places[:, [index]] for index in range(1, count))
        closest = min(np.linalg.norm(gap, axis=-1).min() for gap in gaps)
        print(f"A cluster of {count} to t = {end:g}, with a pass at {closest:.3f}")
        peers = {f"heyoka, {t:.0e}": taylor(gms, end, t, compact=compact) for t in (1e-12, 1e-15)}
        race(gms, states, end, peers | {"IAS15, 1e-09": ias15(gms, end, 1e-9)})


def walk():
    print("The outer planets' relative error in energy at 1e-16, over 40 copies")
    (gms, states), turns = example("outer-planets"), np.array([0, 10, 100, 1000, 10_000])
    motions = [
        vmass.propagate_bodies(gms, start, turns * TURN_OF_JUPITER, tolerance=1e-16)
        for start in copies(states, 40)
    ]
    errors = np.array([motion.energy[1:] / motion.energy[0] - 1 for motion in motions])
    spreads = np.sqrt(np.mean(errors**2, axis=0))
    print("| Turns of Jupiter | RMS | Mean | Worst |\n|---|---|---|---|")
    for count, spread, column in zip(turns[1:], spreads, errors.T, strict=True):
        print(f"| {count:,} | {spread:.1e} | {column.mean():.1e} | {np.abs(column).max():.1e} |")
    print(
        f"It grows as time to the power {np.polyfit(np.log(turns[1:]), np.log(spreads), 1)[0]:.2f}"
    )
    drift = max(np.abs(motion.momentum - motion.momentum[0]).max() for motion in motions)
    print(
        f"Momentum changes by {drift / np.abs(gms[:, None] * states[:, 3:]).max():.0e} of Jupiter's"
    )


def scaling():
    print("A star and its planets, for 16 turns of the innermost")
    print("| Bodies | Steps | Time | For a step | For a step and a pair |\n|---|---|---|---|---|")
    counts = np.array([10, 20, 50, 100])
    calls = {n: partial(vmass.propagate_bodies, *planets_on_rings(n), 100.0) for n in counts}
    seconds, each = best_times(calls, rounds=7), []
    for n, call in calls.items():
        each.append(seconds[n] / (steps := call().steps))
        times = " | ".join(map(readable, (seconds[n], each[-1], each[-1] / (n * (n - 1) / 2))))
        print(f"| {n} | {steps} | {times} |")
    powers = [np.polyfit(np.log(counts), np.log(y), 1)[0] for y in (list(seconds.values()), each)]
    print("A flight's time grows as n to the power {:.2f}, and a step's as {:.2f}".format(*powers))


def references():
    print("Steps, and time over that as built, with other rules for the reference")
    print("| Flight | As built | Always a line | Always a conic |\n|---|---|---|---|")
    sun_earth_moon = [[0.0] * 6, [1.496e8, 0, 0, 0, 29.78, 0], [1.499844e8, 0, 0, 0, 30.8, 0.09]]
    flights = {
        "A binary of eccentricity 0.9": (*binary(0.9), 1000.0),
        "The outer planets": (*example("outer-planets"), 100 * TURN_OF_JUPITER),
        "Burrau's three": (*example("burrau"), 70.0),
        "The Sun, Earth and Moon": ([1.327e11, 398600.0, 4902.8], sun_earth_moon, 3e8),
        "The figure-eight": (*example("figure-eight"), 63.0),
    }
    for name, flight in flights.items():

        def fly(spread, flight=flight):
            with patch.object(n_body, "GREATEST_SPREAD", spread):
                return vmass.propagate_bodies(*flight)

        spreads = n_body.GREATEST_SPREAD, -1.0, 1e9
        seconds = best_times({s: lambda s=s: fly(s) for s in spreads}, rounds=9, pick=median)
        cells = (f"{fly(s).steps:,} ({seconds[s] / seconds[spreads[0]]:.1f})" for s in spreads)
        print(f"| {name} | {' | '.join(cells)} |")


PARTS = {"planets": planets, "cluster": close_passes} | {
    part.__name__: part for part in (walk, scaling, references)
}

if __name__ == "__main__":
    for part in sys.argv[1:] or PARTS:
        PARTS[part]()
        print()
