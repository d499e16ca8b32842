"""Our OEM files, as the `oem` package reads and interpolates them.

That package cannot sample a file in GPS time, nor its last microsecond, so those go untested.
"""

import json
import re

import numpy as np
import pytest
from astropy.time import TimeDelta
from oem import OrbitEphemerisMessage

from cards.examples import example_bytes

UNITS = ("--length-unit", "km", "--time-unit", "s", "--epoch", "1966-02-01T12:00:00 TT")
LOW = "position=7000, 0, 0, velocity=0, 7.2, 2.3"
HIGH = "position=42164, 0, 0, velocity=0, 3.07, 0"
FALLING = "position=20000, 0, 0, velocity=0, 1, 0"
ECCENTRIC = "position=7000, 0, 0, velocity=0, 10.3, 1"


def solar(spacecraft, system="", epoch="2026-01-03T00:00:00 UTC"):
    return f"&system kind='solar', epoch='{epoch}' {system} /\n&spacecraft {spacecraft} /\n"


@pytest.fixture
def written(command, tmp_path):
    def write(text, *words):
        path = tmp_path / "path.oem"
        status, _, err = command(
            "propagate", "-", "--format", "oem", "-o", path, *words, stdin=text
        )
        assert status == 0, err
        return OrbitEphemerisMessage.open(path), path.read_text(), err

    return write


@pytest.fixture
def errors(command, written):
    """The worst error of the `oem` package between the rows, and the one that the file states."""

    def measure(text, *words, epoch="2026-01-03T00:00:00"):
        message, raw, _ = written(text, *words)
        rows = [state.epoch for segment in message for state in segment.states]
        gaps = np.unique(
            np.r_[0, -1, np.linspace(0, len(rows) - 2, 10).astype(int)] % (len(rows) - 1)
        )
        dates = [rows[gap] + (rows[gap + 1] - rows[gap]) * 0.43 for gap in gaps]
        zero = type(rows[0])(epoch, scale=rows[0].scale)
        clock = "tdb" if "'solar'" in text else "tt"
        times = [(getattr(date, clock) - getattr(zero, clock)).sec for date in dates]
        asked = ("--format", "json", *words, "--times", *map(float, times))
        (flown,) = json.loads(command("propagate", "-", *asked, stdin=text).out)["problems"]
        places = [message(date).position for date in dates]
        worst = np.linalg.norm(places - np.array(flown["states"])[:, :3], axis=1).max()
        return worst, max(map(float, re.findall(r"within (\S+) km", raw)))

    return measure


@pytest.mark.parametrize(
    "spacecraft",
    [
        f"{LOW}, stop_time=86400",
        f"{ECCENTRIC}, stop_time=-2e5",
        f"{FALLING}, stop_time=86400",
        f"{FALLING}, stop_time=-86400",
        f"{HIGH}, stop_time=1",
    ],
    ids=["low", "backwards", "impact", "impact backwards", "a second"],
)
def test_with_no_interval_the_rows_are_enough_for_a_decimetre(errors, spacecraft):
    worst, stated = errors(solar(spacecraft))
    assert worst <= stated <= 1e-4


def test_a_deck_in_a_rotating_frame_too(errors):
    text = example_bytes("halo").decode().replace("print_interval", "! ")
    text = text.replace("389703.26 km", "km").replace("382981.29 s", "s")
    worst, stated = errors(text, *UNITS, epoch="1966-02-01T12:00:00")
    assert worst <= stated <= 1e-4


@pytest.mark.parametrize(
    ("spacecraft", "bound"),
    [
        (f"{HIGH}, stop_date='2026-01-04 UTC', print_interval=600", 1e-6),
        (f"{HIGH}, stop_time=6000.00003, print_interval=600", 1e-6),
        (f"{HIGH}, stop_time=-6001, print_interval=600", 1e-5),
        (f"{FALLING}, stop_time=86400, print_interval=60", 1e-4),
        (f"{HIGH}, times=0, 600", 1e-3),
        (f"{HIGH}, times=900, -600, 0", 1e-5),
        (f"{HIGH}, times=0, 300, 600, 900, 900.001, 1200, 1500, 1800, 2100", 1e-2),
        (f"{LOW}, stop_time=9000, print_interval=3000", 1e4),
    ],
)
def test_the_rows_asked_for_interpolate_to_the_error_stated(errors, spacecraft, bound):
    worst, stated = errors(solar(spacecraft))
    assert worst <= stated <= bound


@pytest.mark.parametrize("stop", ["2026-01-04", "2026-01-02", "2026-07-04"])
def test_a_stop_in_utc_is_not_doubled_by_an_interval_in_tdb(command, stop):
    text = solar(f"{HIGH}, stop_date='{stop} UTC', print_interval=21600")
    days = abs(np.datetime64(stop) - np.datetime64("2026-01-03")).astype(int)
    rows = command("propagate", "-", "--format", "csv", stdin=text).out.splitlines()[1:]
    assert len(rows) == 4 * days + 1
    assert f"{stop}T00:00:00.000000" in rows[-1]


def test_a_day_at_ten_minutes_has_145_rows(written):
    message, _, err = written(solar(f"{HIGH}, stop_date='2026-01-04 UTC', print_interval=600"))
    assert (len(message.states), "interpolating" in err) == (145, False)
    start = message.states[0].epoch
    assert message(start + TimeDelta(86400, format="sec")).position == pytest.approx(
        message.states[-1].position, abs=1e-6
    )


def test_rows_too_far_apart_get_a_note_and_one_row_no_method(written):
    assert "may be off by" in written(solar(f"{LOW}, stop_time=9000, print_interval=3000"))[2]
    message, raw, _ = written(solar(f"{LOW}, stop_time=0"))
    assert (len(message.states), "INTERPOLATION" in raw) == (1, False)


@pytest.mark.parametrize(
    ("center", "name"),
    [
        *((name, f"{name.upper()} BARYCENTER") for name in ("Mars", "Jupiter", "Pluto")),
        *((name, name.upper()) for name in ("Moon", "Sun", "Venus")),
        ("barycenter", "SOLAR SYSTEM BARYCENTER"),
    ],
)
def test_the_centre_has_its_name_in_spice(written, center, name):
    text = solar("position=3e6, 0, 0, velocity=0, 1, 0, times=0", f"center='{center}'")
    assert written(text)[0].segments[0].metadata["CENTER_NAME"] == name
