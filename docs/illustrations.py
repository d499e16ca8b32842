"""Draws the pictures of the README and of technique.md: `python docs/illustrations.py`."""

import io
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import vmass
from cards.examples import example_bytes
from modern_port.plotting.drawing import BLUE, GREY, INK, ORANGE, as_svg
from vmass.study.second_order.arc import fly_arc
from vmass.study.second_order.mass import Mass, virtual_mass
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


def draw_flight() -> None:
    """This is `vmass run --plot`, for the sample flown on past the Moon."""
    deck = vmass.read_deck(io.BytesIO(example_bytes("sample"))).replace(stop_time=80)
    deck.write_printout(io.StringIO(), plot=IMAGES / "flight.svg")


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
    draw_flight()
    for picture in pulls, step:
        (IMAGES / f"{picture.__name__}.svg").write_text(as_svg(picture()), encoding="utf-8")
