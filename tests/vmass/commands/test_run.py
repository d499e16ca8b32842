import csv
import io
import json
import os
import re
import signal
import subprocess
import sys
import time
import tracemalloc

import numpy as np
import pytest

import cards
import vmass
from vmass.decks import running

VMASS = [sys.executable, "-m", "vmass"]
ENDLESS = {"VELOCITY": "15000. 2000. 0.", "STOP": "1.D4 0. 0.", "PRINT": "1."}


def printed_numbers(printout):
    """Every D field after the input page."""
    pages = printout.split("\f", 2)[2]
    fields = re.findall(r"(-?\d\.\d{11})D([ -]\d\d)", pages)
    return [float(f"{digits}e{exponent.strip()}") for digits, exponent in fields]


def test_text_is_asa_with_the_carriage_control_applied(short_deck, command):
    deck = short_deck(blocks="123")
    text = command("run", deck).out
    records = command("run", deck, "--format", "asa").out.splitlines()
    assert {record[:1] for record in records} == {"1", " ", ""}
    assert text.count("\f") == sum(record.startswith("1") for record in records)
    assert text.replace("\f", "").splitlines() == [record[1:].rstrip() for record in records]


@pytest.mark.parametrize("blocks", ["", "2", "123"])
def test_csv_json_and_arrays_hold_the_printed_numbers(short_deck, command, blocks):
    deck = short_deck(blocks=blocks, ACCURACY="1.D-5")
    job = vmass.run_deck(deck)
    _, *rows = csv.reader(io.StringIO(command("run", deck, "--format", "csv").out))
    (problem,) = json.loads(command("run", deck, "--format", "json").out)["problems"]
    in_csv = [float(cell) for row in rows for cell in row[2:] if cell]
    in_json = [np.hstack(list(shown.values())[1:]) for shown in problem["prints"]]
    in_arrays = np.column_stack(list(job.problems[0].printed.values()))
    assert in_csv == pytest.approx(printed_numbers(job.printout), rel=1e-10)
    assert in_csv == np.ravel(in_json).tolist() == in_arrays.ravel().tolist()
    assert [row[1] for row in rows] == list(job.problems[0].reasons)
    assert (rows[0][1], rows[1][1], rows[-1][1]) == ("start", "axis_crossing", "stop_time")


def test_states_start_with_the_cards(short_deck):
    (problem,) = vmass.run_deck(short_deck()).problems
    start = [-1126.088, -5433.0951, 195.9727, 18364.879, 3152.5321, 10624.889]
    assert problem.states.shape == (len(problem.times), 6)
    assert problem.states[0] == pytest.approx(start, rel=1e-14)
    assert problem.times[1:3] == pytest.approx([1, 2], rel=1e-14)


def test_json_keeps_problems_apart_even_if_they_stop_at_once(short_deck, command):
    deck = short_deck(then=[("STOP", "0. 3444. 938."), ("PROBLEM", "1."), ("PROBLEM", "7.")])
    result = json.loads(command("run", deck, "--format", "json").out)
    assert (result["format"], result["version"]) == ("virtual-mass run", 1)
    assert [(each["number"], len(each["prints"]) > 1) for each in result["problems"]] == [
        (1, True),
        (1, False),
        (7, True),
    ]


def test_a_deck_can_come_from_standard_input(short_deck, command):
    deck = short_deck()
    assert command("run", "-", stdin=deck.read_bytes()) == command("run", deck)


def test_a_failed_run_leaves_the_old_file(short_deck, command, tmp_path):
    old = tmp_path / "pages.txt"
    old.write_text("kept")
    assert command("run", short_deck(), "--max-steps", "5", "-o", old).status == 2
    assert command("run", short_deck(STOP=None), "--format", "csv", "-o", old).status == 2
    assert old.read_text() == "kept"
    assert {path.name for path in tmp_path.iterdir()} == {"pages.txt", "short.deck"}


def test_the_deck_is_never_overwritten(short_deck, command):
    deck = short_deck()
    before = deck.read_text()
    assert command("run", deck, "-o", deck).status == 2
    assert deck.read_text() == before


@pytest.mark.parametrize("words", [("missing.deck",), (".",), ("short.deck", "-o", "no/where")])
def test_a_bad_file_name_is_named(short_deck, command, monkeypatch, words):
    monkeypatch.chdir(short_deck().parent)
    status, out, err = command("run", *words)
    assert (status, out) == (2, "")
    assert err.startswith(f"vmass: error: {words[-1]}: ")


def test_python_gets_value_errors(short_deck):
    with pytest.raises(ValueError, match="VELOCITY"):
        vmass.run_deck(short_deck(VELOCITY=None))
    with pytest.raises(ValueError, match="'ieee'"):
        vmass.run_deck(short_deck(), arithmetic="vax")


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize(("how", "status"), [("close", 141), ("interrupt", 130)])
def test_pages_stream_and_the_run_ends_quietly(short_deck, how, status):
    words = [*VMASS, "run", short_deck(**ENDLESS)]
    with subprocess.Popen(
        words,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        # A test run in the background inherits an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        assert b"V I R T U A L" in process.stdout.readline()
        if how == "close":
            process.stdout.close()
        else:
            process.send_signal(signal.SIGINT)
            process.stdout.read()
        assert (process.wait(60), process.stderr.read()) == (status, b"")


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_a_killed_run_leaves_no_draft(short_deck, tmp_path):
    deck = short_deck(**ENDLESS)
    with subprocess.Popen([*VMASS, "run", deck, "-o", tmp_path / "pages.txt"]) as process:
        while process.poll() is None and not any(f.stat().st_size for f in tmp_path.glob(".v*")):
            time.sleep(0.01)
        process.terminate()
        assert process.wait(60) == 143
    assert list(tmp_path.iterdir()) == [deck]


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX descriptors")
@pytest.mark.parametrize("closed", [1, 2])
def test_a_closed_stream_that_is_not_needed_does_no_harm(short_deck, tmp_path, closed):
    words = [*VMASS, "run", short_deck(), "-o", tmp_path / "pages.txt"]
    assert subprocess.run(words, preexec_fn=lambda: os.close(closed)).returncode == 0
    assert "STOPPING CONDITION" in (tmp_path / "pages.txt").read_text()


def test_memory_does_not_grow_with_the_run(short_deck):
    def peak(hours):
        deck = cards.read_deck(short_deck(**{**ENDLESS, "STOP": f"{hours} 0. 0.", "PRINT": ".05"}))
        tracemalloc.start()
        running.execute(deck, "ieee", [])
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    peak(".1")  # the first job compiles the routines
    assert peak("5.") < peak(".5") + 20_000


def test_running_a_deck_loads_no_heavy_library(short_deck):
    words = [sys.executable, "-X", "importtime", *VMASS[1:], "run", short_deck()]
    imports = subprocess.run(words, capture_output=True, text=True, check=True).stderr
    assert "legacy.runtime.job" in imports
    assert not re.search("numpy|numba|matplotlib|f90nml", imports)


@pytest.mark.parametrize(("limit", "status"), [("1,000,000", 0), ("1e6", 0), ("10000,5", 2)])
def test_a_comma_in_the_step_limit_must_group_thousands(short_deck, command, limit, status):
    assert command("run", short_deck(), "--max-steps", limit).status == status


def test_a_deck_loads_no_reader_of_namelists(short_deck):
    words = ["run", str(short_deck()), "--arithmetic", "ieee"]
    script = f"import sys, vmass.cli; vmass.cli.main({words}); print(*sys.modules, file=sys.stderr)"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "cards.punched.reader" in done.stderr.split()
    assert not {"cards.namelists.reader", "cards.scenario", "numpy"} & set(done.stderr.split())


def test_a_printout_given_as_a_deck_is_named(short_deck, command):
    status, _, err = command("run", "-", stdin=command("run", short_deck()).out)
    assert (status, err.count("\n")) == (2, 1)
    assert "this is a printout" in err
