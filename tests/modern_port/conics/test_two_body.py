"""`vmass.kepler`, `transfer_angle` and `time_of_flight`, as a caller meets them."""

import decimal
import math
import pickle

import numpy as np
import pytest

import vmass
from benchmarks.conics_orbits import FAMILIES, draw, relative_error, true_state
from modern_port.conics.auto import many_digits
from modern_port.conics.outcomes import ConicError, Outcome

MU = 398600.4418
DAY = 86400.0
R0, V0 = [7000.0, 0.0, 0.0], [0.0, 7.5, 1.0]
BY_TIME = ["auto", "novak", "shuttle", "fill"]
BY_ANGLE = ["auto", "novak", "shuttle", "barnes"]
AWKWARD = {
    "negative time": (R0, V0, -5000.0, MU),
    "exact parabola": ([2.0, 0, 0], [0, 1.0, 0], 50.0, 1.0),
    "exact parabola, inbound": ([1.0, 0, 0], [-3.0, 4.0, 0], 2.0, 12.5),
    "exact circle": ([1.0, 0, 0], [0, 1.0, 0], math.pi, 1.0),
    "retrograde equatorial": (R0, [0, -8.0, 0], 4000.0, MU),
    "polar": (R0, [0, 0, 8.0], 4000.0, MU),
    "minus zero": ([-7000.0, -0.0, -0.0], [-0.0, -8.0, -0.0], 4000.0, MU),
    "a century of low orbit": ([6778.0, 0, 0], [0, 4.76, 6.01], 36525 * DAY, MU),
    "400 km/s for ten days": (R0, [0, 400.0, 0], 10 * DAY, MU),
    "the least of times": (R0, V0, 5e-324, MU),
    "huge units": ([1e200, 0, 0], [0, 1.1e40, 0], 3e160, 1e280),
    "tiny units": ([1e-200, 0, 0], [0, 1.1e-40, 0], 3e-160, 1e-280),
}


def error_of(problem, method="auto", digits=90):
    found = np.array(vmass.kepler(*problem, method))
    return relative_error(found, np.array(true_state(*problem, digits))).max()


@pytest.mark.parametrize("method", BY_TIME)
@pytest.mark.parametrize("case", AWKWARD)
def test_awkward_orbits(case, method):
    # The documented limit. In a century, the last digit of the speed is worth 1e-9 of the position.
    allowed = 1e-8 if "century" in case else 1e-11
    assert error_of(AWKWARD[case], method) < (4.5e-16 if method == "auto" else allowed)


@pytest.mark.parametrize(
    "problem",
    [
        ([1.0, 0, 0], [0, 0, 0], 1.0, 1.0),
        ([1.0, 0, 0], [0, 0, 0], math.pi / math.sqrt(8), 1.0),
        ([1.0, 0, 0], [0, 1.1, 0], 1e100, 1.0),
        ([1.0, 0, 0], [0, 2.0, 0], 1e300, 1.0),
        ([1e15, 1.0, 0], [-1.0, 0, 0], 2e15, 1.0),
        ([1.0, 0, 0], [0, 1.0, 0], 1.0, 1e-100),
    ],
)
def test_auto_does_not_give_up(problem):
    assert error_of(problem, digits=400) < 4.5e-16


@pytest.mark.parametrize(
    ("problem", "position", "velocity"),
    [
        # So fast that gravity does nothing, but to turn a fall through the centre straight back.
        (([1.0, 0, 0], [-1e160, 1e160, 0], 1e100, 1.0), [-1e260, 1e260, 0], [-1e160, 1e160, 0]),
        (([1.0, 0, 0], [-1e160, 0, 0], 1e100, 1.0), [1e260, 0, 0], [1e160, 0, 0]),
        (([1e160, 0, 0], [1e160, 1, 0], -3.0, 1e-160), [-2e160, -3, 0], [1e160, 1, 0]),
    ],
)
def test_absurd_speeds_take_few_iterations(problem, position, velocity, monkeypatch):
    calls, functions = [], many_digits._universal_functions
    monkeypatch.setattr(
        many_digits, "_universal_functions", lambda *given: calls.append(1) or functions(*given)
    )
    found = np.array(vmass.kepler(*problem))
    assert relative_error(found, np.array([position, velocity])).max() < 4.5e-16
    assert 0 < len(calls) < 150


def test_auto_ignores_the_callers_decimal_context():
    with decimal.localcontext(prec=3, traps=[decimal.Inexact, decimal.FloatOperation]):
        assert error_of(AWKWARD["huge units"]) < 4.5e-16


@pytest.mark.parametrize("method", BY_TIME)
@pytest.mark.parametrize("v0", [[-0.0, 7.5, 1.0], [0.0, 0.0, 0.0]])
def test_no_time_returns_the_very_same_state(method, v0):
    assert np.array(vmass.kepler(R0, v0, 0, MU, method)).tobytes() == np.array([R0, v0]).tobytes()


@pytest.mark.parametrize(
    ("problem", "outcome"),
    [
        (([1.0, 0, 0], [0, 1e10, 0], 1e300, 1.0), Outcome.OVERFLOW),
        (([3.0, 0, 0], [-2.0, 0, 0], 1.0, 6.0), Outcome.AT_THE_CENTRE),
    ],
)
def test_a_state_that_no_doubles_can_hold_is_an_error(problem, outcome):
    with pytest.raises(ConicError) as caught:
        vmass.kepler(*problem)
    assert caught.value.outcome == outcome


@pytest.mark.parametrize("method", BY_TIME)
def test_arguments_broadcast(method):
    v0, times = np.array([[[0, 7.5, 1]], [[0, 12.0, 0]]]), np.linspace(-3000, 3000, 19)
    r, v = vmass.kepler(R0, v0, times, [[MU], [2 * MU]], method)
    assert r.shape == v.shape == (2, 19, 3)
    for column, dt in enumerate(times):
        alone = vmass.kepler(R0, v0[1, 0], dt, 2 * MU, method)
        assert np.array_equal(alone, [r[1, column], v[1, column]])


@pytest.mark.parametrize("method", BY_TIME)
def test_no_states_give_no_states(method):
    assert vmass.kepler(np.empty((0, 3)), V0, 1.0, MU, method)[0].shape == (0, 3)


def test_any_kind_of_real_array_will_do_and_is_left_alone():
    table = np.array([[7000, 0, 0, 0, 8, 1]] * 2)
    expected = vmass.kepler(table[:, :3].tolist(), table[:, 3:].tolist(), 100, MU)
    for kind in (np.int32, np.float32, ">f8", float, object):
        given = np.asfortranarray(table.astype(kind))
        assert np.array_equal(vmass.kepler(given[:, :3], given[:, 3:], 100, MU), expected)
    r0 = np.array(R0)
    r, _ = vmass.kepler(r0, V0, 0.0, MU)
    assert r0.flags.writeable
    assert not np.shares_memory(r, r0)


@pytest.mark.parametrize("method", ["auto", "shuttle"])
@pytest.mark.parametrize("call", [vmass.kepler, vmass.transfer_angle])
@pytest.mark.parametrize(
    ("problem", "message"),
    [
        (([0, 0, 0], V0, 1, MU), "r0 must not be the centre"),
        (([0, 0, 0], V0, 0, MU), "r0 must not be the centre"),
        (([R0, [1, math.nan, 0]], V0, 1, MU), r"element \[1\]: r0 must be finite"),
        ((R0, [math.inf, 0, 0], 0, MU), "v0 must be finite"),
        ((R0, V0, math.inf, MU), "(dt|angle) must be finite"),
        ((R0, V0, None, MU), "(dt|angle) .* missing value"),
        ((R0, V0, 1, 0), "mu must be positive"),
        ((R0, V0, 0, -MU), "mu must be positive"),
        ((R0, V0, 1, math.inf), "mu must be positive and finite"),
        (([1, 0], V0, 1, MU), "r0 must have 3 components"),
        (([R0] * 2, V0, [1, 2, 3], MU), "do not broadcast"),
        (([R0, [1]], V0, 1, MU), "r0 must be an array of real numbers"),
        ((R0, V0, 1j, MU), "real numbers"),
        ((R0, V0, "1", MU), "real numbers"),
        ((R0, V0, np.timedelta64(1, "h"), MU), "real numbers"),
        ((R0, V0, np.ma.masked_equal([1, 2], 2), MU), "real numbers"),
    ],
)
def test_bad_input_is_named(call, method, problem, message):
    with pytest.raises(vmass.InputError, match=message):
        call(*problem, method)


@pytest.mark.parametrize("family", FAMILIES)
def test_one_state_gets_the_very_answer_that_it_gets_in_an_array(family):
    problems = draw(family, 20)
    together = np.stack(vmass.kepler(*problems), axis=1)
    alone = np.array([vmass.kepler(*problem) for problem in zip(*problems, strict=True)])
    assert alone.tobytes() == together.tobytes()


@pytest.mark.parametrize("dt", [0.0, 900.0, 1e20])
def test_one_state_may_be_a_strided_view_and_is_left_alone(dt):
    columns = np.column_stack([R0, V0])
    columns.flags.writeable = False
    r, v = vmass.kepler(columns[:, 0], columns[:, 1], np.array(dt), MU)
    assert np.array_equal([[r], [v]], vmass.kepler([R0], [V0], dt, MU))
    assert columns.T.tolist() == [R0, V0] and not np.shares_memory(r, columns)


def test_an_unknown_method_lists_the_known_ones():
    with pytest.raises(vmass.InputError, match="auto, novak, shuttle, fill; not 'barnes'"):
        vmass.kepler(R0, V0, 1, MU, "barnes")
    with pytest.raises(vmass.InputError, match="auto, novak, shuttle, barnes; not 'fill'"):
        vmass.time_of_flight(R0, V0, 1, MU, "fill")


def test_a_refusal_says_which_element_and_survives_pickling():
    v0 = np.tile(V0, (2, 3000, 1))
    v0[1, 2500] = [1, 0, 0]
    with pytest.raises(ConicError, match=r"element \[1, 2500\]: the novak method") as caught:
        vmass.kepler(R0, v0, 10.0, MU, "novak")
    copy = pickle.loads(pickle.dumps(caught.value))
    assert isinstance(copy, vmass.Error)
    assert (copy.outcome, copy.index) == (Outcome.TOO_NEARLY_RECTILINEAR, (1, 2500))


@pytest.mark.parametrize("method", BY_ANGLE)
def test_a_transfer_ends_where_its_time_leads(method):
    angles = np.radians([[-60, 0, 25, 70]])
    r, v, dt = vmass.transfer_angle(R0, V0, angles, MU, method)
    assert dt.shape == (1, 4)
    assert np.array_equal(dt, vmass.time_of_flight(R0, V0, angles, MU, method))
    assert relative_error(np.array([r, v]), np.array(vmass.kepler(R0, V0, dt, MU))).max() < 1e-13
    assert np.arctan2(np.hypot(r[..., 1], r[..., 2]), r[..., 0]) == pytest.approx(abs(angles))


@pytest.mark.parametrize("method", ["auto", "shuttle", "barnes"])
def test_whole_turns_take_whole_periods(method):
    period = math.tau * (2 - 1.2**2) ** -1.5
    time = vmass.time_of_flight([1, 0, 0], [0, 1.2, 0], -3 * math.tau, 1, method)
    assert isinstance(time, float)
    assert time == pytest.approx(-3 * period, rel=1e-14)


def test_an_ellipse_that_doubles_take_for_a_parabola_still_comes_round():
    v0 = [0, 1.0, math.nextafter(1.0, 0)]
    alpha = 2.0**-52 - 2.0**-106
    time = vmass.time_of_flight([1, 0, 0], v0, 1.5 * math.tau, 1)
    assert time == pytest.approx(1.5 * math.tau / alpha**1.5, rel=1e-6)


@pytest.mark.parametrize("degrees", [100, 120, 180, 300, 360, 400])
def test_novak_refuses_an_angle_past_his_series(degrees):
    with pytest.raises(ConicError, match="range of the series"):
        vmass.time_of_flight([1, 0, 0], [0, 1, 0], math.radians(degrees), 1, "novak")


@pytest.mark.parametrize("method", ["novak", "barnes"])
def test_a_time_that_is_lost_in_rounding_is_refused(method):
    with pytest.raises(ConicError, match="rounding"):
        vmass.time_of_flight([0.6, 0.8, 0], [-0.3, 1.1, 0], 1e-15, 1, method)
