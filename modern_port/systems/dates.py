"""An instant in a named time scale, the seconds from it to another, and its calendar dates."""

from dataclasses import dataclass
from numbers import Integral
from typing import Self

import numpy as np
from erfa import ufunc as erfa
from numpy.typing import ArrayLike

from modern_port.errors import InputError
from modern_port.systems.spellings import YEARS_1_TO_9999, read_date, scale_named
from modern_port.systems.time_scales import JulianDate, converted, day_length, from_midnight
from modern_port.systems.warning import warn
from modern_port.units import DAY

_MOST_DIGITS = 10
"""A day's fraction resolves 1e-11 s."""
_LAST_MINUTE = 24 * 60 - 1


@dataclass(frozen=True)
class Epoch:
    scale: str
    day: float
    """The Julian date of the midnight before."""
    fraction: float

    @classmethod
    def parse(cls, value: object, scale: str = "TDB") -> Self:
        """Read text such as "2026-04-01T22:35:12.5 UTC", a `datetime` or an astropy `Time`.

        `scale` is that of a date that names none. A final Z means UTC, unless a scale follows it:
        so pass an OEM's date, where Z is a mere terminator, as `f"{date} {time_system}"`.
        """
        return cls._read(value, scale_named(scale))[0]

    def parse_beside(self, value: object) -> Self:
        """As `parse`, but warn if a bare date, which is TDB, may be meant in this epoch's scale."""
        other, is_bare = self._read(value, "TDB")
        if is_bare and self.scale != "TDB":
            meant = type(self)(self.scale, other.day, other.fraction)
            warn(
                f"the date {other._text()} names no time scale, so it is TDB, but the epoch is in "
                f"{self.scale}, {abs(other.seconds_until(meant)):.5g} s apart; "
                f"add {self.scale} or TDB to the date"
            )
        return other

    @classmethod
    def _read(cls, value: object, bare_scale: str) -> tuple[Self, bool]:
        if isinstance(value, cls):
            return value, False
        when, scale = read_date(value, bare_scale)
        return cls(scale or bare_scale, *map(float, from_midnight(when))), scale is None

    def julian_date(self, scale: str) -> JulianDate:
        return converted((self.day, self.fraction), self.scale, scale)

    def seconds_until(self, other: "Epoch", clock: str | None = None) -> float:
        """As counted by `clock`, which defaults to this epoch's own."""
        clock = clock or self._own_clock
        start, end = self.julian_date(clock), other.julian_date(clock)
        return float((end[0] - start[0]) * DAY + (end[1] - start[1]) * DAY)

    def dates(self, seconds: ArrayLike, digits: int = 6, clock: str | None = None) -> list[str]:
        """ISO dates in this epoch's scale, `seconds` of `clock` after it."""
        if not (isinstance(digits, Integral) and 0 <= digits <= _MOST_DIGITS):
            raise InputError(f"digits must be a whole number, 0 to {_MOST_DIGITS}, not {digits!r}")
        clock = clock or self._own_clock
        day, fraction = self.julian_date(clock)
        days, rest = np.divmod(np.ravel(seconds), DAY)
        first, last = YEARS_1_TO_9999
        if np.all((first - 2 < day + days) & (day + days < last + 2)):  # within ERFA's reach
            when = converted((day + days, fraction + rest / DAY), clock, self.scale)
            midnights, ticks = _rounded(when, self.scale, int(digits))
            if np.all((first <= midnights) & (midnights < last)):
                return _iso_dates(midnights, ticks, int(digits))
        raise InputError("a date falls outside the years 1 to 9999; check the unit of time")

    @property
    def _own_clock(self) -> str:
        return "TAI" if self.scale == "UTC" else self.scale

    def _text(self) -> str:
        when = np.array([self.day]), np.array([self.fraction])
        return _iso_dates(*_rounded(when, self.scale, 9), 9)[0].rstrip("0").rstrip(".")

    def __str__(self) -> str:
        return f"{self._text()} {self.scale}"


def _rounded(when: JulianDate, scale: str, digits: int) -> JulianDate:
    """Each date's midnight, and the units of the last digit since.

    ERFA's `d2dtf` would overflow at ten digits, and overlook a step of UTC under half a second.
    """
    midnights, fractions = from_midnight(when)
    lengths = day_length(midnights, scale) * 10**digits
    ticks = np.rint(fractions * lengths)
    is_next_day = ticks >= lengths * (1 - 4e-16)
    return midnights + is_next_day, np.where(is_next_day, 0, ticks).astype(np.int64)


def _iso_dates(midnights: ArrayLike, ticks: ArrayLike, digits: int) -> list[str]:
    seconds, parts = np.divmod(ticks, 10**digits)
    minutes = np.minimum(seconds // 60, _LAST_MINUTE)  # which takes any leap second
    columns = (*erfa.jd2cal(midnights, 0.0)[:3], *np.divmod(minutes, 60), seconds - 60 * minutes)
    return [
        f"{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}"
        + (f".{part:0{digits}}" if digits else "")
        for year, month, day, hour, minute, second, part in np.array([*columns, parts]).T.tolist()
    ]
