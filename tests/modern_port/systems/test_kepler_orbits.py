import math
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq
from scipy.spatial.transform import Rotation

import vmass
from tests.modern_port import cases
from tests.modern_port.cases import SAMPLE, START, TRUE_POSITIONS, miss
from vmass import CircularPair, KeplerBody, KeplerSystem

SUN = KeplerBody("Sun", 1.0)
PLANET = KeplerBody("Planet", 0.01, semi_major_axis=1.0, eccentricity=0.3, inclination=0.2)
MOON = KeplerBody("Moon", 1e-3, parent="Planet", semi_major_axis=0.05, inclination=1.0)
COMET = KeplerBody("Comet", 1e-3, semi_major_axis=3.0, eccentricity=0.95, mean_anomaly=-0.1)
FOUR = KeplerSystem([SUN, PLANET, MOON, COMET])


@cache
def orientation(body):
    angles = [body.ascending_node, body.inclination, body.argument_of_periapsis]
    return Rotation.from_euler("ZXZ", angles).as_matrix()


def relative_place(body, gm, time):
    e, size = body.eccentricity, body.semi_major_axis
    mean = body.mean_anomaly + math.sqrt(gm / size**3) * time
    anomaly = brentq(lambda x: x - e * math.sin(x) - mean, mean - 1.1, mean + 1.1, xtol=1e-15)
    flat = [size * (math.cos(anomaly) - e), size * math.sqrt(1 - e * e) * math.sin(anomaly), 0]
    return orientation(body) @ flat


def places_of_four(time):
    moon, planet = relative_place(MOON, 0.011, time), relative_place(PLANET, 1.011, time)
    inner = np.array([[0, 0, 0], planet - moon / 11, planet + moon * 10 / 11])
    places = np.r_[inner, [planet * 0.011 / 1.011 + relative_place(COMET, 1.012, time)]]
    return places - np.average(places, axis=0, weights=FOUR.gms)


@given(st.floats(0, 0.999), st.lists(st.floats(-7, 7), min_size=4, max_size=4), st.floats(-50, 50))
@pytest.mark.filterwarnings("ignore:.*looks like degrees")
def test_a_body_follows_its_elements(eccentricity, angles, time):
    names = ("inclination", "ascending_node", "argument_of_periapsis", "mean_anomaly")
    elements = dict(zip(names, angles, strict=True))
    body = KeplerBody("B", 0.5, semi_major_axis=2.0, eccentricity=eccentricity, **elements)
    first, second = KeplerSystem([SUN, body]).body_states(time)
    assert (second - first)[:3] == pytest.approx(relative_place(body, 1.5, time), abs=1e-11)
    assert first + 0.5 * second == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize(
    "state", [[0.4, 0.1, 0.05, 0, 1.6, 0.2], [0.69, 0.012, 0, -0.9, 1.3, 0.3], [9, 0, 0, 0, 0.3, 0]]
)
def test_a_flight_among_four_bodies_agrees_with_dop853(state):
    gms, times = np.array(FOUR.gms), np.linspace(0, 0.7, 9)
    peer = cases.integrate(lambda t, r: cases.pull(gms, places_of_four(t), r), state, (0, 0.7))
    assert miss(vmass.propagate(FOUR, state, times).states, peer.sol(times).T) < 1e-9


def test_the_sample_as_a_kepler_system():
    earth, moon = cases.pair_gms(SAMPLE)
    orbit = {"semi_major_axis": SAMPLE.distance, "mean_anomaly": SAMPLE.phase}
    system = KeplerSystem([KeplerBody("Earth", earth), KeplerBody("Moon", moon, **orbit)])
    assert miss(vmass.propagate(system, START, [70.4]).states, TRUE_POSITIONS[70.4]) < 1e-6


def test_the_rotating_frame_follows_a_pair_whose_plane_turns():
    before, now, after = FOUR.body_states([0.3 - 1e-6, 0.3, 0.3 + 1e-6], "rotating")
    assert now[:2, [1, 2, 4, 5]] == pytest.approx(0, abs=1e-12)
    assert (after - before)[:, :3] / 2e-6 == pytest.approx(now[:, 3:], abs=1e-5)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: CircularPair(0, 1, 0.1), "distance must be positive"),
        (lambda: CircularPair(1, 0, 0.1), "total GM"),
        (lambda: CircularPair(1, 1, 81.3), "mass_ratio must be from 0 to 1"),
        (lambda: CircularPair(1, 1, 0.1, math.nan), "phase"),
        (lambda: CircularPair(1, 1, 0.1, radii=(1, -1)), "negative"),
        (lambda: CircularPair(1, 1, 0.1, radii=1), "two numbers"),
        (lambda: KeplerBody("B", -1), "gm of B"),
        (lambda: KeplerBody("B", 1, eccentricity=1), "less than 1"),
        (lambda: KeplerBody("two\nlines", 1), "name"),
        (lambda: KeplerSystem([]), "one or more"),
        (lambda: KeplerSystem(SUN), "one or more"),
        (lambda: KeplerSystem([PLANET]), "comes first"),
        (lambda: KeplerSystem([SUN, PLANET, PLANET]), "two bodies are named"),
        (lambda: KeplerSystem([SUN, MOON, PLANET]), "must come before"),
        (lambda: KeplerSystem([SUN, KeplerBody("B", 1)]), "needs a semi_major_axis"),
        (lambda: KeplerSystem([SUN]).to_rotating(START), "needs two bodies"),
    ],
)
def test_bad_systems_are_refused(make, words):
    with pytest.raises(ValueError, match=words):
        make()
