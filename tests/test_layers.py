"""Each folder imports only from those below it, and says what it holds."""

import ast
from pathlib import Path

import pytest

from vmass.cli import COMMANDS

ROOT = Path(__file__).parent.parent
PACKAGES = ("cards", "golden", "legacy", "modern_port", "vmass")

_COMPILED = ["modern_port", "modern_port.simd"]
_SYSTEMS = [*_COMPILED, "modern_port.integrator", "modern_port.systems"]
_FLIGHT = [*_SYSTEMS, "modern_port.forces", "modern_port.propagation"]
# A file belongs to the longest of these names that its own begins with.
MAY_IMPORT = {
    "cards": [],
    "cards.punched": ["cards"],
    "cards.namelists": ["cards"],
    "cards.media": ["cards", "cards.punched"],
    "golden": [],
    "legacy": ["cards"],
    "legacy.ibm7094": ["legacy"],
    "legacy.runtime": ["cards", "legacy", "legacy.ibm7094"],
    "modern_port": [],
    "modern_port.simd": ["modern_port"],
    "modern_port.conics": _COMPILED,
    "modern_port.integrator": _COMPILED,
    "modern_port.systems": [*_SYSTEMS, "modern_port.conics"],
    "modern_port.forces": _SYSTEMS,
    "modern_port.propagation": [*_FLIGHT, "modern_port.plotting", "modern_port.writing"],
    "modern_port.design": [*_FLIGHT, "modern_port.conics"],
    "modern_port.plotting": _SYSTEMS,
    "modern_port.writing": [*_SYSTEMS, "modern_port.forces", "modern_port.plotting"],
    "legacy.former_paths": ["legacy.runtime"],
}
MAY_IMPORT["modern_port.former_paths"] = [room for room in MAY_IMPORT if "modern_port" in room]
# Each of these may import all that comes before it.
_LIBRARY = ["presentation", "decks", "printouts", "ports", "ephemerides", "scenarios", "study"]
MAY_IMPORT["vmass"] = list(MAY_IMPORT)
for _name in [*_LIBRARY, "web", "commands"]:
    MAY_IMPORT[f"vmass.{_name}"] = list(MAY_IMPORT)
MAY_IMPORT["vmass.former_paths"] = list(MAY_IMPORT)

# The doors: what reads or writes both kinds of deck, and the entry point.
DOORS = {
    "cards.reading": ["cards.punched", "cards.namelists", "cards.media"],
    "cards.writing": ["cards.namelists"],
    "vmass.cli": ["vmass.commands", "vmass.presentation"],
}

SOURCES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts): ast.parse(path.read_text("utf-8"))
    for package in PACKAGES
    for path in sorted((ROOT / package).rglob("*.py"))
}


def room_of(module):
    return max((room for room in MAY_IMPORT if f"{module}.".startswith(f"{room}.")), key=len)


def imported_by(module):
    for node in ast.walk(SOURCES[module]):
        match node:
            case ast.Import(names):
                yield from (alias.name for alias in names)
            case ast.ImportFrom(package, names):
                yield from (f"{package}.{alias.name}" for alias in names)
            case ast.Call(ast.Name("import_module"), [ast.Constant(name)]):
                yield name


@pytest.mark.parametrize("room", MAY_IMPORT)
def test_a_room_imports_only_what_it_may(room):
    trespasses = [
        (module, name)
        for module in SOURCES
        if room_of(module) == room
        for name in imported_by(module)
        if name.split(".")[0] in PACKAGES
        and room_of(name) not in [room, *MAY_IMPORT[room], *DOORS.get(module, [])]
    ]
    assert trespasses == []


def test_only_simd_touches_numba():
    users = {
        room_of(module)
        for module in SOURCES
        for name in imported_by(module)
        if name.split(".")[0] in ("numba", "llvmlite")
    }
    assert users == {"modern_port.simd"}


def test_every_folder_says_what_belongs_in_it():
    folders = {module.rpartition(".")[0] for module in SOURCES}
    assert [name for name in folders if not ast.get_docstring(SOURCES[f"{name}.__init__"])] == []


def test_only_the_commands_see_argparse_and_none_imports_another():
    parsing = {module for module in SOURCES if "argparse" in imported_by(module)}
    entry_points = {"vmass.cli", "golden.audit.__main__"}
    assert {module for module in parsing if room_of(module) != "vmass.commands"} <= entry_points
    commands = tuple(f"vmass.commands.{name.replace('-', '_')}." for name in COMMANDS)
    imports = [(module, name) for module in SOURCES for name in imported_by(module)]
    assert [each for each in imports if f"{each[1]}.".startswith(commands)] == []


def test_the_page_for_contributors_lists_every_folder():
    page = (ROOT / "docs" / "contributing.md").read_text("utf-8")
    folders = {"/".join(module.split(".")[:-1][:2]) for module in SOURCES} - {"vmass"}
    assert {name for name in folders if f"`{name}/`" not in page and "former" not in name} == set()
