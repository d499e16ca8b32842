import re
from itertools import pairwise

import pytest

import cards
from legacy.fortran import IEEE
from legacy.ibm7094.arithmetic import IBM_7094
from legacy.runtime import job
from legacy.runtime.rewriting import ROUTINES
from legacy.runtime.statements import all_statements, source_lines, statements_of
from legacy.runtime.tracer import Tracer


def statement(routine, text):
    [found] = (each for each in statements_of(routine).values() if text in each.text)
    return found


# The numbers are those of the report's listing.
@pytest.mark.parametrize(
    ("routine", "text", "place"),
    [
        ("VECTOR", "-C.PI", "VECTOR, after 513"),
        ("VECTOR", "** 3 / 3.0", "VECTOR, at 509"),
        ("VECTOR", "-V[9, J] / V[9, 1]", "VECTOR, at 403"),
        ("VECTOR", "V[7, 7] ** 2", "VECTOR, after 517"),
        ("MAIN", "F[7, 4] > V[2, 7]", "MAIN, at 402"),
        ("MAIN", "V[8, 5] = 1.0", "MAIN, after 600"),
        ("ESTMT", "C.ITRAT = 1", "ESTMT, after 361"),
        ("EPHEM", "DSIN", "EPHEM"),
        ("BLOCK DATA", "C.RAD", "BLOCK DATA"),
    ],
)
def test_a_statement_has_the_number_at_or_before_it(routine, text, place):
    assert statement(routine, text).place == place


def test_every_mark_of_doubt_in_a_routine_is_on_a_statement():
    for routine in ROUTINES:
        body = "\n".join(source_lines(routine)).partition(f"def {routine}(")[2]
        marks = [mark for each in statements_of(routine).values() for mark in each.marks]
        assert sorted(marks) == sorted(re.findall("RESTORED|INFERRED|GUESSED|NOTE|ADDED", body))
    assert statement("VECTOR", "/ 3.0").note.startswith("A fault, shared with (III-13)")


def steps_of(path, arithmetic, wanted):
    steps, written = [], []
    tracer = Tracer(lambda problem, step, *times: step in wanted, steps.append)
    job.run(cards.read_deck(path), arithmetic, written.append, wrap=tracer)
    return steps, written


@pytest.mark.parametrize("arithmetic", [IEEE, IBM_7094], ids=lambda each: each.name)
def test_the_statements_of_each_step_lead_to_the_next_steps_cells(short_deck, arithmetic):
    deck = short_deck(blocks="123", ACCURACY="1.D-2", then=[("PROBLEM", "2.")])
    steps, written = steps_of(deck, arithmetic, range(1000))
    assert repr([each for step in steps for each in step.written]) == repr(written)
    for step, following in pairwise(steps):
        stores = [each.store for each in step.statements() if each.store]
        last = {(each.name, each.subscripts): each for each in stores if each.name in ("V", "F")}
        for (name, cell), store in last.items():
            assert store.words == arithmetic.to_words(getattr(following.start, name)[cell])
        assert all(each.meaning for each in stores)
    assert len(steps) > 20


def test_a_step_is_walked_in_the_listings_order(short_deck):
    [step], _ = steps_of(short_deck(), IEEE, [3])
    executed = list(step.statements())
    assert (executed[0].statement.place, executed[0].statement.text) == ("MAIN, at 11", "ESTMT(C)")
    copies = [each for each in executed if each.statement.place == "ESTMT, at 360"]
    assert [each.indices for each in copies[3:5]] == [{"I": 1, "J": 4}, {"I": 3, "J": 1}]
    assert copies[4].store.cell == "V(3,1)"
    passes = [each.is_met for each in executed if each.statement.text == "if C.ITRAT == 1:"]
    assert passes == [True, True, False, False]
    assert {each.statement for each in executed} < set(all_statements())


def test_a_step_that_breaks_down_is_shown_up_to_the_statement_before(short_deck):
    deck = short_deck(
        POSITION="0. 2. 0. 0.", VELOCITY="1. 0. 0.", EFEMERIS="0. 1. 1. 0.", STOP="3. .1 .1"
    )
    steps = []
    with pytest.raises(job.JobError, match="VECTOR divides by zero"):
        tracer = Tracer(lambda *_: True, steps.append)
        job.run(cards.read_deck(deck), IEEE, lambda _: None, wrap=tracer)
    assert list(steps[-1].statements())[-1].statement.routine == "VECTOR"
