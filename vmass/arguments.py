"""A Python caller's numbers, checked as `modern_port.checks` does it, but with no need of numpy."""

import math
import operator
import sys
from collections.abc import Iterable
from contextlib import suppress
from decimal import Decimal
from typing import SupportsFloat, SupportsIndex, TypeVar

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


def check_progress(progress: object) -> None:
    if not (progress is None or callable(progress)):
        raise InputError(f"progress must be a function, not {progress!r:.60}")
