from contextlib import suppress
from datetime import UTC, date, datetime
from pathlib import Path

import numpy as np
import pytest
from astropy.time import Time, TimeDelta
from hypothesis import given, settings
from hypothesis import strategies as st

from modern_port.errors import InputError
from modern_port.systems.dates import Epoch

quick = settings(derandomize=True, deadline=None, max_examples=200)


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ("2026-093T00:00:00", "2026-04-03T00:00:00 TDB"),
        ("2024-366T23:59:59.123456789Z", "2024-12-31T23:59:59.123456789 UTC"),
        ("2026-093T00:00:00Z TAI", "2026-04-03T00:00:00 TAI"),
        ("20260403T000000", "2026-04-03T00:00:00 TDB"),
        ("20260403T123456,5Z", "2026-04-03T12:34:56.5 UTC"),
        ("2026-4-3 1:02tt", "2026-04-03T01:02:00 TT"),
        ("2026-04-03T12", "2026-04-03T12:00:00 TDB"),
        ("2026-04-03TAI", "2026-04-03T00:00:00 TAI"),
        ("\u00a02026\u221204\u221203\t12:00  gps\n", "2026-04-03T12:00:00 GPS"),
        ("2026-Apr-03 00:00", "2026-04-03T00:00:00 TDB"),
        ("A.D. 2026-Apr-06 23:05:00.0000 UT ", "2026-04-06T23:05:00 UTC"),
        ("A.D. 2000-Jan-01 12:00:00.0000 (CT)", "2000-01-01T12:00:00 TDB"),
        ("2026 APRIL 3 00:00:00 (TDT)", "2026-04-03T00:00:00 TT"),
        ("JD 2461133.5", "2026-04-03T00:00:00 TDB"),
        ("JD2461133.000000000001 TT", "2026-04-02T12:00:00.000000086 TT"),
        ("JDUT 2461133.75", "2026-04-03T06:00:00 UTC"),
        ("MJD 61133.25 UTC", "2026-04-03T06:00:00 UTC"),
        ("2017-01-01T05:29:60.123456789+05:30", "2016-12-31T23:59:60.123456789 UTC"),
        ("2026-04-03 23:00 -0130", "2026-04-04T00:30:00 UTC"),
        (date(2026, 4, 3), "2026-04-03T00:00:00 TDB"),
        (datetime(2026, 4, 3, tzinfo=UTC), "2026-04-03T00:00:00 UTC"),
        (np.datetime64("2026-04-03T01"), "2026-04-03T01:00:00 TDB"),
        (np.array("2026-04-03 TT"), "2026-04-03T00:00:00 TT"),
        (Time(2461133.5, format="jd", scale="tt"), "2026-04-03T00:00:00 TT"),
    ],
)
def test_spellings(given, expected):
    assert str(Epoch.parse(given)) == expected


@quick
@given(st.datetimes(datetime(1600, 1, 1)))
def test_every_form_that_strftime_writes_is_the_same_date(moment):
    days = ("%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%Y-%j", "%Y%j", "%G-W%V-%u", "%Y-%b-%d", "%d %B %Y")
    for form in (day + clock for day in days for clock in ("T%H:%M:%S.%f", "T%H%M%S.%f")):
        epoch = Epoch.parse(moment.strftime(form), "tt")
        assert (epoch.dates(0.0), epoch.scale) == ([moment.isoformat("T", "microseconds")], "TT")


class LooksLikeADate:
    def __str__(self):
        return "2026-04-03"


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (LooksLikeADate(), "not this LooksLikeADate"),
        (Path("2026-04-03"), "not a date"),
        (20260403, "not a date"),
        (TimeDelta(1, format="jd"), "not a date"),
        (np.datetime64("NaT"), "not a date"),
        (Time(["2026-04-03", "2026-04-04"]), "one instant"),
        (Time("2026-04-03", scale="local"), "time scale must be"),
        ("2461133", "not a date"),
        ("2461133.5", "not a date"),
        ("03/04/2026", "not a date"),
        ("2026-04-03T12.5", "not a date"),
        ("B.C. 0044-Mar-15 00:00", "not a date"),
        ("2026-366", "no such date"),
        ("2026-000", "no such date"),
        ("2026-Abr-03", "no such date"),
        ("1968-01-31T23:59:59.95 UTC", "no such date"),
        ("2026-04-03 10:00 PM", "time scale must be"),
        ("2026-04-03 10:00 CT", "time scale must be"),
        ("2026-04-03T00:00+01:00 TDB", "two time scales"),
        ("JDTDB 2461133.5 UTC", "two time scales"),
        ("JD 61133.5", "outside the years"),
        ("A.D. 1500-Jan-01 00:00", "Julian calendar"),
        ("1950-Jan-01 00:00 UT", "began in 1960"),
    ],
)
def test_what_is_no_sure_date_is_refused(given, words):
    with pytest.raises(InputError, match=words):
        Epoch.parse(given)


@quick
@given(st.lists(st.sampled_from([*"-:T .+ZW0369", "2026", "0000", "04", "60", "JD", "APR", "UTC"])))
def test_any_text_is_read_or_refused(pieces):
    for opening in ("", "2026-", "0001-01-01T00:00", "9999-12-31T23:59"):
        with suppress(InputError):
            assert Epoch.parse(opening + "".join(pieces)).fraction < 1
