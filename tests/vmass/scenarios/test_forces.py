"""The namelist's groups of forces."""

import csv
import io
import math
import re
from itertools import pairwise

import numpy as np
import pytest
from astropy.time import TimeDelta
from oem import OrbitEphemerisMessage

import vmass
from cards.examples import example_bytes
from cards.reading import parse_scenario
from modern_port.forces.gravity import Harmonics, PointMasses
from modern_port.forces.propulsion import Burn, Thrust

GM, RADIUS = 398600.0, 7000.0
SPEED = math.sqrt(GM / RADIUS)
EARTH = (
    "&system length_unit='km', time_unit='s', epoch='2026-01-01 TT' /\n"
    f"&body name='Earth', gm={GM}, radius=6378 /\n"
    f"&spacecraft name='a', position={RADIUS}, 0, 0, velocity=0, {SPEED!r}, 0, stop_time=9000 /\n"
)
SOLAR = (
    "&system kind='solar', epoch='2026-04-03 UTC' /\n"
    "&spacecraft position=7000, 0, 0, velocity=0, 7.5, 0, stop_time=600 /\n"
)
FIELD = (
    "begin_of_head\nearth_gravity_constant 3.986e14\nradius 6378000\nmax_degree 2\nend_of_head\n"
    "gfc 2 0 -4.8e-04 0\ngfc 2 1 0 0\ngfc 2 2 2.4e-06 -1.4e-06\n"
)


@pytest.mark.parametrize(
    ("group", "force"),
    [
        ("&harmonics body='Earth' /", Harmonics.of("Earth")),
        ("&HARMONICS body='Earth', degree=2 /", Harmonics.of("Earth", 2)),
        (
            "&harmonics body='Earth', file='field.gfc', spin=180, angle=90 /",
            Harmonics(
                "Earth",
                6378,
                [[0], [0], [-4.8e-4, 0, 2.4e-6]],
                [[0], [0], [0, 0, -1.4e-6]],
                spin=math.pi,
                angle=math.pi / 2,
            ),
        ),
        (
            "&harmonics body='Earth', radius=6000, c=1, 2, 3, 4, s=, 5 /",
            Harmonics("Earth", 6000, [[0], [0], [1, 2, 3], [4]], [[0], [0], [0, 5]]),
        ),
        (
            "&point_masses body='Earth', offsets=1, 2, 3, 4, 5, 6, shares=0.1, -0.1 /",
            PointMasses("Earth", [[1, 2, 3], [4, 5, 6]], [0.1, -0.1]),
        ),
        ("&thrust acceleration=1, 2, 3 /", Thrust([1, 2, 3], -math.inf, math.inf)),
        (
            "&thrust acceleration=1e-6, axes='VNB', exhaust_speed=30 /",
            Thrust(1e-6, 0, 9000, axes="vnb", exhaust_speed=30),
        ),
        (
            "&thrust acceleration=3*1, start=5, stop_date='2026-01-02 TT' /",
            Thrust([1] * 3, 5, 86400),
        ),
        (
            "&burn date='2026-01-01T12:00 TT', delta_v=1, axes='vnb', body='Earth' /",
            Burn(43200, 1, axes="vnb", body="Earth"),
        ),
    ],
)
def test_each_group_makes_its_force(tmp_path, group, force):
    (tmp_path / "field.gfc").write_text(FIELD)
    (tmp_path / "job").write_text(f"{EARTH}{group}\n")
    (scenario,) = vmass.read_scenarios(tmp_path / "job")
    assert scenario.forces == (force,)


def test_a_force_acts_on_the_spacecraft_that_it_names_and_a_field_takes_the_unit():
    text = EARTH.replace("'km'", "'m'").replace("6378", "6378e3") + (
        "&spacecraft name='b', position=3*, velocity=3*, stop_time=1 /\n"
        "&harmonics body='Earth' /\n&burn time=1, delta_v=3*1, spacecraft='b' /\n"
    )
    a, b = (one.forces for one in vmass.read_scenarios(io.StringIO(text)))
    assert (len(a), len(b), a[0].radius) == (1, 2, pytest.approx(6378136.3))


def test_a_title_with_a_forces_name_is_still_read():
    (warning,) = parse_scenario(f"START 5\n{EARTH}", "job").warnings
    assert "looks like data" in warning


@pytest.mark.parametrize(
    ("group", "cause"),
    [
        ("&brun time=1 /", "did you mean &burn"),
        ("&burn delta_v=3*1 /", "missing its time or date"),
        ("&burn time=1, date='2026-01-01', delta_v=3*1 /", "time or date, not both"),
        ("&burn time=1, delta_v=1,5, axes='vnb' /", "decimal comma"),
        ("&burn time=1, delta_v=1 /", 'one alone needs axes="vnb"'),
        ("&burn time=1, delta_v=1, axes='rtn' /", "'inertial' or 'vnb'"),
        ("&burn time=1, delta_v=3*1, spacecraft='c' /", 'no spacecraft "c"; the file has a'),
        ("&burn time=1, delta_v=1, axes='vnb', body='Mars' /", "Mars"),
        ("&thrust acceleration=3*1, exhaust_speed=1 /", "burn all the mass"),
        ("&sunlight acceleration=1e-11 /", "Sun"),
        ("&harmonics body='Earth', c=1 /", "c needs radius"),
        ("&harmonics body='Earth', degree=9 /", "from 0 to 4"),
        ("&harmonics body='Earth', file='none.gfc' /", "none.gfc: No such file"),
        ("&harmonics body='Moon' /", "Moon"),
        ("&point_masses body='Earth', offsets=4*1, shares=1 /", "offsets needs 3 values"),
    ],
)
def test_a_fault_names_the_file_and_the_line(command, group, cause):
    status, out, err = command("propagate", "-", stdin=f"{EARTH}{group}\n")
    assert (status, out) == (2, "")
    assert re.search(f"error: standard input: line 4\\b.*{cause}", err)


def test_a_burn_raises_the_apoapsis_as_vis_viva_says(fly):
    problem = fly(f"{EARTH}&burn time=1000, delta_v=0.5, axes='vnb' /\n")
    apoapsis = 2 / (2 / RADIUS - (SPEED + 0.5) ** 2 / GM) - RADIUS
    assert max(event["distance"] for event in problem["events"]) == pytest.approx(apoapsis, 1e-10)
    assert problem["forces"] == ["burn of 0.5 at 1000 on vnb axes about Earth"]


@pytest.mark.parametrize("words", [(), ("--interval", 60), ("--stop", -9000)])
def test_an_oem_has_a_segment_between_burns_and_interpolates_beside_them(fly, tmp_path, words):
    sign = -1 if -9000 in words else 1
    start, stop = sorted([4000 * sign, 6000 * sign])
    text = EARTH + (
        f"&burn time={1200 * sign}, delta_v=0, 0, 0.5 /\n"
        f"&thrust acceleration=0, 0, 1e-4, start={start}, stop={stop} /\n"
    )
    (tmp_path / "a.oem").write_text(fly(text, *words, form="oem"))
    message = OrbitEphemerisMessage.open(tmp_path / "a.oem")
    segments = [list(segment.states) for segment in message]
    changes = [later[0].vector - earlier[-1].vector for earlier, later in pairwise(segments)]
    assert np.array(changes[::sign]) == pytest.approx(
        np.array([[0] * 5 + [0.5], [0] * 6, [0] * 6]), abs=1e-9
    )
    times = sign * np.array([1190, 1210, 3990, 4010, 5990, 6010.0])
    truth = np.array(fly(text, "--times", *times)["states"])[:, :3]
    zero = segments[0][0].epoch if sign > 0 else segments[-1][-1].epoch
    places = [message(zero + TimeDelta(time, format="sec")).position for time in times]
    assert places == pytest.approx(truth, abs=1e-4, rel=0)


def test_an_oem_of_many_burns_takes_as_few_flights_and_lines_as_it_can(fly, monkeypatch):
    flights, at = [], vmass.Trajectory.at
    monkeypatch.setattr(vmass.Trajectory, "at", lambda *given: flights.append(1) or at(*given))
    burns = "".join(f"&burn time={200 * n}, delta_v=0, 0, 1e-4 /\n" for n in range(1, 41))
    oem = fly(EARTH + burns, form="oem")
    assert (oem.count("META_START"), oem.count("Force: burn")) == (41, 80)
    assert len(flights) < 10


def test_the_jacobi_column_stays_that_of_the_point_masses(fly):
    text = example_bytes("halo").decode() + "&burn time=0.5, delta_v=0, 0, 0.01 /\n"
    rows = list(csv.DictReader(io.StringIO(fly(text, form="csv"))))
    constants = [float(row["jacobi"]) for row in rows]
    assert (
        constants[:2] == pytest.approx(constants[1::-1]) and abs(constants[2] - constants[1]) > 1e-4
    )


def test_an_ensemble_takes_the_forces(fly):
    text = f"{EARTH}&burn time=1000, delta_v=0.5, axes='vnb' /\n"
    problem = fly(text.replace("stop_time", "members=2, position_sigma=0, stop_time"))
    assert problem["members"][1]["states"] == fly(text)["states"]
    assert len(problem["forces"]) == 1


def test_the_spiral_ends_where_edelbaums_rule_puts_it(fly):
    """A slow spiral loses as much speed as the rocket equation gives it."""
    gained = -30 * math.log(1 - 1e-6 * 4154000 / 30)
    state = np.array(fly(example_bytes("spiral"))["states"][-1])
    axis = 1 / (2 / np.linalg.norm(state[:3]) - state[3:] @ state[3:] / 398600.436)
    assert axis == pytest.approx(398600.436 / (7.546053 - gained) ** 2, 1e-3)
    assert axis == pytest.approx(42164, 0.01)


def test_the_lunar_orbit_stays_low_and_its_field_deforms_it(fly):
    def heights(*words):
        events = fly(example_bytes("lunar-orbit"), *words)["events"]
        return np.array([e["distance"] - 1737.4 for e in events if e["body"] == "Moon"])

    assert 50 < heights().min() < 95 < heights("--gravity", 0).min() < heights().max() < 150


def test_a_stop_on_the_command_line_may_be_a_date(fly):
    assert fly(EARTH, "--stop", "2026-01-01T01:00 TT")["times"][-1] == pytest.approx(3600)
    assert vmass.SolarSystem("2026-04-03 UTC").time_of("2026-04-04 UTC") == pytest.approx(
        fly(example_bytes("translunar"), "--stop", "2026-04-04 UTC")["times"][-1]
    )


@pytest.mark.parametrize(
    ("times", "before"), [((-1200, -600, 0), -0.05), ((-600, 0, 600), 0), ((600, 0, -600), 0)]
)
def test_a_burn_at_the_start_counts_once_when_rows_are_flown_again(fly, monkeypatch, times, before):
    text, words = f"{EARTH}&burn time=0, delta_v=0, 0.05, 0 /\n", ("--times", *times)
    oem = fly(text, *words, form="oem")
    speeds = [float(row.split()[5]) for row in re.findall("^2026-01-01T00:00:00.*", oem, re.M)]
    assert speeds == pytest.approx([SPEED + before, SPEED + before + 0.05], abs=1e-12)
    assert max(map(float, re.findall(r"within (\S+) km", oem))) < 10
    whole = fly(text, *words, form="csv")
    monkeypatch.setattr("modern_port.writing.sheets.ROWS_FLOWN_AT_ONCE", 1)
    assert fly(text, *words, form="csv") == whole


@pytest.mark.parametrize("times", [(-2, -1, 0), (-2, -1, 0, 1, 2), (0, 0, 0, -1)])
def test_parts_of_a_table_agree_on_a_burn_at_the_start(fly, monkeypatch, times):
    monkeypatch.setattr("modern_port.writing.sheets.ROWS_FLOWN_AT_ONCE", 2)
    text = f"{EARTH}&burn time=0, delta_v=0, 0, 0.05 /\n"
    rows = csv.DictReader(io.StringIO(fly(text, "--times", *times, form="csv")))
    expected = [0.05 * ((time >= 0) - (max(times) == 0)) for time in times]
    assert [float(row["vz"]) for row in rows] == pytest.approx(expected, abs=1e-6)


def test_a_deck_starts_after_a_burn_at_the_start(command):
    burnt = command("propagate", "-", "--deck", "-", stdin=f"{SOLAR}&burn time=0, delta_v=0,3,1 /")
    assert burnt == command(
        "propagate", "-", "--deck", "-", stdin=SOLAR.replace("7.5, 0", "10.5, 1")
    )
    assert (burnt.status, burnt.err) == (0, "")


@pytest.mark.parametrize(
    ("group", "since"),
    [
        ("&burn time=60, delta_v=3*0.01 /", ["60"]),
        ("&thrust acceleration=3*1e-6 /", ["0"]),
        ("&thrust acceleration=3*1e-6, start=90, stop=1e5 /", ["90"]),
        ("&thrust acceleration=3*1e-6, stop=0 /", []),
        ("&burn time=-60, delta_v=3*0.01 /\n&burn time=4000, delta_v=3*0.01 /", []),
    ],
)
def test_a_deck_warns_of_the_engines_that_it_leaves_out(command, group, since):
    status, _, err = command("propagate", "-", "--deck", "-", stdin=SOLAR + group)
    assert (status, re.findall(r"warning: .*only coasts.* t = (\S+)", err)) == (0, since)


@pytest.mark.parametrize(
    ("words", "forces"),
    [
        ("--gravity 0", ["Mars's", "sunlight of 1e-11"]),
        ("--gravity 2", ["Mars's", "sunlight of 1e-11", "Earth's field to degree 2", "Moon's"]),
        ("--sunlight 0", ["Mars's", "earth's field to degree 4"]),
        ("--sunlight 2e-8", ["Mars's", "earth's field to degree 4", "sunlight of 2e-11"]),
    ],
)
def test_an_option_replaces_only_its_own_forces(fly, words, forces):
    text = SOLAR + (
        "&harmonics body='Mars', radius=3396, c=-8.75e-4 /\n"
        "&harmonics body='earth' /\n&sunlight acceleration=1e-11 /\n"
    )
    for shown, start in zip(fly(text, *words.split())["forces"], forces, strict=True):
        assert shown.lower().startswith(start.lower())


def test_a_field_given_twice_gets_one_warning(command, tmp_path):
    text = SOLAR + "&harmonics body='Earth' /\n&harmonics body='Earth', degree=2 /\n"
    words = "--format", "oem", "--plot", tmp_path / "a.svg", "--deck", tmp_path / "a.deck"
    status, _, err = command("propagate", "-", *words, stdin=text)
    assert (status, err.count("warning"), err.count("Earth has the term c[2, 0]")) == (0, 1, 1)


@pytest.mark.parametrize(
    ("center", "group", "axes", "is_warned"),
    [
        ("Moon", "&burn time=0, delta_v=0.02, axes='VNB' /", "vnb axes about Earth", True),
        ("Moon", "&thrust acceleration=1e-6, axes='vnb' /", "vnb axes about Earth", True),
        (
            "Moon",
            "&burn time=0, delta_v=1, axes='vnb', body='moon' /",
            "vnb axes about Moon",
            False,
        ),
        ("Moon", "&burn time=0, delta_v=1, axes='vnb', body='Earth' /", "about Earth", False),
        ("Moon", "&thrust acceleration=3*1e-6 /", "on inertial axes", False),
        ("Earth", "&burn time=0, delta_v=0.02, axes='vnb' /", "vnb axes about Earth", False),
    ],
)
def test_the_axes_are_named_and_a_far_default_is_warned_of(command, center, group, axes, is_warned):
    text = SOLAR.replace("kind", f"center='{center}', kind") + group
    status, out, err = command("propagate", "-", stdin=text)
    assert status == 0 and re.search(f"^Forces: .*{axes}$", out, re.M)
    assert re.search("warning: .*line 3.*add body = 'Moon'", err) if is_warned else not err
