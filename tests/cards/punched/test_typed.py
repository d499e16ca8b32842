"""Cards as people type them: read as meant, with a warning where 1966 differs, or refused."""

from dataclasses import replace
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cards import DeckError
from cards.card_types import CARD_TYPES
from cards.punched.strict import read_columns
from cards.punched.typed import read_clean, read_meant
from cards.punching import make_card
from tests.cards.samples import DECK, SAMPLE, card, decimals, problems, read, refusal, with_cards

RULER = "....+....1....+....2....+....3....+....4....+....5....+....6....+....7....+....8"
POSITION, VELOCITY = DECK.splitlines()[1:3]


@pytest.mark.parametrize("strict", [False, True])
def test_the_clean_deck_needs_no_remark(strict):
    deck = read(DECK, strict=strict)
    assert (deck.warnings, deck.notes) == ((), ())
    assert problems(DECK, strict=strict) == [SAMPLE]


@pytest.mark.parametrize(
    "image",
    [
        card("ACCURACY", "1.E-7"),
        card("ACCURACY", "1.d-7"),
        card("ACCURACY", "1.-7"),
        card("STOP", "70.4", "3.444D 03", ".938+3"),
        card("STOP", "&70.4", "3.444D&03", "938"),
        card("POSITI", "", "-1126.088", "-5433.0951", "195.9727"),
        "STOP    70.4              3444.             938.",
        "VELOCITY18364.8790000000003152.532100000000010624.889000000000",
    ],
)
def test_cards_that_1966_read_as_meant_get_no_warning(image):
    assert problems(with_cards(image)) == [SAMPLE]
    assert read(with_cards(image)).warnings == ()


@pytest.mark.parametrize(
    "image",
    [
        "POSITION 0. -1126.088 -5433.0951 195.9727",
        "POSITION,0.,-1126.088,-5433.0951,195.9727",
        "POSITION,,-1126.088,-5433.0951,195.9727",
        "POSITION 0, -1126.088, -5433.0951, 195.9727",
        "POSITION\t0.\t-1126.088\t-5433.0951\t195.9727",
        "    " + POSITION,
        "VELOCITY 1.8364879D 04 3.1525321D 03 1.0624889D 04",
        "VELOCITY  " + VELOCITY[8:],
        "STOP;70.4;3444;938",
        "STOP,70.4,3444,938,",
        "ACCURACY1e-7",
        "PRINT     5.   1 2 3",
        "PRINT 5 123",
        "PRINT 5. 3 2 1",
        "PRINT,5.,1,2,3",
        "PRINT                   5.                123",
        "PRINT                   5.              123",
        "problem 1",
    ],
)
def test_cards_out_of_their_columns_are_read_with_a_warning(image):
    assert problems(with_cards(image)) == [SAMPLE]
    assert "the 7094" in read(with_cards(image)).warnings[0]


def test_trailing_blanks_are_zeros_only_to_the_7094():
    deck = with_cards(card("STOP", "70.4", "3444.", "938   "))
    assert problems(deck) == [SAMPLE]
    assert read(deck).warnings == (
        "job: line 6, STOP card, columns 45-62: read Moon's radius as 938.;"
        " the 7094 would have read 938000, taking blanks as zeros",
    )
    assert problems(deck, strict=True) == [replace(SAMPLE, moon_radius=938_000)]


def test_trailing_blanks_lengthen_an_exponent():
    deck = with_cards(card("ACCURACY", "1.D-7   "))
    assert problems(deck) == [SAMPLE]
    assert "would have read 1.D-7000" in read(deck).warnings[0]
    assert problems(deck, strict=True) == [replace(SAMPLE, accuracy=0)]
    assert "reads as 1.D-7000, and so as zero" in read(deck, strict=True).warnings[0]


def test_strict_warns_of_an_exponent_with_no_number():
    deck = with_cards(card("ACCURACY", "D-7"))
    assert "reads as D-7, and so as zero" in read(deck, strict=True).warnings[0]


@pytest.mark.parametrize("strict", [False, True])
@pytest.mark.parametrize("width", [0, 80])
def test_blank_last_fields_are_zeros_and_not_the_previous_cards(strict, width):
    deck = with_cards(card("VELOCITY", "18364.879").ljust(width), card("STOP", "70.4").ljust(width))
    assert problems(deck, strict=strict) == [
        replace(SAMPLE, velocity=decimals("18364.879 0 0"), earth_radius=0, moon_radius=0)
    ]


@pytest.mark.parametrize("values", ["\t5606.09\t0\t83220", " 5606.09   0 83220"])
def test_whole_numbers_a_blank_apart_are_not_taken_for_one(values):
    assert problems(with_cards("VELOCITY" + values))[0].velocity == decimals("5606.09 0 83220")


def test_a_value_in_an_unused_field_is_pointed_out():
    deck = with_cards(VELOCITY + "30".rjust(18))
    assert problems(deck) == [SAMPLE]
    assert "columns 63-80: 30. is ignored" in read(deck).warnings[0]


@pytest.mark.parametrize(
    ("image", "place", "marked", "cause"),
    [
        ("STOP                    70.4", "6, STOP card, columns 25-28", "70.4", "straddles"),
        (card("STOP", "70,4", "3444."), "6, STOP card, columns 23-26", "70,4", "decimal comma"),
        ("STOP 70,4 3444 938", "6, STOP card, columns 6-9", "70,4", "decimal comma"),
        ("STOP;70,4;3444;938", "6, STOP card, columns 6-9", "70,4", "decimal comma"),
        ("PRINT 2,3", "1, PRINT card, columns 7-9", "2,3", "decimal comma"),
        (card("STOP", "7O.4"), "6, STOP card, columns 23-26", "7O.4", "letter O"),
        (card("STOP", "NaN"), "6, STOP card, columns 24-26", "NaN", "not a finite number"),
        ("STOP 1. -inf 0.", "6, STOP card, columns 9-12", "-inf", "not a finite number"),
        ("STOP 1D999 0. 0.", "6, STOP card, columns 6-10", "1D999", "beyond the range"),
        (card("STOP", "1 000 000"), "6, STOP card, columns 18-26", "1 000 000", "blank inside"),
        (card("STOP", "1.", "3 444."), "6, STOP card, columns 39-44", "3 444.", "blank inside"),
        ("STOP 1. 2.", "6, STOP card, columns 6-10", "1. 2.", "no single reading"),
        ("STOP ,1.,2.", "6, STOP card, columns 7-11", "1.,2.", "no single reading"),
        ("STOP 1. 2. 3. 4.", "6, STOP card, columns 15-16", "4.", "too many values"),
        ("POSITION 1, 2, 3", "2, POSITION card, columns 10-16", "1, 2, 3", "no single reading"),
        (POSITION + "5", "2, POSITION card, column 81", "5", "past column 80"),
        (f"{VELOCITY:72}00000030", "3, VELOCITY card, columns 73-80", "00000030", "sequence"),
        (card("PRINT", "5.", "124"), "1, PRINT card, columns 42-44", "124", "4 is above 3"),
        ("PRINT 5. 1 2 3 1", "1, PRINT card, columns 10-16", "1 2 3 1", "more than the three"),
    ],
)
def test_a_refusal_gives_place_and_cause_over_the_marked_card(image, place, marked, cause):
    message, ruler, shown, marks = refusal(with_cards(image)).splitlines()
    assert message.startswith(f"job: line {place}: ")
    assert cause in message
    assert (ruler, shown) == (f"    {RULER}", f"    {image}")
    assert shown[marks.index("^") : len(marks)] == marked


def test_all_faults_come_at_once_and_in_order():
    deck = with_cards(card("PRINT", "5.", "9"), card("STOP", "7O.4", "inf"), POSITION + " X")
    message = refusal(deck.replace("EFEMERIS", "EPHEMERS") + "ACCURACY 1.\n")
    lines = [line.split()[2].strip(",:") for line in message.splitlines() if line[:4] == "job:"]
    assert message.startswith("7 faults\n")
    assert lines == ["1", "2", "4", "6", "6", "7", "8"]


@pytest.mark.parametrize(
    ("image", "causes"),
    [
        (card("STOP", "7O.4", "34,44"), ["letter O", "decimal comma"]),
        (card("STOP", "7O.4").ljust(80) + "X", ["letter O", "past column 80"]),
        ("PRINT 5O. 7", ["letter O", "above 3"]),
    ],
)
def test_one_fault_of_a_card_does_not_hide_another(image, causes):
    message = refusal(with_cards(image))
    assert message.startswith("2 faults")
    assert all(cause in message for cause in causes)


def test_a_file_of_nothing_but_faults_is_cut_short():
    message = refusal("STOP x1 2. 3.\n" * 5000)
    assert message.startswith("over 1000 faults")
    assert message.count("job: line") == 1000


@pytest.mark.parametrize(
    ("image", "cause"),
    [
        (card("STOP", "&70.4"), "is not a number"),
        (card("STOP", "\u221270.4"), "minus sign"),
        (card("STOP", "\xa070.4"), "no-break space"),
        ("STOP    \t70.4", "a tab"),
        ("STOP    70.4, 3444.", "comma"),
        (card("PRINT", "5.", "4"), "above 3"),
        (POSITION + " ! start", "past column 80"),
    ],
)
def test_strict_makes_no_allowance(image, cause):
    assert cause in refusal(with_cards(image), strict=True)


@pytest.mark.parametrize("image", ["", "$NOTE", "* comment", "Sample", "stop", " STOP"])
def test_to_strict_any_other_line_is_a_bad_card(image):
    deck = read(f"{image}\n{DECK}", strict=True)
    assert (len(deck.rejections), deck.problems, deck.notes) == (1, (), ())
    assert deck.cards[0].image == image.ljust(80)


NUMBERS = st.builds(
    "{}{}{}".format,
    st.integers(-99999, 99999),
    st.sampled_from(["", ".", ".5", ".03125"]),
    st.sampled_from(["", "", "D3", "D-7"]),
)


@settings(max_examples=300)
@given(st.lists(st.tuples(st.integers(1, 22), NUMBERS), min_size=3, max_size=3))
def test_a_full_card_is_read_as_typed_or_refused_however_it_is_spaced(spaced):
    image = "VELOCITY" + "".join(" " * gap + number for gap, number in spaced)
    try:
        (problem,) = problems(with_cards(image))
    except DeckError as error:
        assert "past column 80" in str(error) or "one number or two" in str(error)
    else:
        assert problem.velocity == tuple(Decimal(text.replace("D", "E")) for _, text in spaced)


@settings(max_examples=300)
@given(st.lists(st.tuples(st.integers(0, 30), NUMBERS), max_size=4))
def test_a_reading_that_differs_from_1966_is_never_silent(spaced):
    deck = with_cards("VELOCITY" + "".join(" " * gap + number for gap, number in spaced))

    def reading(strict):
        try:
            return problems(deck, strict=strict)
        except DeckError:
            return None

    if reading(False) not in (None, reading(True)):
        assert any("the 7094" in warning for warning in read(deck).warnings)


def test_a_full_card_is_not_refused_for_a_blank_that_no_number_would_hold():
    (problem,) = problems(with_cards("VELOCITY    -7311 528.    -333."))
    assert problem.velocity == decimals("-7311 528 -333")


@pytest.mark.parametrize("radius", ["3 444.  ", "34 44.", "34 44.".ljust(18)])
def test_a_blank_is_doubted_where_it_groups_thousands_or_the_whole_is_justified(radius):
    assert "one number or two" in refusal(with_cards(card("STOP", "70.4    ", radius)))


@pytest.mark.parametrize("image", ["PRINT 5. 1,2,3", card("PRINT", "5.", "1,2,3")])
def test_commas_among_the_print_options_are_no_decimal_commas(image):
    assert problems(with_cards(image)) == [SAMPLE]
    assert "the options as 123" in read(with_cards(image)).warnings[0]


@pytest.mark.parametrize(
    ("image", "cause"),
    [
        (card("STOP", "70.4", "") + "  3444.", "Moon's radius as 3444. and Earth's radius as zero"),
        (card("VELOCITY", "") + "900.", "velocity y as 900. and velocity x as zero"),
    ],
)
def test_a_value_just_past_a_blank_field_is_read_there_with_a_warning(image, cause):
    (warning,) = read(with_cards(image)).warnings
    assert cause in warning and "has slipped" in warning
    assert problems(with_cards(image)) == problems(with_cards(image), strict=True)


@pytest.mark.parametrize(
    "image",
    [
        card("VELOCITY", "", "900."),
        card("VELOCITY", "", "900.  "),
        card("VELOCITY", "", "900.".ljust(18), "5.".ljust(18)),
    ],
)
def test_a_blank_field_before_a_justified_value_is_not_doubted(image):
    assert read(with_cards(image)).warnings == ()


@given(st.sampled_from(list(CARD_TYPES.values())), st.lists(NUMBERS, min_size=4), st.text(" 0134"))
def test_the_quick_reading_is_both_the_typists_and_the_7094s(kind, numbers, tail):
    image = card(kind.name, *numbers[: len(kind.fields)])
    image = (image.ljust(41) + tail).rstrip()
    if reading := read_clean(image, kind):
        cards = [
            make_card(1, image, kind, *each)
            for each in (reading, read_meant(image, kind), read_columns(image, kind))
        ]
        assert repr(cards[0]) == repr(cards[1]) == repr(cards[2])
