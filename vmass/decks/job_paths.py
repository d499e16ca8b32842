"""The paths of the 1966 program's problems, on the inertial x-y plane."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from modern_port.plotting.drawing import GREEN, GREY, INK, MOST_NAMED, ORANGE, next_colour

HEIGHT = 4.6
_MOON = ("Moon", GREY, ":")
_VIRTUAL_MASS = ("virtual mass", ORANGE, "--")


def draw_tracks(axes: Axes, tracks: Sequence[tuple[int, ArrayLike]]) -> None:
    """Each problem comes as its number and a track of shape (points, 4, 2); NaN is not drawn."""
    is_alone = len(tracks) == 1 and not axes.has_data()
    earth = ("Earth", GREEN if is_alone else INK, "-")  # the third spacecraft is green
    for number, track in tracks:
        label = "spacecraft" if len(tracks) == 1 else f"problem {number}"
        spacecraft = (label if len(tracks) <= MOST_NAMED else "", next_colour(axes), "-")
        curves = (earth, _MOON, _VIRTUAL_MASS if is_alone else None, spacecraft)
        for curve, path in zip(curves, np.asarray(track).swapaxes(0, 1), strict=True):
            if curve and not np.isnan(path).all():
                name, colour, style = curve
                axes.plot(
                    *path.T, style, color=colour, label=name, marker="o", markevery=[-1], ms=4
                )
    axes.set(xlabel="x, in the deck's unit of length", ylabel="y")
    axes.set_aspect("equal", adjustable="datalim")
    axes.locator_params(nbins=5)
