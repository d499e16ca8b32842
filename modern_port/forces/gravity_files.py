"""Gravity fields from ICGEM and PDS SHADR files.

A file is read a line at a time, since the largest have millions and only the first few are kept.
"""

import io
import json
import math
import os
import re
import warnings
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Context, Decimal
from typing import NamedTuple

import numpy as np

from modern_port.checks import Floats, from_home
from modern_port.errors import InputError, file_error
from modern_port.forces.cut_numbers import after_point, is_shortened

HIGHEST_DEGREE = 360

_LONGEST_LINE = 10_000
_LONGEST_HEADER = 10_000  # lines
# No planet's radius has so many km. Older SHADR files are in metres, and do not say so.
_SURELY_METRES = 1e5
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([DE][+-]?\d{1,4}|[+-]\d{3})?", re.I | re.A)
_EXPONENT = re.compile(r"[DE]([+-]?\d+)$|(?<=[\d.])([+-]\d+)$", re.I)
_WHOLE_EXPONENT = re.compile(r"[DE][+-]\d\d$", re.I)
_DATE = re.compile(r"\d{8}(\.\d*)?")
_ICGEM_NORMS = {"fully_normalized": True, "unnormalized": False}
_STATIC, _AT_A_DATE, _VARIATIONS = "gfc", "gfct", ("trnd", "dot", "acos", "asin")
# A word processor's blanks and dashes; and the first again, as a byte that is no UTF-8.
_PLAIN = str.maketrans("\xa0\udca0\u2212\u2013", "  --", "\ufeff")
_DIGITS = Context(prec=30)


class _Fault(Exception):
    """Something wrong at the line last read."""


class _Lines:
    """The lines that are not blank, in any ordinary encoding."""

    def __init__(self, stream: io.BufferedReader) -> None:
        head = stream.peek(4)[:4]
        if head.startswith((b"\x1f\x8b", b"PK\x03\x04")):
            raise _Fault("the file is compressed; unpack it first")
        # Only the prose can be other than ASCII, so any code page may be read as UTF-8.
        encoding = json.detect_encoding(head)
        errors = "surrogateescape" if encoding.startswith("utf-8") else "replace"
        self._text = io.TextIOWrapper(stream, encoding, errors)
        self.number = 0
        self.is_ended = True
        """Whether the last line had its line end."""

    def __iter__(self) -> Iterator[str]:
        while line := self._text.readline(_LONGEST_LINE):
            self.number += 1
            if len(line) == _LONGEST_LINE:
                raise _Fault("the line is too long for a gravity file")
            if text := (line if line.isascii() else line.translate(_PLAIN)).strip(" \t\n\f\0\x1a"):
                self.is_ended = not line.endswith(text[-1])
                yield text


@dataclass(frozen=True)
class _Header:
    radius_km: float
    degree: int
    order: int
    is_normalised: bool
    is_icgem: bool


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
            lines = _Lines(stream)
            header = _header(lines)
            table = _Table(header, _degree_to_read(header, degree, name))
            table.fill(lines)
    except _Fault as fault:
        place = f"{name}, line {lines.number}" if lines and lines.number else name
        raise InputError(f"{place}: {fault}") from None
    except OSError as error:
        raise file_error(error) from None
    for warning in table.suspicions():
        warnings.warn(f"{name}: {warning}", stacklevel=3)
    return header.radius_km, table.c, table.s


def _degree_to_read(header: _Header, degree: int | None, name: str) -> int:
    if degree is None and header.degree > HIGHEST_DEGREE:
        raise InputError(
            f"{name}: the field goes to degree {header.degree}; "
            f"give a degree of {HIGHEST_DEGREE} or less"
        )
    if degree is not None and degree > header.degree:
        raise InputError(f"{name}: the field goes only to degree {header.degree}, not {degree}")
    return header.degree if degree is None else degree


def _header(lines: _Lines) -> _Header:
    keys: dict[str, tuple[str, int]] = {}
    for line in lines:
        key, value = [*line.lower().split(), "", ""][:2]
        if key.startswith("end_of_head"):
            return _icgem_header(keys, lines)
        if key.startswith("begin_of_head"):
            keys.clear()
        elif key in (_STATIC, _AT_A_DATE) and value.isdecimal():
            raise _Fault("a coefficient comes before the line end_of_head")
        elif not keys.keys() & {"product_type", "max_degree"} and _is_shadr_header(line):
            return _shadr_header(_shadr_fields(line))
        elif lines.number > _LONGEST_HEADER:
            break
        keys[key] = value, lines.number
    if not keys:
        raise _Fault("the file is empty")
    if keys.keys() & {"begin_of_head", "product_type", "max_degree"}:
        raise _Fault("the file is cut short, before the line end_of_head")
    lines.number = 0
    raise _Fault(
        "this is no gravity file: it has neither ICGEM's end_of_head, nor SHADR's line of "
        "radius, GM, uncertainty, degree, order and normalisation"
    )


def _icgem_header(keys: dict[str, tuple[str, int]], lines: _Lines) -> _Header:
    end = lines.number

    def value_of(key: str, default: str | None = None) -> str:
        """Also points `lines` at the key, for a fault in its value."""
        value, lines.number = keys.get(key, (default, end))
        if value is None:
            raise _Fault(f"the header has no {key}")
        return value

    if (product := value_of("product_type", "gravity_field")) != "gravity_field":
        raise _Fault(f"the product_type is {product!r}, not gravity_field")
    radius = _radius(value_of("radius"))
    degree = _count("max_degree", value_of("max_degree"))
    norm = value_of("norm", "fully_normalized").replace("ised", "ized")
    if norm not in _ICGEM_NORMS:
        raise _Fault(f"norm must be {' or '.join(_ICGEM_NORMS)}, not {norm!r}")
    lines.number = end
    return _Header(float(radius / 1000), degree, degree, _ICGEM_NORMS[norm], is_icgem=True)


def _shadr_fields(line: str) -> list[str]:
    line = line.replace('"', " ")
    if ";" in line:  # from a spreadsheet, whose comma is then the decimal point
        return [field.strip() for field in line.replace(",", ".").rstrip("; ").split(";")]
    if "," in line:
        return [field.strip() for field in line.rstrip(", ").split(",")] if line.strip(", ") else []
    return line.split()


def _is_shadr_header(line: str) -> bool:
    fields = _shadr_fields(line)
    return (
        6 <= len(fields) <= 8
        and all(map(_NUMBER.fullmatch, fields))
        and all(map(str.isdecimal, fields[3:6]))
    )


def _shadr_header(fields: list[str]) -> _Header:
    radius = _radius(fields[0])
    degree, order, state = (_count("a degree", field) for field in fields[3:6])
    if state not in (0, 1):
        raise _Fault(f"the normalisation must be 0 (none) or 1 (full), not {state}")
    if any(_exact("the reference longitude or latitude", field) for field in fields[6:]):
        raise _Fault("a reference longitude or latitude other than zero is not supported")
    in_km = radius / 1000 if radius > _SURELY_METRES else radius
    return _Header(float(in_km), degree, min(order, degree), state == 1, is_icgem=False)


def _exact(what: str, text: str) -> Decimal:
    """FORTRAN writes D for E, and neither before an exponent of three digits."""
    if not _NUMBER.fullmatch(text):
        raise _Fault(f"{what} must be a number, not {text[:40]!r}")
    return Decimal(_EXPONENT.sub(r"E\1\2", text))


def _radius(text: str) -> Decimal:
    if not 1e-300 < (radius := _exact("the radius", text)) < 1e300:
        raise _Fault(f"the radius must be positive and finite, not {text[:40]}")
    return radius


def _count(what: str, text: str) -> int:
    if not text.isdecimal() or len(text) > 9:
        raise _Fault(f"{what} must be a whole number, not {text[:40]!r}")
    return int(text)


class _Table:
    """The coefficients up to one degree, and enough about the rest to tell a cut file."""

    def __init__(self, header: _Header, degree: int) -> None:
        self.header, self.degree = header, degree
        self.c, self.s = np.zeros((2, degree + 1, degree + 1))
        self._dates: dict[tuple[int, int], float] = {}
        self._rows_of_degree: Counter[int] = Counter()
        self._varies = self._has_orders = self._goes_by_order = self._has_last = False

    def fill(self, lines: _Lines) -> None:
        before, lengths = None, set[int]()
        for line in lines:
            if (row := self._row(line, lines.is_ended)) is None:
                continue
            ends_early = not (lines.is_ended or row.values[2:]) and is_shortened(
                row.values[1], lengths
            )
            if before and (ends_early or _is_cut(row, before, lines.is_ended)):
                raise _Fault("the file is cut short, in the middle of this line")
            lengths.add(after_point(row.values[1]))
            self._varies |= row.kind != _STATIC
            if row.kind in _VARIATIONS:
                continue
            self._rows_of_degree[row.n] += 1
            self._has_orders |= row.m > 0
            self._goes_by_order |= before is not None and row.n < before.n
            self._has_last |= (row.n, row.m) == (self.header.degree, self.header.order)
            if 2 <= row.n <= self.degree:
                self._keep(row)
            before = row
        if not self._has_last and not self._is_sparse():
            end = f"at degree {before.n} and order {before.m}" if before else "after its header"
            raise _Fault(
                f"the file is cut short: it ends {end}, "
                f"but should go to degree {self.header.degree} and order {self.header.order}"
            )

    def suspicions(self) -> Iterator[str]:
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
        if line.startswith(("#", "!", "%")):
            return None
        if self.header.is_icgem:
            kind, *fields = line.lower().split() or [""]
        elif fields := _shadr_fields(line):
            kind = _STATIC
        else:
            return None
        if len(fields) < 4 and not is_ended:
            raise _Fault("the file is cut short, in the middle of this line")
        if kind not in (_STATIC, _AT_A_DATE, *_VARIATIONS):
            raise _Fault(
                f"a row must begin with gfc, gfct, {', '.join(_VARIATIONS)}; not {kind[:40]!r}"
            )
        if len(fields) < 4 or (len(fields) > 6 and not self.header.is_icgem):
            raise _Fault("a row must hold the degree, the order, C, S and perhaps their errors")
        n, m = _count("the degree", fields[0]), _count("the order", fields[1])
        if m > n:
            raise _Fault(f"the order, {m}, is above the degree, {n}")
        if n > self.header.degree:
            raise _Fault(f"the degree, {n}, is above the header's, {self.header.degree}")
        return _Row(kind, n, m, fields[2:])

    def _keep(self, row: _Row) -> None:
        """Of several values for different dates, the latest."""
        kind, n, m, values = row
        dates = filter(_DATE.fullmatch, values[2:] if kind == _AT_A_DATE else [])
        date, kept = float(next(dates, 0)), self._dates.get((n, m), -1.0)
        if date == kept:
            raise _Fault(f"degree {n} and order {m} come a second time")
        c, s = _exact("C", values[0]), _exact("S", values[1])
        if not self.header.is_normalised:
            # In decimal, since the factorials leave the range of a double at degree 86.
            square = _DIGITS.divide(math.perm(n + m, 2 * m), (2 * n + 1) * (2 if m else 1))
            c, s = (_DIGITS.multiply(value, _DIGITS.sqrt(square)) for value in (c, s))
        if math.isinf(c) or math.isinf(s):
            raise _Fault("a coefficient is beyond the range of a double")
        if date > kept:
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
    return not _NUMBER.fullmatch(sine) or abs(_exact("S", sine)) >= Decimal("0.01")
