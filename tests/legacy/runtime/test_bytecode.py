import os
import shutil
import subprocess
import sys

import pytest

from legacy.runtime import bytecode, rewriting
from legacy.runtime.bytecode import cached


@pytest.fixture
def folder(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "pycache_prefix", str(tmp_path / "cache"))
    monkeypatch.setattr(sys, "dont_write_bytecode", False)
    return tmp_path / "cache"


def test_a_result_is_kept_for_its_routine_and_kind(folder):
    assert cached("SPACE", "one", lambda: 1) == cached("SPACE", "one", lambda: 2) == 1
    assert (cached("SPACE", "other", lambda: 3), cached("EPHEM", "one", lambda: 4)) == (3, 4)


@pytest.mark.parametrize("name", ["space.py", "ibm7094/order.py", "runtime/probes.py"])
def test_it_is_made_again_after_an_edit(folder, monkeypatch, tmp_path, name):
    copy = shutil.copytree(rewriting.path_of("SPACE").parent, tmp_path / "legacy")
    monkeypatch.setattr(rewriting, "_LEGACY", copy)
    monkeypatch.setattr(bytecode, "_MAKERS", [copy / "runtime" / p.name for p in bytecode._MAKERS])
    monkeypatch.setattr(bytecode, "_origin", bytecode._origin.__wrapped__)  # As in a new process.
    cached("SPACE", "one", lambda: 1)
    (copy / name).write_text("")
    assert cached("SPACE", "one", lambda: 2) == 2


@pytest.mark.parametrize("length", [0, 4, -1])
def test_a_file_that_is_cut_short_is_made_again(folder, length):
    cached("SPACE", "one", lambda: "first")
    [file] = folder.rglob("space.*-one.pyc")
    file.write_bytes(file.read_bytes()[:length])
    assert cached("SPACE", "one", lambda: "second") == "second"


def test_nothing_is_kept_if_python_may_not_or_cannot_write(folder, monkeypatch):
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    assert cached("SPACE", "one", lambda: 1) == 1 and not folder.exists()
    monkeypatch.setattr(sys, "dont_write_bytecode", False)
    folder.touch()
    assert cached("SPACE", "one", lambda: 2) == 2


def test_a_second_trace_is_the_same_as_the_first(short_deck, folder):
    command = sys.executable, "-m", "vmass", "trace", "--octal", short_deck()
    settings = os.environ | {"PYTHONPYCACHEPREFIX": str(folder), "PYTHONDONTWRITEBYTECODE": ""}
    first = subprocess.check_output(command, env=settings)
    assert list(folder.rglob("vector.*-7094probed.pyc"))
    assert subprocess.check_output(command, env=settings) == first
