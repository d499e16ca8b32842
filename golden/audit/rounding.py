"""Between a value and the 18 characters that it prints as."""

import math
from typing import NamedTuple

from golden.audit.intervals import SLACK, ContradictionError, Interval, Key
from golden.numbers import DECIMALS, ZERO
from golden.patterns import UNKNOWN, exponents, first_from, fits, last_up_to


class _Run(NamedTuple):
    """The first and last texts of one sign and exponent, and the values that they span."""

    first: str
    last: str
    values: Interval


def settle(key: Key, field: str, bounds: Interval) -> tuple[str, Interval]:
    """Narrow the bounds by the known characters, and fill in those that the bounds then fix."""
    runs = _runs(key, field, bounds)
    if not runs:
        raise ContradictionError(f"page {key[0]}, {key[1]}: {field} cannot lie in {bounds}", (key,))
    hull = Interval(min(run.values.low for run in runs), max(run.values.high for run in runs))
    if UNKNOWN in field:
        texts = [_shared_by(run, field) for run in runs]
        field = "".join(
            column[0] if len(set(column)) == 1 else UNKNOWN for column in zip(*texts, strict=True)
        )
    return field, bounds.meet(hull)


def _shared_by(run: _Run, field: str) -> str:
    """The characters of every text in a run: once its ends part, only those already known."""
    for place in range(len(field)):
        if run.first[place] != run.last[place]:
            return run.first[:place] + field[place:14] + run.first[14:]
    return run.first


def _runs(key: Key, field: str, bounds: Interval) -> list[_Run]:
    runs = []
    for sign in " -" if field[0] == UNKNOWN else field[0]:
        if bounds.low <= 0 <= bounds.high and fits(field, sign + ZERO[1:]):
            runs.append(_Run(sign + ZERO[1:], sign + ZERO[1:], Interval(0, 0)))
        low, high = bounds if sign == " " else (-bounds.high, -bounds.low)
        for exponent, spelling in exponents(field[15:]):
            if high >= 10.0 ** (exponent - 2) and low <= 10.0 ** (exponent + 2):
                run = _run(key, sign + field[1:15] + spelling, exponent, Interval(low, high))
                runs.extend([run] if run else [])
    return runs


def _run(key: Key, field: str, exponent: int, magnitude: Interval) -> _Run | None:
    page, name = key
    unit = 10.0 ** (exponent - DECIMALS)
    # The block of relative trajectories has no scale factor, so its numbers start with "0.".
    places = DECIMALS if "_from_earth" in name or "_from_moon" in name else DECIMALS + 1
    # Page 1 echoes the cards, which are taken to hold no more digits than it shows.
    reach = (0.0 if page == 1 else 0.5) + SLACK * 10**places
    digits = field[1] + field[3:14]
    first = first_from(digits, max(math.ceil(magnitude.low / unit - reach), 10 ** (places - 1)))
    last = last_up_to(digits, min(math.floor(magnitude.high / unit + reach), 10**places - 1))
    if first is None or last is None or first > last:
        return None
    low, high = (first - reach) * unit, (last + reach) * unit
    values = Interval(low, high) if field[0] == " " else Interval(-high, -low)
    return _Run(_spell(field, first), _spell(field, last), values)


def _spell(field: str, mantissa: int) -> str:
    digits = f"{mantissa:012d}"
    return f"{field[0]}{digits[0]}.{digits[1:]}{field[14:]}"
