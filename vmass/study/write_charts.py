"""Draws a figure of the study."""

from matplotlib.axes import Axes

from modern_port.plotting.drawing import GREY, INK, as_svg, new_column
from vmass.study.charts import Chart, Panel, Series

_HEIGHT_ALONE, _HEIGHT_IN_A_COLUMN = 3.4, 2.3


def chart_svg(chart: Chart) -> str:
    height = max(_HEIGHT_ALONE, _HEIGHT_IN_A_COLUMN * len(chart.panels))
    column = new_column([(panel.x_label, panel.y_label) for panel in chart.panels], height=height)
    for axes, panel in zip(column, chart.panels, strict=True):
        _fill(axes, panel, has_legend=axes is column[0])
    return as_svg(column[0])


def _fill(axes: Axes, panel: Panel, *, has_legend: bool) -> None:
    curves = [series for series in panel.series if series.style in ("line", "dots", "joined")]
    for series in panel.series:
        _draw(axes, series, label=series.label if has_legend and len(curves) > 1 else None)
    axes.set_xscale(panel.x_scale)
    if panel.y_scale == "symlog":
        axes.set_yscale("symlog", linthresh=1)
    else:
        axes.set_yscale(panel.y_scale)
    if panel.is_map:
        axes.set_aspect("equal", adjustable="datalim")


def _draw(axes: Axes, series: Series, label: str | None) -> None:
    points = list(zip(series.x, series.y, strict=True))
    match series.style:
        case "line":
            axes.plot(series.x, series.y, linewidth=1.4, label=label)
        case "dots":
            axes.plot(series.x, series.y, "o", markersize=4, label=label)
        case "joined":
            axes.plot(series.x, series.y, "o-", markersize=3, linewidth=1.2, label=label)
        case "links":
            xs, ys = series.x.reshape(-1, 2).T, series.y.reshape(-1, 2).T
            axes.plot(xs, ys, "--", color=GREY, linewidth=0.8)
        case "arrows":
            axes.update_datalim(points)
            for start, end in zip(points[::2], points[1::2], strict=True):
                arrow = {"arrowstyle": "->", "color": INK, "shrinkA": 0, "shrinkB": 0}
                axes.annotate("", end, start, arrowprops=arrow)
        case "marks":
            assert series.hours is not None
            axes.plot(series.x, series.y, ".", color=INK, markersize=3)
            axes.margins(0.08)
            for point, hour in zip(points, series.hours, strict=True):
                axes.annotate(f"{hour:.0f}", point, (3, 2), textcoords="offset points", fontsize=8)
