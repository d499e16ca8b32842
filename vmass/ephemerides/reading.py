"""`read_ephemeris`: the segments of a trajectory file, joined into one."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from importlib import import_module

import numpy as np

from cards import DeckError
from cards.findings import printable, quoted
from cards.other_files import unreadable_kind
from modern_port.checks import Floats
from modern_port.errors import InputError
from modern_port.public import public
from modern_port.systems.dates import Epoch
from modern_port.systems.spellings import scale_named
from modern_port.systems.warning import warn
from modern_port.writing.summaries import counted
from vmass.ephemerides.content import MOST_BYTES, kind_of, text_of, unpacked
from vmass.ephemerides.tables import EARTH_MOON, RowFault, Rows, Table, normal_rows, seconds_since
from vmass.sources import Source, read_source

SAME_INSTANT = 1e-6
"""Seconds. Files round their dates."""
_SEPARATORS = re.compile(r"(?:[\s_]|(?<=\w)-)+")
_NO_ID = ("", "UNKNOWN")


@public
@dataclass(frozen=True, eq=False, repr=False)
class Ephemeris:
    """A trajectory from a file, as `SolarSystem(epoch, center=center)` takes it.

    Attributes:
        name: The spacecraft's, or the body's.
        epoch: The date of the earliest useable row, with the file's time scale.
        center: The origin: a body of `SolarSystem`, or "Barycenter".
        times: TDB seconds since `epoch`, in order, of shape (n,). Where two segments meet, a time
            may come twice.
        states: Shape (n, 6), in km and km/s on ICRF axes.
    """

    name: str
    epoch: str
    center: str
    times: Floats
    states: Floats

    def __repr__(self) -> str:
        rows = counted(len(self.times), "row")
        span = f"over {self.times[-1]:g} s from {self.epoch}"
        return f"<Ephemeris of {self.name}: {rows} {span}, about the {self.center}>"


def read_ephemeris(path: Source) -> Ephemeris:
    """Read a CCSDS OEM (KVN or XML) or a JPL Horizons table of vectors, told by its content.

    Segments are put in order of time, and moved to the first one's centre; the Earth-Moon
    barycentre becomes the Earth. Accelerations, covariances and other messages are passed over.

    Args:
        path: A file's name, or an open file, of up to 128 MiB, which may be compressed; "-" is
            standard input.

    Raises:
        InputError: It is neither, is damaged, or has a frame, centre or time scale that cannot be
            converted.
        FileError: It cannot be opened.
    """
    try:
        data, name = read_source(path, MOST_BYTES)
    except DeckError as error:
        raise InputError(*error.args) from None
    return parse_ephemeris(unpacked(data, name), name)


def parse_ephemeris(data: bytes, name: str) -> Ephemeris:
    text = text_of(data, name)
    if (kind := kind_of(data, name)) is None:
        if other := unreadable_kind(text):
            raise InputError(f"{name}: this is {other}")
        raise InputError(
            f"{name}: the file is neither an OEM, which has CCSDS_OEM_VERS, nor a table of"
            " Horizons, which has $$SOE"
        )
    cautions: list[str] = []
    try:
        ephemeris = _joined(import_module(f"vmass.ephemerides.{kind}").read_tables(text), cautions)
    except RowFault as fault:
        date, cause = fault.args
        line = text.count("\n", 0, max(text.rfind(date.removeprefix("JD ")), 0)) + 1
        raise InputError(f"{name}: line {line}: {cause}") from None
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    for caution in cautions:
        warn(f"{name}: {caution}")
    return ephemeris


def _joined(tables: Sequence[Table], cautions: list[str]) -> Ephemeris:
    if not (tables := [table for table in tables if table.dates]):
        raise InputError("the file has no rows")
    _refuse_two("", [table.name for table in tables], " ")
    known = [table.object_id for table in tables if table.object_id.upper() not in _NO_ID]
    _refuse_two("OBJECT_ID ", known, "")
    tables = [replace(table, scale=_scale(table)) for table in tables]
    epoch = _earliest([(table.dates[end], table.scale) for table in tables for end in (0, -1)])
    parts = [(normal_rows(table, epoch), table) for table in tables]
    last_rows, last = sorted(parts, key=lambda part: _span(part[0]))[-1]
    if last.stop and seconds_since(epoch, [last.stop], last.scale)[0] > last_rows.times[-1] + 1:
        cautions.append(f"the rows end before STOP_TIME, {last.stop}, so the file may be cut short")
    useable = [some for part in parts if len((some := _useable(*part, epoch)).times)]
    kept = _without_overlaps(useable or [rows for rows, _ in parts], epoch, cautions)
    if (zero := kept[0].times[0]) > SAME_INSTANT:
        epoch = _earliest([(kept[0].dates[0], kept[0].scale)])
        kept = [rows._replace(times=rows.times - zero) for rows in kept]
    center = "Earth" if kept[0].center == EARTH_MOON else kept[0].center
    times = np.concatenate([rows.times for rows in kept])
    states = np.concatenate([_about(center, rows, str(epoch)) for rows in kept])
    times[np.abs(times) < 1e-9] = 0.0  # the epoch's text has nine places
    return Ephemeris(printable(tables[0].name), str(epoch), center, times, states)


def _refuse_two(role: str, names: Sequence[str], separator: str) -> None:
    """To CCSDS, an underscore is a blank and several blanks are one. Writers add hyphens too."""
    distinct = {_SEPARATORS.sub(separator, name.upper()).strip(): name for name in names}
    if len(distinct) > 1:
        first, second, *_ = map(quoted, distinct.values())
        raise InputError(f"the file holds both {role}{first} and {second}, which are two objects")


def _scale(table: Table) -> str:
    """UT keeps its name until the dates are read, since it is UTC only from 1960."""
    try:
        return "UT" if table.scale == "UT" else scale_named(table.scale)
    except InputError as error:
        raise InputError(printable(str(error))) from None


def _earliest(ends: Sequence[tuple[str, str]]) -> Epoch:
    """Of some dates, each with its scale."""
    j2000 = Epoch.parse("2000-01-01")
    date, scale = min(ends, key=lambda end: float(seconds_since(j2000, [end[0]], end[1])[0]))
    return Epoch.parse(str(Epoch.parse(f"{date} {scale}")))


def _span(rows: Rows) -> tuple[float, float]:
    return rows.times[0], rows.times[-1]


def _useable(rows: Rows, table: Table, epoch: Epoch) -> Rows:
    """A segment may run past its useable times, to help interpolation."""
    start, stop = (
        seconds_since(epoch, [date], table.scale)[0] if date else end
        for date, end in zip(table.useable, _span(rows), strict=True)
    )
    return rows.only((start - SAME_INSTANT <= rows.times) & (rows.times <= stop + SAME_INSTANT))


def _without_overlaps(segments: Sequence[Rows], epoch: Epoch, cautions: list[str]) -> list[Rows]:
    """In order of time. Over its own span, the segment that starts later is used."""
    kept: list[Rows] = []
    for rows in sorted(segments, key=_span):
        (start, stop), after = _span(rows), list[Rows]()
        while kept and kept[-1].times[-1] > start:
            after.insert(0, kept.pop())
        if any(one.times[0] < stop and one.times[-1] > start + SAME_INSTANT for one in after):
            when = epoch.dates(start, 3, "TDB")[0]
            cautions.append(f"two segments overlap from {when}, and the later one is used there")
        kept += [one.only(one.times <= start) for one in after if one.times[0] < start]
        kept.append(rows)
        kept += [one.only(one.times >= stop) for one in after if one.times[-1] > stop]
    return kept


def _about(center: str, rows: Rows, epoch: str) -> Floats:
    """Only a change of centre needs the kernel."""
    if rows.center == center:
        return rows.states
    from modern_port.systems.solar_system import SolarSystem

    system = SolarSystem(epoch, center="barycenter")
    bodies = system.body_states(rows.times)
    places = dict(zip(system.names, bodies.swapaxes(0, 1), strict=True))
    places["Barycenter"] = np.zeros(6)
    places[EARTH_MOON] = np.average(bodies[:, :2], axis=1, weights=system.gms[:2])
    return np.asarray(rows.states + (places[rows.center] - places[center]))
