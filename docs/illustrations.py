"""Draws the pictures of the README and of technique.md: `python docs/illustrations.py`."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from modern_port.plotting.drawing import BLUE, GREEN, GREY, INK, ORANGE, as_svg
from vmass.study import sample
from vmass.study.second_order.arc import fly_arc
from vmass.study.second_order.mass import Mass, virtual_mass
from vmass.study.second_order.procedures import Controls
from vmass.study.second_order.vector import ZERO, Vector

IMAGES = Path(__file__).parent / "images"


def blank_axes(width: float, height: float) -> Axes:
    axes = Figure(figsize=(width, height), layout="constrained").add_subplot(aspect="equal")
    axes.set_axis_off()
    axes.margins(0.08, 0.2)
    return axes


def label(axes: Axes, text: str, at: Vector, shift: tuple[int, int], colour: str = INK) -> None:
    placing = {"textcoords": "offset points", "ha": "center", "va": "center"}
    axes.annotate(text, (at.x, at.y), shift, color=colour, **placing)


def line(axes: Axes, points: list[Vector], style: str, colour: str, **looks: float) -> None:
    axes.plot([p.x for p in points], [p.y for p in points], style, color=colour, **looks)


def arrow(axes: Axes, start: Vector, length: Vector, colour: str) -> None:
    end = start + length
    looks = {"arrowstyle": "-|>", "color": colour, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", (end.x, end.y), (start.x, start.y), arrowprops=looks)


def flight() -> Axes:
    def turned(position: Vector) -> Vector:
        return Vector(position.y, -position.x, 0.0)

    points = sample.research_points(sample.POSITION, sample.VELOCITY, Controls(0.01), 80.0)
    axes = blank_axes(8.0, 2.5)
    moon = [turned(sample.earth_and_moon(time)[1].position) for time in np.linspace(57, 80)]
    line(axes, moon, ":", GREY)
    label(axes, "Moon", moon[0], (0, -9), GREY)
    line(axes, [turned(point.mass.position) for point in points], "-", ORANGE)
    line(axes, [turned(point.position) for point in points], "-", BLUE)
    for hour in 30, 40, 50, 55, 60:
        point = min(points, key=lambda point: abs(point.time - hour))
        craft, mass = turned(point.position), turned(point.mass.position)
        line(axes, [craft, mass], "--", GREY, linewidth=0.7)
        line(axes, [craft], "o", BLUE, markersize=3)
        line(
            axes, [mass], "o", ORANGE, markersize=14 * (point.mass.gm / sample.TOTAL_GM) ** (1 / 3)
        )
        label(axes, f"{hour} h" if hour == 30 else f"{hour}", craft, (0, 9), BLUE)
        if hour == 30:
            label(axes, "spacecraft", craft, (0, 22), BLUE)
        if hour == 55:
            label(axes, "virtual mass", mass, (0, -14), ORANGE)
    earth = turned(sample.earth_and_moon(0.0)[0].position)
    line(axes, [earth], "o", GREEN, markersize=14)
    label(axes, "Earth", earth, (0, 17), GREEN)
    return axes


def pulls() -> Axes:
    craft = Vector(0.72, 0.36, 0.0)
    bodies = [Mass(1.0, ZERO, ZERO), Mass(0.25, Vector(1.0, 0.0, 0.0), ZERO)]
    mass = virtual_mass(bodies, craft, ZERO)
    axes = blank_axes(5.0, 2.4)
    drawn = zip([*bodies, mass], ("body 1", "body 2", "virtual mass"), strict=True)
    for (body, name), colour in zip(drawn, (GREY, GREY, ORANGE), strict=True):
        offset = body.position - craft
        line(axes, [craft, body.position], ":", colour, linewidth=0.8)
        line(axes, [body.position], "o", colour, markersize=20 * body.gm ** (1 / 3))
        arrow(axes, craft, offset * (0.14 * body.gm / abs(offset) ** 3), colour)
        label(axes, name, body.position, (0, -18), colour)
    line(axes, [craft], "o", BLUE)
    label(axes, "spacecraft", craft, (0, 11), BLUE)
    return axes


def step() -> Axes:
    start, velocity, tangent_time = Vector(-0.5, 0.8, 0.0), Vector(1.0, 0.4, 0.0), 1.1
    arc = [fly_arc(1.0, start, velocity, t).position for t in np.linspace(1e-9, tangent_time)]
    sigma = start + velocity * tangent_time
    axes = blank_axes(4.0, 3.2)
    line(axes, [start, ZERO, sigma], ":", GREY, linewidth=0.8)
    arrow(axes, start, sigma - start, GREY)
    line(axes, arc, "-", BLUE)
    line(axes, [start, arc[-1]], "o", BLUE)
    line(axes, [ZERO], "o", ORANGE, markersize=14)
    label(axes, "virtual mass", ZERO, (0, -15), ORANGE)
    label(axes, "start", start, (-6, 12), BLUE)
    label(axes, "end", arc[-1], (18, -3), BLUE)
    label(axes, "conic", arc[len(arc) // 2], (-4, -12), BLUE)
    label(axes, "along the tangent", sigma, (-42, 8), GREY)
    return axes


if __name__ == "__main__":
    for picture in flight, pulls, step:
        (IMAGES / f"{picture.__name__}.svg").write_text(as_svg(picture()), encoding="utf-8")
