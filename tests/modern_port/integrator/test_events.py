import math

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import vmass
from tests.modern_port import cases
from tests.modern_port.cases import LATE, MU, SAMPLE, START, lone_body

EARTH_MOON = vmass.CircularPair(384400.0, 2.6653e-6, MU, radii=(6378.1, 1737.4))


def moon_offset(pair, time, state):
    return state[:3] - cases.pair_places(pair, time)[1]


def flyby(depth, speed, lead):
    """A state `lead` seconds before a periapsis `depth` km under the Moon's surface."""
    lowest = EARTH_MOON.body_states(0.0)[1] + [1737.4 - depth, 0, 0, 0, 0.6 * speed, 0.8 * speed]

    def surface(time, state):
        return np.linalg.norm(moon_offset(EARTH_MOON, time, state)) - 1737.4

    back = cases.integrate_pair(EARTH_MOON, lowest, (0, -lead), events=surface)
    return back.y[:, -1], back.t_events[0]


@pytest.mark.parametrize("tolerance", [1e-3, 1e-6, 1e-12])
@pytest.mark.parametrize(("speed", "lead"), [(2.5, 2e4), (2.5, -7e3), (12.0, 3e3), (70.0, 900.0)])
def test_a_pass_7_km_under_the_moon_is_an_impact_at_entry(speed, lead, tolerance):
    state, (entry,) = flyby(7.0, speed, lead)
    path = vmass.propagate(EARTH_MOON, state, [lead], -lead, tolerance)
    (impact,) = (event for event in path.events if event.kind == "impact")
    assert (impact.body, [impact.time]) == (1, path.times.tolist())
    assert impact.time == pytest.approx(entry, abs=max(1e4 * tolerance, 1e-6))
    offset = moon_offset(EARTH_MOON, impact.time, path.states[-1])
    assert np.linalg.norm(offset) == pytest.approx(1737.4, abs=1e-7)


@pytest.mark.parametrize("depth", [1e-5, -1e-5])
def test_a_centimetre_decides(depth):
    state, _ = flyby(depth, 2.5, 2e4)
    path = vmass.propagate(EARTH_MOON, state, [2e4], -2e4)
    kinds = [event.kind for event in path.events if event.body == 1]
    assert kinds == ["impact" if depth > 0 else "periapsis"]
    assert vmass.propagate_many(EARTH_MOON, [state], [2e4], -2e4).impact_bodies == [depth > 0 or -1]


@pytest.mark.parametrize("tolerance", [1e-3, 1e-6, 1e-12])
@pytest.mark.parametrize("mass_ratio", [MU, 0.0])
def test_no_graze_is_missed_wherever_it_falls_in_a_step(mass_ratio, tolerance):
    rng = np.random.default_rng(0)
    free = vmass.CircularPair(1.0, 1.0, mass_ratio)
    for lead, miss, speed in 10 ** rng.uniform([-2, -4, 0.5], [-0.5, -2, 1.5], (150, 3)):
        lowest = free.body_states(0.0)[1] + [0, 0, miss, 0.6 * speed, 0.8 * speed, 0]
        start = vmass.propagate(free, lowest, [-lead]).states[0]
        events = vmass.propagate(free, start, [lead], -lead, tolerance).events
        nearest = min(event.distance for event in events if event.body == 1)
        solid = vmass.CircularPair(1.0, 1.0, mass_ratio, radii=(0.0, nearest * (1 + 1e-6)))
        assert vmass.propagate(solid, start, [lead], -lead, tolerance).times[-1] < lead


def test_an_impact_between_two_times_is_the_one_last_row():
    path = vmass.propagate(LATE, START, [0, 24, 48, 72, 96])
    impact = path.events[-1]
    assert impact.kind == "impact" and 48 < impact.time < 72
    assert path.times.tolist() == [0, 24, 48, impact.time]
    assert (path.states[-1] == impact.state).all()


def test_an_impact_on_or_beside_an_output_time_gives_ordered_times():
    time = vmass.propagate(LATE, START, [96.0]).times[-1]
    before, after = np.nextafter(time, [0, 99])
    path = vmass.propagate(LATE, START, [1.0, before, time, after, 96.0])
    assert path.times.tolist() == [1.0, before, time]
    assert vmass.propagate(LATE, START, [1.0, time]).times.tolist() == [1.0, time]
    assert "impact" not in [event.kind for event in vmass.propagate(LATE, START, [before]).events]


@pytest.mark.parametrize("nudge", [-1e-10, -1e-12, -2e-16, 0.0, 2e-16, 1e-12, 1e-10])
def test_an_impact_on_a_step_boundary_is_the_one_last_row(nudge):
    state = [1, 0, 0, 0, 0.05, 0]
    early, late = 0.0, 1.1
    steps = vmass.propagate(lone_body(), state, [late]).steps
    for _ in range(60):  # the time at which the count of steps goes up
        middle = (early + late) / 2
        is_last = vmass.propagate(lone_body(), state, [middle]).steps == steps
        early, late = (early, middle) if is_last else (middle, late)
    radius = np.linalg.norm(vmass.propagate(lone_body(), state, [early]).states[0, :3])
    assert 0 < early < 1.1
    path = vmass.propagate(lone_body(radius=radius * (1 + nudge)), state, [0.0, 2.0, 3.0])
    assert path.times == pytest.approx([0.0, early], abs=1e-9)
    assert [event.kind for event in path.events] == ["impact"]


def test_an_impact_each_way():
    path = vmass.propagate(lone_body(radius=0.5), [1, 0, 0, 0, 0, 0], [9, 0.1, -9, 0])
    fall = (0.5 + math.pi / 4) / math.sqrt(2)
    assert path.times == pytest.approx([0.1, 0, -fall, fall])


def test_a_launch_from_the_surface_flies_and_a_dive_does_not():
    planet = lone_body(radius=1.0)
    hop = vmass.propagate(planet, [0.6, 0.8, 0, 0.3, 0.4, 0.1], [9.0])
    assert [event.kind for event in hop.events] == ["apoapsis", "impact"]
    assert hop.times[0] == pytest.approx(2 * hop.events[0].time)
    dive = vmass.propagate(planet, [0.6, 0.8, 0, -0.3, -0.4, 0.1], [0.0, 9.0])
    assert dive.times == pytest.approx([0.0], abs=1e-12)


@pytest.mark.parametrize("speed", [0.01, 0.001])
def test_a_short_hop_lands_where_it_should(speed):
    hop = vmass.propagate(lone_body(radius=1.0), [1, 0, 0, speed, 0, 0], [9.0])
    assert hop.times == pytest.approx([2 * speed], rel=1e-3)


def test_a_massless_body_can_be_hit():
    pair = vmass.CircularPair(1.0, 1.0, 0.0, radii=(0.0, 1e-4))
    path = vmass.propagate(pair, [-1, 0, 0, 0, 1, 0], [3.0], tolerance=1e-4)  # head on, at +y
    assert path.times == pytest.approx([math.pi / 2 - math.asin(0.5e-4)], abs=1e-9)


@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize("eccentricity", [1e-6, 0.1, 0.9])
def test_every_apsis_of_a_long_run_is_found(eccentricity, direction):
    speed = math.sqrt((1 + eccentricity) / (1 - eccentricity))
    state = [1 - eccentricity, 0, 0, 0, speed, 0]
    events = vmass.propagate(lone_body(), state, [direction * 3000.5 * math.pi]).events[::direction]
    assert [event.kind for event in events] == ["apoapsis", "periapsis"] * 1500
    times = [direction * event.time for event in events]
    assert times == pytest.approx(math.pi * np.arange(1, 3001), abs=1e-5)
    assert events[-2].distance == pytest.approx(1 + eccentricity)


@settings(max_examples=25)
@given(st.lists(st.floats(-1.2, 1.2).map(lambda x: x + 0.0123), min_size=6, max_size=6))
def test_apsides_agree_with_scipy(state):
    pair = vmass.CircularPair(1.0, 1.0, 0.1, radii=(0.05, 0.05))
    assume(np.linalg.norm(cases.pair_places(pair, 0.0) - state[:3], axis=1).min() > 0.06)
    path = vmass.propagate(pair, state, [4.0])

    def range_rate(time, state):
        x, y, _ = cases.pair_places(pair, time)[1]
        return moon_offset(pair, time, state) @ np.subtract(state[3:], [-y, x, 0])

    peer = cases.integrate_pair(pair, state, (0, path.times[-1]), events=range_rate, max_step=0.05)
    found = [event.time for event in path.events if event.body == 1 and event.kind != "impact"]
    assert found == pytest.approx(peer.t_events[0], abs=1e-7)


def test_events_come_in_the_frame_asked_for():
    inertial = vmass.propagate(SAMPLE, START, [70.4]).events[1]
    rotating = vmass.propagate(SAMPLE, SAMPLE.to_rotating(START), [70.4], frame="rotating").events[
        1
    ]
    assert rotating.state == pytest.approx(
        SAMPLE.to_rotating(inertial.state, inertial.time), abs=1e-5
    )


@pytest.mark.parametrize("distance", [1.5e8, 4.5e9])
def test_a_launch_from_a_small_body_far_from_the_origin_is_not_inside_it(distance):
    pair = vmass.CircularPair(distance, math.sqrt(1.3e11 / distance**3), 1e-12, 1.0, (7e5, 60.0))
    speed = math.sqrt(pair.gms[1] / 60)
    for up in np.random.default_rng(0).normal(size=(20, 3)):
        up /= np.linalg.norm(up)
        state = pair.body_states(0.0)[1] + np.r_[60 * up, speed * up]
        # A straight ellipse whose semi-major axis is the radius.
        flight = (math.pi + 2) * 60 / speed
        assert vmass.propagate(pair, state, [2 * flight]).times == pytest.approx([flight], rel=1e-4)


@pytest.mark.parametrize(
    ("mass_ratio", "position", "end"),
    [
        (1e-3, [-0.08489641998124126, 0.24114723415668635, 0.012204788291736315], 0.7),
        (0.0, [0.11750006610280439, -0.06608301615307066, -0.18584708221998783], -2.0),
    ],
)
def test_apsides_a_node_apart_are_each_found_where_they_are(mass_ratio, position, end):
    pair = vmass.CircularPair(1.0, 1.0, mass_ratio)
    path = vmass.propagate(pair, [*position, 0, 0, 0], [end], frame="rotating")
    apsides = [event for event in path.events if event.body == 1]
    assert len(apsides) >= 5
    for event in apsides:
        offset = event.state[:3] - [1 - mass_ratio, 0, 0]
        assert offset @ event.state[3:] == pytest.approx(0, abs=1e-8)


def test_a_shallow_pair_of_apsides_between_two_nodes_is_found():
    pair, state = vmass.CircularPair(1, 1, 0.01215), [-1.19, 0.63, 0, -0.12, 0.02, 0]
    events = vmass.propagate(pair, state, [6.0], frame="rotating").events
    times = [event.time for event in events if event.body == 1]
    assert times == pytest.approx([2.82413146, 2.91060234], abs=1e-8)  # by DOP853


@pytest.mark.parametrize("tolerance", [1e-6, 1e-9, 1e-12, 1e-15])
@pytest.mark.parametrize("end", [2000.0, -30000.0])
def test_no_apsis_is_made_of_the_errors_of_a_long_rest(end, tolerance):
    at_l4 = [0.5 - MU, math.sqrt(0.75), 0, 0, 0, 0]
    assert vmass.propagate(cases.UNIT_PAIR, at_l4, [end], 0, tolerance, "rotating").events == ()


def test_the_apsides_of_random_flights_are_those_of_a_fine_grid():
    rng, grid, count = np.random.default_rng(0), np.linspace(0, 6, 3001), 0
    for mass_ratio in (MU, 0.3, 1e-6, 0.0):
        pair = vmass.CircularPair(1.0, 1.0, mass_ratio, radii=(0.1, 0.05))
        bodies = pair.body_states(grid, "rotating")[0, :, :3]
        for state in rng.uniform(-1, 1, (500, 6)) * [1.4, 1.4, 0.2, 0.5, 0.5, 0.1]:
            if np.linalg.norm(state[:3] - bodies, axis=1).min() < 0.11:
                continue
            path = vmass.propagate(pair, state, grid, frame="rotating", find_events=True)
            for body, place in enumerate(bodies):
                rates = np.einsum("ij,ij->i", path.states[:, :3] - place, path.states[:, 3:])
                apsides = [e.time for e in path.events if e.body == body and e.kind != "impact"]
                # An interval of the grid holds an odd number of them just where the sign changes.
                odd = np.bincount(np.searchsorted(path.times, apsides), minlength=len(rates)) % 2
                assert (odd[1:] == (rates[1:] * rates[:-1] < 0)).all(), (mass_ratio, state)
                count += len(apsides)
    assert count > 5000


def test_a_loose_flight_still_puts_each_apsis_where_the_range_rate_is_zero():
    for state in np.random.default_rng(1).normal([0.4, 0, 0, 0, 0.7, 0], 0.05, (200, 6)):
        path = vmass.propagate(cases.UNIT_PAIR, state, [9.0], 0, 1e-4, "rotating")
        earths = np.array([event.state for event in path.events if event.body == 0])
        assert abs(((earths[:, :3] + [MU, 0, 0]) * earths[:, 3:]).sum(axis=1)).max() < 1e-9


def test_a_surface_start_that_falls_both_ways_is_one_impact():
    path = vmass.propagate(lone_body(398600.0, 6378.0), [6378, 0, 0, 0, 1, 0], [-100, 100])
    assert path.times.tolist() == [0.0]
    assert [event.kind for event in path.events] == ["impact"]
