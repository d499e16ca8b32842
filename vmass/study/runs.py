"""Every run that the study needs."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from modern_port.checks import Floats
from vmass.study.in_plane import InPlaneFlight, fly_in_plane
from vmass.study.sample import SampleRun, fly_1966, fly_research, true_positions
from vmass.study.second_order.procedures import Controls
from vmass.workers import process_pool

BASE_GAIN = 0.001
EXAMPLE_GAIN = 0.005
COMPARISON_GAIN = 0.0005
GAINS = (COMPARISON_GAIN, BASE_GAIN, 0.002, EXAMPLE_GAIN, 0.01, 0.02)

# The report does not give the gain of its C1 and C3 runs.
TUNING_GAIN = 0.002
# The outer pairs are the report's; the inner ones look for a better value close by.
MASS_WEIGHTS = (0.4, 0.499, 0.5, 0.501, 0.6)
TIME_BIASES = (0.99999, 0.999999, 1.0, 1.000001, 1.00001)

LOOP_GAINS = (TUNING_GAIN, EXAMPLE_GAIN, 0.01, 0.02)
JUMP_GAINS = (BASE_GAIN, EXAMPLE_GAIN)
_PAST_THE_JUMP = 45.0
ACCURACIES = (1e-4, 1e-5, 1e-6, 1e-7, 1e-8)

_MOST_WORKERS = 4


@dataclass(frozen=True, eq=False)
class Runs:
    truth: Floats
    in_plane: InPlaneFlight
    by_gain: dict[float, SampleRun]
    on_7094: dict[float, SampleRun]
    by_accuracy: dict[float, SampleRun]
    noniterated: dict[float, SampleRun]
    by_mass_weight: dict[float, SampleRun]
    by_time_bias: dict[float, SampleRun]
    one_extra_pass: dict[float, SampleRun]
    twelve_extra_passes: dict[float, SampleRun]


def fly_all(report: Callable[[float], None]) -> Runs:
    """`report` is told the share of the runs that is done."""
    plans = _plans()
    distinct = dict.fromkeys(plan for group in plans.values() for plan in group.values())
    finished = itertools.count(1)

    def count(_: SampleRun) -> None:
        report(next(finished) / len(distinct))

    # Other processes fly the runs, so that this one can compile the modern port meanwhile.
    with process_pool(_MOST_WORKERS) as pool:
        pending = {plan: pool.apply_async(plan, callback=count) for plan in distinct}
        truth, in_plane = true_positions(), fly_in_plane()
        flown = {
            name: {key: pending[plan].get() for key, plan in group.items()}
            for name, group in plans.items()
        }
    return Runs(truth, in_plane, **flown)


def _plans() -> dict[str, dict[float, Callable[[], SampleRun]]]:
    """The runs of each field of `Runs`, by the value that is varied. Equal runs are one object."""

    shared: dict[Controls, Callable[[], SampleRun]] = {}

    def research(gain: float, **settings: Any) -> Callable[[], SampleRun]:
        controls = Controls(gain, **settings)
        return shared.setdefault(controls, partial(fly_research, controls))

    return {
        "by_gain": {gain: partial(fly_1966, "ieee", gain=gain) for gain in GAINS},
        "on_7094": {
            gain: partial(fly_1966, "7094", gain=gain, stop_time=_PAST_THE_JUMP)
            for gain in JUMP_GAINS
        },
        "by_accuracy": {asked: partial(fly_1966, "ieee", accuracy=asked) for asked in ACCURACIES},
        "noniterated": {COMPARISON_GAIN: research(COMPARISON_GAIN, iterated=False)},
        "by_mass_weight": {c1: research(TUNING_GAIN, mass_weight=c1) for c1 in MASS_WEIGHTS},
        "by_time_bias": {c3: research(TUNING_GAIN, time_bias=c3) for c3 in TIME_BIASES},
        "one_extra_pass": {gain: research(gain) for gain in LOOP_GAINS},
        "twelve_extra_passes": {gain: research(gain, loop=1) for gain in LOOP_GAINS},
    }
