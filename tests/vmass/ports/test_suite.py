import io
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import vmass
from legacy.runtime.mutants import printout_with
from legacy.runtime.slips import all_slips
from vmass.ports.coverage import never_run
from vmass.ports.expected import Expected, Machines, judged_lines
from vmass.ports.lines import read_lines
from vmass.ports.suite import CASES


def test_the_decks_run_every_statement_and_both_sides_of_every_test():
    assert never_run(CASES) == []
    assert len(never_run(CASES[:2])) > 50


def test_each_deck_is_a_clean_deck_with_its_own_name_and_purpose():
    assert len({case.name for case in CASES}) == len({case.purpose for case in CASES}) == len(CASES)
    assert all(len(card) <= 80 for case in CASES for card in case.text.splitlines())


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_rounding_changes_no_line_and_leaves_the_bounds_tight(case):
    expected = Expected(case, Machines())
    free = case.first_free_row(expected.rows) or len(expected.rows)
    # The arc sine of 1 - 1e-16 is 1e-8 from that of 1.
    widest = 1e-5 if case.name == "minor-axis" else 1e-8
    for (_, numbers), noise in zip(expected.rows[:free], expected.noise, strict=False):
        assert noise <= widest * max([1e-3, *map(abs, numbers)])


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_the_7094_is_within_the_bounds(case):
    pages = io.StringIO()
    try:
        vmass.read_deck(io.StringIO(case.text), check=False).write_printout(pages)
    except vmass.Error:
        assert case.ends_in_error
    assert Expected(case, Machines()).mismatch(judged_lines(case, pages.getvalue())) is None


def test_a_slip_that_passes_the_decks_is_rare():
    """Those that are left change a value that is never read, or no value."""
    machines = Machines()
    expected = [Expected(case, machines) for case in CASES]

    def passes(slip):
        return all(
            not each.mismatch(
                judged_lines(each.case, printout_with(slip, each.case.text, step_limit=60))
            )
            for each in expected
        )

    assert sum(map(passes, random.Random(2).sample(all_slips(), 100))) < 10


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1.25000000000D 02", 125),
        ("0.12500000000E+03", 125),
        ("-.125d3", -125),
        ("1.25000000000-101", 1.25e-101),
        ("0.00000000000D-39", 0),
        ("-0.", 0),
    ],
)
def test_a_number_is_read_however_it_is_spelled(text, value):
    [line] = read_lines(f"0 V.M. MAGN. =   {text}  \r\n\n")
    assert (line.label, line.numbers) == ("VMMAGN", (value,))


@given(st.text("0123456789.DEnaNIf+-* \n\f\u0663\u00df"))
def test_any_text_can_be_read(text):
    assert all(isinstance(n, float) for line in read_lines(text) for n in line.numbers)
