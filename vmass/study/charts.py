"""A figure as data, from which both its picture and its CSV file are made."""

from dataclasses import dataclass
from typing import Literal

from modern_port.checks import Floats

Style = Literal["line", "dots", "joined", "marks", "links", "arrows"]
Scale = Literal["linear", "log", "symlog"]


@dataclass(frozen=True, eq=False)
class Series:
    """Points of one kind. Those of "links" and "arrows" come in pairs: start, then end."""

    label: str
    x: Floats
    y: Floats
    style: Style = "line"
    hours: Floats | None = None
    """The time of each point, where time is on neither axis; "marks" show it."""


@dataclass(frozen=True, eq=False)
class Panel:
    x_label: str
    y_label: str
    series: tuple[Series, ...]
    x_scale: Scale = "linear"
    y_scale: Scale = "linear"
    is_map: bool = False
    """Both axes are lengths, to one scale."""


class Chart:
    """Panels stand one above another. They share the first one's legend."""

    def __init__(self, name: str, caption: str, *panels: Panel) -> None:
        self.name, self.caption, self.panels = name, caption, panels
