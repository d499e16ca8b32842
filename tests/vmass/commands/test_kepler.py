import csv
import json
import math
import subprocess
import sys

import numpy as np
import pytest

from benchmarks.conics_orbits import relative_error, true_state

STATE = ("--r0", 7000, 0, 0, "--v0", "-1e-1", 7.5, 1, "--mu", 398600.4418)
CIRCLE = ("--r0", 1, 0, 0, "--v0", 0, 1, 0, "--mu", 1)


def truth(dt):
    return true_state([7000, 0, 0], [-0.1, 7.5, 1], dt, 398600.4418)


def test_text_has_every_digit(command):
    status, out, err = command("kepler", *STATE, "--dt", 1000)
    assert (status, err) == (0, "")
    lines = {name: list(map(float, rest)) for name, *rest in map(str.split, out.splitlines())}
    r, v = truth(1000)
    assert lines == {"dt": [1000], "r": r, "v": v}


@pytest.mark.parametrize("method", ["auto", "novak", "shuttle", "fill"])
def test_each_method_as_json(command, method):
    words = "--dt", "-2D3", "--dt", 0, "\N{MINUS SIGN}5", "--method", method, "--format", "json"
    states = json.loads(command("kepler", *STATE, *words).out)["states"]
    assert [state["dt"] for state in states] == [-2000, 0, -5]
    for state in states:
        found = np.array([state["r"], state["v"]])
        assert relative_error(found, np.array(truth(state["dt"]))).max() < 1e-14


def test_many_times_as_csv(command, tmp_path):
    path = tmp_path / "circle.csv"
    outcome = command("kepler", *CIRCLE, "--dt", *range(300), "-o", path)
    assert outcome == (0, "", "")
    rows = list(csv.DictReader(path.read_text().splitlines()))
    assert list(rows[0]) == ["dt", "x", "y", "z", "vx", "vy", "vz"]
    assert [float(row["vy"]) for row in rows] == pytest.approx(np.cos(range(300)), abs=3e-16)


@pytest.mark.parametrize("method", ["auto", "novak", "shuttle", "barnes"])
def test_angles_are_degrees(command, method):
    out = command("kepler", *CIRCLE, "--angle", -30, "--method", method, "--format", "csv").out
    (row,) = csv.DictReader(out.splitlines())
    found = [float(row[name]) for name in ("angle_deg", "dt", "y")]
    assert found == pytest.approx([-30, -math.pi / 6, -0.5], rel=1e-14)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("", "one of the arguments --dt --angle is required"),
        ("--dt 1 --angle 1", "not allowed with"),
        ("--dt nan", "'nan' is not a finite number"),
        ("--dt 1,5", "'1,5' is not a finite number"),
        ("--dt 1e999", "'1e999' is not a finite number"),
        ("--dt 1 --mu -1", "--mu must be positive"),
        ("--dt 1 --r0 0 0 -0.0", "--r0 must not be the centre"),
        ("--dt 1 --method barnes", "the barnes method does not take --dt"),
        ("--angle 1 --method fill", "the fill method does not take --angle"),
        ("--angle 10 130 --v0 0 2 0", "--angle 130: the angle lies past the orbit's asymptote"),
        ("--dt 0 2 --v0 1 0 0 --method novak", "--dt 2: the novak method refuses"),
        ("--dt 1 1e300 --v0 0 1e10 0", "--dt 1e+300: the numbers grow too large"),
    ],
)
def test_a_fault_is_named_and_spares_the_output(command, tmp_path, words, message):
    path = tmp_path / "kept"
    path.write_text("earlier")
    status, out, err = command("kepler", *CIRCLE, *words.split(), "-o", path)
    assert (status, out, path.read_text()) == (2, "", "earlier")
    assert message in err


@pytest.mark.parametrize(
    ("name", "flags", "start"),
    [("a.JSON", [], "{"), ("a.out", [], "dt  1"), ("a.json", ["--format", "csv"], "dt,x")],
)
def test_the_ending_chooses_the_format_unless_a_flag_does(command, tmp_path, name, flags, start):
    assert command("kepler", *CIRCLE, "--dt", 1, "-o", tmp_path / name, *flags) == (0, "", "")
    assert (tmp_path / name).read_text().startswith(start)


def test_an_ending_that_cannot_be_written_is_refused(command, tmp_path):
    status, _, err = command("kepler", *CIRCLE, "--dt", 1, "-o", tmp_path / "a.png")
    assert (status, list(tmp_path.iterdir())) == (2, [])
    assert "cannot be written as .png" in err


def test_one_time_loads_no_numerical_library():
    words = ["kepler", *map(str, STATE), "--dt", "1"]
    script = f"import sys, vmass.cli; vmass.cli.main({words}); sys.exit('numpy' in sys.modules)"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
