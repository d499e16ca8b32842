"""What a release offered, and what it wrote, still works. `record.py` made the records."""

import io
import json
import pickle
import runpy
import subprocess
import sys
from enum import Enum
from pathlib import Path

import numpy as np
import pytest

import vmass

HERE = Path(__file__).parent
RELEASES = ("1.0.0", "1.1.0")
INTERFACES = {name: json.loads((HERE / name / "interface.json").read_text()) for name in RELEASES}
TODAY = runpy.run_path(str(HERE / "record.py"))
OURS = ("cards", "golden", "legacy", "modern_port", "vmass")

each_release = pytest.mark.parametrize("release", RELEASES)


def each_pickle(*patterns):
    paths = sorted(path for pattern in patterns for path in HERE.glob(f"*/{pattern}.pickle"))
    return pytest.mark.parametrize("path", paths, ids=lambda p: f"{p.parent.name}-{p.stem}")


def stored(release, name):
    return pickle.loads((HERE / release / f"{name}.pickle").read_bytes())


@each_release
def test_every_call_takes_the_same_arguments(release):
    today = TODAY["signatures"]()
    for name, released in INTERFACES[release]["signatures"].items():
        by_position = [each for each in released if each[1] != "KEYWORD_ONLY"]
        assert today[name][: len(by_position)] == by_position
        assert [each for each in released if each not in today[name]] == []
        assert all(each[2] is not None for each in today[name] if each not in released)


def test_every_class_keeps_its_attributes_and_its_bases():
    today = TODAY["members"]()
    for name, released in INTERFACES["1.1.0"]["members"].items():
        assert set(released) <= set(today[name])


@each_release
def test_every_command_takes_the_same_flags(release):
    for name, flags in INTERFACES[release]["flags"].items():
        today = TODAY["flags"](name)
        assert [flag for flag in flags if not set(flags[flag]) <= set(today[flag])] == []


@pytest.mark.parametrize("line", TODAY["OUTPUTS"])
def test_columns_and_keys_keep_their_places(line, tmp_path):
    today = TODAY["layout"](line, tmp_path)
    released = [each["layouts"][line] for each in INTERFACES.values() if line in each["layouts"]]
    assert released
    for layout in released:
        assert {place: today[place][: len(names)] for place, names in layout.items()} == layout


@pytest.mark.parametrize("name", ["short.text", "short.asa", "short.csv", "short.nml"])
def test_a_printout_is_written_as_it_was(name, tmp_path):
    released = (HERE / "1.1.0" / name).read_text()
    assert TODAY["printout"](TODAY["PRINTOUTS"][name], tmp_path) == released


def test_stored_printouts_and_namelists_are_read(command):
    folder = HERE / "1.1.0"
    assert command("diff", folder / "short.text", folder / "short.asa").status == 0
    assert command("run", folder / "short.nml").out == (folder / "short.text").read_text()


class Written:
    """What a pickle holds for one of our objects, read with none of our code."""

    def __new__(cls, *arguments):
        self = super().__new__(cls)
        self.arguments, self.state = arguments, {}
        return self

    def __setstate__(self, state):
        self.state = state


class AsWritten(pickle.Unpickler):
    def find_class(self, module, name):
        ours = module.split(".")[0] in OURS
        return type(name, (Written,), {}) if ours else super().find_class(module, name)


def assert_holds(value, written):
    """Every public value that was written is in what opened."""
    if isinstance(written, type):
        assert value.__name__ == written.__name__
    elif isinstance(value, Enum):
        assert (value.value,) == written.arguments
    elif isinstance(value, OSError):
        assert value.errno and (value.errno, value.strerror, value.filename) == written.arguments[1]
    elif isinstance(written, Written):
        assert type(value).__name__ == type(written).__name__
        assert written.state or written.arguments
        if written.arguments:
            assert_holds(tuple(getattr(value, "args", value)), written.arguments)
        # A system is stored as the arguments that make it.
        fields = value.__getstate__() if isinstance(value, vmass.System) else {}
        state = written.state
        if isinstance(state, list):  # a dataclass with slots
            state = dict(zip(value.__slots__, state, strict=False))
        for name, inner in state.items():
            if not name.startswith("_"):
                assert_holds(fields[name] if name in fields else getattr(value, name), inner)
    elif isinstance(written, dict):
        assert_holds([value[key] for key in written], list(written.values()))
    elif isinstance(written, list | tuple):
        for pair in zip(value, written, strict=True):
            assert_holds(*pair)
    else:
        np.testing.assert_equal(value, written)


@each_pickle("*")
def test_a_pickle_opens_whole_and_is_stored_again(path):
    written = AsWritten(io.BytesIO(path.read_bytes())).load()
    value = pickle.loads(path.read_bytes())
    assert_holds(value, written)
    assert_holds(pickle.loads(pickle.dumps(value)), written)


def test_that_check_sees_one_changed_number():
    path = HERE / "1.1.0" / "motion.pickle"
    motion = pickle.loads(path.read_bytes())
    motion.events[-1].state[5] += 1e-13
    with pytest.raises(AssertionError):
        assert_holds(motion, AsWritten(io.BytesIO(path.read_bytes())).load())


@each_pickle("pair", "trace", "job", "job-error", "free-return")
def test_a_pickle_opens_in_a_program_that_has_imported_nothing(path):
    code = f"import pickle; pickle.dumps(pickle.load(open({str(path)!r}, 'rb')))"
    assert subprocess.run([sys.executable, "-c", code], cwd=HERE.parents[1]).returncode == 0


@each_pickle("pair", "*-system")
def test_a_stored_system_equals_a_new_one_and_places_its_bodies(path):
    system = pickle.loads(path.read_bytes())
    anew = type(system)(**system.__getstate__())
    assert type(system) is getattr(vmass, type(system).__name__)
    assert system == anew
    assert np.array_equal(system.body_states(1.0), anew.body_states(1.0))


@each_pickle("trajectory*", "solar-trajectory")
def test_a_stored_trajectory_flies_again_and_finds_its_events(path):
    path = pickle.loads(path.read_bytes())
    anew = vmass.propagate(path.system, path.states[0], path.times)
    assert path.states == pytest.approx(anew.states, rel=1e-8)
    assert [(event.kind, event.body) for event in path.events] == [
        (event.kind, event.body) for event in anew.events
    ]
    assert [event.time for event in path.events] == pytest.approx([e.time for e in anew.events])


def test_stored_forces_act_as_they_did():
    path = stored("1.1.0", "forced-trajectory")
    anew = vmass.propagate(
        path.system, path.states[0], path.times, forces=stored("1.1.0", "forces")
    )
    assert anew.states == pytest.approx(path.states, rel=1e-8)
    assert (path.events[-1].kind, path.events[-1].time) == ("apoapsis", path.times[-1])


@each_release
def test_stored_results_keep_their_fields(release):
    path = stored(release, "trajectory")
    assert stored(release, "ensemble").states[1] == pytest.approx(path.states)
    times = [event.time for event in stored(release, "events")]
    assert times == pytest.approx([event.time for event in path.events])
    mass = vmass.virtual_mass(path.system, path.states[0])
    assert stored(release, "virtual-mass").position == pytest.approx(mass.position)
    assert stored(release, "free-return").flown.perilune.altitude == pytest.approx(
        vmass.free_return().flown.perilune.altitude
    )
    assert stored(release, "job").problems[0].states[0] == pytest.approx(path.states[0])
    assert [call.routine for call in stored(release, "trace")] == ["ESTMT", "MAIN"]
    assert stored(release, "conic-error").outcome.name == "PAST_THE_ASYMPTOTE"


def test_the_audit_runs_as_a_module():
    done = subprocess.run([sys.executable, "-m", "golden.audit"], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
