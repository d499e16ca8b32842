"""`target(burn=...)` changes one burn, and leaves the start alone."""

import numpy as np
import pytest

import vmass
from tests.modern_port import cases
from tests.modern_port.cases import LATE, SAMPLE, START
from vmass import Burn

GOAL = {"body": "Moon", "distance": 1500, "within": 96}


def test_another_integrator_reaches_the_place_with_the_new_burn():
    place, forces = [6000, 140000, 7000], [Burn(10, [1, 0, 0])]
    fix = vmass.target(SAMPLE, START, position=place, time=35, forces=forces, burn=0)
    assert np.array_equal(fix.state, START)
    assert fix.delta_v == pytest.approx(fix.burn.delta_v - [1, 0, 0])
    state = cases.integrate_pair(SAMPLE, START, [0, 10]).y[:, -1] + [0, 0, 0, *fix.burn.delta_v]
    assert cases.miss(cases.integrate_pair(SAMPLE, state, [10, 35]).y[:, -1], place) < 1e-4


@pytest.mark.parametrize("time", [0, 20])
@pytest.mark.parametrize("frame", ["inertial", "rotating"])
def test_only_the_chosen_burn_changes_and_by_as_much_on_any_axes(time, frame):
    start, sizes = SAMPLE.to_rotating(START) if frame == "rotating" else START, []
    for axes in ("inertial", "vnb"):
        thrust = vmass.Thrust([0, 0, 0.01], 15, 25)
        burns = [Burn(time, [0, 0.1, 0]), Burn(time, [0] * 3, axes=axes), Burn(time, [0, 0, 0.1])]
        forces = [thrust, *burns, Burn(40, [0.2, 0, 0])]
        fix = vmass.target(SAMPLE, start, **GOAL, forces=forces, burn=1, frame=frame)
        assert fix.forces == (*forces[:2], fix.burn, *forces[3:])
        assert (fix.burn.time, fix.burn.axes) == (time, axes)
        events = vmass.propagate(SAMPLE, start, 80, frame=frame, forces=fix.forces).events
        assert min(one.distance for one in events if one.body) == pytest.approx(1500, abs=1e-5)
        sizes.append(np.linalg.norm(fix.delta_v))
    assert sizes[0] == pytest.approx(sizes[1], rel=1e-9)


@pytest.mark.parametrize(
    ("forces", "index", "words"),
    [
        ([], 0, "no burn to aim"),
        ([Burn(9, [0] * 3)], 1, "from 0 to 0"),
        ([Burn(9, [0] * 3)], True, "from 0 to 0"),
        ([Burn(9, [0] * 3)], 0.5, "whole number"),
        ([Burn(-1, [0] * 3)], 0, "must come after the start"),
        ([Burn(96, [0] * 3)], 0, "before the goal"),
        ([Burn(90, [0] * 3)], 0, "hits Moon on the way, at t = .*, before the burn"),
    ],
)
def test_a_burn_that_cannot_be_aimed_is_refused(forces, index, words):
    with pytest.raises(vmass.InputError, match=words):
        vmass.target(LATE, START, **GOAL, forces=forces, burn=index)
