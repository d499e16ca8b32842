"""Warnings about input that can be used, but is probably not what was meant."""

import inspect
import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_PASSED_OVER = ("modern_port.", "vmass.", "contextlib", "functools")
_withheld: ContextVar[list[str] | None] = ContextVar("withheld", default=None)


@contextmanager
def muted() -> Iterator[list[str]]:
    """Withhold the messages, in a list. Unlike a `warnings` filter, it spares other threads."""
    messages: list[str] = []
    token = _withheld.set(messages)
    try:
        yield messages
    finally:
        _withheld.reset(token)


def warn(message: str) -> None:
    """Issue a `UserWarning` from the caller's own line, however deep in the port it arises."""
    if (messages := _withheld.get()) is not None:
        messages.append(message)
        return
    frame, level = inspect.currentframe(), 1
    # A dataclass's `__init__` has its module's globals, so it is passed over too.
    while frame and frame.f_globals.get("__name__", "").startswith(_PASSED_OVER):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, UserWarning, stacklevel=level)


def warn_of_degrees(owner: str = "", /, **angles: float) -> None:
    """Warn of the first angle that is too large to be meant in radians."""
    for name, angle in angles.items():
        if abs(angle) > (math.pi if name == "inclination" else math.tau):
            warn(
                f"{name}{owner and f' of {owner}'} is {angle:g}, which looks like degrees, "
                f"but angles are in radians; {angle:g} degrees is {math.radians(angle):.9g}"
            )
            return
