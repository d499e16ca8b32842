"""Compiles the one text of the routines for an arithmetic, and links them.

For the 7094, the installation compiles them to machine code if it can. A routine whose text has
changed since then runs in Python.
"""

from collections.abc import Callable
from functools import cache, partial
from importlib import import_module
from importlib.util import find_spec
from types import CodeType
from typing import Any

from legacy.fortran import Arithmetic
from legacy.runtime.arithmetics import NAMES, arithmetic_named
from legacy.runtime.bytecode import cached
from legacy.runtime.rewriting import ROUTINES, checksum, path_of, rewritten

Routine = Callable[..., Any]
Wrapper = Callable[[str, Routine], Routine]
_Scope = dict[str, Any]

_NATIVE = "legacy.runtime.native"


def link(
    arithmetic: Arithmetic, wrap: Wrapper | None = None, *, log: Routine | None = None
) -> dict[str, Routine]:
    """Return the routines by name. With `wrap`, every call goes to `wrap(name, routine)`.

    With `log`, they run in Python and call it at each statement: see `legacy.runtime.probes`.
    """
    routines: dict[str, Routine] = {}
    scopes = []
    for name in ROUTINES:
        literals, bind = _compile(name, arithmetic, log is not None)
        scope = {**vars(import_module(f"legacy.{name.lower()}")), **arithmetic.library, "_log": log}
        scope.update((spelling, arithmetic.from_literal(spelling)) for spelling in literals)
        routines[name] = wrap(name, bind(scope)) if wrap else bind(scope)
        scopes.append(scope)
    for scope in scopes:
        scope.update(routines)
    return routines


@cache
def _compile(
    name: str, arithmetic: Arithmetic, is_probed: bool
) -> tuple[tuple[str, ...], Callable[[_Scope], Routine]]:
    """A routine's literals, and what makes the routine from the names that it refers to."""
    if not is_probed and _has_machine_code(arithmetic):
        built_from, literals, function = import_module(_NATIVE).ROUTINES[name]
        if built_from == checksum(name):
            return literals, lambda scope: partial(function, scope)
    make = partial(_bytecode, name, arithmetic, is_probed)
    if _is_as_shipped(arithmetic):
        literals, code = cached(name, arithmetic.name + "probed" * is_probed, make)
    else:
        literals, code = make()

    def bind(scope: _Scope) -> Any:
        exec(code, scope)
        return scope[name]

    return literals, bind


def _bytecode(
    name: str, arithmetic: Arithmetic, is_probed: bool
) -> tuple[tuple[str, ...], CodeType]:
    tree, literals = rewritten(name, arithmetic.reorder)
    if is_probed:
        from legacy.runtime.probes import add_probes

        add_probes(tree, name)
    return literals, compile(tree, path_of(name), "exec")


def _is_as_shipped(arithmetic: Arithmetic) -> bool:
    """A study's variant of an arithmetic keeps its name, but may order its sums otherwise."""
    return arithmetic.name in NAMES and arithmetic is arithmetic_named(arithmetic.name)


def _has_machine_code(arithmetic: Arithmetic) -> bool:
    """That code is for the 7094 as it is shipped, and needs its number type compiled too."""
    if arithmetic.name != "7094" or not _is_as_shipped(arithmetic):
        return False
    specs = map(find_spec, ("legacy.ibm7094.double", _NATIVE))
    return all(spec and not str(spec.origin).endswith(".py") for spec in specs)
