from decimal import Decimal

from hypothesis import given
from hypothesis import strategies as st

from golden.evidence import Evidence
from golden.numbers import spell, value_of
from golden.patterns import first_from, fits, last_up_to
from golden.scanning import NUMBER

values = st.builds(
    lambda digits, power, sign: Decimal(sign * digits).scaleb(power),
    st.integers(10**10, 10**11 - 1),
    st.integers(-35, 15),
    st.sampled_from([1, -1]),
)


@given(st.text("0159?", min_size=3, max_size=3), st.integers(-5, 1005))
def test_the_neighbours_of_a_number_are_those_that_a_search_finds(pattern, number):
    fitting = [each for each in range(1000) if fits(pattern, f"{each:03d}")]
    assert first_from(pattern, number) == min((n for n in fitting if n >= number), default=None)
    assert last_up_to(pattern, number) == max((n for n in fitting if n <= number), default=None)


@given(values, st.booleans())
def test_a_spelled_value_is_found_and_read_back(value, scaled):
    text = spell(value, scaled=scaled)
    assert len(text) == 18
    assert [value_of(found) for found in NUMBER.findall(f"RATE = {text}")] == [value]


@given(values, values, st.sampled_from([0, 1, 4, 9, 13, 15, 17]))
def test_the_nearest_allowed_value_is_the_one_that_a_search_finds(printed, other, place):
    text = spell(printed, scaled=True)
    choices = {0: " -", 15: " -", 1: "123456789"}.get(place, "0123456789")
    allowed = [value_of(text[:place] + each + text[place + 1 :]) for each in choices]
    field = Evidence("x", text[:place] + "?" + text[place + 1 :], "." * 18)
    assert all(field.nearest(value) == value for value in allowed)
    assert abs(field.nearest(other) - other) == min(abs(value - other) for value in allowed)
