"""How often the warning about spoilt transition matrices is a false alarm, and how often it misses.

Random flights pass a point mass at distances from 1e-8 to 1 of their start's, once or several
times. The truth is heyoka's variational equations in long doubles, which have three more digits.

python benchmarks/matrix_warning.py [--flights N]
"""

import argparse
import warnings

import heyoka
import numpy as np

import vmass

TOLERANCES = (1e-6, 1e-9, 1e-12, 1e-16)
SOUND, SPOILT = 1e-6, 1e-2  # relative errors; between them either verdict will do


def variational_integrator():
    x, y, z, *velocity = heyoka.make_vars("x", "y", "z", "vx", "vy", "vz")
    share, cos, sin = heyoka.par[0], heyoka.cos(heyoka.time), heyoka.sin(heyoka.time)
    acceleration = [0.0] * 3
    for gm, place in (1 - share, -share), (share, 1 - share):
        offset = [place * cos - x, place * sin - y, -z]
        weight = gm * heyoka.sum([part * part for part in offset]) ** -1.5
        acceleration = [old + weight * part for old, part in zip(acceleration, offset, strict=True)]
    equations = list(zip([x, y, z, *velocity], velocity + acceleration, strict=True))
    return heyoka.taylor_adaptive(
        heyoka.var_ode_sys(equations, heyoka.var_args.vars),
        np.ones(6, np.longdouble),
        fp_type=np.longdouble,
        compact_mode=True,
    )


def random_flight(rng):
    """A pair, a start near one of its bodies, a duration, and the units of the start."""
    pair = vmass.CircularPair(1.0, 1.0, rng.choice([1e-9, 0.01215, 0.3]))
    body = rng.integers(2) if pair.mass_ratio > 1e-9 else 0
    distance = 10 ** rng.uniform(-1.5, -0.5)
    speed = np.sqrt(pair.gms[body] / distance)
    up, across, _ = np.linalg.qr(rng.normal(size=(3, 3)))[0].T
    velocity = across * 10 ** rng.uniform(-4, 0) - up * rng.choice([0, 1.2, 2.5]) * rng.random()
    start = pair.body_states(0.0)[body] + np.r_[distance * up, speed * velocity]
    return pair, start, distance / speed * rng.uniform(1, 12), np.repeat([distance, speed], 3)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--flights", type=int, default=600)
    integrator, rng = variational_integrator(), np.random.default_rng(1966)
    results = {tolerance: [] for tolerance in TOLERANCES}
    for _ in range(parser.parse_args().flights):
        pair, start, duration, units = random_flight(rng)
        integrator.time, integrator.pars[0] = np.longdouble(0), pair.mass_ratio
        integrator.state[:] = np.r_[start, np.eye(6).ravel()]
        outcome = integrator.propagate_until(np.longdouble(duration), max_steps=5000)[0]
        if outcome != heyoka.taylor_outcome.time_limit:
            continue
        scales = units / units[:, None]
        truth = integrator.state[6:].reshape(6, 6) * scales
        for tolerance, rows in results.items():
            with warnings.catch_warnings(record=True, action="always") as caught:
                try:
                    path = vmass.propagate(pair, start, duration, 0, tolerance, transitions=True)
                except vmass.PropagationError:  # a fall into the centre
                    continue
            error = abs(path.transitions[0] * scales - truth).max() / abs(truth).max()
            rows.append((error, bool(caught)))
    print(f"| Tolerance | Error under {SOUND:g} | Warned of | Error over {SPOILT:g} | Missed |")
    print("|---" * 5 + "|")
    for tolerance, rows in results.items():
        sound = [warned for error, warned in rows if error < SOUND]
        spoilt = [not warned for error, warned in rows if error > SPOILT]
        print(f"| {tolerance:g} | {len(sound)} | {sum(sound)} | {len(spoilt)} | {sum(spoilt)} |")


if __name__ == "__main__":
    main()
