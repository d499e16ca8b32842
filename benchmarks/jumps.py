"""How often the search for jumps reports a burn in a coast, and how often it finds a long one.

python benchmarks/jumps.py [FILES]

Each file is a random orbit about the Earth, the Moon or Mars. It is flown with forces that the
search lacks: a field to degree 12 of Kaula's sizes, and sunlight. Its rows are 10 to 600 s apart,
and rounded as OEMs round them. The burns last 5 to 200 rows, at 1 to 100 mm/s**2.
"""

import io
import sys
import warnings
from collections import Counter

import numpy as np

import vmass

EPOCH, ROWS, DEGREE = "2026-01-01T00:00:00", 400, 12
KAULA = {"Earth": 1e-5, "Moon": 2.5e-4, "Mars": 1.3e-4}


def field_of(body, radius, random):
    c, s = np.tril(random.normal(size=(2, DEGREE + 1, DEGREE + 1)))
    sizes = KAULA[body] / np.maximum(np.arange(DEGREE + 1), 1)[:, None] ** 2
    sizes[: 2 if body == "Mars" else 5] = 0
    c, s = c * sizes, s * sizes
    s[:, 0] = 0
    if body == "Mars":
        c[2, 0] = -8.75e-4
    return vmass.Harmonics(body, radius, c, s)


def jumps_of(system, state, times, forces, places):
    states = vmass.propagate(system, state, times, forces=forces).states
    if len(states) < len(times):
        return None
    dates = system.dates(times, 3)
    heading = (
        f"CCSDS_OEM_VERS = 2.0\nCREATION_DATE = {EPOCH}\nORIGINATOR = TEST\nMETA_START\n"
        f"OBJECT_NAME = A\nOBJECT_ID = 1\nCENTER_NAME = {system.center}\nREF_FRAME = ICRF\n"
        f"TIME_SYSTEM = TDB\nSTART_TIME = {dates[0]}\nSTOP_TIME = {dates[-1]}\nMETA_STOP\n"
    )
    row = "%s" + f" %.{places - 3}f" * 3 + f" %.{places}f" * 3 + "\n"
    rows = "".join(row % (date, *state) for date, state in zip(dates, states, strict=True))
    return vmass.read_scenarios(io.StringIO(heading + rows))[0].report().jumps


def trial(body, random):
    system = vmass.SolarSystem(EPOCH, center=body)
    gm, radius = (each[system.names.index(body)] for each in (system.gms, system.radii))
    state = vmass.Elements(
        gm,
        periapsis=radius * (1 + 10 ** random.uniform(-1.3, 0.3)),
        eccentricity=random.choice([0.001, 0.1, 0.4, 0.7]),
        inclination=random.uniform(0, 3),
        ascending_node=random.uniform(0, 6),
        true_anomaly=random.uniform(-3, 3),
    ).state
    gap, places = random.choice([10, 60, 240, 600]), random.choice([6, 9, 12])
    times = gap * np.arange(ROWS, dtype=float)
    forces = [vmass.Harmonics.of("Earth"), vmass.Harmonics.of("Moon")]
    forces += [field_of(body, radius, random), vmass.Sunlight(10 ** random.uniform(-11, -9.5))]
    coast = jumps_of(system, state, times, forces, places)
    if coast is not None:
        yield "coasts"
        yield from ["with a false jump"] * bool(len(coast))
        yield from ["with a false long burn"] * any(coast[:, 1] - coast[:, 0] > 1.5 * gap)
    start, length = gap * random.uniform(20, 150), gap * 10 ** random.uniform(0.7, 2.3)
    push = 10 ** random.uniform(-6, -4)
    forces.append(vmass.Thrust([0, push, 0], start, start + length, axes="vnb", body=body))
    if (burnt := jumps_of(system, state, times, forces, places)) is not None:
        yield "burns"
        met = [size for since, until, size, _ in burnt if since < start + length and start < until]
        yield from ["reported"] * bool(met)
        if len(met) == 1 and abs(met[0] / (push * length) - 1) < 0.1:
            yield "as one, within 10%"


def main():
    files, random = int(sys.argv[1]) if sys.argv[1:] else 100, np.random.default_rng(0)
    names = ["coasts", "with a false jump", "with a false long burn"]
    names += ["burns", "reported", "as one, within 10%"]
    print(f"| About | {' | '.join(names)} |\n{'|---' * 7}|")
    warnings.simplefilter("ignore", UserWarning)
    for body in KAULA:
        counts = Counter(name for _ in range(files) for name in trial(body, random))
        print(f"| {body} | {' | '.join(str(counts[name]) for name in names)} |")


if __name__ == "__main__":
    main()
