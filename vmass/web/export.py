"""The page as a static site, in which Pyodide runs the same Python."""

import json
import re
import warnings
from contextlib import suppress
from pathlib import Path

from modern_port.errors import InputError
from modern_port.files import FileName, open_binary_output
from vmass.web.bundle import f90nml_licence, python_archive
from vmass.web.site import INDEX, page_files

PYODIDE_VERSION = "314.0.8"
PYODIDE_CDN = f"https://cdn.jsdelivr.net/pyodide/v{PYODIDE_VERSION}/full/"
_PYODIDE_FILES = (
    *("pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm"),
    *("pyodide-lock.json", "python_stdlib.zip"),
)
_COPY = "pyodide/"
_OUR_INDEX = b'<meta name="pyodide"'


def export(folder: FileName, pyodide: str = PYODIDE_CDN) -> None:
    """Write the site into a new or empty folder, or over an earlier export.

    `pyodide` is its address, or a folder from which it is copied into the site.
    """
    if not str(folder):
        raise InputError("the folder's name is empty")
    target = Path(folder)
    if re.match("https?://", pyodide, re.IGNORECASE):
        _refuse_other_things(target, None)
        site = page_files(f"{pyodide.rstrip('/')}/")
    else:
        _refuse_other_things(target, Path(pyodide))
        site = page_files(_COPY) | _copy_of(Path(pyodide))
    site["python.zip"] = python_archive()
    if not (licence := f90nml_licence()):
        warnings.warn("f90nml was installed without its licence; add it to the site", stacklevel=2)
    site |= {f"licences/{name}": text for name, text in licence.items()}
    # The index goes first, so that an export that was cut short is known for ours.
    for name in sorted(site, key=lambda name: name != INDEX):
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        with open_binary_output(target / name) as stream:
            stream.write(site[name])


def _refuse_other_things(folder: Path, pyodide: Path | None) -> None:
    """Hidden files, such as `.git`, and the copy of Pyodide that was named do not count."""
    if not folder.exists():
        return
    if not folder.is_dir():
        raise InputError(f"{folder} is a file; --export needs a folder")
    if (folder / INDEX).is_file() and _OUR_INDEX in (folder / INDEX).read_bytes():
        return
    for entry in sorted(folder.iterdir()):
        is_pyodide = pyodide is not None and entry.resolve() == pyodide.resolve()
        if not is_pyodide and not entry.name.startswith("."):
            raise InputError(
                f"{folder} holds other things, such as {entry.name};"
                " export to a new or empty folder"
            )


def _copy_of(folder: Path) -> dict[str, bytes]:
    for name in _PYODIDE_FILES:
        if not (folder / name).is_file():
            raise InputError(
                f"{folder} is no copy of Pyodide, since it has no {name};"
                f" `npm install pyodide@{PYODIDE_VERSION}` makes one in node_modules/pyodide"
            )
    version = PYODIDE_VERSION
    with suppress(OSError, ValueError, LookupError, TypeError):
        version = json.loads((folder / "package.json").read_bytes())["version"]
    if version != PYODIDE_VERSION:
        doubt = f"{folder} has Pyodide {version}; the page is tested with {PYODIDE_VERSION}"
        warnings.warn(doubt, stacklevel=3)
    return {_COPY + name: (folder / name).read_bytes() for name in _PYODIDE_FILES}
