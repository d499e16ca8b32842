"""The Apollo examples, against what was published of those flights."""

import io
import math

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
