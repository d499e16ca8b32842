"""CPU time and peak memory of `vmass diff` on long files. Needs Linux or macOS.

    python benchmarks/diff.py

Each pair differs only in last digits, and so agrees. It is timed whole and at a quarter of its
length: linear time gives a ratio of 4, or less where starting Python counts.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from cards.examples import example_bytes

VMASS = sys.executable, "-m", "vmass"
RSS_UNIT = 1 if sys.platform == "darwin" else 1024


def write_printouts(one: Path, other: Path, kind: str, share: float) -> None:
    """The sample, printed so often as to fill that share of 26 MB."""
    interval = f"{({'text': 0.0069, 'csv': 0.0033}[kind]) / share:.4f}"[1:].encode()
    deck = example_bytes("sample").replace(b"   5.", interval, 1)
    run = "run", "-", "--arithmetic", "ieee", "--format", kind, "-o", one
    subprocess.run([*VMASS, *run], input=deck, check=True)
    # Line by line, for a child's peak memory starts from that of this process.
    with one.open("rb") as source, other.open("wb") as copy:
        for line in source:
            copy.write(
                line.replace(b"5202682347", b"5202682348").replace(b"52.02682347", b"52.02682348")
            )


def write_line(one: Path, other: Path, share: float) -> None:
    """That share of 80,000 numbers on one line, all of which differ."""
    for path, last in (one, 1), (other, 2):
        path.write_text(" ".join(f"{n}.00000000000{last}" for n in range(1, int(80_000 * share))))


def measure(one: Path, other: Path) -> tuple[float, float]:
    with subprocess.Popen([*VMASS, "diff", one, other], stdout=subprocess.PIPE) as process:
        report = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status or b"Worst difference" not in report:
        sys.exit(report.decode())
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss * RSS_UNIT / 1e6


def main(folder: Path) -> None:
    one, other = folder / "a", folder / "b"
    print(f"{'':10}{'MB':>6}{'CPU s':>8}{'peak MB':>9}{'time over a quarter':>21}")
    for kind in "text", "csv", "one line":
        runs = []
        for share in 0.25, 1:
            if kind == "one line":
                write_line(one, other, share)
            else:
                write_printouts(one, other, kind, share)
            runs.append(min(measure(one, other) for _ in range(2)))
        (quarter, _), (seconds, peak) = runs
        size = one.stat().st_size / 1e6
        print(f"{kind:10}{size:6.1f}{seconds:8.2f}{peak:9.0f}{seconds / quarter:21.1f}", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
