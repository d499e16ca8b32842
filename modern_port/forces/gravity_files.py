"""Gravity fields from files.

A file is read a line at a time, since the largest have millions and only the first few are kept.
"""

import math
import os
import re
from collections import Counter
from collections.abc import Iterator
from decimal import Context, Decimal
from typing import NamedTuple

import numpy as np

from modern_port.checks import Floats, from_home
from modern_port.errors import InputError, file_error
from modern_port.forces.cut_numbers import after_point, is_shortened
from modern_port.forces.gravity_formats import (
    AT_A_DATE,
    NUMBER,
    STATIC,
    VARIATIONS,
    WHAT_A_ROW_HOLDS,
    Fault,
    Header,
    Lines,
    exact_number,
    read_header,
    whole_number,
)
from modern_port.systems.warning import warn

HIGHEST_DEGREE = 360

_WHOLE_EXPONENT = re.compile(r"[DE][+-]\d\d$", re.I)
_DATE = re.compile(r"\d{8}(\.\d*)?")
_CUT_IN_A_LINE = "the file is cut short, in the middle of this line"
_DIGITS = Context(prec=30)


class _Row(NamedTuple):
    kind: str
    n: int
    m: int
    values: list[str]
    """C, S and whatever follows them."""


def read_field(path: str | os.PathLike[str], degree: int | None) -> tuple[float, Floats, Floats]:
    """The radius in km, and fully normalised C and S to `degree`, which are zero below 2."""
    name, lines = os.fspath(path), None
    try:
        with from_home(path).open("rb") as stream:
            lines = Lines(stream)
            header = read_header(lines)
            table = _Table(header, _degree_to_read(header, degree, name))
            table.fill(lines)
    except Fault as fault:
        place = f"{name}, line {lines.number}" if lines and lines.number else name
        raise InputError(f"{place}: {fault}") from None
    except OSError as error:
        raise file_error(error) from None
    for warning in table.warnings():
        warn(f"{name}: {warning}")
    return header.radius_km, table.c, table.s


def _degree_to_read(header: Header, degree: int | None, name: str) -> int:
    if degree is None and header.degree > HIGHEST_DEGREE:
        raise InputError(
            f"{name}: the field goes to degree {header.degree}; "
            f"give a degree of {HIGHEST_DEGREE} or less"
        )
    if degree is not None and degree > header.degree:
        raise InputError(f"{name}: the field goes only to degree {header.degree}, not {degree}")
    return header.degree if degree is None else degree


class _Table:
    """The coefficients up to one degree, and enough about the rest to tell a cut file."""

    def __init__(self, header: Header, degree: int) -> None:
        self.header, self.degree = header, degree
        self.c, self.s = np.zeros((2, degree + 1, degree + 1))
        self._dates: dict[tuple[int, int], float] = {}
        self._rows_of_degree: Counter[int] = Counter()
        self._varies = self._has_orders = self._goes_by_order = self._has_last = False

    def fill(self, lines: Lines) -> None:
        before, lengths = None, set[int]()
        for line in lines:
            if (row := self._row(line, lines.is_ended)) is None:
                continue
            ends_early = not (lines.is_ended or row.values[2:]) and is_shortened(
                row.values[1], lengths
            )
            if before and (ends_early or _is_cut(row, before, lines.is_ended)):
                raise Fault(_CUT_IN_A_LINE)
            lengths.add(after_point(row.values[1]))
            self._varies |= row.kind != STATIC
            if row.kind in VARIATIONS:
                continue
            self._rows_of_degree[row.n] += 1
            self._has_orders |= row.m > 0
            self._goes_by_order |= before is not None and row.n < before.n
            self._has_last |= (row.n, row.m) == (self.header.degree, self.header.order)
            if row.n <= self.degree:
                self._keep(row)
            before = row
        if not self._has_last and not self._is_sparse():
            end = f"at degree {before.n} and order {before.m}" if before else "after its header"
            raise Fault(
                f"the file is cut short: it ends {end}, "
                f"but should go to degree {self.header.degree} and order {self.header.order}"
            )

    def warnings(self) -> Iterator[str]:
        if self._varies:
            yield "the field varies in time; its trends and periodic terms are left out"
        missing = [
            (n, m)
            for n in range(2, self.degree + 1)
            for m in range(min(n, self.header.order) + 1)
            if (n, m) not in self._dates
        ]
        if missing:
            n, m = missing[0]
            others = f", nor for {len(missing) - 1} more" if missing[1:] else ""
            yield f"there is no row for degree {n} and order {m}{others}; zero is used"

    def _row(self, line: str, is_ended: bool) -> _Row | None:
        if line.startswith(("#", "!", "%")) or not (parts := self.header.split_row(line)):
            return None
        kind, *fields = parts
        if len(fields) < 4:
            raise Fault(WHAT_A_ROW_HOLDS if is_ended else _CUT_IN_A_LINE)
        n, m = whole_number("the degree", fields[0]), whole_number("the order", fields[1])
        if m > n:
            raise Fault(f"the order, {m}, is above the degree, {n}")
        if n > self.header.degree:
            raise Fault(f"the degree, {n}, is above the header's, {self.header.degree}")
        return _Row(kind, n, m, fields[2:])

    def _keep(self, row: _Row) -> None:
        """Of several values for different dates, the latest."""
        kind, n, m, values = row
        dates = filter(_DATE.fullmatch, values[2:] if kind == AT_A_DATE else [])
        date, kept = float(next(dates, 0)), self._dates.get((n, m), -1.0)
        if date == kept:
            raise Fault(f"degree {n} and order {m} come a second time")
        c, s = exact_number("C", values[0]), exact_number("S", values[1])
        if not self.header.is_normalised:
            # In decimal, since the factorials leave the range of a double at degree 86.
            square = _DIGITS.divide(math.perm(n + m, 2 * m), (2 * n + 1) * (2 if m else 1))
            c, s = (_DIGITS.multiply(value, _DIGITS.sqrt(square)) for value in (c, s))
        # Mass within the reference sphere gives at most 1 / sqrt(2 n + 1), and C(0, 0) is about 1.
        if (largest := max(abs(c), abs(s))) > (1 if n else 2):
            raise Fault(
                f"this is no gravity field: degree {n} and order {m} have a normalised coefficient "
                f"of {largest:.3g}, and a body's are at most 1; it may be a table of topography"
            )
        if date > kept and n >= 2:
            self._dates[n, m] = date
            self.c[n, m], self.s[n, m] = float(c), float(s)

    def _is_sparse(self) -> bool:
        """Whether the rows left out at the end are of a piece with the rest, and so no cut."""
        top, rows = self.header.degree, self._rows_of_degree
        if not rows[top]:
            return top < 2
        return not self._has_orders or (top > 2 and not self._goes_by_order and rows[top - 1] < top)


def _is_cut(row: _Row, before: _Row, is_ended: bool) -> bool:
    """Whether a row has lost some of what the one before it has. An editor may have ended it."""
    is_short = row.kind == before.kind and len(row.values) < len(before.values)
    if is_ended:
        return is_short and _has_lost_its_exponent(row, before)
    return is_short or _has_lost_its_exponent(row, before)


def _has_lost_its_exponent(row: _Row, before: _Row) -> bool:
    """Without the whole of it, S is far too large for a coefficient."""
    sine = row.values[1]
    if (
        row.values[2:]
        or _WHOLE_EXPONENT.search(sine)
        or not _WHOLE_EXPONENT.search(before.values[1])
    ):
        return False
    return not NUMBER.fullmatch(sine) or abs(exact_number("S", sine)) >= Decimal("0.01")
