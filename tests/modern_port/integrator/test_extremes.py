"""Whatever the numbers, a flight ends: in finite rows, or in an error of ours."""

import faulthandler
import sys
import warnings
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import vmass
from modern_port.conics import methods
from modern_port.conics.auto import universal
from tests.modern_port.cases import UNIT_PAIR, lone_body, random_field

SIZES = [0, 5e-324, 1e-300, 1e-160, 1e-49, 1e-12, 1e-3, 1e3, 1e12, 1e49, 1e149, 1e160, 1.7e308]
EXTREME = st.builds(
    lambda size, sign: size * sign, st.sampled_from(SIZES), st.sampled_from([1, -1])
)
NUMBER = st.one_of(st.floats(-2, 2), st.floats(-2, 2), st.floats(-2, 2), EXTREME)
VECTOR, STATE = st.tuples(*[NUMBER] * 3), st.tuples(*[NUMBER] * 6)
TIMES = st.lists(NUMBER, min_size=1, max_size=3)
TOLERANCE = st.sampled_from([0.5, 1e-6, 1e-12, 1e-16])
AXES = st.sampled_from(["inertial", "vnb"])
ECCENTRIC = vmass.KeplerSystem(
    [
        vmass.KeplerBody("A", 1.0),
        vmass.KeplerBody("B", 0.1, radius=0.01, semi_major_axis=1.0, eccentricity=0.9),
    ]
)
FORCE = st.one_of(
    st.builds(lambda *given, axes: vmass.Burn(*given, axes=axes), NUMBER, VECTOR, axes=AXES),
    st.builds(lambda push, axes: vmass.Thrust(push, -1, 1, axes=axes), VECTOR, AXES),
    st.builds(lambda spin: vmass.Harmonics(0, 0.2, *random_field(3), spin=spin), NUMBER),
    st.builds(lambda place, share: vmass.PointMasses(0, [place], [share]), VECTOR, st.floats(0, 1)),
)
UNTIL = st.one_of(
    st.sampled_from([None, ("periapsis", 0)]),
    st.tuples(st.just("plane"), st.just("y"), NUMBER),
    st.tuples(st.just("distance"), st.just(0), NUMBER),
)


class LongEnough(Exception):
    pass


def give_up(_):
    """A flight that reports its progress also hears Ctrl-C."""
    raise LongEnough


@pytest.fixture(autouse=True)
def _fail_on_a_hang():
    # This needs no turn of Python's, so it can end a hang in compiled code.
    faulthandler.dump_traceback_later(600, exit=True, file=sys.__stderr__)
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        warnings.simplefilter("error", RuntimeWarning)
        yield
    faulthandler.cancel_dump_traceback_later()


@settings(max_examples=200)
@given(
    st.sampled_from([UNIT_PAIR, ECCENTRIC, lone_body(1e-30), lone_body(1e30, 0.1)]),
    st.tuples(STATE, TIMES, NUMBER, TOLERANCE, st.sampled_from(["inertial", "rotating"])),
    st.data(),
    UNTIL,
    st.booleans(),
)
def test_one_spacecraft(system, request_, data, until, transitions):
    with suppress(vmass.Error, LongEnough):
        options = {"forces": data.draw(st.lists(FORCE, max_size=2)), "until": until}
        path = vmass.propagate(
            system,
            *request_,
            transitions=transitions,
            find_events=True,
            progress=give_up,
            **options,
        )
        assert np.isfinite(path.states).all()
        assert not transitions or np.isfinite(path.transitions).all()
        assert all(np.isfinite(np.r_[event.time, event.state]).all() for event in path.events)


@settings(max_examples=150)
@given(
    st.lists(
        st.tuples(NUMBER.map(abs), STATE, st.just(0) | NUMBER.map(abs)), min_size=1, max_size=3
    ),
    st.tuples(TIMES, NUMBER, TOLERANCE),
)
def test_free_bodies(bodies, request_):
    gms, states, radii = zip(*bodies, strict=True)
    with suppress(vmass.Error, LongEnough):
        motion = vmass.propagate_bodies(gms, states, *request_, radii=radii, progress=give_up)
        assert np.isfinite(motion.states).all()


def test_aiming_a_fall_into_a_point_mass_ends(command, short_deck):
    """Its trial flights pass the centre so closely that their matrices overflow."""
    deck = short_deck(
        POSITION=".5561640745 -317.3222723 -871.7545833 189.7532687",
        VELOCITY="0. 0. 0.",
        EFEMERIS="-17.67677197 11.95466157 29775.32722 .01215",
        STOP="7.842695922 0. 0.",
    )
    status, _, err = command("target", deck, "--body", "Moon", "--distance", 595.5065444)
    assert status == 0 and "595.50654" in err and "matri" not in err


@pytest.mark.parametrize("by_time", [True, False])
def test_the_compiled_conic_methods(by_time):
    rng = np.random.default_rng(1966)
    extremes = rng.choice([*SIZES, np.inf, np.nan], (400, 8)) * rng.choice([1, -1], (400, 8))
    table = np.where(rng.random((400, 8)) < 0.2, extremes, rng.normal(size=(400, 8)))
    table[:, 7] = abs(table[:, 7])
    for batch in (methods.BY_TIME if by_time else methods.BY_ANGLE).values():
        answers, outcomes = methods.run(batch, table, span_is_time=by_time)
        assert 50 < np.count_nonzero(outcomes == 0) < 400
        assert np.isfinite(answers[(outcomes == 0) & np.isfinite(table).all(axis=1)]).all()
    r, v, sure = np.empty((400, 3)), np.empty((400, 3)), np.empty(400, bool)
    columns = table[:, :3], table[:, 3:6], table[:, 6], table[:, 7]
    universal.fly_each(*map(np.ascontiguousarray, columns), r, v, sure)
    assert sure.any() and np.isfinite(np.c_[table, r, v][sure]).all()
