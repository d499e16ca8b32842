"""The study's data as CSV."""

import csv
import io
from collections.abc import Iterable, Sequence

import numpy as np

from vmass.study.charts import Chart, Panel, Series
from vmass.study.claims import Claim
from vmass.study.further.answer import Answer


def claims_csv(claims: list[Claim]) -> str:
    return _csv(Claim._fields, claims)


def answers_csv(answers: list[Answer]) -> str:
    rows = (
        (each.title, each.question, each.method, " ".join(each.findings), each.payoff, each.source)
        for each in answers
    )
    return _csv(("study", "question", "method", "measured", "verdict", "source"), rows)


def chart_csv(chart: Chart) -> str:
    """One row to a plotted point. Where there are several panels, each row names its axes."""
    if len(chart.panels) > 1:
        rows = (
            [*row, panel.x_label, panel.y_label] for panel in chart.panels for row in _all(panel)
        )
        return _csv(["series", "x", "y", "x axis", "y axis"], rows)
    (panel,) = chart.panels
    header = ["series", panel.x_label, panel.y_label]
    if panel.series[0].hours is not None:
        header.append("time (h)")
    return _csv(header, _all(panel))


def _all(panel: Panel) -> list[list[str | float]]:
    return [row for series in panel.series for row in _rows(series)]


def _rows(series: Series) -> list[list[str | float]]:
    columns = [column for column in (series.x, series.y, series.hours) if column is not None]
    points = np.column_stack(columns)
    return [[series.label, *point] for point in points[~np.isnan(series.y)].tolist()]


def _csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([header, *rows])
    return text.getvalue()
