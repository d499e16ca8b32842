"""Fields against the textbook's sum in latitude and longitude, by scipy's Legendre functions."""

import math

import erfa
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import sph_legendre_p_all

import vmass
from tests.modern_port import cases
from tests.modern_port.cases import lone_body, miss, random_field

PLANET = lone_body()
LOW = [1.1, 0, 0.1, 0.05, 0.6, 0.73]
TEN_ORBITS = 10 * math.tau * 1.1**1.5


def turned(angle):
    return erfa.rz(angle, np.eye(3))


def potential_and_pull(c, s, place, radius=1.0):
    """Of degree 2 and up, for a GM of 1."""
    top, r = len(c) - 1, np.linalg.norm(place)
    polar, longitude = math.atan2(math.hypot(*place[:2]), place[2]), math.atan2(place[1], place[0])
    n, m = np.ogrid[: top + 1, : top + 1]
    scale = (-1.0) ** m * np.sqrt(4 * math.pi * (2 - (m == 0))) * (radius / r) ** n * (n > 1) / r
    p, slope = sph_legendre_p_all(top, top, polar, diff_n=1)[:, :, : top + 1] * scale
    cosine, sine = np.cos(m * longitude), np.sin(m * longitude)
    wave = c * cosine + s * sine
    up = place / r
    east = np.array([-math.sin(longitude), math.cos(longitude), 0])
    eastward = (p * m * (s * cosine - c * sine)).sum() / max(math.sin(polar), 1e-300)
    pull = -((n + 1) * p * wave).sum() * up + (slope * wave).sum() * np.cross(east, up)
    return (p * wave).sum(), (pull + eastward * east) / r


@pytest.mark.parametrize("direction", [1, -1])
def test_a_turning_field_agrees_with_dop853_over_ten_orbits(direction):
    c, s = random_field(5)

    def acceleration(time, state):
        axes, r = turned(0.4 + 0.07 * time), state[:3]
        return axes.T @ potential_and_pull(c, s, axes @ r)[1] - r / np.linalg.norm(r) ** 3

    times = np.linspace(0, TEN_ORBITS if direction > 0 else -8, 30)
    field = vmass.Harmonics("sun", 1.0, c, s, spin=0.07, angle=0.4)
    path = vmass.propagate(PLANET, LOW, times, forces=[field])
    assert (
        miss(path.states, cases.integrate_forced(acceleration, LOW, times[[0, -1]]).sol(times).T)
        < 1e-9
    )


@settings(max_examples=12)
@given(
    st.sampled_from([2, 9, 50, 200]),
    st.sampled_from([0.0, 1e-9, 0.4, math.pi / 2]),
    st.floats(0, 6),
)
def test_a_field_keeps_its_own_jacobi_constant_even_from_a_pole(degree, from_pole, heading):
    (c, s), spin = random_field(degree, 2e-4), 0.01
    start = np.r_[1.02 * turned(0)[2], math.cos(heading), math.sin(heading), 0].reshape(2, 3)
    start = (start @ erfa.ry(from_pole, np.eye(3))).ravel()
    path = vmass.propagate(
        PLANET, start, [0, 3.2, 6.6], forces=[vmass.Harmonics(0, 1, c, s, spin=spin)]
    )

    def constant(time, state):
        r, v = state[:3], state[3:]
        field = potential_and_pull(c, s, turned(spin * time) @ r)[0]
        return v @ v / 2 - 1 / np.linalg.norm(r) - field - spin * np.cross(r, v)[2]

    assert np.ptp(list(map(constant, path.times, path.states))) < 1e-11


@pytest.mark.parametrize("tolerance", [1e-6, 1e-9])
def test_the_step_shortens_for_a_lone_high_degree_beside_a_large_j2(tolerance):
    c = np.zeros((121, 121))
    c[2, 0], c[120, 120] = -1e-3, 30 * tolerance
    fly = [PLANET, [1.005, 0, 0, 0, 1.0, 0], [20.0], 0.0]
    loose, tight = (
        vmass.propagate(*fly, each, forces=[vmass.Harmonics(0, 1, c)])
        for each in (tolerance, 1e-14)
    )
    assert miss(loose.states, tight.states) < 10 * tolerance


def test_point_masses_agree_with_dop853_over_ten_orbits():
    offsets, shares = (
        np.array([[0.9, 0, 0.1], [0, -0.5, 0.6], [0.1, 0.2, -0.3]]),
        [1e-4, -2e-3, 0.01],
    )
    gms = np.r_[shares, 1 - sum(shares)]

    def acceleration(time, state):
        return cases.pull(gms, np.vstack([offsets @ turned(1 - 0.3 * time), [0, 0, 0]]), state[:3])

    masses = vmass.PointMasses(0, offsets, shares, spin=-0.3, angle=1.0)
    times = np.linspace(0, TEN_ORBITS, 30)
    path = vmass.propagate(PLANET, LOW, times, forces=[masses])
    assert (
        miss(path.states, cases.integrate_forced(acceleration, LOW, times[[0, -1]]).sol(times).T)
        < 1e-9
    )


def test_the_real_earth_turns_as_erfa_says():
    system = vmass.SolarSystem("2026-04-03T00:00:00 UTC", bodies=["Earth"])
    field, (gm,), start = vmass.Harmonics.of("Earth"), system.gms, [6800, 0, 300, 0, 5.0, 5.8]
    t0 = 3.95 * 86400  # across a joint of the tabulated axes

    def acceleration(time, state):
        day, r = time / 86400, state[:3]
        axes = erfa.c2t00b(2461133.5, day + 69.184 / 86400, 2461133.5, day, 0, 0)
        pull = potential_and_pull(field.c, field.s, axes @ r, field.radius)[1]
        return gm * (axes.T @ pull - r / np.linalg.norm(r) ** 3)

    end = vmass.propagate(system, start, [t0 + 11000], t0, forces=[field]).states
    assert miss(end, cases.integrate_forced(acceleration, start, (t0, t0 + 11000)).y[:, -1]) < 7e-6


def test_an_ensemble_and_the_rotating_frame_feel_the_same_forces():
    pair = cases.UNIT_PAIR
    forces = [
        vmass.Harmonics("Moon", 0.004, *random_field(4), spin=1.0),
        vmass.Burn(0.005, [0.01, 0, 0]),
    ]
    start, times = pair.body_states(0.0)[1] + [0.005, 0, 0, 0, 1.0, 1.2], [-0.03, 0.0, 0.03]
    alone = vmass.propagate(pair, start, times, forces=forces)
    assert miss(alone.states, vmass.propagate(pair, start, times).states) > 1e-5
    starts = [pair.to_rotating(start)] * 3
    many = vmass.propagate_many(pair, starts, times, frame="rotating", forces=forces)
    assert pair.to_inertial(many.states[2], times) == pytest.approx(alone.states, abs=1e-10)


@pytest.mark.parametrize(
    ("bodies", "force", "message"),
    [
        (["Earth"], vmass.Sunlight(1e-11), "needs the Sun"),
        (None, vmass.Sunlight(1e-11), "needs a SolarSystem"),
        (["Earth"], vmass.Harmonics("Earth", 6378, np.eye(3), spin=1), "no spin or angle"),
        (["Earth"], vmass.Harmonics.of("Moon"), "must be one of Earth"),
        (None, vmass.Burn(1, [1, 0, 0], axes="vnb", body=1), "index from 0 to 0"),
        (None, "drag", "holds a str"),
    ],
)
def test_a_force_that_cannot_apply_is_refused(bodies, force, message):
    system = vmass.SolarSystem("2026-04-03", bodies=bodies) if bodies else PLANET
    with pytest.raises(vmass.InputError, match=message):
        vmass.propagate(system, [7000, 0, 0, 0, 7, 0], [1.0], forces=[force])


@pytest.mark.parametrize("degree", [2, 200])
def test_a_fall_through_a_field_is_an_error_and_no_hang(degree):
    field = vmass.Harmonics(0, 1.0, *random_field(degree))
    with pytest.raises(vmass.PropagationError, match="series diverges"):
        vmass.propagate(PLANET, [1.5, 0, 0.2, 0, 0.01, 0], [10.0], forces=[field])


@pytest.mark.parametrize("tolerance", [1e-6, 1e-12, 1e-16])
def test_so_is_a_fall_into_a_point_mass(tolerance):
    masses = [vmass.PointMasses(0, [[1, 0, 0]], [0.5])]
    with pytest.raises(vmass.PropagationError, match="one of the PointMasses"):
        vmass.propagate(PLANET, [2, 0, 0, 0, 0, 0], [10.0], 0, tolerance, forces=masses)


def test_the_diverging_field_is_named_though_another_body_is_nearer():
    with pytest.raises(vmass.PropagationError, match="centre of Earth"):
        vmass.propagate(
            cases.UNIT_PAIR,
            [0.6, 0, 0, 0, 1, 0],
            [1.0],
            forces=[vmass.Harmonics(0, 300, np.eye(3))],
        )


def test_a_radius_in_another_unit_gets_a_warning():
    with pytest.warns(UserWarning, match="unit of length"):
        vmass.propagate(cases.SAMPLE, cases.START, [1.0], forces=[vmass.Harmonics.of("Earth")])
