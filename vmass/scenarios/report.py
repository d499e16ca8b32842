"""`Report`: a scenario's result, with all else that is written of it."""

import io
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from operator import attrgetter

import numpy as np

from modern_port.checks import Floats
from modern_port.files import Target, chosen_format
from modern_port.propagation.motion import Motion
from modern_port.propagation.results import Ensemble
from modern_port.propagation.trajectory import Trajectory, end_at_impacts
from modern_port.public import public
from modern_port.writing.formats import save
from modern_port.writing.header import Header
from modern_port.writing.tables import BodiesTable, EnsembleTable, EventRow, Rows, Table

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
        contacts = [
            EventRow(one.kind, one.body, one.time, one.state, one.distance, one.other, state)
            for one in result.events
            for state in result.states[result.times == one.time][-1:, one.body]
        ]
        totals = {name: getattr(result, name) for name in _TOTALS}
        return BodiesTable(header, result.times, result.states, contacts, result.steps, totals)
    endings = dict[int, list[EventRow]]()
    for member, event in chain(_impacts(result), _stops(header, result)):
        endings.setdefault(member, []).append(event)
    every = list(chain.from_iterable(endings.values()))
    members = _members(header, result, endings)
    return EnsembleTable(header, result.times, result.states, every, members)


def _members(
    header: Header, ensemble: Ensemble, endings: Mapping[int, Sequence[EventRow]]
) -> Iterator[Rows]:
    for member, states in enumerate(ensemble.states):
        if events := sorted(endings.get(member, ()), key=attrgetter("time")):
            last = Rows.at(header, events)
            reached = end_at_impacts(ensemble.times, states, last.times, last.states)
            yield Rows(header, *reached, events)
        else:
            yield Rows(header, ensemble.times, states)


def _impacts(ensemble: Ensemble) -> Iterator[tuple[int, EventRow]]:
    radii, states = ensemble.system.radii, ensemble.impact_states
    for member in np.flatnonzero(ensemble.impact_bodies >= 0).tolist():
        body, time = int(ensemble.impact_bodies[member]), float(ensemble.impact_times[member])
        yield member, EventRow("impact", body, time, states[member], radii[body])


def _stops(header: Header, ensemble: Ensemble) -> Iterator[tuple[int, EventRow]]:
    """The event of `until`, for each member that met it."""
    if header.until is None:
        return
    members = np.flatnonzero(~np.isnan(ensemble.stop_times))
    (kind, which, *_), system = header.until, header.system
    times, states = ensemble.stop_times[members], ensemble.stop_states[members]
    offsets = system.body_states(times, header.frame)[..., :3] - states[:, None, :3]
    distances = np.linalg.norm(offsets, axis=-1)
    nearest = np.where(np.array(system.gms) > 0, distances, np.inf).argmin(axis=1)
    for row, member in enumerate(members.tolist()):
        body = int(nearest[row] if kind == "plane" else which)
        time, distance = float(times[row]), float(distances[row, body])
        yield member, EventRow(str(kind), body, time, states[row], distance)
