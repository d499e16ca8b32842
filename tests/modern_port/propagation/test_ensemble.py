import pickle
import tracemalloc

import numpy as np
import pytest

import vmass
from tests.modern_port.cases import SAMPLE, START, lone_body


def dispersed(members):
    return np.random.default_rng(1).normal(START, [1, 1, 1, 3, 3, 3], (members, 6))


@pytest.mark.parametrize("frame", ["inertial", "rotating"])
@pytest.mark.parametrize("workers", [1, 3])
def test_each_member_flies_as_it_would_alone(frame, workers):
    starts = dispersed(150) if frame == "inertial" else SAMPLE.to_rotating(dispersed(150))
    times = [0.0, 30.0, -0.01, 69.0, 80.0]
    ensemble = vmass.propagate_many(SAMPLE, starts, times, frame=frame, workers=workers)
    assert ensemble.states.shape == (150, 5, 6)
    assert 0 < np.count_nonzero(ensemble.impact_bodies == 1) < 150
    for member, start in enumerate(starts):
        path, states = vmass.propagate(SAMPLE, start, times, frame=frame), ensemble.states[member]
        if ensemble.impact_bodies[member] < 0:
            assert (states == path.states).all()
            assert np.isnan(ensemble.impact_times[member])
        else:
            assert (states[: len(path.times) - 1] == path.states[:-1]).all()
            assert np.isnan(states[len(path.times) - 1 :]).all()
            assert ensemble.impact_times[member] == path.times[-1]
            assert (ensemble.impact_states[member] == path.states[-1]).all()


@pytest.mark.parametrize("frame", ["inertial", "rotating"])
@pytest.mark.parametrize(
    "until", [("periapsis", "Moon"), ("apoapsis", 0), ("distance", 1, 1500), ("plane", "z", -500)]
)
def test_each_member_stops_where_it_would_alone(frame, until):
    starts = dispersed(150) if frame == "inertial" else SAMPLE.to_rotating(dispersed(150))
    options = {"times": [0.0, 30.0, 69.0, 71.0], "frame": frame, "until": until}
    ensemble = vmass.propagate_many(SAMPLE, starts, workers=2, **options)
    assert 0 < np.count_nonzero(np.isnan(ensemble.stop_times)) < 150
    for member, start in enumerate(starts):
        path = vmass.propagate(SAMPLE, start, **options)
        rows = np.c_[ensemble.times, ensemble.states[member]]
        stop = np.r_[ensemble.stop_times[member], ensemble.stop_states[member]]
        impact = np.r_[ensemble.impact_times[member], ensemble.impact_states[member]]
        rows = np.vstack([rows, stop, impact])
        assert np.array_equal(rows[~np.isnan(rows[:, 1])], np.c_[path.times, path.states])
        kinds = {event.kind for event in path.events if event.time == path.times[-1]}
        assert kinds == {kind for kind, row in [(until[0], stop), ("impact", impact)] if row[0] > 0}


@pytest.mark.parametrize(
    ("times", "side"), [([50], 1), ([-50], -1), ([-50, 50], 1), ([1, -50], -1)]
)
def test_ellipses_stop_at_half_their_periods(times, side):
    speeds = np.linspace(1.01, 1.2, 700)  # more than a batch, and than the table of events
    starts = [[1, 0, 0, 0, speed, 0] for speed in speeds]
    ensemble = vmass.propagate_many(lone_body(), starts, times, until=("apoapsis", 0), workers=1)
    axes = 1 / (2 - speeds**2)
    assert ensemble.stop_times == pytest.approx(side * np.pi * axes**1.5, rel=1e-12)
    assert ensemble.stop_states[:, 0] == pytest.approx(1 - 2 * axes, rel=1e-12)
    assert repr(ensemble).endswith("0 impacts, 700 stopped>")
    assert np.array_equal(pickle.loads(pickle.dumps(ensemble)).stop_states, ensemble.stop_states)


def test_without_until_no_member_stops():
    ensemble = vmass.propagate_many(SAMPLE, dispersed(3), [80.0])
    assert (ensemble.stop_times.shape, ensemble.stop_states.shape) == ((3,), (3, 6))
    assert np.isnan(np.c_[ensemble.stop_times, ensemble.stop_states]).all()


def test_long_members_pause_and_go_on():
    starts = [[1, 0, 0, 0, speed, 0] for speed in np.linspace(0.9, 1.1, 20)]
    ensemble = vmass.propagate_many(lone_body(), starts, [1e4, 2e4], workers=1)
    for start, states in zip(starts, ensemble.states, strict=True):
        assert (states == vmass.propagate(lone_body(), start, [1e4, 2e4]).states).all()


@pytest.mark.parametrize("until", [None, ("distance", "Earth", 1e5)])
def test_memory_goes_to_the_results_only(until):
    starts, times = dispersed(4000), np.linspace(0, 60, 50)
    vmass.propagate_many(SAMPLE, starts[:2], times)
    tracemalloc.start()
    ensemble = vmass.propagate_many(SAMPLE, starts, times, until=until, workers=2)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < ensemble.states.nbytes + 3e6


def test_progress_ends_at_one_and_the_result_pickles():
    fractions = []
    ensemble = vmass.propagate_many(SAMPLE, dispersed(9), [1.0], progress=fractions.append)
    assert fractions[-1] == 1
    assert (pickle.loads(pickle.dumps(ensemble)).states == ensemble.states).all()


def test_empty_ensembles():
    assert vmass.propagate_many(SAMPLE, [], [1.0]).states.shape == (0, 1, 6)
    assert vmass.propagate_many(SAMPLE, [START], []).states.shape == (1, 0, 6)


def test_a_bad_member_is_named():
    starts = dispersed(600)
    starts[417] = SAMPLE.body_states(0.0)[0] + 1
    with pytest.raises(ValueError, match="member 417: the start is inside Earth"):
        vmass.propagate_many(SAMPLE, starts, [1.0])
    starts[33, 4] = np.nan
    with pytest.raises(ValueError, match=r"states\[33, 4\] is nan"):
        vmass.propagate_many(SAMPLE, starts, [1.0])


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"states": START}, r"\(members, 6\)"),
        ({"workers": 0}, "workers"),
        ({"until": ("periapsis", "Io")}, "until"),
        ({"tolerance": 0}, "tol"),
    ],
)
def test_bad_values_are_refused(change, words):
    with pytest.raises(ValueError, match=words):
        vmass.propagate_many(**{"system": SAMPLE, "states": [START], "times": [1.0], **change})
