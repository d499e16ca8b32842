import random

import pytest

import cards
from legacy.fortran import IEEE
from legacy.runtime import job
from legacy.runtime.mutants import printout_with
from legacy.runtime.slips import KINDS, Slip, all_slips, slip_named
from legacy.runtime.statements import all_statements
from vmass.ports.lines import read_lines
from vmass.ports.suite import CASES

DECKS = {case.name: case.text for case in CASES}


@pytest.mark.parametrize(
    ("kind", "words"),
    [
        ("sign", "VECTOR, after 513: PI in place of -PI"),
        ("digit", "VECTOR, at 509: 2.0 in place of 3.0"),
        ("digit", "BLOCK DATA: 57.29577591308232 in place of 57.29577951308232"),
        ("operator", "INPUT, after 50: V(1,1) / V(1,5) in place of V(1,1) * V(1,5)"),
        ("subscript", "MAIN, at 401: V(2,7) in place of V(2,6)"),
        ("subscript", "VMASS, at 200: F(1,J) in place of F(I,J)"),
        ("power", "VMASS, after 203: V(10,1)**2 in place of V(10,1)**3"),
        ("comparison", "MAIN, at 400: V(2,5) >= V(2,1) in place of V(2,5) > V(2,1)"),
        ("dropped", "MAIN, after 600: the statement V(8,5) = 1.0 left out"),
        ("name", "EPHEM: DCOS in place of DSIN"),
    ],
)
def test_each_kind_is_made_and_put_in_words(kind, words):
    assert words in (str(slip) for slip in all_slips() if slip.kind == kind)
    assert kind in KINDS


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_with_no_slip_the_pages_are_those_of_a_job(case):
    written = []
    job.run(cards.parse_deck(case.text.encode(), "deck", strict=True), IEEE, written.append)
    lines = [record for each in written for record in each.records]
    assert printout_with(None, case.text).splitlines() == lines


def test_a_statement_retyped_without_a_slip_changes_nothing():
    right = read_lines(printout_with(None, DECKS["hyperbola"]))
    plain = [each for each in all_statements() if each.kind != "jump" and each.routine != "DINPT"]
    for statement in plain[::3]:
        lines = read_lines(printout_with(Slip(statement, "name", 0, 0, ""), DECKS["hyperbola"]))
        assert [line.label for line in lines] == [line.label for line in right], statement
        assert lines[-8].numbers == pytest.approx(right[-8].numbers, rel=1e-9), statement


def test_any_slip_gives_pages_and_no_error():
    right = printout_with(None, DECKS["one-step"])
    slips = random.Random(1).sample(all_slips(), 300)
    changed = [printout_with(slip, DECKS["one-step"], step_limit=9) != right for slip in slips]
    assert 150 < sum(changed) < 300


def test_a_division_by_zero_carries_on_as_in_fortran():
    """gfortran 12 prints this message, and then NaN."""
    slip = slip_named("MAIN", "V[8, 5] = 1.0", "V[8, 5] = 0.0")
    assert "NaN" in printout_with(slip, DECKS["one-step"]).partition("UNACCEPTABLE ERROR")[2]


def test_a_subscript_beyond_a_column_reaches_the_next_column():
    def pages(cell):
        return printout_with(slip_named("INPUT", "V[1, 5] / C.RAD", cell), DECKS["start"])

    assert pages("V[17, 4] / C.RAD") == printout_with(None, DECKS["start"]) != pages("V[16, 4]")
