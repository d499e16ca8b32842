"""How functions are compiled: by the `lean` pipeline, or by numba's own where that does not fit."""

import inspect
from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import Any, TypeVar

import numba
from numba import typeof, types
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin

from modern_port.simd.bounds import IS_CHECKED
from modern_port.simd.fallback import warn_of_misfit

Function = TypeVar("Function", bound=Callable[..., Any])

OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True, "boundscheck": IS_CHECKED}
"""For all our code: division by zero gives infinity or NaN, as in numpy."""
LEAN_OPTIONS = {**OPTIONS, "_nrt": False, "fastmath": {"contract"}}
"""For helpers and entries: no reference counts, and a product and a sum may fuse."""

_parameters_of = cache(inspect.signature)
_is_stock = False


def lean_module() -> Any:
    """`lean`, or None if it does not fit. It is imported only when something must be compiled."""
    global _is_stock
    if not _is_stock:
        try:
            return import_module("modern_port.simd.lean")
        except Exception as error:
            _is_stock = True
            warn_of_misfit("compiler pipeline", error)
    return None


def _stock_pipeline() -> Any:
    """Found as the default of a documented option, since its own name is private."""
    dispatcher_class = type(numba.njit(lambda: None))
    return inspect.signature(dispatcher_class).parameters["pipeline_class"].default


class Pipeline:
    """numba's own pipeline for a function, with lean helpers. On a failure they are stock too."""

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        self._made_by: Callable[[Any], Any] = lambda kind: kind(*arguments, **keywords)

    def __getattr__(self, name: str) -> Any:
        """numba calls only `compile_extra`, so it must have renamed that."""
        global _is_stock
        method, _is_stock = getattr(self._made_by(_stock_pipeline()), name), True
        warn_of_misfit("compiler pipeline", AttributeError(f"it calls {name}"))
        return method

    def first_choice(self, lean: Any) -> Any:
        return _stock_pipeline()

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        global _is_stock
        if not (lean := lean_module()):
            return self._made_by(_stock_pipeline()).compile_extra(function)
        try:
            return self._made_by(self.first_choice(lean)).compile_extra(function)
        except Exception as error:
            misfit, _is_stock = error, True
        try:
            result = self._made_by(_stock_pipeline()).compile_extra(function)
        except BaseException:  # so the fault is in the function, and not in the pipeline
            _is_stock = False
            raise
        warn_of_misfit("compiler pipeline", misfit)
        return result


class LeanPipeline(Pipeline):
    """The function itself is lean, as well as its helpers."""

    def first_choice(self, lean: Any) -> Any:
        return lean.Lean


def inlined(function: Function) -> Function:
    """Compile a helper into the compiled functions that call it.

    It may not raise or make arrays: it counts no references, which would cost more than its
    arithmetic. A product and a sum may fuse into one rounding.
    """
    return _helper(function, inline=True)


def outlined(function: Function) -> Function:
    """Like `inlined`, but left as a call: for a large helper that has several callers."""
    return _helper(function, inline=False)


@cache
def _stock_helper(function: Callable[..., Any], kinds: tuple[Any, ...]) -> Any:
    dispatcher = numba.njit(function, no_cpython_wrapper=True, **LEAN_OPTIONS)
    dispatcher.compile(kinds)
    return dispatcher.overloads[kinds]


def _helper(function: Function, *, inline: bool) -> Function:
    class Template(AbstractTemplate):  # type: ignore[misc]
        key = function

        def generic(self, kinds: Any, keywords: Any) -> Any:
            parameters = _parameters_of(function)
            given = parameters.bind(*kinds, **keywords).arguments
            kinds = [given.get(n) or typeof(p.default) for n, p in parameters.parameters.items()]
            kinds = tuple(map(types.unliteral, kinds))
            if lean := lean_module():
                found = lean.compile_helper(function, kinds, inline).signature
            else:
                found = _stock_helper(function, kinds).signature
            return found.replace(pysig=parameters)

    def emit(context: Any, builder: Any, call: Any, values: Any) -> Any:
        if lean := lean_module():
            helper = lean.compile_helper(function, call.args, inline)
            return lean.call_helper(context, builder, helper, call, values)
        helper = _stock_helper(function, call.args)
        context.add_linking_libs([helper.library])
        return context.call_internal(builder, helper.fndesc, call, values)

    infer_global(function, types.Function(Template))
    lower_builtin(function, types.VarArg(types.Any))(emit)
    return function
