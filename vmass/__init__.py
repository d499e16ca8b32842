"""Novak's Virtual Mass Technique: the 1966 program, a modern port, and conic methods.

The names in `__all__` are the whole public interface. Each loads on first use, so that
running a deck does not wait for the numerical libraries.
"""

from functools import cache
from importlib import import_module

# The pickles of release 1.0.0 name modules that are kept in this folder.
__path__.insert(0, f"{__path__[0]}/former_paths")

_FOR_DECKS = ("cards", "legacy", "modern_port")


@cache
def _homes() -> dict[str, str]:
    """The module of each public name. The stub that type checkers read is the only list."""
    import ast
    import pkgutil

    stub = ast.parse(pkgutil.get_data(__name__, "__init__.pyi"))
    imports = [node for node in stub.body if isinstance(node, ast.ImportFrom)]
    return {alias.name: node.module for node in imports for alias in node.names}


def __getattr__(name: str) -> object:
    if name == "__all__":
        return __dir__()
    if name not in _homes():
        raise AttributeError(f"module 'vmass' has no attribute {name!r}")
    home = _homes()[name]
    # Only those needed: a script that never runs a deck may keep its own cards.py.
    needed = ["modern_port"] if home.startswith("modern_port") else [*_FOR_DECKS]
    for package in needed + ["golden"] * home.startswith(("vmass.printouts", "vmass.ports")):
        import_module("vmass.clashes").refuse_clash(package)
    value = globals()[name] = getattr(import_module(home), name)
    return value


def __dir__() -> list[str]:
    return sorted(_homes())
