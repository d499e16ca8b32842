"""Our reading as data, and a reading of the paper laid over it."""

import csv
import io
import json
import pickle

import pytest

import vmass
from vmass.printouts import copies

X = "1.17906753598D 04"  # the first number of page 4's POSITION


@pytest.fixture
def verify(monkeypatch, sample):
    monkeypatch.setattr(copies, "fly_copies", lambda *_: [sample])
    return lambda text, **options: vmass.verify(readings=io.StringIO(text), **options)


def test_each_field_has_its_marks_its_ocr_and_its_rules():
    fields = vmass.printed_pages()
    [velocity] = (each for each in fields if (each.page, each.name) == (2, "velocity.x"))
    assert (velocity.value, velocity.number) == (" 1.83648790000D 04", 18364.879)
    assert (velocity.marks, velocity.rules) == ("...p.....p........", ("resultant",))
    assert (velocity.ocr, velocity.source) == (" 1.53648750CC0D C4", "882:2")
    assert (len(fields), fields[-2].name, fields[15].value) == (
        1240,
        "vm_magnitude",
        " ?.3?000000000D 02",
    )
    assert fields[15].number is None
    assert pickle.loads(pickle.dumps(fields)) == fields
    assert repr(fields) in fields._repr_html_().replace("&lt;", "<").replace("&gt;", ">")


def test_csv_and_json_have_a_row_to_a_field(command, tmp_path):
    assert command("pages", "-o", tmp_path / "pages.csv") == (0, "", "")
    rows = list(csv.DictReader((tmp_path / "pages.csv").read_text("utf-8").splitlines()))
    objects = json.loads(command("pages", "--format", "json").out)["fields"]
    assert list(rows[0])[:5] == list(objects[0])[:5] == ["page", "name", "value", "marks", "ocr"]
    assert [row["ocr"] for row in rows] == [each["ocr"] for each in objects]
    assert len(rows) == 1240


def test_the_lost_fields_lead_with_the_cards_and_the_rate_that_rounding_moves_most(command):
    lost = vmass.printed_pages(lost=True)
    assert [(each.page, each.name) for each in lost[:3]] == [
        (1, "accuracy"),
        (1, "moon_radius"),
        (18, "vm_rate"),
    ]
    assert len(lost) == len(command("pages", "--lost").out.splitlines()) - 1 == 189 + 149


def test_the_text_is_a_template_that_only_confirms_our_reading(command, diff, verify):
    template = command("pages").out
    assert diff("1966", template, transcription=True, tolerance=0).compared == 1051
    result = verify(template)
    assert result.agrees
    assert "fills in 0 (0 wholly lost), confirms 1060 and contradicts 0" in result.notes[0]


def test_a_lost_number_is_filled_in_and_then_judges_the_port(verify):
    right = verify("PAGE 1\nACCURACY 1.00000000000D-07")
    assert (right.agrees, right.compared) == (True, 1052)
    assert "fills in 1 (1 wholly lost), confirms 0" in right.notes[0]
    assert "(page 1, ACCURACY) fills in our reading" in right.notes[1]
    (found,) = verify("PAGE 1\nACCURACY 1.00000000000D-08").differences
    assert (found.name, found.a, found.b) == ("ACCURACY", "1.00000000000D-08", "1.00000000000D-07")
    assert vmass.printed_pages(lost=True)[0].name == "accuracy"


def test_a_typed_digit_settles_a_misread_either_way(verify):
    assert verify("PAGE 1\nSTOP 70.4 3444. 938.").agrees
    assert not verify("PAGE 1\nSTOP 70.4 3444. 536.").agrees


def test_a_contradiction_is_shown_and_is_no_failure(verify):
    result = verify("PAGE 17\nV.M. MAGN. RATE = 3.60496538946D 07")
    assert result.agrees
    assert result.notes[1].endswith("3.60496538946D 07\n" + " " * 20 + "^")
    assert "contradicts 1." in result.notes[0]


@pytest.mark.parametrize("wrong", ["1.17906753798D 04", "1.17960753598D 04", "1.17906753598D 03"])
def test_the_rules_catch_the_typists_slip_even_within_tolerance(verify, pages, wrong):
    assert verify(pages[4]).agrees
    result = verify(pages[4].replace(X, wrong))
    assert not result.agrees
    assert {(each.page, each.name) for each in result.differences} == {(4, "POSITION, x")}
    assert "line 13 breaks the rules 'resultant' and 'difference'" in str(result)
    assert result.verdict.startswith("The readings do not hold together")


def test_a_dropped_digit_is_a_slip_and_fills_in_nothing(verify):
    result = verify("PAGE 18\nV.M. MAGN. RATE = 5.2715255166D 03")
    assert (result.agrees, result.compared) == (False, 1051)
    assert "it has 10 decimals, and not 11" in str(result)


def test_one_number_that_breaks_a_rule_with_ours_gets_a_note(verify):
    result = verify("PAGE 4\nPOSITION 1.17906753798D 04")
    assert "with numbers of our reading" in result.notes[1]


def test_readings_with_no_field_are_refused_and_are_never_overwritten(command, tmp_path):
    (tmp_path / "letter").write_text("Dear Sir")
    status, _, err = command("verify", "--readings", tmp_path / "letter")
    assert status == 2
    assert "letter: no field of the 1966 pages" in err
    status, _, err = command("verify", "--readings", tmp_path / "letter", "-o", tmp_path / "letter")
    assert "would replace the input" in err
