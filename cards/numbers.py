"""One number: as `D18.0` read it in 1966, as its typist meant it, and written back.

No digit is rounded here. A `Decimal` built from text is exact, whatever the context.
"""

import math
import re
import unicodedata
from decimal import Decimal
from itertools import pairwise

from cards.card_types import FIELD_WIDTH
from cards.findings import quoted

ZERO = Decimal(0)

# An exponent needs its letter or its sign: ".384400+6" is 384400.
_PUNCHED = re.compile(r"([+-]?)([0-9]*(?:\.[0-9]*)?)(?:(?:[DE]|(?=[+-]))([+-]?[0-9]+))?", re.I)
_TYPED = re.compile(
    r"([+-]?) *([0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:(?: *[DE] *|(?=[+-]))([+-]? ?[0-9]+))?", re.I
)
_BLANKS_BEFORE_EXPONENT_SIGN = re.compile(r"([DE]) +([+-])", re.I)
_LEADING_ZERO = re.compile(r"(?<![0-9])0(?=\.[0-9])")
_NOT_FINITE = re.compile(r"[+-]?(NAN(\(\w*\)|Q|S)?|INF(INITY)?|∞)", re.I)
_RUN_OF_VALUES = re.compile(r"[^\s,]++(?:,[^\s,]++)*+")
_FRACTION = re.compile(r"[0-9]+(?:[DE][+-]?[0-9]+)?|[0-9]{3}\.[0-9]*", re.I)
_LOOKALIKES = {"O": "zero", "o": "zero", "l": "one", "I": "one", "L": "one"}
_AS_DIGITS = str.maketrans(dict.fromkeys(_LOOKALIKES, "0"))
_LARGEST_EXPONENT = 9999
_LONGEST_NUMBER = 100
_OUT_OF_RANGE = "is beyond the range of a double, about 1e-323 to 1e308"


class NumberError(ValueError):
    """Text that is no usable number. The message is the cause."""


def read_punched(field: str) -> Decimal:
    """Read a field as 1966 did: every blank after the first character is a zero."""
    if field.strip(" ") in ("", "+", "-"):
        return ZERO
    parts = _PUNCHED.fullmatch(zero_filled(field))
    if not parts or field.rstrip().upper().endswith(("D", "E")):
        raise NumberError(why_no_number(field))
    sign, digits, exponent = parts.groups()
    value = _exact(sign, digits if digits.strip(".") else "0", exponent)
    if value is None or math.isinf(value):
        blanks = ", with its blanks read as zeros," if " " in field.lstrip() else ""
        raise NumberError(f"{quoted(field)}{blanks} {_OUT_OF_RANGE}")
    # A number too small to hold became zero, in silence.
    return value if float(value) or not value else ZERO.copy_sign(value)


def zero_filled(field: str) -> str:
    text = field.lstrip(" ")
    if " " not in text:
        return text
    return _BLANKS_BEFORE_EXPONENT_SIGN.sub(r"\1\2", text).replace(" ", "0")


def is_number(text: str) -> bool:
    return _TYPED.fullmatch(text.replace("&", "+")) is not None


def read_typed(text: str) -> Decimal:
    """Read a number as it was meant. The 026 keypunch's plus shows as "&" in later codes."""
    parts = _TYPED.fullmatch(text.replace("&", "+"))
    if not parts:
        raise NumberError(why_no_number(text))
    if len(text) > _LONGEST_NUMBER:
        raise NumberError(f"{quoted(text)} is longer than {_LONGEST_NUMBER} characters")
    sign, digits, exponent = parts.groups()
    value = _exact(sign, digits, exponent and exponent.replace(" ", ""))
    if value is None or (value and not 0 < abs(float(value)) < math.inf):
        raise NumberError(f"{quoted(text)} {_OUT_OF_RANGE}")
    return value


def _exact(sign: str, digits: str, exponent: str | None) -> Decimal | None:
    """None if the exponent is more than FORTRAN reads, even on a zero."""
    if abs(int(exponent or 0)) > _LARGEST_EXPONENT:
        return None
    return Decimal(f"{sign}{digits}E{exponent or 0}")


def resembles_number(text: str) -> bool:
    """Whether this is a number, or a slip of the fingers away from one."""
    return is_number(text.translate(_AS_DIGITS)) or bool(_NOT_FINITE.fullmatch(text))


def why_no_number(text: str) -> str:
    text = text.strip(" ")
    shown = quoted(text)
    if _NOT_FINITE.fullmatch(text):
        return f"{shown} is not a finite number; NaN and infinity cannot be used"
    if "," in text:
        return f"{shown} has a decimal comma or a thousands comma; write a decimal point alone"
    if is_number(text.translate(_AS_DIGITS)):
        for letter in filter(_LOOKALIKES.__contains__, text):
            return f"{shown} has the letter {letter} where the digit {_LOOKALIKES[letter]} belongs"
    for odd in (character for character in text if not " " <= character <= "~"):
        name = unicodedata.name(odd, "a tab" if odd == "\t" else "an unknown character")
        return f"{shown} is not a number: it holds {name.lower()} (U+{ord(odd):04X})"
    if "_" in text and is_number(text.partition("_")[0]):
        return f"{shown} has a kind suffix or an underscore; write the digits alone"
    return f"{shown} is not a number"


def doubtful_comma(values: str, *, is_spaced: bool = False) -> str | None:
    """Why a comma in a list may be a decimal or a thousands comma, if one may.

    It has digits on both sides, and differs from the list's other commas, or from the file's if
    that `is_spaced`; or what it parts is not written as the other values are.
    """
    if "," not in values:
        return None
    has_points = bool(re.search(r"\.[0-9]", values))
    for line in values.split("\n"):
        runs = [run.split(",") for run in _RUN_OF_VALUES.findall(line)]
        for run in runs:
            stands_out = len(run) == 2 and (is_spaced or len(runs) > 1)
            for whole, fraction in pairwise(run):
                if not (whole.lstrip("+-").isdigit() and _FRACTION.fullmatch(fraction)):
                    continue
                is_padded = fraction[0] == "0" and fraction[1:2].isdigit()
                is_odd = has_points and fraction.isdigit() and fraction != "0" and whole != "0"
                if stands_out or is_padded or is_odd:
                    return (
                        f"{quoted(f'{whole},{fraction}')} is read as two values; if it is one,"
                        " with a decimal comma or a thousands comma, write a decimal point alone,"
                        " and if two, put a blank after the comma"
                    )
    return None


def spelt(value: Decimal) -> str:
    """Write a value as people would, with a decimal point and every digit it has."""
    if int(value.as_tuple().exponent) > 0 or value.adjusted() < -4:
        return _scientific(value)
    text = f"{value:f}"
    return text if "." in text else text + "."


def _scientific(value: Decimal) -> str:
    digits, exponent = f"{value:E}".split("E")
    return f"{digits}{'' if '.' in digits else '.'}D{exponent}"


def fitted(value: Decimal) -> str | None:
    """Write a value in 18 columns or fewer with no digit lost; None if that cannot be."""
    text = _LEADING_ZERO.sub("", spelt(value))
    if len(text) <= FIELD_WIDTH:
        return text
    return next((text for text in _spellings(value) if len(text) <= FIELD_WIDTH), None)


def shortened(value: float) -> Decimal:
    """A double's shortest digits, rounded only if 18 columns cannot hold them all."""
    number, digits = Decimal(repr(value)), 16
    while number.is_finite() and fitted(number) is None:
        number, digits = Decimal(f"{value:.{digits}g}"), digits - 1
    return number


def _spellings(value: Decimal) -> list[str]:
    """Every short way to punch a value, the more readable first."""
    sign = "-" if value.is_signed() else ""
    digits = "".join(map(str, value.as_tuple().digits)).rstrip("0")
    if not digits:
        return [f"{sign}0."]
    whole = value.adjusted() + 1
    if whole < 0:
        fixed = f".{'0' * -whole}{digits}"
    else:
        fixed = f"{digits[:whole].ljust(whole, '0')}.{digits[whole:]}"
    texts = [fixed, fixed.removesuffix(".")]
    for letter in ("D", ""):
        for point in (1, *range(len(digits) + 1)):
            texts.append(f"{digits[:point]}.{digits[point:]}{letter}{whole - point:+}")
        texts.append(f"{digits}{letter}{whole - len(digits):+}")
    return [sign + text for text in texts]
