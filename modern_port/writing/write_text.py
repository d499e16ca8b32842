"""The modern port's results as tables for reading."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import repeat
from typing import TextIO

import numpy as np

from modern_port.checks import Floats
from modern_port.propagation.events import Event
from modern_port.propagation.motion import Motion
from modern_port.propagation.results import Ensemble
from modern_port.propagation.summaries import counted
from modern_port.writing.header import Header, described
from modern_port.writing.orbits import ELEMENT_NAMES, orbit_of
from modern_port.writing.report import Jump, Report
from modern_port.writing.rows import Rows, each_path, sigmas, stops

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
    yield from _approaches(header, rows.events)
    if rows.events:
        events = {
            "event": [event.kind for event in rows.events],
            "body": [header.system.names[event.body] for event in rows.events],
            "distance": [f"{event.distance:#.{_FIGURES}g}" for event in rows.events],
        }
        yield from _table("Events", _when(header, rows.at_events().times) | events)
    if report.miss is not None:
        yield from _comparison(rows, report.miss, report.jumps)


def _approaches(header: Header, events: Sequence[Event]) -> Iterator[str]:
    if not (close := _close_approaches(header, events)):
        return
    orbits = list(map(orbit_of, close))
    states = np.array([orbit.relative_state for orbit in orbits])
    when = _when(header, np.array([event.time for event in close]))
    body = {"body": [header.system.names[event.body] for event in close]}
    summary = {
        "altitude": _aligned(np.array([orbit.altitude for orbit in orbits]), 10),
        "speed": _aligned(np.linalg.norm(states[:, 3:], axis=1), 10),
    }
    if any(orbit.b_plane for orbit in orbits):
        for index, name in enumerate(("B.T", "B.R")):
            summary[name] = [f"{o.b_plane[index]:z#.9g}" if o.b_plane else "-" for o in orbits]
    yield from _table("Closest approaches", when | body | summary)
    which = {"time": when["time"]} | body
    yield from _table("Relative states there, on inertial axes", which | _state_columns(states, 10))
    elements = {
        name.removesuffix("_deg").replace("_", " "): [
            format(one.elements[name], "z.6f" if name.endswith("_deg") else "#.9g")
            if one.elements
            else "-"
            for one in orbits
        ]
        for name in ELEMENT_NAMES
    }
    yield from _table("Osculating elements there, with angles in degrees", which | elements)


def _close_approaches(header: Header, events: Sequence[Event]) -> list[Event]:
    """The periapses and impacts of the body that is then nearest, or whose tide is strongest.

    Any orbit round the Earth also has periapses of Pluto, which say nothing.
    """
    if not (lowest := [event for event in events if event.kind in ("periapsis", "impact")]):
        return []
    system, rows = header.system, Rows(header, np.empty(0), np.empty(0), tuple(lowest)).at_events()
    offsets = system.body_states(rows.times, header.frame)[..., :3] - rows.states[:, None, :3]
    distances = np.linalg.norm(offsets, axis=-1)
    with np.errstate(all="ignore"):
        dominant = np.nan_to_num(np.cbrt(system.gms) / distances).argmax(axis=1)
    return [
        event
        for event, *bodies in zip(lowest, distances.argmin(axis=1), dominant, strict=True)
        if event.body in bodies or event.kind == "impact"
    ]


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
    if header.until:
        yield from _stops(header, ensemble)
    yield ""
    for body, name in enumerate(header.system.names):
        if len(times := ensemble.impact_times[ensemble.impact_bodies == body]):
            span = f"from t = {times.min():.8g} to {times.max():.8g}"
            yield f"Impacts on {name}: {len(times):,} ({len(times) / members:.2%}), {span}"
    if (ensemble.impact_bodies < 0).all():
        yield "No impacts"


def _stops(header: Header, ensemble: Ensemble) -> Iterator[str]:
    assert header.until
    kind, which, *value = header.until
    name = which if kind == "plane" else header.system.names[int(which)]
    events = stops(header, ensemble).values()
    until = " ".join([f"{kind} {name}", *(f"{number:g}" for number in value)])
    title = f"Stopped at {until}: {len(events):,} ({len(events) / len(ensemble.states):.2%})"
    if not events:
        yield f"\n{title}"
        return
    table = np.array([(event.time, event.distance, *event.state) for event in events])
    summary = np.array(
        [table.mean(axis=0), table.std(axis=0), table.min(axis=0), table.max(axis=0)]
    )
    columns = {
        "": ["mean", "standard deviation", "least", "greatest"],
        "time": _aligned(summary[:, 0], 10),
        "distance": _aligned(summary[:, 1], 8),
    }
    yield from _table(title, columns | _state_columns(summary[:, 2:], 8))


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
