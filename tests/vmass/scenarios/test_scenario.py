"""Scenarios and reports from Python, and the files that the commands may write."""

import io
import json
import pickle
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import vmass
from cards.examples import example_bytes
from modern_port.systems.spk import default_kernel
from tests.modern_port.cases import START, TRUE_POSITIONS, miss
from tests.vmass.ephemerides.files import OEM
from tests.vmass.scenarios.test_forces import EARTH, FIELD, SOLAR

SIGMAS = EARTH.replace("stop_time", "position_sigma=1, stop_time")
UNITS = {"length_unit": "nmi", "time_unit": "h", "epoch": "1966-02-01T12:00:00 TT"}


def read(name, **options):
    text = name if "\n" in name else example_bytes(name).decode().replace("10000", "20")
    return vmass.read_scenarios(io.StringIO(text), **options)


def undated(text):
    return re.sub("CREATION_DATE.*", "", text)


def written(result, *format, **keywords):
    result.write(stream := io.StringIO(), *format, **keywords)
    return undated(stream.getvalue())


@pytest.mark.parametrize("name", ["sample", "sample.nml"])
def test_a_scenario_has_what_propagate_takes(name):
    (scenario,) = read(name)
    assert (scenario.state.tolist(), scenario.forces) == (START.tolist(), ())
    path = vmass.propagate(scenario.system, scenario.state, scenario.times)
    assert np.array_equal(path.states, scenario.propagate().states)
    assert miss(path.states[-1], TRUE_POSITIONS[70.4]) < 1e-6
    assert replace(scenario, times=[35]).propagate().times.tolist() == [35]


def test_a_deck_that_was_read_is_a_source():
    deck = vmass.read_deck(io.BytesIO(example_bytes("accuracy-ladder"))).replace(stop_time=3)
    assert [(one.name, one.times[-1]) for one in vmass.read_scenarios(deck)] == [
        (name, 3) for name in "123"
    ]


def test_a_deck_in_any_medium_is_flown_and_aimed(command, tmp_path):
    cards, aimed = tmp_path / "in.cbn", tmp_path / "out.h80"
    vmass.read_deck(io.BytesIO(example_bytes("sample"))).write(cards)
    assert command("target", cards, "--body", "Moon", "--distance", 1500, "-o", aimed).status == 0
    (scenario,) = vmass.read_scenarios(aimed)
    assert vmass.read_deck(aimed).medium != "text"
    assert min(event.distance for event in scenario.propagate().events) == pytest.approx(1500)


@pytest.mark.parametrize(
    ("name", "kind"),
    [("translunar", vmass.Trajectory), ("dispersion", vmass.Ensemble), ("burrau", vmass.Motion)],
)
def test_each_kind_flies_pickles_and_is_short_to_show(name, kind):
    (scenario,) = pickle.loads(pickle.dumps(read(name, stop=1)))
    report = pickle.loads(pickle.dumps(scenario.report()))
    assert type(report.result) is type(scenario.propagate()) is kind
    assert max(len(repr(scenario)), len(repr(report))) < 130


@pytest.mark.parametrize("format", ["csv", "json", "oem"])
@pytest.mark.parametrize("name", ["translunar", SIGMAS], ids=["translunar", "sigmas"])
@pytest.mark.filterwarnings("ignore:interpolating")
def test_a_trajectory_writes_what_the_command_writes(command, name, format):
    text = name if "\n" in name else example_bytes(name)
    path = pickle.loads(pickle.dumps(read(name)[0].propagate()))
    assert written(path, format) == undated(
        command("propagate", "-", "--format", format, stdin=text).out
    )


@pytest.mark.parametrize("format", ["text", "json"])
@pytest.mark.parametrize("name", ["dispersion", "figure-eight", OEM], ids=lambda name: name[:9])
def test_a_report_writes_what_the_command_writes(command, name, format):
    text = name if "\n" in name else example_bytes(name).decode().replace("10000", "20")
    out = command("propagate", "-", "--format", format, stdin=text).out
    assert written(read(name)[0].report(), format) == out


def test_keywords_give_a_plain_trajectory_what_an_oem_needs(command):
    (scenario,) = read("sample", times=[1, 1.1, 1.2, 1.3])
    path = vmass.propagate(scenario.system, scenario.state, scenario.times)
    words = [word for key, value in UNITS.items() for word in (f"--{key.replace('_', '-')}", value)]
    words += ["--format", "oem", "--times", *scenario.times]
    out = command("propagate", "-", *words, stdin=example_bytes("sample")).out
    assert written(path, "oem", **UNITS) == undated(out)
    assert "OBJECT_NAME = Novak" in written(path, "oem", name="Novak", **UNITS)


@pytest.mark.parametrize(
    "file", sorted(Path(__file__).parents[2].glob("releases/*/*trajectory*.pickle")), ids=str
)
@pytest.mark.filterwarnings("ignore:interpolating")
def test_a_stored_trajectory_is_written_in_every_format(file):
    path = pickle.loads(file.read_bytes())
    units = {} if isinstance(path.system, vmass.SolarSystem) else UNITS
    assert json.loads(written(path, "json"))["problems"][0]["states"] == path.states.tolist()
    assert len(written(path).splitlines()) == 1 + len(path.times)
    assert "META_STOP" in written(path, "oem", **units)


@pytest.mark.parametrize(
    ("target", "keywords", "cause"),
    [
        ("a.oem", {"time_unit": "h"}, "as in length_unit='nmi', epoch="),
        ("a.png", {}, "cannot be written as .png"),
        ("a.csv", {"length_unit": 3}, "length_unit must be text"),
        ("a.csv", {"name": ""}, "name must be some text"),
        ("a.json", {"events": True}, "goes with csv"),
        ("none/a.csv", {}, "No such file"),
    ],
)
def test_a_refused_write_leaves_no_file(tmp_path, target, keywords, cause):
    with pytest.raises(vmass.Error, match=cause):
        read("sample")[0].propagate().write(tmp_path / target, **keywords)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    "options",
    [
        *({"frame": "x"}, {"tolerance": "a"}, {"stop": float("nan")}, {"stop": "soon"}),
        *({"interval": 0}, {"times": []}, {"times": [[1]]}, {"times": 1, "stop": 1}),
        *({"gravity": 9}, {"gravity": 1.5}, {"sunlight": -1}, {"epoch": 5}, {"problem": 2}),
    ],
    ids=str,
)
def test_a_bad_keyword_is_our_error(options):
    with pytest.raises(vmass.InputError):
        read("translunar", **options)


def test_the_library_warns_and_prints_nothing(capsys):
    with pytest.warns(UserWarning, match="line 1: .*looks like data") as caught:
        (scenario,) = read(f"START 5\n{EARTH}")
    assert (caught[0].filename, len(scenario.notes), capsys.readouterr()) == (__file__, 1, ("", ""))


def test_the_covariance_starts_as_the_sigmas():
    assert read(SIGMAS)[0].report().covariance[0] == pytest.approx(np.diag([1, 1, 1, 0, 0, 0]))


def test_the_spacecraft_of_a_file_share_its_system_and_its_field(tmp_path):
    (tmp_path / "field.gfc").write_text(FIELD)
    more = SOLAR.splitlines(True)[1]
    (tmp_path / "in").write_text(f"{SOLAR}{more}&harmonics body='Earth', file='field.gfc' /")
    first, second = vmass.read_scenarios(tmp_path / "in", frame="rotating")
    assert first.system is second.system and first.forces[0] is second.forces[0]


@pytest.mark.parametrize(
    "words",
    [
        "propagate -o field.gfc",
        "propagate --deck link",
        "propagate --plot kernel.png",
        "propagate --problem 1 -o field.gfc",
        "target --position 6000 4000 0 -o field.gfc",
    ],
)
def test_no_output_replaces_a_file_that_the_namelist_names(command, tmp_path, monkeypatch, words):
    monkeypatch.chdir(tmp_path)
    Path("field.gfc").write_text(FIELD)
    Path("link").symlink_to("field.gfc")
    Path("kernel.png").write_bytes(kernel := Path(default_kernel()).read_bytes())
    text = SOLAR.replace("kind", "kernel='kernel.png', kind") + SOLAR.splitlines(True)[1]
    Path("in").write_text(f"{text}&harmonics body='Earth', file='field.gfc', spacecraft='2' /")
    name, *options = words.split()
    assert "would replace the input" in command(name, "in", *options).err
    assert (Path("field.gfc").read_text(), Path("kernel.png").read_bytes()) == (FIELD, kernel)


@pytest.mark.parametrize(
    ("words", "start"),
    [
        ("propagate -o a.CSV", "problem,"),
        ("propagate -o a.json", '{"format"'),
        ("propagate -o a.oem", "CCSDS"),
        ("propagate -o a.out", "Problem"),
        ("propagate --format csv -o a.json", "problem,"),
        ("propagate --events -o a.csv", "problem,"),
        ("propagate --deck a.nml", "&problem"),
        ("propagate -o a.html", None),
        ("propagate --deck a.json", None),
        ("target --position 6000 4000 0 -o a.nml", "&system"),
        ("target --position 6000 4000 0 -o a.json", None),
        ("target --position 6000 4000 0 -o a.deck", None),
    ],
)
def test_the_ending_chooses_the_format(command, tmp_path, monkeypatch, words, start):
    monkeypatch.chdir(tmp_path)
    name, *options = words.split()
    assert command(name, "-", *options, stdin=SOLAR).status == (0 if start else 2)
    assert [file.read_text()[: len(start)] for file in tmp_path.iterdir()] == [start] * bool(start)


def test_a_scenario_that_is_replaced_is_written_as_its_file_would_be():
    text = example_bytes("dispersion").decode()
    (typed,) = read(text.replace("10000", "20, until='periapsis', 'Moon'"))
    (scenario,) = read("dispersion")
    replaced = replace(scenario, until=("periapsis", "Moon"))
    for format in ("text", "csv", "json"):
        assert written(replaced.report(), format) == written(typed.report(), format)
    assert written(replace(scenario, times=[]).report(), "csv").count("\n") == 1
