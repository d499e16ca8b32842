"""CPU time and peak memory of `vmass propagate` for a million rows, and for an OEM of many burns.

python benchmarks/many_rows.py [--formats csv json text]

The peer is Python's own csv module, writing a table of the same shape.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from cards.examples import example_bytes

PROPAGATE = (sys.executable, "-m", "vmass", "propagate")
ORBIT = "&system kind='solar', epoch='2026-04-03' /\n&spacecraft periapsis=7000, stop_time={} /\n"
PEER = """
import csv, sys, numpy
table = numpy.random.default_rng(0).normal(0, 1e4, (10**6, 15))
csv.writer(open(sys.argv[1], "w")).writerows(row.tolist() for row in table)
"""


def cost(*words):
    """Seconds of CPU and megabytes."""
    _, status, usage = os.wait4(subprocess.Popen(words).pid, 0)
    assert status == 0, words
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 2 ** (
        10 + 10 * (sys.platform == "darwin")
    )


def many_rows(folder, formats):
    deck, output = folder / "sample.deck", folder / "output"
    deck.write_bytes(example_bytes("sample"))
    peer = cost(sys.executable, "-c", PEER, output)
    print("| Format | 16 rows | A million | Python's csv | Ratios |\n|---|---|---|---|---|")
    for form in formats:
        words = (*PROPAGATE, deck, "--format", form, "-o", output)
        cost(*words)  # compiles
        few, many = cost(*words), cost(*words, "--interval", "7.04e-5")
        cells = [f"{seconds:.1f} s, {size:.0f} MB" for seconds, size in (few, many, peer)]
        print(
            f"| {form} | {' | '.join(cells)} | {many[0] / peer[0]:.2f}, {many[1] / peer[1]:.2f} |"
        )


def many_burns(folder):
    namelist, oem, text = (folder / name for name in ("burns.nml", "burns.oem", "burns.txt"))
    print("\n| Burns | As text | As an OEM | That OEM flown |\n|---|---|---|---|")
    for count in (100, 500, 2500):
        burns = (f"&burn time={1000 * n + 500}, delta_v=0, 0, 1e-4 /\n" for n in range(count))
        namelist.write_text(ORBIT.format(1000 * count) + "".join(burns))
        runs = (namelist, text), (namelist, oem), (oem, text)
        times = (cost(*PROPAGATE, source, "-o", output)[0] for source, output in runs)
        print(f"| {count} | {' | '.join(f'{seconds:.1f} s' for seconds in times)} |")


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("--formats", nargs="+", default=["csv", "json", "text"])
    formats = parser.parse_args().formats
    with tempfile.TemporaryDirectory() as folder:
        many_rows(Path(folder), formats)
        many_burns(Path(folder))


if __name__ == "__main__":
    main()
