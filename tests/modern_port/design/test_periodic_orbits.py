import numpy as np
import pytest

import vmass
from modern_port.design import trials
from tests.modern_port.cases import MU, UNIT_PAIR, integrate_pair, lone_body

# From JPL's catalogue of three-body periodic orbits: the state, the period, the Jacobi constant.
HALO = np.array([0.8282865606249111, 0, 0.10228523856202135, 0, 0.21779905763539495, 0])
HALO_PERIOD, HALO_JACOBI = 2.786421391230479, 3.10041856355755
# Arenstorf's, from Hairer, Norsett and Wanner.
ARENSTORF = np.array([0.994, 0, 0, 0, -2.00158510637908252, 0])
ARENSTORF_PERIOD = 17.0652165601579625
OFF = np.array([1, -1, 1, 1, -1, -1])


def gap(pair, orbit):
    end = integrate_pair(pair, pair.to_inertial(orbit.state), (0, orbit.period)).y[:, -1]
    return abs(pair.to_rotating(end, orbit.period) - orbit.state).max()


@pytest.mark.parametrize("hold", ["x", "z", "period"])
def test_a_halo_is_recovered_from_the_fourth_figure(hold):
    guess = HALO + 2e-4 * OFF * [hold != "x", 1, hold != "z", 1, 1, 1]
    orbit = vmass.periodic_orbit(UNIT_PAIR, guess, HALO_PERIOD + 5e-4 * (hold != "period"), hold)
    assert orbit.state == pytest.approx(HALO, abs=1e-9)
    assert (orbit.period, orbit.jacobi) == pytest.approx((HALO_PERIOD, HALO_JACOBI), abs=1e-9)


def test_the_jacobi_constant_is_held():
    guess = HALO + 1e-4 * OFF
    orbit = vmass.periodic_orbit(UNIT_PAIR, guess, 2.786, "jacobi")
    held = vmass.jacobi_constant(UNIT_PAIR, guess, frame="rotating")
    assert orbit.jacobi == pytest.approx(held, abs=1e-12)
    assert gap(UNIT_PAIR, orbit) < 1e-9


def test_arenstorfs_orbit_comes_back_to_the_plane():
    pair = vmass.CircularPair(1, 1, 0.012277471)
    orbit = vmass.periodic_orbit(pair, ARENSTORF + 2e-6 * OFF * [0, 1, 1, 1, 1, 1], 17.0653)
    assert orbit.state == pytest.approx(ARENSTORF, abs=1e-10)
    assert orbit.state[[1, 2, 3, 5]].tolist() == [0] * 4
    assert orbit.period == pytest.approx(ARENSTORF_PERIOD, abs=1e-9)


@pytest.mark.parametrize("hold", ["x", "z", "period", "jacobi"])
def test_a_guess_may_be_anywhere_on_the_orbit(hold):
    point = vmass.propagate(UNIT_PAIR, HALO, 0.9, frame="rotating").states[0]
    orbit = vmass.periodic_orbit(UNIT_PAIR, point + 1e-5 * OFF, HALO_PERIOD + 1e-5, hold)
    assert orbit.state == pytest.approx(point, abs=1e-3)
    assert gap(UNIT_PAIR, orbit) < 1e-9


def test_an_orbit_about_l4_has_no_symmetry_and_the_period_of_linear_theory():
    rate = np.sqrt((1 + np.sqrt(1 - 27 * MU * (1 - MU))) / 2)
    guess = [0.5 - MU + 1e-3, np.sqrt(0.75), 0, 1e-3, -1e-3, 0]
    orbit = vmass.periodic_orbit(UNIT_PAIR, guess, 6.5)
    assert orbit.period == pytest.approx(2 * np.pi / rate, rel=1e-4)
    assert orbit.stability_index == pytest.approx(1)
    assert gap(UNIT_PAIR, orbit) < 1e-10


def test_the_monodromy_in_real_units_is_that_of_differences():
    pair = vmass.CircularPair(384400, 2.66e-6, MU, phase=1.0, radii=(6378, 1737))
    units = np.repeat([384400, 384400 * 2.66e-6], 3)
    orbit = vmass.periodic_orbit(pair, HALO * units, HALO_PERIOD / 2.66e-6)
    starts = orbit.state + np.vstack([np.diag(units), -np.diag(units)]) * 1e-8
    ends = vmass.propagate_many(pair, starts, orbit.period, 0, 1e-15, "rotating").states[:, 0]
    scaled = ((ends[:6] - ends[6:]) / units).T / 2e-8
    assert orbit.monodromy * np.outer(1 / units, units) == pytest.approx(scaled, abs=1e-3)
    greatest = abs(np.linalg.eigvals(scaled)).max()
    assert orbit.stability_index == pytest.approx((greatest + 1 / greatest) / 2, rel=1e-5)


def test_a_clockwise_pair_has_the_mirror_image():
    mirrored = HALO * [1, 1, 1, 1, -1, 1]
    orbit = vmass.periodic_orbit(vmass.CircularPair(1, -1, MU), mirrored * 1.0, 2.786)
    assert orbit.state == pytest.approx(mirrored, abs=1e-9)


@pytest.mark.parametrize(
    ("pair", "state", "period", "words"),
    [
        (UNIT_PAIR, HALO, 0.3, "best miss .* likely cause"),
        (UNIT_PAIR, [0.5 - MU, 0.75**0.5, 0, 0, 0, 0], 3, "at rest"),
        (vmass.CircularPair(1, 1, MU, radii=(0, 0.13)), HALO, 2.786, "hits Moon"),
    ],
)
def test_no_orbit_is_an_error(pair, state, period, words, monkeypatch):
    monkeypatch.setattr(trials, "_MOST_WORK", 4e5)
    with pytest.raises(vmass.ConvergenceError, match=words):
        vmass.periodic_orbit(pair, state, period)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((lone_body(), HALO, 2.8), "CircularPair"),
        ((UNIT_PAIR, HALO[:5], 2.8), "shape"),
        ((UNIT_PAIR, HALO * np.nan, 2.8), "finite"),
        ((UNIT_PAIR, HALO, 0), "positive"),
        ((UNIT_PAIR, HALO, 2.8, "y"), "hold must be"),
        ((UNIT_PAIR, ARENSTORF, 17, "z"), "picks no orbit"),
    ],
)
def test_bad_guesses(arguments, words):
    with pytest.raises(vmass.InputError, match=words):
        vmass.periodic_orbit(*arguments)


def test_a_rough_guess_does_not_leap_to_a_distant_orbit_of_the_same_period():
    exact = np.array([1.1342728583025343, 0, 0, 0, 0.10936818630853548, 0])  # JPL's L2 Lyapunov
    for error in (1e-3, -1e-3):
        orbit = vmass.periodic_orbit(UNIT_PAIR, exact * (1 + error), 3.3894933326727212, "period")
        assert orbit.state == pytest.approx(exact, abs=1e-8)


def test_a_halo_of_the_sun_and_earth_is_not_flattened_in_silence(monkeypatch):
    monkeypatch.setattr(trials, "_MOST_WORK", 4e5)
    pair, guess = vmass.CircularPair(1, 1, 3.0035e-6), [1.0084, 0, 3e-4, 0, 0.0098, 0]
    with pytest.raises(vmass.ConvergenceError, match="try holding 'z'"):
        vmass.periodic_orbit(pair, guess, 3.1)


@pytest.mark.parametrize("phase", [0.1, 0.2])
def test_a_point_of_a_small_orbit_is_not_taken_for_its_crossing(phase):
    sun_and_earth = vmass.CircularPair(1, 1, 3e-6)
    orbit = vmass.periodic_orbit(sun_and_earth, [0.98953, 0, 0, 0, 0.0035, 0], 3.02)
    point = vmass.propagate(sun_and_earth, orbit.state, phase * orbit.period, frame="rotating")
    again = vmass.periodic_orbit(sun_and_earth, point.states[0], orbit.period)
    assert again.period == pytest.approx(orbit.period, rel=1e-8)


def test_a_search_that_ends_in_the_plane_does_not_deny_the_halo():
    halo = vmass.periodic_orbit(UNIT_PAIR, [1.18, 0, -0.03, 0, -0.16, 0], 3.4)
    assert halo.state[2] == pytest.approx(-0.02986, abs=1e-5)
    with pytest.raises(vmass.ConvergenceError, match="ended on a planar orbit") as raised:
        vmass.periodic_orbit(UNIT_PAIR, [1.18, 0, -0.0944, 0, -0.1926, 0], 3.338)
    assert "only" not in str(raised.value) and "miss" not in str(raised.value)
