"""`--transitions`, and a namelist's `until` and sigmas."""

import csv
import json

import numpy as np
import pytest

import vmass
from cards.examples import example_bytes
from tests.modern_port.cases import SAMPLE, START, TRUE_PERILUNE_DISTANCE, TRUE_PERILUNE_TIME

ENSEMBLE = example_bytes("dispersion").decode()
LINEAR = ENSEMBLE.replace("members = 10000", "").replace("seed = 1966", "")
SINGLE = LINEAR.replace("position_sigma = 0.2", "").replace("velocity_sigma = 1.", "")


def adding(line, text=SINGLE):
    return text.replace("name = 'sample'", line)


def first_problem(command, text, *options):
    done = command("propagate", "-", "--format", "json", *options, stdin=text)
    return json.loads(done.out)["problems"][0]


def table(command, text, *options):
    done = command("propagate", "-", "--format", "csv", *options, stdin=text)
    return list(csv.DictReader(done.out.splitlines()))


def test_the_matrices_come_last_and_are_those_of_differences(command):
    plain, problem = first_problem(command, SINGLE), first_problem(command, SINGLE, "--transitions")
    assert list(problem) == [*plain, "transitions"]
    assert problem["states"] == plain["states"]
    ends = vmass.propagate_many(SAMPLE, START + 1e-3 * np.r_[np.eye(6), -np.eye(6)], 48).states
    differences = (ends[:6, 0] - ends[6:, 0]).T / 2e-3
    assert problem["transitions"][1] == pytest.approx(differences, rel=1e-5, abs=1e-4)
    row = table(command, SINGLE, "--transitions")[1]
    assert list(row)[:-36] == list(table(command, SINGLE)[1])
    assert float(row["dy_dvx0"]) == problem["transitions"][1][1][3]


@pytest.mark.parametrize("frame", ["inertial", "rotating"])
def test_the_linear_covariance_is_that_of_an_ensemble(command, frame):
    covariance = np.array(first_problem(command, LINEAR, "--frame", frame)["covariance"])
    starts = np.random.default_rng(0).normal(START, np.repeat([0.2, 1], 3), (4000, 6))
    ends = vmass.propagate_many(SAMPLE, starts, 24).states[:, 0]
    sampled = np.cov((SAMPLE.to_rotating(ends, 24) if frame == "rotating" else ends).T)
    sigmas = np.sqrt(sampled.diagonal())
    assert abs((covariance[0] - sampled) / np.outer(sigmas, sigmas)).max() < 0.07


def test_sigmas_are_shown_for_the_spacecraft_that_have_them(command):
    text = LINEAR + "&spacecraft position = 9e4, 0, 0, velocity = 0, 3e3, 0, times = 1 /\n"
    rows, problem = table(command, text), first_problem(command, text)
    assert float(rows[2]["sigma_vy"]) ** 2 == pytest.approx(problem["covariance"][2][4][4])
    assert rows[3]["sigma_vz"] == ""
    assert command("propagate", "-", stdin=text).out.count("linear covariance") == 1


@pytest.mark.parametrize("until", ["'periapsis', 'Moon'", "'Periapsis moon'", "'periapsis', 1"])
def test_until_ends_the_flight(command, until):
    *rows, last = table(command, adding(f"until = {until}"), "--transitions")
    assert [row["event"] for row in rows] == ["", ""]
    assert (last["event"], last["body"]) == ("periapsis", "Moon")
    found = float(last["time"]), float(last["distance"])
    assert found == pytest.approx((TRUE_PERILUNE_TIME, TRUE_PERILUNE_DISTANCE))


def test_a_distance_and_a_plane(command):
    last = table(
        command, adding("until = 'distance', 'Moon', 1.5D4"), "--interval", 1e-3, "--stop", 72
    )
    assert (last[-1]["event"], float(last[-1]["distance"])) == ("distance", pytest.approx(15000))
    assert 0 < float(last[-1]["time"]) - float(last[-2]["time"]) <= 1e-3
    problem = first_problem(command, adding("until = 'plane', 'Y'"))
    assert problem["states"][-1][1] == pytest.approx(0, abs=1e-8)


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        (adding("until = 'perilune'"), [], "line 13: until must be"),
        (adding("until = 'distance', 'Moon', 'far'"), [], "line 13: until must be"),
        (adding("until = periapsis, Moon"), [], "must be in quotes"),
        (adding("until = 'apoapsis', 'Mars'"), [], "line 12, &spacecraft: the body of until"),
        (adding("until = 'plane', 'y'"), ["--frame", "rotating"], "omit --frame"),
        (ENSEMBLE, ["--transitions", "--format", "csv"], "not for members"),
        (SINGLE, ["--transitions"], "csv or json"),
    ],
)
def test_refusals(command, text, options, words):
    done = command("propagate", "-", *options, stdin=text)
    assert (done.status, words in done.err) == (2, True), done.err
