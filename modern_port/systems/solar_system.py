"""The Sun, the Moon and the planets as point masses, placed by JPL kernels."""

import math
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from modern_port.checks import (
    Floats,
    finite,
    float_array,
    from_home,
    not_negative,
    require_finite,
    whole,
)
from modern_port.errors import InputError
from modern_port.files import is_file_name
from modern_port.integrator.tables import Model
from modern_port.public import public
from modern_port.systems.base import System, body_table
from modern_port.systems.warning import warn
from modern_port.units import DAY

if TYPE_CHECKING:
    from modern_port.systems.coverage import Coverage
    from modern_port.systems.dates import Epoch


class _Known(NamedTuple):
    naif_number: int
    gm_km3_s2: float
    radius_km: float
    from_sun_km: float
    """Roughly."""


# The GMs are DE421's (Folkner, Williams and Boggs, 2009) and the radii are the IAU's equatorial
# ones. From Mars outwards, a planet and its moons are one mass at their barycentre.
_KNOWN = {
    "Earth": _Known(399, 398600.436233, 6378.1366, 1.5e8),
    "Moon": _Known(301, 4902.800076, 1737.4, 1.5e8),
    "Sun": _Known(10, 132712440040.944, 695700.0, 0.0),
    "Mercury": _Known(1, 22032.09, 2440.53, 5.8e7),
    "Venus": _Known(2, 324858.592, 6051.8, 1.1e8),
    "Mars": _Known(4, 42828.375214, 3396.19, 2.3e8),
    "Jupiter": _Known(5, 126712764.8, 71492.0, 7.8e8),
    "Saturn": _Known(6, 37940585.2, 60268.0, 1.4e9),
    "Uranus": _Known(7, 5794548.6, 25559.0, 2.9e9),
    "Neptune": _Known(8, 6836535.0, 24764.0, 4.5e9),
    "Pluto": _Known(9, 977.0, 1188.3, 5.9e9),
}
_OUR_EPHEMERIS = "DE421"
BARYCENTER = "Barycenter"

_FAR_IN_HILL_RADII = 3
_HARMLESS_KM = 1.0


class _AstropyTime(Protocol):
    @property
    def scale(self) -> str: ...


_Date = str | date | np.datetime64 | _AstropyTime
_File = str | os.PathLike[str]


def _one_of(role: str, name: object, names: Sequence[str]) -> str:
    spelt = str(name).strip().title().replace("centre", "center")
    if spelt not in names:
        raise InputError(f"{role} must be one of {', '.join(names)}, not {name!r}")
    return spelt


def _kernel_paths(kernel: object) -> Path | tuple[Path, ...]:
    if isinstance(kernel, str | os.PathLike) and is_file_name(kernel):
        return from_home(kernel).absolute()
    # A set or a glob has no order, and the order decides which file wins.
    listed = kernel if isinstance(kernel, Sequence) and not isinstance(kernel, str) else ()
    if not (listed and all(map(is_file_name, listed))):
        raise InputError(f"kernel must be the name of a file, or a list of them, not {kernel!r}")
    return tuple(from_home(name).absolute() for name in listed)


@public
@dataclass(frozen=True)
class SolarSystem(System):
    """The real Sun, Moon and planets, where a JPL kernel puts them.

    Lengths are kilometres, on ICRF axes, from `center`. Times are TDB seconds since `epoch`.

    Args:
        epoch: The date of time zero: text such as "2026-04-01T22:35:12 UTC" or "JD 2461132.5",
            a `datetime`, a numpy `datetime64` or an astropy `Time`. With no scale, it is TDB.
            A month's name is refused before 1582-Oct-15, since Horizons's dates are Julian then.
        bodies: Any of Earth, Moon, Sun, Mercury, Venus, Mars, Jupiter, Saturn, Uranus, Neptune
            and Pluto; all by default. The first two define the rotating frame. From Mars
            outwards, a planet and its moons are one mass at their barycentre.
        center: One of `bodies`, or "barycenter". Choose the body that a flight stays near, or
            else the Sun: a long flight far from a planet or the Moon as centre gets a warning.
        kernel: An SPK file with segments of type 2 or 3, or a list of them; DE421 by default.
            As in SPICE, the last segment that covers a time wins, and so later files do.
            A segment covers only the time that its records do, and velocity is always the
            derivative of its position.
        gm: GMs in km³/s² by body name, to replace DE421's.
        radius: Radii in km by body name, to replace the IAU's equatorial ones.

    Raises:
        InputError: For a bad argument, a file that is no SPK kernel, or an epoch at which the
            kernels do not place every body. Any call raises it for such a time, and a flight
            does if it would cross a gap. The message gives the dates that are covered.
        FileError: For a kernel that cannot be opened. It is also the `OSError` that `open`
            raises, such as `FileNotFoundError`.

    Warns:
        UserWarning: If a kernel is of another ephemeris than DE421, and `gm` is not given.
    """

    epoch: _Date
    _: KW_ONLY
    bodies: Sequence[str] = tuple(_KNOWN)
    center: str = "Earth"
    kernel: _File | Sequence[_File] | None = None
    gm: Mapping[str, float] = field(default_factory=dict, hash=False)
    radius: Mapping[str, float] = field(default_factory=dict, hash=False)

    _has_time_limits = True

    def __post_init__(self) -> None:
        is_list = isinstance(self.bodies, Iterable) and not isinstance(self.bodies, str)
        listed = self.bodies if is_list else [self.bodies]
        bodies = tuple(_one_of("a body", name, list(_KNOWN)) for name in listed)
        if not bodies or len(set(bodies)) < len(bodies):
            raise InputError(f"bodies must name one or more, each once, not {self.bodies!r}")
        vars(self).update(
            bodies=bodies,
            center=_one_of("center", self.center, [*bodies, BARYCENTER]),
            kernel=None if self.kernel is None else _kernel_paths(self.kernel),
        )
        for constant in ("gm", "radius"):
            if not isinstance(given := getattr(self, constant), Mapping):
                raise InputError(f"{constant} must be a dictionary by body name, not {given!r}")
            vars(self)[constant] = {
                _one_of(f"a body given a {constant}", name, bodies): not_negative(
                    f"{constant} of {name}", value
                )
                for name, value in given.items()
            }
        if not any(self.gms):  # this also opens the kernel, so that its faults show at once
            raise InputError("at least one body must have a gm above zero")
        if not self.gm:
            self._warn_of_other_gms()

    @property
    def names(self) -> tuple[str, ...]:
        """The bodies, in the order that `Event.body` counts them."""
        return tuple(self.bodies)

    @property
    def time_scale(self) -> str:
        """That of the epoch, and so of `dates`: TDB, TT, TAI, UTC, GPS, TCB or TCG."""
        return self._epoch.scale

    def time_of(self, when: _Date) -> float:
        """The TDB seconds from the epoch to a date, in any form that `epoch` may take.

        Raises:
            InputError: If `when` is not one date. The kernel need not cover it.

        Warns:
            UserWarning: If the date has no scale, which makes it TDB, and the epoch has another.
        """
        return self._epoch.seconds_until(self._epoch.parse_beside(when), "TDB")

    def dates(self, times: ArrayLike, digits: int = 6) -> list[str]:
        """A flat list with the ISO date of each time, such as "2026-04-03T00:00:00.000000".

        `times` are TDB seconds since the epoch, of any shape. The dates are in `time_scale`,
        which they do not name: add it before giving one to `time_of`.

        Raises:
            InputError: Unless `digits`, the decimals of the second, is 0 to 10, and each time is
                finite and within the years 1 to 9999.
        """
        moments = float_array("times", times)
        require_finite("times", moments)
        return self._epoch.dates(moments, whole("digits", digits), "TDB")

    def state_over_earth(
        self,
        *,
        geocentric_latitude: float | None = None,
        geodetic_latitude: float | None = None,
        longitude: float,
        altitude: float | None = None,
        radius: float | None = None,
        speed: float,
        flight_path_angle: float,
        heading: float,
        time: float = 0.0,
    ) -> Floats:
        """The state about `center`, of shape (6,), from a place and a motion over the Earth.

        Units are km, km/s and radians. Give one of the latitudes, and `altitude` or `radius`.
        The speed and both angles are inertial, or "space-fixed": they include the Earth's spin.
        The Earth is turned by ERFA, with UT1 taken as UTC and no polar motion.

        Args:
            geocentric_latitude: The angle at the Earth's centre, north of the equator.
            geodetic_latitude: That of the normal to the WGS 84 ellipsoid, as on a map.
            longitude: East of Greenwich.
            altitude: Above that ellipsoid.
            radius: From the Earth's centre.
            speed: About the Earth's centre.
            flight_path_angle: Above the plane that is perpendicular to the radius.
            heading: East of north, in that plane.
            time: Of the state, in TDB seconds since the epoch.

        Raises:
            InputError: A value is missing or out of its range, or the Earth is not in `bodies`.
        """
        from modern_port.systems.orientation import earth_axes
        from modern_port.systems.over_earth import position_over_earth, velocity_over_earth

        if "Earth" not in self.bodies:
            raise InputError(f"the bodies must include the Earth, but are {', '.join(self.bodies)}")
        earth = self.body_states(time := finite("time", time))[self.bodies.index("Earth")]
        place = longitude, geocentric_latitude, geodetic_latitude, altitude, radius
        position = position_over_earth(*place)
        velocity = velocity_over_earth(position, longitude, speed, flight_path_angle, heading)
        return np.asarray(earth + ([position, velocity] @ earth_axes(self._epoch, time)).ravel())

    @cached_property
    def _epoch(self) -> "Epoch":
        from modern_port.systems.dates import Epoch

        return Epoch.parse(self.epoch)

    @cached_property
    def _coverage(self) -> "Coverage":
        from modern_port.systems.coverage import BARYCENTRE, Coverage
        from modern_port.systems.spk import default_kernel

        paths = _kernel_paths(self.kernel or default_kernel())
        numbers = {name: _KNOWN[name].naif_number for name in self.bodies}
        centre = numbers.get(self.center, BARYCENTRE)
        return Coverage([paths] if isinstance(paths, Path) else paths, self._epoch, numbers, centre)

    def _build(self) -> Model:
        bodies = body_table(
            [self.gm.get(name, _KNOWN[name].gm_km3_s2) for name in self.bodies],
            [self.radius.get(name, _KNOWN[name].radius_km) for name in self.bodies],
        )
        if self.center != BARYCENTER:
            bodies["gm_on_origin"] = bodies["gm"]
            bodies["gm_on_origin"][self.bodies.index(self.center)] = 0.0
        return Model(bodies, *self._coverage.tables())

    def _warn_of_other_gms(self) -> None:
        used = (segment for interval in self._coverage.intervals for segment in interval.weights)
        if other := next((s for s in used if s.ephemeris not in (None, _OUR_EPHEMERIS)), None):
            warn(
                f"{other.file_name} holds {other.ephemeris}, but the GMs are {_OUR_EPHEMERIS}'s, "
                "which can move a lunar flyby by hundreds of metres; "
                f"give {other.ephemeris}'s values as gm"
            )

    def _check_times(self, name: str, times: Floats) -> None:
        super()._check_times(name, times)
        self._coverage.check(times)

    def _check_flight(self, t0: float, times: Floats) -> None:
        first, last = times.min(initial=t0), times.max(initial=t0)
        if not self._coverage.is_unbroken(first, last):
            self._check_times("t0", np.array(t0))
            self._check_times("times", times)
            self._coverage.check_flight(first, last)

    def _review(self, t0: float, times: Floats, greatest_squared_distance: float) -> None:
        """A kernel's centre feels forces that our point masses leave out.

        A spacecraft near it shares most of them, and subtracting only our own pull on the centre
        is then right. A distant one does not.
        """
        if (
            greatest_squared_distance > self._far_km**2
            and abs(times - t0).max() > self._harmless_seconds
        ):
            warn(
                f"this flight goes over {self._far_km / 1e6:.2g} million km from its center, "
                f"{self.center}, and lasts over {self._harmless_seconds / DAY:.3g} days, so it "
                f"may be off by {_HARMLESS_KM:g} km or far more: the kernel's {self.center} feels "
                "forces that the spacecraft does not. Make the center the Sun, or the body that "
                "the flight stays near"
            )

    @cached_property
    def _far_km(self) -> float:
        """How far is far from the centre. Without the Sun, there is no better centre to advise."""
        gms = dict(zip(self.bodies, self.gms, strict=True))
        if self.center in ("Sun", BARYCENTER) or not gms.get("Sun"):
            return math.inf
        hill = _KNOWN[self.center].from_sun_km * math.cbrt(gms[self.center] / (3 * gms["Sun"]))
        return _FAR_IN_HILL_RADII * hill

    @cached_property
    def _harmless_seconds(self) -> float:
        """The time in which the unmodelled acceleration moves a flight by `_HARMLESS_KM`.

        That is the Sun's acceleration about the centre in the kernel, less what our forces give.
        """
        interval = self._coverage.interval_at(0.0)
        step = min(50.0, (interval.closes - interval.opens) / 4)
        time = min(max(0.0, interval.opens + 2 * step), interval.closes - 2 * step)
        before, now, after = self.body_states([time - step, time, time + step])
        unmodelled = np.zeros(3)
        for name, sign in (("Sun", 1), (self.center, -1)):
            body = self.bodies.index(name)
            offsets = np.delete(now[:, :3] - now[body, :3], body, axis=0)
            pull = np.delete(self.gms, body) / np.linalg.norm(offsets, axis=1) ** 3 @ offsets
            unmodelled += sign * ((after - before)[body, 3:] / (2 * step) - pull)
        return math.sqrt(2 * _HARMLESS_KM / size) if (size := math.hypot(*unmodelled)) else math.inf
