"""The modern port's paths, flattened onto a plane, with the virtual mass and the bodies in view."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle

from modern_port.checks import Floats
from modern_port.errors import InputError
from modern_port.plotting.curves import BodyPaths, Curve, Drawable, SpacecraftPaths
from modern_port.plotting.drawing import (
    GREY,
    MOST_NAMED,
    ORANGE,
    add_legend,
    add_panel,
    as_label,
    axes_to_show,
    next_colour,
)
from modern_port.plotting.frames import axes_name, origin_name
from modern_port.systems.base import System
from modern_port.systems.solar_system import SolarSystem

HEIGHT = 5.0
SPACECRAFT = "spacecraft"
"""The label of a result that is drawn alone."""
_PLANES = ("xy", "xz", "yz")
_MOST_MARKS = 40


def plot(result: Drawable, ax: Axes | None, plane: str) -> Axes:
    """What a result's `plot` does."""
    if plane not in _PLANES:
        raise InputError(f"plane must be one of {', '.join(_PLANES)}, not {plane!r}")
    axes = axes_to_show(ax, height=HEIGHT)
    unit = "km" if isinstance(getattr(result, "system", None), SolarSystem) else ""
    Picture(axes, plane).draw([(result, SPACECRAFT)], unit, may_add_panel=ax is None)
    return add_legend(axes)


class Picture:
    def __init__(self, axes: Axes, plane: str) -> None:
        self.axes, self._plane = axes, plane
        self._columns = ["xyz".index(axis) for axis in plane]
        # Whatever the axes already show stays in view.
        self._in_view = [np.transpose([axes.get_xlim(), axes.get_ylim()])] * axes.has_data()

    def draw(
        self, results: Sequence[tuple[Drawable, str]], unit: str, *, may_add_panel: bool
    ) -> None:
        """Each result comes with its label; `unit` is that of length, if it is known."""
        x_label, y_label = (f"{axis} ({unit})" if unit else axis for axis in self._plane)
        self.axes.set(xlabel=x_label, ylabel=y_label)
        curves: list[Curve] = []
        for result, label in results:
            if isinstance(paths := result._paths_to_draw(), BodyPaths):  # which come alone
                self._draw_motion(paths)
                return
            self._draw_spacecraft(paths, label)
            curves += paths.curves
        assert isinstance(paths, SpacecraftPaths)
        frame, origin = axes_name(paths.system, paths.frame), origin_name(paths.system, paths.frame)
        self.axes.set_title(f"Frame: {frame}, origin at the {origin}", fontsize=9, parse_math=False)
        if not curves:
            return
        self._fix_view(np.concatenate([curve.states for curve in curves]))
        if len(results) == 1 and paths.virtual_mass is not None and not self._in_view:
            self._draw_virtual_mass(paths.virtual_mass)
        elif len(results) == 1 and paths.ends and may_add_panel:
            self._draw_ends(paths.ends)
        longest = max(curves, key=lambda curve: float(np.ptp(curve.times)))
        self._draw_bodies(paths.system, paths.frame, longest)

    def _draw_motion(self, motion: BodyPaths) -> None:
        """Each body's path, and the body itself at the latest time."""
        body_paths = motion.curve.states.swapaxes(0, 1)
        self._fix_view(body_paths.reshape(-1, 6))
        is_few = len(body_paths) <= MOST_NAMED
        for name, radius, body_path in zip(motion.names, motion.radii, body_paths, strict=True):
            colour, label = next_colour(self.axes), as_label(name) if is_few else ""
            self._plot(body_path, color=colour, linewidth=0.9 if is_few else 0.5, label=label)
            self._plot(body_path[-1], "o", color=colour, markersize=5 if is_few else 2, zorder=4)
            x, y = body_path[-1, self._columns]
            self.axes.add_patch(Circle((x, y), radius, color=colour, alpha=0.4, linewidth=0))
        self._mark_impacts(motion.impacts)

    def _plot(self, points: Floats, *style: str, **options: Any) -> None:
        self.axes.plot(*points[..., self._columns].T, *style, **options)

    def _draw_spacecraft(self, paths: SpacecraftPaths, label: str) -> None:
        colour = next_colour(self.axes)
        if paths.ends:
            for curve in paths.curves:
                self._plot(curve.states, color=colour, linewidth=0.5, alpha=0.4)
            members = f"{len(paths.curves)} of {paths.ends.states.shape[1]:,} members"
            label = members if label == SPACECRAFT else label and f"{label}: {members}"
            self.axes.plot([], [], color=colour, label=label)
        else:
            self._plot(paths.curves[0].states, color=colour, linewidth=1.2, label=label, zorder=3)
        if paths.rows is not None and len(paths.rows) <= _MOST_MARKS:
            self._plot(paths.rows, ".", color=colour, markersize=5, zorder=3)
        self._mark_impacts(paths.impacts)

    def _mark_impacts(self, states: Sequence[Floats]) -> None:
        for state in states:
            label = "" if "impact" in self.axes.get_legend_handles_labels()[1] else "impact"
            self._plot(state, "x", color="black", label=label, zorder=5)

    def _fix_view(self, states: Floats) -> None:
        """A square around the spacecraft: the virtual mass and the bodies may be far outside."""
        points = states[:, self._columns]
        low, high = points.min(axis=0), points.max(axis=0)
        x, y = (low + high) / 2
        half = max(0.62 * (high - low).max(), 1e-6 * np.abs(points).max()) or 1.0
        corners = np.vstack([(x - half, y - half), (x + half, y + half), *self._in_view])
        (left, bottom), (right, top) = corners.min(axis=0), corners.max(axis=0)
        self.axes.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
        self.axes.locator_params(nbins=5)

    def _shows(self, points: Floats) -> bool:
        low, high = np.transpose([self.axes.get_xlim(), self.axes.get_ylim()])
        flat = points[..., self._columns]
        return bool(((low <= flat) & (flat <= high)).all(axis=-1).any())

    def _draw_virtual_mass(self, places: Floats) -> None:
        if self._shows(places):
            self._plot(places, "--", color=ORANGE, linewidth=1.0, label="virtual mass")

    def _draw_ends(self, last: Curve) -> None:
        """A second panel, since the spread is usually too small to see beside the path."""
        ends = last.states[..., self._columns].reshape(-1, 2)
        if np.isnan(ends).all():
            return
        panel = add_panel(self.axes, self.axes.get_xlabel(), self.axes.get_ylabel())
        panel.plot(*ends.T, ".", color=ORANGE, markersize=2, alpha=0.5, rasterized=True)
        panel.set_title(f"All still flying at t = {last.times[0]:g}", fontsize=9)
        panel.set_aspect("equal", adjustable="datalim")
        panel.locator_params(nbins=5)

    def _draw_bodies(self, system: System, frame: str, path: Curve) -> None:
        """Each body's path, and its disc where the spacecraft passes nearest."""
        body_paths = system.body_states(path.times, frame)[..., :3].swapaxes(0, 1)
        for name, radius, body_path in zip(system.names, system.radii, body_paths, strict=True):
            distances = np.linalg.norm(body_path - path.states[:, :3], axis=1)
            if distances.min() > radius + 2 * np.ptp(self.axes.get_xlim()):
                continue  # far in front of the picture, or far behind it
            self._plot(body_path, color=GREY, linewidth=0.6, zorder=1)
            nearest = body_path[distances.argmin()]
            x, y = nearest[self._columns]
            self.axes.add_patch(Circle((x, y), radius, color=GREY, alpha=0.4, linewidth=0))
            if self._shows(nearest) and name not in [text.get_text() for text in self.axes.texts]:
                self._plot(nearest, "o", color=GREY, markersize=3)
                self.axes.annotate(
                    name, (x, y), (7, -11), textcoords="offset points", fontsize=9, parse_math=False
                )
