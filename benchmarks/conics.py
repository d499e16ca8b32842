"""Speed and error of every Kepler method, beside SPICE's prop2b and hapsira's propagators.

    pip install spiceypy mpmath scipy && pip install --no-deps hapsira
    python -m benchmarks.conics

Prints the tables of docs/benchmarks.md, and fails if `auto` is not ten times as fast as every peer.
No peer pays for Python: a numba loop calls CSPICE's C function, or hapsira's compiled one.
"""

import ctypes
import math
import multiprocessing
import platform
import signal
import sys
from functools import partial
from importlib.metadata import version

import numba
import numpy as np
import spiceypy
from hapsira.core import propagation
from spiceypy.utils.libspicehelper import libspice

import vmass
from benchmarks.conics_orbits import FAMILIES, draw, relative_error, true_states, true_transfer
from benchmarks.timing import best_times, readable

TARGET = 10
TIMED = ("elliptic", "hyperbolic")
TIMED_COUNT, CHECKED_COUNT = 10_000, 100
METHODS = ("auto", "novak", "shuttle", "fill")
WRONG = 1e-5
PATIENCE = 0.1  # seconds of processor time for one state
UNTRIED, REFUSED, HUNG = -1.0, -2.0, -3.0
VALLADO_PASSES = 350  # hapsira's own default
PROP2B_C = ctypes.CFUNCTYPE(None, *[ctypes.c_double, ctypes.c_void_p] * 2)(("prop2b_c", libspice))


@numba.njit
def vallado(r0, v0, dt, mu):
    r, v = np.empty_like(r0), np.empty_like(v0)
    for i in range(len(dt)):
        f, g, f_rate, g_rate = propagation.vallado(mu[i], r0[i], v0[i], dt[i], VALLADO_PASSES)
        for axis in range(3):
            r[i, axis] = f * r0[i, axis] + g * v0[i, axis]
            v[i, axis] = f_rate * r0[i, axis] + g_rate * v0[i, axis]
    return r, v


def looped(propagator):
    @numba.njit
    def fly(r0, v0, dt, mu):
        r, v = np.empty_like(r0), np.empty_like(v0)
        for i in range(len(dt)):
            end = propagator(mu[i], r0[i], v0[i], dt[i])
            r[i], v[i] = end[0], end[1]
        return r, v

    return fly


@numba.njit
def prop2b_each(states, dt, mu):
    ends = np.empty_like(states)
    for i in range(len(dt)):
        PROP2B_C(mu[i], states[i].ctypes, dt[i], ends[i].ctypes)
    return ends


def prop2b(r0, v0, dt, mu):
    ends = prop2b_each(np.hstack([r0, v0]), dt, mu)
    if spiceypy.failed():
        spiceypy.reset()
        raise ValueError("SPICE signalled an error")
    return ends[:, :3], ends[:, 3:]


OURS = {name: partial(vmass.kepler, method=name) for name in METHODS}
# hapsira's others (gooding, markley, pimienta and recseries) are for ellipses only.
PEERS = {
    "prop2b": prop2b,
    "vallado": vallado,
    **{name: looped(getattr(propagation, name)) for name in ("farnocchia", "danby", "mikkola")},
}
EVERYONE = OURS | PEERS


def short(error):
    return f"{error:.0e}".replace("e-0", "e-")


def print_table(header, rows):
    for cells in (header, ["---"] * len(header), *rows):
        print("|", " | ".join(cells), "|")
    print()


def times_for_each(family):
    problems = draw(family, TIMED_COUNT)
    calls = {name: partial(fly, *problems) for name, fly in EVERYONE.items()}
    # Bursts of one length for all, lest a busy machine interrupt only the slow ones.
    times = best_times(calls, rounds=12, burst=0.04)
    return {name: time / TIMED_COUNT for name, time in times.items()}


def show_speed():
    """Returns the least lead of `auto` over any peer."""
    columns = [times_for_each(family) for family in TIMED]

    def cell(times, name):
        return f"{readable(times[name])} ({times[name] / times['auto']:.1f})"

    print(f"Time for each of {TIMED_COUNT:,} states, and its ratio to that of auto\n")
    print_table(
        ["Method", *TIMED],
        [[name, *(cell(times, name) for times in columns)] for name in EVERYONE],
    )
    return min(times[name] / times["auto"] for times in columns for name in PEERS)


def record_errors(fly, problems, truth, errors):
    """Fill in the errors not yet tried. A state that never returns ends this process."""
    for row in np.flatnonzero(errors == UNTRIED):
        errors[row] = HUNG
        signal.setitimer(signal.ITIMER_VIRTUAL, PATIENCE)
        try:
            found = fly(*(column[row : row + 1] for column in problems))
        except (ValueError, ArithmeticError, AssertionError, RuntimeError):
            errors[row] = REFUSED
        else:
            errors[row] = relative_error(np.vstack(found), truth[:, row]).max()


def worst_error(fly, problems, truth):
    """The worst of the right answers, and a count of the others."""
    forking = multiprocessing.get_context("fork")
    errors = np.frombuffer(forking.RawArray("d", [UNTRIED] * CHECKED_COUNT))
    while (errors == UNTRIED).any():
        worker = forking.Process(target=record_errors, args=(fly, problems, truth, errors))
        worker.start()
        worker.join()
        if worker.exitcode not in (0, -signal.SIGVTALRM):
            raise RuntimeError(f"a propagator failed with status {worker.exitcode}")
    right = errors[(errors >= 0) & (errors <= WRONG)]
    others = {"refused": errors == REFUSED, "wrong": ~(errors <= WRONG), "hung": errors == HUNG}
    parts = [short(right.max())] if right.size else []
    return ", ".join(
        parts + [f"{rows.sum()} {kind}" for kind, rows in others.items() if rows.any()]
    )


def show_errors():
    print(f"Worst relative error in {CHECKED_COUNT} states; wrong is NaN or over {WRONG:g}\n")
    rows = []
    for family in FAMILIES:
        problems = draw(family, CHECKED_COUNT)
        truth = np.array(true_states(problems))
        with np.errstate(all="ignore"):
            rows.append([family, *(worst_error(fly, problems, truth) for fly in EVERYONE.values())])
    print_table(["Family", *EVERYONE], rows)


def show_angles():
    r0, v0, _, mu = draw("elliptic", TIMED_COUNT)
    # Short enough for Novak's series on any of these ellipses.
    angle = np.linspace(math.radians(5), math.radians(20), TIMED_COUNT)
    calls = {
        name: partial(vmass.transfer_angle, r0, v0, angle, mu, name)
        for name in ("auto", "novak", "shuttle", "barnes")
    }
    truth = [true_transfer(*row) for row in zip(r0, v0, angle[:CHECKED_COUNT], mu, strict=False)]
    r, v, dt = (np.array(column) for column in zip(*truth, strict=True))
    rows = []
    for name, time in best_times(calls, rounds=9).items():
        found = [column[:CHECKED_COUNT] for column in calls[name]()]
        errors = relative_error(found[0], r), relative_error(found[1], v), abs(found[2] / dt - 1)
        rows.append([name, readable(time / TIMED_COUNT), short(np.max(errors))])
    print("Transfer angles of 5 to 20 degrees on ellipses\n")
    print_table(["Method", "Time for each", "Worst error"], rows)


def show_single_calls():
    r0, v0, dt, mu = (column[0] for column in draw("elliptic", 1))
    calls = {
        "auto": partial(vmass.kepler, r0, v0, dt, mu),
        "auto from lists": partial(vmass.kepler, r0.tolist(), v0.tolist(), float(dt), float(mu)),
        "prop2b": partial(spiceypy.prop2b, mu, np.hstack([r0, v0]), dt),
        "farnocchia": partial(propagation.farnocchia, mu, r0, v0, dt),
    }
    best_times(calls, rounds=1)  # so that compiling does not upset the sizing of the bursts
    times = best_times(calls, rounds=60, burst=0.002)
    print("One state to a call from Python, and its ratio to hapsira's farnocchia\n")
    print_table(
        ["Method", "Time"],
        [
            [name, f"{readable(time)} ({time / times['farnocchia']:.1f})"]
            for name, time in times.items()
        ],
    )


def main():
    packages = ", ".join(f"{name} {version(name)}" for name in ("numba", "spiceypy", "hapsira"))
    print(f"{platform.machine()}, Python {platform.python_version()}, {packages}\n")
    lead = show_speed()
    show_single_calls()
    show_angles()
    show_errors()
    print(f"auto is at least {lead:.1f} times as fast as every peer; the target is {TARGET}")
    return int(lead < TARGET)


if __name__ == "__main__":
    sys.exit(main())
