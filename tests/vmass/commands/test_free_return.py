import dataclasses
import json
import math
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import vmass
from tests.modern_port.cases import integrate_pair

EARTH_MU, MOON_MU, DISTANCE = 398601.0, 4903.0, 384400.0
HOUR = 3600.0


@pytest.fixture(scope="module")
def trip():
    return vmass.free_return()


def test_the_papers_figures(trip):
    """The paper's constants are lost, and 0.1 m/s of speed moves the turn by 0.2 degrees."""
    assert trip.speed == 10.848
    assert math.degrees(trip.lead_angle) == pytest.approx(129.61, abs=0.01)
    assert trip.flyby_eccentricity == pytest.approx(1.687, abs=0.001)
    assert math.degrees(trip.entry_anomaly) == pytest.approx(-119.8, abs=0.05)
    assert math.degrees(trip.turning_angle) == pytest.approx(72.18, abs=0.03)


@pytest.mark.parametrize(("speed", "altitude"), [(10.848, 300), (10.841, 300), (4.16, 35786)])
def test_the_way_home_mirrors_the_way_out(speed, altitude):
    course = vmass.free_return(speed, altitude=altitude).patched
    assert course.perigee.altitude == pytest.approx(altitude, abs=1e-6)
    assert course.perigee.time == pytest.approx(2 * course.perilune.time)
    radii = np.linalg.norm(course.positions, axis=1)
    assert radii == pytest.approx(radii[::-1], rel=1e-9)
    # A gap between two patches would show as a speed above that of injection.
    speeds = np.linalg.norm(np.diff(course.positions, axis=0), axis=1) / np.diff(course.times)
    assert speeds.max() < speed * (1 + 1e-6)
    nearest = np.linalg.norm(course.positions - course.moon_positions, axis=1).min()
    assert nearest == pytest.approx(1738 + course.perilune.altitude)


def test_the_flight_agrees_with_scipys_from_the_earths_centre(trip):
    rate = math.sqrt((EARTH_MU + MOON_MU) / DISTANCE**3)

    def moon(time):
        return DISTANCE * np.exp(1j * (trip.lead_angle + rate * time))

    def motion(time, state):
        r, v = state
        pulls = ((EARTH_MU, r), (MOON_MU, r - moon(time)), (MOON_MU, moon(time)))
        return [v, -sum(mu * offset / abs(offset) ** 3 for mu, offset in pulls)]

    perilune, perigee = trip.flown.perilune, trip.flown.perigee
    span = 0, perigee.time + 1
    path = solve_ivp(motion, span, [6678, 10.848j], "DOP853", rtol=1e-12, dense_output=True).sol
    for approach, centre, radius in (perilune, moon, 1738), (perigee, np.zeros_like, 6378):
        times = approach.time + np.array([-1, 0, 1])
        before, at, after = abs(path(times)[0] - centre(times)) - radius
        assert before > at < after
        assert approach.altitude == pytest.approx(at, abs=0.01)
    assert trip.flown.positions @ [1, 1j] == pytest.approx(path(trip.flown.times)[0], abs=0.1)


def test_the_text_compares_the_two(command, trip):
    status, out, err = command("free-return")
    assert (status, err) == (0, "")
    rows = {line[:30].strip(): line[30:].split() for line in out.splitlines()}
    assert float(*rows["Moon's lead at injection (deg)"]) == pytest.approx(129.61, abs=0.01)
    flown = trip.flown.perigee.altitude
    found = [float(cell) for cell in rows["Return perigee altitude (km)"]]
    assert found == pytest.approx([300, flown, 300 - flown], abs=0.05)


def test_json_has_every_digit(command, trip):
    document = json.loads(command("free-return", "--format", "json").out)
    assert document["turning_angle_deg"] == math.degrees(trip.turning_angle)
    assert document["flown"]["perilune"]["time_s"] == trip.flown.perilune.time


def test_a_design_that_really_hits_the_moon_says_so(command):
    assert "hits the Moon" in command("free-return", "--speed", 10.855).out
    flown = json.loads(command("free-return", "--speed", 10.855, "--format", "json").out)["flown"]
    assert (flown["perilune"]["impact"], flown["perigee"]) == (True, None)


def test_a_design_that_really_hits_the_earth_says_so(command):
    assert "hits the Earth" in command("free-return", "--speed", 10.841).out


@pytest.mark.parametrize("altitude", [300, 200_000])
def test_the_speeds_that_a_refusal_suggests_work(altitude):
    with pytest.raises(ValueError, match="try from") as caught:
        vmass.free_return(1.0, altitude=altitude)
    low, high = map(float, re.findall(r"\d+\.\d+", str(caught.value)))
    for speed in np.linspace(low, high, 4):
        assert vmass.free_return(speed, altitude=altitude).patched.perilune.altitude > 0


def test_the_1966_program_flies_the_deck_to_the_same_place(command, trip, tmp_path):
    path = tmp_path / "return.deck"
    assert command("free-return", "--deck", path).status == 0
    assert command("free-return", "--deck", "-").out == path.read_text()
    (problem,) = vmass.run_deck(path, arithmetic="ieee", strict=True).problems
    assert problem.times[-1] > trip.flown.perigee.time / HOUR
    modern = vmass.propagate(trip.system, trip.state, problem.times * HOUR)
    # The 1966 step's own error, which the flyby magnifies.
    assert np.abs(problem.states[:, :3] - modern.states[:, :3]).max() < 10


@pytest.mark.parametrize(("suffix", "start"), [(".PNG", b"\x89PNG"), (".pdf", b"%PDF")])
def test_the_plot_takes_its_kind_from_its_name(command, tmp_path, suffix, start):
    path = tmp_path / f"return{suffix}"
    assert command("free-return", "--speed", 10.855, "--plot", path).status == 0
    assert path.read_bytes().startswith(start)


def test_the_plot_names_both_paths(command, tmp_path):
    path = tmp_path / "return.svg"
    assert command("free-return", "--plot", path).status == 0
    assert ElementTree.parse(path).getroot().tag.endswith("svg")
    assert "patched conic" in path.read_text()
    assert "three bodies" in path.read_text()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--speed 10.7", "falls short of the Moon's sphere of influence; try from 10.841 to"),
        ("--speed 10.9", "below the Moon's surface"),
        ("--speed 10848", "there is no free return"),
        ("--speed nan", "--speed: 'nan' is not a finite number"),
        ("--speed -1", "speed must be positive"),
        ("--altitude -1", "altitude must not be negative"),
        ("--altitude 1e6", "altitude must be under"),
        ("--plot a.gif", "a plot's name must end in"),
        ("--plot missing/a.png", "missing/a.png: No such file"),
        ("-o ./kept", "need different names"),
    ],
)
def test_a_fault_is_named_and_spares_the_files(command, tmp_path, monkeypatch, words, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "kept").write_text("earlier")
    status, out, err = command("free-return", "--deck", "kept", *words.split())
    assert (status, out) == (2, "")
    assert message in err
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"kept": "earlier"}


@pytest.mark.parametrize(
    ("speed", "altitude"), [(10.841, 300), (10.853, 300), (10.859, 300), (11.107, 0), (4.16, 35786)]
)
def test_the_corrected_flight_comes_home_as_scipy_flies_it(speed, altitude):
    trip = vmass.free_return(speed, altitude=altitude, correct=True)
    perilune, perigee = trip.corrected.perilune, trip.corrected.perigee
    flight = integrate_pair(trip.system, trip.corrected_state, (0, perigee.time), rtol=1e-12)
    home = flight.y[:, -1] - trip.system.body_states(perigee.time)[0]
    assert np.linalg.norm(home[:3]) == pytest.approx(6378 + altitude, abs=0.01)
    assert home[:3] @ home[3:] == pytest.approx(0, abs=5)
    behind = flight.sol(perilune.time) - trip.system.body_states(perilune.time)[0]
    assert np.linalg.norm(behind[:3]) > DISTANCE
    assert 0 < perilune.altitude < trip.patched.perilune.altitude
    assert trip.corrected_state[:3].tolist() == trip.state[:3].tolist()


def test_correct_adds_to_the_report_and_changes_the_deck(command, tmp_path):
    deck, plot = tmp_path / "home.deck", tmp_path / "home.svg"
    plain = json.loads(command("free-return", "--format", "json").out)
    done = command("free-return", "--correct", "--format", "json", "--deck", deck, "--plot", plot)
    *old, (name, corrected) = json.loads(done.out).items()
    assert (old, name) == (list(plain.items()), "corrected")
    assert corrected["perigee"]["altitude_km"] == pytest.approx(300)
    assert "corrected" in plot.read_text()
    events = command("propagate", deck, "--format", "csv", "--events").out
    perigee = [line for line in events.splitlines() if "periapsis,Earth" in line][-1]
    column = events.partition("\n")[0].split(",").index("distance")
    assert float(perigee.split(",")[column]) == pytest.approx(6678, abs=0.01)
    assert command("free-return", "--correct").out.startswith(command("free-return").out)


def test_the_endings_choose_the_formats(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert command("free-return", "-o", "trip.json", "--deck", "trip.nml").status == 0
    assert json.loads((tmp_path / "trip.json").read_text())["speed_km_s"] == 10.848
    assert "&problem" in (tmp_path / "trip.nml").read_text()
    assert command("free-return", "-o", "t.json", "--format", "text", "--deck", "t.cbn").status == 0
    assert (tmp_path / "t.json").read_text().startswith("Lunar free return")
    assert vmass.read_deck("t.cbn").problems == vmass.read_deck("trip.nml").problems
    for words in (["-o", "trip.csv"], ["--deck", "trip.pdf"]):
        status, _, err = command("free-return", *words)
        assert (status, "cannot be written as" in err) == (2, True)
        assert not (tmp_path / words[1]).exists()


def test_the_faster_moon_causes_the_share_of_the_error_that_the_manual_says(trip):
    system = dataclasses.replace(trip.system, phase=trip.lead_angle - math.radians(0.265))
    departure = system.body_states(0.0)[0] + [6678, 0, 0, 0, 10.848, 0]
    events = vmass.propagate(system, departure, [155 * 3600]).events
    set_back = [event.altitude for event in events if event.kind == "periapsis"]
    patched, flown = (
        np.array([course.perilune.altitude, course.perigee.altitude])
        for course in (trip.patched, trip.flown)
    )
    assert (set_back - flown) / (patched - flown) == pytest.approx([0.5, 0.75], abs=0.02)
