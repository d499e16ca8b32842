"""A free return's paths: among the stars, and turning with the Moon as a figure of eight."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle
from numpy.typing import NDArray

from modern_port.design.free_return import Course, FreeReturn
from modern_port.design.patched_conic import SPHERE_RADIUS
from modern_port.plotting.drawing import BLUE, GREEN, GREY, INK, ORANGE, dress, save

_UNIT = 1000.0  # km


def draw(trip: FreeReturn, path: Path, suffix: str) -> None:
    figure = Figure(figsize=(6.4, 6.2), layout="constrained")
    fixed, turning = figure.subplots(2)
    _draw_view(fixed, trip, "From the Earth, with the Moon at perilune", turns=False)
    _draw_view(turning, trip, "Turning with the Moon", turns=True)
    handles, labels = turning.get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=4, frameon=False, fontsize=9)
    figure.suptitle(f"Lunar free return at {trip.speed:.10g} km/s from {trip.altitude:.10g} km")
    save(figure, path, suffix)


def _paths(course: Course, turns: bool) -> tuple[NDArray[np.complex128], NDArray[np.complex128]]:
    """The spacecraft's and the Moon's, as x + iy."""
    planar = np.array([course.positions, course.moon_positions]) / _UNIT
    craft, moon = planar[..., 0] + 1j * planar[..., 1]
    rotation = np.abs(moon) / moon if turns else 1
    return craft * rotation, moon * rotation


def _draw_view(axes: Axes, trip: FreeReturn, title: str, *, turns: bool) -> None:
    craft, moon = _paths(trip.patched, turns)
    axes.plot(craft.real, craft.imag, color=ORANGE, linestyle="--", label="patched conic")
    # As a plain artist, the Moon's track does not widen the view.
    axes.add_artist(Line2D(moon.real, moon.imag, color=GREY, linewidth=0.6))
    flown, _ = _paths(trip.flown, turns)
    axes.plot(flown.real, flown.imag, color=BLUE, label="three bodies")
    if trip.corrected:
        corrected, _ = _paths(trip.corrected, turns)
        axes.plot(corrected.real, corrected.imag, color=GREEN, linewidth=1.1, label="corrected")
    _draw_arrow(axes, craft[len(craft) // 4 :], ORANGE)
    _draw_arrow(axes, flown[3 * len(flown) // 4 :], BLUE)

    # The patched conic is symmetric in time, so its perilune is in the middle.
    at_perilune = moon[len(moon) // 2]
    centre = at_perilune.real, at_perilune.imag
    sphere = Circle(centre, SPHERE_RADIUS / _UNIT, fill=False, color=GREY, linestyle=":")
    axes.add_patch(sphere).set_label("sphere of influence")
    for name, place, radius in zip(
        trip.system.names, [(0.0, 0.0), centre], trip.system.radii, strict=True
    ):
        axes.add_patch(Circle(place, radius / _UNIT, color=INK, zorder=3))
        axes.annotate(
            name, place, (3, -20) if turns else (6, 12), textcoords="offset points", fontsize=9
        )

    dress(axes, "x (1000 km)", "y (1000 km)")
    axes.set_title(title, fontsize=10)
    axes.set_aspect("equal", adjustable="datalim")


def _draw_arrow(axes: Axes, path: NDArray[np.complex128], colour: str) -> None:
    tail, head = ((point.real, point.imag) for point in path[:2])
    style = {"arrowstyle": "-|>", "color": colour, "mutation_scale": 16}
    axes.annotate("", head, tail, arrowprops=style)
