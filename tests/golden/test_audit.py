"""The pages against their own redundancy. Nothing here runs the 1966 program."""

import subprocess
import sys
from dataclasses import replace
from decimal import Decimal

import pytest

from golden import printed_pages
from golden.audit.check import evidence_of, faults
from golden.audit.rules import all_rules
from golden.audit.sources import source_faults
from golden.numbers import value_of
from golden.patterns import replace_at
from golden.printed import parse_page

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
