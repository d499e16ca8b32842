import itertools
import math
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import vmass
from tests.modern_port import cases
from tests.modern_port.cases import UNIT_PAIR, lone_body, miss

PLANET, CIRCLE = lone_body(), [1.0, 0, 0, 0, 1.0, 0]
TILTED = [1.0, 0.1, 0, -0.2, 0.9, 0.4]


def vnb(state):
    along, normal = state[3:], np.cross(state[:3], state[3:])
    along, normal = along / np.linalg.norm(along), normal / np.linalg.norm(normal)
    return np.array([along, normal, np.cross(along, normal)])


@pytest.mark.parametrize(("axes", "exhaust"), [("inertial", None), ("vnb", None), ("vnb", 0.2)])
def test_thrust_agrees_with_dop853_over_ten_orbits(axes, exhaust):
    push, start, stop = np.array([1e-3, -5e-4, 7e-4]), 2.5, 55.0

    def acceleration(time, state, is_on):
        mass = 1 - np.linalg.norm(push) * (time - start) / exhaust if exhaust else 1
        thrust = (push @ vnb(state) if axes == "vnb" else push) / mass
        return is_on * thrust - state[:3] / np.linalg.norm(state[:3]) ** 3

    state = TILTED
    for is_on, span in enumerate([(0, start), (start, stop), (stop, 66.0)]):
        state = cases.integrate_forced(
            lambda t, y, on=is_on % 2: acceleration(t, y, on), state, span
        ).y[:, -1]
    forces = [vmass.Thrust(push, start, stop, axes=axes, exhaust_speed=exhaust)]
    assert miss(vmass.propagate(PLANET, TILTED, [66.0], forces=forces).states, state) < 1e-9
    assert miss(vmass.propagate(PLANET, state, [0.0], 66.0, forces=forces).states, TILTED) < 1e-9


def test_vnb_axes_are_those_about_a_moving_body():
    start = UNIT_PAIR.body_states(0.0)[1] + [0.02, 0, 0, 0, 0.5, 0.6]
    gms, push = cases.pair_gms(UNIT_PAIR), np.array([0.3, 0.2, -0.1])

    def acceleration(time, state):
        places = cases.pair_places(UNIT_PAIR, time)
        moon = np.r_[places[1], -places[1, 1], places[1, 0], 0]
        return cases.pull(gms, places, state[:3]) + push @ vnb(state - moon)

    thrust = vmass.Thrust(push, -math.inf, math.inf, axes="vnb", body="Moon")
    end = vmass.propagate(UNIT_PAIR, start, [0.4], forces=[thrust]).states
    assert miss(end, cases.integrate_forced(acceleration, start, (0, 0.4)).y[:, -1]) < 1e-11


@pytest.mark.filterwarnings("ignore:a burn is exactly at t0")
def test_a_hohmann_transfer_has_each_burn_in_its_own_row():
    arrival, first, second = math.pi * 2**1.5, math.sqrt(1.5) - 1, 3**-0.5 - math.sqrt(1 / 6)
    burns = [vmass.Burn(time, size, axes="vnb") for time, size in ((arrival, second), (0, first))]
    times = [0, np.nextafter(arrival, 0), arrival, arrival + 5]
    states = vmass.propagate(PLANET, CIRCLE, times, forces=burns).states
    speeds = np.linalg.norm(states[:, 3:], axis=1)
    assert speeds == pytest.approx([1 + first, math.sqrt(1 / 6), 3**-0.5, 3**-0.5], abs=1e-13)
    for order in (slice(None), slice(None, None, -1)):
        back = vmass.propagate(
            PLANET, states[2], [*times[:3], -math.tau][order], arrival, forces=burns
        )
        assert back.states[order] == pytest.approx(np.vstack([states[:3], CIRCLE]), abs=1e-12)


def test_a_start_with_times_on_both_sides_comes_before_its_burn():
    with pytest.warns(UserWarning, match="exactly at t0"):
        path = vmass.propagate(
            PLANET, CIRCLE, [-math.tau, 0, 1], forces=[vmass.Burn(0, [0, 0, 0.1])]
        )
    assert path.states[:2] == pytest.approx(np.array([CIRCLE, [1, 0, 0, 0, 1, 0.1]]), abs=1e-13)


@settings(max_examples=40)
@given(st.lists(st.floats(-0.3, 0.3), min_size=6, max_size=6), st.floats(0.1, 3))
def test_flying_backwards_undoes_vnb_burns(changes, time):
    burns = [vmass.Burn(time, change, axes="vnb") for change in (changes[:3], changes[3:])]
    expected = vmass.propagate(PLANET, TILTED, [time]).states[0]
    for burn in burns:
        expected[3:] += burn.delta_v @ vnb(expected)
    there = vmass.propagate(PLANET, TILTED, [time, time + 0.2], forces=burns).states
    assert there[0] == pytest.approx(expected, abs=1e-12)
    back = vmass.propagate(PLANET, there[1], [0.0], time + 0.2, forces=burns).states[0]
    assert back == pytest.approx(TILTED, abs=1e-10)


@pytest.mark.parametrize(
    ("velocity", "force"),
    [
        ([0, 0, 0], vmass.Thrust(0.1, 0, 1, axes="vnb")),
        ([0, 0, 0], vmass.Burn(0, 0.1, axes="vnb")),
        ([0.5, 0, 0], vmass.Burn(0, [0, 0.1, 0], axes="vnb")),
    ],
)
def test_vnb_axes_need_motion(velocity, force):
    with pytest.raises(vmass.InputError, match="no vnb axes at t = 0"):
        vmass.propagate(PLANET, [1, 0, 0, *velocity], [0.5], forces=[force])


@pytest.mark.parametrize("tolerance", [1e-4, 1e-9, 1e-12])
def test_braking_to_a_standstill_is_an_error_and_no_hang(tolerance):
    brake = [vmass.Thrust(-5.0, 0, 9, axes="vnb")]
    assert vmass.propagate(PLANET, CIRCLE, [0.15], 0, tolerance, forces=brake).times == [0.15]
    with pytest.raises(vmass.PropagationError, match=r"no vnb axes at t = 0\.2"):
        vmass.propagate(PLANET, CIRCLE, [9.0], 0, tolerance, forces=brake)


def test_a_later_flight_forgets_the_forces():
    vmass.propagate(PLANET, CIRCLE, [1.0], forces=[vmass.Burn(0.5, [1, 0, 0])], transitions=True)
    assert vmass.propagate(PLANET, CIRCLE, [math.tau]).states[0] == pytest.approx(CIRCLE, abs=1e-13)


@pytest.mark.parametrize("many", [False, True])
@pytest.mark.parametrize("burn_time", [5.0, 4.5, 5.5])
def test_a_row_depends_on_the_other_times_only_with_a_warning(burn_time, many):
    def fly(*times):
        call, start = (vmass.propagate_many, [CIRCLE]) if many else (vmass.propagate, CIRCLE)
        with warnings.catch_warnings(record=True, action="always") as caught:
            result = call(PLANET, start, times, 5.0, forces=[vmass.Burn(burn_time, [0, 0, 0.1])])
            if not many:  # flying it again is quiet
                result.at(times), result.events
        assert all("a burn is exactly at t0 = 5," in str(one.message) for one in caught)
        return result.states.reshape(-1, 6).tolist(), len(caught)

    for count in 1, 2, 3:
        for times in itertools.permutations([4.0, 5.0, 6.0], count):
            rows, warned = fly(*times)
            assert warned == (rows != [fly(time)[0][0] for time in times])


def test_a_flight_restarts_from_a_burns_own_row():
    burn = vmass.Burn(1.0, [0, 0.1, 0.1])
    before, at_burn, after = vmass.propagate(PLANET, CIRCLE, [0.5, 1, 2], forces=[burn]).states
    onwards = vmass.propagate(PLANET, at_burn, [2.0], t0=1.0)
    back = vmass.propagate(PLANET, at_burn, [0.5], t0=1.0, forces=[burn])
    assert np.r_[back.states, onwards.states] == pytest.approx(np.array([before, after]), abs=1e-12)
