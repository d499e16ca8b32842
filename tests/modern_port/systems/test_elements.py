"""Orbital elements, against SPICE and against their own definitions."""

import dataclasses
import math
import pickle

import numpy as np
import pytest
import spiceypy
from hypothesis import given
from hypothesis import strategies as st

import vmass
from vmass import Elements

GM = 398600.4
PI = math.pi
ECCENTRICITIES = [0, 1e-9, 0.3, 0.999, 1, 1.001, 2.5]
INCLINATIONS = [0, 1e-7, 0.5, PI / 2, 2.6, PI]


def rebuilt(elements):
    """From the seven numbers alone."""
    return Elements(**dataclasses.asdict(elements))


def assert_same_state(state, expected, share):
    for part in (slice(3), slice(3, 6)):
        assert math.dist(state[part], expected[part]) <= share * math.hypot(*expected[part])


@pytest.mark.parametrize("inclination", INCLINATIONS)
@pytest.mark.parametrize("e", ECCENTRICITIES)
@pytest.mark.parametrize("mean", [0, -0.7, PI])
def test_the_state_is_spices(e, inclination, mean):
    angles = {"inclination": inclination, "ascending_node": 4.0, "argument_of_periapsis": 1.0}
    elements = Elements(GM, periapsis=7000, eccentricity=e, mean_anomaly=mean, **angles)
    expected = spiceypy.conics([7000, e, *angles.values(), mean, 0, GM], 0)
    # SPICE flies from periapsis, which loses five digits by the far end of a thin ellipse.
    assert_same_state(elements.state, expected, 1e-10 if e == 0.999 else 1e-11)
    assert elements.mean_anomaly == pytest.approx(mean, abs=1e-11)
    assert_same_state(rebuilt(Elements.of(expected, GM)).state, expected, 1e-11)


@pytest.mark.parametrize("seed", range(40))
def test_the_elements_are_spices(seed):
    state = np.random.default_rng(seed).normal(size=6) * np.repeat([7000, 4], 3)
    state[2::3] *= seed % 4 > 0  # equatorial, and half of them retrograde
    ours, theirs = Elements.of(state, GM), spiceypy.oscltx(state, 0, GM)
    sizes = ours.periapsis, ours.eccentricity, ours.semi_major_axis
    assert sizes == pytest.approx(theirs[[0, 1, 9]], rel=1e-12)
    assert ours.period == pytest.approx(theirs[10] or math.inf, rel=1e-12)
    angles = ours.inclination, ours.ascending_node, ours.argument_of_periapsis
    assert angles == pytest.approx(theirs[2:5], abs=1e-11)
    anomalies = np.array([ours.mean_anomaly, ours.true_anomaly])
    assert np.exp(1j * anomalies) == pytest.approx(np.exp(1j * theirs[[5, 8]]), abs=1e-11)


@given(
    e=st.sampled_from([0, 1e-15, 1e-13, 1 - 1e-15, 1, 1 + 1e-15]) | st.floats(0, 50),
    inclination=st.sampled_from([0, 1e-15, 1e-13, PI - 1e-13, PI]) | st.floats(0, PI),
    angles=st.tuples(*[st.floats(-math.tau, math.tau)] * 2),
    reach=st.floats(-0.97, 0.97),
    exponents=st.tuples(*[st.integers(-60, 60)] * 2),
)
def test_any_conic_survives_the_way_there_and_back(e, inclination, angles, reach, exponents):
    first = Elements(
        10.0 ** exponents[0],
        periapsis=10.0 ** exponents[1],
        eccentricity=e,
        inclination=inclination,
        ascending_node=angles[0],
        argument_of_periapsis=angles[1],
        true_anomaly=reach * math.acos(-1 / max(e, 1)),
    )
    found = Elements.of(first.state, first.gm)
    assert_same_state(rebuilt(found).state, first.state, 1e-11)
    assert (found.eccentricity, found.inclination) == pytest.approx((e, inclination), abs=1e-11)
    assert 0 <= found.ascending_node < math.tau
    assert 0 <= found.argument_of_periapsis < math.tau
    assert (found.b_plane is None) == (found.eccentricity <= 1)


@pytest.mark.parametrize(
    ("state", "expected"),
    [
        ([0, 1, 0, -1, 0, 0], [0, 0, 0, 0, PI / 2]),  # the anomaly is the true longitude
        ([0, 1, 0, 1, 0, 0], [0, PI, 0, 0, -PI / 2]),  # which runs with the motion
        ([0, 0, 1, 0, -1, 0], [0, PI / 2, PI / 2, 0, PI / 2]),  # the argument of latitude
        ([0, 1, 0, -1.2, 0, 0], [0.44, 0, 0, PI / 2, 0]),  # the longitude of periapsis
        ([0, 1, 0, 1.2, 0, 0], [0.44, PI, 0, 3 * PI / 2, 0]),
    ],
)
def test_an_undefined_angle_is_zero(state, expected):
    assert dataclasses.astuple(Elements.of(state, 1))[2:] == pytest.approx(expected, abs=1e-15)


@pytest.mark.parametrize("e", [0.5, 1, 2])
def test_an_anomaly_just_short_of_a_turn_is_before_periapsis(e):
    late, early = (
        Elements(1, periapsis=1, eccentricity=e, true_anomaly=at) for at in (2 * PI - 1, -1)
    )
    assert late.mean_anomaly == pytest.approx(early.mean_anomaly) and late.mean_anomaly < 0


def test_escape_speed_is_a_parabola():
    elements = Elements.of([7000, 0, 0, 0, math.sqrt(2 * GM / 7000), 0], GM)
    assert (elements.eccentricity, elements.b_plane) == (1, None)
    assert elements.semi_major_axis == elements.period == math.inf


@pytest.mark.parametrize("direction", [[1, 0, 0], [0, 0, -1], [0.6, 0, 0.8]])
@pytest.mark.parametrize(("speed", "axis"), [(0, 0.5), (-1, 1), (2, -0.5)])
def test_a_straight_line_keeps_its_energy(direction, speed, axis):
    elements = Elements.of([*direction, *np.multiply(direction, speed)], 1)
    assert (elements.periapsis, elements.eccentricity) == (0, 1)
    assert elements.semi_major_axis == pytest.approx(axis, rel=1e-14)
    assert elements.inclination == pytest.approx(math.asin(abs(direction[2])))
    assert elements.b_plane == ((0, 0) if axis < 0 else None)


@pytest.mark.parametrize("seed", range(5))
def test_the_b_plane_is_where_the_distant_path_points(seed):
    state = np.random.default_rng(seed).normal(size=6) * np.repeat([7000, 20], 3)
    incoming = spiceypy.vhat(spiceypy.prop2b(GM, state, -1e10)[3:])
    excess_speed = math.sqrt(state[3:] @ state[3:] - 2 * GM / math.hypot(*state[:3]))
    b = np.cross(incoming, np.cross(state[:3], state[3:])) / excess_speed
    t = spiceypy.ucrss(incoming, [0, 0, 1])
    assert Elements.of(state, GM).b_plane == pytest.approx([b @ t, b @ np.cross(incoming, t)])


def test_elements_are_a_value():
    elements = Elements(GM, semi_major_axis=42164, eccentricity=0.1)
    assert (elements.semi_major_axis, round(elements.period)) == (42164, 86164)
    assert pickle.loads(pickle.dumps(elements)) == elements == rebuilt(elements)
    elements.state[0] = 0
    assert dataclasses.replace(elements, true_anomaly=PI).state[0] == pytest.approx(-42164 * 1.1)
    assert elements.state[0] == pytest.approx(42164 * 0.9)


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({}, "size once"),
        ({"periapsis": 1, "semi_major_axis": 1}, "size once"),
        ({"periapsis": 1, "true_anomaly": 0, "mean_anomaly": 0}, "not both"),
        ({"semi_major_axis": 1, "eccentricity": 2}, "a hyperbola's is negative"),
        ({"semi_major_axis": -1}, "an ellipse's is positive"),
        ({"semi_major_axis": 1, "eccentricity": 1}, "parabola"),
        ({"periapsis": 1, "eccentricity": 2, "true_anomaly": 2.1}, "120 degrees"),
        ({"periapsis": 1, "eccentricity": 1, "true_anomaly": PI}, "never reaches"),
        ({"periapsis": 1, "eccentricity": 2, "mean_anomaly": 1e300}, "under 1e15"),
        ({"periapsis": 1, "inclination": 90}, "radians"),
        ({"periapsis": 1e308, "eccentricity": 9}, "range of a double"),
        ({"periapsis": math.nan}, "finite"),
    ],
)
def test_a_contradiction_is_refused(keywords, words):
    with pytest.raises(vmass.InputError, match=words):
        Elements(1, **keywords)


@pytest.mark.parametrize(
    ("state", "gm"),
    [([0, 0, 0, 1, 0, 0], 1), ([1, 0, 0], 1), ([1] * 6, 0), ([math.nan] * 6, 1), ([1e300] * 6, 1)],
)
def test_a_state_with_no_elements_is_refused(state, gm):
    with pytest.raises(vmass.InputError):
        Elements.of(state, gm)


@pytest.mark.parametrize("angle", ["ascending_node", "argument_of_periapsis", "mean_anomaly"])
def test_degrees_get_a_warning(angle):
    with pytest.warns(UserWarning, match=f"{angle} is 90, which looks like degrees"):
        Elements(1, periapsis=1, **{angle: 90})


@pytest.mark.parametrize(("angle", "value"), [("inclination", 5.145), ("mean_anomaly", -31.383)])
def test_so_do_those_of_a_kepler_body(angle, value):
    with pytest.warns(UserWarning, match=f"{angle} of Moon is {value}, which looks like degrees"):
        vmass.KeplerBody("Moon", 1, semi_major_axis=1, **{angle: value})
