"""One trajectory: `vmass.propagate` beside heyoka, REBOUND's IAS15 and scipy's DOP853.

python benchmarks/propagation.py [--plot FILE]
"""

import argparse
import warnings
from statistics import median

import numpy as np
import propagation_peers as peers
from matplotlib.figure import Figure
from propagation_peers import PROBLEMS, SAMPLE, loosest
from timing import best_times, readable

import vmass
from modern_port.plotting.drawing import COLOURS

OURS = "virtual mass"
PROPAGATORS = {
    OURS: peers.virtual_mass,
    "heyoka": peers.taylor,
    "IAS15": peers.ias15,
    "DOP853": peers.dop853,
}
PEERS = [name for name in PROPAGATORS if name != OURS]
TOLERANCES = [10.0**-digits for digits in range(3, 17)]
ERRORS = (1e-3, 1e-6, 1e-8)
NEAR = 3  # a peer may exceed the error by this factor


def prepare(problem):
    return {name: [make(problem, t) for t in TOLERANCES] for name, make in PROPAGATORS.items()}


def seconds_of(runs, rounds):
    """Each run's time, less that of its setup."""
    calls = {run: run.call for run in runs} | {run.setup: run.setup for run in runs if run.setup}
    times = best_times(calls, rounds=rounds, burst=0.002, pick=median)
    return {run: times[run] - times.get(run.setup, 0.0) for run in runs}


def compare(runs):
    pairs = {}
    for name in PEERS:
        for error in ERRORS:
            peer = loosest(runs[name], NEAR * error)
            pairs[name, error] = peer, loosest(runs[OURS], peer.error)
    seconds = seconds_of({run for pair in pairs.values() for run in pair}, rounds=40)
    print("| Peer | Near | Its error | Its time | Our error | Our time | Ratio |")
    print("|---" * 7 + "|")
    for (name, error), (peer, ours) in pairs.items():
        ratio = seconds[peer] / seconds[ours]
        cells = (f"{run.error:.0e} | {readable(seconds[run])}" for run in (peer, ours))
        shown = f"{ratio:.1f}" if ratio < 100 else f"{ratio:,.0f}"
        print(f"| {name} | {error:.0e} | {' | '.join(cells)} | {shown} |")


def ladder(runs):
    print("\n| Tolerance | Steps | Error |\n|---|---|---|")
    for run in runs[1::2]:
        path = vmass.propagate(SAMPLE.system, SAMPLE.start, SAMPLE.duration, 0, run.tolerance)
        print(f"| {run.tolerance:.0e} | {path.steps} | {run.error:.0e} |")


def price_the_options():
    system, start, end = SAMPLE.system, SAMPLE.start, [SAMPLE.duration]
    turned, grid = system.to_rotating(start), SAMPLE.duration * np.linspace(0, 1, 1000)
    calls = {
        "the final state": lambda: vmass.propagate(system, start, end),
        "in the rotating frame": lambda: vmass.propagate(system, turned, end, frame="rotating"),
        "with its events": lambda: vmass.propagate(system, start, end, find_events=True).events,
        "at 1,000 times": lambda: vmass.propagate(system, start, grid),
    }
    print("\n| The sample at the default tolerance | Time |\n|---|---|")
    for name, seconds in best_times(calls, rounds=40, burst=0.0005, pick=median).items():
        print(f"| {name} | {readable(seconds)} |")


def draw(prepared, file_name):
    figure = Figure(figsize=(8, 6.4), layout="constrained")
    for axes, (problem, runs) in zip(figure.subplots(2, 2).flat, prepared.items(), strict=True):
        shown = {name: [run for run in some if run.error < 10] for name, some in runs.items()}
        seconds = seconds_of([run for some in shown.values() for run in some], rounds=7)
        for (name, some), colour, marker in zip(shown.items(), COLOURS, "os^v", strict=False):
            points = [run.error for run in some], [1e6 * seconds[run] for run in some]
            axes.loglog(*points, color=colour, marker=marker, markersize=3, lw=1, label=name)
        axes.set(title=problem.name, xlabel="final position error (nmi)", ylabel="time (µs)")
        axes.grid(color="#e4e7ea", linewidth=0.6)
    figure.legend(
        *axes.get_legend_handles_labels(), loc="outside upper center", ncols=4, frameon=False
    )
    figure.savefig(file_name, dpi=100)


def main():
    warnings.filterwarnings("ignore", ".*IAS15 did not converge")  # at its loosest settings
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plot", metavar="FILE", help="add three more problems, and draw all four")
    plot = parser.parse_args().plot
    prepared = {problem: prepare(problem) for problem in (PROBLEMS if plot else [SAMPLE])}
    compare(prepared[SAMPLE])
    ladder(prepared[SAMPLE][OURS])
    price_the_options()
    if plot:
        draw(prepared, plot)


if __name__ == "__main__":
    main()
