import math
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize

import vmass
from modern_port.design import trials
from modern_port.design.lambert import transfers
from tests.modern_port.cases import (
    LATE,
    SAMPLE,
    START,
    TRUE_PERILUNE_DISTANCE,
    integrate_pair,
    lone_body,
)

norm = np.linalg.norm


pytestmark = pytest.mark.filterwarnings("ignore:the change of velocity")


def closest(system, state, within, body=1, **options):
    """The nearest event, and the state about the body then."""
    events = vmass.propagate(system, state, within, **options).events
    event = min((one for one in events if one.body == body), key=lambda one: one.distance)
    assert event.kind == "periapsis"
    inertial = event.state
    if options.get("frame") == "rotating":
        inertial = system.to_inertial(inertial, event.time)
    return event, inertial - system.body_states(event.time)[body]


def inclination(state, pole=(0, 0, 1)):
    momentum = np.cross(state[:3], state[3:])
    return math.atan2(norm(np.cross(momentum, pole)), momentum @ pole)


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(trials, "_MOST_WORK", 4e5)


def test_a_position_is_reached_as_scipy_flies_it():
    place = [7000.0, 138000.0, 6000.0]
    fix = vmass.target(SAMPLE, START, position=place, time=35)
    assert integrate_pair(SAMPLE, fix.state, (0, 35)).y[:3, -1] == pytest.approx(place, abs=1e-4)
    assert fix.state.tolist() == (START + np.r_[0, 0, 0, fix.delta_v]).tolist()
    assert fix.arrival[:3] == pytest.approx(place, abs=1e-6)
    assert (fix.time, fix.miss < 1e-6, 0 < fix.iterations < 8) == (35, True, True)


def test_half_a_turn_is_hohmanns_transfer():
    fix = vmass.target(
        lone_body(), [1, 0, 0, 0, 1, 0], position=[-2, 0, 0], time=math.pi * 1.5**1.5
    )
    assert fix.delta_v == pytest.approx([0, math.sqrt(4 / 3) - 1, 0], abs=1e-6)


@pytest.mark.parametrize("periapsis", [0.5, 0.995])
def test_the_least_change_that_lowers_a_circle_is_along_the_path(periapsis):
    fix = vmass.target(lone_body(), [1, 0, 0, 0, 1, 0], body="sun", distance=periapsis, within=5)
    assert norm(fix.delta_v) == pytest.approx(1 - math.sqrt(2 * periapsis / (1 + periapsis)))


@pytest.mark.parametrize("goals", [{}, {"time": 71.0}, {"inclination": 2.0}])
def test_scipy_finds_no_smaller_change(goals):
    def misses(change):
        event, state = closest(SAMPLE, START + np.r_[0, 0, 0, change], 90)
        reached = {"time": event.time, "inclination": inclination(state)}
        return [event.distance / 1500 - 1, *(reached[name] - goals[name] for name in goals)]

    fix = vmass.target(SAMPLE, START, body="Moon", distance=1500, within=90, **goals)
    assert misses(fix.delta_v) == pytest.approx([0] * (1 + len(goals)), abs=1e-8)
    best = minimize(
        norm,
        fix.delta_v + 0.2,
        method="SLSQP",
        constraints={"type": "eq", "fun": misses},
        options={"eps": 1e-5, "ftol": 1e-9},
    )
    assert norm(fix.delta_v) == pytest.approx(best.fun, rel=1e-6)


def test_a_guess_that_meets_the_goal_is_left_alone():
    fix = vmass.target(SAMPLE, START, body=1, distance=TRUE_PERILUNE_DISTANCE, within=80)
    assert (fix.state.tolist(), fix.iterations) == (START.tolist(), 0)


def test_a_guess_may_hit_the_body():
    assert vmass.propagate(LATE, START, 96).events[-1].kind == "impact"
    fix = vmass.target(LATE, START, body=1, distance=1200, within=96)
    assert closest(LATE, fix.state, 96)[0].distance == pytest.approx(1200, abs=1e-5)
    assert norm(fix.delta_v) < 10


@pytest.mark.parametrize("angle", [None, 0.0, math.pi])
def test_a_guess_may_fall_into_a_point_mass(angle):
    goal = {"body": 0, "distance": 0.5, "within": 50, "inclination": angle}
    fix = vmass.target(lone_body(), [10, 0, 0, -1, 0, 0], **goal)
    event, state = closest(lone_body(), fix.state, 50, 0)
    assert event.distance == pytest.approx(0.5, abs=1e-9)
    assert angle is None or inclination(state) == pytest.approx(angle, abs=1e-9)


@pytest.mark.parametrize("share", [0.9, 0.98, 1.02])
def test_a_guess_may_miss_by_far(share):
    guess = START * np.repeat([1, share], 3)
    fix = vmass.target(SAMPLE, guess, body=1, distance=TRUE_PERILUNE_DISTANCE, within=96)
    assert closest(SAMPLE, fix.state, 96)[0].distance == pytest.approx(TRUE_PERILUNE_DISTANCE)
    assert norm(fix.delta_v) <= norm(guess - START)


@settings(max_examples=15)
@given(st.lists(st.floats(-60, 60), min_size=3, max_size=3))
def test_undoing_an_error_is_never_cheaper(error):
    guess = START + np.r_[0, 0, 0, error]
    fix = vmass.target(SAMPLE, guess, body=1, distance=TRUE_PERILUNE_DISTANCE, within=70.4)
    assert closest(SAMPLE, fix.state, 70.4)[0].distance == pytest.approx(TRUE_PERILUNE_DISTANCE)
    assert norm(fix.delta_v) <= norm(error) + 1e-6


def test_the_cheaper_side_is_taken_even_if_the_guess_is_on_the_other():
    sides = [
        vmass.target(SAMPLE, START, body=1, distance=1500, within=90, inclination=angle)
        for angle in np.radians([30, 170])
    ]
    for share in (0.3, 0.7):
        guess = share * sides[0].state + (1 - share) * sides[1].state
        fix = vmass.target(SAMPLE, guess, body=1, distance=1500, within=90)
        assert norm(fix.delta_v) <= min(norm(side.state - guess) for side in sides)


@pytest.mark.parametrize(("time", "change"), [(140, 5.0), (80, -20.0)])
def test_a_place_beyond_a_flyby_costs_no_more_than_a_flight_known_to_get_there(time, change):
    place = vmass.propagate(SAMPLE, np.add(START, [0, 0, 0, change, 0, 0]), time).states[0, :3]
    fix = vmass.target(SAMPLE, START, position=place, time=time)
    assert fix.delta_v == pytest.approx([change, 0, 0], abs=1e-4)


@pytest.mark.parametrize("share", [0.004, -0.003])
def test_a_place_after_many_turns_is_reached_by_a_small_change_of_period(share):
    earth = vmass.KeplerSystem([vmass.KeplerBody("Earth", 398600.0, radius=6378.0)])
    start, field = np.array([7000, 0, 0, 0, 4.53, 6.04]), [vmass.Harmonics.of("Earth")]
    known = share * np.r_[0, 0, 0, start[3:]]
    place = vmass.propagate(earth, start + known, 1e5, forces=field).states[0, :3]
    fix = vmass.target(earth, start, position=place, time=1e5, forces=field)
    assert norm(fix.delta_v) <= 1.0001 * norm(known)


def test_of_an_ellipses_equal_approaches_the_first_is_meant():
    fix = vmass.target(lone_body(), [1, 0, 0, 0, 1, 0], body=0, distance=0.9, within=50)
    assert fix.time == pytest.approx(math.pi * 0.95**1.5)


def test_an_approach_that_would_come_late_is_held_before_within():
    free = vmass.target(SAMPLE, START, body=1, distance=1000, within=80)
    held = vmass.target(SAMPLE, START, body=1, distance=1000, within=70.4)
    event, _ = closest(SAMPLE, held.state, 70.4)
    assert 70.399 < event.time < 70.4 < free.time
    assert event.distance == pytest.approx(1000)


def test_the_way_home_is_aimed_and_not_the_departure():
    fix = vmass.target(SAMPLE, START, body="Earth", distance=5000, within=170)
    event = vmass.propagate(SAMPLE, fix.state, fix.time + 1).events[-1]
    assert (event.body, event.time > 100, event.distance) == (0, True, pytest.approx(5000))


def test_backwards_from_a_later_start_in_the_rotating_frame():
    later = SAMPLE.to_rotating(vmass.propagate(SAMPLE, START, 100).states[0], 100)
    options = {"t0": 100, "frame": "rotating"}
    fix = vmass.target(SAMPLE, later, body=1, distance=2000, within=10, **options)
    assert closest(SAMPLE, fix.state, 10, **options)[0].distance == pytest.approx(2000)
    fix = vmass.target(SAMPLE, later, position=[2e5, 9e3, 0], time=80, **options)
    end = vmass.propagate(SAMPLE, fix.state, 80, **options).states[0]
    assert end[:3] == pytest.approx([2e5, 9e3, 0], abs=1e-5)


def test_a_moon_of_a_kepler_system():
    io = vmass.KeplerBody("Io", 5960, radius=1822, semi_major_axis=421800, eccentricity=0.004)
    system = vmass.KeplerSystem([vmass.KeplerBody("Jupiter", 126686535, radius=71492), io])
    fix = vmass.target(system, [2e6, 0, 0, 0, 4.5, 0.1], body="Io", distance=3000, within=7e5)
    assert closest(system, fix.state, 7e5)[0].distance == pytest.approx(3000)


def test_the_real_moon_with_forces_and_an_inclination_to_its_orbit():
    solar = vmass.SolarSystem("2026-04-03T00:00:00 UTC", bodies=["Earth", "Moon", "Sun"])
    start = solar.to_rotating([2078.1, 5465.6, 3013.1, -10.37408, 3.21338, 1.32592])
    forces = [vmass.Harmonics.of("Moon"), vmass.Burn(4e4, [0.01, 0, 0])]
    options = {"frame": "rotating", "forces": forces}
    fix = vmass.target(solar, start, body=1, distance=1900, within=4e5, inclination=3.0, **options)
    event, state = closest(solar, fix.state, 4e5, **options)
    moon = solar.body_states(event.time)[1]
    pole = np.cross(moon[:3], moon[3:])
    assert (event.distance, inclination(state, pole)) == pytest.approx((1900, 3.0), rel=1e-8)


@pytest.mark.parametrize(
    ("goal", "words"),
    [
        ({"body": 1, "distance": 1e6, "within": 70}, "best miss is .* nearer to Moon than that"),
        ({"position": [3000, 2000, 0], "time": 0.01}, "best miss .* hits Earth on the way"),
        (
            {"body": 1, "distance": 1200, "within": 96, "inclination": math.pi},
            "best miss .* degrees in inclination.* likely cause",
        ),
    ],
)
def test_a_goal_out_of_reach_is_an_error_with_the_miss_and_the_cause(goal, words, impatient):
    with pytest.raises(vmass.ConvergenceError, match=words):
        vmass.target(SAMPLE, START, **goal)


@pytest.mark.parametrize(
    ("goal", "words"),
    [
        ({}, "give position and time"),
        ({"position": [1e5, 0, 0], "time": 9, "body": 1}, "give position and time"),
        ({"position": [1e5, 0, 0]}, "needs the time"),
        ({"position": [1e5, 0], "time": 9}, "position must be x, y, z"),
        ({"position": [1e5, 0, math.nan], "time": 9}, "finite"),
        ({"position": [1e200, 0, 0], "time": 9}, "under 1e50"),
        ({"position": [1e5, 0, 0], "time": 0}, "must differ"),
        ({"position": [0, 0, 0], "time": 9}, "inside Earth"),
        ({"body": "Mars", "distance": 1e3, "within": 9}, "one of Earth, Moon"),
        ({"body": 1, "distance": 100, "within": 9}, "inside Moon.* no altitude"),
        ({"body": 1, "distance": 1e3}, "give within"),
        ({"body": 1, "distance": 1e3, "within": 9, "time": 10}, "between the start"),
        ({"body": 1, "distance": 1e3, "within": 9, "inclination": 90}, "radians"),
        ({"body": 1, "distance": 1e3, "within": 9, "frame": "fixed"}, "frame"),
    ],
)
def test_bad_goals(goal, words):
    with pytest.raises(vmass.InputError, match=words):
        vmass.target(SAMPLE, START, **goal)


@pytest.mark.parametrize("time", [0.3, 4.0, 40.0, -4.0])
def test_both_of_lamberts_conics_arrive(time):
    start, end = np.array([1.0, 0.2, 0.0]), np.array([-0.5, 2.0, 0.4])
    arrivals = [vmass.kepler(start, one, time, 2.0)[0] for one in transfers(start, end, time, 2.0)]
    assert np.array(arrivals) == pytest.approx(np.array([end, end]), abs=1e-6)


@pytest.mark.parametrize("angle", [2, 4])
def test_a_lunar_orbiter_finds_its_way_home(angle):
    cosine, sine = math.cos(angle), math.sin(angle)
    orbit = [1000 * cosine, 1000 * sine, 0, -3150 * sine, 3150 * cosine, 0]
    start = SAMPLE.body_states(0)[1] + orbit
    fix = vmass.target(SAMPLE, start, body="Earth", distance=3500, within=120)
    end = integrate_pair(SAMPLE, fix.state, (0, fix.time)).y[:, -1]
    offset = end - SAMPLE.body_states(fix.time)[0]
    assert norm(offset[:3]) == pytest.approx(3500, abs=0.01)
    assert offset[:3] @ offset[3:] == pytest.approx(0, abs=1e-4 * 3500 * norm(offset[3:]))


@pytest.mark.parametrize("within", [1e5, 1e9])
def test_a_search_of_very_long_flights_ends_and_says_so(within, impatient):
    start = SAMPLE.body_states(0)[0] + [3600, 0, 0, 0, 15100, 0]
    with pytest.raises(vmass.ConvergenceError, match=r"so long that only|too many turns"):
        vmass.target(SAMPLE, start, body="Moon", distance=1500, within=within)


def parked(extra_speed):
    system = vmass.SolarSystem("2026-11-01", center="Sun", bodies=["Earth", "Sun", "Mars"])
    return system, system.body_states(0)[0] + [6678, 0, 0, 0, 7.726 + extra_speed, 0]


def test_a_parking_orbit_is_told_to_escape_first(impatient):
    words = r"closed orbit about Earth .* start from an escape velocity.* over 10\.926"
    with pytest.raises(vmass.ConvergenceError, match=words):
        vmass.target(*parked(0), body="Mars", distance=5000, within=400 * 86400)


def test_only_a_large_change_may_not_be_the_least():
    with pytest.warns(UserWarning, match=r"is 1\d% of the speed, so it may not be the least"):
        vmass.target(SAMPLE, START * np.repeat([1, 0.9], 3), body=1, distance=1200, within=96)
    with warnings.catch_warnings(action="error"):
        vmass.target(SAMPLE, START, body=1, distance=5000, within=96)
