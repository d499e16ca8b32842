"""The port against the pages printed in 1966."""

import random
import re

import pytest

import golden
from golden.audit.check import evidence_of
from golden.audit.prover import Proof
from golden.audit.rules import all_rules
from golden.numbers import MANTISSA
from golden.patterns import fits
from golden.results import Verdict
from tests.cards.samples import sample_printout
from vmass.printouts import copies


@pytest.fixture(scope="module")
def sample():
    return sample_printout("ieee")


@pytest.fixture
def verify_as_if(command, monkeypatch):
    def run(printout, *options):
        monkeypatch.setattr(copies, "fly_copies", lambda *_: [printout])
        return command("verify", "--arithmetic", "ieee", *options)

    return run


@pytest.mark.parametrize("arithmetic", ["ieee", "7094"])
def test_every_known_field_is_within_2e_9(command, arithmetic):
    status, out, err = command("verify", "--arithmetic", arithmetic)
    assert (status, err) == (0, "")
    assert out.endswith(f"1966 and ours ({arithmetic}) agree, to a tolerance of 2e-09.\n")
    assert sum(map(int, re.findall(r"(\d+) fields", out))) == 1240
    assert len(out.splitlines()) < 12


def test_every_misread_is_needed(sample):
    comparison = golden.compare(golden.printed_pages(), golden.read_printout(sample, "ours"))
    used = [each.misread for each in comparison.differences if each.verdict is Verdict.MISREAD]
    fields = evidence_of(golden.printed_pages()).values()
    assert used == [tuple(field.misreads) for field in fields if field.excused]


def test_ieee_doubles_do_not_give_every_digit(verify_as_if, sample):
    status, out, _ = verify_as_if(sample, "--tolerance", "0")
    assert status == 1
    assert "more; --all lists them" in out
    assert len(out.splitlines()) < 50


def test_the_first_difference_is_named_and_its_digit_marked(verify_as_if, sample):
    status, out, _ = verify_as_if(sample.replace("1.17906753598D", "1.17906853598D"))
    assert status == 1
    assert out.splitlines()[:5] == [
        "page 4, line 13, column 43: POSITION, x: beyond tolerance (2.6e-07)",
        "  1966          1.17906753598D 04",
        "  ours (ieee)   1.17906853598D 04",
        "                       ^",
        "  OCR           1.179667535580 04",
    ]
    assert out.endswith("differ, first at page 4, line 13, column 43.\n")


def test_all_lists_the_misreads(verify_as_if, sample):
    status, out, _ = verify_as_if(sample, "--all")
    assert status == 0
    assert "  ours (ieee)   9.38000000000D 02\n                m  m\n" in out


def test_a_sample_that_cannot_finish_is_a_difference(command, monkeypatch):
    def fail(*_):
        raise ValueError("the step limit was reached")

    monkeypatch.setattr(copies, "fly_copies", fail)
    status, out, _ = command("verify")
    assert status == 1
    assert "the step limit was reached" in out


def test_the_page_marks_each_kind_of_digit_and_shows_the_ocr(verify_as_if, sample, tmp_path):
    assert verify_as_if(sample, "-o", tmp_path / "verify.html") == (0, "", "")
    page = (tmp_path / "verify.html").read_text("utf-8")
    assert page.count('<div class="field">') == 1240
    assert ' <span class="misread">5</span>.3<span class="misread">6</span>000000000D 02' in page
    assert ' 1.836487<span class="proved">9</span>0000D 0' in page
    assert '-7.7863982<span class="differs">8824</span>D 02' in page
    assert '<span class="unknown">???????????</span>' in page
    assert '<div class="ocr"> 1+836487%uuuu~ ua</div>' in page


def test_the_rules_prove_nothing_false_of_a_printout_that_is_known_whole(sample):
    pages = golden.read_printout(sample, "ours").pages
    texts = (field.text.rjust(18) for page in pages for line in page for field in line.fields())
    truth = dict(zip(evidence_of(golden.printed_pages()), texts, strict=True))
    draw = random.Random(1966).random
    damaged = {
        key: "".join("?" if n in MANTISSA and draw() < 0.1 else c for n, c in enumerate(text))
        for key, text in truth.items()
    }
    # The report's prose quotes the 7094's last digits, which are not those of IEEE doubles.
    proved = Proof(damaged, [rule for rule in all_rules() if rule.name != "prose"]).fields
    assert [key for key in truth if not fits(proved[key], truth[key])] == []
    assert "".join(proved.values()).count("?") < "".join(damaged.values()).count("?") / 3
