"""The functions that Python calls, compiled by numba on first use and kept on disk."""

import functools
import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NoReturn, cast

import numba

from modern_port.errors import Error
from modern_port.simd.cache import DiskCache, when_compiling
from modern_port.simd.fallback import warn_of_misfit
from modern_port.simd.pipeline import (
    LEAN_OPTIONS,
    OPTIONS,
    Function,
    LeanPipeline,
    Pipeline,
    inlined,
)
from modern_port.simd.records import kind_of

__all__ = ["Entry", "compiled", "inlined", "specialised", "when_compiling"]


def compiled(function: Function) -> Function:
    """Compile for the types of each call. The code runs without the GIL."""
    return _cached(function, pipeline_class=Pipeline, **OPTIONS)


class Entry:
    """A compiled function of records, tables and numbers, whose annotations fix its types.

    It is compiled when first wanted, so a flight waits only for the parts that it uses.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    @functools.cached_property
    def call(self) -> Callable[..., Any]:
        """For Python, with a numpy array in C order for each record or table. It checks nothing."""
        return self._compiled(no_cpython_wrapper=False).entry_point  # type: ignore[no-any-return]

    @functools.cached_property
    def address(self) -> int:
        """For a `Callable` field of a record."""
        self._hook = self._compiled(no_cpython_wrapper=True)
        return int(self._hook.library.get_pointer_to_function(self._hook.fndesc.llvm_func_name))

    def _compiled(self, **options: bool) -> Any:
        annotations = self._function.__annotations__
        kinds = tuple(kind_of(kind) for name, kind in annotations.items() if name != "return")
        dispatcher: Any = _cached(
            self._function, pipeline_class=LeanPipeline, **LEAN_OPTIONS, **options
        )
        with _without_garbage_collection():
            dispatcher.compile(kinds)
        return dispatcher.overloads[kinds]


def _cached(function: Function, **options: Any) -> Function:
    if numba.config.DISABLE_JIT:
        return cast(Function, _Disabled())
    dispatcher = numba.njit(function, nogil=True, **options)
    try:
        # These two are all that the dispatcher asks of its cache.
        _ = dispatcher._cache.load_overload, dispatcher._cache.save_overload
        dispatcher._cache = DiskCache(function)
    except AttributeError as error:
        warn_of_misfit("disk cache", error)
    return cast(Function, dispatcher)


class _Disabled:
    def compile(self, *_: Any) -> NoReturn:
        raise Error("NUMBA_DISABLE_JIT is set, and the modern port runs only compiled; unset it")

    __call__ = compile


@contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """The compiler makes millions of objects, and searching them takes a tenth of its time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def specialised(function: Function, *examples: Any) -> Function:
    """A `compiled` function for arguments like `examples`, which saves a microsecond a call.

    It checks nothing: an array of another type or layout would be misread.
    """
    return cast(Function, cast(Any, function).compile(tuple(map(numba.typeof, examples))))
