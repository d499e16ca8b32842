"""What the plots share. Figures are small enough that their labels can be read on a phone."""

import io
from pathlib import Path
from weakref import WeakKeyDictionary

from matplotlib import rc_context, rcParams
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from modern_port.errors import InputError

# Okabe and Ito's colours, which readers with a colour deficiency can tell apart.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#56b4e9", "#e69f00")
BLUE, ORANGE, GREEN = COLOURS[:3]
GREY = "#70767d"
INK = "#1d2228"

MOST_NAMED = 6
"""With more paths than colours, a legend could not tell them apart."""

_WIDTH = 4.8
_paths_drawn: WeakKeyDictionary[Axes, int] = WeakKeyDictionary()
_NO_DATE = {"svg": {"Date": None, "Creator": None}, "pdf": {"CreationDate": None}}


def new_axes(x_label: str, y_label: str, *, height: float = 3.4) -> Axes:
    return new_column([(x_label, y_label)], height=height)[0]


def new_column(labels: list[tuple[str, str]], *, height: float) -> list[Axes]:
    """Axes one above another in a new figure, one for each pair of labels."""
    picture = Figure(figsize=(_WIDTH, height), layout="constrained")
    for row, (x_label, y_label) in enumerate(labels, start=1):
        dress(picture.add_subplot(len(labels), 1, row), x_label, y_label)
    return picture.axes


def axes_to_show(given: Axes | None, *, height: float) -> Axes:
    """The caller's axes, or new ones that pyplot and a notebook know of."""
    if isinstance(given, Axes):
        if given.name != "rectilinear":
            raise InputError(
                f"ax must be flat x-y axes, not {given.name} ones; plot the states there yourself"
            )
        return given
    if given is not None:
        raise InputError(f"ax must be matplotlib's Axes or None, not {type(given).__name__}")
    from matplotlib import pyplot

    axes = pyplot.figure(figsize=(_WIDTH, height), layout="constrained").add_subplot()
    dress(axes, "", "")
    return axes


def add_panel(axes: Axes, x_label: str, y_label: str) -> Axes:
    """New axes to the right of these, in a figure made twice as wide."""
    figure = axes.figure
    assert isinstance(figure, Figure)
    figure.set_figwidth(2 * figure.get_figwidth())
    grid = figure.add_gridspec(1, 2)
    axes.set_subplotspec(grid[0])
    panel = figure.add_subplot(grid[1])
    dress(panel, x_label, y_label)
    return panel


def next_colour(axes: Axes) -> str:
    """A colour for one more spacecraft, whichever call drew the earlier ones."""
    count = _paths_drawn[axes] = _paths_drawn.get(axes, -1) + 1
    return COLOURS[count % len(COLOURS)]


def as_label(name: str) -> str:
    """A legend would read a user's dollar signs as mathematics, and hide a leading underscore."""
    text = name.replace("$", r"\$") if rcParams["text.parse_math"] else name
    return " " * name.startswith("_") + text


def add_legend(axes: Axes) -> Axes:
    """A legend within the axes, since the rest of the figure may be the caller's."""
    handles, labels = axes.get_legend_handles_labels()
    # Two paths may share a label and differ in colour.
    looks = [
        (label, str(handle.get_color()) if isinstance(handle, Line2D) else "")
        for handle, label in zip(handles, labels, strict=True)
    ]
    if entries := dict(zip(looks, handles, strict=True)):
        axes.legend(entries.values(), [label for label, _ in entries], loc="best", fontsize=9)
    return axes


def dress(axes: Axes, x_label: str, y_label: str) -> None:
    axes.set(xlabel=x_label, ylabel=y_label)
    axes.set_prop_cycle(color=COLOURS)
    axes.grid(color="#e4e7ea", linewidth=0.6)
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)


def with_legend(axes: Axes) -> Figure:
    """The figure, with a legend above it if anything is labelled."""
    picture = axes.figure
    assert isinstance(picture, Figure)
    if labels := axes.get_legend_handles_labels()[1]:
        columns = 2 if len(labels) == 4 else 3
        picture.legend(loc="outside upper center", ncols=columns, frameon=False, fontsize=9)
    return picture


def save(picture: Figure, target: Path | io.StringIO, suffix: str) -> None:
    """Write the kind of file that `suffix` names; the same picture gives the same bytes."""
    kind = suffix.lower().removeprefix(".")
    with rc_context({"svg.hashsalt": "vmass"}):
        picture.savefig(target, format=kind, dpi=130, metadata=_NO_DATE.get(kind))


def as_svg(axes: Axes) -> str:
    svg = io.StringIO()
    save(with_legend(axes), svg, ".svg")
    return svg.getvalue()
