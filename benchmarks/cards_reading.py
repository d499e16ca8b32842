"""Time to read and check a job, against its number of problems.

    python benchmarks/cards_reading.py

Each problem has all seven cards, and differs in its number and one coordinate. The peer is
f90nml alone, which checks nothing, on the same namelist. Each card medium is set against the
same deck as text.
"""

import math
import time
from collections.abc import Callable
from functools import partial

import f90nml

from cards import parse_deck
from cards.examples import example_bytes
from cards.media.columns import columns_of
from cards.media.writing import punched
from cards.sense import senseless
from cards.writing import as_namelist

SIZES = (100, 1_000, 5_000)
ROUNDS = 2
MEDIA = ("cbn", "bin", "h80", "p7b", "tap", "ebcdic")
# f90nml's time grows faster than the number of groups.
LARGEST_FOR_PEER = 1_000


def deck_of(size: int) -> str:
    sample = example_bytes("sample").decode()
    return "".join(
        sample.replace("     195.9727", f"{195 + number / size:13.6f}").replace(
            "      1.\n", f"{number:7}.\n"
        )
        for number in range(1, size + 1)
    )


def check(data: str | bytes, size: int, *, strict: bool = False) -> None:
    deck = parse_deck(data.encode() if isinstance(data, str) else data, "job", strict=strict)
    assert len(deck.problems) == size and not senseless(deck)


def contenders(size: int) -> dict[str, Callable[[], object]]:
    deck = deck_of(size)
    typed = " ".join(filter(None, deck.lower().split(" ")))
    namelist = as_namelist(parse_deck(deck.encode(), "job"))
    calls: dict[str, Callable[[], object]] = {
        "deck": partial(check, deck, size),
        "deck, --strict": partial(check, deck, size, strict=True),
        "deck, out of columns": partial(check, typed, size),
        "namelist": partial(check, namelist, size),
    }
    images = deck.splitlines()
    calls |= {medium: partial(check, punched(images, medium), size) for medium in MEDIA}
    octal = ("".join(f"{column:04o}" for column in columns_of(image)) for image in images)
    calls["~raw"] = partial(check, "".join(f"~raw{digits}\n" for digits in octal), size)
    calls["IBSYS job"] = partial(check, f"$JOB\n$IBFTC MAIN\n      END\n$DATA\n{deck}~\n", size)
    if size <= LARGEST_FOR_PEER:
        calls["f90nml alone"] = partial(f90nml.reads, namelist)
    return calls


def main() -> None:
    jobs = {size: contenders(size) for size in SIZES}
    best: dict[str, dict[int, float]] = {}
    for _ in range(ROUNDS):
        for size, calls in jobs.items():
            for name, call in calls.items():
                start = time.process_time()
                call()
                each = (time.process_time() - start) / size
                times = best.setdefault(name, {})
                times[size] = min(times.get(size, math.inf), each)
    peer, text = best["f90nml alone"][LARGEST_FOR_PEER], best["deck"]
    sizes = "".join(f"{size:>10,}" for size in SIZES)
    print(f"{'CPU ms a problem':22}{sizes}   over f90nml at {LARGEST_FOR_PEER:,}; most over text")
    for name, times in best.items():
        cells = "".join(f"{times[n] * 1e3:10.2f}" if n in times else " " * 10 for n in SIZES)
        over_text = max(times[size] / text[size] for size in times)
        print(f"{name:22}{cells}   {times[LARGEST_FOR_PEER] / peer:20.2f}{over_text:16.2f}")


if __name__ == "__main__":
    main()
