import os
import pickle
import signal
import subprocess
import sys
import threading

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure

import vmass
from tests.modern_port.free_bodies import AT_REST, binary, cluster, example

EIGHT = example("figure-eight")


@given(st.lists(st.floats(-3, 5), max_size=40))
def test_the_times_asked_for_change_neither_steps_nor_states(times):
    ends = [-3.0, 1.0, 5.0]
    alone = vmass.propagate_bodies(*EIGHT, ends, t0=1.0)
    motion = vmass.propagate_bodies(*EIGHT, times + ends, t0=1.0)
    assert (motion.times.tolist(), motion.steps) == (times + ends, alone.steps)
    assert (motion.states[-3:] == alone.states).all()
    assert (motion.states[-2] == EIGHT[1]).all()
    for time, states in list(zip(times, motion.states, strict=False))[:3]:
        assert (vmass.propagate_bodies(*EIGHT, time, t0=1.0).states[0] == states).all()


def test_a_cloud_of_massless_points_counts_only_its_pairs_with_the_planet():
    axes = np.linspace(2, 3, 3000)
    states = np.zeros((3001, 6))
    states[:-1, 0], states[:-1, 4] = axes, axes**-0.5
    masses = np.r_[0 * axes, 1]
    motion = vmass.propagate_bodies(masses, states, 5.0, radii=masses)
    assert motion.states[0, :-1, 1] == pytest.approx(axes * np.sin(5 * axes**-1.5), abs=1e-12)


def test_no_times():
    motion = vmass.propagate_bodies(*EIGHT, [])
    assert (motion.states.shape, motion.energy.shape) == ((0, 3, 6), (0,))


def test_the_totals():
    states = [[1, 0, 0, 0, 2, 0], [1, 0, 4, 1, 0, 0], [9, 9, 9, 9, 9, 9]]
    motion = vmass.propagate_bodies([2, 3, 0], states, 0)
    assert motion.energy.tolist() == [4 + 1.5 - 6 / 4]
    assert motion.momentum.tolist() == [[3, 4, 0]]
    assert motion.angular_momentum.tolist() == [[0, 12, 4]]


def test_a_result_is_one_line_and_draws_after_a_pickle():
    motion = vmass.propagate_bodies(*EIGHT, [0, 6.4], names=["$A^$", "_B", "C"])
    assert repr(motion) == f"<Motion: 3 bodies, 2 times from 0 to 6.4, {motion.steps} steps>"
    axes = pickle.loads(pickle.dumps(motion)).plot(Figure().add_subplot())
    axes.figure.draw_without_rendering()
    assert len(axes.get_legend().get_texts()) == 3
    path = axes.lines[0].get_xydata()
    assert np.abs(np.diff(path, axis=0)).max() < 0.05 < 2 < np.ptp(path[:, 0])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"gms": []}, "gms must be one number for each body"),
        ({"gms": [1, -1]}, r"gms\[1\] is -1"),
        ({"gms": [1, np.nan]}, "gms must be finite"),
        ({"gms": np.zeros(50_001)}, "at most 50,000 bodies"),
        ({"gms": np.ones(2001), "states": np.ones((2001, 6))}, "2,001,000 pairs"),
        ({"gms": [0] * 2001, "states": np.ones((2001, 6)), "radii": [1] * 2001}, "2,001,000 pairs"),
        ({"states": [[0] * 6]}, r"states must have shape \(2, 6\)"),
        ({"states": [[1] * 6] * 2}, "body 0 and body 1 start at the same place"),
        ({"states": [[0] * 6, [1e200] * 6]}, "choose larger units"),
        ({"radii": [1, 1.5]}, "overlap at the start: their centres are 2 apart"),
        ({"radii": [1, -1]}, "radii must not be negative"),
        ({"radii": 1}, "radii must have shape"),
        ({"names": "AB"}, "names must be a list of 2 strings"),
        ({"names": ["A", 2]}, "names must be a list of 2 strings"),
        ({"times": [1, np.inf]}, "times must be finite"),
        ({"t0": np.nan}, "t0 must be a finite number"),
        ({"tolerance": 0}, "tolerance must be at least"),
        ({"progress": True}, "progress must be a function"),
        ({"states": binary(0.0)[1], "times": 1e30}, "check the unit of time"),
    ],
)
def test_bad_input(changes, message):
    with pytest.raises(vmass.InputError, match=message):
        vmass.propagate_bodies(**{"gms": [1, 1], "states": AT_REST, "times": 1} | changes)


def test_a_long_flight_reports_progress():
    fractions = []
    vmass.propagate_bodies(*EIGHT, [-1e3, 3e3], progress=fractions.append)
    assert len(fractions) > 3
    assert fractions == sorted(fractions)
    assert 0 < fractions[0] < 0.25 and 0.75 < fractions[-1] <= 1


def test_a_long_flight_can_be_interrupted():
    vmass.propagate_bodies(*EIGHT, 1)
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.1, os.kill, [os.getpid(), signal.SIGINT])
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        vmass.propagate_bodies(*cluster(100), 1e4)
    signal.signal(signal.SIGINT, handler)
    timer.join()


def test_nothing_is_compiled_before_it_is_wanted():
    script = (
        "import vmass.scenarios.scenario\n"
        "from modern_port.integrator.bodies.loop import fly_bodies\n"
        "assert 'call' not in vars(fly_bodies)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
