"""A guess about a file's layout never turns a difference into agreement."""

import random
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

TABLE = "1   ORBIT TABLE\n0   1.25\n    2.00\n"
FLAG = " Solver finished\n Exit flag follows\n"
PIECES = [
    *("\n", "\n ", "\n0", "\n1", "\n-", "\n+", "\n\n", "\f", " ", "  ", ",", "-", "."),
    *("Solver ends", "TABLE", "x = ", "V I R T U A L", "D 03", "E+01", "-120", "1234.56789"),
]
texts = st.lists(st.sampled_from(PIECES) | st.sampled_from("1234567"), max_size=25).map("".join)


@settings(max_examples=400)
@given(texts, st.data())
def test_any_one_changed_digit_is_a_difference(diff, text, data):
    text += data.draw(st.sampled_from(["\n0", "\n1", " 7"]))
    # The exponent of zero is no part of its value.
    places = [match.start() for match in re.finditer(r"\d", text)]
    place = data.draw(st.sampled_from(places))
    digit = data.draw(st.sampled_from(sorted(set("0129") - {text[place]})))
    changed = text[:place] + digit + text[place + 1 :]
    if not re.search(r"(?<![1-9])0\.?0*[DE][-+ ]?\d*$", text[:place]):
        assert not diff(text, changed, tolerance=0).agrees


def test_any_one_changed_digit_of_a_printout_with_carriage_control_is_one(diff, pages):
    text = (
        re.sub("(?m)^(?!\f)", " ", pages[1] + pages[2]).replace("\f", "1").replace("\n \n ", "\n0")
    )
    assert diff(text, pages[1] + pages[2], tolerance=0).agrees
    controls = [match.start() for match in re.finditer(r"(?m)^\d", text)]
    digits = [match.start() for match in re.finditer(r"(?<!D-)(?<!D-3)\d", text)]
    for place in controls + random.Random(1966).sample(digits, 60):
        changed = text[:place] + ("1" if text[place] == "0" else "0") + text[place + 1 :]
        assert not diff(text, changed, tolerance=0).agrees, place


@pytest.mark.parametrize(
    ("a", "b"),
    [
        (FLAG + "0\n", FLAG + "1\n"),
        (FLAG + "0\n", FLAG),
        (FLAG + "0\n", "Solver finished\nExit flag follows\n"),
        ("1 error\n" + FLAG, "0 error\n" + FLAG),
        ("1 apple", " apple"),
        (FLAG + "0END", FLAG + "\n END"),
        (FLAG + "-Inf", FLAG + "-Inf"),
    ],
)
def test_a_digit_in_column_1_is_not_dropped(diff, a, b):
    assert not diff(a, b).agrees
    assert not diff(b, a).agrees


def test_the_report_says_which_digit_and_how_to_settle_it(diff):
    result = diff(FLAG + "0", FLAG + "1")
    assert [(each.line, each.a, each.b) for each in result.differences] == [(3, "0", "1")]
    assert "--carriage-control" in result.notes[0]
    assert diff(FLAG + "0", FLAG + "1", carriage_control="both").agrees


@pytest.mark.parametrize(
    ("kept", "applied"),
    [
        (TABLE, "\f   ORBIT TABLE\n\n   1.25\n   2.00\n"),
        (TABLE, "   ORBIT TABLE\n\n   1.25\n   2.0000000000001\n"),
        (2 * TABLE + "1\n", 2 * "\f   ORBIT TABLE\n\n   1.25\n   2.00\n" + "\f"),
        (TABLE + "-   END\n+   ___\n", "   ORBIT TABLE\n\n   1.25\n   2.00\n\n\n   END\r   ___\n"),
    ],
)
def test_indented_labels_agree_with_their_control_applied(diff, kept, applied):
    for result in diff(kept, applied), diff(applied, kept):
        assert result.agrees, result
        assert "is taken for carriage control" in result.notes[0]
    assert not diff(kept, applied, carriage_control="neither").agrees
    assert not diff(kept, applied.replace("1.25", "1.26")).agrees


def test_the_option_settles_what_the_files_cannot(command, tmp_path):
    (tmp_path / "a").write_text("11.25\n02.00\n")
    words = "diff", tmp_path / "a", "-"
    assert command(*words, stdin="\f1.25\n\n2.00\n").status == 1
    assert command(*words, "--carriage-control", "A", stdin="\f1.25\n\n2.00\n").status == 0


NO_VALUES = [
    *("-1.#IND00", "1.#QNAN", "1.#SNAN0e+00", "1.#INF", "-1.#J", "NaNQ", "NANS", "qNaN", "sNaN"),
    *("-nan(ind)", "nan(0x8000)", "+Infinity", ".nan", "∞", "1.5NaN", "NaN1.5", "NaNNaN", "7NaN"),
    *("1.5E+01NaN", "2.5-NaN", "NaN-2.5", "5.NaN", "1.0Infinity", "NaN1.5E+01", "x=nan,"),
    *("nanj", "1.5+NaNi", "nanf", "-nanl", "NANF", "inff", "nanf(0x1)", "nan(0x...)"),
    *(f"nan(0x{'8' * 32})", "#NUM!", "#DIV/0!", "1,#VALUE!,2", "#REF!", "#NAME?", "#N/A"),
]


@pytest.mark.parametrize("title", ["", " V I R T U A L\n"])
@pytest.mark.parametrize("word", NO_VALUES)
def test_a_nan_is_a_difference_however_it_is_spelt(diff, title, word):
    text = f"{title}drift {word}\n"
    result = diff(text, text, tolerance=1e9, absolute=1e9)
    assert not result.agrees
    assert "not a number" in str(result)


def test_a_word_with_nan_in_it_is_text(diff):
    text = "nanometre Nancy banana info nan_count nan2num v_inf V-INFINITY setup.inf no NaNs #1.#2"
    text += " nanflag Nanling infl #NUM #NUMBER! #DIV N/A #N/Areas"
    assert diff(text, text).agrees


@pytest.mark.parametrize(
    ("a", "b", "agrees"),
    [
        ("   1.500-120", "   9.500-340", False),
        ("   1.500-120", "   1.500-121", False),
        ("   0.000-120", "   0.000-340", False),
        ("   1.5000000000-120", "   1.5000000001-120", True),
        ("   1.500-120", "   1.500E-121", True),
        ("   1.500-120", "   0.0", False),
        ("   1.500-120", "   1e-12", False),
        ("   0.000-120", "   0", False),
        ("   1.500-120", "   1.5e-120", True),
        ("  0.1500-120", "  0.0000E+00", True),
    ],
)
def test_a_field_with_two_readings_agrees_only_if_both_do(diff, a, b, agrees):
    for result in diff(a, b, absolute=1e-9), diff(b, a, absolute=1e-9):
        assert result.agrees == agrees
        assert bool(re.search(r"if \S+-\d{3} is two numbers .* in doubt", str(result))) != agrees


@pytest.mark.parametrize(
    ("a", "b", "names"),
    [
        ("1234.567891234.56789", "1234.567891234.56788", []),
        ("1234.567891234.56789", "1234.567881234.56789", []),
        (
            "  34.567891234.56789-234.567891234.56789",
            "  34.567891234.56788-234.567891234.56788",
            [],
        ),
        ("1234.567891234.56789", "1234.567892234.56789", ["number 2"]),
        ("   1.5671234.56789", "   1.5671334.56789", ["text"]),
        ("192.168.100.10", "192.168.100.11", ["text"]),
    ],
)
def test_f_fields_that_touch_are_split_by_the_last_ones_decimals(diff, a, b, names):
    assert [each.name for each in diff(a, b, tolerance=1e-6).differences] == names


def test_each_field_of_a_long_row_has_its_columns_name_and_the_page_shows_a_few(diff):
    head = ",".join(f"c{n}" for n in range(3000))
    a, b = (f"{head}\n" + ",".join(f"{n}.{last}" for n in range(3000)) for last in (1, 2))
    result = diff(a, b)
    assert [each.name for each in result.differences] == head.split(",")
    assert result.report("html").count('class="field') == 100


@pytest.mark.parametrize(("name", "start"), [("r.json", "{"), ("r.htm", "<!DOC"), ("r.out", "  ")])
def test_the_ending_chooses_the_format(command, tmp_path, name, start):
    assert command("diff", "1966", "1966", "--pages", "1", "-o", tmp_path / name).status == 0
    assert (tmp_path / name).read_text().startswith(start)


def test_an_ending_that_cannot_be_written_is_refused(command, tmp_path):
    status, _, err = command("verify", "-o", tmp_path / "report.pdf")
    assert (status, list(tmp_path.iterdir())) == (2, [])
    assert "text, html, json" in err
