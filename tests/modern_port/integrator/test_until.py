import math
import pickle

import numpy as np
import pytest

import vmass
from tests.modern_port import cases
from tests.modern_port.cases import LATE, SAMPLE, START, UNIT_PAIR, lone_body

ELLIPSE = [0.5, 0, 0, 0, math.sqrt(3), 0]  # a = 1 and e = 0.5, from periapsis


@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize(
    ("until", "time"),
    [
        (("apoapsis", 0), math.pi),
        (("periapsis", "Sun"), math.tau),
        (("distance", 0, 1.0), math.pi / 2 - 0.5),
        (("distance", 0, 1.5 - 0.5 * (1 - math.cos(1e-3))), math.pi - 1e-3 - 0.5 * math.sin(1e-3)),
        (("plane", "y"), math.pi),
        (("plane", "x", -0.5), math.pi / 2 - 0.5),
        (("plane", "x", 0), math.pi / 3 - math.sqrt(3) / 4),
        (("plane", "x"), math.pi / 3 - math.sqrt(3) / 4),
    ],
)
def test_the_first_such_event_after_the_start_is_the_last_row(until, time, direction):
    times = direction * np.array([0, 0.1, 50, 1e15])
    path = vmass.propagate(lone_body(), ELLIPSE, times, until=until)
    assert path.times == pytest.approx([*times[:2], direction * time], abs=1e-11)
    last = pickle.loads(pickle.dumps(path)).events[::direction][-1]
    assert (last.kind, last.time) == (until[0], path.times[-1])
    assert (last.state == path.states[-1]).all()


@pytest.mark.parametrize(
    "until",
    [
        ("distance", 0, 1.6),
        ("distance", 0, 0.5),
        ("plane", "z"),
        ("plane", "x", 0.5),
        ("plane", "y", 1e300),
    ],
)
def test_an_event_that_never_comes_changes_nothing(until):
    path = vmass.propagate(lone_body(), ELLIPSE, [1.0, 20.0], until=until)
    assert (path.states == vmass.propagate(lone_body(), ELLIPSE, [1.0, 20.0]).states).all()


def test_the_samples_perilune_and_an_impact_before_it():
    path = vmass.propagate(SAMPLE, START, [100.0], until=("periapsis", "Moon"))
    assert path.times == pytest.approx([cases.TRUE_PERILUNE_TIME], abs=1e-8)
    late = vmass.propagate(LATE, START, [100.0], until=("periapsis", "Moon"))
    assert (late.events[-1].kind, late.events[-1].time) == ("impact", late.times[-1])


def test_a_halo_crosses_the_rotating_plane_squarely_at_half_its_period():
    start = [0.8282865606249111, 0, 0.10228523856202135, 0, 0.21779905763539495, 0]
    path = vmass.propagate(UNIT_PAIR, start, [9.0], frame="rotating", until=("plane", "y"))
    assert path.times == pytest.approx([2.786421391230479 / 2], abs=1e-10)
    assert path.states[0, 1::2] == pytest.approx([0, 0, 0], abs=1e-10)


def test_a_plane_through_the_moon_turns_with_the_frame():
    moon_x, start = SAMPLE.body_states(0.0, "rotating")[1, 0], SAMPLE.to_rotating(START)
    path = vmass.propagate(SAMPLE, start, [99.0], frame="rotating", until=("plane", "x", moon_x))
    on_the_way = vmass.propagate(
        SAMPLE, start, np.linspace(0, path.times[0], 999), frame="rotating"
    )
    assert on_the_way.states[-1, 0] == pytest.approx(moon_x, rel=1e-14)
    assert (on_the_way.states[:-1, 0] < moon_x).all()


@pytest.mark.parametrize(
    "until",
    [
        "periapsis",
        ("periapsis",),
        ("perigee", 0),
        ("plane", "w"),
        ("plane", "x", math.nan),
        ("plane", "x", "far"),
        ("plane", "x", 1, 2),
        ("distance", 0, -1),
        ("apoapsis", "Io"),
    ],
)
def test_a_bad_until_is_refused(until):
    with pytest.raises(vmass.InputError, match="until"):
        vmass.propagate(lone_body(), ELLIPSE, [1.0], until=until)
