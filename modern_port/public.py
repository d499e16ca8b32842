"""The mark of a class that `vmass` offers."""

from typing import TypeVar

_Class = TypeVar("_Class", bound=type)


def public(kind: _Class) -> _Class:
    """Name a class `vmass.NAME` in pickles and tracebacks, so that its file is free to move."""
    kind.__module__ = "vmass"
    return kind
