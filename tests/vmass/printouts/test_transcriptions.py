"""Pages that were typed or scanned."""

import random
import re
import textwrap

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import vmass
from benchmarks.diff_ocr import lined_up, scan
from golden import printed_pages
from golden.readings import with_readings
from tests.conftest import needed_program

X = "1.17906753598D 04"  # the first number of page 4's POSITION
FIELD = re.compile(r"-?\d\.\d{11}D[- ]\d\d")


@pytest.fixture(scope="module")
def typed(diff, sample):
    return lambda text, **options: diff(
        sample, text, transcription=True, **{"tolerance": 0} | options
    )


def places(result):
    return [(each.page, each.name) for each in result.differences]


def single_spaced(text):
    return "\n".join(" ".join(line.split()) for line in text.splitlines() if line.strip())


TYPISTS = {
    "as printed": str,
    "single-spaced": single_spaced,
    "lower case": lambda text: single_spaced(text).lower(),
    "no leaders": lambda text: re.sub(r"( \.)+ ", " ", text),
    "close leaders": lambda text: re.sub(r"( \.)+ +", "......", text),
    "no blanks": lambda text: text.replace(" ", ""),
    "tabs": lambda text: re.sub("  +", "\t", text),
    "commas": lambda text: re.sub(r"(?<=\d)  +", ", ", text),
    "decimal commas": lambda text: re.sub(r"\.(?=\d{11})", ",", text),
    "digits in threes": lambda text: re.sub(
        r"(\.\d{3})(\d{3})(\d{3})(\d\d)", r"\1 \2 \3 \4 ", text
    ),
    "E+": lambda text: re.sub(r"D ?(-?\d\d)", lambda m: f"E{int(m[1]):+03d}", text),
    "plain decimals": lambda text: FIELD.sub(
        lambda m: repr(float(m[0].replace("D", "e").replace(" ", ""))), text
    ),
    "slips in labels": lambda text: text.replace("ITION", "ITOIN").replace("MOON", "M00N"),
    "no labels": lambda text: "\n".join(" ".join(FIELD.findall(x)) for x in text.split("\n")),
    "no headings": lambda text: re.sub("\f.*\n.*", "", text),
    "a number to a line": lambda text: FIELD.sub(r"\n\g<0>", text),
}


@pytest.mark.parametrize("typist", TYPISTS)
def test_however_pages_are_typed_every_field_is_compared(typed, pages, typist):
    text = pages[1] + pages[4] + pages[18] + pages[7]
    result = typed(TYPISTS[typist](text))
    assert (result.agrees, result.compared) == (True, 16 + 3 * 68)
    assert all("exponent is missing" in note and "plain" in typist for note in result.notes)
    wrong = typed(TYPISTS[typist](text.replace(X, "1.17906853598D 04")))
    assert places(wrong) == [(4, "POSITION, x")]


def test_one_page_is_compared_with_1966_and_the_report_counts_its_fields(command, pages):
    status, out, _ = command("diff", "1966", "-", "--transcription", stdin=single_spaced(pages[2]))
    assert status == 0
    assert "Fields compared: 66, on 1 of 19 pages." in out


@settings(max_examples=30)
@given(st.data())
def test_any_wrong_digit_is_shown_in_its_own_field(typed, pages, data):
    number = data.draw(st.integers(1, 19))
    page = single_spaced(pages[number])
    field = data.draw(st.sampled_from([m for m in FIELD.finditer(page) if "D-39" not in m[0]]))
    place = data.draw(st.sampled_from([m.start() for m in re.finditer(r"\d", field[0])]))
    digit = data.draw(st.sampled_from(sorted(set("0189") - {field[0][place]})))
    wrong = field[0][:place] + digit + field[0][place + 1 :]
    result = typed(page[: field.start()] + wrong + page[field.end() :])
    assert [(each.page, each.a, each.b) for each in result.differences] == [
        (number, field[0], wrong)
    ]


def test_a_letter_is_the_digit_that_it_looks_like_with_a_caret_under_it(typed):
    result = typed("PAGE 4\nPOSITION  1.179O6753598D 04")
    assert (result.agrees, result.compared) == (True, 1)
    assert result.notes == (
        "B, line 2, column 16: 'O' is read as 0\n  POSITION  1.179O6753598D 04\n                 ^",
    )
    assert result.notes[0] in str(result)
    assert places(typed("PAGE 4\nPOSITION  1.179S6753598D 04")) == [(4, "POSITION, x")]


@pytest.mark.parametrize(
    ("number", "agrees"),
    [
        ("1.179?6753598D 04", True),
        ("117906753598D 04", True),
        ("l. 179067535980 O4", True),
        ("??.179067?????D???", True),
        ("1.179?6853598D 04", False),
        ("1.179?6753598D 05", False),
        ("1.179?6753598D 99", False),
        ("-1.17906753598D 04", False),
        ("1.1790753598D 04", False),
        ("9.99999999999D 09", False),
        ("NaN", False),
        ("********************", False),
    ],
)
@pytest.mark.parametrize("expected", ["1966", "ours"])
def test_only_a_question_mark_is_excused(diff, sample, pages, expected, number, agrees):
    a = sample if expected == "ours" else expected
    result = diff(a, pages[4].replace(X, number), transcription=True)
    assert places(result) == ([] if agrees else [(4, "POSITION, x")])


def test_a_row_with_the_numbers_of_another_row_or_page_fails(typed, pages):
    lines = pages[4].split("\n")
    for wrong in lines[13][40:], pages[5].split("\n")[12][40:]:
        page = pages[4].replace(lines[12][40:], wrong)
        for text in page, TYPISTS["no headings"](page):
            assert {name[:9] for _, name in places(typed(text))} == {"POSITION,"}
    assert not typed(pages[4] + lines[12].replace(X, "1.17906853598D 04")).agrees


def test_rows_from_here_and_there_and_parts_of_rows_find_their_places(typed, pages):
    rows = [
        pages[4].split("\n")[12],
        pages[11].split("\n")[13],
        "V.M. MAGN. RATE 5.27152551667D 03",
    ]
    assert (typed("\n".join(rows)).agrees, typed("\n".join(rows)).compared) == (True, 9)
    assert typed(rows[0].replace(X, "")).agrees
    assert typed("\n".join(rows), pages=11).compared == 4
    assert typed("\n".join(rows), ignore="RATE").compared == 8


def test_a_wrong_page_number_is_one_difference(typed, pages):
    for number in "PAGE    9", "PAGE   44":
        result = typed(pages[4].replace("PAGE    4", number))
        assert (places(result), result.compared) == ([(4, "text")], 68)


def test_what_cannot_be_placed_is_counted(typed, pages):
    result = typed(pages[4] + "\n7.77777123123D 11 8.12121212121D 00\n")
    assert (result.agrees, result.compared) == (True, 68)
    assert result.verdict.endswith("but 2 numbers could not be placed.")


@pytest.mark.parametrize("width", [40, 60, 66, 72, 80])
def test_a_wrapped_row_keeps_its_order(typed, pages, width):
    def wrapped(text):
        return "\n".join(textwrap.fill(line, width) for line in single_spaced(text).split("\n"))

    right = typed(wrapped(pages[4]))
    assert (right.agrees, right.compared, right.notes) == (True, 68, ())
    z, length = "8.31258610287D 03", "3.80010930742D 04"
    for others in (length, z), ("1.11111111111D 03", "7.77777777777D 04"):
        text = pages[4].replace(f"{z}   {length}", " ".join(others))
        assert places(typed(wrapped(text))) == [(4, "POSITION, z"), (4, "POSITION, resultant")]


def test_a_stray_number_under_a_label_goes_by_its_digits(typed):
    result = typed(f"PAGE 4\nECCENTRICITY VECTOR . . . .\n{X}\n")
    assert (result.agrees, result.compared) == (True, 1)


@pytest.mark.parametrize("harmless", ["1.17906753587D 04", "1.179????????D 04"])
def test_of_a_row_typed_twice_the_larger_error_shows(typed, pages, harmless):
    both = pages[4].replace(X, harmless), pages[4].replace(X, "1.27906753598D 04")
    for text in both[0] + both[1], both[1] + both[0]:
        assert places(typed(text, tolerance=1e-9)) == [(4, "POSITION, x")]


@pytest.mark.parametrize("text", ["", "Dear Sir, on 3 May"])
def test_a_text_with_no_field_is_an_error(typed, text):
    with pytest.raises(vmass.Error, match="B: no field of A is found"):
        typed(text)


def test_with_no_field_compared_they_do_not_agree(typed):
    result = typed("PAGE 4\nPOSITION ??.???????????D???")
    assert (result.agrees, result.compared) == (False, 0)
    assert "no field could be compared" in repr(result)


def test_another_programs_table_can_be_typed_too(diff):
    table = "STEP   RADIUS\n" + "".join(f"{n:4} {1000 + n / 7:12.6f} KM\n" for n in range(300))
    some = "step radius\n70 1O10.000000 km\n71 1010.14?857 km\n200 1028.571429 km\n"
    result = diff(table, some, transcription=True)
    assert (result.agrees, result.compared, len(result.notes)) == (True, 6, 1)
    wrong = diff(table, some.replace("571429", "571829"), transcription=True)
    assert [(each.line, each.b) for each in wrong.differences] == [(202, "1028.571829")]


def test_damage_of_any_kind_gives_a_report(diff, pages):
    draw = random.Random(1966)
    for _ in range(10):
        text = list(pages[draw.randint(1, 19)])
        for _ in range(draw.choice([30, 600])):
            text[draw.randrange(len(text))] = draw.choice(["", *"?.,-D09O \n\f*é٣", "NaN", "E999"])
        damaged = "".join(text)
        for a in "1966", "x = 1.5\n" + FIELD.sub("2.5", pages[4][200:]):
            result = diff(a, damaged, transcription=True, all=True)
            assert all(result.report(format) for format in ("text", "html", "json"))
        assert with_readings(printed_pages(), damaged.split("\n"), "B")[0].notes


@pytest.mark.parametrize("layout", [6, 3])
def test_tesseracts_reading_of_a_page_is_lined_up(sample, pages, layout):
    needed_program("tesseract")
    assert lined_up(sample, scan(pages[4][1:], 150, 0.0, layout)) >= 0.95 * 68


def test_the_page_of_a_transcription_fits_a_phone_and_keeps_typed_text_as_text(
    browser, diff, pages, tmp_path
):
    text = pages[4].replace(X, "1.179O68535<8D 04").replace("POSITION .", "POSITION <img src=x> .")
    diff("1966", text, transcription=True).write(tmp_path / "report.html")
    page = browser.new_page(viewport={"width": 360, "height": 700})
    page.goto((tmp_path / "report.html").as_uri())
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert (page.locator("img").count(), page.locator(".field.fails").count()) == (0, 1)
    assert "1.179O68535<8D 04" in page.locator(".field.fails").inner_text()
    page.close()
