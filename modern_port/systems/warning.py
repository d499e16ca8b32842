"""Warnings about input that can be used, but is probably not what was meant."""

import inspect
import warnings


def warn(message: str) -> None:
    """Issue a `UserWarning` from the caller's own line, however deep in the port it arises."""
    frame, level = inspect.currentframe(), 1
    # A dataclass's `__init__` has its module's globals, so it is passed over too.
    while frame and frame.f_globals.get("__name__", "").startswith(("modern_port.", "functools")):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, UserWarning, stacklevel=level)
