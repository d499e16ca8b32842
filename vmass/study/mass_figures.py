"""Figures 4 to 7: what the virtual mass does during a flight around the Moon."""

import numpy as np

from modern_port.checks import Floats
from vmass.study.charts import Chart, Panel, Series, Style
from vmass.study.in_plane import InPlaneFlight
from vmass.study.sample import TOTAL_GM

_MARKED_HOURS = (22.0, 40.0, 50.0, 55.0, 62.0, 70.0)
_ARROW_HOURS = (10.0, 40.0, 45.0, 48.0, 50.0, 52.0, 54.0, 65.0, 70.0)
_THOUSAND = 1e3
_ARROW_UNIT = 10_000.0
_MOON_SHOWN_FROM = 55.0
_X, _Y = "x (1000 nmi)", "y (1000 nmi)"


def mass_figures(flight: InPlaneFlight) -> list[Chart]:
    return [_paths(flight), _magnitude(flight), _eccentricity(flight), _kepler(flight)]


def _paths(flight: InPlaneFlight) -> Chart:
    rows, times = flight.rows_at(_MARKED_HOURS), flight.times
    craft, mass = flight.spacecraft, flight.mass_positions
    late = times > _MOON_SHOWN_FROM
    return Chart(
        "figure-04",
        "Figure 4. The spacecraft, its virtual mass and the Moon, in inertial axes about the "
        "barycentre, with x stretched. Dashed lines join the spacecraft to the virtual mass at "
        "the hours shown.",
        Panel(
            _X,
            _Y,
            (
                _on_map("spacecraft", craft, "line", times),
                _on_map("virtual mass", mass, "line", times),
                _on_map("Moon", flight.moon[late], "line", times[late]),
                _on_map("link", _paired(craft[rows], mass[rows]), "links", times[rows].repeat(2)),
                _on_map("hour", craft[rows], "marks", times[rows]),
            ),
        ),
    )


def _magnitude(flight: InPlaneFlight) -> Chart:
    rows = flight.rows_at(_MARKED_HOURS)
    place, share = flight.displacements / _THOUSAND, flight.magnitudes / TOTAL_GM
    crossing = flight.times[np.abs(place).argmin()]
    return Chart(
        "figure-05",
        "Figure 5. The magnitude of the virtual mass as it slides from the Earth to the Moon, "
        f"with hours marked. It passes the barycentre at {crossing:.0f} h; the report's does so "
        "at about 22 h.",
        Panel(
            "place on the Earth-Moon line (1000 nmi)",
            "magnitude / (Earth + Moon)",
            (
                Series("virtual mass", place, share, "line", flight.times),
                Series("hour", place[rows], share[rows], "marks", flight.times[rows]),
            ),
            y_scale="log",
        ),
    )


def _eccentricity(flight: InPlaneFlight) -> Chart:
    rows, times, mass = flight.rows_at(_ARROW_HOURS), flight.times, flight.mass_positions
    tips = mass[rows] + flight.eccentricities[rows] * _ARROW_UNIT
    sizes = np.linalg.norm(flight.eccentricities[: rows[-1]], axis=1)
    return Chart(
        "figure-06",
        "Figure 6. The eccentricity vector, drawn from the virtual mass at the hours shown. An "
        f"eccentricity of 1 is {_ARROW_UNIT:,.0f} nmi long. At {times[sizes.argmax()]:.0f} h it "
        f"reaches {sizes.max():.0f}, which is too long to draw.",
        Panel(
            _X,
            _Y,
            (
                _on_map("virtual mass", mass, "line", times),
                _on_map("eccentricity", _paired(mass[rows], tips), "arrows", times[rows].repeat(2)),
                _on_map("hour", tips, "marks", times[rows]),
            ),
            is_map=True,
        ),
    )


def _kepler(flight: InPlaneFlight) -> Chart:
    return Chart(
        "figure-07",
        "Figure 7. The Kepler vector, which is normal to the plane. It is negative where the "
        "spacecraft goes clockwise about the virtual mass, as it does behind the Moon.",
        Panel(
            "time (h)",
            "k (million nmi²/h)",
            (Series("k", flight.times, flight.kepler / 1e6),),
        ),
    )


def _on_map(label: str, points: Floats, style: Style, hours: Floats) -> Series:
    return Series(label, points[:, 0] / _THOUSAND, points[:, 1] / _THOUSAND, style, hours)


def _paired(starts: Floats, ends: Floats) -> Floats:
    return np.stack([starts, ends], axis=1).reshape(-1, 2)
