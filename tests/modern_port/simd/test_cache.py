import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path

import numba
import pytest

from cards.examples import example_bytes
from modern_port.simd import cache

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("name", ["entry", "function"])
def test_only_the_first_run_compiles_and_it_says_so(run_afresh, name):
    assert [run_afresh(name), run_afresh(name)] == [(6.0, 1), (6.0, 0)]


def test_a_change_to_an_imported_file_is_noticed(package, run_afresh):
    run_afresh()
    (package / "constant.py").write_text("FACTOR = 5.0\n")
    assert run_afresh() == (15.0, 1)
    assert len(list(package.glob("__pycache__/*"))) == 1


def test_another_numba_compiles_afresh(run_afresh, monkeypatch):
    run_afresh()
    monkeypatch.setattr(cache, "_VERSIONS", ())
    assert run_afresh() == (6.0, 1)


def test_the_checked_mode_has_entries_of_its_own(run_afresh, monkeypatch):
    run_afresh()
    with monkeypatch.context() as patch:
        patch.setattr(cache, "IS_CHECKED", not cache.IS_CHECKED)
        assert run_afresh() == (6.0, 1)
    assert run_afresh() == (6.0, 0)


def test_a_damaged_entry_is_replaced_and_never_run(package, run_afresh):
    run_afresh()
    (entry,) = package.glob("__pycache__/*")
    sound, rng = entry.read_bytes(), random.Random(1966)
    damaged = [b"", sound[:50], sound[:-1], sound + b"\0", sound[:999] + bytes(4096) + sound[5095:]]
    for place in [0, len(sound) - 1, *rng.sample(range(len(sound)), 8)]:
        flipped = sound[place] ^ 1 << rng.randrange(8)
        damaged.append(sound[:place] + bytes([flipped]) + sound[place + 1 :])
    for content in damaged:
        entry.write_bytes(content)
        assert run_afresh() == (6.0, 1)
    assert run_afresh() == (6.0, 0)


def test_an_entry_under_the_name_of_another_is_not_run(package, run_afresh):
    run_afresh("entry"), run_afresh("function")
    entry, function = sorted(package.glob("__pycache__/*"))
    entry.write_bytes(function.read_bytes())
    assert run_afresh("entry") == (6.0, 1)


def test_numbas_own_setting_chooses_the_folder(package, run_afresh, tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "chosen"))
    assert [run_afresh(), run_afresh()] == [(6.0, 1), (6.0, 0)]
    assert [entry.parts[-3] for entry in tmp_path.rglob("*.nbc")] == ["chosen"]


@pytest.mark.skipif(sys.platform != "linux", reason="the home cache is placed by XDG_CACHE_HOME")
@pytest.mark.parametrize(("blocked", "used"), [([], "home"), (["home"], "temp")])
def test_a_read_only_install_caches_elsewhere(
    package, run_afresh, tmp_path, monkeypatch, blocked, used
):
    # A file in a folder's place stops even the superuser, which permissions would not.
    for path in [package / "__pycache__", *(tmp_path / name for name in blocked)]:
        path.touch()
    (tmp_path / "temp").mkdir()
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "home"))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temp"))
    assert [run_afresh(), run_afresh()] == [(6.0, 1), (6.0, 0)]
    assert list(Path(tmp_path, used).rglob("*.nbc"))


def test_with_nowhere_to_write_it_still_runs(package, run_afresh, tmp_path, monkeypatch):
    (package / "__pycache__").touch()
    monkeypatch.setenv("XDG_CACHE_HOME", str(package / "__pycache__"))
    monkeypatch.setattr(tempfile, "tempdir", str(package / "__pycache__"))
    assert run_afresh() == (6.0, 1)


def test_with_the_compiler_switched_off_a_command_says_so_in_a_line():
    done = subprocess.run(
        [sys.executable, "-m", "vmass", "propagate", "-"],
        input=example_bytes("sample"),
        env={**os.environ, "NUMBA_DISABLE_JIT": "1"},
        capture_output=True,
    )
    assert (done.returncode, done.stderr.count(b"\n")) == (2, 1)
    assert b"NUMBA_DISABLE_JIT is set" in done.stderr
