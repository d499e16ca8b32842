"""Checks of what a caller passes to `diff` and `verify`."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from golden import Printout
from modern_port.errors import Error, InputError
from vmass.arguments import finite, listed, whole

DEFAULT_COPIES = 24
_FEWEST_COPIES = 2
# The last of these starts 3e-11 n.mi. off, which is still far less than rounding moves it.
_MOST_COPIES = 1000
LAYOUTS = ("a", "b", "both", "neither")
_PAGE_RANGE = re.compile(r"\s*([0-9]{1,9})\s*(?:([-\u2013])\s*([0-9]{1,9})?\s*)?")

Pattern = str | re.Pattern[str]


class Options(NamedTuple):
    """How two printouts are to be read, and which parts of them."""

    pages: tuple[tuple[int, int | None], ...]
    """The first and the last of each range. None is the printout's last."""
    ignore: tuple[re.Pattern[str], ...]
    transcription: bool
    carriage_control: str | None

    def page_numbers(self, printout: Printout) -> list[int] | None:
        count = len(printout.pages)
        if (last := max((last or first for first, last in self.pages), default=0)) > count:
            pages = f"{count} page{'s' * (count != 1)}"
            raise InputError(f"{printout.name} has {pages}, and so no page {last}")
        return sorted({n for a, b in self.pages for n in range(a, (b or count) + 1)}) or None


def page_ranges(pages: object) -> tuple[tuple[int, int | None], ...]:
    if pages is None:
        return ()
    ranges: list[tuple[int, int | None]] = []
    if isinstance(pages, str):
        for match in map(_PAGE_RANGE.fullmatch, pages.split(",")):
            if match is None:
                raise InputError(f"pages must be such as 4,7-9, not {pages!r:.60}")
            last = match[3] if match[2] else match[1]
            ranges.append((int(match[1]), int(last) if last else None))
    elif isinstance(pages, range) and pages.step == 1:
        ranges.append((pages.start, pages.stop - 1))
    else:
        given = listed("pages", pages) if isinstance(pages, Iterable) else [pages]
        ranges += [(number, number) for number in (whole("a page", each) for each in given)]
    if not ranges or not all(1 <= a <= (a if b is None else b) for a, b in ranges):
        raise InputError(f"pages count from 1, and a range runs upwards: {pages!r:.60} has none")
    return tuple(ranges)


def patterns(ignore: object) -> tuple[re.Pattern[str], ...]:
    if isinstance(ignore, Iterable) and not isinstance(ignore, str | bytes):
        return tuple(map(_pattern, ignore))
    return () if ignore is None else (_pattern(ignore),)


def _pattern(given: object) -> re.Pattern[str]:
    if not isinstance(given, str | re.Pattern) or isinstance(getattr(given, "pattern", ""), bytes):
        raise InputError(f"ignore must be a regular expression or a list, not {given!r:.60}")
    try:
        return re.compile(given)
    except (re.error, OverflowError, RecursionError) as error:
        raise InputError(f"ignore: {given!r:.60} is no regular expression: {error}") from None


def layout(given: object) -> str | None:
    if given is None or (isinstance(given, str) and given.lower() in LAYOUTS):
        return given and given.lower()
    raise InputError(f"carriage_control must be one of {', '.join(LAYOUTS)}, not {given!r:.60}")


def bounds(tolerance: object, absolute: object) -> tuple[float | None, float]:
    relative = None if tolerance is None else _bound("tolerance", tolerance)
    return relative, _bound("absolute", absolute)


def _bound(name: str, given: object) -> float:
    if (number := finite(name, given)) < 0:
        raise InputError(f"{name} must be 0 or more, not {number:g}")
    return number


def copies(noise: object, tolerance: float | None, absolute: float) -> int:
    """How many copies the noise test takes; 0 if it is not asked for."""
    if noise is None or noise is False:
        return 0
    count = DEFAULT_COPIES if noise is True else whole("noise", noise)
    if not _FEWEST_COPIES <= count <= _MOST_COPIES:
        raise InputError(
            f"noise must be a number of copies from {_FEWEST_COPIES} to {_MOST_COPIES}, not {count}"
        )
    if tolerance is not None or absolute:
        raise InputError(
            "--noise sets each field's bound, so it takes no --tolerance or --absolute"
        )
    return count


@contextmanager
def public_errors() -> Iterator[None]:
    """`golden` and `cards` know nothing of `vmass.Error`."""
    try:
        yield
    except Error:
        raise
    except ValueError as error:
        raise InputError(str(error)) from None
