import warnings

import numpy as np
import pytest
from jplephem.spk import SPK
from scipy.interpolate import make_interp_spline

import vmass
from modern_port.systems.spk import default_kernel
from tests.modern_port import cases
from tests.modern_port.cases import miss
from vmass import SolarSystem

EPOCH, JULIAN_DATE = "2026-04-03T00:00:00", 2461133.5
WEEK = 7 * 86400.0
TRANSLUNAR = np.array([2078.1, 5465.6, 3013.1, -10.37408, 3.21338, 1.32592])
NUMBERS = {"Sun": 10, "Mercury": 1, "Venus": 2, "Mars": 4, "Jupiter": 5, "Saturn": 6, "Uranus": 7}
ROUTES = {name: [(0, number)] for name, number in (NUMBERS | {"Neptune": 8, "Pluto": 9}).items()}
ROUTES |= {"Earth": [(0, 3), (3, 399)], "Moon": [(0, 3), (3, 301)], "Barycenter": []}


@pytest.fixture(scope="module")
def de421():
    with SPK.open(default_kernel()) as kernel:
        yield kernel


def places(kernel, system, time):
    """By jplephem's own evaluation."""
    routes = [ROUTES[name] for name in (*system.names, system.center)]
    segments = {segment for route in routes for segment in route} - set.intersection(
        *map(set, routes)
    )
    vectors = {
        segment: kernel[segment].compute(JULIAN_DATE, time / 86400).T for segment in segments
    }
    zero = np.zeros((*np.shape(time), 3))
    sums = [
        sum((vectors[segment] for segment in route if segment in segments), zero)
        for route in routes
    ]
    return np.stack([place - sums[-1] for place in sums[:-1]], axis=-2)


@pytest.mark.parametrize("center", ["Earth", "Moon", "Sun", "barycentre"])
def test_the_bodies_are_where_jplephem_puts_them(de421, center):
    system = SolarSystem(EPOCH, center=center)
    for time in (0.0, 1e5, -3e7, 86400.0 * 9000):
        states = system.body_states(time)
        assert miss(states, places(de421, system, time)) < 1e-5
        rates = (places(de421, system, time + 20) - places(de421, system, time - 20)) / 40
        assert states[:, 3:] == pytest.approx(rates, abs=1e-6)


@pytest.mark.parametrize(
    ("options", "state", "end"),
    [
        ({}, TRANSLUNAR, WEEK),
        ({"bodies": ["Moon", "Earth", "Sun"], "center": "Moon"}, [0, 0, 2e4, 0.4, 0, 0], -WEEK),
        ({"bodies": ["Sun", "Jupiter"], "center": "barycenter"}, [2e8, 0, 0, 0, 25, 5], 50 * WEEK),
    ],
)
def test_a_week_agrees_with_an_independent_integration_to_a_metre(de421, options, state, end):
    system = SolarSystem(EPOCH, **options)
    gms, others = np.array(system.gms), np.array(system.names) != system.center
    samples = np.sort(np.linspace(0, end, 500))  # jplephem is slow, one time at a time
    spline = make_interp_spline(samples, places(de421, system, samples), k=7)

    def acceleration(time, position):
        bodies = spline(time)
        fall = 0 if others.all() else cases.pull(gms[others], bodies[others], np.zeros(3))
        return cases.pull(gms, bodies, position) - fall

    times = np.linspace(0, end, 30)
    expected = cases.integrate(acceleration, state, (0, end)).sol(times).T
    assert miss(vmass.propagate(system, state, times).states, expected) < 1e-3


def test_the_constants_fly_the_moon_along_the_kernels_path():
    # The Moon as a spacecraft. What is left is mostly the Earth's oblateness, and relativity.
    real = SolarSystem(EPOCH)
    bodies = [name for name in real.names if name != "Moon"]
    system = SolarSystem(EPOCH, bodies=bodies, gm={"Earth": sum(real.gms[:2])})
    start, end = real.body_states([0.0, 86400.0])[:, 1]
    assert miss(vmass.propagate(system, start, [86400.0]).states, end) < 0.01


@pytest.mark.filterwarnings("ignore:this flight goes over")
@pytest.mark.parametrize(("name", "speed"), [("Moon", 1.6), ("Mars", 3.4)])
def test_an_orbit_far_from_the_centre_takes_no_more_steps_than_it_must(name, speed):
    far, near = SolarSystem(EPOCH), SolarSystem(EPOCH, center=name)
    body = far.names.index(name)
    orbit = np.array([1.1 * far.radii[body], 0, 0, 0, 0, speed])
    steps = [
        vmass.propagate(one, one.body_states(0.0)[body] + orbit, [WEEK], tolerance=1e-14).steps
        for one in (far, near)
    ]
    assert steps[0] < 2 * steps[1]


MAIN_BELT = np.array([4e8, 0, 0, 0, 16.5, 7])


def main_belt_flight(days, t0=0.0, **options):
    """About the Sun, whatever the centre of the flight."""
    system = SolarSystem(EPOCH, **options)
    times = [t0, t0 + days * 86400.0]
    sun = system.body_states(times)[:, system.names.index("Sun")]
    return vmass.propagate(system, MAIN_BELT + sun[0], times[1:], t0).states[0] - sun[1]


@pytest.mark.parametrize("center", ["Earth", "Moon", "Mercury", "Mars", "Jupiter"])
def test_a_flight_far_from_its_centre_is_right_to_a_kilometre_or_warned_of(center, recwarn):
    warnings.simplefilter("always")
    for days, t0 in ((3, 1e8), (20, 0.0), (-60, 0.0), (365, 0.0), (3650, 0.0)):
        error = miss(
            main_belt_flight(days, t0, center=center), main_belt_flight(days, t0, center="Sun")
        )
        caught = [str(warning.message) for warning in recwarn if warning.filename == __file__]
        assert (error > 0.3) if caught else (error < 2)
        recwarn.clear()
    assert f"from its center, {center}" in caught[0] and "Make the center the Sun" in caught[0]


def test_a_body_left_out_brings_that_warning_sooner():
    with pytest.warns(UserWarning, match="from its center, Earth"):
        main_belt_flight(3, bodies=["Earth", "Sun"])


def test_a_flight_that_goes_far_and_comes_back_is_warned_of():
    """An orbit about the Sun of two years meets the Earth again."""
    year, about_sun = 365.25 * 86400, SolarSystem(EPOCH, center="Sun")
    position, velocity = about_sun.body_states(0.0)[0].reshape(2, 3)
    start = np.r_[position / 150, velocity * 0.1678]
    with pytest.warns(UserWarning, match="from its center, Earth"):
        path = vmass.propagate(SolarSystem(EPOCH), start, [2 * year])
    assert np.linalg.norm(path.states[0, :3]) < 4e6


def test_an_ensemble_far_from_its_centre_is_warned_of():
    falling = [7000, 0, 0, 0, 0, 0]
    with pytest.warns(UserWarning, match="from its center, Earth"):
        vmass.propagate_many(SolarSystem(EPOCH), [falling, MAIN_BELT], [20 * WEEK])


@pytest.mark.filterwarnings("error:this flight")
def test_a_long_flight_near_its_centre_is_not_warned_of():
    assert vmass.propagate(SolarSystem(EPOCH), [1e5, 0, 0, 0, 2, 0], [52 * WEEK]).steps
    assert vmass.propagate(SolarSystem(EPOCH, bodies="Earth"), MAIN_BELT, [52 * WEEK]).steps


def test_the_rotating_frame_follows_the_real_moon():
    before, now, after = SolarSystem(EPOCH).body_states([-1.0, 0.0, 1.0], "rotating")[:, :3]
    assert now[:2, [1, 2, 4, 5]] == pytest.approx(0, abs=1e-9)
    assert (after - before)[:, :3] / 2 == pytest.approx(now[:, 3:], abs=1e-5)


@pytest.mark.parametrize(
    "ask",
    [
        lambda: SolarSystem("2060-01-01"),
        lambda: SolarSystem("1850-01-01 UTC"),
        lambda: vmass.propagate(SolarSystem("2053-10-05"), TRANSLUNAR, [0, WEEK]),
        lambda: vmass.propagate(SolarSystem(EPOCH), TRANSLUNAR, [0], t0=-5e9),
        lambda: vmass.propagate_many(SolarSystem(EPOCH), [TRANSLUNAR], [1e300]),
        lambda: SolarSystem(EPOCH).body_states(1e9),
    ],
)
def test_a_date_outside_the_kernel_is_refused_with_its_range(ask):
    with pytest.raises(ValueError, match=r"outside de421\.bsp, .* 1899-07-29 to 2053-10-09 TDB"):
        ask()


@pytest.mark.parametrize(("epoch", "end"), [("2053-10-08", 86400.0), ("1899-07-30", -86400.0)])
def test_a_flight_can_reach_the_very_end_of_the_kernel(epoch, end):
    system, state = SolarSystem(epoch), [2e5, 0, 0, 0, 1, 1]
    there = vmass.propagate(system, state, [end]).states[0]
    assert miss(vmass.propagate(system, there, [0.0], t0=end).states, state) < 1e-6


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"epoch": "03/04/2026"}, "not a date"),
        ({"epoch": 2461133.5}, "not a date"),
        ({"epoch": "2026-02-30"}, "no such date"),
        ({"epoch": "2026-04-03T23:59:60 UTC"}, "no such date"),
        ({"epoch": "2026-04-03 UT1"}, "TDB, TT, TAI, UTC"),
        ({"bodies": ["Earth", "Vulcan"]}, "Vulcan"),
        ({"bodies": ["Earth", "earth"]}, "each once"),
        ({"bodies": ["Sun", "Mars"]}, "center must be one of Sun, Mars, Barycenter"),
        ({"gm": {"Moon": -1}}, "negative"),
        ({"bodies": "Earth", "gm": {"Earth": 0}}, "above zero"),
    ],
)
def test_bad_systems_are_refused(options, words):
    with pytest.raises(ValueError, match=words):
        SolarSystem(**{"epoch": EPOCH, **options})


@pytest.mark.parametrize("keyword", ["bodies", "kernel", "gm", "radius"])
def test_a_keyword_of_the_wrong_type_is_refused(keyword):
    with pytest.raises(ValueError, match=r"must be .*, not 5"):
        vmass.SolarSystem("2026-01-01", **{keyword: 5})


def test_the_centre_moves_a_flight_near_the_moon_by_what_the_manual_says():
    forces, ends = [vmass.Harmonics.of("Earth"), vmass.Harmonics.of("Moon")], []
    for center in ("Moon", "Earth"):
        system = vmass.SolarSystem("2026-04-10", center=center)
        moon = system.body_states([0, 86400])[:, 1]
        path = vmass.propagate(system, moon[0] + [3e4, 0, 0, 0, 0.404, 0], 86400, forces=forces)
        ends.append(path.states[0, :3] - moon[1, :3])
    assert np.linalg.norm(ends[0] - ends[1]) == pytest.approx(0.003, abs=5e-4)
