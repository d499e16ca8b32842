"""Dispersed samples flown to their perilunes: `propagate_many` beside heyoka's terminal events.

python benchmarks/ensemble_events.py [--workers N]
"""

import argparse
import time
from functools import partial

import heyoka
import numpy as np
from ensemble import (
    CHECKED,
    HEYOKA_TOLERANCES,
    MEMBERS,
    TOLERANCES,
    dispersed,
    in_batches,
    memory_table,
    on_threads,
)
from propagation_peers import NMI_TO_THE_MOON, SAMPLE, Run, heyoka_equations, loosest
from timing import best_times, readable

import vmass

PAIR, HOURS = SAMPLE.system, 100.0
TURN = PAIR.rate * HOURS


def ours(starts, workers, tolerance=1e-12):
    options = {"tolerance": tolerance, "until": ("periapsis", "Moon"), "workers": workers}
    return partial(vmass.propagate_many, PAIR, starts, [HOURS], **options)


def with_perilune(integrator, event, start, number=float, **options):
    """A heyoka integrator that stops where the range rate to the Moon turns positive."""
    x, y, z, vx, vy, vz = heyoka.make_vars("x", "y", "z", "vx", "vy", "vz")
    share = heyoka.expression(number(PAIR.mass_ratio))
    range_rate = (x - (1 - share)) * vx + y * vy + z * vz
    perilune = event(range_rate, direction=heyoka.event_direction.positive, fp_type=number)
    equations = heyoka_equations(share)
    return integrator(equations, start, t_events=[perilune], fp_type=number, **options)


def terminal_events(starts, number=float, **options):
    """One integrator, built beforehand, in a Python loop."""
    begins = SAMPLE.scaled(starts, 0).astype(number)
    integrator = with_perilune(heyoka.taylor_adaptive, heyoka.t_event, begins[0], number, **options)

    def call():
        ends, state, zero, limit = np.empty_like(begins), integrator.state, number(0), number(TURN)
        for begin, end in zip(begins, ends, strict=True):
            integrator.time, state[:] = zero, begin
            integrator.reset_cooldowns()
            integrator.propagate_until(limit)
            end[:] = state
        return ends

    return call


def batch_mode(starts, workers, tolerance, width):
    """An integrator to a thread. One member's event stops its batch, and the rest then go on."""
    batches = in_batches(starts, width)
    kinds = heyoka.taylor_adaptive_batch, heyoka.t_event_batch
    first = with_perilune(*kinds, batches[0], tol=tolerance)
    stopped = heyoka.taylor_outcome(-1)

    def fly(integrator, begins, ends):
        state = integrator.state
        for begin, end in zip(begins, ends, strict=True):
            integrator.set_time(0.0)
            integrator.reset_cooldowns()
            state[:], spans = begin, [TURN] * width
            while any(spans):
                integrator.propagate_for(spans)
                outcomes = zip(spans, integrator.propagate_res, strict=True)
                spans = [0.0 if outcome[0] == stopped else span for span, outcome in outcomes]
            end[:] = state

    return on_threads(fly, first, batches, workers)


def compare(workers, timer):
    starts = dispersed(MEMBERS)
    truth = terminal_events(starts[:CHECKED], np.longdouble, compact_mode=True)()[:, :3]

    def error_of(ends):
        return float(np.linalg.norm(ends[:CHECKED, :3] - truth, axis=1).max()) * NMI_TO_THE_MOON

    runs = []
    for tolerance in TOLERANCES:
        result = ours(starts[:CHECKED], 1, tolerance)()
        error = error_of(SAMPLE.scaled(result.stop_states, result.stop_times))
        runs.append(Run(tolerance, error, None))
    print(
        f"{MEMBERS:,} members; the worst error in the place of perilune among {CHECKED}, in nmi\n"
    )
    print("| heyoka | Threads | Its error | Its time | Our error | Our time | Ratio |")
    print("|---" * 7 + "|")
    for is_batch in False, True:
        for tolerance in HEYOKA_TOLERANCES:
            threads, calls = 1, {"one by one": terminal_events(starts, tol=tolerance)}
            if is_batch:
                threads = workers
                calls = {
                    f"batches of {width}": batch_mode(starts, workers, tolerance, width)
                    for width in (4, 8, 16)
                }
            error = max(error_of(call()) for call in calls.values())
            run = loosest(runs, error)
            contenders = calls | {"ours": ours(starts, threads, run.tolerance)}
            times = best_times(contenders, rounds=5, timer=timer)
            best = min(calls, key=times.get)
            print(
                f"| {best} | {threads} | {error:.0e} | {readable(times[best])} | {run.error:.0e} "
                f"| {readable(times['ours'])} | {times[best] / times['ours']:.1f} |"
            )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--cpu", action="store_true", help="processor time, for a busy machine")
    options = parser.parse_args()
    compare(options.workers, time.process_time if options.cpu else time.perf_counter)
    memory_table(partial(ours, workers=options.workers))


if __name__ == "__main__":
    main()
