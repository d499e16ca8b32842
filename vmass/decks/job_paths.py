"""The paths of the 1966 program's problems, on the inertial x-y plane."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from cards.model import Problem
from modern_port.checks import Floats
from modern_port.plotting.drawing import (
    BLUE,
    GREEN,
    GREY,
    INK,
    MOST_NAMED,
    ORANGE,
    dress,
    next_colour,
)
from vmass.decks.tracks import EARTH, MOON, SPACECRAFT, TIME_AND_GM, VIRTUAL_MASS

HEIGHT = 4.6
MOST_PANELS = 8
_MOON = ("Moon", GREY, ":")
_VIRTUAL_MASS = ("virtual mass", ORANGE, "-")
# Two times are both labelled if their marks are this many inches apart.
_LABEL_GAP = 0.25


def draw_tracks(axes: Axes, tracks: Sequence[tuple[int, ArrayLike]]) -> None:
    """Each problem comes as its number and its `Track`; NaN is not drawn."""
    is_alone = len(tracks) == 1 and not axes.has_data()
    earth = ("Earth", GREEN if is_alone else INK, "-")  # the third spacecraft is green
    for number, given in tracks:
        track = np.asarray(given)
        label = "spacecraft" if len(tracks) == 1 else f"problem {number}"
        spacecraft = (label if len(tracks) <= MOST_NAMED else "", next_colour(axes), "-")
        curves = (earth, _MOON, _VIRTUAL_MASS if is_alone else None, spacecraft)
        for curve, path in zip(curves, track.swapaxes(0, 1), strict=False):
            if curve and not np.isnan(path).all():
                name, colour, style = curve
                axes.plot(
                    *path.T, style, color=colour, label=name, marker="o", markevery=[-1], ms=4
                )
        # The track in an older pickle has no times.
        if is_alone and track.shape[1] > TIME_AND_GM:
            _mark_times(axes, track)
    axes.set(xlabel="x, in the deck's unit of length", ylabel="y")
    axes.set_aspect("equal", adjustable="datalim")
    axes.locator_params(nbins=5)


def _mark_times(axes: Axes, track: Floats) -> None:
    """At round times, tie the spacecraft to its virtual mass, whose dot shows its magnitude."""
    size = np.ptp(_in_view(track), axis=0).max()
    if not (times := _round_times(track, size)):
        return
    points = _at(track, times)
    craft, mass, gm = points[:, SPACECRAFT], points[:, VIRTUAL_MASS], points[:, TIME_AND_GM, 1]
    ties = list(np.stack([craft, mass], axis=1))
    label = "tie, at the time marked"
    axes.add_collection(LineCollection(ties, colors=GREY, ls="--", lw=0.7, label=label, zorder=1))
    areas = 8 + 60 * np.abs(gm) ** (2 / 3)
    axes.scatter(mass[:, 0], mass[:, 1], s=areas, color=ORANGE, lw=0, zorder=2.5)
    axes.scatter(craft[:, 0], craft[:, 1], s=9, color=BLUE, zorder=2.6)
    labelled: list[Floats] = []
    gap = _LABEL_GAP * size / (axes.bbox.width / axes.figure.dpi)
    for time, place in zip(times, craft, strict=True):
        if all(np.hypot(*(place - other)) > gap for other in labelled):
            labelled.append(place)
            _label(axes, f"{time:.10g}", place, 8, BLUE)


def _round_times(track: Floats, size: float) -> list[float]:
    """About eight, and one more halfway between any two at which the virtual mass is far apart."""
    first, last = track[[0, -1], TIME_AND_GM, 0]
    ticks = np.array(MaxNLocator(10, steps=[1, 2, 5, 10]).tick_values(first, last))
    moves = np.hypot(*np.diff(_at(track, ticks)[:, VIRTUAL_MASS], axis=0).T)
    halves = ((ticks[1:] + ticks[:-1]) / 2)[moves > size / 3]
    return sorted(time for time in [*ticks, *halves] if first < time <= last)


def _at(track: Floats, times: ArrayLike) -> Floats:
    """On the straight lines that are drawn between the steps."""
    known, wanted = track[:, TIME_AND_GM, 0], np.asarray(times, float)
    return np.apply_along_axis(lambda values: np.interp(wanted, known, values), 0, track)


def _label(axes: Axes, text: str, place: Floats, above: float, colour: str) -> None:
    axes.annotate(
        text,
        tuple(place),
        (0, above),
        textcoords="offset points",
        ha="center",
        va="center",
        color=colour,
        fontsize=9,
        bbox={"color": "white", "alpha": 0.75, "pad": 0.5, "linewidth": 0},
    )


def _in_view(track: Floats) -> Floats:
    return np.vstack([track[:, SPACECRAFT], track[:, VIRTUAL_MASS]])


def flight_picture(
    flights: Sequence[tuple[Problem, ArrayLike]], total: int = 1, width: float = 8.0
) -> Figure:
    """One panel for each problem, of `total` that the job has. The width is in inches."""
    tracks = [np.array(track) for _, track in flights]
    spans = [np.ptp(_in_view(track), axis=0) for track in tracks]
    shapes = [np.clip(span.min() / span.max(), 1.6 / width, 0.75) for span in spans]
    heights = [(width - 1) * shape + 0.6 + 0.25 * (total > 1) for shape in shapes]
    columns = 5 if width > 7 else 3
    picture = Figure(figsize=(width, sum(heights) + 1.6 / columns), layout="compressed")
    grid = picture.add_gridspec(len(flights), 1, height_ratios=heights)
    for row, ((problem, _), track) in enumerate(zip(flights, tracks, strict=True)):
        axes = picture.add_subplot(grid[row])
        _draw_panel(axes, problem, track, shapes[row])
        if total > 1:
            axes.set_title(f"Problem {problem.number}", loc="left", fontsize=10)
    if total > len(flights):
        picture.supxlabel(f"The first {len(flights)} of {total:,} problems", fontsize=10)
    entries = picture.axes[0].get_legend_handles_labels()
    picture.legend(*entries, loc="outside upper center", ncols=columns, frameon=False, fontsize=9)
    return picture


def _draw_panel(axes: Axes, problem: Problem, track: Floats, shape: float) -> None:
    """The view is close about the flight. `shape` is its height over its width."""
    # A tall flight is turned by a quarter. Its x then grows downwards, as seen from +z.
    width, height = np.ptp(_in_view(track), axis=0)
    if is_turned := height > 1.5 * width:
        track[:, :TIME_AND_GM] = track[:, :TIME_AND_GM, ::-1]
    draw_tracks(axes, [(problem.number, track)])
    across, up = "yx" if is_turned else "xy"
    dress(axes, f"{across}, in the deck's unit of length", up)
    bodies = (EARTH, problem.earth_radius, GREEN), (MOON, problem.moon_radius, GREY)
    for body, radius, colour in bodies:
        disc = Circle(tuple(track[-1, body]), max(float(radius), 0), color=colour, alpha=0.5, lw=0)
        axes.add_artist(disc).set_in_layout(False)
    _label(axes, "Earth", track[-1, EARTH], 14, GREEN)
    _label(axes, "Moon", track[-1, MOON], -14, GREY)
    seen = _in_view(track)
    centre, span = (seen.min(axis=0) + seen.max(axis=0)) / 2, np.ptp(seen, axis=0)
    reach = np.array([-0.55, 0.55]) * max(span[0], 1.08 * span[1] / shape)
    axes.set_aspect("equal", adjustable="box")
    axes.set(xlim=centre[0] + reach, ylim=centre[1] + reach * (-shape if is_turned else shape))
