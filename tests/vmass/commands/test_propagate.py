import csv
import io
import json
import re
import subprocess
import sys
from decimal import Decimal
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oem import OrbitEphemerisMessage

import vmass
from cards.examples import example_bytes
from tests.modern_port.cases import SAMPLE, START, TRUE_PERILUNE_TIME, TRUE_POSITIONS, miss
from vmass.scenarios.building import even_times

STATE = ["x", "y", "z", "vx", "vy", "vz"]
UNITS = ("--length-unit", "nmi", "--time-unit", "hours", "--epoch", "1966-02-01T12:00:00 TT")
NEAR_TIMES = ("--times", "70", repr(70 + 1e-6 / 3600), repr(70 + 3e-6 / 3600))


@pytest.fixture
def fly(command):
    """Fly a bundled example, with text replaced in it, and return what was printed."""

    def run(name, *words, changes=()):
        text = example_bytes(name).decode()
        for old, new in changes:
            assert old in text
            text = text.replace(old, new)
        status, out, err = command("propagate", "-", *words, stdin=text)
        assert status == 0, err
        return out

    return run


@pytest.fixture
def read_oem(tmp_path):
    def read(text):
        (tmp_path / "path.oem").write_text(text, encoding="ascii")
        (segment,) = OrbitEphemerisMessage.open(tmp_path / "path.oem")
        return segment.metadata, list(segment.states)

    return read


def table(text):
    return list(csv.DictReader(io.StringIO(text)))


def numbers(rows, names):
    return np.array([[float(row[name]) for name in names] for row in rows])


def block(text, title):
    """The rows of one table of the text format, as lists of words."""
    return [
        line.split() for line in text.split(f"\n{title}\n")[1].split("\n\n")[0].splitlines()[1:]
    ]


@pytest.mark.parametrize("name", ["sample", "sample.nml"])
def test_the_sample_as_text(fly, name):
    text = fly(name)
    rows = {float(row[0]): [float(word) for word in row[1:]] for row in block(text, "Spacecraft")}
    assert list(rows) == [*range(0, 71, 5), 70.4]
    assert miss([rows[time] for time in TRUE_POSITIONS], list(TRUE_POSITIONS.values())) < 2e-6
    assert ["70.3387528578", "periapsis", "Moon", "1148.57068854"] in block(text, "Events")
    assert len(block(text, "Virtual mass")) == 16


def test_csv_and_json_hold_every_digit_that_python_gives(fly):
    rows, (problem,) = table(fly("sample", "--format", "csv")), problems(fly, "sample")
    path = vmass.propagate(SAMPLE, START, problem["times"])
    assert numbers(rows, STATE).tolist() == problem["states"] == path.states.tolist()
    mass = vmass.virtual_mass(SAMPLE, path.states, path.times)
    assert numbers(rows, ["mass_x", "mass_y", "mass_z"]).tolist() == mass.position.tolist()
    assert problem["virtual_mass"]["gm"] == mass.gm.tolist()
    assert numbers(rows, ["jacobi"]).ravel() == pytest.approx([problem["jacobi"][0]] * 16, 1e-10)
    events = table(fly("sample", "--format", "csv", "--events"))
    assert [row["event"] for row in events] == [event["kind"] for event in problem["events"]]
    assert float(events[1]["time"]) == pytest.approx(TRUE_PERILUNE_TIME, abs=1e-8)


def problems(fly, name, *words, **options):
    return json.loads(fly(name, "--format", "json", *words, **options))["problems"]


def test_a_deck_is_inertial_whatever_the_frame_of_the_results(fly):
    (problem,) = problems(fly, "sample", "--frame", "rotating")
    end = SAMPLE.to_inertial(problem["states"][-1], 70.4)
    assert problem["frame"] == "rotating"
    assert miss(end, TRUE_POSITIONS[70.4]) < 1e-6


def test_a_namelists_frame_is_the_default_and_its_halo_closes(fly):
    (problem,) = problems(fly, "halo")
    assert problem["frame"] == "rotating"
    assert problem["states"][-1] == pytest.approx(problem["states"][0], abs=1e-10)


def test_a_late_start_places_the_moon_as_the_1966_program_does(command, short_deck):
    deck = short_deck(
        POSITION="10. -1126.088 -5433.0951 195.9727", STOP="13. 3444. 938.", ACCURACY="1.D-7"
    )
    (old,) = vmass.run_deck(deck, arithmetic="ieee").problems
    rows = table(command("propagate", deck, "--format", "csv", "--times", *old.times).out)
    assert miss(numbers(rows, STATE), old.states) < 0.01


def test_an_impact_is_the_last_row_of_every_format(fly, read_oem):
    rows = table(fly("lunar-impact", "--format", "csv"))
    assert [(row["event"], row["body"]) for row in rows] == [("", "")] * 3 + [("impact", "Moon")]
    time = float(rows[-1]["time"])
    assert problems(fly, "lunar-impact")[0]["times"] == [0, 24, 48, time]
    assert float(block(fly("lunar-impact"), "Spacecraft")[-1][0]) == pytest.approx(time)
    _, states = read_oem(fly("lunar-impact", "--format", "oem", *UNITS))
    assert (states[-1].epoch - states[0].epoch).sec == pytest.approx(3600 * time, abs=1e-8)


def test_times_microseconds_apart_stay_distinct_in_every_format(fly, read_oem):
    words = ("sample", *NEAR_TIMES, *UNITS)
    rows, text = table(fly(*words, "--format", "csv")), block(fly(*words), "Spacecraft")
    (problem,) = problems(fly, *words)
    _, states = read_oem(fly(*words, "--format", "oem"))
    for column in (
        *([row[name] for row in rows] for name in ("time", "date")),
        *([row[index] for row in text] for index in (0, 1)),
        *(problem[name] for name in ("times", "dates")),
        [state.epoch.isot for state in states],
    ):
        assert len(set(column)) == 3


def test_text_tells_neighbouring_doubles_apart(fly):
    times = [0.1, float(np.nextafter(0.1, 1)), 70.0]
    assert [float(row[0]) for row in block(fly("sample", "--times", *times), "Spacecraft")] == times


def test_an_oem_is_in_kilometres_and_seconds_and_in_order(fly, read_oem):
    metadata, states = read_oem(fly("sample", "--format", "oem", *UNITS, "--times", 70.4, 0, 0))
    assert (metadata["TIME_SYSTEM"], metadata["CENTER_NAME"]) == ("TT", "EARTH-MOON BARYCENTER")
    assert [state.epoch.isot[:19] for state in states] == [
        "1966-02-01T12:00:00",
        "1966-02-04T10:24:00",
    ]
    assert states[0].velocity == pytest.approx(START[3:] * 1.852 / 3600, 1e-14)
    assert miss(states[1].position / 1.852, TRUE_POSITIONS[70.4]) < 1e-6


def test_the_solar_system_as_an_oem(fly, read_oem):
    metadata, states = read_oem(fly("translunar", "--format", "oem"))
    names = ("CENTER_NAME", "REF_FRAME", "TIME_SYSTEM")
    assert [metadata[name] for name in names] == ["EARTH", "ICRF", "UTC"]
    assert states[-1].epoch.isot == "2026-04-10T00:00:00.000000"
    times = [(state.epoch.tdb - states[0].epoch.tdb).sec for state in states]
    path = vmass.propagate(vmass.SolarSystem("2026-04-03 UTC"), states[0].vector, times)
    assert miss([state.position for state in states], path.states) < 1e-6
    assert min(np.diff(times)) > 80000


def test_bodies_on_kepler_orbits(fly):
    (problem,) = problems(fly, "jupiter-moons")
    assert [body["name"] for body in problem["bodies"]][:2] == ["Jupiter", "Io"]
    assert (len(problem["states"]), problem["jacobi"]) == (5, None)


def test_an_ensemble_in_each_format(fly):
    fewer = {"changes": [("10000", "200")]}
    members = problems(fly, "dispersion", **fewer)[0]["members"]
    hits = [member for member in members if member["events"]]
    assert len(members) == 200 and 0 < len(hits) < 200
    assert all(hit["times"] == [24, 48, hit["events"][0]["time"]] for hit in hits)
    rows = table(fly("dispersion", "--format", "csv", "--workers", 1, **fewer))
    assert numbers(rows, STATE).tolist() == [row for one in members for row in one["states"]]
    text = fly("dispersion", **fewer)
    assert f"Impacts on Moon: {len(hits)} " in text
    mean = np.mean([member["states"][0] for member in members], axis=0)
    assert [float(word) for word in block(text, "Mean")[0][2:]] == pytest.approx(mean, abs=0.01)


def test_members_are_dispersed_as_asked(fly):
    changes = [("velocity_sigma = 1.", "velocity_sigma = 1., 0., 3.")]
    (row,) = block(fly("dispersion", "--times", 0, changes=changes), "Standard deviation")
    assert [float(word) for word in row[2:]] == pytest.approx([0.2, 0.2, 0.2, 1, 0, 3], 0.03)


def test_progress_shows_on_a_terminal_only(command, monkeypatch):
    assert "%" not in command("propagate", "-", stdin=example_bytes("dispersion")).err
    monkeypatch.setattr("vmass.presentation.console._SECONDS_BEFORE_FIRST", 0.0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "flying sample: " in command("propagate", "-", stdin=example_bytes("dispersion")).err


def test_every_problem_is_flown_unless_one_is_chosen(fly):
    assert [one["name"] for one in problems(fly, "accuracy-ladder")] == ["1", "2", "3"]
    assert [one["name"] for one in problems(fly, "accuracy-ladder", "--problem", 2)] == ["2"]


def test_flying_backwards_and_the_tolerance(fly):
    (problem,) = problems(fly, "halo", "--stop", "-1", "--interval", 0.3, "--tolerance", "1D-6")
    assert (problem["times"], problem["tolerance"]) == ([0, -0.3, -0.6, -0.9, -1], 1e-6)


@given(st.integers(-9999, 9999), st.integers(1, 999), st.integers(0, 60), st.integers(0, 6))
def test_times_fall_where_decimal_arithmetic_puts_them(start, interval, count, places):
    expected = [float(Decimal(start + k * interval).scaleb(-places)) for k in range(count + 1)]
    step = float(Decimal(interval).scaleb(-places))
    assert even_times(expected[0], expected[-1], step).tolist() == expected


def test_a_name_stays_text(fly, read_oem, tmp_path):
    changes = [("'halo'", """'=1+"é",$^<b>'""")]
    assert (
        table(fly("halo", "--format", "csv", changes=changes))[0]["problem"] == """'=1+"é",$^<b>"""
    )
    metadata, _ = read_oem(fly("halo", "--format", "oem", "--epoch", "2030-01-01", changes=changes))
    assert metadata["OBJECT_NAME"] == '=1+"e",$^<b>'
    fly("jupiter-moons", "--plot", tmp_path / "a.svg", changes=[("'Io'", "'$^$<月>'")])
    assert ElementTree.parse(tmp_path / "a.svg").getroot().tag.endswith("svg")


@pytest.mark.parametrize(
    ("name", "words", "picture", "start"),
    [
        ("lunar-impact", ["--frame", "rotating", "--plane", "xz"], "a.PNG", b"\x89PNG"),
        ("accuracy-ladder", ["--stop", "0"], "a.pdf", b"%PDF"),
        ("dispersion", [], "a.svg", b"<?xml"),
    ],
)
def test_plots(fly, tmp_path, name, words, picture, start):
    fly(name, *words, "--plot", tmp_path / picture)
    assert (tmp_path / picture).read_bytes().startswith(start)


def test_the_spread_of_an_ensemble_is_drawn_clear_of_its_path(fly, tmp_path, monkeypatch):
    figures = []
    monkeypatch.setattr("vmass.scenarios.write_plot.save", lambda one, *_: figures.append(one))
    fly("dispersion", "--plot", tmp_path / "a.png")
    figures[0].draw_without_rendering()
    path, spread = (axes.get_tightbbox() for axes in figures[0].axes)
    assert path.x1 < spread.x0 < spread.x1 < figures[0].bbox.x1


@pytest.mark.parametrize(
    ("name", "change", "words", "cause"),
    [
        ("sample", None, "--format oem", "real units and dates.*--length-unit.*--epoch"),
        ("halo", None, "--format oem", "as in --epoch"),
        ("accuracy-ladder", None, "--format oem", "choose with --problem"),
        ("dispersion", None, "--format oem", "cannot hold an ensemble"),
        ("sample", None, "--tolerance 0", "tolerance must be positive"),
        ("sample", None, "--tolerance nan", "not a finite number"),
        ("sample", None, "--tolerance 1e-20", "at least 1e-16"),
        ("sample", None, "--interval 1e-9", "rows"),
        ("sample", None, "--problem 7", "no problem '7'; it has 1"),
        ("sample", None, "--times 1 --stop 2", "not both"),
        ("sample", None, "--events", "goes with --format csv"),
        ("sample", None, "--plot a.gif", "must end in"),
        ("sample", None, "--plot none/a.png", "No such file"),
        ("sample", None, "--length-unit cubit", "not one of km"),
        ("sample", None, "--time-unit ms", "not one of s"),
        ("sample", None, "--epoch 1966-02-01", "needs a unit of time"),
        ("sample", None, "--epoch 9999-12-31 --time-unit d", "years 1 to 9999"),
        ("sample", ("3444.", "4444."), "", "line 2: .*inside Earth: 3496.* radius is 4444"),
        ("sample", ("VELOCITY", "*ELOCITY"), "", "VELOCITY"),
        ("halo", ("0.01215", "1.215"), "", "line 3, &system: mass_ratio"),
        ("halo", ("stop_time = 1.515569631020648", "stop_date='2030-01-01'"), "", "needs an epoch"),
        ("jupiter-moons", ("0.009", "1.009"), "", "line 6, &body: eccentricity of Europa"),
        ("dispersion", ("10000", "1e12"), "", "members"),
        ("translunar", ("2026-04-10", "2066-04-10"), "", "1899-07-29 to 2053-10-09"),
        ("translunar", ("kind", "kernel='none.bsp', kind"), "", "none.bsp: No such file"),
        ("translunar", None, "--length-unit m", "always in km and s"),
    ],
)
def test_a_refusal_gives_its_cause_and_keeps_the_old_output(
    command, tmp_path, monkeypatch, name, change, words, cause
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in").write_text(example_bytes(name).decode().replace(*change or ("", "")))
    (tmp_path / "out").write_text("old")
    status, out, err = command("propagate", "in", "-o", "out", *words.split())
    assert (status, out) == (2, "")
    assert re.search(cause, err)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in", "out"]
    assert (tmp_path / "out").read_text() == "old"


def test_the_input_is_never_overwritten(command, short_deck):
    deck = short_deck()
    assert "would replace the input" in command("propagate", deck, "-o", deck).err


def test_each_command_loads_only_what_it_needs(command, short_deck):
    def loaded(*words):
        script = "import sys, vmass.cli; vmass.cli.main(); print(*sys.modules, file=sys.stderr)"
        run = subprocess.run([sys.executable, "-c", script, *words], capture_output=True, text=True)
        return set(run.stderr.split())

    deck = short_deck()
    assert command("propagate", deck).status == 0  # so that the cache is warm
    assert not loaded("run", deck) & {"numba", "numpy", "modern_port.simd"}
    modules = loaded("propagate", deck)
    assert "numba" in modules
    assert not modules & {"compiling", "matplotlib", "erfa", "jplephem", "numba.np.linalg"}
