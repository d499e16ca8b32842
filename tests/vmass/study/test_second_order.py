import math

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from vmass.study import sample
from vmass.study.second_order.arc import fly_arc
from vmass.study.second_order.mass import Mass, virtual_mass
from vmass.study.second_order.procedures import Controls, fly
from vmass.study.second_order.vector import ZERO, Vector

coordinates = st.floats(-1, 1)
vectors = st.builds(Vector, coordinates, coordinates, coordinates)
masses = st.builds(Mass, st.floats(0.01, 1), vectors, vectors)


@pytest.mark.parametrize("gain", [0.002, 0.005, 0.02])
def test_at_the_final_settings_it_follows_the_1966_program(gain):
    ours, theirs = sample.fly_research(Controls(gain)), sample.fly_1966("ieee", gain=gain)
    assert ours.steps == theirs.steps
    # The method's own error at these gains is 0.07 nmi and more.
    np.testing.assert_allclose(ours.printed_positions, theirs.printed_positions, rtol=0, atol=1e-4)


@given(st.lists(masses, min_size=1, max_size=4), vectors, vectors)
def test_the_virtual_mass_pulls_as_all_the_bodies_do(bodies, position, velocity):
    def pull(body):
        offset = body.position - position
        return offset * (body.gm / abs(offset) ** 3)

    assume(all(abs(body.position - position) > 0.1 for body in bodies))
    total = sum(map(pull, bodies), ZERO)
    assume(abs(total) > 1e-3)
    assert abs(pull(virtual_mass(bodies, position, velocity)) - total) < 1e-10 * abs(total)


@given(st.lists(masses, min_size=2, max_size=3), vectors, vectors)
def test_its_rates_are_the_derivatives_of_its_place_and_magnitude(bodies, position, velocity):
    def at(time):
        moved = [body._replace(position=body.position + body.velocity * time) for body in bodies]
        return virtual_mass(moved, position + velocity * time, velocity)

    assume(all(abs(body.position - position) > 0.3 for body in bodies))
    tick = 1e-6
    before, now, after = at(-tick), at(0), at(tick)
    assume(abs(now.position - position) > 0.01)
    assert abs((after.position - before.position) / (2 * tick) - now.velocity) < 1e-6
    assert (after.gm - before.gm) / (2 * tick) == pytest.approx(now.gm_rate, abs=1e-6)


@given(st.floats(0.3, 2.5), st.floats(-1, 1), st.floats(0.01, 0.2))
def test_an_arc_ends_where_an_integrator_does(speed, climb, tangent_time):
    assume(abs(speed - math.sqrt(2)) > 0.01 and abs(speed - 1) + abs(climb) > 0.01)
    position = Vector(0.6, 0.0, 0.8)
    velocity = (position * math.sin(climb) + Vector(0.0, math.cos(climb), 0.0)) * speed
    arc = fly_arc(1.0, position, velocity, tangent_time)

    def motion(_, state):
        return [*state[3:], *(-state[:3] / np.linalg.norm(state[:3]) ** 3)]

    span, start = (0, arc.flight_time), [*position, *velocity]
    end = solve_ivp(motion, span, start, "DOP853", rtol=1e-12, atol=1e-13).y[:, -1]
    np.testing.assert_allclose([*arc.position, *arc.velocity], end, rtol=0, atol=1e-10)


@pytest.mark.parametrize(("iterated", "order"), [(True, 2), (False, 1)])
def test_the_order_of_each_procedure(iterated, order):
    coarse, fine = (sample.fly_research(Controls(c2, iterated=iterated)) for c2 in (0.008, 0.004))
    assert math.log2(coarse.worst_drift / fine.worst_drift) == pytest.approx(order, abs=0.25)


def test_about_one_body_the_steps_stay_on_one_conic():
    def lone_body(_):
        return [Mass(1.0, ZERO, ZERO)]

    start = Vector(1.0, 0.0, 0.0), Vector(0.1, 1.2, 0.0)
    points = list(fly(lone_body, *start, Controls(0.05), stop_time=30, print_interval=100))
    energies = [abs(point.velocity) ** 2 / 2 - 1 / abs(point.position) for point in points]
    assert energies == pytest.approx([energies[0]] * len(points), abs=1e-12)


@pytest.mark.parametrize(
    "setting",
    [{"gain": 0}, {"gain": math.nan}, {"mass_weight": 1.1}, {"time_bias": 0}, {"loop": 5}],
)
def test_a_senseless_control_is_refused(setting):
    with pytest.raises(ValueError, match="must"):
        Controls(**{"gain": 0.01, **setting})
