"""The public names: typed, described, and all that a caller meets."""

import ast
import dataclasses
import inspect
import pickle
import re
import subprocess
import sys
import traceback
import typing
from pathlib import Path

import pytest
from matplotlib.axes import Axes

import cards
import vmass
from legacy.runtime import job

ROOT = Path(__file__).parents[2]
OURS = ("cards", "golden", "legacy", "modern_port", "vmass")
PUBLIC = {name: getattr(vmass, name) for name in vmass.__all__}
CLASSES = [each for each in PUBLIC.values() if isinstance(each, type)]
PAIR = vmass.CircularPair(1, 1, 0.01)
STATE = [0.5, 0, 0, 0, 1, 0]


def test_the_stub_exports_every_name_that_it_imports():
    stub = ast.parse((ROOT / "vmass" / "__init__.pyi").read_text("utf-8"))
    exported = [alias.asname for node in stub.body for alias in node.names]
    assert sorted(map(str, exported)) == vmass.__all__ == dir(vmass)


def test_the_reference_has_a_row_for_each_name_and_no_other():
    page = (ROOT / "docs" / "reference.md").read_text("utf-8")
    assert sorted(re.findall(r"^\| `(\w+)", page, re.MULTILINE)) == vmass.__all__


def members(value):
    """A public name, and its public methods and properties."""
    yield value
    for kind in getattr(value, "__mro__", ()):
        if kind.__module__.split(".")[0] in OURS:
            for name, member in vars(kind).items():
                member = getattr(member, "fget", getattr(member, "func", member))
                member = getattr(member, "__func__", member)
                if inspect.isfunction(member) and not name.startswith("_"):
                    yield member


@pytest.mark.parametrize("name", PUBLIC)
def test_a_name_and_its_methods_have_docstrings(name):
    # A dataclass with none is given its signature for one, and an enum "An enumeration."
    assert not (PUBLIC[name].__doc__ or f"{name}(").startswith((f"{name}(", "An enumeration"))
    methods = [each.__name__ for each in members(PUBLIC[name])][1:]
    assert [each for each in methods if not described(PUBLIC[name], each)] == []


def described(kind, method):
    return any(vars(base)[method].__doc__ for base in kind.__mro__ if method in vars(base))


def classes_in(hint):
    if isinstance(hint, type):
        yield hint
    for part in (typing.get_origin(hint), *typing.get_args(hint)):
        if part is not None and part is not hint:
            yield from classes_in(part)


@pytest.mark.parametrize("name", PUBLIC)
def test_whatever_is_returned_has_a_public_name(name):
    unimported = {"Axes": Axes}
    returned = []
    for member in members(PUBLIC[name]):
        if dataclasses.is_dataclass(member):
            hints = typing.get_type_hints(member, localns=unimported)
            returned += [hint for field, hint in hints.items() if not field.startswith("_")]
        elif inspect.isfunction(member):
            hint = member.__annotations__["return"]
            is_text = isinstance(hint, str)
            returned.append(eval(hint, member.__globals__, unimported) if is_text else hint)
    met = {kind for hint in returned for kind in classes_in(hint)}
    # A protocol only describes another library's class, which a caller may pass in.
    met = {kind for kind in met if typing.Protocol not in kind.__bases__}
    assert {kind for kind in met if kind.__module__.split(".")[0] in OURS} <= set(CLASSES)


def test_every_class_pickles_under_its_public_name():
    named = {kind: pickle.dumps(kind, protocol=0).decode().split()[:2] for kind in CLASSES}
    assert named == {kind: ["cvmass", kind.__name__] for kind in CLASSES}


def test_importing_a_lower_package_loads_nothing_of_vmass_and_sets_no_hook():
    code = (
        "import sys; hooks = [*sys.meta_path]; import cards, golden, legacy, modern_port.conics;"
        "assert 'vmass' not in sys.modules; import vmass; assert sys.meta_path == hooks"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_every_kind_of_error_is_public_under_its_own_name():
    kinds = [vmass.Error]
    for kind in kinds:
        kinds += kind.__subclasses__()
        assert kind.__module__ == "vmass"
        assert issubclass(kind, PUBLIC[kind.__name__])
    errors = [kind for kind in CLASSES if issubclass(kind, Exception) and kind in kinds]
    assert errors == [
        kind for kind in CLASSES if issubclass(kind, Exception) and not issubclass(kind, Warning)
    ]
    assert issubclass(vmass.Error, ValueError)


REFUSALS = {
    "no deck": (lambda deck: vmass.run_deck(deck().with_name("none")), FileNotFoundError),
    "a folder": (lambda deck: vmass.trace_deck(deck().parent), IsADirectoryError),
    "no name": (lambda _: vmass.run_deck(None), vmass.InputError),
    "bad card": (lambda deck: vmass.run_deck(deck(STOP="x")), cards.DeckError),
    "missing card": (lambda deck: vmass.trace_deck(deck(STOP=None)), vmass.DeckError),
    "step limit": (lambda deck: vmass.run_deck(deck(), max_steps=1), job.JobError),
    "traced limit": (lambda deck: vmass.trace_deck(deck(), steps=[9], max_steps=1), vmass.JobError),
    "half a step": (lambda deck: vmass.run_deck(deck(), max_steps=1.5), vmass.InputError),
    "arithmetic": (lambda deck: vmass.run_deck(deck(), "vax"), vmass.InputError),
    "steps": (lambda deck: vmass.trace_deck(deck(), steps=3), vmass.InputError),
    "times": (lambda deck: vmass.trace_deck(deck(), times=["1"]), vmass.InputError),
    "unreached": (lambda deck: vmass.trace_deck(deck(), times=[-1]), vmass.InputError),
    "problem": (lambda deck: vmass.trace_deck(deck(), problem=2), vmass.InputError),
    "system": (lambda _: vmass.CircularPair(1, 1, 2), vmass.InputError),
    "progress": (lambda _: vmass.propagate(PAIR, STATE, 1, progress=True), vmass.InputError),
    "frame": (lambda _: vmass.propagate_many(PAIR, [STATE], 1, frame="x"), vmass.InputError),
    "no return": (lambda _: vmass.free_return(1), vmass.InputError),
    "shape": (lambda _: vmass.kepler([1, 0], [0, 1], 1, 1), vmass.InputError),
    "method": (lambda _: vmass.kepler([1, 0, 0], [0, 1, 0], 1, 1, "x"), vmass.InputError),
    "asymptote": (lambda _: vmass.time_of_flight([1, 0, 0], [0, 2, 0], 3, 1), vmass.ConicError),
}


@pytest.mark.parametrize("case", REFUSALS)
def test_a_refusal_is_our_error_and_still_what_it_was(case, short_deck):
    call, kind = REFUSALS[case]
    with pytest.raises(vmass.Error) as caught:
        call(short_deck)
    assert traceback.format_exception_only(caught.value)[0].startswith("vmass.")
    again = pickle.loads(pickle.dumps(caught.value))
    assert isinstance(again, kind)
    assert (type(again), str(again)) == (caught.type, str(caught.value))


def test_names_load_only_when_used():
    code = "import sys, vmass; vmass.__all__, vmass.DeckError; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "vmass.decks.errors" in loaded.split()
    assert not {"numpy", "numba", "matplotlib"} & set(loaded.split())


# Under --strict an `ignore` that is not needed is an error, so each marks a mistake to be caught.
USERS_SCRIPT = """
from typing import assert_type
import vmass
from vmass import *

path = vmass.propagate(CircularPair(1, 1, 0.01), [0.5, 0, 0, 0, 1, 0], [1.0])
assert_type(path, vmass.Trajectory)
assert_type(path.events[0].time, float)
assert_type(vmass.run_deck("a.deck").problems[0].ending, str)
assert_type(vmass.trace_deck("a.deck")[0].changes[0], vmass.Change)
assert_type(vmass.free_return().flown.perilune, vmass.Approach | None)
error: ValueError = vmass.DeckError()
vmass.propagate(path.system, [0.0], [1.0], tolerence=1e-9)  # type: ignore[call-arg]
vmass.run_deck(3)  # type: ignore[arg-type]
vmass.propogate  # type: ignore[attr-defined]
path.stats  # type: ignore[attr-defined]
mixed = [vmass.Harmonics.of("Earth"), vmass.Sunlight(1e-11)]
vmass.propagate(vmass.SolarSystem("2026-04-03"), [7e3, 0, 0, 0, 8, 0], [60], forces=mixed)
"""


def test_mypy_checks_a_users_script_against_the_installed_package(tmp_path):
    (tmp_path / "script.py").write_text(USERS_SCRIPT)
    # Reading the libraries' own types would take most of the time.
    (tmp_path / "mypy.ini").write_text(
        "[mypy]\nstrict = True\n"
        "[mypy-numpy.*,numba.*,llvmlite.*,matplotlib.*,astropy.*]\n"
        "follow_imports = skip\nfollow_imports_for_stubs = True\n"
    )
    done = subprocess.run(
        [sys.executable, "-m", "mypy", "script.py"], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
