"""What `vmass verify` catches with and without `--noise`, and how often that fails by chance.

    python benchmarks/noise.py

It takes some three minutes, and needs Cython and a C compiler. tests/legacy/test_mutations.py
makes its mutants with the functions here. The gain is tried at 1, 2 and 5 times each power of ten.
"""

import os
import random
import re
import shutil
import subprocess
import sys
import tempfile
from bisect import bisect_left
from decimal import Decimal
from pathlib import Path

import golden
import legacy
from golden.noise import LIMIT, judge_by_noise
from vmass.printouts.arguments import DEFAULT_COPIES
from vmass.printouts.copies import fly_copies

# The gain is the exponential of this and two more terms, so to add x is to scale it by 1 + x.
GAIN_TERM = "1.13756474179255"
GAIN_CHANGES = [Decimal(f"{digit}e{power}") for power in range(-14, -3) for digit in (1, 2, 5)]
POOL, TRIALS = 200, 20_000

GUARD_BIT = {
    "a & FRACTION, b & FRACTION": "2 * (a & FRACTION), 2 * (b & FRACTION)",
    "if a ^ b < MINUS:\n": "characteristic -= 1\n    if a ^ b < MINUS:\n",
    "if fraction > FRACTION:": "while fraction > FRACTION:",
}


def mutant(folder: Path, file: str, changes: dict[str, str]) -> Path:
    """Return `folder`, with a copy of `legacy` in it that has these changes to one file."""
    package = shutil.copytree(Path(legacy.__file__).parent, folder / "legacy", dirs_exist_ok=True)
    text = (package / file).read_text()
    for right, wrong in changes.items():
        assert text.count(right) == 1, right
        text = text.replace(right, wrong)
    (package / file).write_text(text)
    return folder


def with_gain_changed(folder: Path, change: Decimal) -> Path:
    return mutant(folder, "input.py", {GAIN_TERM: str(Decimal(GAIN_TERM) + change)})


def with_guard_bit(folder: Path) -> Path:
    """Addition keeps one more bit of the smaller term, until the sum has been normalised."""
    mutant(folder, "ibm7094/double.py", GUARD_BIT)
    build = [sys.executable, "-m", "Cython.Build.Cythonize", "-iq", "legacy/ibm7094/double.py"]
    subprocess.run(
        build, cwd=folder, env={**os.environ, "CFLAGS": "-O1 -g0"}, check=True, capture_output=True
    )
    return folder


def verify(folder: Path, *options: str) -> subprocess.CompletedProcess[str]:
    search_path = os.pathsep.join(map(str, (folder, Path(legacy.__file__).parent.parent)))
    return subprocess.run(
        [sys.executable, "-B", "-m", "vmass", "verify", *options],
        cwd=folder,
        env={**os.environ, "PYTHONPATH": search_path},
        capture_output=True,
        text=True,
    )


def smallest_caught(folder: Path, sign: int, *options: str) -> Decimal:
    """By bisection, which takes it that a greater change is caught too."""

    def is_caught(change: Decimal) -> bool:
        return verify(with_gain_changed(folder, sign * change), *options).returncode == 1

    return sign * GAIN_CHANGES[bisect_left(GAIN_CHANGES, True, key=is_caught)]


def false_alarms() -> float:
    """The share of trials in which one copy, standing in for 1966, fails against some others."""
    import numpy as np

    texts = fly_copies([("7094", nudges) for nudges in range(POOL)], lambda _: None)
    copies = [golden.read_printout(text, "copy") for text in texts]
    test = judge_by_noise(golden.printed_pages(), copies)
    # In the whole pool's noises. What is left of one after the scatter is the half unit.
    values = np.array([test.noises_of(copy) for copy in copies])
    floors = np.array([1 - (f.scatter.deviation / f.scatter.noise) ** 2 for f in test.fields])
    draw, failures = random.Random(1966).sample, 0
    for _ in range(TRIALS):
        one, *others = draw(range(POOL), 1 + DEFAULT_COPIES)
        noises = np.sqrt(values[others].var(axis=0, ddof=1) + floors)
        failures += any(abs(values[one] - values[others].mean(axis=0)) > LIMIT * noises)
    return failures / TRIALS


def main(folder: Path) -> None:
    guarded = with_guard_bit(folder / "guard")
    for options in (), ("--noise",):
        print(" ".join(("vmass verify", *options)))
        report = verify(guarded, *options).stdout.splitlines()
        print(
            "  A guard bit:",
            *(line.strip() for line in report if re.match(r" +\d+ fields? beyond", line)),
        )
        changes = (smallest_caught(folder / "gain", sign, *options) for sign in (-1, 1))
        print("  The gain, caught from: {:+.0e} and {:+.0e}".format(*changes), flush=True)
    print(f"A true model fails in {false_alarms():.2%} of {TRIALS:,} draws from {POOL} copies")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
