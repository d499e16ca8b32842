"""Time and peak memory of `vmass run` in each arithmetic. It takes about a minute.

    python benchmarks/arithmetic.py

Every run is a new process, so start-up counts. "Plain Python" is what an installation without a
C compiler gets. All the printouts in 7094 arithmetic must be the same.
"""

import shutil
import sys
import tempfile
from pathlib import Path

from processes import Run, race

import legacy
from cards.examples import example_bytes

PROBLEMS = 100


def without_machine_code(package: Path, place: Path) -> Path:
    shutil.copytree(package, place / package.name, ignore=shutil.ignore_patterns("*.so"))
    return place


def check(runs: dict[str, Run]) -> None:
    if any(run.status for run in runs.values()):
        sys.exit("a job failed")
    if len({run.output for name, run in runs.items() if "IEEE" not in name}) > 1:
        sys.exit("the printouts differ")


def main(folder: Path) -> None:
    sample, many = folder / "sample.deck", folder / "many.deck"
    sample.write_bytes(example_bytes("sample"))
    more = "".join(f"PROBLEM {number:17}.\n" for number in range(2, PROBLEMS + 1))
    many.write_text(sample.read_text() + more)
    plain = without_machine_code(Path(legacy.__file__).parent, folder / "plain")
    compiled = {"7094, compiled": (folder, "run", sample)}
    ieee = {"IEEE": (folder, "run", sample, "--arithmetic", "ieee")}
    check(race("The sample", compiled | ieee, rounds=7))
    check(race("The sample", compiled | {"7094, plain Python": (plain, "run", sample)}, rounds=1))
    check(race(f"{PROBLEMS} problems", {"7094, compiled": (folder, "run", many)}, rounds=1))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
