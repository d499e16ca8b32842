"""Null values, as the FORTRAN standard has them, and commas that may be decimal ones."""

from dataclasses import replace

import f90nml
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cards.model import DeckError
from cards.reading import parse_scenario
from tests.cards.samples import NAMELIST, SAMPLE, decimals, problems, read, refusal, with_cards

POSITION = "-1126.088, -5433.0951, 195.9727"
X, Y, Z = SAMPLE.position


def later(text):
    return f"{NAMELIST}&problem {text} /\n"


@pytest.mark.parametrize(
    ("text", "changes"),
    [
        ("position = , , 0.", {"position": (X, Y, 0)}),
        ("position = 2*, 0.", {"position": (X, Y, 0)}),
        ("position = 2* 0.", {"position": (X, Y, 0)}),
        ("position = 1.,\n , 3.", {"position": (1, Y, 3)}),
        ("position = 1., 2*", {"position": (1, Y, Z)}),
        ("position = 1.,,,,", {"position": (1, Y, Z)}),
        ("position = , 2., rate = 1", {"position": (X, 2, Z), "rate": 1}),
        ("position(2) = 5.", {"position": (X, 5, Z)}),
        ("position(2:3) = , 5.", {"position": (X, Y, 5)}),
        ("position = 1., , 3., position(2) = 2.", {"position": (1, 2, 3)}),
        ("position = 3*", {}),
        ("stop_time = , number = 1*", {}),
        ("stop_time = 9,, rate = 1", {"stop_time": 9, "rate": 1}),
        ("print_blocks = , 0", {"print_blocks": {1, 3}}),
    ],
)
def test_a_null_value_keeps_that_of_the_first_group(text, changes):
    assert problems(later(text)) == [SAMPLE, replace(SAMPLE, number=2, **changes)]
    assert all("inside the Earth" in warning for warning in read(later(text)).warnings)


@pytest.mark.parametrize(
    ("text", "position", "words"),
    [("position = 1., 2.", (1, 2, Z), "needs 3 values"), ("position =", (X, Y, Z), "no effect")],
)
def test_values_that_may_have_been_forgotten_are_kept_with_a_warning(text, position, words):
    deck = read(later(text))
    assert deck.problems[1].position == position
    assert words in deck.warnings[0]


def test_in_the_first_group_a_null_value_is_the_default_or_is_refused():
    assert problems(NAMELIST.replace("1.D-7", ",").replace("= 5.", "= 1*")) == [SAMPLE]
    assert "line 8: a value is missing: position(1) and position(2) have no value" in refusal(
        NAMELIST.replace(POSITION, ", , 0.")
    )


@given(st.lists(st.sampled_from(["", "7.5", "-2.", "1*", "1*4."]), min_size=3, max_size=3))
def test_nulls_fall_where_f90nml_finds_them(cells):
    text = f"position = {', '.join(cells)}, rate = 1"
    theirs = f90nml.reads(f"&g {text.replace('1*,', ',')} /")["g"]["position"]
    expected = [old if new is None else new for old, new in zip((X, Y, Z), theirs, strict=True)]
    assert list(read(later(text)).problems[1].position) == expected


def test_nulls_in_the_modern_groups():
    first, second = parse_scenario(
        "&system kind='pair', distance=1, rate=90, mass_ratio=0.1, radii=, 0.5, phase=, /\n"
        "&spacecraft position=1,2,3, velocity=4,5,6, stop_time=1, tolerance=1e-9 /\n"
        "&spacecraft position=,,0, velocity=3*, stop_time=1, tolerance=, /\n",
        "job",
    ).spacecraft
    assert first.setting.system.values["radii"] == (0, 0.5)
    assert (second.position, second.velocity, second.tolerance) == ((1, 2, 0), (4, 5, 6), None)


@pytest.mark.parametrize(
    ("values", "pair"),
    [
        ("-1126,088, -5433.0951", "-1126,088"),
        ("-1126,088,-5433", "-1126,088"),
        ("-1126,5 -5433", "-1126,5"),
        ("-1126,88,-5433.0951", "-1126,88"),
        ("-1126, -5433,0951", "-5433,0951"),
        ("-5433,1\n 195", "-5433,1"),
        ("7,5E3, 0", "7,5E3"),
        ("-1,126.088, -5433.0951", "-1,126.088"),
        ("384,400, 0", "384,400"),
    ],
)
def test_a_decimal_comma_that_makes_up_for_a_missing_component(values, pair):
    warning = read(NAMELIST.replace(POSITION, values)).warnings[0]
    assert warning.startswith(f'job: line 8: position: "{pair}" is read as two values')
    assert "decimal comma" in warning


@pytest.mark.parametrize(
    "values",
    ["7000,0,0", "7000,10,20", "7000.5,0,0", "7000.,0.5,1.", "7000, 8, 0.5", "0,7000.5,0"],
)
def test_commas_that_only_separate(values):
    deck = read(NAMELIST.replace(POSITION, values))
    assert deck.problems[0].position == decimals(values.replace(",", " "))
    assert deck.warnings == ()


def test_a_decimal_comma_in_a_card_whose_commas_also_separate():
    warnings = read(with_cards("POSITION,0,-1126,088,-5433.0951")).warnings
    assert any('"-1126,088" is read as two values' in warning for warning in warnings)


@pytest.mark.parametrize("text", ["earth_radius = 3444*", "position = 1., 4*"])
def test_more_null_values_than_there_is_room_for_are_refused(text):
    assert f"null values, and {text.split()[0]} takes" in refusal(later(text))


@pytest.mark.parametrize(("index", "cause"), [("3:1:-1", "a stride"), ("3:1", "runs backwards")])
def test_a_range_that_cannot_be_read_is_named(index, cause):
    text = f"&body name='a', gm=1 /\n&spacecraft periapsis=1, times({index})=1, 2, 3 /\n"
    with pytest.raises(DeckError, match=f"line 2: .*{cause}"):
        parse_scenario(text, "job")
