"""Whole commands, timed. Needs Linux or macOS."""

import os
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

RSS_UNIT = 1 if sys.platform == "darwin" else 1024


class Run(NamedTuple):
    wall: float
    cpu: float
    megabytes: float
    status: int
    output: bytes


def vmass(place: Path, *words: object) -> Run:
    """Python looks in its working folder first, so a package in `place` is the one used."""
    command = [sys.executable, "-m", "vmass", *map(str, words)]
    # As after an installation, each side has its bytecode, and buffers its output.
    unwanted = ("PYTHONDONTWRITEBYTECODE", "PYTHONUNBUFFERED")
    environment = {name: value for name, value in os.environ.items() if name not in unwanted}
    start = time.perf_counter()
    with subprocess.Popen(command, cwd=place, env=environment, stdout=subprocess.PIPE) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    wall, cpu = time.perf_counter() - start, usage.ru_utime + usage.ru_stime
    return Run(
        wall, cpu, usage.ru_maxrss * RSS_UNIT / 1e6, os.waitstatus_to_exitcode(status), output
    )


def race(title: str, contenders: Mapping[str, Sequence[object]], rounds: int) -> dict[str, Run]:
    """Each contender is a place and some words. Print its best run, and ratios to the first's."""
    turns = [[vmass(*each) for each in contenders.values()] for _ in range(rounds)]
    runs = zip(contenders, zip(*turns, strict=True), strict=True)
    best = {name: min(own, key=lambda run: run.cpu) for name, own in runs}
    first = next(iter(best.values()))
    print(f"\n{title:32}{'wall s':>8}{'CPU s':>8}{'ratio':>7}{'peak MB':>9}{'ratio':>7}")
    for name, run in best.items():
        seconds = f"{run.wall:8.2f}{run.cpu:8.2f}{run.cpu / first.cpu:7.2f}"
        memory = f"{run.megabytes:9.0f}{run.megabytes / first.megabytes:7.2f}"
        print(f"  {name:30}{seconds}{memory}", flush=True)
    return best
