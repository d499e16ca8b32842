import pytest

import vmass
from legacy.runtime.rewriting import ROUTINES
from legacy.runtime.statements import statements_of
from tests.vmass.web.conftest import reply
from vmass.decks.deck import parsed
from vmass.web import shortcuts
from vmass.web.equations import EQUATIONS
from vmass.web.mathml import mathml
from vmass.web.passages import PASSAGES, passage_of, passages_by_line


def cells_after(step):
    stores = [each["stored"] for each in step["statements"] if each["stored"]]
    return {each["cell"]: each["words"] for each in step["cells"] + stores if "," in each["cell"]}


def test_every_passage_is_found_and_every_equation_is_used():
    routines = set(ROUTINES) - {"BLOCK_DATA"}
    assert {each for name in routines for each in passages_by_line(name).values()} == set(PASSAGES)
    assert {name for passage in PASSAGES for name in passage.equations} == set(EQUATIONS)


@pytest.mark.parametrize(
    ("routine", "numbers", "equation"),
    [
        ("VMASS", (200, 203), "II-3"),
        ("VMASS", (300, 303), "II-4"),
        ("VECTOR", (401,), "III-2"),
        ("VECTOR", (403,), "III-3"),
        ("VECTOR", (410, 411), "III-20"),
        ("VECTOR", (412, 414), "III-5"),
        ("VECTOR", (500, 504), "III-8"),
        ("VECTOR", (505, 507), "III-10"),
        ("VECTOR", (508, 524), "III-13"),
        ("VECTOR", (519, 522), "III-6"),
        ("MAIN", (5, 390), "III-15"),
        ("MAIN", (7, 340), "III-17"),
        ("ESTMT", (380,), "III-16"),
    ],
)
def test_a_statement_shows_its_equation(routine, numbers, equation):
    numbered = {each.number: each for each in statements_of(routine).values() if each.is_numbered}
    assert all(equation in passage_of(numbered[number]).equations for number in numbers)


def test_a_formula_becomes_a_tree():
    power = "msubsup", [("mi", "r"), ("mi", "i"), ("mn", "3")]
    rate = "mover", [("vector", "r"), ("mo", "˙")]
    assert mathml(r"\frac{\dot\vec r}{r_i^3}") == (
        "mrow",
        [("mfrac", [("mrow", [rate]), ("mrow", [power])])],
    )


def test_the_listing_has_every_line_that_a_step_runs():
    routines = reply("listing")["listing"]["routines"]
    for number in 0, 1:
        for each in reply("walk", step=number)["step"]["statements"]:
            assert each["first"] in [line["line"] for line in routines[each["routine"]]]


def test_a_statement_has_its_number_its_doubt_and_its_octal_words():
    statements = reply("walk", step=0, arithmetic="7094")["step"]["statements"]
    stored = {each["stored"]["cell"]: each for each in statements if each["stored"]}
    # 1.0 is a half times two: the characteristic 129, and the fraction's leading bit.
    assert stored["V(8,5)"]["stored"]["words"].startswith("201400000000 ")
    assert stored["F(8,3)"]["place"] == "VMASS, at 300"
    assert [mark for mark, _ in stored["F(8,3)"]["marks"]] == ["RESTORED"]


@pytest.mark.parametrize("arithmetic", ["7094", "ieee"])
def test_a_shortcut_changes_nothing(short_deck, arithmetic):
    path = short_deck(blocks="123", ACCURACY="1.D-5", PRINT=".01", STOP=".5 3444. 938.")
    job = {"deck": path.read_text(), "arithmetic": arithmetic}
    shortcuts._states_of.cache_clear()
    from_the_start = reply("walk", step=97, **job)["step"]
    assert 96 in shortcuts._states_of(parsed(vmass.read_deck(path)).cards, arithmetic)
    assert reply("walk", step=97, **job)["step"] == from_the_start

    calls = vmass.trace_deck(path, steps=[97], arithmetic=arithmetic)
    traced = {
        "{}({},{})".format(change.array, *change.subscripts): change.words
        for call in calls
        for change in call.changes
    }
    assert traced and traced.items() <= cells_after(from_the_start).items()


def test_one_step_leaves_what_the_next_finds():
    for number in 0, 33:
        following = reply("walk", step=number + 1)["step"]
        found = {each["cell"]: each["words"] for each in following["cells"]}
        assert found.items() <= cells_after(reply("walk", step=number)["step"]).items()


def test_the_last_step_is_known_and_none_lies_beyond(short_deck):
    deck = short_deck().read_text()
    last = reply("fly", deck=deck)["moments"][-1]["step"]
    assert not reply("walk", deck=deck, step=last - 1)["step"]["isLast"]
    assert reply("walk", deck=deck, step=last)["step"]["isLast"]
    assert reply("walk", deck=deck, step=10**9)["error"] == f"the problem ends with step {last}"


def test_a_later_problem_starts_by_reading_only_its_own_cards(short_deck):
    deck = short_deck(then=[("ACCURACY", "1.D-5"), ("PROBLEM", "2.")]).read_text()
    statements = reply("walk", deck=deck, step=0, problem=1)["step"]["statements"]
    places = [each["place"] for each in statements]
    assert places.count("INPUT, at 100") == 2
