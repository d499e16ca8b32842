"""How often `vmass diff 1966` fails a right port, and how many slips it passes.

    python benchmarks/diff_verdicts.py [--copies N] [--slips N]
    python benchmarks/diff_verdicts.py --write

A right port is our own with the last bits of the starting z changed, which changes every later
rounding. A slip is one mistyped statement, or a constant that is wrong by a little. Each printout
is judged by default, and with a plain `--tolerance 2e-9`. A slip escapes if only the latter fails
it. It is then tried from other starts: one that does no more than change the rounding fails the
plain tolerance about as often as a right port does.

`--write` measures golden/data/bounds.txt, on other copies than those that are judged.
"""

import argparse
import ast
import io
import math
import random
from collections import Counter
from decimal import Decimal

import golden
import vmass
from cards.examples import example_bytes
from golden import bounds
from golden.fields import is_vector
from golden.noise import Scatter, values_of
from golden.printed import DATA
from legacy.runtime.arithmetics import NAMES
from legacy.runtime.mutants import printout_with
from legacy.runtime.slips import KINDS, Slip, all_slips
from legacy.runtime.statements import all_statements
from vmass.printouts.copies import NUDGE, fly_copy
from vmass.workers import process_pool

MEASURED_COPIES = 100
START_Z = "195.9727"
RETRIALS = 20
TINY_CHANGES = [sign * 10.0**power for power in range(-12, -6) for sign in (-1, 1)]
HEADER = """\
# What can move each field of the sample: a page, a line, and then noise/doubt for each field.
# Both are shares of the vector's length. golden/bounds.py says how they are used.
# Written by `python benchmarks/diff_verdicts.py --write`, from {} copies in each arithmetic.
"""


def verdicts(printout: str) -> tuple[bool, bool]:
    """Whether it agrees by default, and at a plain tolerance."""
    plainly = vmass.diff("1966", io.StringIO(printout), tolerance=2e-9).agrees
    return vmass.diff("1966", io.StringIO(printout)).agrees, plainly


def judge_copy(copy: tuple[str, int]) -> tuple[bool, bool]:
    return verdicts(fly_copy(copy))


def judge_slip(slip: Slip, nudges: int = 0) -> tuple[bool, bool]:
    z = str(Decimal(START_Z) + nudges * NUDGE).rjust(18)
    deck = example_bytes("sample").decode().replace(START_Z.rjust(18), z)
    return verdicts(printout_with(slip, deck, step_limit=12_000))


def typing_slips(count: int) -> list[Slip]:
    """As many of each kind, since most of all the slips are subscripts."""
    slips = all_slips()
    random.Random(1966).shuffle(slips)
    return [
        s for kind in KINDS for s in [s for s in slips if s.kind == kind][: count // len(KINDS)]
    ]


def tiny_slips(count: int) -> list[Slip]:
    """Constants that are wrong by 1e-12 to 1e-7 of themselves, where a wider bound would tell."""
    slips = [
        Slip(statement, "digit", node.col_offset, node.end_col_offset, repr(node.value * (1 + x)))
        for statement in all_statements()
        if statement.kind == "plain" and statement.text.startswith(("V[", "F["))
        for node in ast.walk(ast.parse(statement.text))
        if isinstance(node, ast.Constant) and isinstance(node.value, float) and node.value
        for x in TINY_CHANGES
    ]
    return random.Random(1966).sample(slips, min(count, len(slips)))


def measure(copies: int, slips: int) -> None:
    with process_pool(copies + slips) as pool:
        for arithmetic in NAMES:
            found = pool.map(judge_copy, [(arithmetic, nudges) for nudges in range(copies)])
            by_default, plainly = (copies - sum(each[n] for each in found) for n in (0, 1))
            print(
                f"{copies} right ports, {arithmetic}: {by_default} fail by default, "
                f"{plainly} at a plain 2e-9",
                flush=True,
            )
        for title, chosen in ("typing", typing_slips(slips)), ("tiny", tiny_slips(slips)):
            found = pool.map(judge_slip, chosen)
            counts = Counter(found)
            print(
                f"{len(chosen)} {title} slips: {counts[False, False]} fail both ways, "
                f"{counts[True, True]} pass both ways, {counts[True, False]} escape",
                flush=True,
            )
            for slip, outcome in zip(chosen, found, strict=True):
                if outcome == (True, False):
                    again = pool.starmap(judge_slip, [(slip, n + 1) for n in range(RETRIALS)])
                    caught = sum(not plainly for _, plainly in again)
                    print(f"  {slip}; a plain 2e-9 fails it from {caught} of {RETRIALS} starts")


def write_bounds() -> None:
    wanted = [(name, -nudges) for name in NAMES for nudges in range(1, MEASURED_COPIES + 1)]
    with process_pool(len(wanted)) as pool:
        copies = [golden.read_printout(text, "copy") for text in pool.map(fly_copy, wanted)]
    scatters = map(Scatter.of, zip(*map(values_of, copies), strict=True))
    rows = []
    for page_number, page in enumerate(golden.printed_pages().pages, 1):
        for line_number, line in enumerate(page, 1):
            own = [next(scatters) for _ in line.fields()]
            cells = []
            for field, scatter in zip(line.fields(), own, strict=True):
                length = float(abs((own[-1] if is_vector(line) else scatter).mean)) or math.inf
                doubt = abs(field.evidence.nearest(scatter.mean) - scatter.mean)
                noise = scatter.noise if scatter.mean else Decimal(0)
                cells.append(f"{float(noise) / length:.1e}/{float(doubt) / length:.1e}")
            if cells:
                rows.append(f"{page_number:2} {line_number:2} {' '.join(cells)}\n")
    path = DATA / bounds.FILE
    path.write_text(HEADER.format(MEASURED_COPIES) + "".join(rows).replace("0.0e+00", "0"))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--copies", type=int, default=60, help="in each arithmetic")
    parser.add_argument("--slips", type=int, default=48, help="of each of the two sorts")
    parser.add_argument("--write", action="store_true", help="measure the bounds anew")
    options = parser.parse_args()
    # A worker finds its function by the module's name, which `__main__` is not.
    import diff_verdicts

    if options.write:
        write_bounds()
    else:
        diff_verdicts.measure(options.copies, options.slips)
