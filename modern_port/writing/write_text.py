"""The modern port's results as tables for reading."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import repeat
from typing import TextIO

import numpy as np

from modern_port.checks import Floats
from modern_port.propagation.motion import Motion
from modern_port.propagation.results import Ensemble
from modern_port.propagation.summaries import counted
from modern_port.writing.header import Header, described
from modern_port.writing.report import Jump, Report
from modern_port.writing.rows import Rows, each_path, sigmas

_FIGURES = 12
_Columns = Mapping[str, Sequence[str]]


def write_text(reports: Sequence[Report], stream: TextIO) -> None:
    for index, one in enumerate(reports):
        if index:
            stream.write("\n")
        if isinstance(one.result, Ensemble):
            lines = _ensemble(one._header, one.result)
        elif isinstance(one.result, Motion):
            lines = _motion(one._header, one.result)
        else:
            lines = _trajectory(one, steps=one.result.steps)
        stream.writelines(f"{line}\n" for line in lines)


def _heading(header: Header, effort: str) -> Iterator[str]:
    yield f"Problem {header.name}: {effort} at tolerance {header.tolerance:g}"
    yield f"Bodies: {', '.join(header.system.names)}"
    if header.forces:
        yield f"Forces: {', '.join(described(force, header.system) for force in header.forces)}"
    yield f"Frame: {header.axes}, origin at the {header.origin}"
    if units := [unit.name for unit in (header.units.length, header.units.time) if unit]:
        yield f"Units: {', '.join(units)}"
    if header.units.epoch:
        yield f"Epoch: {header.units.epoch}"


def _trajectory(report: Report, *, steps: int) -> Iterator[str]:
    (rows,), header = each_path(report), report._header
    yield from _heading(header, f"{steps:,} step{'s' * (steps != 1)}")
    when = _when(header, rows.times)
    states = when | _state_columns(rows.states)
    if rows.jacobi is not None:
        states["Jacobi constant"] = _aligned(rows.jacobi)
    if report.miss is not None:
        states["miss"] = _to_the_millimetre(report.miss)
    yield from _table("Spacecraft", states)
    del states  # a million rows of it take half a gigabyte
    if report.covariance is not None:
        columns = {"time": when["time"]} | _state_columns(sigmas(report.covariance), 6)
        yield from _table("Standard deviation, by the linear covariance", columns)
    mass = _vector_columns("", rows.mass.position) | {"GM": _aligned(rows.mass.gm)}
    yield from _table("Virtual mass", {"time": when["time"]} | mass)
    if rows.events:
        events = {
            "event": [event.kind for event in rows.events],
            "body": [header.system.names[event.body] for event in rows.events],
            "distance": [f"{event.distance:#.{_FIGURES}g}" for event in rows.events],
        }
        yield from _table("Events", _when(header, rows.at_events().times) | events)
    if report.miss is not None:
        yield from _comparison(rows, report.miss, report.jumps)


def _comparison(rows: Rows, miss: Floats, jumps: Sequence[Jump]) -> Iterator[str]:
    header = rows.header
    shown = [int(miss.argmax()), len(miss) - 1]
    summary = {"row": ["worst", "last"], "km": _to_the_millimetre(miss[shown])}
    yield from _table("Miss of the file's positions", _when(header, rows.times[shown]) | summary)
    if not jumps:
        yield "\nThe file's velocity has no jump that stands out in these rows."
        return
    times, next_times, changes, distances = np.array(jumps).T
    sizes = {
        "seconds": [f"{gap:.3f}" for gap in next_times - times],
        "m/s": [f"{1000 * change:.3f}" for change in changes],
        "km": [f"{distance:.3f}" for distance in distances],
        "until": header.dates(next_times) or [],
    }
    title = "The file's velocity jumps after these rows, as at a burn or a splice"
    yield from _table(title, _when(header, times) | sizes)
    yield "No flight can follow it past one; choose an arc between two with --start and --stop."


def _to_the_millimetre(kilometres: Floats) -> list[str]:
    return [f"{length:.6f}" for length in kilometres.tolist()]


def _motion(header: Header, motion: Motion) -> Iterator[str]:
    yield from _heading(header, counted(motion.steps, "step"))
    when = _when(header, motion.times)
    for name, states in zip(motion.names, motion.states.swapaxes(0, 1), strict=True):
        yield from _table(name, when | _state_columns(states))
    totals = {"time": when["time"], "energy": _aligned(motion.energy, 16)}
    totals |= _vector_columns("p", motion.momentum, 6)
    totals |= _vector_columns("L", motion.angular_momentum)
    yield from _table("Energy, momentum and angular momentum, each times G", totals)
    if contacts := motion.events:
        events = {
            "event": [contact.kind for contact in contacts],
            "body": [motion.names[contact.body] for contact in contacts],
            "other": [motion.names[contact.other] for contact in contacts],
            "distance": [f"{contact.distance:#.{_FIGURES}g}" for contact in contacts],
        }
        yield from _table("Events", _when(header, motion.times[-len(contacts) :]) | events)


def _ensemble(header: Header, ensemble: Ensemble) -> Iterator[str]:
    members = len(ensemble.states)
    yield from _heading(header, f"{members:,} member{'s' * (members != 1)}")
    counts = np.count_nonzero(~np.isnan(ensemble.states[..., 0]), axis=0)
    if counts.any():
        rows = np.flatnonzero(counts)
        when = _when(header, ensemble.times[rows]) | {"flying": [f"{n:,}" for n in counts[rows]]}
        means = np.array([np.nanmean(ensemble.states[:, row], axis=0) for row in rows])
        spreads = np.array([np.nanstd(ensemble.states[:, row], axis=0) for row in rows])
        yield from _table("Mean", when | _state_columns(means, 8))
        yield from _table("Standard deviation", when | _state_columns(spreads, 6))
    yield ""
    for body, name in enumerate(header.system.names):
        if len(times := ensemble.impact_times[ensemble.impact_bodies == body]):
            span = f"from t = {times.min():.8g} to {times.max():.8g}"
            yield f"Impacts on {name}: {len(times):,} ({len(times) / members:.2%}), {span}"
    if (ensemble.impact_bodies < 0).all():
        yield "No impacts"


def _when(header: Header, times: Floats) -> dict[str, Sequence[str]]:
    """The times, with as many figures as it takes to tell them apart, and their dates."""
    for figures in range(_FIGURES, 18):
        texts = _aligned(times, figures)
        if len(set(texts)) >= len(set(times.tolist())):
            break
    else:
        texts = list(map(repr, times.tolist()))
    if all("." in text and "e" not in text for text in texts):
        spare = min(len(text) - len(text.rstrip("0")) for text in texts)
        texts = [text[: len(text) - spare].rstrip(".") for text in texts]
    if header.units.epoch and (dates := header.dates(times)):
        return {"time": texts, header.units.epoch.scale: dates}
    return {"time": texts}


def _aligned(values: Floats, figures: int = _FIGURES, largest: float | None = None) -> list[str]:
    """With their points in line, and `figures` significant in the largest."""
    largest = largest or _largest(values)
    if not 1e-4 <= largest < 10.0**figures:
        form = f"z.{figures - 1}e"
    else:
        form = f"z.{figures - 1 - math.floor(math.log10(largest))}f"
    return list(map(float.__format__, values.tolist(), repeat(form)))


def _largest(values: Floats) -> float:
    return float(np.abs(values[np.isfinite(values)]).max(initial=0.0)) or 1.0


def _vector_columns(prefix: str, vectors: Floats, figures: int = _FIGURES) -> dict[str, list[str]]:
    largest = _largest(vectors)
    return {
        prefix + axis: _aligned(column, figures, largest)
        for axis, column in zip("xyz", vectors.T, strict=True)
    }


def _state_columns(states: Floats, figures: int = _FIGURES) -> dict[str, list[str]]:
    positions, velocities = states[:, :3], states[:, 3:]
    return _vector_columns("", positions, figures) | _vector_columns("v", velocities, figures)


def _table(title: str, columns: _Columns) -> Iterator[str]:
    form = "  ".join(f"%{max(len(name), max(map(len, cells)))}s" for name, cells in columns.items())
    yield f"\n{title}"
    yield form % tuple(columns)
    yield from map(form.__mod__, zip(*columns.values(), strict=True))
