"""Events' orbits in each format, and ensembles that stop at an event."""

import csv
import io
import json
import math

import numpy as np
import pytest

import vmass
from cards.examples import example_bytes
from tests.vmass.commands.test_propagate import block

# A hyperbola with a = -1 and e = 2, so b = sqrt(3), about a point that has all the mass.
FLYBY = (
    "&body name='Star', gm=1, radius=0.25 /\n"
    "&spacecraft periapsis=1, eccentricity=2, true_anomaly=-60, stop_time=9 /\n"
)
ELEMENTS = {"periapsis": 1, "semi_major_axis": -1, "eccentricity": 2, "inclination_deg": 0}


@pytest.fixture
def printed(command):
    def run(text, form, *words):
        status, out, err = command("propagate", "-", "--format", form, *words, stdin=text)
        assert status == 0, err
        if form == "json":
            return json.loads(out, parse_constant=pytest.fail)["problems"][0]
        return list(csv.DictReader(io.StringIO(out))) if form == "csv" else out

    return run


def test_a_flyby_in_each_format(printed):
    state, b = [1, 0, 0, 0, math.sqrt(3), 0], math.sqrt(3)
    (event,) = printed(FLYBY, "json")["events"]
    assert [*event["relative_state"], event["altitude"], *event["b_plane"]] == pytest.approx(
        [*state, 0.75, b, 0], abs=1e-10
    )
    assert {name: event["elements"][name] for name in ELEMENTS} == pytest.approx(ELEMENTS)
    (row,) = printed(FLYBY, "csv", "--events")
    expected = ELEMENTS | {"relative_vy": state[4], "altitude": 0.75, "b_t": b}
    assert {name: float(row[name]) for name in expected} == pytest.approx(expected)
    (line,) = block(printed(FLYBY, "text"), "Closest approaches")
    assert list(map(float, line[2:])) == pytest.approx([0.75, state[4], b, 0], abs=1e-8)


def test_what_an_orbit_lacks_is_left_empty(printed):
    rock = "&body name='Rock', gm=0, semi_major_axis=1.1 /\n"
    text = FLYBY.replace("eccentricity=2", "eccentricity=0.5") + rock
    for event, row in zip(
        printed(text, "json")["events"], printed(text, "csv", "--events"), strict=True
    ):
        assert (event["b_plane"], row["b_t"], row["b_r"]) == (None, "", "")
        assert (event["elements"] is None) == (row["periapsis"] == "") == (row["body"] == "Rock")
    lines = block(printed(text, "text"), "Osculating elements there, with angles in degrees")
    assert {(line[1], line[2] == "-") for line in lines} == {("Star", False), ("Rock", True)}


def test_the_text_leaves_out_the_periapses_of_far_bodies(printed):
    text = printed(example_bytes("lunar-orbit"), "text")
    assert {line[2] for line in block(text, "Closest approaches")} == {"Moon"}
    assert {line[3] for line in block(text, "Events")} > {"Moon", "Earth"}


def test_each_of_two_bodies_that_touch_is_seen_from_the_other(printed):
    text = (
        "&body name='A', gm=2, radius=0.3, position=3*0, velocity=3*0 /\n"
        "&body name='B', gm=1, radius=0.2, position=1, 0, 0, velocity=3*0 /\n"
    )
    rows = printed(text, "csv", "--events", "--stop", 9)
    seen = {row["body"]: [float(row["relative_x"]), float(row["altitude"])] for row in rows}
    assert seen == {"A": pytest.approx([0.5, 0.2]), "B": pytest.approx([-0.5, 0.3])}


@pytest.mark.parametrize("until", ["'periapsis', 'Moon'", "'plane', 'y', 2.05e5", "'plane y=2e5'"])
def test_each_member_stops_as_a_single_flight_would(printed, until):
    text = example_bytes("dispersion").decode().replace("10000", f"30, until={until}")
    members = printed(text, "json", "--times", 0, 24, 72)["members"]
    events = [member["events"][0] for member in members]
    rows = printed(text, "csv", "--times", 0, 24, 72)
    assert [float(row["time"]) for row in rows] == [t for one in members for t in one["times"]]
    assert [row["event"] for row in rows[2::3]] == [event["kind"] for event in events]

    stopped = [member for member in members if member["events"][0]["kind"] != "impact"]
    start = stopped[0]["states"][0]
    alone = text[: text.index("&spacecraft")] + (
        f"&spacecraft position={str(start[:3])[1:-1]}, velocity={str(start[3:])[1:-1]},"
        f" stop_time=72, until={until} /"
    )
    event, single = stopped[0]["events"][0], printed(alone, "json")["events"][-1]
    assert event == single | {
        name: pytest.approx(single[name]) for name in ("distance", "altitude")
    }
    if "plane" in until:
        assert event["state"][1] == pytest.approx(2.05e5 if "2.05" in until else 2e5)
    summary = printed(text, "text").partition("Stopped at ")[2].splitlines()
    assert f": {len(stopped)} (" in summary[0]
    mean = np.mean([member["times"][-1] for member in stopped])
    assert float(summary[2].split()[1]) == pytest.approx(mean, abs=1e-7)


@pytest.mark.parametrize("name", ["translunar", "halo"])  # the second is in the rotating frame
def test_the_files_give_what_each_event_does(printed, name):
    text = example_bytes(name)
    events = vmass.read_scenarios(io.BytesIO(text))[0].propagate().events
    records, rows = printed(text, "json")["events"], printed(text, "csv", "--events")
    assert events
    for event, record, row in zip(events, records, rows, strict=True):
        orbit = event.elements
        expected = [*event.relative_state, event.altitude]
        expected += [orbit.periapsis, orbit.semi_major_axis, orbit.eccentricity]
        expected += map(math.degrees, [orbit.inclination, orbit.ascending_node])
        expected += map(math.degrees, [orbit.argument_of_periapsis, orbit.true_anomaly])
        expected = pytest.approx([*expected, *(orbit.b_plane or ())], rel=1e-12, abs=1e-12)
        assert list(record)[-5:] == ["state", "relative_state", "altitude", "elements", "b_plane"]
        state, altitude, elements, b_plane = list(record.values())[-4:]
        assert [*state, altitude, *elements.values(), *(b_plane or ())] == expected
        added = list(row.values())[list(row).index("distance") + 1 :]
        assert [float(cell) for cell in added if cell] == expected
