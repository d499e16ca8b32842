"""What `run_deck` returns."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from modern_port.public import public
from vmass.decks.page_text import FORM_FEED
from vmass.decks.prints import Print
from vmass.decks.tracks import Track

if TYPE_CHECKING:
    from matplotlib.axes import Axes

try:
    from numpy import array

    from modern_port.checks import Floats
except ImportError:  # the 1966 job runs without numpy
    array = Floats = list  # type: ignore[assignment]

_MOST_LISTED = 3
_TRACKED = ("earth_position", "moon_position", "virtual_mass_position", "position")


@public
@dataclass(frozen=True, eq=False)
class ProblemResult:
    """What one problem printed, in the deck's units; row i of each array is its i-th print.

    Where numpy is not installed, each array is a list of its rows.

    Attributes:
        number: The one on its PROBLEM card.
        ending: "stop_time", "earth_impact" or "moon_impact".
        times: Shape (n,).
        states: Shape (n, 6): the spacecraft's inertial position and velocity.
        reasons: Why each row was printed: "start", "interval", "axis_crossing" or the `ending`.
        printed: Every printed quantity by name, of shape (n,) or, for a vector, (n, 4): x, y, z
            and the resultant.
    """

    number: int
    ending: str
    times: Floats = field(repr=False)
    states: Floats = field(repr=False)
    reasons: tuple[str, ...] = field(repr=False)
    printed: dict[str, Floats] = field(repr=False)
    _track: Floats | None = field(default=None, repr=False)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw this problem alone, as `JobResult.plot` would."""
        return _plot([self], ax)

    def _drawn_track(self) -> Floats:
        """A pickle of release 1.0.0 has no track, so what was printed stands for it."""
        import numpy as np

        if self._track is not None:
            return self._track
        unprinted = np.full((len(self.times), 2), np.nan)
        return np.stack([self.printed.get(name, unprinted)[:, :2] for name in _TRACKED], axis=1)


@public
@dataclass(frozen=True, eq=False, repr=False)
class JobResult:
    """What `run_deck` returns.

    Attributes:
        printout: The pages as text, each begun by a form feed.
        problems: The numbers on them, problem by problem, in the deck's units.
    """

    printout: str
    problems: tuple[ProblemResult, ...]

    def __repr__(self) -> str:
        parts = [f"problem {each.number} to {each.ending}" for each in self.problems[:_MOST_LISTED]]
        if (more := len(self.problems) - _MOST_LISTED) > 0:
            parts.append(f"{more:,} more")
        pages = self.printout.count(FORM_FEED)
        return f"<JobResult: {pages:,} page{'s' * (pages != 1)}; {', '.join(parts)}>"

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw each problem's path and the bodies' on matplotlib's `ax`, and return it.

        With no `ax` it makes a pyplot figure. The plane is the inertial x-y, in the deck's unit.
        The curves follow the program's steps, however few the prints.
        """
        return _plot(self.problems, ax)


def _plot(problems: Sequence[ProblemResult], ax: "Axes | None") -> "Axes":
    from modern_port.plotting.drawing import add_legend, axes_to_show
    from vmass.decks.job_paths import HEIGHT, draw_tracks

    axes = axes_to_show(ax, height=HEIGHT)
    draw_tracks(axes, [(each.number, each._drawn_track()) for each in problems])
    return add_legend(axes)


def by_problem(prints: Sequence[Print], tracks: Iterable[Track]) -> Iterator[ProblemResult]:
    ends = [end for end, each in enumerate(prints, 1) if each.is_last]
    for start, end, track in zip([0, *ends], ends, tracks, strict=False):
        own, last = prints[start:end], prints[end - 1]
        printed = {name: array([each.values[name] for each in own]) for name in last.values}
        states = array([each.state for each in own])
        reasons = tuple(each.reason for each in own)
        yield ProblemResult(
            last.problem, last.reason, printed["time"], states, reasons, printed, array(track)
        )
