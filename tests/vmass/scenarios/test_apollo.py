"""The Apollo examples, against what was published of those flights."""

import io
import math
import re
from dataclasses import replace
from pathlib import Path

import erfa
import numpy as np
import pytest

import vmass
from cards.examples import example_bytes

NMI, HOUR = 1.852, 3600


def scenario_of(name):
    (scenario,) = vmass.read_scenarios(io.BytesIO(example_bytes(name)))
    return scenario


def pericynthion(scenario):
    (event,) = (e for e in scenario.propagate().events if (e.kind, e.body) == ("periapsis", 1))
    return event


@pytest.mark.parametrize(
    ("name", "date", "inclination", "eccentricity"),
    [("apollo-10", (1969, 5, 18), 31.698, 0.97834), ("apollo-11", (1969, 7, 16), 31.383, 0.97696)],
)
def test_an_injection_has_the_elements_that_orloff_gives(name, date, inclination, eccentricity):
    """His inclination is to the equator of the date."""
    scenario = scenario_of(name)
    of_date = scenario.state.reshape(2, 3) @ erfa.pnm06a(*erfa.cal2jd(*date)).T
    elements = vmass.Elements.of(of_date.ravel(), scenario.system.gms[0])
    assert math.degrees(elements.inclination) == pytest.approx(inclination, abs=0.001)
    assert elements.eccentricity == pytest.approx(eccentricity, abs=2e-5)


@pytest.mark.parametrize(
    ("name", "published", "elapsed", "nmi", "minutes"),
    [
        ("apollo-8", 458.1, (68, 57, 40), 10, 4),
        # A foot a second at injection is 100 nmi here, and the two reports differ by two or three.
        ("apollo-10", 907.7, (76, 10, 18), 300, 15),
        ("apollo-11", 896.3, (75, 5, 21), 300, 15),
    ],
)
def test_the_moon_is_passed_near_the_published_place(name, published, elapsed, nmi, minutes):
    event = pericynthion(scenario_of(name))
    assert event.altitude / NMI == pytest.approx(published, abs=nmi)
    assert event.time == pytest.approx(np.dot(elapsed, [HOUR, 60, 1]), abs=60 * minutes)
    assert event.elements.inclination > math.pi / 2


def test_the_deck_is_the_one_fitted_to_the_namelist():
    (bundled,) = vmass.read_deck(io.BytesIO(example_bytes("apollo-11.deck")), strict=True).problems
    (fitted,) = scenario_of("apollo-11").deck().problems
    for name, value in fitted.items():
        assert bundled[name] == pytest.approx(value, rel=1e-7)


@pytest.mark.parametrize("number", [8, 10, 11])
def test_the_manuals_table_is_what_the_programs_give(number):
    page = (Path(__file__).parents[3] / "docs" / "apollo.md").read_text("utf-8")
    cells = re.search(rf"^\| Apollo {number} \| \d.*", page, re.M)[0].split("|")
    modern, points, old = (float(cell.split()[0]) for cell in cells[3:6])
    scenario = scenario_of(f"apollo-{number}")
    assert pericynthion(scenario).altitude / NMI == pytest.approx(modern, abs=0.5)
    assert pericynthion(replace(scenario, forces=())).altitude / NMI == pytest.approx(
        points, abs=0.5
    )
    deck = scenario.deck()
    (problem,) = vmass.run_deck(deck, "ieee").problems
    height = problem.printed["position_from_moon"][:, 3].min() - deck.problems[0]["moon_radius"]
    assert height / NMI == pytest.approx(old, abs=0.5)
    assert height == pytest.approx(
        pericynthion(*vmass.read_scenarios(deck)).altitude, abs=0.1 * NMI
    )
