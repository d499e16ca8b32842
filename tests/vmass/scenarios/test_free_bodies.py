import csv
import io
import json

import numpy as np
import pytest

import vmass
from cards.examples import example_bytes
from tests.modern_port.free_bodies import example

FALL = """\
&system kind = 'free', stop_time = 9, print_interval = 1, time_unit = 's', epoch = '2026-01-01' /
&body name = 'Dust', gm = 0, position = 0, 50, 0, velocity = 0, 0, 0 /
&body name = '=A, b', gm = 1, radius = 0.25, position = -1, 0, 0, velocity = 0, 0, 0 /
&body name = 'B', gm = 3, radius = 0.75, position = 1, 0, 0, velocity = 0, 0, 0 /
"""
CONTACT = np.pi / 4 + 0.5


@pytest.fixture
def fly(command):
    def run(text, *options):
        status, out, err = command("propagate", "-", *options, stdin=text)
        assert status == 0, err
        return out

    return run


@pytest.mark.parametrize("name", ["figure-eight", "burrau", "outer-planets"])
def test_json_holds_what_python_gives(fly, name):
    (problem,) = json.loads(fly(example_bytes(name), "--format", "json"))["problems"]
    motion = vmass.propagate_bodies(*example(name), problem["times"], 0, problem["tolerance"])
    for key in "states", "energy", "momentum", "angular_momentum":
        assert problem[key] == getattr(motion, key).tolist()


def test_csv_has_a_row_for_each_body_at_each_time(fly):
    text = fly(example_bytes("figure-eight"), "--format", "csv", "--interval", "0.01")
    rows = list(csv.DictReader(io.StringIO(text)))
    assert [row["name"] for row in rows] == ["A", "B", "C"] * 634
    motion = vmass.propagate_bodies(*example("figure-eight"), [float(r["time"]) for r in rows[::3]])
    assert [float(row["vy"]) for row in rows] == motion.states[..., 4].ravel().tolist()
    assert [float(row["energy"]) for row in rows[2::3]] == pytest.approx(motion.energy, rel=1e-15)


def test_every_format_shows_the_contact(fly, tmp_path):
    (problem,) = json.loads(fly(FALL, "--format", "json"))["problems"]
    (event,) = problem["events"]
    assert problem["times"] == pytest.approx([0, 1, CONTACT])
    assert (event["body"], event["other"], event["date"][17:]) == ("B", "=A, b", "01.285398")
    rows = list(csv.DictReader(io.StringIO(fly(FALL, "--format", "csv"))))
    assert [(row["name"], row["body"]) for row in rows if row["event"]] == [
        ("'=A, b", "B"),
        ("B", "'=A, b"),
    ]
    events = csv.DictReader(io.StringIO(fly(FALL, "--format", "csv", "--events")))
    assert [{name: row[name] for name in rows[0]} for row in events] == rows[-2:]
    last = fly(FALL, "--plot", tmp_path / "fall.svg").splitlines()[-1].split()
    assert (float(last[0]), last[2:4]) == (pytest.approx(CONTACT), ["impact", "B"])
    assert "Dust" in (tmp_path / "fall.svg").read_text()


def test_bodies_with_positions_need_no_system_group(fly):
    bodies = FALL.partition("\n")[2]
    (problem,) = json.loads(fly(bodies, "--format", "json", "--times", "-1", "1"))["problems"]
    assert problem["states"][0][1][0] == pytest.approx(problem["states"][1][1][0])


@pytest.mark.parametrize(
    ("old", "new", "options", "message"),
    [
        ("position = 0, 50, 0,", "", [], "line 2: &body is missing position"),
        ("gm = 3", "gm = -3", [], "line 4: gm must not be negative"),
        ("gm = 3", "gm = 3, parent = 'A'", [], "line 4: parent has no meaning in a 'free'"),
        ("'free'", "'kepler'", [], "line 2: position has no meaning in a 'kepler'"),
        ("radius = 0.75", "radius = 2", [], "=A, b and B overlap at the start"),
        ("stop_time = 9,", "", [], "line 1, &system: give it a stop_time or times"),
        ("print_interval", "times", [], "line 1: &system takes only one of"),
        ("print_interval = 1", "print_interval = 0", [], "print_interval must be above zero"),
        ("/\n", "/\n&sunlight acceleration = 1 /\n", [], "line 2: a 'free' system takes no &sun"),
        ("/\n", "/\n&spacecraft position = 3*1, velocity = 3*1 /\n", [], "a &body with gm = 0"),
        ("", "", ["--frame", "rotating"], "has no rotating frame"),
        ("", "", ["--format", "oem"], "an OEM cannot hold"),
        ("", "", ["--interval", "1e-6"], "3 bodies at 9000001 times make over"),
    ],
)
def test_faults(command, old, new, options, message):
    status, out, err = command("propagate", "-", *options, stdin=FALL.replace(old, new, 1))
    assert (status, out) == (2, "")
    assert message in err
