import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from golden import Printout, compare, decode_printout, printed_pages, read_printout
from golden.numbers import MANTISSA
from golden.patterns import replace_at
from golden.printed import parse_page
from golden.printout import Line
from golden.results import Verdict

ROW = "    POSITION . . . . . . . . . . . . . "
NUMBERS = "   3.00000000000D 03  -4.00000000000D 03   0.00000000000D-39   5.00000000000D 03"


def page(number, rate="3.60000000000D 07"):
    return (
        f"\f V I R T U A L\n      PAGE {number}\n\nSPACECRAFT INERTIAL TRAJECTORY\n{ROW}{NUMBERS}\n"
        f"    V.M. MAGN. RATE =     {rate}\n"
    )


PAGES = page(1) + page(2) + page(3)


def against(text, expected=PAGES, **options):
    return compare(read_printout(expected, "A"), read_printout(text, "B"), **options)


def failures(text):
    return [(*each.place, each.expected, each.actual) for each in against(text).failures]


def asa(text):
    return "\n".join("1" + x[1:] if x[:1] == "\f" else " " + x for x in text.split("\n"))


SPELLINGS = {
    "D+": PAGES.replace("D 0", "D+0"),
    "E+": PAGES.replace("D 0", "E+0").replace("D-39", "E+00"),
    "e+": PAGES.replace("D 0", "e+0"),
    "three-digit exponent": PAGES.replace("D 0", "E+00"),
    "no letter": PAGES.replace("D 0", "+00"),
    "plus sign": PAGES.replace(" 3.0", "+3.0"),
    "no scale factor": PAGES.replace("3.00000000000D 03", "0.30000000000D 04"),
    "no leading zero": PAGES.replace("-4.00000000000D 03", " -.40000000000D 04"),
    "bare zero": PAGES.replace("0.00000000000D-39", "0.".ljust(17)),
    "short zero": PAGES.replace("0.00000000000D-39", "0.0".rjust(17)),
    "minus zero": PAGES.replace(" 0.00000000000D-39", "-0.00000000000D+00"),
    "control kept": asa(PAGES),
    "control kept, double spacing": asa(PAGES).replace(" \n SPACE", "0SPACE"),
    "form feed on its own line": PAGES.replace("\f", "\f\n"),
    "no form feeds": PAGES.replace("\f", ""),
    "form feeds at the ends alone": "\f" + PAGES.replace("\f", "") + "\f",
    "paper fed before and after": f"\f\n{PAGES}\f\n\f",
    "CRLF": PAGES.replace("\n", "\r\n"),
    "CR": asa(PAGES).replace("\n", "\r"),
    "trailing blanks": PAGES.replace("\n", "    \n") + "\n\n",
    "tabs": PAGES.replace("=     3", "=\t  3"),
    "no last line end": PAGES.rstrip(),
}


@pytest.mark.parametrize("text", SPELLINGS.values(), ids=SPELLINGS)
def test_another_fortrans_printout_is_equal(text):
    assert text != PAGES
    for comparison in against(text, tolerance=0), against(PAGES, text, tolerance=0):
        assert comparison.agrees
        assert comparison.counts == {Verdict.EQUAL: 15}


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "latin-1"]
)
def test_any_encoding_is_equal(encoding):
    data = (asa(PAGES).replace("E 1", "E\xa01") + "\x1a").encode(encoding)
    assert against(decode_printout(data, "B")).agrees


@pytest.mark.parametrize("data", [b"\x7fELF\x02\0\0\x01" * 9, bytes(100)])
def test_a_binary_file_is_refused(data):
    with pytest.raises(ValueError, match="B: the file is binary"):
        decode_printout(data, "B")


def test_a_number_is_measured_against_its_vectors_length():
    near = against(PAGES.replace("0.00000000000D-39", "9.00000000000D-06", 1))
    assert near.agrees
    assert (near.worst.size, near.worst.label) == (pytest.approx(1.8e-9), "POSITION, z")
    (far,) = against(PAGES.replace("3.00000000000D 03", "3.00000001100D 03", 1)).failures
    assert (far.place, far.differing, far.size) == ((1, 5, 43), (10, 11), pytest.approx(2.2e-9))


def test_a_row_of_cards_is_not_a_vector():
    cards = "EFEMERIS" + NUMBERS
    assert not against(cards.replace("0.00000000000D-39", "1.00000000000D-12"), cards).agrees


def test_one_wild_number_does_not_excuse_its_neighbours():
    text = PAGES.replace("5.00000000000D 03", "5.00000000000D 30", 1).replace("-4.0", "-4.1", 1)
    assert len(failures(text)) == 2


def test_only_a_rate_that_passes_through_zero_may_differ_by_1e_5():
    def agrees(expected, actual):
        return against(page(1) + page(2, actual), page(1) + page(2, expected)).agrees

    assert agrees("5.00000000000D 03", "5.00004000000D 03")
    assert not agrees("5.00000000000D 03", "5.00006000000D 03")
    assert not agrees("5.00000000000D 06", "5.00000010000D 06")


@pytest.mark.parametrize("word", ["NaN", "-nan", "Infinity", "-Inf", "*" * 20])
def test_what_is_not_a_number_never_agrees(word):
    text = PAGES.replace("  -4.00000000000D 03", word.rjust(20), 1)
    for expected in PAGES, text:
        (failure,) = against(text, expected, tolerance=1e300).failures
        assert (failure.actual, failure.size) == (word, math.inf)


def test_a_missing_or_extra_page_is_one_difference():
    assert failures(page(1) + page(3)) == [(2, 0, 0, "PAGE 2", None)]
    assert failures(PAGES + page(4)) == [(4, 0, 0, None, "PAGE 4")]
    assert against(page(2) + page(3)).counts == {Verdict.EQUAL: 10, Verdict.UNMATCHED: 5}


def test_a_blank_page_among_the_others_is_a_difference():
    assert failures(page(1) + "\f\n" + page(2) + page(3)) == [(2, 0, 0, None, "")]


def test_a_line_printed_over_another_is_a_difference():
    assert not against(asa(PAGES).replace(" SPACECRAFT", "+SPACECRAFT", 1)).agrees


def test_a_rate_does_not_fall_from_one_problem_to_the_next():
    first = f"{page(1)}\fEFEMERIS{NUMBERS}\n"
    expected, actual = (first + page(2, rate) for rate in ("5.00000000D 03", "5.00004000D 03"))
    assert not against(actual, expected).agrees


def test_a_missing_line_is_one_difference():
    assert failures(PAGES.replace(ROW + NUMBERS + "\n", "", 1)) == [(1, 5, 0, ROW + NUMBERS, None)]
    assert failures(PAGES.replace("\n\n", "\n", 1)) == [(1, 3, 0, "", None)]


def test_a_changed_heading_is_one_difference():
    assert failures(PAGES.replace("PAGE 2", "PAGE 7")) == [
        (2, 2, 12, "      PAGE 2", "      PAGE 7")
    ]


def test_a_shifted_column_is_a_difference():
    assert [each[:2] for each in failures(PAGES.replace(ROW, ROW + " ", 1))] == [(1, 5)]


@pytest.mark.parametrize("text", ["", "\n \n", "\f", "\ufeff"])
def test_an_empty_printout_agrees_with_nothing(text):
    assert not against(text).agrees
    assert not against(PAGES, text).agrees
    assert not against(text, text).agrees


@pytest.mark.parametrize("tolerance", [-1, math.nan, math.inf])
def test_a_senseless_tolerance_is_refused(tolerance):
    with pytest.raises(ValueError, match="tolerance"):
        against(PAGES, tolerance=tolerance)


@given(st.integers(0, len(PAGES)), st.integers(0, 30), st.text("019.D+- \n\f*?N\0", max_size=25))
def test_any_damage_gives_a_verdict_that_is_the_same_both_ways(start, length, junk):
    text = PAGES[:start] + junk + PAGES[start + length :]
    assert against(text).agrees == against(PAGES, text).agrees


def judge(field, marks, number, more=""):
    lines = parse_page(f"|MAGN. = {{}}\n  name |{field}|{marks}|{more}", "test")
    actual = read_printout(f"MAGN. = {number:>20}", "B")
    (verdict,) = compare(Printout("1966", (lines,)), actual).counts
    return verdict


@pytest.mark.parametrize(
    ("number", "verdict"),
    [
        ("1.23456789012D 03", Verdict.EQUAL),
        ("1.29456789012D 03", Verdict.EQUAL),
        ("1.23456789013D 03", Verdict.WITHIN),
        ("1.23556789012D 03", Verdict.BEYOND),
        ("1.33456789012D 03", Verdict.BEYOND),
        ("1.23456789012D 04", Verdict.BEYOND),
        ("-1.23456789012D 03", Verdict.BEYOND),
    ],
)
def test_an_unknown_digit_excuses_only_itself(number, verdict):
    assert judge(" 1.2?456789012D 03", "....?.............", number) is verdict


@pytest.mark.parametrize(
    ("number", "verdict"),
    [
        ("1.25456789012D 03", Verdict.EQUAL),
        ("1.29456789012D 03", Verdict.MISREAD),
        ("1.28456789012D 03", Verdict.BEYOND),
        ("1.29456889012D 03", Verdict.BEYOND),
        ("2.29456789012D 03", Verdict.BEYOND),
    ],
)
def test_a_misread_excuses_one_digit_in_one_place(number, verdict):
    assert judge(" 1.25456789012D 03", "....m.............", number, " or 9") is verdict


def test_an_unknown_field_must_still_be_a_number():
    blank = "??.???????????D???", "??.???????????.???"
    assert judge(*blank, "-7.00000000000D-09") is Verdict.UNKNOWN
    assert judge(*blank, "NaN") is Verdict.BEYOND


def test_a_change_to_any_known_digit_of_any_marked_field_shows():
    lines = (line for page in printed_pages().pages for line in page)
    marked = [f for line in lines for f in line.fields() if set(f.evidence.marks[1:]) & set("?xm")]
    assert marked
    for field in marked:
        evidence = field.evidence
        alone = Printout("1966", ((Line(field.text, (field._replace(start=0),)),),))
        filled = field.text[0].replace("?", " ") + field.text[1:15].replace("?", "1")
        filled += field.text[15].replace("?", " ") + field.text[16:].replace("?", "1")
        for place in (place for place in MANTISSA[1:] if field.text[place] != "?"):
            wrong = min(set("123") - {field.text[place], evidence.misreads.get(place)})
            changed = Printout("B", ((Line(replace_at(filled, place, wrong)),),))
            (failure,) = compare(alone, changed, tolerance=0).failures
            assert failure.differing == (place,)
