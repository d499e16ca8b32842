"""The 1966 job needs only f90nml, and anything else says which library it lacks.

`.ci/light` names a real light install in LIGHT_PYTHON. Without it, this Python runs with no
site-packages.
"""

import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import f90nml
import pytest

ROOT = Path(__file__).parent.parent


@pytest.fixture
def python(tmp_path, short_deck):
    short_deck()
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    if installed := os.environ.get("LIGHT_PYTHON"):
        program = [installed]
    else:
        shutil.copytree(Path(f90nml.__file__).parent, tmp_path / "libraries" / "f90nml")
        environment["PYTHONPATH"] = f"{ROOT}{os.pathsep}{tmp_path / 'libraries'}"
        program = [sys.executable, "-S"]

    def run(*words):
        return subprocess.run(
            [*program, *words], cwd=tmp_path, env=environment, capture_output=True, text=True
        )

    return run


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("example", "sample"),
        ("run short.deck", "STOPPING CONDITION"),
        ("run short.deck --format html", "no plot, which needs matplotlib"),
        ("run short.deck --format csv", "problem,"),
        ("run short.deck --format json", '"problems"'),
        ("verify --arithmetic ieee", "agree"),
        ("verify --arithmetic ieee --format html", "</html>"),
        ("diff short.deck short.deck", "agree"),
        ("cards check short.deck", "0 faults"),
        ("cards convert short.deck", "&problem"),
        ("cards tidy short.deck", "EFEMERIS"),
        ("cards show short.deck", "</svg>"),
        ("trace short.deck --steps 1", "VECTOR"),
    ],
)
def test_a_command_of_the_1966_job_works(python, line, expected):
    done = python("-m", "vmass", *shlex.split(line))
    assert (done.returncode, expected in done.stdout) == (0, True), done.stderr


def test_python_reads_a_deck_and_compares_printouts(python):
    script = """
import io, vmass
vmass.read_deck("short.deck").replace(stop_time=1).write("short.nml")
print(vmass.read_deck("short.nml"))
print([vmass.diff(io.StringIO("x = 1.0"), io.StringIO(f"x = {x}")).agrees for x in (1, 2)])
"""
    done = python("-c", script)
    assert done.stdout.endswith("\n[True, False]\n"), done.stderr


@pytest.mark.parametrize(
    "line",
    [
        "propagate short.deck",
        "target short.deck --body Moon --distance 2000",
        "free-return",
        "study",
    ],
)
def test_another_command_names_the_missing_library_in_a_line(python, line):
    done = python("-m", "vmass", *shlex.split(line))
    assert (done.returncode, done.stderr.count("\n")) == (2, 1), done.stderr
    assert done.stderr.startswith(
        ("vmass: error: this needs numpy", "vmass: error: this needs numba")
    )
