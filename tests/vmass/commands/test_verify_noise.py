"""The pages printed in 1966 against the port's rounding noise."""

import re

import pytest

from legacy.ibm7094 import double
from vmass.printouts import copies

needs_compiler = pytest.mark.skipif(
    double.__file__.endswith(".py"), reason="many flights take minutes without a C compiler"
)


@needs_compiler
def test_every_legible_field_is_within_the_7094s_noise(command):
    status, out, err = command("verify", "--noise", "--all")
    assert (status, err) == (0, "")
    assert out.endswith("(7094) agree, to 5 times the rounding noise of 24 copies.\n")
    assert re.findall(r"(\d+) fields", out) == ["1051", "0", "0", "189"]
    assert "rests on the 221 whole fields" in out and "pointed to the misread in 39" in out
    assert 0.8 < float(re.search(r"RMS is (\S+)", out)[1]) < 1.25
    doubtful = re.findall(r"^ +[-+]\S+ +(\d+) ", out.partition("Digit by digit:")[2], re.M)
    assert sorted(map(int, doubtful)) == [4, 4, 7, 12, 17, 18, 19]


@needs_compiler
def test_ieee_doubles_are_told_from_the_7094_and_the_page_draws_them(command):
    status, page, _ = command("verify", "--noise", "6", "--arithmetic", "ieee", "--format", "html")
    assert status == 1
    assert "(ieee) differ by more than 5 times the rounding noise of 6 copies, most at" in page
    assert float(re.search(r"<td>[-+](\d+\.\d)</td>", page)[1]) > 20
    assert page.count("<img") == 1


def test_the_copies_are_repeatable_and_report_their_progress():
    shares = []
    first, second, again = copies.fly_copies([("ieee", 1), ("ieee", 2), ("ieee", 1)], shares.append)
    assert first == again != second
    assert shares == [1 / 3, 2 / 3, 1]


def test_copies_that_print_other_lines_are_a_difference(command, monkeypatch):
    monkeypatch.setattr(copies, "fly_copies", lambda wanted, _: ["PAGE 1"] * len(wanted))
    status, out, _ = command("verify", "--noise")
    assert status == 1
    assert "copy 1 prints other lines" in out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["1"], "from 2 to 1000"),
        (["1e9"], "from 2 to 1000"),
        (["many"], "not a whole number"),
        (["--tolerance", "0"], "takes no --tolerance"),
        (["-o", "absent/page.html"], "absent/page.html: No such file"),
    ],
)
def test_bad_options_are_named(command, words, message):
    status, out, err = command("verify", "--noise", *words)
    assert (status, out) == (2, "")
    assert message in err
