import csv
import io
import math
import re

import numpy as np
import pytest

import vmass
from cards.examples import example_bytes
from cards.reading import parse_deck, parse_scenario
from tests.modern_port.cases import SAMPLE, START, integrate_pair

DECK = example_bytes("sample").decode()
MOON = ("--body", "Moon", "--distance", 1500)


def changed_lines(old, new):
    pairs = zip(old.splitlines(), new.splitlines(), strict=True)
    return [after.split()[0] for before, after in pairs if before != after]


def perilunes(command, text):
    out = command("propagate", "-", "--format", "csv", "--events", stdin=text).out
    rows = csv.DictReader(io.StringIO(out))
    return [float(r["distance"]) for r in rows if (r["event"], r["body"]) == ("periapsis", "Moon")]


@pytest.mark.parametrize("distance", [1000, 1500, 5000])
def test_the_1966_program_flies_the_written_deck_to_the_goal(command, tmp_path, distance):
    path = tmp_path / "aimed.deck"
    done = command("target", "-", "--body", "moon", "--distance", distance, "-o", path, stdin=DECK)
    assert (done.status, changed_lines(DECK, path.read_text())) == (0, ["VELOCITY"])
    assert ("held before the stop time" in done.out) == (distance == 1000)
    # The program prints only at its intervals, so one of those must end at perilune.
    time = round(float(done.out.split("at t = ")[1].split()[0]), 5)
    path.write_text(path.read_text().replace("5.".rjust(18), str(time).rjust(18), 1))
    (flown,) = vmass.run_deck(path, strict=True).problems
    row = abs(flown.times - time).argmin()
    offset = flown.states[row] - SAMPLE.body_states(flown.times[row])[1]
    assert np.linalg.norm(offset[:3]) == pytest.approx(distance, abs=0.5)
    assert offset[:3] @ offset[3:] / distance == pytest.approx(0, abs=5)


@pytest.mark.parametrize("distance", [938, 938.000000001])
def test_a_deck_that_would_hit_the_surface_aimed_at_is_not_written(command, distance):
    """Rounding decides which side of the surface such a flight is on."""
    done = command("target", "-", "--body", "Moon", "--distance", distance, stdin=DECK)
    if done.status:
        assert (done.out, "hit" in done.err) == ("", True)
    else:
        assert "impact" not in command("propagate", "-", stdin=done.out).out


def test_the_report_goes_beside_the_deck(command):
    done = command("target", "-", *MOON, stdin=DECK)
    (problem,) = parse_deck(done.out.encode(), "", strict=True).problems
    change = math.dist(map(float, problem.velocity), START[3:])
    assert f"Change (delta-v)   {change:.7g}\n" in done.err
    assert float(done.err.split("Miss")[1]) < 1e-4


def test_a_position_as_scipy_flies_it(command):
    done = command("target", "-", "--position", 6000, 1.4e5, 7e3, "--time", 35, stdin=DECK)
    (problem,) = parse_deck(done.out.encode(), "").problems
    start = np.r_[START[:3], list(map(float, problem.velocity))]
    assert integrate_pair(SAMPLE, start, (0, 35)).y[:3, -1] == pytest.approx([6000, 1.4e5, 7e3])


def test_time_and_inclination_in_degrees(command):
    done = command("target", "-", *MOON, "--time", 70, "--inclination", 160, stdin=DECK)
    (problem,) = parse_deck(done.out.encode(), "").problems
    start = np.r_[START[:3], list(map(float, problem.velocity))]
    state = vmass.propagate(SAMPLE, start, 70).states[0] - SAMPLE.body_states(70)[1]
    momentum = np.cross(state[:3], state[3:])
    assert np.linalg.norm(state[:3]) == pytest.approx(1500)
    assert momentum[2] / np.linalg.norm(momentum) == pytest.approx(math.cos(math.radians(160)))


LATER = {
    "sample": "EFEMERIS 93.5 .54901493 207747.2 .012143289\nPROBLEM 2.\nPROBLEM 3.\n",
    "sample.nml": "&problem ! early\n  ephemeris_time = 93.5\n/\n&problem velocity(2:2) = , /\n",
}


@pytest.mark.parametrize("name", LATER)
@pytest.mark.parametrize("aimed", [None, 1, 2, 3])
def test_problems_that_inherit_the_velocity(command, name, aimed):
    text = example_bytes(name).decode() + LATER[name]
    done = command("target", "-", *MOON, *(["--problem", aimed] if aimed else []), stdin=text)
    before = perilunes(command, text)
    wanted = [1500 if aimed in (None, number) else before[number - 1] for number in (1, 2, 3)]
    assert perilunes(command, done.out) == pytest.approx(wanted)


def test_a_typed_deck_is_made_strict_unless_it_is_wanted_as_typed(command):
    lines = DECK.splitlines()
    lines[2], lines[5] = "velocity 18364.879 3152.5321 10624.889  ! a guess", "stop 71 3444 938"
    text = "\r\n".join(["To the Moon", *lines, ""])
    strict = command("target", "-", *MOON, stdin=text)
    assert not parse_deck(strict.out.encode(), "", strict=True).rejections
    assert "--as-typed" in strict.err
    typed = command("target", "-", *MOON, "--as-typed", stdin=text).out
    assert changed_lines(text, typed) == ["VELOCITY"]
    assert "  ! a guess\r\n" in typed
    assert perilunes(command, typed) == perilunes(command, strict.out) == [pytest.approx(1500)]


def test_a_namelist_keeps_its_forces_its_ensemble_and_its_comments(command):
    text = example_bytes("dispersion").decode() + "&burn time = 9, delta_v = 1, 0, 2 /\n"
    done = command("target", "-", "--body", 1, "--distance", 1500, stdin=text)
    assert changed_lines(text, done.out) == ["velocity"]
    (craft,) = parse_scenario(done.out, "").spacecraft
    forces = [vmass.Burn(9, [1, 0, 2])]
    events = vmass.propagate(SAMPLE, craft.position + craft.velocity, 72, forces=forces).events
    assert min(event.distance for event in events) == pytest.approx(1500)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--body", "Moon"], "give --body and --distance"),
        ([*MOON, "--position", 1, 2, 3], "does not go with"),
        ([*MOON, "--inclination", 200], "0 to 180 degrees"),
        ([*MOON, "--time", 80], "the stop time, 70.4"),
        ([*MOON, "--problem", 2], "no problem '2'"),
        (["--body", "Mars", "--distance", 9], "one of Earth, Moon"),
        (["--body", "Moon", "--distance", 100], "line 2: problem 1: a distance of 100 is inside"),
    ],
)
def test_a_refusal_leaves_the_output_alone(command, tmp_path, options, words):
    (path := tmp_path / "old.deck").write_text("kept")
    done = command("target", "-", *options, "-o", path, stdin=DECK)
    assert (done.status, words in done.err, path.read_text()) == (2, True, "kept")


def test_free_bodies_have_no_spacecraft_and_no_matrices(command):
    text = example_bytes("figure-eight")
    assert "no spacecraft to aim" in command("target", "-", *MOON, stdin=text).err
    done = command("propagate", "-", "--format", "csv", "--transitions", stdin=text)
    assert "no transition matrices" in done.err


APOLLO = example_bytes("apollo-11.nml").decode()
MIDCOURSE = "&burn time = 96298.6, delta_v = 0, axes = 'vnb' / ! the second\n"
LOW_PASS = ("--body", "Moon", "--distance", 1850)


def test_a_burn_is_aimed_and_the_rest_is_left_alone(command):
    text = f"{APOLLO}&burn time = 16801.7, delta_v = 0.001, 0, 0 /\n{MIDCOURSE}"
    date = "1969-07-19T17:00:00 UTC"
    done = command("target", "-", *LOW_PASS, "--burn", 2, "--time", date, stdin=text)
    assert changed_lines(text, done.out) == ["&burn"] and text[: -len(MIDCOURSE)] in done.out
    assert done.out.endswith("axes = 'vnb' / ! the second\n") and "New burn" in done.err
    (scenario,) = vmass.read_scenarios(io.StringIO(done.out))
    event = min(scenario.propagate().events, key=lambda event: event.distance)
    assert event.distance == pytest.approx(1850)
    assert event.time == pytest.approx(scenario.system.time_of(date), abs=1e-3)


def test_a_burn_is_counted_in_the_file_and_aims_its_own_spacecraft(command):
    craft = APOLLO[APOLLO.index("&spacecraft") : APOLLO.index("&harmonics")]
    text = APOLLO + craft.replace("Apollo 11", "twin")
    text += "".join(MIDCOURSE.replace(" /", f", spacecraft='{n}' /") for n in ("Apollo 11", "twin"))
    aimed = command("target", "-", "--body", 1, "--distance", 1850, "--burn", 2, stdin=text).out
    first, twin = vmass.read_scenarios(io.StringIO(aimed))
    assert not first.forces[-1].delta_v.any()
    assert min(event.distance for event in twin.propagate().events) == pytest.approx(1850)
    done = command("target", "-", *LOW_PASS, "--burn", 3, stdin=text + MIDCOURSE)
    assert (done.status, "acts on Apollo 11, twin; choose just one" in done.err) == (2, True)


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        (APOLLO, ["--burn", 1], "it has no &burn"),
        (DECK, ["--burn", 1], "it has no &burn"),
        (APOLLO + MIDCOURSE, ["--burn", 2], "it has 1 &burn group"),
        (APOLLO + MIDCOURSE, ["--burn", 1, "--time", 9e4], "and before the goal"),
        (APOLLO, ["--time", "soon"], "'soon' is not a date"),
        (DECK, ["--time", "1966-02-01"], "a date needs an epoch"),
    ],
    ids=lambda value: "",
)
def test_a_burn_or_a_date_that_cannot_be_used(command, text, options, words):
    done = command("target", "-", *LOW_PASS, *options, stdin=text)
    assert (done.status, words in done.err) == (2, True), done.err


def test_a_published_start_is_aimed_as_a_state(command):
    done = command("target", "-", *LOW_PASS, stdin=APOLLO)
    assert "heading" not in done.out and "\n\n" not in done.out and "! 80 hours" in done.out
    assert "written as a position and a velocity" in done.err
    assert perilunes(command, done.out) == [pytest.approx(1850)]


@pytest.mark.parametrize("end", ["\n", "\r\n"])
def test_windows_adds_nothing_to_the_files_own_line_ends(command, monkeypatch, end):
    console = io.TextIOWrapper(io.BytesIO(), newline="\r\n")
    monkeypatch.setattr("sys.stdout", console)
    assert command("target", "-", *MOON, stdin=DECK.replace("\n", end)).status == 0
    assert re.findall("[\r\n]+", console.buffer.getvalue().decode()) == [end] * 7
