"""`Scenario`: one spacecraft or problem of a file, ready to fly."""

import io
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

import vmass
from modern_port.checks import Floats, flag
from modern_port.errors import InputError
from modern_port.forces.kinds import Kind
from modern_port.propagation.bodies import propagate_bodies
from modern_port.propagation.ensemble import propagate_many
from modern_port.propagation.motion import Motion
from modern_port.propagation.requests import time_array
from modern_port.propagation.results import Ensemble
from modern_port.propagation.trajectory import Labels, Trajectory, propagate
from modern_port.public import public
from modern_port.systems.base import System
from modern_port.systems.solar_system import SolarSystem
from modern_port.writing import sheets
from modern_port.writing.header import checked_header
from modern_port.writing.summaries import counted, summary
from vmass.scenarios.free_bodies import FreeSystem
from vmass.scenarios.places import blaming
from vmass.scenarios.report import Report

MOST_ROWS = 20_000_000
"""A gigabyte of states. More is far likelier a slip in a unit than a wish."""
_MOST_MATRICES = MOST_ROWS // 20

_Progress = Callable[[float], object] | None


@public
@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Scenario:
    """One spacecraft or problem, as `read_scenarios` gives it, in its file's units.

    `dataclasses.replace` makes one that differs, such as in its `times`.

    Attributes:
        name: The spacecraft's, or the problem's number.
        system: The bodies. Of a 'free' system it has only the `names`, `gms` and `radii`.
        state: The start, of shape (6,), in `frame`. Of a 'free' system, a row for each body.
        times: Of the rows wanted, of shape (n,).
        t0: The time of `state`.
        tolerance: As `vmass.propagate` takes it, and so are `frame`, `forces` and `until`.
        members: The starts of an ensemble, dispersed about `state`, of shape (members, 6); or None.
        length_unit: Such as "nmi"; None if the file does not say. So are `time_unit` and `epoch`.
        notes: What was passed over in the file, such as titles.
        files: The kernels and gravity files that the namelist names.
    """

    name: str
    system: System
    state: Floats
    times: Floats
    t0: float
    tolerance: float
    frame: str
    forces: tuple[Kind, ...]
    until: tuple[str | int | float, ...] | None
    members: Floats | None
    length_unit: str | None
    time_unit: str | None
    epoch: str | None
    notes: tuple[str, ...] = ()
    files: tuple[Path, ...] = ()
    _place: str
    """The file and line, to open a message."""
    _engine_place: str
    _interval: float | None
    _errors: Floats | None
    """For a linear covariance: each row is an error of one sigma in the start."""
    _reference: tuple[Floats, Floats] | None = None
    """The times and the inertial states of the trajectory file that it starts on."""

    def __repr__(self) -> str:
        parts = [summary(time_array(self.times), self.frame, self.system)]
        if self.forces:
            parts.append(counted(len(self.forces), "force"))
        if self.members is not None:
            parts.append(counted(len(self.members), "member"))
        return f"<Scenario {self.name}: {', '.join(parts)}>"

    def propagate(
        self, *, transitions: bool = False, workers: int | None = None, progress: _Progress = None
    ) -> Trajectory | Ensemble | Motion:
        """Fly it: to an `Ensemble` if it has members, or a `Motion` if its system is 'free'.

        Otherwise the result is a `Trajectory`, whose `write` knows this scenario's name, units,
        epoch and sigmas. The keywords are those of `vmass.propagate` and `vmass.propagate_many`.

        Raises:
            InputError: A value cannot be used, or the start is inside a body.
            PropagationError: The path cannot be followed.
        """
        system, options = self.system, (self.times, self.t0, self.tolerance)
        with blaming(self._place, self._engine_place):
            if flag("transitions", transitions) and isinstance(system, FreeSystem):
                raise InputError("a 'free' system has no transition matrices")
            if isinstance(system, FreeSystem):
                return propagate_bodies(
                    system.gms,
                    self.state,
                    *options,
                    radii=system.radii,
                    names=system.names,
                    progress=progress,
                )
            if self.members is None:
                return self._trajectory(transitions, progress)
            if transitions:
                raise InputError("--transitions is for single flights, not for members")
            return propagate_many(
                system,
                self.members,
                *options,
                self.frame,
                forces=self.forces,
                until=self.until,
                workers=workers,
                progress=progress,
            )

    def report(
        self, *, transitions: bool = False, workers: int | None = None, progress: _Progress = None
    ) -> Report:
        """Fly it as `propagate` does, and work out all else that the command reports.

        That is the covariance, if it has sigmas; and the miss and the jumps, if it has the times
        of the trajectory file that it was read from.
        """
        result = self.propagate(transitions=transitions, workers=workers, progress=progress)
        # The flight's own `until` has its body as an index.
        extras = None if isinstance(result, Motion) else result._request and result._request[-1]
        forces, until = (extras.forces, extras.until) if extras else ((), None)
        header = checked_header(
            self.system, self.frame, self.tolerance, forces, until, self._labels()
        )
        known = self._reference
        if not (known and isinstance(result, Trajectory) and np.array_equal(self.times, known[0])):
            return Report(result, header)
        from vmass.ephemerides.comparison import compared

        return Report(result, header, *compared(header, result, *known, progress))

    def deck(self) -> "vmass.Deck":
        """Its start as a deck for the 1966 program, in km and hours.

        The deck's circular pair puts the Moon where it is when this flight passes nearest.

        Raises:
            InputError: It is no single flight, forwards in time, near the real Earth and Moon.
        """
        from vmass.decks.fitting import fitted_deck

        with blaming(self._place, self._engine_place):
            if not isinstance(self.system, SolarSystem):
                raise InputError("a deck is fitted only to a flight in the solar system")
            if self.members is not None:
                raise InputError("a deck cannot hold an ensemble")
            path = _ends_only(replace(self, _errors=None))._trajectory(False, None)
            return vmass.read_deck(
                io.StringIO(fitted_deck(path, self.t0, self.forces)), check=False
            )

    def _trajectory(self, transitions: bool, progress: _Progress) -> Trajectory:
        needs_matrices = transitions or self._errors is not None
        if needs_matrices and (count := np.size(self.times)) > _MOST_MATRICES:
            raise InputError(f"{count:,} matrices are too many; the limit is {_MOST_MATRICES:,}")
        path = propagate(
            *(self.system, self.state, self.times, self.t0, self.tolerance, self.frame),
            forces=self.forces,
            until=self.until,
            transitions=needs_matrices,
            find_events=True,
            progress=progress,
        )
        vars(path)["_labels"] = self._labels() | {"has_transitions": transitions}
        return path

    def _labels(self) -> Labels:
        return Labels(
            name=self.name,
            length_unit=self.length_unit,
            time_unit=self.time_unit,
            epoch=self.epoch,
            interval=self._interval,
            errors=self._errors,
        )


def _ends_only(scenario: Scenario) -> Scenario:
    times = time_array(scenario.times)
    return replace(scenario, times=np.array([times.min(), times.max()]))


def report_for_csv(
    scenario: Scenario, *, transitions: bool, workers: int | None, progress: _Progress
) -> Report:
    """As `Scenario.report`, but a long table of plain states is left for the writer to fly."""
    extras = scenario.members, scenario._errors, scenario._reference
    is_plain = scenario.state.ndim == 1 and not transitions and all(one is None for one in extras)
    if not is_plain or len(scenario.times) <= sheets.ROWS_FLOWN_AT_ONCE:
        return scenario.report(transitions=transitions, workers=workers, progress=progress)
    return replace(_ends_only(scenario).report(progress=progress), _unflown=scenario.times)
