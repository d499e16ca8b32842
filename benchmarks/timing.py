"""Timing that survives a noisy machine: contenders take turns, and each keeps its best."""

import math
import timeit
from collections.abc import Callable, Mapping


def best_times(
    contenders: Mapping[str, Callable[[], object]],
    *,
    rounds: int = 15,
    burst: float = 0.005,
    pick: Callable[[list[float]], float] = min,
    timer: Callable[[], float] = timeit.default_timer,
) -> dict[str, float]:
    """Seconds for one call of each contender: the best of `rounds` bursts of `burst` seconds.

    Each is called twice beforehand, to warm it up and to size its burst. For very short bursts
    `pick` the median instead: the best goes to whoever chanced on a quiet moment.
    """
    timers = {name: timeit.Timer(call, timer=timer) for name, call in contenders.items()}
    calls = {name: math.ceil(burst / min(each.repeat(2, 1))) for name, each in timers.items()}
    times: dict[str, list[float]] = {name: [] for name in timers}
    for _ in range(rounds):
        for name, each in timers.items():
            times[name].append(each.timeit(calls[name]) / calls[name])
    return {name: pick(each) for name, each in times.items()}


def readable(seconds: float) -> str:
    """Three figures and a unit, such as "7.41 µs"."""
    for unit, size in (("s", 1.0), ("ms", 1e-3), ("µs", 1e-6)):
        if seconds >= 0.9995 * size:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds / 1e-9:.3g} ns"
