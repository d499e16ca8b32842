"""A trajectory as a CCSDS Orbit Ephemeris Message, version 2.0, in key-value notation."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from decimal import ROUND_CEILING, Context
from typing import TextIO

import numpy as np

from modern_port.errors import InputError
from modern_port.forces.kinds import Force
from modern_port.systems.barycenters import WITH_MOONS
from modern_port.systems.solar_system import SolarSystem
from modern_port.systems.warning import warn
from modern_port.writing.header import Header, described
from modern_port.writing.interpolation import Segment, segments, switching_times
from modern_port.writing.tables import SpacecraftTable

_LONGEST_NAME = 100
_ROW = "%s" + " % .15e" * 6 + "\n"
_ERROR_WORTH_A_WARNING = 0.1  # km


def _value(text: str) -> str:
    """The standard allows printable ASCII only, in lines of limited length."""
    letters = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return re.sub("[^ -~]", "?", "".join(letters))[:_LONGEST_NAME]


def write_oem(path: SpacecraftTable, stream: TextIO) -> None:
    header = path.header
    length, time, epoch = header.units
    if not (length and time and epoch):
        examples = "length_unit='nmi'", "time_unit='h'", "epoch='1966-02-01T12:00:00 UTC'"
        missing = [example for example, had in zip(examples, header.units, strict=True) if not had]
        raise InputError(
            f"an OEM needs real units and dates; give them, as in {', '.join(missing)}"
        )
    if not len(path.times):
        raise InputError("an OEM needs a row, and this trajectory has none")
    kilometres, seconds = length.size, time.size
    # Rounding a date to the microsecond would move a low orbiter by millimetres.
    parts = [(part, header.dates(part.times, 9) or []) for part in segments(path)]
    if any(len(set(dates)) < len(dates) for _, dates in parts):
        raise InputError("two times are under a nanosecond apart, which an OEM's dates cannot show")
    if all(date.endswith("000") for _, dates in parts for date in dates):
        parts = [(part, [date[:-3] for date in dates]) for part, dates in parts]

    stream.write(
        "CCSDS_OEM_VERS = 2.0\n"
        f"CREATION_DATE = {datetime.now(UTC):%Y-%m-%dT%H:%M:%S}\n"
        "ORIGINATOR = VIRTUAL-MASS\n"
    )
    all_impacts = path.events[path.events["kind"] == "impact"][["time", "body"]].tolist()
    since, until = np.reshape([_acting(force) for force in header.forces], (-1, 2)).T
    for part, dates in parts:
        first, last = ends = part.times[[0, -1]]
        impacts = [body for time, body in all_impacts if time in ends]
        forces = [header.forces[i] for i in np.flatnonzero((since <= last) & (first <= until))]
        stream.writelines(f"{line}\n" for line in _metadata(header, part, dates, forces, impacts))
        states = part.states * np.repeat([kilometres, kilometres / seconds], 3)
        stream.writelines(
            _ROW % (date, *state.tolist()) for date, state in zip(dates, states, strict=True)
        )
    if (error := kilometres * max(part.error for part, _ in parts)) > _ERROR_WORTH_A_WARNING:
        warn(
            f"interpolating these rows may be off by {_rounded_up(error)} km; give closer"
            " times, or a stop with no interval to have the rows chosen"
        )


def _acting(force: Force) -> tuple[float, float]:
    """From when to when. A segment names only the forces that touch it."""
    times = switching_times(force) or (-np.inf, np.inf)
    return times[0], times[-1]


def _metadata(
    header: Header,
    part: Segment,
    dates: Sequence[str],
    forces: Sequence[Force],
    bodies_hit: Sequence[int],
) -> Iterator[str]:
    assert header.units.length and header.units.epoch
    names, frame = header.system.names, header.axes
    yield "\nMETA_START"
    yield f"COMMENT Point masses: {_value(', '.join(names))}"
    for force in forces:
        yield f"COMMENT Force: {_value(described(force, header.system))}"
    if frame != "ICRF":
        yield f"COMMENT The axes are the model's own {frame} ones, and are not tied to the sky"
        frame = f"MODEL_{frame.upper()}"
    for body in bodies_hit:
        yield f"COMMENT The path ends on {_value(names[body])}"
    if part.method:
        error = _rounded_up(part.error * header.units.length.size)
        yield f"COMMENT Interpolated positions are within {error} km of the path flown"
    yield f"OBJECT_NAME = {_value(header.name)}"
    yield "OBJECT_ID = UNKNOWN"
    yield f"CENTER_NAME = {_center(header)}"
    yield f"REF_FRAME = {frame}"
    yield f"TIME_SYSTEM = {header.units.epoch.scale}"
    yield f"START_TIME = {dates[0]}"
    yield f"STOP_TIME = {dates[-1]}"
    if part.method:
        yield f"INTERPOLATION = {part.method.name}"
        yield f"INTERPOLATION_DEGREE = {part.method.degree}"
    yield "META_STOP\n"


def _center(header: Header) -> str:
    is_with_moons = isinstance(header.system, SolarSystem) and header.origin in WITH_MOONS
    return _value(header.origin).upper() + " BARYCENTER" * is_with_moons


def _rounded_up(error: float) -> str:
    return f"{float(Context(2, ROUND_CEILING).create_decimal(error)):g}"
