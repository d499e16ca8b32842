"""The lean pipeline, which compiles at a fraction of numba's usual cost.

numba optimises each function and makes machine code of it, and does both again in every caller.
Here a helper takes only the passes that plain Python needs, and stops at LLVM's text. It is
optimised once, inside the function that Python calls.

All of this rests on numba's private classes. `pipeline` does without it if anything here fails.
"""

import inspect
from collections.abc import Callable
from functools import cache
from typing import Any

from numba.core import compiler, cpu, typed_passes, untyped_passes
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler_machinery import PassManager
from numba.core.registry import cpu_target
from numba.core.targetconfig import ConfigStack

from modern_port.simd.bounds import IS_CHECKED

_PASSES = (
    untyped_passes.TranslateByteCode,
    untyped_passes.FixupArgs,
    untyped_passes.IRProcessing,
    untyped_passes.ReconstructSSA,
    typed_passes.NopythonTypeInference,
    typed_passes.PreLowerStripPhis,
    typed_passes.IRLegalization,
    typed_passes.NativeLowering,
    typed_passes.NoPythonBackend,
)


@cache
def compile_helper(function: Callable[..., Any], kinds: tuple[Any, ...], inline: bool) -> Any:
    flags = compiler.Flags()
    flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
    flags.nrt, flags.forceinline, flags.error_model = False, inline, "numpy"
    flags.fastmath, flags.boundscheck = cpu.FastMathOptions({"contract"}), IS_CHECKED
    typing, target = cpu_target.typing_context, cpu_target.target_context
    library = linked_only_library(function.__qualname__)
    library.is_outlined = not inline
    with ConfigStack().enter(flags):
        return Lean(typing, target, library, kinds, None, flags, {}).compile_extra(function)


def call_helper(context: Any, builder: Any, helper: Any, call: Any, values: Any) -> Any:
    # Callers go first, since the linker drops what nothing calls yet.
    context.add_linking_libs([helper.library, *dict.fromkeys(helper.library.callees)])
    if IS_CHECKED:  # the only mode in which a helper raises
        return context.call_internal(builder, helper.fndesc, call, values)
    return context.call_internal_no_propagate(builder, helper.fndesc, call, values)[1]


def linked_only_library(name: str) -> Any:
    """A home for code that is only ever linked into other code."""
    return _LinkedOnly(cpu_target.target_context.codegen(), name)


class _MemoisedTyping:
    """numba's typing context, which would resolve each call afresh on every pass of inference."""

    def __init__(self) -> None:
        self._signatures: dict[tuple[Any, ...], Any] = {}

    def __getattr__(self, name: str) -> Any:
        return getattr(cpu_target.typing_context, name)

    def resolve_function_type(self, function: Any, kinds: Any, keywords: Any) -> Any:
        key = function, tuple(kinds), tuple(dict(keywords).items())
        if self._signatures.get(key) is None:
            resolve = cpu_target.typing_context.resolve_function_type
            self._signatures[key] = resolve(function, kinds, keywords)
        return self._signatures[key]


_TYPING = _MemoisedTyping()


class Lean(compiler.CompilerBase):  # type: ignore[misc]
    """The pipeline of a helper, and of an `Entry`."""

    def define_pipelines(self) -> list[Any]:
        manager = PassManager("lean")
        for each in _PASSES:
            manager.add_pass(each)
        manager.finalize()
        self.state.type_annotation = None
        self.state.typingctx = _TYPING
        if self.state.library is None:
            name = self.state.func_id.func_qualname
            self.state.library = _OptimisedOnce(self.state.targetctx.codegen(), name)
            self.state.library.enable_object_caching()
        return [manager]


class _OptimisedOnce(JITCodeLibrary):  # type: ignore[misc]
    """numba optimises three times, to prune reference counts, of which there are none here."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        options = {"opt": 2, "loop_vectorize": False, "slp_vectorize": False}
        manager, builder = self._codegen._module_pass_manager(**options)
        manager.run(self._final_module, builder)


class _LinkedOnly(_OptimisedOnce):
    is_outlined = False

    @property
    def callees(self) -> Any:
        return self._linking_libraries

    def add_ir_module(self, module: Any) -> None:
        if self.is_outlined:
            own = next(function for function in module.functions if not function.is_declaration)
            own.attributes.add("noinline")
        super().add_ir_module(module)

    def finalize(self) -> None:
        self._finalized = True


OVERRIDES: tuple[tuple[Any, Any, str], ...] = (
    (_MemoisedTyping, type(cpu_target.typing_context), "resolve_function_type"),
    (Lean, compiler.CompilerBase, "define_pipelines"),
    (_OptimisedOnce, JITCodeLibrary, "_optimize_functions"),
    (_OptimisedOnce, JITCodeLibrary, "_optimize_final_module"),
    (_LinkedOnly, JITCodeLibrary, "add_ir_module"),
    (_LinkedOnly, JITCodeLibrary, "finalize"),
)
"""Our class, numba's, and the method. If numba renamed one, ours would never be called."""

for _ours, _theirs, _name in OVERRIDES:
    _parameters = inspect.signature(getattr(_ours, _name)).parameters
    inspect.signature(getattr(_theirs, _name)).bind(*_parameters)
