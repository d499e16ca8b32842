"""Odd places for a result: nothing is lost, and a refusal gives its cause."""

import subprocess
import sys

import pytest


def shell(script, folder):
    script = f'vmass() {{ "{sys.executable}" -m vmass "$@"; }}; {script}'
    return subprocess.run(["sh", "-c", script], cwd=folder, capture_output=True, text=True)


@pytest.mark.parametrize(("name", "cause"), [("", "name is empty"), ("new/", "Is a directory")])
def test_what_is_no_file_name_is_refused(command, monkeypatch, tmp_path, name, cause):
    monkeypatch.chdir(tmp_path)
    status, _, err = command("example", "sample", "-o", name)
    assert (status, cause in err, list(tmp_path.iterdir())) == (2, True, [])


def test_a_stream_opened_for_appending_keeps_what_it_held(tmp_path):
    shell("echo first > log; vmass example sample -o /dev/stdout >> log", tmp_path)
    assert (tmp_path / "log").read_text().startswith("first\nPRINT")


def test_a_deck_on_standard_input_is_not_replaced(short_deck):
    path = short_deck()
    cards = path.read_text()
    result = shell(f"vmass run - -o {path.name} < {path.name}", path.parent)
    assert "would replace the input" in result.stderr
    assert path.read_text() == cards


def test_a_closed_standard_output_is_named(tmp_path):
    result = shell("vmass example sample >&-", tmp_path)
    assert (result.returncode, result.stderr) == (2, "vmass: error: standard output is closed\n")
