"""Time scales, and the Julian dates in them. ERFA knows the leap seconds and the conversions.

Its bare ufuncs are called, since their wrappers warn of every year beyond the table of leap
seconds. There it assumes no more of them; before 1960 it takes UTC for TAI.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from erfa import ufunc as erfa

from modern_port.checks import Floats
from modern_port.units import DAY

J2000 = 2451545.0

JulianDate = tuple[Any, Any]
"""Two parts, whose sum is the date: one double would resolve only 40 microseconds.

Both are floats, or arrays. A day of UTC counts as one, however many seconds it has.
"""

_GPS_LAG = 19 / DAY


def _tdb_lead(*when: Floats) -> Floats:
    """TDB - TT at the Earth's centre, in seconds."""
    # The series is slow, and a cubic through every third hour is as good to 1e-13 s.
    if np.size(when[0]) > 100:
        eighths, part = np.divmod(8 * ((when[0] - J2000) + when[1]), 1.0)
        nodes, places = np.unique(eighths, return_inverse=True)
        if 8 * len(nodes) < len(eighths):
            steps = np.arange(-1.0, 3.0)
            leads = erfa.dtdb(J2000, (nodes + steps[:, None]) / 8, 0.0, 0.0, 0.0, 0.0)
            return np.asarray(np.polyval(np.polyfit(steps, leads, 3)[:, places], part))
    return np.asarray(erfa.dtdb(*when, 0.0, 0.0, 0.0, 0.0))


class _Link(NamedTuple):
    parent: str
    to_parent: Callable[..., tuple[Floats, ...]]
    from_parent: Callable[..., tuple[Floats, ...]]


_LINKS = {
    "TT": _Link(
        "TDB",
        lambda *when: erfa.tttdb(*when, _tdb_lead(*when)),
        lambda *when: erfa.tdbtt(*when, _tdb_lead(*when)),
    ),
    "TAI": _Link("TT", erfa.taitt, erfa.tttai),
    "UTC": _Link("TAI", erfa.utctai, erfa.taiutc),
    "GPS": _Link(
        "TAI", lambda day, part: (day, part + _GPS_LAG), lambda day, part: (day, part - _GPS_LAG)
    ),
    "TCB": _Link("TDB", erfa.tcbtdb, erfa.tdbtcb),
    "TCG": _Link("TT", erfa.tcgtt, erfa.tttcg),
}
SCALES = ("TDB", *_LINKS)


def _links_to_tdb(scale: str) -> list[_Link]:
    return [_LINKS[scale], *_links_to_tdb(_LINKS[scale].parent)] if scale in _LINKS else []


def converted(when: JulianDate, source: str, target: str) -> JulianDate:
    up, down = _links_to_tdb(source), _links_to_tdb(target)
    steps = [link.to_parent for link in up if link not in down]
    steps += [link.from_parent for link in reversed(down) if link not in up]
    day, fraction = when
    for step in steps:
        day, fraction, *_ = step(day, fraction)
    return day, fraction


def from_midnight(when: JulianDate) -> JulianDate:
    """The same date as a midnight and a fraction from 0 to 1."""
    midnight = np.floor(when[0] - 0.5) + 0.5
    days, fraction = np.divmod((when[0] - midnight) + when[1], 1.0)
    return midnight + days, fraction


def day_length(midnight: Floats, scale: str) -> Floats:
    """The seconds on the clock in each day. Until 1972, UTC stepped by fractions of one."""
    if scale != "UTC":
        return np.full(np.shape(midnight), DAY)
    start, noon, end = (erfa.dat(*erfa.jd2cal(midnight, days)[:4])[0] for days in (0.0, 0.5, 1.0))
    drifted = 2 * noon - start
    return np.asarray(DAY + np.round(end - drifted, 9))
