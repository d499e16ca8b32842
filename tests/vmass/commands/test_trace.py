import csv
import dataclasses
import json
import math

import pytest

import vmass

ONE_STEP = ["ESTMT", "MAIN", "VECTOR", "EPHEM", "VMASS", "MAIN", "VECTOR", "VMASS", "MAIN"]


def changed(call, array, *subscripts):
    (change,) = (c for c in call.changes if (c.array, c.subscripts) == (array, subscripts))
    return change


def test_calls_follow_the_flow_diagram(short_deck):
    calls = vmass.trace_deck(short_deck(), steps=[0, 20])
    start = ["INPUT", "EPHEM", "VMASS", "MAIN", "VECTOR", "MAIN", "PRINT"]
    assert [call.routine for call in calls] == start + ONE_STEP
    assert [call.step for call in calls] == [0] * len(start) + [20] * len(ONE_STEP)
    assert calls[0].calls == ("DINPT",) * 7 + ("NEWPGE",) * 2


def test_a_cell_means_what_its_last_writer_put_there(short_deck):
    _, before_pass, vector, ephem, *_, after_step = vmass.trace_deck(short_deck(), steps=[20])
    angle = math.radians(0.54901493 * (93.591177 + ephem.time))
    assert changed(ephem, "V", 14, 7).after == pytest.approx(math.sin(angle), rel=1e-13)
    assert "sine" in changed(ephem, "V", 14, 7).meaning
    assert "eccentricity" in changed(vector, "V", 14, 7).meaning
    assert "velocity" in changed(before_pass, "V", 10, 5).meaning
    assert "second-order" in changed(after_step, "V", 10, 5).meaning


def test_no_change_is_missed_in_a_whole_flight(short_deck):
    deck = short_deck(blocks="123", STOP="70.4 3444. 938.", PRINT="20.", ACCURACY="1.D-3")
    cells = {}
    for call in vmass.trace_deck(deck, steps=range(10_000)):
        for change in call.changes:
            assert change.before == cells.get((change.array, change.subscripts), 0)
            assert change.meaning
            cells[change.array, change.subscripts] = change.after
    last_position = [cells["V", (1, column)] for column in (2, 3, 4)]
    assert last_position == vmass.run_deck(deck).problems[0].states[-1, :3].tolist()


@pytest.mark.parametrize("time", [0, 1, 2])
def test_a_print_time_gives_the_one_step_that_prints_it(short_deck, time):
    calls = vmass.trace_deck(short_deck(), times=[time])
    assert len({call.step for call in calls}) == 1
    assert (calls[-1].routine, calls[-1].time) == ("PRINT", pytest.approx(time))


def test_one_problem_can_be_chosen(short_deck):
    deck = short_deck(then=[("PROBLEM", "5."), ("PROBLEM", "6.")])
    assert {call.problem for call in vmass.trace_deck(deck)} == {1, 5, 6}
    assert {call.problem for call in vmass.trace_deck(deck, problem=5)} == {5}


def test_octal_words_are_the_7094s(short_deck, command):
    out = command("trace", short_deck(), "--steps", "0", "--octal", "--arithmetic", "7094").out
    # One is a half times two: characteristic 129, and 129 - 27 in the second word.
    assert "201400000000 146000000000  stand-in for the step squared" in out


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("--times", "99"), "never reaches time 99"),
        (("--times", "nan"), "finite"),
        (("--steps", "99999"), "never reaches step 99999"),
        (("--steps", "5-2"), "not a step"),
        (("--problem", "2"), "no PROBLEM card has the number 2"),
        (("--octal", "--arithmetic", "ieee"), "needs --arithmetic 7094"),
    ],
)
def test_a_bad_choice_is_explained(short_deck, command, words, cause):
    status, _, err = command("trace", short_deck(), *words)
    assert status == 2
    assert cause in err


def test_a_time_may_have_a_cards_exponent(short_deck, command):
    plain, punched = (command("trace", short_deck(), "--times", t) for t in ("0.01", "1.D-2"))
    assert plain == punched and "step" in plain.out


def test_a_change_names_the_statement_that_stored_it(short_deck, command):
    estmt, _, vector, ephem, *_ = vmass.trace_deck(short_deck(), steps=[20])
    assert changed(estmt, "V", 6, 2).statement == 380
    assert changed(vector, "V", 16, 2).statement == 401
    assert changed(ephem, "V", 14, 7).statement is None
    lines = command("trace", short_deck(), "--steps", "20").out.splitlines()
    heading = next(index for index, line in enumerate(lines) if line.startswith("   at 401: "))
    assert lines[heading + 1].startswith("    V(16,2)")


def test_every_store_shows_the_values_in_between(short_deck):
    vector = vmass.trace_deck(short_deck(), steps=[20], every_store=True)[2]
    meanings = [each.meaning for each in vector.changes if each.subscripts == (8, 7)]
    assert meanings == ["B, which scales sigma to the conic", "mean motion"]


def test_csv_and_json_hold_the_calls(short_deck, command, tmp_path):
    calls = vmass.trace_deck(short_deck())
    for name in "trace.csv", "trace.json":
        assert command("trace", short_deck(), "-o", tmp_path / name).status == 0
    rows = list(csv.DictReader((tmp_path / "trace.csv").read_text().splitlines()))
    assert [(row["routine"], row["statement"], float(row["after"])) for row in rows] == [
        (call.routine, str(each.statement or ""), each.after)
        for call in calls
        for each in call.changes
    ]
    written = json.loads((tmp_path / "trace.json").read_text())["calls"]
    assert written == json.loads(json.dumps([dataclasses.asdict(call) for call in calls]))
    assert command("trace", short_deck(), "-o", tmp_path / "trace.html").status == 2
