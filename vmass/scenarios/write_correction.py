"""What aiming changed, and what miss is left."""

import math
from collections.abc import Iterable

from modern_port.writing.summaries import counted
from vmass.scenarios.corrections import Aimed


def _vector(label: str, parts: Iterable[float]) -> str:
    return f"{label:<18}" + "".join(f" {part:>z19.13g}" for part in parts)


def _suffix(unit: str | None) -> str:
    """One such as "384400 km" would read as a second number."""
    return f" {unit}" if unit and unit.isalpha() else ""


def as_text(aimed: Aimed) -> str:
    scenario, correction = aimed.scenario, aimed.correction
    length, time = _suffix(scenario.length_unit), _suffix(scenario.time_unit)
    speed = f"{length}/{time.strip()}" if length and time else ""
    old, what = aimed.old.tolist(), "burn" if correction.burn else "velocity"
    new = list(map(float, aimed.new or old))
    arrival = (
        f"{'Closest approach':<19}{aimed.distance:.10g}{length} from {aimed.body}'s centre,"
        if aimed.body
        else f"{'Arrival':<18}"
    )
    lines = [
        f"Problem {scenario.name}: {counted(correction.iterations, 'iteration')}",
        _vector(f"Old {what}", old),
        _vector(f"New {what}", new),
        f"{'Change (delta-v)':<19}{math.dist(old, new):.7g}{speed}",
        f"{arrival} at t = {correction.time:.10g}{time}",
        f"{'Miss':<19}{aimed.miss:.2g}{length}",
    ]
    if aimed.is_held:
        lines.append("The approach is held before the stop time; a later one takes less change.")
    return "".join(f"{line}\n" for line in lines)
