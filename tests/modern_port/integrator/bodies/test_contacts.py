import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import vmass
from tests.modern_port.free_bodies import AT_REST, binary, cluster


def test_a_contact_each_way_replaces_the_rows_beyond():
    motion = vmass.propagate_bodies([1, 3], AT_REST, [10, 1, -10, 0], radii=[0.25, 0.75])
    time = np.pi / 4 + 0.5  # of a straight fall through half the distance
    assert motion.times == pytest.approx([1, 0, -time, time], abs=1e-13)
    assert motion.states[2:, 1, 0] - motion.states[2:, 0, 0] == pytest.approx([1, 1], abs=1e-13)
    back, forth = pickle.loads(pickle.dumps(motion)).events
    assert isinstance(forth, vmass.Event)
    assert (forth.kind, forth.body, forth.other, forth.distance) == ("impact", 1, 0, 1.0)
    assert [back.time, forth.time] == motion.times[2:].tolist()
    assert (forth.state == motion.states[-1, 0]).all()


def test_a_contact_after_the_last_time_is_none():
    motion = vmass.propagate_bodies([1, 3], AT_REST, np.pi / 4 + 0.499999, radii=[0.5, 0.5])
    assert (motion.events, len(motion.times)) == ((), 1)


@given(
    st.floats(0.01, 0.999), st.floats(-10, -2), st.floats(0, 0.5), st.sampled_from([1e-4, 1e-12])
)
def test_a_graze_is_caught_and_a_near_miss_is_not(eccentricity, exponent, share, tolerance):
    def fly(depth):
        radii = np.array([0.4, 0.6]) * (1 - eccentricity) * (1 + depth)
        return vmass.propagate_bodies(*binary(eccentricity, share), 5, 0, tolerance, radii=radii)

    assert not fly(-(10**exponent)).events
    (contact,) = fly(10**exponent).events
    anomaly = np.arccos((contact.distance - 1) / eccentricity)
    assert contact.time == pytest.approx(anomaly + eccentricity * np.sin(anomaly), abs=1e-8)


@given(st.integers(0, 1000))
def test_the_first_contact_in_a_cluster_is_the_one_found(seed):
    gms, states = cluster(6, seed)
    gms[1::3] = 0
    times = np.linspace(0, 3, 400)
    places = vmass.propagate_bodies(gms, states, times).states[..., :3]
    distances = np.linalg.norm(places[:, None] - places[:, :, None], axis=-1) + 99 * np.eye(6)
    least = distances.min(axis=(1, 2))
    reach = 0.99 * least[0]
    motion = vmass.propagate_bodies(gms, states, times, radii=[reach / 2] * 6)
    assert (least[: len(motion.times) - len(motion.events)] >= reach).all()
    for contact in motion.events:
        offset = motion.states[-1, contact.body] - motion.states[-1, contact.other]
        assert np.linalg.norm(offset[:3]) == pytest.approx(reach, rel=1e-12)


def test_two_contacts_at_once_are_both_given():
    states = [[0] * 6, [3, 0, 0, 0, 0, 0], [-3, 0, 0, 0, 0, 0]]
    motion = vmass.propagate_bodies([1, 0, 0], states, [20], radii=[1, 0, 0])
    assert [(one.body, one.other, one.state[0].round(9)) for one in motion.events] == [
        (0, 1, 1),
        (0, 2, -1),
    ]
    fall = 1.5**1.5 * (np.arccos(-1 / 3) + np.sqrt(8) / 3)
    assert [*motion.times, *(one.time for one in motion.events)] == pytest.approx([fall] * 3, 1e-13)


@pytest.mark.parametrize("tolerance", [1e-6, 1e-12, 1e-16])
@pytest.mark.parametrize("count", [3, 4, 7, 12])
def test_a_ring_that_falls_together_touches_all_round(count, tolerance):
    angles = 0.3 + np.arange(count) * 2 * np.pi / count
    states = np.c_[np.cos(angles), np.sin(angles), np.zeros((count, 4))]
    motion = vmass.propagate_bodies([1] * count, states, [-9, 9], 0, tolerance, radii=[0.1] * count)
    neighbours = sorted(sorted([index, (index + 1) % count]) for index in range(count))
    assert [[one.body, one.other] for one in motion.events] == 2 * neighbours
    assert len(motion.times) == 2


@pytest.mark.parametrize("order", [[0, 1, 2], [0, 2, 1], [2, 1, 0]])
def test_a_contact_a_moment_later_is_not_given(order):
    gms, states = np.array([1, 0, 0]), np.outer([0, 3, -3 - 1e-10], np.eye(6)[0])
    (contact,) = vmass.propagate_bodies(gms[order], states[order], 20, radii=gms[order]).events
    assert order[contact.other] == 1


def test_massless_bodies_touch_too():
    states = [[-100, 0.6, 0, 1, 0, 0], [0] * 6]
    (contact,) = vmass.propagate_bodies([0, 0], states, 1e4, radii=[1, 0]).events
    assert contact.time == pytest.approx(99.2, abs=1e-12)


def test_bodies_that_start_in_touch_stop_only_if_they_close():
    motion = vmass.propagate_bodies([1, 1], AT_REST, [-1, 0, 1], radii=[1, 1])
    assert (motion.times.tolist(), len(motion.events)) == ([0], 1)
    assert not vmass.propagate_bodies(*binary(0.0), 100, radii=[0.5, 0.5]).events


@pytest.mark.parametrize("tolerance", [0.1, 1e-12, 1e-16])
@pytest.mark.parametrize("gms", [[0.5, 0.5], [0, 1]])
def test_point_masses_that_meet_are_an_error(gms, tolerance):
    with pytest.raises(vmass.PropagationError, match=r"A and B collide as points at t = 3\.14159"):
        vmass.propagate_bodies(gms, AT_REST, 10, tolerance=tolerance, names=["A", "B"])


def test_so_are_three():
    corners = [[np.cos(angle), np.sin(angle), 0, 0, 0, 0] for angle in np.radians([0, 120, 240])]
    with pytest.raises(vmass.PropagationError, match=r"collide as points at t = 1\.46179"):
        vmass.propagate_bodies([1, 1, 1], corners, 10)
