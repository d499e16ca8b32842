"""`Report`: a result with all that is written of it, and the choice of its writer."""

import io
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, TextIO, TypedDict

import numpy as np

from modern_port.checks import Floats, flag
from modern_port.errors import InputError, file_error
from modern_port.files import Target, chosen_format, open_output
from modern_port.plotting.frames import origin_name
from modern_port.propagation.motion import Motion
from modern_port.propagation.results import Ensemble
from modern_port.propagation.trajectory import Trajectory
from modern_port.public import public
from modern_port.writing.header import Header, checked_units

FORMATS = ("text", "csv", "json", "oem")


@public
class Jump(NamedTuple):
    """A change in a trajectory file's velocity that the forces do not explain, such as a burn.

    Attributes:
        time: Of the row before it, in seconds.
        next_time: Of the row after it. A long burn has many rows between the two.
        delta_v: Its size, in km/s.
        distance: By which a coast from the first of those rows misses the second, in km.
    """

    time: float
    next_time: float
    delta_v: float
    distance: float


@public
@dataclass(frozen=True, eq=False, repr=False)
class Report:
    """All that `vmass propagate` says of one `Scenario`. `str(report)` is the command's text.

    Attributes:
        result: What `Scenario.propagate` returns.
        covariance: Shape (n, 6, 6): the linear one at each row, for a single spacecraft that has
            sigmas; else None.
        miss: Shape (n,): each row's distance from the trajectory file that the scenario was read
            from, in km; else None.
        jumps: Each `Jump` in that file's velocity, in order of time.
    """

    result: Trajectory | Ensemble | Motion
    _header: Header
    covariance: Floats | None = None
    miss: Floats | None = None
    jumps: tuple[Jump, ...] = ()
    _transitions: Floats | None = None
    """If they were asked for, and not just needed for the covariance."""
    _times: Floats | None = None
    """If given, `result` has only the ends, and the CSV writer flies these rows in parts."""

    def __repr__(self) -> str:
        miss = "" if self.miss is None else f", worst miss {self.miss.max():.3g} km"
        return f"<Report of {self._header.name}: {repr(self.result)[1:-1]}{miss}>"

    def __str__(self) -> str:
        write_reports([self], stream := io.StringIO(), "text")
        return stream.getvalue()

    def write(self, target: Target, format: str | None = None, *, events: bool = False) -> None:
        """Write "text", "csv", "json" or "oem" to a file's name, or to an open file.

        By default the name's ending chooses, or else it is text. With `events`, a CSV has a row
        for each event instead of each time. An OEM holds one trajectory, with units and an epoch.

        Raises:
            InputError: The format cannot hold this result.
            FileError: The file cannot be written.
        """
        format = chosen_format(target, format, FORMATS)
        if flag("events", events) and format != "csv":
            raise InputError("events=True goes with csv; text and json always list the events")
        if format == "oem" and not isinstance(self.result, Trajectory):
            raise InputError("an OEM holds one trajectory; use csv or json")
        if target is None:
            raise InputError("target must be a file's name or an open file, not None")
        try:
            with open_output(target) as stream:
                write_reports([self], stream, format, events=events)
        except OSError as error:
            raise file_error(error) from None


def write_reports(
    reports: Sequence[Report], stream: TextIO, format: str, *, events: bool = False
) -> None:
    """Each writer loads when it is needed. An OEM takes one report, of a `Trajectory`."""
    match format:
        case "csv":
            from modern_port.writing.write_csv import write_csv

            write_csv(reports, stream, events=events)
        case "json":
            from modern_port.writing.write_json import write_json

            write_json(reports, stream)
        case "oem":
            from modern_port.writing.write_oem import write_oem

            write_oem(reports[0], stream)
        case _:
            from modern_port.writing.write_text import write_text

            write_text(reports, stream)


class Labels(TypedDict, total=False):
    """What a scenario tells its `Trajectory`. It is a plain dictionary, since it is pickled."""

    name: str
    length_unit: str | None
    time_unit: str | None
    epoch: str | None
    interval: float | None
    errors: Floats | None
    """For a linear covariance: each row is an error of one sigma in the start."""
    has_transitions: bool


def label(path: Trajectory, labels: Labels) -> None:
    vars(path)["_labels"] = labels


def report_of(path: Trajectory, **keywords: object) -> Report:
    """A keyword of `Trajectory.write` that is not None takes the place of that label."""
    labels: Labels = vars(path).get("_labels", {})
    given = {**labels, **{key: value for key, value in keywords.items() if value is not None}}
    if not isinstance(name := given.get("name", "1"), str) or not name.strip():
        raise InputError(f"name must be some text, not {name!r:.60}")
    _, _, _, tolerance, _, extras = path._request
    header = Header(
        name,
        path.system,
        path.frame,
        origin_name(path.system, path.frame),
        tolerance,
        checked_units(path.system, *map(given.get, ("length_unit", "time_unit", "epoch"))),
        extras.forces if extras else (),
        extras.until if extras else None,
        labels.get("interval"),
    )
    matrices, covariance = path.transitions, None
    if matrices is not None and (errors := labels.get("errors")) is not None:
        carried = matrices @ errors.T
        covariance = np.asarray(carried @ carried.transpose(0, 2, 1))
    shown = matrices if labels.get("has_transitions", True) else None
    return Report(path, header, covariance, _transitions=shown)
