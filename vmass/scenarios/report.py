"""`Report`: a scenario's result, with all else that is written of it."""

import io
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from modern_port.checks import Floats
from modern_port.files import Target, chosen_format
from modern_port.propagation.motion import Motion
from modern_port.propagation.results import Ensemble
from modern_port.propagation.trajectory import Trajectory
from modern_port.public import public
from modern_port.writing.formats import save
from modern_port.writing.header import Header
from modern_port.writing.tables import BodiesTable, EnsembleTable, Events, Table, events_of

_TOTALS = ("energy", "momentum", "angular_momentum")


@public
@dataclass(frozen=True, eq=False, repr=False)
class Report:
    """All that `vmass propagate` says of one `Scenario`. `str(report)` is the command's text.

    Attributes:
        result: What `Scenario.propagate` returns.
        miss: Shape (n,): each row's distance from the trajectory file that the scenario was read
            from, in km; else None.
        jumps: The changes in that file's velocity that the forces do not explain, such as burns;
            else None. Each row has the times of the file's rows before and after, in seconds; the
            change, in km/s; and by how much a coast from the one misses the other, in km.
    """

    result: Trajectory | Ensemble | Motion
    _header: Header
    miss: Floats | None = None
    jumps: Floats | None = None
    _unflown: Floats | None = None

    @cached_property
    def covariance(self) -> Floats | None:
        """Shape (n, 6, 6): the linear one at each row, for one spacecraft with sigmas; or None."""
        return self.result._table().covariance if isinstance(self.result, Trajectory) else None

    def __repr__(self) -> str:
        miss = "" if self.miss is None else f", worst miss {self.miss.max():.3g} km"
        return f"<Report of {self._header.name}: {repr(self.result)[1:-1]}{miss}>"

    def __str__(self) -> str:
        self.write(stream := io.StringIO(), "text")
        return stream.getvalue()

    def write(self, target: Target, format: str | None = None, *, events: bool = False) -> None:
        """Write "text", "csv", "json" or "oem" to a file's name, or to an open file.

        By default the name's ending chooses, or else it is text. With `events`, a CSV has a row
        for each event instead of each time. An OEM holds one trajectory, with units and an epoch.

        Raises:
            InputError: The format cannot hold this result.
            FileError: The file cannot be written.
        """
        format = chosen_format(target, format, ("text", "csv", "json", "oem"))
        save(table_of(self), target, format, events)


def table_of(report: Report) -> Table:
    header, result = report._header, report.result
    if isinstance(result, Trajectory):
        table = result._table()
        return replace(table, miss=report.miss, jumps=report.jumps, unflown=report._unflown)
    if isinstance(result, Motion):
        header = replace(header, origin="zero of the file's positions")
        totals = {name: getattr(result, name) for name in _TOTALS}
        contacts = _contacts(result)
        return BodiesTable(header, result.times, result.states, contacts, result.steps, totals)
    endings = np.concatenate([_impacts(result), _stops(header, result)])
    order = np.lexsort([endings["time"], endings["member"]])
    return EnsembleTable(header, result.times, result.states, endings[order])


def _contacts(motion: Motion) -> Events:
    events = events_of([one.time for one in motion.events])
    for event, one in zip(events, motion.events, strict=True):
        for name in ("kind", "body", "other", "state", "distance"):
            event[name] = getattr(one, name)
        event["body_state"] = motion.states[motion.times == one.time][-1, one.body]
    return events


def _impacts(ensemble: Ensemble) -> Events:
    members = np.flatnonzero(ensemble.impact_bodies >= 0)
    times, states = ensemble.impact_times[members], ensemble.impact_states[members]
    radii = np.take(ensemble.system.radii, bodies := ensemble.impact_bodies[members])
    return events_of(
        times, kind="impact", body=bodies, state=states, distance=radii, member=members
    )


def _stops(header: Header, ensemble: Ensemble) -> Events:
    """The event of `until`, for each member that met it."""
    if header.until is None:
        return events_of([])
    (kind, which, *_), system = header.until, header.system
    members = np.flatnonzero(~np.isnan(ensemble.stop_times))
    times, states = ensemble.stop_times[members], ensemble.stop_states[members]
    offsets = system.body_states(times, header.frame)[..., :3] - states[:, None, :3]
    distances = np.linalg.norm(offsets, axis=-1)
    nearest = np.where(np.array(system.gms) > 0, distances, np.inf).argmin(axis=1)
    bodies = nearest if kind == "plane" else int(which)
    distance = distances[np.arange(len(times)), bodies]
    return events_of(times, kind=kind, body=bodies, state=states, distance=distance, member=members)
