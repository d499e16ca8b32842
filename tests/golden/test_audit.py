"""The pages against their own redundancy. Nothing here runs the 1966 program."""

import shutil
import subprocess
import sys
from dataclasses import replace
from decimal import Decimal

import pytest

from golden import printed_pages
from golden.audit.__main__ import main
from golden.audit.check import evidence_of, faults
from golden.audit.rules import all_rules
from golden.audit.sources import source_faults
from golden.numbers import value_of
from golden.patterns import replace_at
from golden.printed import DATA, parse_page

FIELDS = evidence_of(printed_pages())


def test_all_the_pages_and_fields_are_there():
    sizes = [sum(len(line.fields()) for line in page) for page in printed_pages().pages]
    assert sizes == [16] + 18 * [68]
    assert len(FIELDS) == sum(sizes)


def test_every_mark_holds():
    assert faults(FIELDS, all_rules()) == []


def test_each_resultant_is_the_length_of_its_row_without_the_prover():
    checked = 0
    for page, name in FIELDS:
        if not name.endswith(".length"):
            continue
        row = [FIELDS[page, name.replace("length", part)] for part in ("x", "y", "z", "length")]
        if all("?" not in each.text[1:] and not each.excused for each in row):
            *parts, length = (value_of(each.text[1:]) for each in row)
            assert abs(sum(part**2 for part in parts).sqrt() / length - 1) < Decimal("1e-10")
            checked += 1
    assert checked > 150


def test_the_package_stands_alone():
    script = "import sys, golden.audit.check; golden.printed_pages(); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"cards", "legacy", "modern_port", "vmass", "numpy"} & set(loaded)


def audit_first_pages(key, **changes):
    fields = {each: field for each, field in FIELDS.items() if each[0] <= 3}
    fields[key] = replace(fields[key], **changes)
    rules = [rule for rule in all_rules() if fields.keys() >= {*rule.left.keys, *rule.right.keys}]
    return "\n".join(faults(fields, rules))


def test_the_audit_catches_a_digit_that_the_ocr_does_not_have():
    key = 1, "earth_radius"
    found = audit_first_pages(key, text=" 3.44500000000D 03")
    assert "earth_radius: character 6 is '5' and marked read, but the OCR gives '4'" in found


def test_the_audit_catches_a_reading_that_breaks_a_rule():
    text = " 1.95972800000D 02"
    assert "fails for" in audit_first_pages((1, "position.z"), text=text, ocr=text)


def test_the_audit_catches_a_digit_supplied_from_elsewhere():
    found = audit_first_pages(
        (1, "accuracy"), text=" 1.00000000000D-07", marks="pp.ppppppppppp.ppp"
    )
    assert "accuracy: character 2 is '1' and marked proved" in found


@pytest.mark.parametrize(("mark", "kind"), [("?", "illegible"), ("x", "refuted")])
def test_the_audit_catches_a_legible_digit_hidden_as_unknown(mark, kind):
    key = 1, "earth_radius"
    text, marks = replace_at(FIELDS[key].text, 4, "?"), replace_at(FIELDS[key].marks, 4, mark)
    found = audit_first_pages(key, text=text, marks=marks)
    assert f"earth_radius: character 5 is '?' and marked {kind}" in found


def test_the_audit_catches_a_misread_that_the_pages_settle():
    key = 1, "position.z"
    found = audit_first_pages(key, marks=replace_at(FIELDS[key].marks, 4, "m"), excused="9")
    assert "position.z: character 5 is '5' and marked misread" in found


def test_the_audit_catches_ocr_that_is_used_twice():
    twice = replace(FIELDS[1, "velocity.z"], source="868:112")
    assert "used twice" in next(source_faults(FIELDS | {(1, "velocity.z"): twice}))


def test_a_damaged_data_file_is_refused_by_line():
    with pytest.raises(ValueError, match=r"page\.txt, line 2"):
        parse_page("|STOP {}\n  stop_time | 7.04D 01|", "page.txt")


@pytest.fixture
def audit(tmp_path, capsys):
    """Audit a copy of the data, with one change to page 1."""

    def run(right="", wrong=""):
        shutil.copytree(DATA, tmp_path, dirs_exist_ok=True)
        text = (tmp_path / "page-01.txt").read_text("utf-8")
        assert right in text
        (tmp_path / "page-01.txt").write_text(text.replace(right, wrong, 1), "utf-8")
        return main([str(tmp_path)]), capsys.readouterr().out

    return run


@pytest.fixture
def quick(monkeypatch):
    """With the rules of the first three pages alone, and so only their faults."""
    first = [rule for rule in all_rules() if max(rule.keys)[0] <= 3]
    monkeypatch.setattr(
        "golden.audit.__main__.faults",
        lambda fields, _: faults({key: x for key, x in fields.items() if key[0] <= 3}, first),
    )


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        (
            "| 3.44400000000D 03|",
            "| 3.44500000000D 03|",
            "line 25: page 1, earth_radius: character 6",
        ),
        ("871:26 ", "paper  ", "line 25: the source 'paper' is no line and column"),
        ("871:26 ", "99999:1", "line 25: page 1, earth_radius: the OCR of that page has no such"),
        ("871:26 ", "871:999", "line 25: page 1, earth_radius: the OCR of that page has no such"),
        ("871:26 ", "1202:18", "line 25: page 1, earth_radius: the OCR of that page has no such"),
        (
            '" 3.44400000000~',
            '" 3.444OOOOOOOO~',
            "line 25: page 1, earth_radius: the OCR at 871:26 says",
        ),
        (" or 98", " or 9", "line 26: each misread needs one digit"),
        ("|.m..m.", "|.z..m.", "line 26: neither"),
        ("  moon_radius ", "  earth_radius", "line 26: the page already has"),
        ("  epoch ", "  era   ", "page 1 has no field named epoch"),
        ("{}{}{}\n  stop", "{}{}\n  stop", "line 23: 2 fields are printed, and 3 follow"),
    ],
)
def test_the_audit_names_the_faulty_line_of_the_folder_that_it_is_given(
    audit, quick, right, wrong, message
):
    status, out = audit(right, wrong)
    assert status == 1
    assert message in out


def test_a_reading_of_the_paper_is_accepted_with_its_credit(audit):
    typed = '| 1.00000000000D-07|..................| paper " 1.00000000000D-07"\n@paper: A test'
    status, out = audit("|??.???????????D???|??.???????????.???|", typed)
    assert status == 0
    assert "958 in the OCR\n     1 from another source: A test\n" in out


@pytest.mark.parametrize(
    ("words", "status", "text"), [("--help", 0, "FOLDER"), ("none", 2, "page-01")]
)
def test_the_audit_takes_its_arguments(capsys, words, status, text):
    with pytest.raises(SystemExit) as stop:
        main([words])
    assert stop.value.code == status
    assert text in "".join(capsys.readouterr())
