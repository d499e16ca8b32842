"""What a caller gives to be read: a file's name, or a file that is open."""

import sys
from os import PathLike, fspath
from pathlib import Path
from typing import IO

from modern_port.errors import InputError, file_error
from modern_port.files import FileName, is_file_name

Source = FileName | IO[str] | IO[bytes]


def read_source(source: Source, most_bytes: int) -> tuple[bytes, str]:
    """The bytes, up to one past the limit, and a name for messages. "-" is standard input."""
    try:
        if isinstance(source, str) and source == "-":
            if sys.stdin is None:
                raise InputError("standard input is closed")
            return sys.stdin.buffer.read(most_bytes + 1), "standard input"
        if is_file_name(source):
            with Path(source).open("rb") as stream:
                return stream.read(most_bytes + 1), fspath(source)
        if isinstance(source, str | PathLike) or not hasattr(source, "read"):
            raise InputError(f"a path must be a file's name or an open file, not {source!r:.60}")
        given = getattr(source, "name", None)
        name = str(given) if is_file_name(given) else "the open file"
        return _rest_of(source, name, most_bytes + 1), name
    except OSError as error:
        raise file_error(error) from None


def _rest_of(stream: IO[str] | IO[bytes], name: str, most: int) -> bytes:
    data = bytearray()
    try:
        # A pipe may give less than was asked for.
        while len(data) < most and (part := stream.read(most - len(data))):
            data += part.encode("utf-8", "replace") if isinstance(part, str) else part
    except UnicodeError as error:
        raise InputError(f"{name}: {error}; open it with 'rb', or give its name") from None
    except ValueError:
        raise InputError(f"{name} is closed, or not open for reading") from None
    return bytes(data)
