"""Keeps what is made from a routine's text in `__pycache__`, as Python keeps its own bytecode.

To parse, rewrite and compile the routines takes longer than all the rest of a short trace.
"""

import marshal
import sys
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib.util import MAGIC_NUMBER, cache_from_source
from pathlib import Path
from typing import TypeVar, cast

from legacy.runtime.rewriting import checksum, path_of

_Made = TypeVar("_Made")
_MAKERS = [Path(__file__).with_name(f"{name}.py") for name in ("linker", "probes", "statements")]


def cached(routine: str, kind: str, make: Callable[[], _Made]) -> _Made:
    """What `make` returns, which `marshal` must be able to store. `kind` is letters and digits."""
    file, origin = Path(cache_from_source(path_of(routine), optimization=kind)), _origin(routine)

    def stamp(data: bytes) -> bytes:
        """It covers the data too, so a file that is damaged or half written is made again."""
        return zlib.crc32(data, origin).to_bytes(4, "big")

    with suppress(OSError):
        kept = file.read_bytes()
        if kept[:4] == stamp(kept[4:]):
            return cast(_Made, marshal.loads(kept[4:]))
    made = make()
    if not sys.dont_write_bytecode:
        with suppress(OSError):
            file.parent.mkdir(parents=True, exist_ok=True)
            data = marshal.dumps(made)  # type: ignore[arg-type]
            file.write_bytes(stamp(data) + data)
    return made


@cache
def _origin(routine: str) -> int:
    """Changes with Python's version, the routine's place and text, and the code that reads it."""
    parts = MAGIC_NUMBER, bytes(path_of(routine)), *map(Path.read_bytes, _MAKERS)
    return zlib.crc32(b"".join(parts), checksum(routine))
