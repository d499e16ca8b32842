import math
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from golden import Printout, read_printout
from golden.noise import has_same_lines, judge_by_noise, student_tails
from golden.printed import parse_page


def printed(field, marks=18 * ".", more=""):
    return Printout("1966", (parse_page(f"|MAGN. = {{}}\n  x |{field}|{marks}|{more}", "test"),))


def copies(*numbers):
    return [read_printout(f"MAGN. = {number:>20}", "copy") for number in numbers]


# Their mean ends in 500, and their standard deviation is 10 units of the last digit.
COPIES = copies("1.00000000490D 03", "1.00000000500D 03", "1.00000000510D 03")
NOISE = math.hypot(10, 0.5)


@pytest.mark.parametrize(
    ("field", "units", "agrees"),
    [
        (" 1.00000000550D 03", 50, True),
        (" 1.00000000551D 03", 51, False),
        (" 1.00000000449D 03", -51, False),
        (" 1.0000000055?D 03", 50, True),
        (" 1.0000000044?D 03", -51, False),
        (" 1.00000000???D 03", 0, True),
        (" 1.0000000?999D 03", 499, False),
        ("?1.00000000520D???", 20, True),
        ("?1.00000000560D???", 60, False),
        ("-1.00000000???D 03", -200000000500, False),
    ],
)
def test_a_field_is_judged_by_the_nearer_end_of_its_interval(field, units, agrees):
    test = judge_by_noise(printed(field), COPIES)
    assert (test.fields[0].noises, test.agrees) == (pytest.approx(units / NOISE), agrees)
    # No digit of 1966 widens the noise.
    assert test.fields[0].scatter == (
        Decimal("1000.000005"),
        *map(pytest.approx, (1e-7, NOISE * 1e-8)),
    )


def test_digits_after_a_gap_are_reported_and_do_not_fail():
    test = judge_by_noise(printed(" 1.70000000900D 03", "...m..............", " or 0"), COPIES)
    assert not test.agrees  # 1.00000000900 is the interval's lower end
    test = judge_by_noise(printed(" 1.70000000100D 03", "...m..............", " or 0"), COPIES)
    assert test.agrees
    assert [field.noises_by_digits for field in test.doubtful] == [pytest.approx(-400 / NOISE)]


def test_a_field_that_never_moves_may_be_off_by_two_in_its_last_digit():
    same = copies(*2 * ["0.12345678900D-01"])
    assert judge_by_noise(printed(" 0.12345678902D-01"), same).agrees
    assert not judge_by_noise(printed(" 0.12345678903D-01"), same).agrees


def test_zero_allows_only_zero():
    zeros = copies("0.00000000000D-39", "-0.00000000000D-39")
    assert judge_by_noise(printed("?0.00000000000D-39"), zeros).agrees
    assert not judge_by_noise(printed(" 1.00000000000D-30"), zeros).agrees


def test_a_copy_must_have_the_same_lines():
    assert has_same_lines(printed(" 1.00000000500D 03"), COPIES[0])
    assert not has_same_lines(printed(" 1.00000000500D 03"), copies("NOTHING")[0])


@given(st.floats(0, 40), st.integers(1, 200))
def test_students_tails_are_those_of_scipy(t, freedom):
    assert student_tails(t, freedom) == pytest.approx(2 * stats.t.sf(t, freedom), abs=1e-8)


def test_the_chance_of_failing_allows_for_the_error_of_the_mean():
    test = judge_by_noise(printed(" 1.00000000500D 03"), COPIES)
    limit = 5 * NOISE / (10 * math.sqrt(4 / 3))
    assert test.chance_of_failing == pytest.approx(2 * stats.t.sf(limit, 2))
