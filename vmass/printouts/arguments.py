"""Checks of what a caller passes to `diff` and `verify`."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from numbers import Integral, Real

from golden.noise import FEWEST_COPIES
from modern_port.errors import Error, InputError

DEFAULT_COPIES = 24
# The last of these starts 3e-11 n.mi. off, which is still far less than rounding moves it.
_MOST_COPIES = 1000


def bound(name: str, given: object) -> float:
    is_number = isinstance(given, Real | Decimal) and not isinstance(given, bool)
    if not (is_number and 0 <= (number := float(given)) < math.inf):  # type: ignore[arg-type]
        raise InputError(f"{name} must be a finite number, 0 or more, not {given!r:.60}")
    return number


def switch(name: str, given: object) -> bool:
    if not isinstance(given, int) and type(given).__name__ not in ("bool", "bool_"):
        raise InputError(f"{name} must be True or False, not {given!r:.60}")
    return bool(given)


def copies(noise: object, tolerance: float | None, absolute: float) -> int:
    """How many copies the noise test takes; 0 if it is not asked for."""
    if noise is None or noise is False:
        return 0
    if tolerance is not None or absolute:
        raise InputError(
            "--noise sets each field's bound, so it takes no --tolerance or --absolute"
        )
    if noise is True:
        return DEFAULT_COPIES
    if not (isinstance(noise, Integral) and FEWEST_COPIES <= int(noise) <= _MOST_COPIES):
        raise InputError(
            f"noise must be a number of copies from {FEWEST_COPIES} to {_MOST_COPIES}, "
            f"not {noise!r:.60}"
        )
    return int(noise)


@contextmanager
def public_errors() -> Iterator[None]:
    """`golden` knows nothing of `vmass.Error`."""
    try:
        yield
    except Error:
        raise
    except ValueError as error:
        raise InputError(str(error)) from None
