"""Errors and warnings of the modern port, given the place in a file that caused them."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from modern_port.errors import ConvergenceError, FileError, InputError, PropagationError
from modern_port.systems.warning import warn


@contextmanager
def blaming(place: str, engine_place: str | None = None) -> Iterator[None]:
    """Open each message with `place`, such as a file's name and line.

    A warning about vnb axes gets `engine_place` instead, if that is given.
    """
    try:
        with warnings.catch_warnings(record=True) as caught:
            yield
    except FileError as error:
        raise InputError(f"{place}: {error.filename}: {error.strerror}") from None
    except (PropagationError, ConvergenceError) as error:
        raise type(error)(f"{place}: {error}") from None
    except ValueError as error:
        raise InputError(f"{place}: {error}") from None
    finally:
        for one in caught:
            if one.category is UserWarning:
                is_of_engine = engine_place and "vnb axes" in str(one.message)
                warn(f"{engine_place if is_of_engine else place}: {one.message}")
            else:
                warnings.warn(one.message, stacklevel=1)
