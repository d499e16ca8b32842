"""The Python that answers the page, as one archive for Pyodide.

It is found by following imports from `answers`. A module that cannot load without a library
that the browser lacks, such as numpy, is left out, and so is all that only it leads to.
"""

import ast
import io
import sys
import zipfile
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from importlib.metadata import distribution
from pathlib import Path

import f90nml

from legacy.runtime.rewriting import ROUTINES
from vmass.clashes import PACKAGES

_ROOT = Path(__file__).parent.parent.parent
_OURS = (*PACKAGES, "vmass")
# The linker loads the routines by name.
_ENTRIES = ("vmass.web.answers", *(f"legacy.{name.lower()}" for name in ROUTINES))
_DATA = ("cards/decks/*.deck", "golden/data/*.txt", "vmass/presentation/styles/*.css")


def python_archive() -> bytes:
    """The same bytes each time, for the same installation."""
    paths = [*_sources(), *(path for pattern in _DATA for path in _ROOT.glob(pattern))]
    members = {path.relative_to(_ROOT).as_posix(): path.read_bytes() for path in paths}
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as zipped:
        for name, content in sorted((members | _f90nml()).items()):
            zipped.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return archive.getvalue()


def f90nml_licence() -> dict[str, bytes]:
    """Its licence asks that these go with each copy."""
    return {
        f"f90nml/{file.name}": file.read_binary()
        for file in distribution("f90nml").files or ()
        if file.name in ("LICENSE", "NOTICE", "AUTHORS")
    }


def _f90nml() -> dict[str, bytes]:
    sources = Path(f90nml.__file__).parent.glob("*.py")
    return {f"f90nml/{path.name}": path.read_bytes() for path in sources} | f90nml_licence()


def _sources() -> Iterator[Path]:
    modules = _reached(_ENTRIES, lambda name: filter(_loads, _imports_of(name, deferred=True)))
    return filter(None, map(_path_of, modules))


@cache
def _loads(module: str) -> bool:
    needs = _reached([module], lambda name: _imports_of(name, deferred=False))
    libraries = {name.partition(".")[0] for name in needs}
    return libraries <= {*_OURS, "f90nml", *sys.stdlib_module_names}


def _reached(starts: Iterable[str], onward: Callable[[str], Iterable[str]]) -> set[str]:
    reached: set[str] = set()
    waiting = set(starts)
    while waiting:
        reached |= waiting
        waiting = {name for module in waiting for name in onward(module)} - reached
    return reached


@cache
def _imports_of(module: str, *, deferred: bool) -> tuple[str, ...]:
    """A module also needs its package."""
    if not (path := _path_of(module)):
        return ()
    return module.rpartition(".")[0] or module, *_imports(_tree(path), deferred=deferred)


def _path_of(module: str) -> Path | None:
    if module.partition(".")[0] not in _OURS:
        return None
    stem = _ROOT.joinpath(*module.split("."))
    return next(filter(Path.is_file, (stem / "__init__.py", stem.with_suffix(".py"))), None)


@cache
def _tree(path: Path) -> ast.Module:
    return ast.parse(path.read_bytes())


def _imports(node: ast.AST, *, deferred: bool) -> Iterator[str]:
    """What may be modules among the names imported; if `deferred`, those in functions too."""
    match node:
        case ast.Import(names):
            yield from (alias.name for alias in names)
        case ast.ImportFrom(str(package), names):
            yield from (package, *(f"{package}.{alias.name}" for alias in names))
        case ast.If(ast.Name("TYPE_CHECKING")) | ast.expr():
            pass
        case ast.FunctionDef() if not deferred:
            pass
        case _:
            for child in ast.iter_child_nodes(node):
                yield from _imports(child, deferred=deferred)
