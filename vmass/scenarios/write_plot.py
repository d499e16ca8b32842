"""The picture of `vmass propagate --plot`."""

import warnings
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes

from modern_port.checks import Floats
from modern_port.plotting.drawing import (
    BLUE,
    GREY,
    INK,
    MOST_NAMED,
    add_panel,
    new_axes,
    save,
    with_legend,
)
from modern_port.plotting.paths import HEIGHT, SPACECRAFT, Picture
from modern_port.units import SECONDS
from vmass.scenarios.report import Report
from vmass.scenarios.scenario import Scenario

_HOUR = SECONDS["h"]
_MOST_BEND = 0.4  # the share by which the velocity changes between 16 rows to a circle
# Names from a file are text, not mathematics.
_STYLE = {"text.parse_math": False}


def draw(
    scenarios: Sequence[Scenario], reports: Sequence[Report], path: Path, suffix: str, plane: str
) -> None:
    """`suffix` gives the kind of file, and `plane` the axes, such as "xz"."""
    first = scenarios[0]
    with rc_context(_STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        # Of a missing glyph, or what the flight has said already and says again as it is drawn.
        warnings.simplefilter("ignore", UserWarning)
        axes = new_axes("", "", height=HEIGHT)
        results = [(one.result, _label(one._header.name, len(reports))) for one in reports]
        Picture(axes, plane).draw(results, first.length_unit or "", may_add_panel=True)
        if first._reference:
            times, states = first._reference
            is_rotating = first.frame == "rotating"
            _draw_file(
                axes, first.system.to_rotating(states, times) if is_rotating else states, plane
            )
            _draw_miss(axes, reports[0], first.t0)
        save(with_legend(axes), path, suffix)


def _draw_file(axes: Axes, states: Floats, plane: str) -> None:
    """Rows are joined where a chord follows the path, and are marked where it would not."""
    bends = np.linalg.norm(np.diff(states[:, 3:], axis=0), axis=1)
    gaps = np.flatnonzero(bends > _MOST_BEND * np.linalg.norm(states[1:, 3:], axis=1))
    places = np.insert(states[:, ["xyz".index(axis) for axis in plane]], gaps + 1, np.nan, axis=0)
    breaks = np.flatnonzero(np.isnan(places[:, 0]))
    axes.plot(
        *places.T,
        linestyle=":" if len(gaps) < len(bends) else "",
        marker="+" if len(gaps) else "",
        markevery=np.union1d(breaks - 1, breaks + 1).tolist(),
        markeredgewidth=0.7,
        color=INK,
        linewidth=1.0,
        label="the file",
        zorder=4,
    )


def _draw_miss(axes: Axes, report: Report, t0: float) -> None:
    header = report._header
    assert report.miss is not None and report.jumps is not None and header.units.epoch
    (date,), scale = header.dates(np.array([t0])) or [""], header.units.epoch.scale
    panel = add_panel(axes, f"hours since {date[:19]} {scale}", "miss (m)")
    metres = 1000 * report.miss
    panel.plot((report.result.times - t0) / _HOUR, metres, color=BLUE, linewidth=1.2)
    for index, time in enumerate(report.jumps[:, 0]):
        label = "" if index else "the file's velocity jumps"
        panel.axvline((time - t0) / _HOUR, color=GREY, linewidth=0.7, label=label, zorder=1)
    if len(report.jumps) and metres.max() > 1:
        # Before the first jump the miss is far smaller than after it.
        panel.set_yscale("symlog", linthresh=1.0, linscale=0.5)
        panel.yaxis.set_major_formatter("{x:,.0f}")
    panel.set_ylim(bottom=0)
    panel.set_title("Miss of the file's positions", fontsize=9)


def _label(name: str, count: int) -> str:
    if count == 1:
        return SPACECRAFT
    return f"problem {name}" if count <= MOST_NAMED else ""
