"""`read_deck` and `Deck`, as a Python caller meets them."""

import io
import pickle
import subprocess
import sys
from decimal import Decimal

import numpy as np
import pytest
from astropy import units
from hypothesis import given
from hypothesis import strategies as st

import vmass
from tests.cards.samples import DECK, NAMELIST, card, with_cards


def read(text, **options):
    return vmass.read_deck(io.StringIO(text), **options)


def written(deck, format=None):
    stream = io.StringIO()
    deck.write(stream, format)
    return stream.getvalue()


SAMPLE = read(DECK)


def test_the_problems_hold_what_the_first_printed_page_lists():
    (problem,) = SAMPLE.problems
    assert problem["position"] == (-1126.088, -5433.0951, 195.9727)
    assert (problem["number"], problem["stop_time"]) == (1, 70.4)
    assert problem["print_blocks"] == (1, 2, 3)
    assert read(DECK).replace(**problem) == SAMPLE


def test_every_kind_of_source_gives_the_same_deck(tmp_path):
    path = tmp_path / "sample.deck"
    path.write_text(DECK)
    with path.open() as text, path.open("rb") as binary:
        sources = [path, str(path), text, binary, io.BytesIO(NAMELIST.encode("utf-16"))]
        assert {vmass.read_deck(source) for source in sources} == {SAMPLE}


def test_a_job_runs_and_is_traced_from_a_deck_or_an_open_file(short_deck):
    path = short_deck()
    for source in lambda: vmass.read_deck(path), lambda: io.BytesIO(path.read_bytes()):
        assert vmass.run_deck(path=source()).printout == vmass.run_deck(path).printout
        assert vmass.trace_deck(path=source()) == vmass.trace_deck(path)


def test_replace_changes_its_fields_and_nothing_else():
    new = SAMPLE.replace(stop_time=24, velocity=np.array([1.5, -2, 3e3]), print_blocks=2)
    assert written(new) == with_cards(
        card("STOP", "24.", "3444.", "938."),
        card("VELOCITY", "1.5", "-2.0", "3000.0"),
        card("PRINT", "5.").ljust(41) + "2",
    )
    assert written(SAMPLE) == DECK


def test_replace_reaches_every_problem_and_a_card_left_to_its_default():
    lines = [line for line in DECK.splitlines() if not line.startswith(("PRINT", "ACCURACY"))]
    later = [card("STOP", "9.", "1.", "2."), card("PROBLEM", "2."), card("PROBLEM", "3.")]
    new = read("\n".join(lines + later)).replace(stop_time=1, accuracy=1e-5, print_blocks=[3])
    names = "stop_time", "moon_radius", "accuracy", "print_interval", "print_blocks"
    assert [[each[name] for name in names] for each in read(written(new)).problems] == [
        [1, radius, 1e-5, 5, (3,)] for radius in (938, 2, 938)
    ]


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"stoptime": 1}, "did you mean stop_time"),
        ({"velocity": [1, 2]}, "velocity takes 3 values but has 2"),
        ({"velocity": 1}, "velocity takes 3 values but has 1"),
        ({"velocity": np.eye(3)}, "velocity must be a finite number"),
        ({"stop_time": [1, 2]}, "stop_time takes 1 value"),
        ({"stop_time": "24"}, "stop_time must be a finite number"),
        ({"stop_time": float("nan")}, "stop_time must be a finite number"),
        ({"stop_time": 10**400}, "stop_time must be a finite number"),
        ({"stop_time": Decimal("1e-400")}, "beyond the range"),
        ({"stop_time": None}, "stop_time"),
        ({"stop_time": True}, "stop_time must be a number"),
        ({"stop_time": 24 * units.h}, "has a unit"),
        ({"position": [1, 2, 3] * units.km}, "has a unit"),
        ({"print_blocks": [4]}, "1, 2 and 3"),
        ({"print_blocks": [1.5]}, "1, 2 and 3"),
        ({"accuracy": 0}, "accuracy is zero"),
        ({"mass_ratio": 81.3}, "from 0 to 1"),
    ],
)
def test_replace_refuses_what_a_namelist_could_not_have(values, cause):
    with pytest.raises(vmass.Error, match=cause):
        SAMPLE.replace(**values)


def test_a_doubt_is_warned_of_once():
    with pytest.warns(UserWarning, match="not after the start") as caught:
        deck = SAMPLE.replace(stop_time=-1).replace(number=2)
        vmass.run_deck(deck)
    assert (len(caught), caught[0].filename, len(deck.warnings)) == (1, __file__, 1)


@pytest.mark.filterwarnings("ignore:.*check the units")
@given(st.floats(-1e300, 1e300))
def test_any_float_is_punched_as_it_will_run(speed):
    deck = SAMPLE.replace(velocity=[speed, 0, 0])
    assert read(written(deck), strict=True) == deck
    assert deck.problems[0]["velocity"][0] == pytest.approx(speed, rel=1e-12, abs=0)


def test_faults_are_raised_unless_the_caller_wants_to_look():
    text = "A title\n" + DECK.replace("EFEMERIS", "EPHEMERS")
    with pytest.raises(vmass.DeckError, match="write EFEMERIS"):
        read(text)
    deck = read(text, check=False)
    assert "write EFEMERIS" in deck.faults[0]
    assert deck.notes == ('the open file: line 1: skipped the title "A title"',)
    for use in vmass.run_deck, written, lambda deck: deck.replace(number=2):
        with pytest.raises(vmass.DeckError, match="write EFEMERIS"):
            use(deck)


@pytest.mark.parametrize(("name", "start"), [("a.deck", "PRINT"), ("a.NML", "&p"), ("a.svg", "<")])
def test_the_ending_chooses_what_is_written(tmp_path, name, start):
    SAMPLE.write(tmp_path / name)
    assert (tmp_path / name).read_text().startswith(start)


@pytest.mark.parametrize("arguments", [("a.png",), ("a", "png"), (None,), (3,), ("no/where",)])
def test_what_cannot_be_written_is_refused(tmp_path, monkeypatch, arguments):
    monkeypatch.chdir(tmp_path)
    for write in SAMPLE.write, SAMPLE.write_printout:
        with pytest.raises(vmass.Error):
            write(*arguments)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("format", ["text", "asa", "html", "csv", "json"])
def test_python_writes_the_commands_printout(short_deck, command, tmp_path, format):
    expected = command("run", short_deck(), "--format", format).out
    vmass.read_deck(short_deck()).write_printout(stream := io.StringIO(), format)
    assert stream.getvalue() == expected
    assert command("run", short_deck(), "-o", tmp_path / f"pages.{format}").status == 0
    assert (tmp_path / f"pages.{format}").read_text("utf-8") == expected


def test_a_deck_shows_briefly_and_keeps_markup_as_text():
    deck = read(DECK + "<script> 1. 2.\n", check=False)
    assert repr(deck) == "<Deck the open file: 1 problem, 1 fault, 0 warnings>"
    assert "&lt;script&gt; 1. 2." in deck._repr_html_()
    assert f"{SAMPLE}\n" == DECK


def test_a_pickle_names_only_the_public_class():
    deck = read("A title\n" + DECK)
    assert deck.problems
    data = pickle.dumps(deck)
    again = pickle.loads(data)
    assert (again, again.notes, written(again, "svg")) == (deck, deck.notes, written(deck, "svg"))
    assert b"cards." not in data


def test_the_whole_job_needs_no_numpy(short_deck):
    code = f"""
import io, sys
sys.modules["numpy"] = None
import vmass
deck = vmass.read_deck({str(short_deck())!r}).replace(stop_time=1.5, velocity=(18e3, 3e3, 1e4))
deck.write(io.StringIO(), "namelist")
deck.write_printout(io.StringIO(), "json")
job = vmass.run_deck(deck)
print(job, job.problems[0].states[0][3], vmass.trace_deck(deck, times=[1])[0].problem)
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == (
        "<JobResult: 2 pages; problem 1 to stop_time> 18000.0 1\n",
        "",
    )
