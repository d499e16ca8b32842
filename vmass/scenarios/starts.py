"""From a start as it was published, in elements or over the Earth, to an inertial state."""

import re

import numpy as np

from cards.encoding import plain
from cards.namelists.starts import ELEMENTS, LENGTHS
from cards.numbers import NumberError, read_typed
from cards.scenario import Entry
from modern_port.checks import Floats
from modern_port.errors import InputError
from modern_port.systems.base import System
from modern_port.systems.elements import Elements
from modern_port.systems.solar_system import SolarSystem
from modern_port.units import KILOMETRES, SECONDS, parse_unit
from modern_port.writing.header import Units

_QUANTITY = re.compile(
    r"(?P<number>[+-]?(?:[1-9]\d{0,2}(?:,\d{3})+\.\d*|[1-9]\d{0,2}(?:,\d{3}){2,}|[\d.]+)"
    r"(?:[de][+-]?\d+)?) *(?:(?P<length>[a-z]+) *(?:/ *(?P<time>[a-z]+))?)?",
    re.I,
)


def published_state(start: Entry, system: System, t0: float, units: Units) -> Floats:
    values = dict(start.values)
    for name in values.keys() & {*LENGTHS, "speed"}:
        values[name] = _quantity(name, values[name], units)
    if start.kind == ELEMENTS:
        usual = system.center if isinstance(system, SolarSystem) else 0
        body = system._index_of("about", values.pop("about", usual))
        if not system.gms[body]:
            raise InputError(f"{system.names[body]} has no mass, so there is no orbit about it")
        return np.asarray(Elements(system.gms[body], **values).state + system.body_states(t0)[body])
    if not isinstance(system, SolarSystem):
        raise InputError("a start over the Earth needs a 'solar' system, whose Earth has a date")
    return system.state_over_earth(**values, time=t0)


def _quantity(name: str, text: str, units: Units) -> float:
    """A length or the speed, in the system's units unless it names its own.

    Commas may part its thousands, where none of them can be a decimal comma.
    """
    is_speed = name == "speed"
    parts = _QUANTITY.fullmatch(plain(text).strip())
    try:
        if not parts or (parts["length"] and bool(parts["time"]) != is_speed):
            raise NumberError
        number = float(read_typed(parts["number"].replace(",", "")))
    except NumberError:
        example = "35545.6 ft/s" if is_speed else "1097229 ft"
        raise InputError(
            f"{name} must be a number, or a number and a unit such as '{example}', not {text!r}"
            + "; leave out the comma, or make it a point" * (text.count(",") == 1)
        ) from None
    if not parts["length"]:
        return number
    if not units.length or (is_speed and not units.time):
        needed = "length_unit and time_unit" if is_speed else "length_unit"
        raise InputError(f"{name} has a unit, so &system must give its own {needed}")
    try:
        number *= parse_unit(parts["length"], KILOMETRES).size / units.length.size
        if units.time and is_speed:
            number /= parse_unit(parts["time"], SECONDS).size / units.time.size
    except ValueError as error:
        raise InputError(f"{name}: {error}") from None
    return number
