"""Forces checked against a system, and laid out as the records that the compiled step reads."""

import math
from collections.abc import Callable, Iterable
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from modern_port.checks import Floats
from modern_port.errors import InputError
from modern_port.forces.gravity import Harmonics, PointMasses
from modern_port.forces.kinds import Force, Kind
from modern_port.forces.propulsion import UNNAMED, Burn, Thrust
from modern_port.forces.slow_axes import slow_axes
from modern_port.forces.sunlight import Sunlight
from modern_port.integrator.forces import hooks
from modern_port.integrator.tables import Engine, Field, Mascon, Term
from modern_port.integrator.workspace import Workspace
from modern_port.simd.records import aligned, pointer_to
from modern_port.systems.base import System
from modern_port.systems.solar_system import SolarSystem
from modern_port.systems.warning import warn
from modern_port.units import AU

TERMS_TO_A_BODY = 4  # so many terms of a field take as long as one body


def checked_forces(forces: Iterable[Force], system: System) -> tuple[Force, ...]:
    listed = tuple(forces) if isinstance(forces, Iterable) else () if forces is None else (forces,)
    series: dict[int, list[Harmonics]] = {}
    for force in listed:
        if not isinstance(force, Kind):
            raise InputError(
                "forces must be a list of Harmonics, PointMasses, Sunlight, Thrust and Burn, "
                f"but it holds a {type(force).__name__}"
            )
        if isinstance(force, Sunlight):
            _check_sunlight(system)
            continue
        body = _body_of(force, system)
        if isinstance(force, Harmonics | PointMasses):
            _check_field(force, system, body)
            if isinstance(force, Harmonics):
                series.setdefault(body, []).append(force)
    for body, fields in series.items():
        if len(fields) > 1:
            _warn_of_shared_terms(fields, system.names[body])
    return listed


def _body_of(force: Harmonics | PointMasses | Thrust | Burn, system: System) -> int:
    if force.body is UNNAMED:
        return 0
    return system._index_of(f"the body of {type(force).__name__}", force.body)


def _warn_of_shared_terms(fields: list[Harmonics], name: str) -> None:
    size = max(field.degree for field in fields) + 1
    counts = np.zeros((size, size, 2), int)
    for field in fields:
        counts[: len(field.c), : len(field.c)] += np.dstack([field.c, field.s]) != 0
    counts[:2] = counts[:, 0, 1] = 0  # these pull with nothing
    if len(shared := np.argwhere(counts > 1)):
        n, m, kind = shared[0]
        warn(
            f"more than one Harmonics of {name} has the term {'cs'[kind]}[{n}, {m}], and they are "
            "summed; give each term once"
        )


def _check_sunlight(system: System) -> None:
    if not isinstance(system, SolarSystem):
        raise InputError(
            f"Sunlight needs a SolarSystem with the Sun: a {type(system).__name__} has no unit of "
            "length in which to measure 1 au"
        )
    if "Sun" not in system.names:
        raise InputError(f"Sunlight needs the Sun, and the bodies are {', '.join(system.names)}")


def _check_field(field: Harmonics | PointMasses, system: System, body: int) -> None:
    kind, name = type(field).__name__, system.names[body]
    if isinstance(system, SolarSystem) and (field.spin or field.angle):
        raise InputError(
            f"{kind} takes no spin or angle in a SolarSystem, where {name} turns as it really does"
        )
    surface = system.radii[body]
    if isinstance(field, Harmonics) and surface and not 0.6 < field.radius / surface < 1.7:
        warn(
            f"the Harmonics of {name} have a radius of {field.radius:g}, and the body one of "
            f"{surface:g}; a field's radius must be in the system's unit of length"
        )


def attach_forces(
    space: Workspace, forces: tuple[Force, ...], system: System, first: float, last: float
) -> None:
    """Give a workspace checked forces, for a flight from the time `first` to `last`."""

    def keep(items: NDArray[np.generic]) -> tuple[int, int]:
        space.attached.append(items)
        return pointer_to(items)

    record = space.flight[0]["forces"]
    if fields := [force for force in forces if isinstance(force, Harmonics | PointMasses)]:
        table = aligned(len(fields), Field.dtype)
        for row, field in zip(table, fields, strict=True):
            _fill_field(row, field, system, (first, last), keep)
            record["cost"] += 1 + (row["terms"][1] + row["mascons"][1]) // TERMS_TO_A_BODY
        record["fields"] = keep(table)
    if engines := [force for force in forces if isinstance(force, Thrust | Burn)]:
        record["engines"] = keep(_engines(engines, system))
    if light := sum(force.acceleration for force in forces if isinstance(force, Sunlight)):
        record["sun"], record["sunlight"] = system.names.index("Sun"), light * AU**2
        record["shadows"] = keep(np.zeros(len(system.names)))
    record["switch"] = hooks.switch.address
    if not all(isinstance(force, Burn) for force in forces):
        for name in ("prepare", "accelerate", "review"):
            record[name] = getattr(hooks, name).address


def _fill_field(
    row: np.void,
    field: Harmonics | PointMasses,
    system: System,
    span: tuple[float, float],
    keep: Callable[[NDArray[np.generic]], tuple[int, int]],
) -> None:
    row["body"] = body = _body_of(field, system)
    row["spin"], row["angle"] = field.spin, field.angle
    if isinstance(system, SolarSystem):
        segments, series, row["spin"] = slow_axes(system.names[body], system._epoch, *span)
        row["slow_axes"], _ = keep(segments), keep(series)
    if isinstance(field, Harmonics):
        row["radius"], (row["terms"], row["sizes"]) = field.radius, map(keep, _terms(field))
    else:
        row["mascons"] = keep(_mascons(field))


def warn_of_unnamed_body(space: Workspace, system: System) -> None:
    """After a flight. Axes about the first body are seldom meant close to another."""
    record = space.flight["forces"]
    if dominant := record["dominant"].item():
        first, other = system.names[0], system.names[dominant]
        warn(
            f"a burn or a thrust names no body, so its vnb axes are about {first}, but it acts "
            f"where {other} pulls far harder; add body = '{other}', or body = '{first}' if that "
            f"is meant (at t = {record['dominant_time'].item():.6g})"
        )


@lru_cache(maxsize=8)
def _terms(field: Harmonics) -> tuple[NDArray[np.void], Floats]:
    """The terms, order by order, and each degree's greatest likely pull."""
    c, s = np.array(field.c), np.array(field.s)
    c[:2] = s[:2] = s[:, 0] = 0.0
    m, n = np.triu_indices(len(c))
    terms = np.zeros(len(n), Term.dtype)
    under, lower = n > m, np.maximum(m - 1, 0)
    gap = np.maximum(n * n - m * m, 1)
    diagonal = np.where(m > 1, (2 * m + 1) / np.maximum(2 * m, 1), 1.0 + 2 * m)
    terms["recurrence"] = np.sqrt(np.where(under, (4 * n * n - 1) / gap, diagonal))
    back = (2 * n + 1) * ((n - 1) ** 2 - m * m) / (abs(2 * n - 3) * gap)
    terms["recurrence_back"] = np.sqrt(back * under + 0.0)
    derivative = np.sqrt((n - m + 1) * (n + m) / np.where(m == 1, 2, 1)) * (m > 0)
    for name, values in ("c", c), ("s", s):
        terms[name], terms[f"radial_{name}"] = values[n, m], values[n, m] * (n + 1)
        terms[f"polar_{name}"] = values[n, lower] * derivative
    degrees = np.arange(len(c))
    return terms, (degrees + 1) * np.sqrt((2 * degrees + 1) * np.tril(c * c + s * s).sum(axis=1))


def _mascons(field: PointMasses) -> NDArray[np.void]:
    """The last takes from the centre what the others are given."""
    mascons = np.zeros(len(field.shares) + 1, Mascon.dtype)
    mascons["offset"][:-1] = field.offsets
    mascons["share"] = [*field.shares, -math.fsum(field.shares)]
    return mascons


def _engines(engines: list[Thrust | Burn], system: System) -> NDArray[np.void]:
    """In order of time, and otherwise in the order listed."""
    engines = sorted(engines, key=lambda one: one.time if isinstance(one, Burn) else one.start)
    table = np.zeros(len(engines), Engine.dtype)
    for row, engine in zip(table, engines, strict=True):
        row["body"] = _body_of(engine, system)
        if isinstance(engine, Burn):
            vector, row["start"], row["stop"] = engine.delta_v.tolist(), engine.time, engine.time
        else:
            vector, row["start"], row["stop"] = (
                engine.acceleration.tolist(),
                engine.start,
                engine.stop,
            )
            row["mass_rate"] = math.hypot(*vector) / (engine.exhaust_speed or math.inf)
        row["vector"], row["is_vnb"] = vector, (is_vnb := engine.axes == "vnb" and any(vector))
        row["names_no_body"] = is_vnb and engine.body is UNNAMED and len(system.names) > 1
    return table
