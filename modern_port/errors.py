"""What the public calls raise."""

from functools import cache
from typing import Any

from modern_port.public import public


@public
class Error(ValueError):
    """The base of all that `vmass` raises for bad input, or for a job that cannot finish."""


@public
class InputError(Error):
    """A system, state, time or option that cannot be used."""


@public
class PropagationError(Error):
    """A trajectory that cannot be followed any further."""


@public
class ConvergenceError(Error):
    """A goal or an orbit that a search did not reach. The message has the best miss and a cause."""


@public
class FileError(OSError, Error):
    """A file that cannot be read, with its `errno` and `filename`.

    It is also the kind of `OSError` that `open` raised, such as a `PermissionError`.
    """

    def __reduce__(self) -> tuple[object, ...]:
        # The kinds that `_joined_with` makes cannot be found by name.
        return _rebuilt, (_built_in_kind(self), super().__reduce__()[1]), vars(self)


@public
class MissingFileError(FileError, FileNotFoundError):
    """A file that does not exist. It is also a `FileNotFoundError`."""


def file_error(error: OSError) -> OSError:
    """The same error, of the same kind, as one that is an `Error` too."""
    if isinstance(error, FileError):
        return error
    return _rebuilt(_built_in_kind(error), OSError.__reduce__(error)[1])


def _built_in_kind(error: OSError) -> type:
    return next(kind for kind in type(error).__mro__ if kind.__module__ == "builtins")


def _rebuilt(kind: type, arguments: Any) -> FileError:
    return _joined_with(kind)(*arguments)


@cache
def _joined_with(kind: type) -> type[FileError]:
    named: dict[type, type[FileError]] = {OSError: FileError, FileNotFoundError: MissingFileError}
    return named.get(kind) or type("FileError", (FileError, kind), {"__module__": "vmass"})
