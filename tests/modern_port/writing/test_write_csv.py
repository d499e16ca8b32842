import csv
import io
import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cards.examples import example_bytes
from modern_port.writing.numerals import cells, json_list

DOUBLES = st.floats() | st.builds(lambda x, n: x * 10.0**n, st.floats(-9, 9), st.integers(-12, 18))


@given(st.lists(st.tuples(DOUBLES, DOUBLES), min_size=1))
def test_numbers_are_spelt_as_python_spells_them(rows):
    table = np.array(rows)
    assert cells(table) == [f"{x!r},{y!r}" for x, y in rows]
    assert cells(table[:, 0]) == [repr(x) for x, _ in rows]
    finite = [[x if np.isfinite(x) else None for x in row] for row in rows]
    assert json_list(table) == json.dumps(finite, separators=(",", ":"))


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("lunar-impact", "--interval 1"),
        ("lunar-impact", "--interval 1 --frame rotating"),
        ("halo", "--times 1 -1 0 0.5 0.5 -2 3 0.25 2 -0.5"),
        ("sample", "--epoch 2000-01-01 --time-unit s --times 1 2 3 4 5 6 7 8 9 7.0000001"),
        ("translunar", "--stop -40000 --interval 10"),
    ],
)
def test_rows_flown_in_parts_are_those_of_one_flight(command, monkeypatch, name, words):
    def printed(form):
        outcome = command(
            "propagate", "-", "--format", form, *words.split(), stdin=example_bytes(name)
        )
        assert outcome.status == 0, outcome.err
        return outcome.out

    whole, (problem,) = printed("csv"), json.loads(printed("json"))["problems"]
    monkeypatch.setattr("modern_port.writing.sheets.ROWS_FLOWN_AT_ONCE", 7)
    monkeypatch.setattr("modern_port.writing.sheets._ROWS_OF_A_SHEET", 3)
    assert printed("csv") == whole
    rows = list(csv.DictReader(io.StringIO(whole)))
    assert [float(row["vz"]) for row in rows] == [state[5] for state in problem["states"]]
    assert [row["date"] for row in rows] == (problem["dates"] or [""] * len(rows))


def test_members_keep_their_numbers_and_impacts_across_sheets(command, monkeypatch):
    monkeypatch.setattr("modern_port.writing.sheets._ROWS_OF_A_SHEET", 10)
    text = example_bytes("dispersion").decode().replace("10000", "40")

    def table(*words):
        out = command("propagate", "-", "--format", "csv", *words, stdin=text).out
        return list(csv.DictReader(io.StringIO(out)))

    rows = table()
    assert [int(row["member"]) for row in rows] == np.repeat(range(40), 3).tolist()
    impacts = [row for row in rows if float(row["time"]) not in (24, 48, 72)]
    events = [{name: row[name] for name in rows[0]} for row in table("--events")]
    assert impacts and impacts == [row for row in rows if row["event"]] == events
