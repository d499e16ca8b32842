"""Starts in elements, and over the Earth."""

import io
import math
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import vmass

SOLAR = "&system kind='solar', epoch='2026-04-03 UTC' /\n"
PAIR = "&system kind='pair', distance=1, rate=57.29577951308232, mass_ratio=0.01 /\n"
ORBIT = "about='Moon', semi_major_axis='2000 km', eccentricity=0.1, mean_anomaly=30"
OVER = {
    "geocentric_latitude": "10",
    "longitude": "20",
    "altitude": "200",
    "speed": "8",
    "flight_path_angle": "1",
    "heading": "60",
}


def over_earth(**changes):
    return ", ".join(f"{name}={value}" for name, value in (OVER | changes).items() if value)


def start_of(start, system=SOLAR):
    (scenario,) = vmass.read_scenarios(io.StringIO(f"{system}&spacecraft {start}, stop_time=9 /"))
    return scenario


def test_elements_are_about_their_body_at_the_start_time():
    """At periapsis of a polar orbit, the speed is vis-viva's and points north."""
    scenario = start_of(
        "about='moon', periapsis='1000 nmi', eccentricity=0.01, inclination=90, start_time=5"
    )
    speed = math.sqrt(4902.800076 * 1.01 / 1852)
    relative = scenario.state - scenario.system.body_states(5)[1]
    assert relative == pytest.approx([1852, 0, 0, 0, 0, speed], abs=1e-9)


@pytest.mark.parametrize("center", ["Earth", "Mars"])
def test_without_about_they_are_about_the_centre(center):
    state = start_of("semi_major_axis=8000", SOLAR.replace(" /", f", center='{center}' /")).state
    assert state[:3] == pytest.approx([8000, 0, 0], abs=1e-9)


def test_the_rotating_frame_changes_the_numbers_and_not_the_orbit():
    start = "about='Moon', periapsis=0.02, inclination=30, true_anomaly=40, start_time=1"
    inertial, rotating = start_of(start, PAIR), start_of(f"{start}, frame='rotating'", PAIR)
    assert rotating.system.to_inertial(rotating.state, 1) == pytest.approx(inertial.state)


@settings(max_examples=25)
@given(st.integers(-2000, 2000), st.sampled_from([0.3, 1.5]))
def test_a_mean_anomaly_of_many_turns_obeys_keplers_equation(degrees, e):
    start = f"periapsis=1, eccentricity={e}, mean_anomaly={degrees}, ascending_node=720"
    x, y, *_ = start_of(start, "&body name='Sun', gm=1 /\n").state
    axis = 1 / (1 - e)
    sine = y / (abs(axis) * math.sqrt(abs(1 - e * e)))
    if e > 1:
        assert e * sine - math.asinh(sine) == pytest.approx(math.radians(degrees), abs=1e-9)
    else:
        mean = math.atan2(sine, x / axis + e) - e * sine
        assert math.remainder(mean - math.radians(degrees), math.tau) == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(
    ("name", "text", "number"),
    [
        ("speed", "'35545.6 ft/s'", 35545.6 * 0.0003048),
        ("speed", "'35,545.6 FT / sec'", 35545.6 * 0.0003048),
        ("speed", "'3.6D4km/h'", 10),
        ("altitude", "'1,097,229 ft'", 1097229 * 0.0003048),
        ("altitude", "'100 nmi'", 185.2),
        ("altitude", "'250'", 250),
        ("longitude", "380", 20),
    ],
)
@pytest.mark.filterwarnings("error")
def test_a_unit_is_converted(name, text, number):
    expected = start_of(over_earth(**{name: repr(number)})).state
    assert start_of(over_earth(**{name: text})).state == pytest.approx(expected, rel=1e-14)


def test_a_unit_is_converted_to_the_systems_own():
    system = "&system length_unit='nmi', time_unit='h' /\n&body name='Earth', gm=8e11 /\n"
    assert start_of("periapsis='7408 km'", system).state[0] == pytest.approx(4000)


@pytest.mark.parametrize(
    ("start", "system", "cause"),
    [
        ("periapsis=7e3, position=3*1", SOLAR, "position is for a state.*periapsis is for elem"),
        (over_earth(inclination="5"), SOLAR, "mixes forms"),
        (over_earth(geocentric_latitude="", latitude="5"), SOLAR, "latitude is ambiguous"),
        (over_earth(geodetic_latitude="5"), SOLAR, "or geodetic_latitude, not both"),
        (over_earth(radius="7e3"), SOLAR, "altitude or radius, not both"),
        (over_earth(speed="", heading=""), SOLAR, "missing speed and heading"),
        (over_earth(geocentric_latitude="91"), SOLAR, "from -90 to 90 degrees, not 91"),
        (over_earth(speed="'8 km'"), SOLAR, "speed must be a number, or a number and a unit"),
        (over_earth(altitude="'8 km/s'"), SOLAR, "altitude must be a number"),
        (over_earth(altitude="'200,500 km'"), SOLAR, "altitude must be a number"),
        (over_earth(altitude="'2 cubits'"), SOLAR, "altitude: the unit 'cubits' is not one of"),
        (over_earth(speed="'1e999 m/s'"), SOLAR, "speed must be"),
        (over_earth(speed="8 km/s"), SOLAR, "quotes"),
        (over_earth(), PAIR, "needs a 'solar' system"),
        ("periapsis=7e3, true_anomaly=1, mean_anomaly=1", SOLAR, "mean_anomaly, not both"),
        ("periapsis=7e3, semi_major_axis=8e3", SOLAR, "semi_major_axis, not both"),
        ("semi_major_axis=7e3, eccentricity=2", SOLAR, "contradicts eccentricity 2"),
        ("semi_major_axis=-7e3", SOLAR, "contradicts eccentricity 0"),
        ("periapsis=7e3, eccentricity=2, true_anomaly=170", SOLAR, "120 degrees"),
        ("periapsis=7e3, inclination=200", SOLAR, "from 0 to 180 degrees"),
        ("eccentricity=0.1", SOLAR, "missing periapsis or semi_major_axis"),
        ("about='Vulcan', periapsis=1", SOLAR, "about must be one of Earth"),
        ("periapsis='7000 km'", PAIR, "must give its own length_unit"),
        ("name='idle'", SOLAR, "missing position and velocity"),
    ],
    ids=lambda value: "",
)
def test_a_refusal_gives_the_line_and_the_cause(start, system, cause):
    with pytest.raises(vmass.Error) as caught:
        start_of(start, system)
    assert re.search(f"line 2.*{cause}", str(caught.value), re.S)


def test_a_title_may_begin_with_a_name_of_a_start():
    with pytest.warns(UserWarning, match="looks like data"):
        scenario = start_of("position=7e3, 0, 0, velocity=0, 8, 0", f"HEADING 60\n{SOLAR}")
    assert np.array_equal(scenario.state, [7e3, 0, 0, 0, 8, 0])


@settings(max_examples=150)
@given(st.sampled_from([over_earth(speed="'8.1 km/s'"), ORBIT]), st.data())
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_damaged_start_is_read_or_refused_by_line(start, data):
    place = data.draw(st.integers(0, len(start)))
    end, typed = place + data.draw(st.integers(0, 9)), data.draw(st.text("=,'/ .09e-k", max_size=4))
    try:
        scenario = start_of(start[:place] + typed + start[end:])
    except vmass.Error as error:
        assert "line 2" in str(error)
    else:
        assert np.isfinite(scenario.state).all()


def test_aiming_rewrites_only_the_start_that_was_aimed(command):
    groups = [ORBIT, "position=7e3, 0, 0, velocity=0, 8, 0", ORBIT.replace(",", ", ! kept\n")]
    text = SOLAR + "".join(f"&spacecraft {one}, stop_time=60 /\n" for one in groups)
    before = vmass.read_scenarios(io.StringIO(text))
    for index, scenario in enumerate(before):
        goal = scenario.propagate().states[-1, :3] + 1
        aimed = command("target", "-", "--position", *goal, "--problem", index + 1, stdin=text).out
        after = vmass.read_scenarios(io.StringIO(aimed))
        kept = [np.array_equal(a.state, b.state) for a, b in zip(before, after, strict=True)]
        assert kept == [each != index for each in range(3)]
        assert after[index].propagate().states[-1, :3] == pytest.approx(goal, abs=1e-5)
        assert aimed.count("! kept") == text.count("! kept")


def test_a_comma_that_may_be_a_decimal_one_is_named():
    with pytest.raises(vmass.InputError, match="leave out the comma, or make it a point"):
        start_of(over_earth(altitude="'52,768 nmi'"))
