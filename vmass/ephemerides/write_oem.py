"""A trajectory as a CCSDS Orbit Ephemeris Message, version 2.0, in key-value notation."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from decimal import ROUND_CEILING, Context
from typing import TextIO

import numpy as np

from modern_port.propagation.results import Event
from modern_port.systems.solar_system import SolarSystem
from vmass.ephemerides.interpolation import Segment, segments
from vmass.ephemerides.tables import WITH_MOONS
from vmass.presentation.console import report
from vmass.scenarios.forces import described
from vmass.scenarios.plans import Flight
from vmass.scenarios.rows import Flown

_LONGEST_NAME = 100
_ROW = "%s" + " % .15e" * 6 + "\n"
_ERROR_WORTH_A_NOTE = 0.1  # km


def _value(text: str) -> str:
    """The standard allows printable ASCII only, in lines of limited length."""
    letters = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return re.sub("[^ -~]", "?", "".join(letters))[:_LONGEST_NAME]


def write_oem(flown: Flown, stream: TextIO) -> None:
    """The flight must be a single one, with units and an epoch."""
    flight = flown.flight
    assert flight.length_unit and flight.time_unit
    kilometres, seconds = flight.length_unit.size, flight.time_unit.size
    # Rounding a date to the microsecond would move a low orbiter by millimetres.
    parts = [(part, flight.dates(part.times, 9) or []) for part in segments(flown)]
    if any(len(set(dates)) < len(dates) for _, dates in parts):
        raise ValueError("two times are under a nanosecond apart, which an OEM's dates cannot show")
    if all(date.endswith("000") for _, dates in parts for date in dates):
        parts = [(part, [date[:-3] for date in dates]) for part, dates in parts]

    stream.write(
        "CCSDS_OEM_VERS = 2.0\n"
        f"CREATION_DATE = {datetime.now(UTC):%Y-%m-%dT%H:%M:%S}\n"
        "ORIGINATOR = VIRTUAL-MASS\n"
    )
    for part, dates in parts:
        impacts = [impact for impact in flown.impacts if impact.time in part.times[[0, -1]]]
        stream.writelines(f"{line}\n" for line in _metadata(flight, part, dates, impacts))
        states = part.states * np.repeat([kilometres, kilometres / seconds], 3)
        stream.writelines(
            _ROW % (date, *state.tolist()) for date, state in zip(dates, states, strict=True)
        )
    if (error := kilometres * max(part.error for part, _ in parts)) > _ERROR_WORTH_A_NOTE:
        report(
            "note",
            f"interpolating these rows may be off by {_rounded_up(error)} km; give a shorter"
            " interval, or none to have the rows chosen",
        )


def _metadata(
    flight: Flight, part: Segment, dates: Sequence[str], impacts: Sequence[Event]
) -> Iterator[str]:
    assert flight.length_unit and flight.epoch
    names, frame = flight.system.names, flight.axes
    yield "\nMETA_START"
    yield f"COMMENT Point masses: {_value(', '.join(names))}"
    for force in flight.forces:
        yield f"COMMENT Force: {_value(described(force, flight.system))}"
    if frame != "ICRF":
        yield f"COMMENT The axes are the model's own {frame} ones, and are not tied to the sky"
        frame = f"MODEL_{frame.upper()}"
    for impact in impacts:
        yield f"COMMENT The path ends on {_value(names[impact.body])}"
    if part.method:
        error = _rounded_up(part.error * flight.length_unit.size)
        yield f"COMMENT Interpolated positions are within {error} km of the path flown"
    yield f"OBJECT_NAME = {_value(flight.spacecraft.name)}"
    yield "OBJECT_ID = UNKNOWN"
    yield f"CENTER_NAME = {_center(flight)}"
    yield f"REF_FRAME = {frame}"
    yield f"TIME_SYSTEM = {flight.epoch.scale}"
    yield f"START_TIME = {dates[0]}"
    yield f"STOP_TIME = {dates[-1]}"
    if part.method:
        yield f"INTERPOLATION = {part.method.name}"
        yield f"INTERPOLATION_DEGREE = {part.method.degree}"
    yield "META_STOP\n"


def _center(flight: Flight) -> str:
    is_with_moons = isinstance(flight.system, SolarSystem) and flight.origin in WITH_MOONS
    return _value(flight.origin).upper() + " BARYCENTER" * is_with_moons


def _rounded_up(error: float) -> str:
    return f"{float(Context(2, ROUND_CEILING).create_decimal(error)):g}"
