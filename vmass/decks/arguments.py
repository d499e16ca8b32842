"""A Python caller's numbers, checked as `modern_port.checks` does it, but with no need of numpy."""

import math
import operator
import sys
from collections.abc import Iterable
from contextlib import suppress
from decimal import Decimal
from typing import SupportsFloat, SupportsIndex, TypeVar

from cards.numbers import shortened
from legacy.runtime.arithmetics import arithmetic_named
from modern_port.errors import InputError

_Value = TypeVar("_Value")
_UNCONVERTIBLE = (TypeError, ValueError, OverflowError)


def _plain(name: str, value: _Value) -> _Value:
    """Refuse a unit, a mask or a date that would pass for a number. Those come with numpy."""
    if type(value) not in (int, float, Decimal) and sys.modules.get("numpy"):
        from modern_port.checks import plain

        value = plain(name, value)
    return value


def flag(name: str, value: object) -> bool:
    with suppress(*_UNCONVERTIBLE):
        return bool(value)
    raise InputError(f"{name} must be True or False, not {value!r:.60}")


def whole(name: str, value: object) -> int:
    if isinstance(value := _plain(name, value), SupportsIndex):
        with suppress(*_UNCONVERTIBLE):
            return operator.index(value)
    raise InputError(f"{name} must be a whole number, not {value!r:.60}")


def finite(name: str, value: object) -> float:
    if isinstance(value := _plain(name, value), SupportsFloat) and not isinstance(value, str):
        with suppress(*_UNCONVERTIBLE):
            if math.isfinite(number := float(value)):
                return number
    raise InputError(f"{name} must be a finite number, not {value!r:.60}")


def listed(name: str, values: object) -> list[object]:
    if isinstance(values := _plain(name, values), Iterable) and not isinstance(values, str | bytes):
        with suppress(TypeError):
            return list(values)
    raise InputError(f"{name} must be a list of numbers, not {values!r:.60}")


def card_values(name: str, given: object) -> list[Decimal]:
    """One number or several, each with the digits that its field of a card will hold."""
    is_list = isinstance(given, Iterable) and not isinstance(given, str | bytes | dict)
    values = listed(name, given) if is_list and getattr(given, "ndim", 1) != 0 else [given]
    return [_digits(name, value) for value in values]


def _digits(name: str, value: object) -> Decimal:
    if type(value).__name__ in ("bool", "bool_"):
        raise InputError(f"{name} must be a number, not {value}")
    number = finite(name, value)
    return Decimal(value) if isinstance(value, int | Decimal) else shortened(number)


def checked_job_options(arithmetic: str, max_steps: int) -> int:
    """Refuse a bad arithmetic or step limit, and return the limit as an `int`."""
    try:
        arithmetic_named(arithmetic)
    except ValueError as error:
        raise InputError(str(error)) from None
    if (limit := whole("max_steps", max_steps)) < 1:
        raise InputError(f"max_steps must be at least 1, not {limit}")
    return limit
