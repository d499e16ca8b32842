from datetime import date, datetime, timedelta, timezone

import erfa
import numpy as np
import pytest
from astropy.time import Time
from hypothesis import given, settings
from hypothesis import strategies as st

from modern_port.systems.dates import Epoch
from modern_port.systems.time_scales import SCALES
from vmass import SolarSystem

pytestmark = pytest.mark.filterwarnings("error:the date:UserWarning")
# The days at whose end UTC stepped or changed its rate.
EVES = [date(year, month, 1) - timedelta(1) for year, month, _ in erfa.leap_seconds.get().tolist()]
days = st.sampled_from(EVES) | st.dates(date(1960, 1, 1), date(9998, 1, 1))
quick = settings(derandomize=True, deadline=None, max_examples=300)


@pytest.mark.parametrize("scale", ["UTC", "TAI", "TT", "TDB", "TCB", "TCG"])
def test_time_scales_agree_with_astropy(scale):
    system = SolarSystem(f"2016-12-31 23:59:30.25 {scale}")
    epoch = Time("2016-12-31T23:59:30.25", scale=scale.lower()).tdb
    assert system.time_scale == scale
    expected = (Time("2017-04-01", scale="tdb") - epoch).sec
    assert system.time_of("2017-04-01 TDB") == pytest.approx(expected, abs=1e-8)
    assert system.dates(system.time_of(f"2021-06-07T08:09:10.123456 {scale}")) == [
        "2021-06-07T08:09:10.123456"
    ]


def test_a_leap_second():
    system = SolarSystem("2016-12-31T23:59:59Z")
    assert system.dates([1, 2], digits=0) == ["2016-12-31T23:59:60", "2017-01-01T00:00:00"]
    assert system.time_of("2016-12-31T23:59:60.5 UTC") == pytest.approx(1.5)
    paris = datetime(2017, 1, 1, 1, tzinfo=timezone(timedelta(hours=1)))
    assert system.time_of(paris) == pytest.approx(2)
    assert system.time_of("2017-01-01T01:00:00+01:00") == pytest.approx(2)


@pytest.mark.parametrize("scale", ["utc", "tai", "tt", "tdb", "tcb", "tcg"])
def test_an_astropy_time_keeps_its_scale(scale):
    instant = getattr(Time("2026-04-03", scale="utc"), scale)
    assert SolarSystem("2026-04-03T00:00:00 UTC").time_of(instant) == pytest.approx(0, abs=1e-9)
    system = SolarSystem(instant)
    assert (system.time_scale, system.dates(0, 3)) == (scale.upper(), [instant.isot])


def test_gps_time_agrees_with_astropy():
    seconds = (datetime(2026, 4, 3) - datetime(1980, 1, 6)).total_seconds()
    system = SolarSystem("2026-04-03 GPS")
    assert system.time_of(Time(seconds, format="gps")) == pytest.approx(0, abs=1e-9)
    assert system.dates(system.time_of("2026-04-03 UTC"), 3) == ["2026-04-03T00:00:18.000"]


@pytest.mark.parametrize(
    "bare",
    [
        "2026-04-04T00:00:00.000000",
        "JD 2461134.5",
        date(2026, 4, 4),
        datetime(2026, 4, 4),
        np.datetime64("2026-04-04T00:00:00.000000000"),
    ],
)
def test_a_bare_date_is_tdb_with_a_warning_beside_another_scale(bare):
    assert SolarSystem("2026-04-03").time_of(bare) == 86400
    with pytest.warns(UserWarning, match=r"is TDB, but the epoch is in UTC, 69\.186 s") as caught:
        seconds = SolarSystem("2026-04-03 UTC").time_of(bare)
    assert seconds == pytest.approx(86400 - 69.186, abs=1e-3)
    assert [warning.filename for warning in caught] == [__file__]


@quick
@given(days, st.floats(-2, 2) | st.floats(0, 86400), st.sampled_from(SCALES), st.integers(0, 10))
def test_a_printed_date_reads_back_as_the_same_instant(day, seconds, scale, digits):
    for epoch in (Epoch.parse(f"{day}T23:59:59 {scale}"), Epoch.parse(f"{day}T23:59:59 UTC")):
        (printed,) = epoch.dates(seconds, digits, "TDB")
        back = epoch.seconds_until(Epoch.parse(printed, epoch.scale), "TDB")
        assert back == pytest.approx(seconds, abs=0.5001 * 10.0**-digits + 1e-10)


@quick
@given(days, st.times(), st.sampled_from(SCALES))
def test_a_date_given_is_printed_as_given(day, clock, scale):
    text = f"{day}T{clock.replace(second=min(clock.second, 58)).isoformat('microseconds')}"
    epoch = Epoch.parse(f"{text} {scale}")
    assert epoch.dates(0.0, 9, "TDB") == [f"{text}000"]
    assert Epoch.parse(str(epoch)) == epoch


@pytest.mark.filterwarnings("ignore:.*dubious year")
def test_every_day_of_utc_from_1960_prints_as_astropy_reads_it():
    evenings = [f"{day}T18:00:00.000000" for day in np.arange("1960", "2030", dtype="M8[D]")]
    seconds = Time(evenings, scale="utc").tai - Time("1960-01-01", scale="utc").tai
    assert Epoch.parse("1960-01-01 UTC").dates(seconds.sec, 5) == [text[:-1] for text in evenings]


@pytest.mark.parametrize(
    ("epoch", "seconds", "expected"),
    [
        ("1965-08-31T23:59:60", 0.05, "1965-08-31T23:59:60.050"),
        ("1965-08-31T23:59:60", 0.1, "1965-09-01T00:00:00.000"),
        ("1968-01-31T23:59:59", 0.8999, "1968-02-01T00:00:00.000"),
        ("1971-12-31T23:59:60", 0.107, "1971-12-31T23:59:60.107"),
    ],
)
def test_the_fractional_steps_of_utc(epoch, seconds, expected):
    assert Epoch.parse(epoch, "UTC").dates(seconds, 3) == [expected]


def test_ten_digits_are_right_and_more_are_refused():
    system = SolarSystem("2026-04-03T22:00:00")
    assert system.dates(0.75, digits=10) == ["2026-04-03T22:00:00.7500000000"]
    for digits in (11, -1, 2.5, "3", None):
        with pytest.raises(ValueError, match="digits must be a whole number"):
            system.dates(0.75, digits)


@pytest.mark.parametrize("seconds", [0.9, 1e300, -4e11])
def test_a_date_that_could_not_be_read_back_is_not_printed(seconds):
    with pytest.raises(ValueError, match="outside the years 1 to 9999"):
        Epoch.parse("9999-12-31T23:59:59").dates(seconds, 0)


def test_many_dates_at_once_are_those_of_each_alone():
    solar, times = SolarSystem("2026-04-03T00:00:00 UTC"), np.linspace(-2e5, 2e5, 2001)
    assert solar.dates(times, 9)[::100] == [solar.dates(time, 9)[0] for time in times[::100]]
