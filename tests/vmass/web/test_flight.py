"""The picture's numbers, against the report's pages and against what the technique claims."""

import io
import math
from itertools import pairwise

import pytest

import vmass
from cards.examples import example_bytes
from tests.vmass.web.conftest import messages, reply

DISTANCE = 207747.2


def flown(**fields):
    return [moment for each in messages("fly", **fields) for moment in each.get("moments", [])]


@pytest.fixture(scope="module")
def sample():
    return flown()


@pytest.fixture(scope="module")
def planar():
    return flown(deck=example_bytes("arenstorf").decode())


def test_it_starts_and_ends_as_the_report_prints(sample):
    first, last = sample[0], sample[-1]
    assert [each * DISTANCE for each in first["craft"]] == pytest.approx([-1126.088, -5433.0951])
    assert first["magnitude"] == pytest.approx(8.13252860752e11, rel=1e-11)
    assert first["eccentricity"] == pytest.approx(0.975517628648, rel=1e-11)
    assert last["time"] == pytest.approx(70.4000645948, rel=1e-9)
    assert (first["step"], last["step"]) == (0, 9586)


def test_the_mass_slides_from_the_earth_to_the_moon(sample):
    assert sample[0]["along"] < 1e-6 and sample[-1]["along"] > 0.9999
    # The Earth still draws it 3 miles aside in 1,150, and the magnitude goes as that cubed.
    assert sample[-1]["earths"] == pytest.approx(0.012143289 / 0.987856711, rel=1e-2)
    for each in sample:
        earth, moon, mass = (complex(*each[key]) for key in ("earth", "moon", "mass"))
        assert abs(earth + each["along"] * (moon - earth) - mass) < 1e-7


def test_the_two_pulls_add_up_to_one_towards_the_mass(planar):
    for each in planar:
        pull = sum(complex(*one) for one in each["pulls"])
        to_mass = complex(*each["mass"]) - complex(*each["craft"])
        assert abs(pull / abs(pull) - to_mass / abs(to_mass)) < 1e-4


def test_the_spacecraft_is_on_the_conic(sample):
    for each in sample:
        (px, py), (qx, qy) = each["conic"]
        x, y = (craft - mass for craft, mass in zip(each["craft"], each["mass"], strict=True))
        along, across = (one / (px * qy - py * qx) for one in (x * qy - y * qx, y * px - x * py))
        assert math.hypot(along, across) == pytest.approx(
            1 - each["eccentricity"] * along, rel=1e-3
        )


def test_it_is_thinned_but_smooth(sample):
    assert len(sample) < 1500
    assert max(b["time"] - a["time"] for a, b in pairwise(sample)) < 0.3


def test_an_impact_is_the_last_moment():
    deck = example_bytes("lunar-impact").decode()
    [problem] = vmass.run_deck(io.StringIO(deck), "ieee").problems
    assert (problem.ending, problem.times[-1]) == ("moon_impact", flown(deck=deck)[-1]["time"])


def test_a_later_problem_inherits_from_the_first(short_deck):
    later = [("STOP", "1. 3444. 938."), ("PROBLEM", "2."), ("ACCURACY", "1.D-5"), ("PROBLEM", "3.")]
    job = short_deck(then=later).read_text()
    assert flown(deck=job, problem=2) == flown(deck=short_deck(ACCURACY="1.D-5").read_text())
    assert reply("fly", deck=job, problem=3)["error"] == "the deck has no such problem"
