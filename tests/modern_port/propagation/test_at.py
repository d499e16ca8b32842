"""`Trajectory.at` gives the digits that `propagate` gives for the same times."""

import pickle
import warnings
from pathlib import Path

import numpy as np
import pytest

import vmass
from tests.modern_port.cases import LATE, SAMPLE, START, TRUE_POSITIONS, lone_body

RELEASES = Path(__file__).parents[2] / "releases"
ORBIT = [1, 0, 0, 0, 1.1, 0.1]
ENGINES = [vmass.Burn(20, [3, -2, 1]), vmass.Thrust(0.1, 30, 40, axes="vnb", body="Earth")]


def test_the_states_are_those_of_an_integration_in_quadruple_precision():
    states = vmass.propagate(SAMPLE, START, 70.4).at(list(TRUE_POSITIONS))
    assert states[:, :3] == pytest.approx(np.array([*TRUE_POSITIONS.values()]), abs=1e-5)


@pytest.mark.parametrize("frame", ["inertial", "rotating"])
@pytest.mark.parametrize(
    "options",
    [{}, {"forces": ENGINES}, {"until": ("periapsis", "Moon"), "transitions": True}],
    ids=["plain", "engines", "until"],
)
def test_any_times_in_any_order_have_the_digits_of_one_flight(frame, options):
    start = SAMPLE.to_rotating(START) if frame == "rotating" else START
    times = np.random.default_rng(0).permutation(np.r_[0, 20, 20, 30, np.linspace(-0.01, 68, 200)])
    whole = vmass.propagate(SAMPLE, start, [*times, 90], frame=frame, **options)
    path = vmass.propagate(SAMPLE, start, [-0.01, 90], frame=frame, **options)
    assert np.array_equal(path.at(times), whole.states[: len(times)])
    assert np.array_equal(path.at(times[:3]), whole.states[:3])
    assert np.array_equal(path.at(whole.times), whole.states)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("times", [[-1, 0], [0, 1], [-1, 0, 1], [0]])
def test_a_burn_at_the_start_is_taken_as_the_flight_took_it(times):
    with warnings.catch_warnings(action="ignore"):
        inner = [*times, *np.multiply(times, 0.5)]
        path, whole = (
            vmass.propagate(lone_body(), ORBIT, asked, forces=[vmass.Burn(0, [0, 0.1, 0])])
            for asked in (times, inner)
        )
    assert np.array_equal([path.at(time)[0] for time in inner], whole.states)


def test_an_impact_ends_the_times_that_may_be_asked_for():
    path = vmass.propagate(LATE, START, 100)
    impact = path.events[-1]
    assert impact.kind == "impact"
    assert np.array_equal(path.at([impact.time, 0]), [impact.state, START])
    assert path.at(np.nextafter(impact.time, 0))[0] == pytest.approx(impact.state, abs=1e-8)
    with pytest.raises(
        vmass.InputError, match=r"t = 99.0 is outside the flight, which runs from 0"
    ):
        path.at([1, 99])


@pytest.mark.parametrize("times", [-1e-9, np.nan, np.inf, [[1.0]], "1", None])
def test_what_is_no_time_of_the_flight_is_refused(times):
    with pytest.raises(vmass.InputError):
        vmass.propagate(lone_body(), ORBIT, 2).at(times)


def test_no_times_give_no_rows():
    assert vmass.propagate(lone_body(), ORBIT, 2).at([]).shape == (0, 6)


@pytest.mark.parametrize(
    "file",
    sorted(RELEASES.glob("*/*trajectory*.pickle")),
    ids=lambda file: f"{file.parent.name}-{file.stem}",
)
def test_a_stored_trajectory_gives_its_own_rows_again(file):
    path = pickle.loads(file.read_bytes())
    # The first and last rows are kept, so these times lie just inside them.
    times = np.nextafter(path.times, path.times.mean())
    is_smooth = times != np.nextafter(600, path.times.mean())  # a stored burn
    assert path.at(times)[is_smooth] == pytest.approx(path.states[is_smooth], rel=1e-8, abs=1e-8)


def test_a_stored_ending_keeps_its_row_though_the_flight_now_rounds_otherwise():
    path = vmass.propagate(SAMPLE, START, [1, 99], until=("periapsis", "Moon"))
    path.times[-1] -= 1e-11
    path.states[-1] += 1e-8
    stored = pickle.loads(pickle.dumps(path))
    assert (stored.events[-1].kind, stored.events[-1].time) == ("periapsis", path.times[-1])
    assert np.array_equal(stored.at(path.times[-1]), [stored.events[-1].state])
