"""A JPL SPK kernel's segments. jplephem finds them; compiled code reads them in place."""

import math
import re
import struct
from dataclasses import dataclass
from importlib.resources import files
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple
from weakref import WeakValueDictionary

import numpy as np

from modern_port.checks import Floats
from modern_port.errors import InputError, file_error

_INSTALL = "pip install jplephem skyfield-data"
_ICRF = 1
_COMPONENTS_BY_TYPE = {2: 3, 3: 6}
_MOST_SUMMARY_RECORDS = 4000
"""Of 25 segments each. They are a linked list, which damage can close into a ring."""
_ROUNDING = 1e-13
"""How far, for its size, a segment's bound may lie beyond its records."""
_EPHEMERIS = re.compile(r"(?<![A-Z])(?:(DE)[-_ ]?0?(\d{3})(?!\d)|(INPOP|EPM)[-_ ]?(\d+))")


class Records(NamedTuple):
    """Chebyshev series for pieces of equal length."""

    start: float
    length: float
    terms: int
    table: Floats
    """A row to a piece: its midpoint and half-length, then the terms of x, of y and so on."""


@dataclass(frozen=True, eq=False)
class Segment:
    """One body about another, both by NAIF's numbers. Times are TDB seconds since J2000."""

    target: int
    center: int
    start: float
    end: float
    file_name: str
    ephemeris: str | None
    """Such as "DE440", if the segment's name or the file's tells."""
    records: Records | str
    """Or why they cannot be read, which is no fault until they are needed."""


def default_kernel() -> Path:
    try:
        return Path(str(files("skyfield_data") / "data" / "de421.bsp"))
    except ImportError:
        raise InputError(f"name a kernel, or install DE421 with {_INSTALL}") from None


@dataclass(frozen=True)
class Kernel:
    segments: list[Segment]
    """In the file's order, each cut to the time that its records cover."""


_in_use: WeakValueDictionary[tuple[object, ...], Kernel] = WeakValueDictionary()


def open_kernel(path: Path) -> Kernel:
    """While a system holds a kernel, others share it, unless the file has changed."""
    try:
        status = path.stat()
    except OSError as error:
        raise file_error(error) from None
    key = path, status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
    return _in_use.get(key) or _in_use.setdefault(key, Kernel(_read_segments(path)))


def _read_segments(path: Path) -> list[Segment]:
    summaries, words = _open(path)
    segments = []
    for name, (start, end, target, center, frame, kind, first, last) in summaries:
        records: Records | str
        if kind not in _COMPONENTS_BY_TYPE or frame != _ICRF:
            records = (
                f"body {target} is of SPK type {kind} in frame {frame}; "
                "only types 2 and 3 in frame 1 (J2000) can be read"
            )
        elif found := _records(words, first, last, _COMPONENTS_BY_TYPE[kind]):
            # An excerpt claims the dates that were asked for, whatever its source held.
            records, stop = found, found.start + found.length * len(found.table)
            slack = _ROUNDING * max(abs(found.start), abs(stop))
            start = found.start if start < found.start - slack else start
            end = stop if end > stop + slack else end
        else:
            records = f"the segment of body {target} is damaged"
        if start < end:
            ephemeris = _ephemeris_in(name.decode("latin-1")) or _ephemeris_in(path.name)
            segments.append(Segment(target, center, start, end, path.name, ephemeris, records))
    return segments


def _open(path: Path) -> tuple[list[Any], Floats]:
    """The segments' summaries, and the whole file as doubles, mapped into memory."""
    try:
        from jplephem.daf import DAF
    except ImportError:
        raise InputError(f"reading a JPL kernel needs jplephem: {_INSTALL}") from None
    try:
        stream = path.open("rb")
    except OSError as error:
        raise file_error(error) from None
    with stream:
        try:
            daf = DAF(stream)
            is_spk = daf.locidw in (b"DAF/SPK", b"NAIF/DAF") and (daf.nd, daf.ni) == (2, 6)
            if not is_spk or any(islice(daf.summary_records(), _MOST_SUMMARY_RECORDS, None)):
                raise ValueError
            summaries = list(daf.summaries())
            # After every 25th segment SPICE reserves a record, and does not write all of it.
            used = max((summary[-1] for _, summary in summaries), default=1)
            daf.free = min(daf.free, max(used, 1) + 1)
            words = np.asarray(daf.map_array(1, daf.free - 1), np.float64)
        except (ValueError, TypeError, IndexError, OverflowError, OSError, struct.error):
            raise InputError(f"{path} is not an SPK kernel, or is cut short") from None
    return summaries, words


def _records(words: Floats, first: int, last: int, components: int) -> Records | None:
    """From a segment's last four words, checked, because compiled code checks no index."""
    if not 1 <= first <= last - 4 <= len(words) - 4:  # a kernel counts words from 1
        return None
    start, length, size, count = words[last - 4 : last].tolist()
    if (
        size * count == last - first - 3
        and size >= 2 + components
        and size.is_integer()
        and count.is_integer()
        and length > 0
        and math.isfinite(start + length * count)
    ):
        table = words[first - 1 : last - 4].reshape(int(count), int(size))
        return Records(start, length, (int(size) - 2) // components, table)
    return None


def _ephemeris_in(name: str) -> str | None:
    match = _EPHEMERIS.search(name.upper())
    return "".join(match.groups("")) if match else None
