import math
import warnings

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

import vmass
from modern_port.integrator import loop
from tests.modern_port import cases
from tests.modern_port.cases import LATE, MU, SAMPLE, START, UNIT_PAIR, lone_body, random_field

SKEW = np.block([[np.zeros((3, 3)), np.eye(3)], [-np.eye(3), np.zeros((3, 3))]])


def by_dop853(pair, start, times):
    gms = cases.pair_gms(pair)

    def rates(time, y):
        places, matrix = cases.pair_places(pair, time), y[6:].reshape(6, 6)
        offsets = places - y[:3]
        squares = (offsets**2).sum(axis=1)
        weights = gms / squares**1.5
        gradient = 3 * (offsets.T * weights / squares) @ offsets - weights.sum() * np.eye(3)
        return np.r_[y[3:6], weights @ offsets, matrix[3:].ravel(), (gradient @ matrix[:3]).ravel()]

    first = np.r_[start, np.eye(6).ravel()]
    done = solve_ivp(rates, (0, times[-1]), first, "DOP853", times, rtol=1e-13, atol=1e-14)
    return done.y[6:].T.reshape(-1, 6, 6)


def by_differences(system, start, times, spans, **options):
    """Of fourth order."""

    def change(shift):
        more, less = (
            vmass.propagate(system, start + s, times, tolerance=1e-15, **options)
            for s in (shift, -shift)
        )
        return more.states - less.states

    shifts = np.diag(np.repeat(spans, 3))
    return np.stack([(8 * change(s) - change(2 * s)) / (12 * s.sum()) for s in shifts], axis=-1)


def worst(matrices, expected):
    return (abs(matrices - expected).max(axis=(1, 2)) / abs(expected).max(axis=(1, 2))).max()


def test_the_samples_matrices_are_true_and_symplectic_and_change_no_state():
    times = np.array([0, 0.3, 5, 35, 69, 70.4])
    path = vmass.propagate(SAMPLE, START, times, transitions=True)
    assert worst(path.transitions, by_dop853(SAMPLE, START, times)) < 1e-9
    plain = vmass.propagate(SAMPLE, START, times)
    assert plain.transitions is None
    assert (plain.states == path.states).all()
    for matrix in path.transitions:
        assert abs(matrix.T @ SKEW @ matrix - SKEW).max() < 1e-14 * abs(matrix).max() ** 2


@settings(max_examples=10)
@given(st.lists(st.floats(-1.2, 1.2), min_size=6, max_size=6), st.sampled_from([2.0, -2.0]))
def test_any_paths_matrices_agree_with_dop853(state, end):
    pair = vmass.CircularPair(1.0, 1.0, 0.1, 0.3, (0.05, 0.05))
    assume(np.linalg.norm(cases.pair_places(pair, 0.0) - state[:3], axis=1).min() > 0.06)
    path = vmass.propagate(pair, state, np.linspace(0, end, 4), transitions=True)
    assert worst(path.transitions, by_dop853(pair, state, path.times)) < 1e-8


@pytest.mark.parametrize("eccentricity", [0.0, 0.9, 0.999])
def test_a_whole_turn_of_an_ellipse_only_shears(eccentricity):
    """A change of energy changes the period, and all else comes back."""
    r, speed = 1 + eccentricity, math.sqrt((1 - eccentricity) / (1 + eccentricity))
    path = vmass.propagate(lone_body(), [r, 0, 0, 0, speed, 0], [math.tau], transitions=True)
    flow, by_energy = [0, speed, 0, -(r**-2), 0, 0], [r**-2, 0, 0, 0, speed, 0]
    expected = np.eye(6)[None] - 3 * math.tau * np.outer(flow, by_energy)
    # At periapsis the variations swell by this factor, and their rounding with them.
    assert worst(path.transitions, expected) < 2e-12 / (1 - eccentricity) ** 2


@pytest.mark.parametrize("frame", ["inertial", "rotating"])
def test_with_every_force_on_both_sides_of_the_start(frame):
    forces = [
        vmass.Harmonics(0, 0.15, *random_field(6, 1e-2), spin=3.0),
        vmass.PointMasses(0, [[0.1, 0, 0.02]], [0.01], spin=3.0),
        vmass.Thrust([0.3, 0.2, -0.1], -0.2, 0.5, axes="vnb", exhaust_speed=1.0),
        vmass.Burn(0.3, [0.1, -0.2, 0.15], axes="vnb"),
        vmass.Burn(-0.1, [0.1, 0.1, -0.05], axes="vnb", body=1),
        vmass.Burn(0.4, [0.1, 0, 0]),
    ]
    start, times = np.array([0.2 - MU, 0, 0.01, 0.1, 1.9, 0.9]), [0.8, -0.4, 0.3, 0.0]
    options = {"frame": frame, "forces": forces}
    path = vmass.propagate(UNIT_PAIR, start, times, transitions=True, **options)
    assert (
        worst(path.transitions, by_differences(UNIT_PAIR, start, times, [1e-5, 1e-4], **options))
        < 1e-8
    )
    assert (path.states == vmass.propagate(UNIT_PAIR, start, times, **options).states).all()


def test_through_the_real_earths_shadow():
    system, start = vmass.SolarSystem("2026-03-25"), np.array([7000, 0, 0, 0, 7.0, 2.9])
    forces = [vmass.Sunlight(1e-7), vmass.Harmonics.of("Earth")]
    path = vmass.propagate(system, start, [7000.0], forces=forces, transitions=True)
    assert (
        worst(path.transitions, by_differences(system, start, [7000.0], [1, 1e-3], forces=forces))
        < 1e-8
    )


def test_an_impact_has_the_matrix_of_its_time():
    path = vmass.propagate(LATE, START, [24, 96], transitions=True)
    assert path.times[-1] < 96
    assert worst(path.transitions, by_dop853(LATE, START, path.times)) < 1e-9


@pytest.mark.parametrize("frame", ["inertial", "rotating"])
@pytest.mark.parametrize(
    ("start", "end"),
    [([0.01, 0.01, 0.01, 0.01, -0.01, 0], 10), ([0.83, 0, 0, 0.05, 0, 0], -20000)],
)
def test_a_matrix_that_overflows_is_an_error_that_gives_the_time(start, end, frame):
    pair = vmass.CircularPair(1, 1, 0.01215)
    if end < 0 and frame == "inertial":
        start = pair.to_inertial(start)
    with pytest.raises(vmass.PropagationError, match="matrix overflows at t = ") as caught:
        vmass.propagate(pair, start, [end], frame=frame, transitions=True)
    time = float(str(caught.value).split("t = ")[1].partition(",")[0])
    with warnings.catch_warnings(action="ignore"):
        path = vmass.propagate(pair, start, [time * (1 - 1e-10)], frame=frame, transitions=True)
    assert 1e130 < abs(path.transitions).max() < 1e170


@pytest.mark.parametrize("tolerance", [1e-6, 1e-9, 1e-12, 1e-16])
@pytest.mark.parametrize("direction", [1, -1])
def test_a_matrix_that_a_close_pass_has_spoilt_is_warned_of(direction, tolerance):
    verdicts = set()
    for speed in np.geomspace(5e-4, 0.5, 25):
        period = direction * math.tau * (2 - speed**2) ** -1.5
        with warnings.catch_warnings(record=True, action="always") as caught:
            path = vmass.propagate(
                lone_body(), [1, 0, 0, 0, speed, 0], [period], 0, tolerance, transitions=True
            )
        flow, by_energy = [0, speed, 0, -1, 0, 0], [1, 0, 0, 0, speed, 0]
        shear = 3 * period / (2 - speed**2) * np.outer(flow, by_energy)
        error = worst(path.transitions, np.eye(6)[None] - shear)
        assert error > 1e-6 if caught else error < 1e-2
        for warning in caught:
            time = float(str(warning.message).split("beyond t = ")[1].split()[0])
            assert 0.5 - 1e-5 < time / period <= 1 + 1e-5
        verdicts.add(len(caught))
    assert verdicts == {0, 1}


def test_growth_alone_is_no_cause_for_a_warning():
    halo = [0.8282865606249111, 0, 0.10228523856202135, 0, 0.21779905763539495, 0]
    with warnings.catch_warnings(action="error"):
        path = vmass.propagate(UNIT_PAIR, halo, [16.0], frame="rotating", transitions=True)
    assert abs(path.transitions).max() > 1e12


@pytest.mark.parametrize("frame", ["inertial", "rotating"])
def test_python_gets_its_turn_inside_a_step_of_many_rows(frame, monkeypatch):
    """So Ctrl-C is heard. The pauses change neither the rows nor the ending."""
    fly, rows_done = loop.fly.call, []

    def watched(flight, *rest):
        outcome = fly(flight, *rest)
        rows_done.append(
            flight["transitions"]["rows_done"].item() + flight["rows_converted"].item()
        )
        return outcome

    times, options = np.linspace(0, 96, 40_000), {"frame": frame, "transitions": True}
    start = START if frame == "inertial" else LATE.to_rotating(START)
    few = vmass.propagate(LATE, start, times[[20_000, -1]], find_events=True, **options)
    monkeypatch.setattr(loop.fly, "call", watched)
    many = vmass.propagate(LATE, start, times, find_events=True, **options)
    assert len(rows_done) > 10 and np.diff(rows_done).max() < 20_000
    assert (many.states[[20_000, -1]] == few.states).all()
    assert [event.time for event in many.events] == [event.time for event in few.events]
    assert worst(many.transitions[[20_000, -1]], few.transitions) < 1e-9
