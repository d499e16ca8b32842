"""Ensembles: `vmass.propagate_many` beside heyoka's batch mode, and how it scales.

python benchmarks/ensemble.py [--workers N]
"""

import argparse
import copy
import os
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

import heyoka
import numpy as np
from propagation_peers import SAMPLE, Run, heyoka_equations, loosest
from timing import best_times, readable

import vmass

MEMBERS, CHECKED = 10_000, 200
SIGMAS = [0.1, 0.1, 0.1, 0.2, 0.2, 0.2]  # nmi and nmi/h: no member hits the Moon
HEYOKA_TOLERANCES = (1e-7, 1e-10, 1e-13)
TOLERANCES = 10.0 ** -np.arange(3, 15.5, 0.5)


def dispersed(members):
    return np.random.default_rng(1966).normal(SAMPLE.start, SIGMAS, (members, 6))


def ours(starts, workers, tolerance=1e-12):
    end = [SAMPLE.duration]
    return partial(
        vmass.propagate_many, SAMPLE.system, starts, end, 0.0, tolerance, workers=workers
    )


def in_batches(starts, width):
    return SAMPLE.scaled(starts, 0).astype(float).reshape(-1, width, 6).swapaxes(1, 2).copy()


def on_threads(fly, first, batches, workers):
    """A call that shares the batches among copies of the integrator `first`."""
    integrators = [copy.deepcopy(first) for _ in range(workers)]

    def call():
        ends = np.empty_like(batches)
        shares = np.array_split(batches, workers), np.array_split(ends, workers)
        with ThreadPoolExecutor(workers) as pool:
            list(pool.map(fly, integrators, *shares))
        return ends.swapaxes(1, 2).reshape(-1, 6)

    return call


def batch_mode(starts, workers, tolerance, width):
    """An integrator to a thread, built beforehand. heyoka releases the GIL while it flies."""
    batches = in_batches(starts, width)
    equations, turn = heyoka_equations(SAMPLE.system.mass_ratio), SAMPLE.turn
    first = heyoka.taylor_adaptive_batch(equations, batches[0], tol=tolerance)

    def fly(integrator, begins, ends):
        state = integrator.state
        for begin, end in zip(begins, ends, strict=True):
            integrator.set_time(0.0)
            state[:] = begin
            integrator.propagate_until(turn)
            end[:] = state

    return on_threads(fly, first, batches, workers)


def compare(workers):
    starts = dispersed(MEMBERS)
    checked = replace(SAMPLE, start=starts[:CHECKED])
    runs = []
    for tolerance in TOLERANCES:
        ends = ours(checked.start, workers, tolerance)().states[:, 0]
        error = checked.error(checked.scaled(ends, SAMPLE.duration))
        runs.append(Run(tolerance, error, ours(starts, workers, tolerance)))
    print(f"{MEMBERS:,} members on {workers} threads; the worst error among {CHECKED}, in nmi\n")
    print("| heyoka's error | Its best batch | Its time | Our error | Our time | Ratio |")
    print("|---" * 6 + "|")
    for tolerance in HEYOKA_TOLERANCES:
        calls = {width: batch_mode(starts, workers, tolerance, width) for width in (4, 8, 16)}
        error = checked.error(calls[4]()[:CHECKED])
        run = loosest(runs, error)
        times = best_times(calls | {"ours": run.call}, rounds=20)
        width = min(calls, key=times.get)
        ratio = times[width] / times["ours"]
        print(
            f"| {error:.0e} | {width} | {readable(times[width])} | {run.error:.0e} "
            f"| {readable(times['ours'])} | {ratio:.1f} |"
        )


def memory_table(call_for):
    calls = {members: call_for(dispersed(members)) for members in (MEMBERS, 10 * MEMBERS)}
    times = best_times(calls, rounds=5)
    print("\n| Members | Time | Results | Other memory at the peak |\n|---|---|---|---|")
    for members, call in calls.items():
        tracemalloc.start()
        result = call()
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        fields = *vars(result).values(), *(result._stops or ())
        kept = sum(field.nbytes for field in fields if isinstance(field, np.ndarray))
        sizes = f"{kept / 1e6:.1f} MB | {(peak - kept) / 1e6:.2f} MB"
        print(f"| {members:,} | {readable(times[members])} | {sizes} |")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workers", type=int, default=os.cpu_count())
    workers = parser.parse_args().workers
    compare(workers)
    memory_table(partial(ours, workers=workers))


if __name__ == "__main__":
    main()
