"""How well `vmass check-port` finds seeded slips, and how long it takes.

    python benchmarks/ports.py [--seed N] [--count N]
    python benchmarks/ports.py --listing PROGRAM.f [--seed N] [--count N]

The first form draws slips from our own generator, and plants them in our own port. The second is
the harder test. It edits the text of a FORTRAN port, which is not part of this project, by rules
that share nothing with that generator, and compiles each copy with gfortran. It also checks that
the unchanged text conforms under several sets of flags.

A slip that passes is run on random decks, to learn whether it can change a printout at all.
"""

import argparse
import random
import re
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import vmass
from legacy.runtime.mutants import printout_with
from legacy.runtime.slips import KINDS, all_slips
from vmass.ports.lines import read_lines
from vmass.ports.suite import CASES

DOUBLES = "-fdefault-real-8 -fdefault-double-8"
RIGHT_FLAGS = (
    "-O0",
    "-O2",
    "-O3 -march=native",
    "-Ofast -march=native",
    "-O0 -mfpmath=387",
    "-O2 -mfpmath=387",
    "-O2 -freal-8-real-10",
    "-O2 -freal-8-real-16",
)
RANDOM_DECKS = 60
# On a random deck, more than this share of a line's greatest number is more than rounding.
ROUNDING = 1e-9

RELATIONS = (".LT.", ".LE.", ".GT.", ".GE.", ".EQ.", ".NE.")
SUBSCRIPTS = re.compile(r"\b(?:V|F|VI|TEMP|WD|IPRTI?|INCHK)\(([^()]*)\)")
NO_CODE = re.compile(
    r"FORMAT|SUBROUTINE|INCLUDE|COMMON|CHARACTER|DIMENSION|DOUBLE|SAVE|^END$|CONTINUE|BLOCK|READ|'"
)


class Planted(NamedTuple):
    routine: str
    number: int | None
    words: str
    port: list[str] | Callable[[str], str]


def own_slips(rng: random.Random) -> Iterator[Planted]:
    slips = all_slips()
    while True:
        kind = rng.choice(KINDS)
        of_kind = [slip for slip in slips if slip.kind == kind]
        [slip] = rng.choices(of_kind, [each.weight for each in of_kind])
        yield Planted(slip.routine, slip.number, slip.words, partial(own_port, slip))


def own_port(slip, deck: str) -> str:
    # The suite's short decks take under 50 steps, so a run that passes 2000 is going nowhere.
    is_short = any(deck == case.text for case in CASES)
    return printout_with(slip, deck, step_limit=2000 if is_short else 30_000)


def edits(code: str, kind: str, rng: random.Random) -> Iterator[tuple[int, int, str]]:
    """Each spot in a line at which a slip of this kind can be made, with one such slip."""
    outside = SUBSCRIPTS.sub(lambda cell: "X" * len(cell[0]), code)
    is_data = code.lstrip().startswith("DATA")
    if kind == "sign":
        for found in re.finditer(r"(?<!\dD)[-+]", outside):
            is_unary = outside[: found.start()].rstrip()[-1:] in "=("
            yield *found.span(), "-" if found[0] == "+" else "" if is_unary else "+"
    elif kind == "operator" and not is_data:
        for found in re.finditer(r"(?<!\*)[*/](?!\*)", outside):
            yield *found.span(), rng.choice("/+" if found[0] == "*" else "**-")
    elif kind == "power":
        for found in re.finditer(r"\*\*(\d)", code):
            yield *found.span(), rng.choice(["**3" if found[1] == "2" else "**2", f"*{found[1]}"])
    elif kind == "comparison":
        for found in re.finditer("|".join(map(re.escape, RELATIONS)), code):
            yield *found.span(), rng.choice([each for each in RELATIONS if each != found[0]])
    elif kind == "digit":
        for found in re.finditer(r"\d+\.\d*|(?<![A-Z])\.\d+|(?<=[A-Z]\.)\d+", outside):
            place = rng.choice([i for i in range(*found.span()) if code[i] != "."][:10])
            yield place, place + 1, rng.choice("0123456789".replace(code[place], ""))
    elif kind == "subscript":
        for cell in SUBSCRIPTS.finditer(code):
            for found in re.finditer(r"\d+", cell[1]):
                value = int(found[0]) + rng.choice((-1, 1, -1, 1, -2, 2, 4))
                if 0 < value <= 16:
                    yield cell.start(1) + found.start(), cell.start(1) + found.end(), str(value)
    elif kind == "dropped" and not re.match(r" *(DO |DATA)", code):
        yield 0, len(code), "CONTINUE"


def code_lines(lines: list[str]) -> Iterator[tuple[int, str, int | None]]:
    """The index, routine and statement number of each line that holds something to mistype."""
    routine, number, is_code = "MAIN", None, False
    for index, line in enumerate(lines):
        code = line[6:72].strip()
        if line.startswith("C") or not code:
            continue
        if name := re.match(r"SUBROUTINE (\w+)|(BLOCK DATA)", code):
            routine, number = name[1] or name[2], None
        if line[5] == " ":
            is_code = not NO_CODE.search(code)
            # A label that the restoration made up is no 1966 number.
            if line[:5].strip() and "FORMAT" not in code and "INFERRED" not in line:
                number = int(line[:5])
        if is_code and routine != "DINPT" and "GUESSED" not in line:
            yield index, routine, number


def compiled(text: str, listing: Path, folder: Path, flags: str) -> list[str] | None:
    (folder / "port.f").write_text(text)
    options = ["-std=legacy", "-w", "-ffixed-line-length-none", f"-I{listing.parent}"]
    command = ["gfortran", *options, *flags.split(), folder / "port.f", "-o", folder / "port"]
    failed = subprocess.run(command, capture_output=True).returncode
    return None if failed else [str(folder / "port")]


def without_marks(listing: Path) -> list[str]:
    return [line[:72].ljust(72) for line in listing.read_text().splitlines()]


def fortran_slips(rng: random.Random, listing: Path, folder: Path) -> Iterator[Planted]:
    places, lines = list(code_lines(listing.read_text().splitlines())), without_marks(listing)
    while True:
        kind = rng.choice([each for each in KINDS if each != "name"])
        spots = [
            (place, edit) for place in places for edit in edits(lines[place[0]][6:], kind, rng)
        ]
        (index, routine, number), (start, end, typed) = rng.choice(spots)
        right = lines[index]
        wrong = right[: 6 + start] + typed + right[6 + end :]
        text = "\n".join([*lines[:index], wrong, *lines[index + 1 :], ""])
        if port := compiled(text, listing, folder, f"-O1 {DOUBLES}"):
            yield Planted(routine, number, f"{wrong.strip()}  for  {right.strip()}", port)


def random_deck(rng: random.Random) -> str:
    def card(name: str, *values: float) -> str:
        return name.ljust(8) + "".join(f"{value:18.6f}" for value in values)

    def some(size: float) -> list[float]:
        return [rng.uniform(-size, size) for _ in range(3)]

    start, size = rng.uniform(0, 5), rng.choice((1e4, 3e4, 1.5e5))
    cards = [
        card("PRINT", rng.uniform(1, 9)).ljust(41) + "".join(rng.sample("0123", 3)),
        card("POSITION", start, *some(size)),
        card("VELOCITY", *some(9e5 / size**0.5)),
        card("EFEMERIS", rng.uniform(0, 600), 0.549, 207747.2, rng.choice((0.012, 0.3))),
        card("ACCURACY", rng.choice((1e-3, 1e-4, 1e-5))),
        card("STOP", start + rng.uniform(1, 20), 3444, rng.choice((938, 1e5))),
        card("PROBLEM", 1),
        card("VELOCITY", *some(9e5 / size**0.5)),
        card("PROBLEM", 2),
    ]
    return "".join(f"{each}\n" for each in cards)


def matters(port: list[str] | Callable[[str], str]) -> bool:
    """Whether a port differs from ours beyond rounding on some random deck."""
    rng = random.Random(1)
    for deck in (random_deck(rng) for _ in range(RANDOM_DECKS)):
        ours = read_lines(printout_with(None, deck))
        times = [line.numbers[0] for line in ours if line.label == "TRAJECTORYTIME"]
        if any(abs(a - b) < 1e-2 for a, b in pairwise(times)):
            continue  # A crossing that is announced again and again, as rounding decides.
        run = partial(subprocess.run, input=deck, text=True, capture_output=True, timeout=20)
        theirs = read_lines(port(deck) if callable(port) else run(port).stdout)
        if [line.label for line in ours] != [line.label for line in theirs]:
            return True
        for one, other in zip(ours, theirs, strict=True):
            bound = ROUNDING * max(map(abs, one.numbers), default=0)
            bound *= 100 if one.label == "VMMAGNRATE" else 1  # It is a small difference.
            if not all(
                abs(a - b) <= bound for a, b in zip(one.numbers, other.numbers, strict=True)
            ):
                return True
    return False


def timed(port: list[str] | Callable[[str], str]) -> tuple[vmass.PortResult, float]:
    start = time.perf_counter()
    return vmass.check_port(port), time.perf_counter() - start


def check_right_ports(listing: Path, folder: Path) -> None:
    text = "\n".join([*without_marks(listing), ""])
    for flags in RIGHT_FLAGS:
        if port := compiled(text, listing, folder, f"{flags} {DOUBLES}"):
            start = time.perf_counter()
            report = subprocess.run(["vmass", "check-port", "--", *port], capture_output=True)
            verdict = report.stdout.decode().splitlines()[-1]
            print(f"{flags:24}{time.perf_counter() - start:5.1f} s  {verdict}", flush=True)


def measure(slips: Iterator[Planted], count: int) -> None:
    seconds, missed, harmless, routines, statements, named = [], 0, 0, 0, 0, 0
    for slip, _ in zip(slips, range(count), strict=False):
        result, taken = timed(slip.port)
        places = [(each.routine, each.statement) for each in result.suspects if each.slips]
        if result.agrees:
            is_missed = matters(slip.port)
            missed, harmless = missed + is_missed, harmless + (not is_missed)
            outcome = "MISSED" if is_missed else "harmless"
        else:
            seconds.append(taken)
            has_routine = [each.routine for each in result.suspects[:1]] == [slip.routine]
            has_statement = slip[:2] in places[:3]
            routines, statements = routines + has_routine, statements + has_statement
            named += bool(places)
            outcome = f"routine {'yes' if has_routine else 'NO'}, "
            outcome += f"statement {'yes' if has_statement else 'NO'} of {len(places)}"
        print(f"{taken:5.1f} s  {outcome:34}{slip.routine} {slip.number}: {slip.words}", flush=True)
    caught = len(seconds)
    print(f"\n{count} slips; {harmless} change no printout; {caught} caught, {missed} missed")
    print(f"The right routine first               {routines / caught:.0%}")
    print(f"The right statement among first three {statements / caught:.0%}")
    print(f"A slip named                          {named / caught:.0%}")
    print(f"Seconds: median {statistics.median(seconds):.1f}, most {max(seconds):.1f}")


def main(folder: Path) -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--listing", type=Path)
    parser.add_argument("--seed", type=int, default=1966)
    parser.add_argument("--count", type=int, default=15)
    arguments = parser.parse_args()
    rng = random.Random(arguments.seed)
    if arguments.listing:
        check_right_ports(arguments.listing, folder)
        measure(fortran_slips(rng, arguments.listing, folder), arguments.count)
    else:
        measure(own_slips(rng), arguments.count)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
