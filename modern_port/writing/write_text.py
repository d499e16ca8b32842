"""The modern port's results as tables for reading."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import repeat
from typing import TextIO

import numpy as np
from numpy.typing import NDArray

from modern_port.checks import Floats
from modern_port.writing.header import Header, described
from modern_port.writing.orbits import ELEMENT_NAMES, orbits_of
from modern_port.writing.summaries import counted
from modern_port.writing.tables import (
    BodiesTable,
    EnsembleTable,
    Events,
    Rows,
    SpacecraftTable,
    Table,
)

_FIGURES = 12
_Columns = Mapping[str, Sequence[str]]


def write_text(tables: Sequence[Table], stream: TextIO) -> None:
    for index, table in enumerate(tables):
        if index:
            stream.write("\n")
        if isinstance(table, EnsembleTable):
            lines = _ensemble(table)
        else:
            lines = _bodies(table) if isinstance(table, BodiesTable) else _spacecraft(table)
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


def _spacecraft(rows: SpacecraftTable) -> Iterator[str]:
    header = rows.header
    yield from _heading(header, counted(rows.steps, "step"))
    when = _when(header, rows.times)
    states = when | _state_columns(rows.states)
    if rows.jacobi is not None:
        states["Jacobi constant"] = _aligned(rows.jacobi)
    if rows.miss is not None:
        states["miss"] = _to_the_millimetre(rows.miss)
    yield from _table("Spacecraft", states)
    del states  # a million rows of it take half a gigabyte
    if (sigmas := rows.sigmas) is not None:
        columns = {"time": when["time"]} | _state_columns(sigmas, 6)
        yield from _table("Standard deviation, by the linear covariance", columns)
    mass = _vector_columns("", rows.mass.position) | {"GM": _aligned(rows.mass.gm)}
    yield from _table("Virtual mass", {"time": when["time"]} | mass)
    if len(rows.events):
        yield from _approaches(header, _close_approaches(header, rows.events))
        yield from _events(header, rows.events, "body")
    if rows.miss is not None and rows.jumps is not None:
        yield from _comparison(rows, rows.miss, rows.jumps)


def _events(header: Header, events: Events, *parties: str) -> Iterator[str]:
    """`parties` are the fields that give a body."""
    columns = _when(header, events["time"]) | {"event": events["kind"].tolist()}
    columns |= {party: _names(header, events[party]) for party in parties}
    columns["distance"] = [f"{length:#.{_FIGURES}g}" for length in events["distance"].tolist()]
    return _table("Events", columns)


def _names(header: Header, bodies: NDArray[np.intp]) -> list[str]:
    return list(map(header.system.names.__getitem__, bodies.tolist()))


def _approaches(header: Header, events: Events) -> Iterator[str]:
    if not len(events):
        return
    states, altitudes, elements, b_planes = orbits_of(header, events)
    when, body = _when(header, events["time"]), {"body": _names(header, events["body"])}
    summary = {
        "altitude": _aligned(altitudes, 10),
        "speed": _aligned(np.linalg.norm(states[:, 3:], axis=1), 10),
    }
    if not np.isnan(b_planes).all():
        summary |= {"B.T": _or_dashes(b_planes[:, 0]), "B.R": _or_dashes(b_planes[:, 1])}
    yield from _table("Closest approaches", when | body | summary)
    which = {"time": when["time"]} | body
    yield from _table("Relative states there, on inertial axes", which | _state_columns(states, 10))
    for name, column in zip(ELEMENT_NAMES, elements.T, strict=True):
        cells = _or_dashes(column, "z.6f") if name.endswith("_deg") else _or_dashes(column)
        which[name.removesuffix("_deg").replace("_", " ")] = cells
    yield from _table("Osculating elements there, with angles in degrees", which)


def _or_dashes(values: Floats, form: str = "z#.9g") -> list[str]:
    return ["-" if math.isnan(value) else format(value, form) for value in values.tolist()]


def _close_approaches(header: Header, events: Events) -> Events:
    """The periapses and impacts of the body that is then nearest, or whose tide is strongest.

    Any orbit round the Earth also has periapses of Pluto, which say nothing.
    """
    system, events = header.system, events[np.isin(events["kind"], ("periapsis", "impact"))]
    offsets = (
        system.body_states(events["time"], header.frame)[..., :3] - events["state"][:, None, :3]
    )
    distances = np.linalg.norm(offsets, axis=-1)
    nearest = distances.argmin(axis=1)
    with np.errstate(all="ignore"):
        dominant = np.nan_to_num(np.cbrt(system.gms) / distances).argmax(axis=1)
    is_close = (events["body"] == nearest) | (events["body"] == dominant)
    return events[np.flatnonzero(is_close | (events["kind"] == "impact"))]


def _comparison(rows: Rows, miss: Floats, jumps: Floats) -> Iterator[str]:
    header = rows.header
    shown = [int(miss.argmax()), len(miss) - 1]
    summary = {"row": ["worst", "last"], "km": _to_the_millimetre(miss[shown])}
    yield from _table("Miss of the file's positions", _when(header, rows.times[shown]) | summary)
    if not len(jumps):
        yield "\nThe file's velocity has no jump that stands out in these rows."
        return
    times, next_times, changes, distances = jumps.T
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


def _bodies(table: BodiesTable) -> Iterator[str]:
    header, names = table.header, table.header.system.names
    yield from _heading(header, counted(table.steps, "step"))
    when = _when(header, table.times)
    for name, states in zip(names, table.states.swapaxes(0, 1), strict=True):
        yield from _table(name, when | _state_columns(states))
    energy, momentum, angular_momentum = table.totals.values()
    totals = {"time": when["time"], "energy": _aligned(energy, 16)}
    totals |= _vector_columns("p", momentum, 6) | _vector_columns("L", angular_momentum)
    yield from _table("Energy, momentum and angular momentum, each times G", totals)
    if len(table.events):
        yield from _events(header, table.events, "body", "other")


def _ensemble(ensemble: EnsembleTable) -> Iterator[str]:
    header, members = ensemble.header, len(ensemble.states)
    yield from _heading(header, counted(members, "member"))
    counts = np.count_nonzero(~np.isnan(ensemble.states[..., 0]), axis=0)
    if counts.any():
        rows = np.flatnonzero(counts)
        when = _when(header, ensemble.times[rows]) | {"flying": [f"{n:,}" for n in counts[rows]]}
        means = np.array([np.nanmean(ensemble.states[:, row], axis=0) for row in rows])
        spreads = np.array([np.nanstd(ensemble.states[:, row], axis=0) for row in rows])
        yield from _table("Mean", when | _state_columns(means, 8))
        yield from _table("Standard deviation", when | _state_columns(spreads, 6))
    if header.until:
        yield from _stops(ensemble)
    yield ""
    impacts = ensemble.events[ensemble.events["kind"] == "impact"]
    for body, name in enumerate(header.system.names):
        if len(times := impacts["time"][impacts["body"] == body]):
            span = f"from t = {times.min():.8g} to {times.max():.8g}"
            yield f"Impacts on {name}: {len(times):,} ({len(times) / members:.2%}), {span}"
    if not len(impacts):
        yield "No impacts"


def _stops(ensemble: EnsembleTable) -> Iterator[str]:
    header = ensemble.header
    assert header.until
    kind, which, *value = header.until
    name = which if kind == "plane" else header.system.names[int(which)]
    events = ensemble.events[ensemble.events["kind"] == kind]
    until = " ".join([f"{kind} {name}", *(f"{number:g}" for number in value)])
    title = f"Stopped at {until}: {len(events):,} ({len(events) / len(ensemble.states):.2%})"
    if not len(events):
        yield f"\n{title}"
        return
    table = np.column_stack([events["time"], events["distance"], events["state"]])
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
