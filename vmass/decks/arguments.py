"""Checks of what a caller passes for a card or a job."""

from collections.abc import Iterable
from decimal import Decimal

from cards.numbers import shortened
from legacy.runtime.arithmetics import arithmetic_named
from modern_port.errors import InputError
from vmass.arguments import finite, listed, whole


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
