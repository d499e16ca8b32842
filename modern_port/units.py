"""The one table of units: lengths in kilometres, and times in seconds."""

import math
import re
from collections.abc import Mapping
from typing import NamedTuple

AU = 149597870.7
DAY = 86400.0
KILOMETRES = {"km": 1.0, "m": 1e-3, "nmi": 1.852, "mi": 1.609344, "ft": 3.048e-4, "au": AU}
SECONDS = {"s": 1.0, "min": 60.0, "h": 3600.0, "d": DAY}

_ALSO = {"sec": "s", "second": "s", "minute": "min", "hr": "h", "hour": "h", "day": "d"}
_MULTIPLE = re.compile(r"(\d+\.?\d*(?:e[+-]?\d+)?)?\s*([a-z]+)")


class Unit(NamedTuple):
    name: str
    size: float
    """In kilometres or in seconds."""


def parse_unit(text: str, sizes: Mapping[str, float]) -> Unit:
    """Read a name from `sizes`, or a multiple of one, such as "384400 km"."""
    if match := _MULTIPLE.fullmatch(text.strip().lower()):
        name = _ALSO.get(match[2].removesuffix("s"), match[2])
        size = float(match[1] or 1) * sizes.get(name, 0.0)
        if 0 < size < math.inf:
            return Unit(f"{match[1]} {name}" if match[1] else name, size)
    raise ValueError(
        f"the unit {text!r} is not one of {', '.join(sizes)}, "
        f"nor a multiple such as '1.5 {next(iter(sizes))}'"
    )
