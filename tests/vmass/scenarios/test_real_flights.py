"""`vmass propagate` on trajectory files."""

import csv
import io
import re

import numpy as np
import pytest

import vmass
from cards.examples import example_bytes
from tests.vmass.ephemerides.files import ARTEMIS, HEADER, OEM, STATES, horizons, segment

POINTS = ("--gravity", "0")
EPOCH = "2026-01-01T00:00:00"
HIGH = [42164.0, 0, 0, 0, 3.07, 0]


def coast(state, minutes):
    """Rows of an OEM in TDB, from `state` at the first of `minutes`."""
    solar, times = vmass.SolarSystem(EPOCH), 60.0 * np.array(minutes)
    states = vmass.propagate(solar, state, times, times[0]).states
    return dict(zip(solar.dates(times, 0), states, strict=True))


@pytest.fixture(scope="module")
def with_burn():
    """Every ten minutes, with 2 m/s added at the hundredth: in one segment, and in two."""
    before = coast(HIGH, range(0, 101, 10))
    after = coast(list(before.values())[-1] + [0, 0, 0, 0, 0, 0.002], range(100, 301, 10))
    one, two = (
        segment(before | after | before, TIME_SYSTEM="TDB"),
        [segment(rows, TIME_SYSTEM="TDB") for rows in (before, after)],
    )
    return HEADER + one, HEADER + "".join(two)


def test_artemis_is_missed_as_a_reference_integration_misses_it(fly):
    """DOP853 with DE421 ends 655 m off with point masses, 390 with the fields, 6 with sunlight."""
    assert fly(OEM, *POINTS)["miss"][-1] == pytest.approx(0.655, abs=1e-3)
    assert fly(OEM)["miss"][-1] == pytest.approx(0.390, abs=5e-3)
    problem = fly(OEM, "--sunlight", "1.83e-8")
    assert problem["miss"][0] == 0 and max(problem["miss"]) < 0.015
    assert [date[:23] for date in problem["dates"]] == list(ARTEMIS)
    assert (problem["name"], problem["jumps"], len(problem["forces"])) == ("EM2", [], 3)


def test_the_example_ends_on_the_files_row(fly):
    end = fly(example_bytes("artemis"))["states"][-1]
    assert np.linalg.norm(end[:3] - STATES[-1, :3]) < 0.015


@pytest.mark.parametrize(
    ("words", "rows"),
    [
        (["--start", "2026-04-06T23:01:38.803"], [1, 2]),
        (["--start", "2026-04-06T23:01:38.804"], [2]),
        (["--start", "2026-04-06T23:02 TT"], [1, 2]),
        (["--start", "2020-01-01", "--stop", "2026-04-06T23:01:38.803"], [0, 1]),
        (["--stop", "2026-04-06T23:02 TT"], [0]),
        (["--start", "2026-04-07", "--stop", "2026-04-06T12:00"], [2, 1]),
    ],
)
def test_a_bare_date_is_in_the_files_scale(fly, words, rows):
    problem = fly(OEM, *POINTS, *words)
    assert [date[:23] for date in problem["dates"]] == [list(ARTEMIS)[row] for row in rows]
    assert problem["states"][0] == STATES[rows[0]].tolist()
    assert max(problem["miss"]) < 1


def test_the_miss_is_the_same_in_every_format_and_frame(fly):
    miss = fly(OEM, *POINTS)["miss"]
    assert fly(OEM, *POINTS, "--frame", "rotating")["miss"] == pytest.approx(miss, abs=1e-6)
    rows = csv.DictReader(io.StringIO(fly(OEM, *POINTS, form="csv")))
    assert [float(row["miss"]) for row in rows] == miss
    assert f"worst  {miss[-1]:.6f}" in fly(OEM, *POINTS, form="text")


def test_a_jump_is_named_by_the_row_before_it(fly, with_burn):
    for text, gap in zip(with_burn, (600, 0), strict=True):
        problem = fly(text, *POINTS)
        (jump,) = problem["jumps"]
        assert (jump["date"], round(jump["next_time"] - jump["time"])) == (
            "2026-01-01T01:40:00.000000",
            gap,
        )
        assert jump["delta_v"] == pytest.approx(0.002, rel=2e-3)
        assert max(problem["miss"][:11]) < 1e-6 < 10 < problem["miss"][-1]
        assert re.search(r"01:40:00.000000 +[0-9.]+ +(1.99|2.00)", fly(text, *POINTS, form="text"))
        rows = csv.DictReader(io.StringIO(fly(text, *POINTS, form="csv")))
        assert [index for index, row in enumerate(rows) if row["jump"]] == [10]


@pytest.mark.parametrize("stop", ["2026-01-02", "2025-12-31"])
def test_from_a_seam_the_flight_keeps_to_the_segment_on_its_way(fly, with_burn, stop):
    problem = fly(with_burn[1], *POINTS, "--start", "2026-01-01T01:40", "--stop", stop)
    assert max(problem["miss"]) < 1e-6 and not problem["jumps"]


@pytest.mark.parametrize(("start", "count"), [("00:00", 11), ("05:00", 21), ("01:40", 1)])
def test_to_a_seam_the_flight_keeps_to_the_segment_that_it_came_by(fly, with_burn, start, count):
    dates = "--start", f"2026-01-01T{start}", "--stop", "2026-01-01T01:40"
    problem = fly(with_burn[1], *POINTS, *dates)
    assert (len(problem["times"]), problem["jumps"]) == (count, [])


@pytest.mark.parametrize(
    "state", [[6800.0, 0, 0, 0, 5, 5.8], [6800.0, 0, 0, 0, 7, 8]], ids=["low", "leaving"]
)
def test_a_force_that_is_left_out_is_no_jump(fly, state):
    low = HEADER + segment(coast(state, range(0, 200, 2)), TIME_SYSTEM="TDB")
    problem = fly(low)
    assert problem["miss"][-1] > 10 and not problem["jumps"]


@pytest.mark.parametrize(
    ("center", "state", "c", "gap", "burn"),
    [
        ("Mars", [3550, 0, 0, 0, 1.1, 4.05], [[0], [0], [-8.75e-4]], 600, 0.1),
        ("Earth", [6700, 0, 0, 0, 9, 4.6], [*[[0]] * 5, [0, 0, 7e-7]], 300, 0.0005),
    ],
)
def test_at_periapsis_a_burn_is_a_jump_and_a_field_is_not(fly, center, state, c, gap, burn):
    solar, times = vmass.SolarSystem(EPOCH, center=center), np.arange(0.0, 80000, gap)
    field = vmass.Harmonics(center, solar.radii[solar.names.index(center)], c)
    forces = [vmass.Harmonics.of("Earth"), field]
    events = vmass.propagate(solar, state, times, forces=forces).events
    low = [e.time for e in events if (e.kind, solar.names[e.body]) == ("periapsis", center)][-1]
    forces.append(vmass.Burn(low, -burn, axes="vnb", body=center))
    states = vmass.propagate(solar, state, times, forces=forces).states
    rows = dict(zip(solar.dates(times, 0), states, strict=True))
    (jump,) = fly(HEADER + segment(rows, TIME_SYSTEM="TDB", CENTER_NAME=center))["jumps"]
    assert jump["time"] < low < jump["next_time"]
    assert jump["delta_v"] == pytest.approx(burn, rel=0.2)


@pytest.mark.parametrize(
    "words", [(), ("--start", "2026-01-01T01:05")], ids=["whole", "from within"]
)
def test_a_long_burn_is_one_jump_with_its_start_and_end(fly, words):
    """As the ISS's reboosts are: 2 mm/s**2, in close rows, under a field that is left out."""
    solar = vmass.SolarSystem(EPOCH)
    times = np.r_[0:3600:240, 3600:4400:4, 4400:9000:240].astype(float)
    field = vmass.Harmonics("Earth", 6378.0, [*[[0]] * 5, [0, 0, 7e-7]])
    forces = [vmass.Harmonics.of("Earth"), field, vmass.Thrust(2e-6, 3602, 4398, axes="vnb")]
    states = vmass.propagate(solar, [6800, 0, 0, 0, 5, 5.8], times, forces=forces).states
    rows = dict(zip(solar.dates(times, 0), states, strict=True))
    (jump,) = fly(HEADER + segment(rows, TIME_SYSTEM="TDB"), *words)["jumps"]
    start = 3900 if words else 3600
    assert (jump["time"], jump["next_time"]) == pytest.approx((start, 4400))
    assert jump["next_date"] == "2026-01-01T01:13:20.000000"
    assert jump["delta_v"] == pytest.approx(2e-6 * (4398 - start), rel=0.03)


def test_an_impact_has_a_miss_too(fly):
    rows = coast([9000.0, 0, 0, 0, 7, 0], range(30))
    rows[f"{EPOCH}"] = [9000.0, 0, 0, -3, 0, 0]
    problem = fly(HEADER + segment(rows, TIME_SYSTEM="TDB"), *POINTS)
    assert problem["events"][-1]["kind"] == "impact"
    there = vmass.propagate(vmass.SolarSystem(EPOCH), [9000, 0, 0, 0, 7, 0], problem["times"])
    expected = np.linalg.norm((there.states - problem["states"])[:, :3], axis=1)
    assert problem["miss"] == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("center", ["Earth", "Jupiter", "barycenter"])
def test_our_own_oem_reads_back(fly, center):
    text = example_bytes("translunar").decode().replace("kind", f"center='{center}', kind")
    text = text if center == "Earth" else text.replace("2078.1", "3e8")
    problem = fly(fly(text, form="oem"), *POINTS)
    assert len(problem["miss"]) == 8 and max(problem["miss"]) < 1e-5 and not problem["jumps"]


def test_the_plot_has_a_panel_of_the_miss(fly, with_burn, tmp_path, monkeypatch):
    figures = []
    monkeypatch.setattr("vmass.scenarios.write_plot.save", lambda one, *_: figures.append(one))
    miss = fly(with_burn[0], *POINTS, "--plot", tmp_path / "a.png")["miss"]
    curve, jump = figures[0].axes[1].lines
    assert curve.get_ydata() / 1000 == pytest.approx(miss)
    assert jump.get_xdata()[0] == pytest.approx(100 / 60)


def test_the_plot_joins_close_rows_and_marks_far_ones(fly, tmp_path, monkeypatch):
    figures = []
    monkeypatch.setattr("vmass.scenarios.write_plot.save", lambda one, *_: figures.append(one))
    rows = coast([6800.0, 0, 0, 0, 7.66, 0], [0, 1, 2, 3, 45, 80])
    fly(HEADER + segment(rows, TIME_SYSTEM="TDB"), *POINTS, "--plot", tmp_path / "a.png")
    (line,) = (one for one in figures[0].axes[0].lines if one.get_label() == "the file")
    places = line.get_xydata()
    middles = np.linalg.norm(places[1:] + places[:-1], axis=1) / 2
    assert middles[~np.isnan(middles)] == pytest.approx([6800] * 3, abs=10)
    assert places[line.get_markevery()].tolist() == [row[:2].tolist() for row in rows.values()][3:]


def test_the_1966_program_passes_the_moon_where_artemis_does(fly, tmp_path):
    deck = tmp_path / "artemis.deck"
    real = next(e for e in fly(OEM, *POINTS, "--deck", deck)["events"] if e["body"] == "Moon")
    assert fly(OEM, *POINTS, "--deck", "-", form="text") == deck.read_text()
    (problem,) = vmass.run_deck(deck, arithmetic="ieee", strict=True).problems
    distances = problem.printed["position_from_moon"][:, 3]
    assert distances.min() == pytest.approx(real["distance"], abs=2)
    assert problem.times[distances.argmin()] == pytest.approx(real["time"] / 3600, abs=5 / 3600)


@pytest.mark.parametrize(
    ("text", "words", "cause"),
    [
        (OEM, "--start 2026-04-09", "no row at or after --start; its rows run from 2026-04-06T03"),
        (OEM, "--stop 2026-04-01", "no row at or before --stop"),
        (OEM, "--start 2026-04-07 --stop 2026-04-07T12:00", "no row from --start to --stop"),
        (OEM, "--stop 3600", "--stop: '3600' is not a date"),
        (OEM, "--interval 60", "--interval does not apply"),
        (OEM, "--gravity 5", "invalid choice"),
        (OEM, "--sunlight -1", "must not be negative"),
        (OEM, "--deck out", "different names"),
        (OEM, "--deck deck --start 2026-04-08 --stop 2026-04-01", "forwards in time"),
        (OEM.replace("2026-04", "2126-04"), "", "de421"),
        (horizons(10 * STATES), "--deck deck", "where the Sun rules"),
        (horizons(STATES / 100), "", "the row of 2026-04-02T02:00:00.000: the start is inside"),
        (horizons(0 * STATES, Target_body_name="Earth (399)"), "", "is one of the bodies"),
        (example_bytes("sample").decode(), "--start 2026-01-01", "--start chooses a row"),
        (example_bytes("sample").decode(), "--gravity 2", "for the solar system"),
        (example_bytes("sample").decode(), "--deck deck", "in the solar system"),
        (example_bytes("sample").decode(), "--stop soon", "not a finite number"),
    ],
    ids=lambda value: "",
)
def test_a_refusal_gives_its_cause_and_leaves_no_file(
    command, tmp_path, monkeypatch, text, words, cause
):
    monkeypatch.chdir(tmp_path)
    status, out, err = command(
        "propagate", "-", "-o", "out", *POINTS * ("PRINT" not in text), *words.split(), stdin=text
    )
    assert (status, out, list(tmp_path.iterdir())) == (2, "", [])
    assert cause in err
