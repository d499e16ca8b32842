"""Text that the 1966 program did not print, in which every number is a field."""

from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from golden import compare, printout, read_printout
from golden.numbers import value_of
from golden.printout import Line
from golden.results import TextDifference, Verdict


def against(expected, actual, *bounds):
    return compare(read_printout(expected, "A"), read_printout(actual, "B"), *bounds)


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("1,-2.5,,+.5,3.,1e5,7E-300", "1 -2.5 .5 3 1e5 7e-300"),
        ("X=1.5D+03 Y= 1.5D 03 1.5d3 1.5Q-4900 0.15-120", "1500 1500 1500 1.5e-4900 .15e-120"),
        ("-1.234-5.678 0.1E+010.2E+01-0.3E-01", "-1.234 -5.678 1 2 -.03"),
        ("(1.5,-2) 12.5km 50% ....7.5 ends at 3. or 4.5.", "1.5 -2 12.5 50 7.5 3 4.5"),
        pytest.param(f"{'1' * 400} {'2' * 400}.5 0.{'3' * 400}", "", id="400 digits"),
        ("2026-04-03 at 01:02:03.25 12/31/1999", "3.25"),
        ("12.345-100 450.5-600", "12.345 450.5"),
        ("DE421 de421.bsp v1.2.3 1.2.3 3rd 007 information nanometre *************", ""),
    ],
)
def test_what_is_a_number(text, numbers):
    fields = Line(text, is_foreign=True).fields()
    assert [value_of(field.text) for field in fields] == list(map(Decimal, numbers.split()))


@given(
    st.lists(
        st.floats(allow_nan=False, allow_infinity=False, allow_subnormal=False),
        min_size=1,
        max_size=5,
    ),
    st.sampled_from([",", " ", "\t", " x = ", ";"]),
    st.sampled_from(["", ".15e", "30.20E", "+.15g"]),
)
def test_any_spelling_has_its_value(values, between, style):
    one, other = (between.join(format(x, each) for x in values) + "\n" for each in ("", style))
    assert against(f"A {one}", f"A {other}", 1e-14).agrees
    assert not against(f"A {one}1.0", f"A {other}1.1", 1e-14).agrees


@given(*2 * [st.text("019.,eD+- \n\fx:", max_size=30)])
def test_any_two_texts_get_the_same_verdict_both_ways(one, other):
    assert against(one, other, 1e-3, 0.5).agrees == against(other, one, 1e-3, 0.5).agrees


@pytest.mark.parametrize(
    ("expected", "actual"),
    [
        ("T =  9.9999999999999 S", "T = 10.0000000000000 S"),
        ("n,x\n3,1e-05", "n,x\n3.0,0.00001"),
        ("1.0\n2.0\n1.0", "1.0\n2.0\n1.0000000000001"),
        (" TABLE\n OF X\n0.9999999999999 A", " TABLE\n OF X\n1.0000000000000 A"),
        ("1RUN\n AT 1.0\n0END\n1RUN\n AT 1.0", "\fRUN\nAT 1.00000000001\n\nEND\n\fRUN\nAT 1.0"),
        ("2026-12-31T23:59:59.999999,1", "2027-01-01T00:00:00.000001,1"),
        ("AT 2026-04-06 07:37:00.000010", "AT 2026-04-06 07:37:00.000030"),
        ("     x y\n10.000 1\n 2.000 3", "           x y\n9.9999999999 1\n       2.000 3"),
        ("********** RUN 1 **********", "********** RUN 1 **********"),
    ],
)
def test_these_agree(expected, actual):
    assert against(expected, actual).agrees


@pytest.mark.parametrize(
    ("expected", "actual"),
    [
        ("2026-04-03 Moon", "2027-04-03 Moon"),
        ("1.0 Moon", "1.0 moon"),
        ("1.0,,2.0", "1.0,2.0,"),
        ("X = 1.0", "X =  1.0"),
        ("x y\n\n10.0", "x  y\n\n9.9"),
        ("x y\n10.0", "x  z\n9.9"),
        ("12.345-100", "12.345-250"),
        ("1,05", "1,5"),
        ("X = 1.0", "X = ***"),
    ],
)
def test_text_is_exact_at_any_tolerance(expected, actual):
    assert isinstance(against(expected, actual, 1e9, 1e9).failures[0], TextDifference)


def test_a_number_passes_by_either_bound():
    comparison = against("0 1000 1000", "1e-7 1000.0005 1000.002", 1e-6, 1e-7)
    assert comparison.counts == {Verdict.WITHIN: 2, Verdict.BEYOND: 1}
    assert comparison.worst.size == pytest.approx(2e-6)
    assert not against("x,NaN", "x,NaN", 1, 1e300).agrees
    assert against("1e-4000", "1e4000").failures[0].size < float("inf")


def test_an_instant_may_differ_by_a_share_of_a_day_or_by_seconds():
    instants = "2024-02-29T23:59:59.75", "2024-03-01T00:00:00.25"
    assert against(*instants).failures[0].size == pytest.approx(0.5 / 86400)
    assert against(*instants, 0, 0.5).agrees and not against(*instants, 0, 0.4).agrees


def test_a_missing_row_of_a_table_is_one_difference():
    rows = [f"{row}.0,{row / 7:.12f}" for row in range(50)]
    others = [f"{row}.0,{row / 7:.13f}" for row in range(50) if row != 20]
    (failure,) = against("\n".join(rows), "\n".join(others)).failures
    assert (failure.place.line, failure.actual) == (21, None)


@pytest.mark.parametrize("title", ["TABLE", "V I R T U A L"])
def test_equal_lines_are_not_parsed(title):
    text = f"{title}\n\n" + "".join(f"X = {row:20.11E}\n" for row in range(1, 9000))
    printout._scanned.cache_clear()
    comparison = against(text, text.replace("8.00000000000E+03", "8.00000000001E+03"))
    assert comparison.worst.place.line == 8002
    assert printout._scanned.cache_info().misses < 5
    assert comparison.counts[Verdict.EQUAL] + comparison.identical_lines in (8998, 9000)
