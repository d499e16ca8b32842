"""Rows as a file gives them, and the same on ICRF axes and in TDB."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cards.findings import quoted
from modern_port.checks import Floats
from modern_port.errors import InputError
from modern_port.systems.barycenters import WITH_MOONS
from modern_port.systems.dates import Epoch
from modern_port.systems.spellings import read_date, scale_named
from modern_port.systems.time_scales import converted
from modern_port.units import DAY

EARTH_MOON = "Earth-Moon barycenter"
ECLIPTIC = "ECLIPJ2000"

# As in SPICE and Horizons, J2000 is taken for the ICRF, and the ecliptic is that of IAU 1976.
_EQUATORIAL = ("ICRF", "ICRF1", "ICRF2", "ICRF3", "GCRF", "EME2000", "J2000")
_OBLIQUITY = math.radians(84381.448 / 3600)
_TO_EQUATOR = np.array(
    [
        [1, 0, 0],
        [0, math.cos(_OBLIQUITY), -math.sin(_OBLIQUITY)],
        [0, math.sin(_OBLIQUITY), math.cos(_OBLIQUITY)],
    ]
)
# Mars is 20 cm from the barycentre of its system. Those beyond are up to 2,000 km from theirs.
_CENTERS = (
    {name.upper(): name for name in ("Earth", "Moon", "Sun", "Mercury", "Venus", "Mars")}
    | {f"{name.upper()} BARYCENTER": name for name in ("Mercury", "Venus", *WITH_MOONS)}
    | dict.fromkeys(("SOLAR SYSTEM BARYCENTER", "SSB"), "Barycenter")
    | dict.fromkeys(("EARTH MOON BARYCENTER", "EARTH BARYCENTER", "EMB"), EARTH_MOON)
)


@dataclass(frozen=True)
class Table:
    """One segment, in km and km/s, with the file's own words for the rest."""

    name: str
    center: str
    frame: str
    scale: str
    dates: list[str]
    states: Floats
    useable: tuple[str | None, str | None] = (None, None)
    stop: str | None = None
    """The last date, as the heading promises it."""
    object_id: str = ""


class RowFault(Exception):
    """Its arguments are the text of the row's date, by which its line is found, and the cause."""


class Rows(NamedTuple):
    times: Floats
    states: Floats
    center: str
    dates: NDArray[np.object_]
    """Each as the file gives it, in `scale`."""
    scale: str

    def only(self, kept: NDArray[np.bool_]) -> "Rows":
        return self._replace(
            times=self.times[kept], states=self.states[kept], dates=self.dates[kept]
        )


def normal_rows(table: Table, epoch: Epoch) -> Rows:
    """In order of time, which is TDB seconds since `epoch`."""
    center, states = _center(table.center), _on_icrf_axes(table)
    times = seconds_since(epoch, table.dates, table.scale)
    if not (is_finite := np.isfinite(states).all(axis=1)).all():
        raise RowFault(table.dates[is_finite.argmin()], "a number in this row is not finite")
    order = slice(None, None, -1 if times[-1] < times[0] else 1)
    if len(back := np.flatnonzero(np.diff(times[order]) < 0)):
        date = table.dates[order][back[0] + 1]
        raise RowFault(date, f"the row of {date} is out of order")
    return Rows(
        times[order], states[order], center, np.array(table.dates, object)[order], table.scale
    )


def seconds_since(epoch: Epoch, dates: list[str], scale: str) -> Floats:
    parts = np.empty((len(dates), 2))
    for row, date in enumerate(dates):
        try:
            parts[row] = read_date(f"{date} {scale}", scale).when
        except InputError as error:
            raise RowFault(date, str(error)) from None
    day, fraction = converted((parts[:, 0], parts[:, 1]), scale_named(scale), "TDB")
    start = epoch.julian_date("TDB")
    return np.asarray((day - start[0]) * DAY + (fraction - start[1]) * DAY)


def _center(name: str) -> str:
    words = name.upper().replace("CENTRE", "CENTER").replace("_", " ").replace("-", " ").split()
    if center := _CENTERS.get(" ".join(words)):
        return center
    raise InputError(
        f"the centre {quoted(name)} cannot be used; it must be the Sun, the Moon, a planet as far"
        " as Mars, or the barycentre of a planet or of the solar system"
    )


def _on_icrf_axes(table: Table) -> Floats:
    frame = table.frame.strip().upper()
    if frame in _EQUATORIAL:
        return table.states
    if frame == ECLIPTIC:
        with np.errstate(invalid="ignore", over="ignore"):
            return np.reshape(table.states.reshape(-1, 3) @ _TO_EQUATOR.T, (-1, 6))
    raise InputError(
        f"the frame {quoted(table.frame)} cannot be converted; it must be ICRF, GCRF, EME2000,"
        " J2000 or the ecliptic of J2000"
    )
