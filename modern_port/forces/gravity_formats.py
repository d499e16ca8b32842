"""The three forms of gravity file: ICGEM, the PDS's SHADR, and GMAT's. Their headers and rows."""

import io
import json
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal

_LONGEST_LINE = 10_000
_LONGEST_HEADER = 10_000  # lines
# No planet's radius has so many km. Older SHADR files are in metres, and do not say so.
_SURELY_METRES = 1e5
NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([DE][+-]?\d{1,4}|[+-]\d{3})?", re.I | re.A)
_EXPONENT = re.compile(r"[DE]([+-]?\d+)$|(?<=[\d.])([+-]\d+)$", re.I)
_ICGEM_NORMS = {"fully_normalized": True, "unnormalized": False}
STATIC, AT_A_DATE, VARIATIONS = "gfc", "gfct", ("trnd", "dot", "acos", "asin")
# A word processor's blanks and dashes; and the first again, as a byte that is no UTF-8.
_PLAIN = str.maketrans("\xa0\udca0\u2212\u2013", "  --", "\ufeff")
# GMAT gives the degree and the order three columns each, and lets a minus sign touch a number.
_GMAT_LINE = re.compile(r"(POTFIELD|RECOEF  )([ \d]{2}\d)([ \d]{2}\d)(?=\s)", re.I | re.A)
_TOUCHING_SIGN = re.compile(r"(?<=[DE][+-]\d\d)(?=[+-])", re.I)
WHAT_A_ROW_HOLDS = "a row must hold the degree, the order, C, S and perhaps their errors"
_GMAT_ENDS = ("end", "99999")


class Fault(Exception):
    """Something wrong at the line last read."""


class Lines:
    """The lines that are not blank, in any ordinary encoding."""

    def __init__(self, stream: io.BufferedReader) -> None:
        head = stream.peek(4)[:4]
        if head.startswith((b"\x1f\x8b", b"PK\x03\x04")):
            raise Fault("the file is compressed; unpack it first")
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
                raise Fault("the line is too long for a gravity file")
            if text := (line if line.isascii() else line.translate(_PLAIN)).strip(" \t\n\f\0\x1a"):
                self.is_ended = not line.endswith(text[-1])
                yield text


@dataclass(frozen=True)
class Header:
    radius_km: float
    degree: int
    order: int
    is_normalised: bool
    split_row: Callable[[str], list[str]]
    """Into ICGEM's key and then the fields; into nothing if the line is no row."""


def read_header(lines: Lines) -> Header:
    keys: dict[str, tuple[str, int]] = {}
    for line in lines:
        key, value = [*line.lower().split(), "", ""][:2]
        if key.startswith("end_of_head"):
            return _icgem_header(keys, lines)
        if key.startswith("begin_of_head"):
            keys.clear()
        elif key in (STATIC, AT_A_DATE) and value.isdecimal():
            raise Fault("a coefficient comes before the line end_of_head")
        elif key.startswith("potfield"):
            return _gmat_header(line)
        elif not keys.keys() & {"product_type", "max_degree"} and _is_shadr_header(line):
            return _shadr_header(_shadr_fields(line))
        elif lines.number > _LONGEST_HEADER:
            break
        keys[key] = value, lines.number
    if not keys:
        raise Fault("the file is empty")
    if keys.keys() & {"begin_of_head", "product_type", "max_degree"}:
        raise Fault("the file is cut short, before the line end_of_head")
    lines.number = 0
    raise Fault(
        "this is no gravity file: it has neither ICGEM's end_of_head, nor GMAT's POTFIELD, nor "
        "SHADR's line of radius, GM, uncertainty, degree, order and normalisation"
    )


def _icgem_header(keys: dict[str, tuple[str, int]], lines: Lines) -> Header:
    end = lines.number

    def value_of(key: str, default: str | None = None) -> str:
        """Also points `lines` at the key, for a fault in its value."""
        value, lines.number = keys.get(key, (default, end))
        if value is None:
            raise Fault(f"the header has no {key}")
        return value

    if (product := value_of("product_type", "gravity_field")) != "gravity_field":
        raise Fault(f"the product_type is {product!r}, not gravity_field")
    radius = _radius(value_of("radius"))
    degree = whole_number("max_degree", value_of("max_degree"))
    norm = value_of("norm", "fully_normalized").replace("ised", "ized")
    if norm not in _ICGEM_NORMS:
        raise Fault(f"norm must be {' or '.join(_ICGEM_NORMS)}, not {norm!r}")
    lines.number = end
    return Header(float(radius / 1000), degree, degree, _ICGEM_NORMS[norm], _icgem_row)


def _icgem_row(line: str) -> list[str]:
    key, *fields = line.lower().split() or [""]
    if key not in (keys := (STATIC, AT_A_DATE, *VARIATIONS)):
        raise Fault(f"a row must begin with {', '.join(keys)}; not {key[:40]!r}")
    return [key, *fields]


def _gmat_fields(line: str) -> list[str]:
    return _TOUCHING_SIGN.sub(" ", _GMAT_LINE.sub(r"\1 \2 \3", line)).lower().split() or [""]


def _gmat_header(line: str) -> Header:
    if len(fields := _gmat_fields(line)) != 7:
        raise Fault("POTFIELD must give the degree, order, body, GM, radius and normalisation")
    degree, order = (whole_number("a degree", field) for field in fields[1:3])
    if (state := exact_number("the normalisation", fields[6])) not in (0, 1):
        raise Fault(f"the normalisation must be 0 (none) or 1 (full), not {fields[6][:40]}")
    return Header(
        float(_radius(fields[5]) / 1000), degree, min(order, degree), state == 1, _gmat_row
    )


def _gmat_row(line: str) -> list[str]:
    key, *fields = _gmat_fields(line)
    if key.startswith("c") or key in _GMAT_ENDS:
        return []
    if key != "recoef":
        raise Fault(f"a row must begin with RECOEF, not {key[:40]!r}")
    return [STATIC, *fields, *["0"] * (len(fields) == 3 and fields[1] == "0")]


def _shadr_row(line: str) -> list[str]:
    if len(fields := _shadr_fields(line)) > 6:
        raise Fault(WHAT_A_ROW_HOLDS)
    return fields and [STATIC, *fields]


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
        and all(map(NUMBER.fullmatch, fields))
        and all(map(str.isdecimal, fields[3:6]))
    )


def _shadr_header(fields: list[str]) -> Header:
    radius = _radius(fields[0])
    degree, order, state = (whole_number("a degree", field) for field in fields[3:6])
    if state not in (0, 1):
        raise Fault(f"the normalisation must be 0 (none) or 1 (full), not {state}")
    if any(exact_number("the reference longitude or latitude", field) for field in fields[6:]):
        raise Fault("a reference longitude or latitude other than zero is not supported")
    if exact_number("GM", fields[1]) == 1 != radius:
        raise Fault(
            "this is no gravity field: a GM of 1 marks a SHADR table of topography or the like"
        )
    in_km = radius / 1000 if radius > _SURELY_METRES else radius
    return Header(float(in_km), degree, min(order, degree), state == 1, _shadr_row)


def exact_number(what: str, text: str) -> Decimal:
    """FORTRAN writes D for E, and neither before an exponent of three digits."""
    if not NUMBER.fullmatch(text):
        raise Fault(f"{what} must be a number, not {text[:40]!r}")
    return Decimal(_EXPONENT.sub(r"E\1\2", text))


def _radius(text: str) -> Decimal:
    if not 1e-300 < (radius := exact_number("the radius", text)) < 1e300:
        raise Fault(f"the radius must be positive and finite, not {text[:40]}")
    return radius


def whole_number(what: str, text: str) -> int:
    if not text.isdecimal() or len(text) > 9:
        raise Fault(f"{what} must be a whole number, not {text[:40]!r}")
    return int(text)
