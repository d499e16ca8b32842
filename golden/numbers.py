"""Numbers as FORTRAN systems print them, and as the 7094 did."""

import re
from datetime import date
from decimal import Decimal

# A 1966 field is 18 characters: sign, digit, point, 11 digits, D, the exponent's sign, 2 digits.
SIGN, EXPONENT_SIGN = 0, 15
MANTISSA = (1, *range(3, 14))
EXPONENT = (16, 17)
DECIMALS = 11
ZERO = " 0.00000000000D-39"
DAY = 86400

INSTANT = re.compile(
    r"([1-9]\d{3})-(0[1-9]|1[0-2])-(\d\d)[T\x20](\d\d):(\d\d):(\d\d\.\d{1,30}+)(?!\d)"
)
_PARTS = re.compile(r"([-+ ]?[\d.]++)[DEQdeq]? ?([-+]?\d+)?")


def value_of(text: str) -> Decimal | None:
    """The value of a field, or None for NaN, an infinity or a row of asterisks.

    That of a date and time is in seconds.
    """
    if parts := _PARTS.fullmatch(text):
        return Decimal(f"{parts[1]}E{parts[2] or 0}")
    if parts := INSTANT.fullmatch(text):
        year, month, day, hour, minute = map(int, parts.groups()[:5])
        days = date(year, month, 1).toordinal() + day
        return days * DAY + hour * 3600 + minute * 60 + Decimal(parts[6])
    return None


def is_instant(text: str) -> bool:
    return ":" in text


def is_scaled(text: str) -> bool:
    """Whether a field has a figure before its point, as the scale factor 1P gives it."""
    return text.partition(".")[0][-1:] not in ("", " ", "+", "-", "0") or value_of(text) == 0


def spell(value: Decimal, *, scaled: bool) -> str:
    """A value in the 18 characters of 1966."""
    sign = "-" if value.is_signed() else " "
    if value == 0:
        return sign + ZERO[1:]
    mantissa, _, power = f"{abs(value):.{DECIMALS if scaled else DECIMALS - 1}E}".partition("E")
    if scaled:
        return f"{sign}{mantissa}D{int(power): 03d}"
    return f"{sign}0.{mantissa.replace('.', '')}D{int(power) + 1: 03d}"
