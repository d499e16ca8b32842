"""The paths of free bodies, against exact solutions, published ones, invariants and scipy."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

import vmass
from modern_port.propagation import n_body
from tests.modern_port.free_bodies import TURN_OF_JUPITER, binary, cluster, example


def by_scipy(gms, states, times):
    def rates(_, flat):
        positions, velocities = flat.reshape(-1, 2, 3).swapaxes(0, 1)
        offsets = positions - positions[:, None]
        cubes = (np.sum(offsets**2, axis=-1) + np.eye(len(gms))) ** 1.5
        return np.hstack([velocities, np.sum(offsets * (gms / cubes)[..., None], axis=1)]).ravel()

    flown = solve_ivp(
        rates, (0, times[-1]), states.ravel(), "DOP853", times, rtol=3e-14, atol=1e-15
    )
    return flown.y.T.reshape(len(times), -1, 6)


@given(st.floats(0, 0.99), st.floats(0, 1), st.floats(-30, 30))
def test_a_binary_follows_keplers_equation(eccentricity, share, anomaly):
    time = anomaly + eccentricity * np.sin(anomaly)  # both count from apoapsis
    first, second = vmass.propagate_bodies(*binary(eccentricity, share), time).states[0]
    exact = [np.cos(anomaly) + eccentricity, np.sqrt(1 - eccentricity**2) * np.sin(anomaly), 0]
    assert (second - first)[:3] == pytest.approx(exact, abs=2e-10)


@pytest.mark.parametrize("share", [0.0, 1e-3, 0.5])
def test_a_binary_takes_the_conic_of_its_summed_gm(share):
    """With any other reference, a turn takes several steps."""
    assert vmass.propagate_bodies(*binary(0.0, share), 200 * np.pi).steps < 220


@settings(max_examples=8)
@given(st.integers(3, 7), st.integers(0, 1000), st.integers(0, 2), st.sampled_from([-1, 1]))
def test_a_cluster_agrees_with_scipy(count, seed, massless, direction):
    gms, states = cluster(count, seed)
    gms[:massless] = 0
    times = direction * np.linspace(0, 1, 9)
    motion = vmass.propagate_bodies(gms, states, times)
    assert motion.states == pytest.approx(by_scipy(gms, states, times), abs=1e-9)


def test_the_error_follows_the_tolerance():
    gms, states = example("figure-eight")
    times = np.linspace(0, 6, 50)
    exact = by_scipy(gms, states, times)
    for tolerance in 1e-4, 1e-7, 1e-10:
        motion = vmass.propagate_bodies(gms, states, times, tolerance=tolerance)
        assert np.abs(motion.states - exact).max() < 20 * tolerance


def test_the_figure_eight_closes_and_each_body_takes_the_place_of_the_next():
    gms, states = example("figure-eight")
    third, whole = vmass.propagate_bodies(gms, states, np.array([1 / 3, 1]) * 6.32591398).states
    assert whole == pytest.approx(states, abs=1e-7)  # the start has eight decimals
    assert third == pytest.approx(np.roll(states, 1, axis=0), abs=1e-7)


@pytest.mark.parametrize("tolerance", [1e-10, 1e-12, 1e-16])
def test_burraus_lightest_body_is_thrown_out(tolerance):
    """As Szebehely and Peters found (1967). The figures are heyoka's, in quadruple precision."""
    motion = vmass.propagate_bodies(*example("burrau"), [70, 1000], tolerance=tolerance)
    assert motion.states[0, 0, :2] == pytest.approx([6.93346, 20.2618], abs=0.02)
    three, four, five = motion.states[1]

    def minus_energy(offset, gm):
        return gm / np.linalg.norm(offset[:3]) - offset[3:] @ offset[3:] / 2

    assert minus_energy(four - five, 9) > 0 > minus_energy(three - (4 * four + 5 * five) / 9, 12)
    assert motion.energy == pytest.approx(-(12 / 5 + 15 / 4 + 20 / 3), rel=1e-8)


def test_the_planets_energy_walks_at_random():
    gms, states = example("outer-planets")
    states -= gms @ states / gms.sum()
    times = np.array([0, 10, 1000]) * TURN_OF_JUPITER
    errors = []
    for start in states * np.random.default_rng(0).normal(1, 1e-9, (16, 5, 6)):
        energy = vmass.propagate_bodies(gms, start, times, tolerance=1e-16).energy
        errors.append(energy[1:] / energy[0] - 1)
    early, late = np.sqrt(np.mean(np.square(errors), axis=0))
    assert np.abs(errors).max() < 1e-13
    assert late < 25 * early  # a walk gives 10, and a drift 100


def test_long_arcs_lose_no_energy():
    """Rounding in the conic's series has no bias, which a binary's long steps would add up."""
    errors = []
    for eccentricity in np.linspace(0.01, 0.1, 16):
        gms, states = map(np.array, binary(eccentricity))
        start = 1.37 * (states - gms @ states)  # rounding is lopsided at a power of two
        energy = vmass.propagate_bodies(1.37**3 * gms, start, [0, 3e4], tolerance=1e-15).energy
        errors.append(energy[1] / energy[0] - 1)
    assert abs(np.mean(errors)) < 3e-13  # 10,000 steps; with 1/6 as rounded it is 2e-12


@pytest.mark.parametrize("tolerance", [1e-4, 1e-8, 1e-12])
def test_the_steps_keep_momentum_and_the_centre_of_mass(tolerance, monkeypatch):
    """The result has both imposed on it, so this looks at the rows before that is done."""
    monkeypatch.setattr(n_body._Span, "_in_given_frame", lambda self, times, rows: rows)
    gms, states = cluster(8)
    states -= gms @ states / gms.sum()
    motion = vmass.propagate_bodies(gms, states, np.linspace(-5, 20, 60), tolerance=tolerance)
    assert 0 < np.abs(motion.momentum).max() < 10 * tolerance
    assert 0 < np.abs(gms @ motion.states[..., :3]).max() < 10 * tolerance
    assert np.ptp(motion.angular_momentum, axis=0).max() < 100 * tolerance


def test_a_cluster_that_drifts_agrees_with_scipy():
    gms, states = cluster(4)
    states, times = states + np.array([3, -2, 1, 5, 7, -4]), np.linspace(0, 1, 5)
    motion = vmass.propagate_bodies(gms, states, times)
    assert motion.states == pytest.approx(by_scipy(gms, states, times), abs=1e-10)


def test_a_massless_body_flies_as_a_spacecraft_does():
    pair, start = vmass.CircularPair(1.0, 1.0, 0.1), [0.4, 0, 0.1, 0, 1.2, 0]
    times = np.linspace(0, 5, 11)
    motion = vmass.propagate_bodies([0, *pair.gms], [start, *pair.body_states(0.0)], times)
    assert motion.states[:, 0] == pytest.approx(
        vmass.propagate(pair, start, times).states, abs=1e-9
    )
    assert motion.states[:, 1:] == pytest.approx(pair.body_states(times), abs=1e-11)


@pytest.mark.parametrize("gms", [[2.0], [0.0, 0.0]])
def test_what_nothing_pulls_goes_straight(gms):
    state = [1.0, 2, 3, 4, 5, 6]
    motion = vmass.propagate_bodies(gms, [state] * len(gms), 10.0)
    assert motion.states[0] == pytest.approx(np.array([[41, 52, 63, 4, 5, 6]] * len(gms)))


@pytest.mark.parametrize("scale", [2.0**-100, 2.0**100])
def test_units_do_not_matter(scale):
    gms, states = cluster(4)
    scaled = vmass.propagate_bodies(gms * scale**3, states * scale, 2.0).states / scale
    assert scaled == pytest.approx(vmass.propagate_bodies(gms, states, 2.0).states, abs=1e-11)


def test_a_far_origin_and_a_late_start_cost_no_accuracy():
    gms, states = binary(0.5)
    shift = np.array([2.0**20, 0, 0, 0, 0, 0])
    far = vmass.propagate_bodies(gms, states + shift, 1e15 + 1000, t0=1e15).states - shift
    assert far == pytest.approx(vmass.propagate_bodies(gms, states, 1000).states, abs=1e-9)
