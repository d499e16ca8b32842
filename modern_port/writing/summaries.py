"""What the `repr` of a result says in place of its numbers."""

from modern_port.checks import Floats


def summary(times: Floats, frame: str, system: object) -> str:
    return f"{time_span(times)}, {frame} frame of a {type(system).__name__}"


def time_span(times: Floats) -> str:
    span = f" from {times.min():g} to {times.max():g}" if len(times) > 1 else ""
    return f"time {times[0]:g}" if len(times) == 1 else f"{len(times):,} times{span}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
