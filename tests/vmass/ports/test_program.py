"""The command, with shell scripts as ports that answer from a folder of printouts."""

import json
import os
import shutil
import time

import pytest

import vmass
from vmass.ports import program
from vmass.ports.suite import CASES


@pytest.fixture(scope="module")
def suite(tmp_path_factory):
    folder = tmp_path_factory.mktemp("suite") / "a folder"
    vmass.write_port_suite(folder)
    return folder


@pytest.fixture
def outputs(suite, tmp_path):
    folder = shutil.copytree(suite, tmp_path / "outputs")
    for path in folder.glob("*.expected"):
        path.rename(path.with_suffix(".txt"))
    return folder


def by_name(suite, before="", after=""):
    script = f'name=$(basename "$1" .deck); {before}\ncat "$0/$name.expected"; {after}'
    return "sh", "-c", script, suite, "{deck}"


def failures(outcome):
    decks = json.loads(outcome.out)["decks"]
    return {deck["name"]: deck["cause"] for deck in decks if not deck["agrees"]}


def is_alive(pid):
    try:
        with open(f"/proc/{pid}/stat") as status:  # noqa: PTH123
            return status.read().split()[2] != "Z"
    except FileNotFoundError:
        return False


def test_a_right_port_gets_the_decks_path(command, suite):
    status, out, err = command("check-port", "--", *by_name(suite))
    assert (status, err) == (0, "")
    assert out.endswith(f"The port conforms: all {len(CASES) + 1} decks agree.\n")


def test_without_a_placeholder_the_deck_is_standard_input_and_no_shell_runs():
    output = program.command_port(["cat", "-", "$HOME;"])(CASES[0], 20)
    assert (output.text, output.ending) == (CASES[0].text, "status")
    assert "$HOME;" in output.cause


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ("kill -SEGV $$", "it crashed (Segmentation fault)"),
        ("echo 'Error: no tape' >&2; exit 3", "it ended with status 3: Error: no tape"),
        ("yes", "it printed without end"),
        ("exit", "it printed nothing"),
        (r"printf '\0\33[2J\377 1.'; exit", "stands in place of"),
        ("""sed 's/ 2.50000000000D 00/NaN/' "$0/$name.expected"; exit""", "it printed NaN"),
    ],
)
def test_a_breakdown_is_a_failed_deck_with_its_cause(command, suite, script, cause):
    port = by_name(suite, before=f'if [ "$name" = start ]; then {script}; fi')
    outcome = command("check-port", "--format", "json", "--", *port)
    assert (outcome.status, list(failures(outcome))) == (1, ["start"])
    assert cause in failures(outcome)["start"] and "\\u001b" not in outcome.out


def test_a_port_that_hangs_is_ended_with_its_children(command, tmp_path):
    script = 'sleep 60 & echo $! >> "$0"; wait'
    port = "sh", "-c", script, tmp_path / "children"
    outcome = command("check-port", "--timeout", "0.5", "--format", "json", "--", *port)
    assert failures(outcome)["start"] == "it hung, and was ended after 0.5 s"
    assert failures(outcome)["sample"].startswith("not run")
    assert json.loads(outcome.out)["suspects"] == []
    [child] = (tmp_path / "children").read_text().split()
    deadline = time.monotonic() + 10
    while is_alive(child) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert not is_alive(child)


def test_right_pages_with_a_bad_status_blame_no_statement(command, suite):
    outcome = command("check-port", "--format", "json", "--", *by_name(suite, after="exit 1"))
    report = json.loads(outcome.out)
    assert (outcome.status, report["suspects"]) == (1, [])
    assert report["verdict"].endswith("Its pages are right, but it does not end properly.")


def test_only_the_start_of_endless_output_is_read():
    output = program.command_port(["yes"])(CASES[0], 20)
    assert output.ending == "endless" and 400 < len(output.text.splitlines()) <= 1000


def test_a_port_may_end_on_the_end_of_its_cards_as_1966_did(command, suite):
    ending = "echo 'Fortran runtime error: End of file' >&2; exit 2"
    assert command("check-port", "--", *by_name(suite, after=ending)).status == 0


def test_a_function_that_raises_or_hangs_is_a_failed_deck():
    assert "it raised ZeroDivisionError" in vmass.check_port(lambda _: 1 / 0).decks[0].cause
    assert "it hung" in vmass.check_port(lambda _: time.sleep(60), timeout=0.1).decks[0].cause


def test_outputs_made_elsewhere_are_judged(command, outputs):
    first = outputs / "start.txt"
    first.write_bytes(first.read_text().replace("\n", "\r\n").encode("utf-16"))
    step = outputs / "one-step.txt"
    system = " $JOB           VMASS\n $EXECUTE       IBJOB\n"
    underflow = "0UNDRFLOW AT 04657 IN MQ\n EPHEMERIS DATA"
    step.write_text(system + step.read_text().replace(" EPHEMERIS DATA", underflow))
    assert command("check-port", "--outputs", outputs).status == 0
    (outputs / "ellipse.txt").unlink()
    outcome = command("check-port", "--outputs", outputs, "--format", "json")
    assert failures(outcome) == {"ellipse": "there is no ellipse.txt"}


def test_nothing_of_the_users_is_replaced(command, outputs):
    assert command("check-port", "--outputs", outputs, "-o", outputs / "start.txt").status == 2
    (outputs / "sample.deck").write_text("mine")
    for option in "--write", "--outputs":
        status, _, err = command("check-port", option, outputs)
        assert status == 2 and "not the suite's deck" in err
    assert (outputs / "sample.deck").read_text() == "mine"


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ((), "give one of"),
        (("--write", "x", "--", "cat"), "give one of"),
        (("--", "./no-such-port"), "no-such-port: No such file"),
        (("--", os.devnull), "Permission denied"),
        (("--timeout", "0", "--", "cat"), "above zero"),
        (("-o", "report.csv", "--", "cat"), "cannot be written as .csv"),
        (("--outputs", "."), "no printout is here"),
        (("--outputs", "nowhere"), "nowhere: No such file"),
    ],
)
def test_bad_input_is_status_2(command, monkeypatch, tmp_path, words, cause):
    monkeypatch.chdir(tmp_path)
    status, out, err = command("check-port", *words)
    assert (status, out, list(tmp_path.iterdir())) == (2, "", [])
    assert cause in err


@pytest.mark.parametrize("port", ["./port", [], [1], 5, None, lambda _: None, ["./no-such-port"]])
def test_a_bad_port_raises_our_error(port):
    with pytest.raises(vmass.Error):
        vmass.check_port(port)
