"""A disk cache of compiled code that can be trusted.

numba's own watches only the file that defines a function, fails where nothing is writable, and
runs a damaged entry. Here an entry is one file, and there is no index. It begins with a checksum
of its own bytes and of all that they were made from, so one that is stale or damaged is a miss.
"""

import functools
import hashlib
import os
import pickle
import re
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np

from modern_port.simd.bounds import IS_CHECKED
from modern_port.simd.fallback import warn_of_misfit
from modern_port.simd.pipeline import lean_module

_PACKAGE = Path(__file__).parents[1]
_VERSIONS = sys.version, numba.__version__, llvmlite.__version__, np.__version__
_CHECKSUM_BYTES = hashlib.sha256().digest_size
# Parsing the files properly would add a tenth to a command's start-up.
_IMPORT = re.compile(r"^(?:from ([\w.]+) )?import (\([^)]*\)|.*)", re.MULTILINE)
_NAME = re.compile(r"[\w.]+")
_listeners: list[Callable[[], None]] = []


@contextmanager
def when_compiling(announce: Callable[[], None]) -> Iterator[None]:
    """Call `announce` once, before the wait, if anything in the block has to be compiled."""
    listener = functools.cache(announce)
    _listeners.append(listener)
    try:
        yield
    finally:
        _listeners.remove(listener)


class DiskCache:
    """One function's entries, with the methods that numba's dispatcher calls on its cache.

    Nothing is read before the first call, so that importing a module touches no files.
    """

    cache_path = None

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name, self._source = function.__qualname__, Path(function.__code__.co_filename)

    def load_overload(self, signature: Any, context: Any, *_: Any, **__: Any) -> Any:
        found = self._load(signature, context, is_lean=True)
        if found is None and not lean_module():
            found = self._load(signature, context, is_lean=False)
        if found is None:
            for listener in _listeners:
                listener()
        return found

    def save_overload(self, signature: Any, result: Any, *_: Any, **__: Any) -> None:
        is_lean = bool(lean_module())
        with _as_a_miss():
            if result.library.has_dynamic_globals:  # addresses that hold in this process alone
                return
            code = import_module("numba.core.serialize").dumps(result._reduce())
            entry = self._entry(signature, result.target_context, is_lean)
            draft = entry.with_suffix(f".{os.urandom(6).hex()}.tmp")
            try:
                draft.write_bytes(self._checksum(entry, code) + code)
                draft.replace(entry)
            finally:
                draft.unlink(missing_ok=True)

    def _load(self, signature: Any, context: Any, *, is_lean: bool) -> Any:
        with _as_a_miss():
            entry = self._entry(signature, context, is_lean)
            stored = entry.read_bytes()
            checksum, code = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
            if checksum == self._checksum(entry, code):
                # numba's own cache loads the whole compiler here, which doubles the start-up.
                import_module("numba.core.runtime").rtsys.initialize(context)
                result_class = import_module("numba.core.compiler").CompileResult
                return result_class._rebuild(context, *pickle.loads(code))
        return None

    def _entry(self, signature: Any, context: Any, is_lean: bool) -> Path:
        """Code for another processor, Python or mode has a file of its own."""
        processor = context.codegen().magic_tuple()
        key = repr((signature, processor, sys.implementation.cache_tag, IS_CHECKED, is_lean))
        return self._folder / f"{self._source.stem}.{self._name}-{_short_hash(key)}.nbc"

    def _checksum(self, entry: Path, code: bytes) -> bytes:
        origin = repr((entry.name, _VERSIONS)).encode()
        return hashlib.sha256(origin + self._sources + code).digest()

    @functools.cached_property
    def _sources(self) -> bytes:
        """A hash of the source and of all that it imports from this package, however indirectly."""
        found, pending = {self._source, Path(__file__).with_name("lean.py")}, [self._source]
        while pending:
            new = _imported_files(pending.pop()) - found
            found |= new
            pending += new
        return hashlib.sha256(b"".join(file.read_bytes() for file in sorted(found))).digest()

    @functools.cached_property
    def _folder(self) -> Path:
        for folder in _folders_for(self._source.parent):
            with suppress(OSError):
                folder.mkdir(parents=True, exist_ok=True)
                tempfile.TemporaryFile(dir=folder).close()
                return folder
        raise PermissionError("no folder can hold the cache")


@contextmanager
def _as_a_miss() -> Iterator[None]:
    try:
        yield
    except OSError:  # no entry, nowhere to write, or no source to read
        pass
    except Exception as error:  # the entry is sound, so it is numba that has changed
        warn_of_misfit("disk cache", error)


def _short_hash(text: str) -> str:
    return hashlib.sha256(os.fsencode(text)).hexdigest()[:16]


def _folders_for(sources: Path) -> Iterator[Path]:
    """The places that numba's own cache tries, and then a private one among temporary files."""
    own = f"{sources.name}-{_short_hash(str(sources))}"
    if numba.config.CACHE_DIR:
        yield Path(numba.config.CACHE_DIR, own)
    yield sources / "__pycache__"
    variable = "LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME"
    usual = "~/Library/Caches" if sys.platform == "darwin" else "~/.cache"
    with suppress(RuntimeError):  # there may be no home
        yield Path(os.environ.get(variable) or usual).expanduser() / "numba" / own
    if hasattr(os, "getuid"):
        folder = Path(tempfile.gettempdir(), f"vmass-cache-{os.getuid()}")
        folder.mkdir(mode=0o700, exist_ok=True)
        status = folder.lstat()
        # The cache holds code, so nobody else may be able to write there.
        if status.st_uid == os.getuid() and not status.st_mode & 0o077:
            yield folder / own


@functools.cache
def _modules(package: Path) -> dict[str, Path]:
    files = package.rglob("*.py")
    return {
        ".".join(file.relative_to(package.parent).with_suffix("").parts): file for file in files
    }


@functools.cache
def _imported_files(source: Path) -> set[Path]:
    """The files of this package that `source` imports at its top level."""
    modules: list[str] = []
    for package, names in _IMPORT.findall(source.read_text("utf-8")):
        modules += [package, *(f"{package}.{name}".lstrip(".") for name in _NAME.findall(names))]
    return {_modules(_PACKAGE)[name] for name in modules if name in _modules(_PACKAGE)}
