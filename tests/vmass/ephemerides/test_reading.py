import bz2
import gzip
import io
import json
import lzma
import pickle
import re
import subprocess
import sys
import warnings

import erfa
import numpy as np
import pytest
from astropy.time import Time
from hypothesis import given
from hypothesis import strategies as st
from jplephem.spk import SPK
from oem import OrbitEphemerisMessage
from skyfield_data import get_skyfield_data_path

import vmass
from tests.vmass.ephemerides.files import ARTEMIS, HEADER, OEM, STATES, horizons, segment

DATES = list(ARTEMIS)
STK = "stk.v.11.0\nBEGIN Ephemeris\nEphemerisTimePosVel\n0 7000 0 0 0 7.5 0\nEND Ephemeris\n"
COVARIANCE = "COVARIANCE_START \nEPOCH = 2026-04-08T01:03:17\n1.0\n2.0 3.0\nCOVARIANCE_STOP\n"


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("ephemerides") / "flight"

    def read(content):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return vmass.read_ephemeris(path)

    return read


@pytest.fixture(scope="module")
def xml(tmp_path_factory):
    path = tmp_path_factory.mktemp("xml") / "flight"
    path.write_text(OEM)
    OrbitEphemerisMessage.open(path).save_as(path, file_format="xml")
    return path.read_text()


def minutes(*numbers, x=1e5):
    return {f"2026-01-01T00:{number:02}:00": [x, number, 0, 0, 1, 0] for number in numbers}


@pytest.mark.parametrize("scale", ["UTC", "TT", "TAI", "TDB", "TCB"])
def test_an_oem_in_tdb_seconds(read, scale):
    real, dates = read(HEADER + segment(TIME_SYSTEM=scale)), Time(DATES, scale=scale.lower()).tdb
    assert (real.name, real.epoch, real.center) == ("EM2", f"{DATES[0]} {scale}", "Earth")
    assert real.times[0] == 0
    assert real.times == pytest.approx((dates - dates[0]).sec, abs=1e-9, rel=0)
    assert real.states.tolist() == STATES.tolist()
    assert repr(pickle.loads(pickle.dumps(real))).startswith("<Ephemeris of EM2: 3 rows over ")


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.replace("= 2.0", "= 1.0"),
        lambda text: text.replace("= 2.0", "= 3.0").replace(
            "META_STOP", "MESSAGE_ID = 7\nMETA_STOP"
        ),
        lambda text: "Artemis II\n\n" + text.replace("\n", " \n \n") + COVARIANCE,
        lambda text: text.replace("\n2026", "\nCOMMENT\n\t2026").replace(" -", "\t\u2212"),
        lambda text: text.replace("2026-04-06T", "2026-096T").replace(".083 ", ".083Z "),
        lambda text: text.replace("REF_FRAME = EME2000", "ref_frame=icrf").replace(
            "EARTH", "Earth"
        ),
        lambda text: text.replace("0.00015063199002", "1.5063199002D-4 1 2 3"),
        lambda text: HEADER + segment(dict(reversed(ARTEMIS.items()))),
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.replace("\n", "\r").encode("utf-8-sig") + b"\x1a",
        lambda text: text.encode("cp037"),
        *(lambda text, way=way: way.compress(text.encode()) for way in (gzip, bz2, lzma)),
    ],
)
def test_an_oem_however_it_was_saved(read, change):
    clean, real = read(OEM), read(change(OEM))
    assert (real.epoch, real.center) == (clean.epoch, clean.center)
    assert (real.times.tolist(), real.states.tolist()) == (clean.times.tolist(), STATES.tolist())


def test_xml_in_lines_or_in_one(read, xml):
    for content in (xml, xml.replace("\n", ""), xml.encode("utf-16")):
        assert read(content).states == pytest.approx(STATES, rel=1e-14)


def test_a_leap_second_is_counted(read):
    dates = ["2016-12-31T23:59:59", "2016-12-31T23:59:60", "2017-01-01T00:00:00"]
    real = read(HEADER + segment(dict(zip(dates, STATES, strict=True))))
    assert real.times == pytest.approx([0, 1, 2])


def test_segments_meet_in_a_time_that_comes_twice(read):
    first, second = segment(minutes(0, 1, 2)), segment(minutes(2, 3, x=2e5))
    for real in (read(HEADER + first + COVARIANCE + second), read(HEADER + second + first)):
        assert real.times == pytest.approx([0, 60, 120, 120, 180])
        assert real.states[:, 0].tolist() == [1e5] * 3 + [2e5] * 2


def test_rows_that_only_pad_a_segment_give_way_to_its_neighbour(read):
    def useable(start, stop):
        first, last = minutes(start, stop)
        return {"USEABLE_START_TIME": first, "USEABLE_STOP_TIME": last}

    first = segment(minutes(0, 1, 2, 3), **useable(0, 2))
    real = read(HEADER + first + segment(minutes(1, 2, 3, 4, x=2e5), **useable(2, 4)))
    assert real.times == pytest.approx([0, 60, 120, 120, 180, 240])
    with pytest.warns(UserWarning, match="overlap from 2026-01-01T00:01:00"):
        real = read(HEADER + segment(minutes(0, 2)) + segment(minutes(1, 3, x=2e5)))
    assert real.states[:, 1].tolist() == [0, 1, 3]


def test_other_centres_are_moved_to_the_first(read):
    real = read(
        HEADER
        + segment(minutes(0), CENTER_NAME="EARTH-MOON BARYCENTER", TIME_SYSTEM="TDB")
        + segment(minutes(1), CENTER_NAME="MOON", TIME_SYSTEM="TDB")
    )
    with SPK.open(f"{get_skyfield_data_path()}/de421.bsp") as kernel:
        earth, moon = (
            kernel[3, body].compute(2461041.5, np.array([0, 1 / 1440])) for body in (399, 301)
        )
    expected = [[1e5, 0, 0] - earth[:, 0], [1e5, 1, 0] + moon[:, 1] - earth[:, 1]]
    assert real.center == "Earth"
    assert real.states[:, :3] == pytest.approx(np.array(expected), abs=1e-4, rel=0)


def test_the_planet_that_release_1_named_is_its_barycentre(read):
    text = HEADER.replace("TEST", "VIRTUAL-MASS") + segment(CENTER_NAME="JUPITER")
    assert read(text).center == "Jupiter"


def test_an_oem_that_ends_early_may_be_cut_short(read):
    with pytest.warns(UserWarning, match="flight: the rows end before STOP_TIME"):
        assert len(read(OEM.rpartition("2026-04-08")[0]).times) == 2


@pytest.mark.parametrize("form", ["labelled", "bare", "csv"])
@pytest.mark.parametrize(
    ("units", "length", "time"),
    [("KM-S", 1, 1), ("KM-D", 1, 86400), ("AU-D", erfa.DAU / 1e3, 86400)],
)
def test_horizons_in_each_form_and_unit(read, form, units, length, time):
    real = read(horizons(STATES / np.repeat([length, length / time], 3), form, Output_units=units))
    assert (real.name, real.epoch) == ("Probe (spacecraft) (-1024)", "2026-04-02T02:00:00 TDB")
    assert real.times == pytest.approx([0, 300, 600], abs=1e-9, rel=0)
    assert real.states == pytest.approx(STATES, rel=1e-14)


@pytest.mark.parametrize(
    "heading",
    [
        {"Reference_frame": "Ecliptic of J2000.0"},
        {
            "Reference_frame": "ICRF/J2000.0",
            "Coordinate_systm": "Ecliptic and Mean Equinox of Reference Epoch",
        },
    ],
)
def test_the_ecliptic_is_turned_to_the_equator(read, heading):
    to_ecliptic = erfa.rx(erfa.obl80(2451545.0, 0.0), np.eye(3))
    states = (STATES.reshape(-1, 3) @ to_ecliptic.T).reshape(-1, 6)
    assert read(horizons(states, **heading)).states == pytest.approx(STATES, rel=1e-11)


def test_horizons_in_ut_about_the_barycentre_as_json(read):
    text = horizons(scale="UT", Center_body_name="Solar System Barycenter (0)  {source: DE441}")
    real = read(json.dumps({"signature": {"version": "1.2"}, "result": text}))
    assert (real.epoch, real.center) == ("2026-04-02T02:00:00 UTC", "Barycenter")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (OEM.replace("EME2000", "ITRF2000"), 'the frame "ITRF2000" cannot be converted'),
        (OEM.replace("EARTH", "JUPITER"), 'the centre "JUPITER" cannot be used'),
        (OEM.replace("UTC", "MET"), "time scale must be one of .* not MET"),
        (OEM.replace("-0.39261583783544", "x"), "line 16: .* cannot be read"),
        (OEM.replace("-0.39261583783544", "1e999"), "line 16: a number in this row is not finite"),
        (OEM.replace("06T23:01", "09T23:01"), "line 17: the row of .* is out of order"),
        (OEM.replace("04-06T23:01", "04-31T23:01"), "line 16: .*date"),
        (OEM.replace("\n2026-04-06T23", "\nabout 2026-04-06T23"), 'line 16: "about" is not a date'),
        (OEM[:-40], "line 17: .* at least 6 components"),
        (OEM + "COVARIANCE_START\n" + segment(), "line 18: COVARIANCE_START has no"),
        (OEM + segment(OBJECT_NAME="ICPS"), 'holds both "EM2" and "ICPS"'),
        (OEM.replace("_OEM_", "_OPM_"), "this is a CCSDS OPM"),
        (gzip.compress(OEM.encode())[:-30], "compressed file is damaged"),
        (horizons(Reference_frame="FK4/B1950"), 'the frame "FK4/B1950"'),
        (horizons(Center_body_name="Titan (606)"), 'the centre "Titan"'),
        (horizons().replace("BODY CENTER", "Goldstone"), '"Goldstone" is a site'),
        (horizons(Output_type="ASTROMETRIC cartesian states"), "ASTROMETRIC.*geometric vectors"),
        (horizons(Output_type="GEOMETRIC osculating elements"), "osculating elements"),
        (
            re.sub("Output type.*", "Rel. light bend : Sun, EARTH   {source: DE441}", horizons()),
            "this is an observer's table",
        ),
        (horizons(form="csv").replace("VX, VY, VZ", "A, B, C"), "has no velocities"),
        (horizons(form="csv").replace("69.185634,", "", 1), "line 12: the row has 11 cells"),
        (horizons().replace("VY=", "", 1), "line 15: the row has no VY"),
        (horizons().replace("E+05", "F+05", 1), "line 15: .*is not a number"),
        (horizons().partition("$$EOE")[0], "cut short"),
        ("$$SOE" + horizons().partition("$$SOE")[2], "Horizons without the heading"),
        (horizons().partition("$$SOE")[2].partition("$$EOE")[0], "Horizons without the heading"),
        (re.sub("Output type.*", "", horizons()), 'no "Output type"'),
        (horizons(Output_units="AU-D") + "[1 AU=1495978.7 km]", "the footer's au"),
        (STK, "an STK ephemeris"),
        (OEM + segment(OBJECT_ID="1999-025B"), 'both OBJECT_ID "24" and "1999-025B"'),
        ("PRINT 5.\n", "neither an OEM"),
        ("", "empty"),
    ],
    ids=lambda value: "",
)
def test_a_refusal_names_the_file_and_the_cause(read, content, cause):
    with pytest.raises(vmass.InputError, match=f"flight: .*{cause}"):
        read(content)


def test_a_missing_or_a_huge_file(read, tmp_path, monkeypatch):
    with pytest.raises(vmass.MissingFileError):
        vmass.read_ephemeris(tmp_path / "none.oem")
    with pytest.raises(vmass.InputError, match="file's name"):
        vmass.read_ephemeris(3)
    monkeypatch.setattr("vmass.ephemerides.content.MOST_BYTES", 2**20)
    with pytest.raises(vmass.InputError, match="limit of 1 MiB"):
        read(gzip.compress(OEM.encode() + bytes(2**22)))


@given(st.integers(0, 4), st.data())
def test_a_damaged_file_is_read_or_refused_by_name(read, xml, kind, data):
    text = [OEM, xml, horizons(), horizons(form="csv"), horizons(form="bare")][kind]
    start = data.draw(st.integers(0, len(text)))
    end = start + data.draw(st.integers(0, 60))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)
            real = read(text[:start] + data.draw(st.text("=<,$ \n.09E-é", max_size=3)) + text[end:])
    except vmass.Error as error:
        assert "flight: " in str(error)
    else:
        assert np.isfinite(real.states).all() and real.states.shape == (len(real.times), 6)
        assert real.times[0] == 0 and (np.diff(real.times) >= 0).all()


def test_an_oem_cut_within_its_last_number_is_refused(read):
    whole = OEM.rstrip()
    assert read(whole).states.tolist() == STATES.tolist()
    for lost in range(1, 16):
        with pytest.raises(vmass.InputError, match=r"line \d+: "):
            read(whole[:-lost])


def test_xml_may_be_qualified_or_padded(read, xml):
    qualified = re.sub(r"<(/?)(?=\w)", r"<\1ndm:", xml).replace(" id=", ' xmlns:ndm="urn:x" id=')
    padded = re.sub(r">([^<\s]+)</(EPOCH|\w+_TIME|X)>", r">\n  \1\n</\2>", xml)
    for text in (qualified, padded):
        assert read(text).states.tolist() == read(xml).states.tolist()


def test_several_messages_in_one_file_are_joined(read, xml):
    element = xml[xml.index("<oem") :]
    for first, form in ((OEM, "{}{}"), (element, "<ndm>{}{}</ndm>")):
        real = read(form.format(first, first.replace("2026-04", "2026-05")))
        assert real.states.tolist() == 2 * read(first).states.tolist()


def test_a_reader_of_decks_names_a_trajectory_file(tmp_path, xml):
    for text in (OEM, xml, horizons()):
        (tmp_path / "flight").write_text(text)
        with pytest.raises(vmass.DeckError, match="not a deck or a namelist; `vmass propagate`"):
            vmass.run_deck(tmp_path / "flight")


@pytest.mark.parametrize(
    ("spans", "rows"),
    [
        ([(0, 5), (2, 3)], "0a 1a 2a 2b 3b 3a 4a 5a"),
        ([(0, 6), (1, 2), (4, 5)], "0a 1a 1b 2b 2a 3a 4a 4c 5c 5a 6a"),
        ([(0, 6), (1, 3), (2, 4)], "0a 1a 1b 2b 2c 3c 4c 4a 5a 6a"),
        ([(0, 2), (0, 2)], "0b 1b 2b"),
    ],
)
def test_a_segment_keeps_the_rows_that_overlap_nothing(read, spans, rows):
    parts = [segment(minutes(*range(a, b + 1), x=x)) for x, (a, b) in enumerate(spans)]
    with pytest.warns(UserWarning, match="overlap"):
        real = read(HEADER + "".join(parts))
    assert [f"{y:.0f}{'abc'[int(x)]}" for x, y in real.states[:, :2]] == rows.split()
    assert real.times == pytest.approx(60 * real.states[:, 1])


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize(
    ("start", "stop", "rows"),
    [("01:00", "03:00", [1, 2, 3]), ("01:30", "04:00", [2, 3, 4]), ("01:10", "01:50", range(5))],
)
def test_only_useable_rows_are_used_if_there_are_any(read, way, start, stop, rows):
    span = {"USEABLE_START_TIME": start, "USEABLE_STOP_TIME": stop}
    span = {key: f"2026-01-01T00:{time}" for key, time in span.items()}
    real = read(HEADER + segment(minutes(*range(5)[::way]), **span))
    assert real.states[:, 1].tolist() == list(rows)
    assert (real.epoch, real.times[0]) == (f"2026-01-01T00:0{rows[0]}:00 UTC", 0)
    assert real.times == pytest.approx(60 * np.arange(len(rows)))


def test_an_older_csv_table_has_no_name_for_the_calendar_date(read):
    text = horizons(form="csv").replace("JDTDB, Calendar Date (TDB),", "JDCT ,   ,")
    real = read(text)
    assert "JDCT" in text and real.epoch == "2026-04-02T02:00:00 TDB"
    assert real.states == pytest.approx(STATES, rel=1e-14)


@pytest.mark.parametrize(
    ("old", "new", "mark"),
    [
        (r"<Y>-3.43[^<]*", "<Y>oops", "oops"),
        (r"<EPOCH>2026-04-06T23[^<]*", "<EPOCH>soon", "soon"),
        (r"<Y>-3.43", '<Y units="ft">-3.43', '"ft"'),
        (r"(<Y>-3.43[^<]*)</Y>", r"\1</Q>", "</Q>"),
        (r"(?s)(<stateVector)(>\s*<EPOCH>2026-04-06T23.*?)<Y>.*?</Y>", r"\1 \2", "<stateVector >"),
        (r"EM2(?s:(.*))<Y>-3.43[^<]*", r"oops\1<Y>oops", None),
    ],
)
def test_a_fault_in_xml_has_its_line_if_that_is_sure(read, xml, old, new, mark):
    text = "\n" + re.sub(old, new, xml).replace("<body>", "<body><!-- <Y>oops</Y>\n -->")
    line = mark and text[: text.rindex(mark)].count("\n") + 1
    with pytest.raises(vmass.InputError, match=f"flight: line {line}: " if mark else "flight: the"):
        read(text)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ({"OBJECT_NAME": "MARS PATHFINDER"}, {"OBJECT_NAME": "Mars_Pathfinder"}),
        ({"OBJECT_NAME": "MARS  PATHFINDER"}, {"OBJECT_NAME": "MARS PATHFINDER"}),
        ({"OBJECT_ID": "1998-067-A"}, {"OBJECT_ID": "1998-067A"}),
        ({"OBJECT_ID": "UNKNOWN"}, {"OBJECT_ID": "1998-067A"}),
    ],
)
def test_two_spellings_are_one_object(read, first, second):
    real = read(HEADER + segment(minutes(0, 1), **first) + segment(minutes(2, 3), **second))
    assert real.states[:, 1].tolist() == [0, 1, 2, 3]


OPM = "CCSDS_OPM_VERS = 2.0\nORIGINATOR = X\nEPOCH = 2026-01-01T00:00:00\nX = 7000 [km]\n"
OPM_ELEMENT = '<opm id="CCSDS_OPM_VERS" version="2.0"><header/></opm>'


@pytest.mark.parametrize("form", ["{oem}", "{opm}{oem}", "{oem}{opm}", "{opm}{pad}{oem}{opm}"])
def test_an_ndm_gives_its_oem_and_passes_over_the_rest(read, xml, form):
    element, pad = xml[xml.index("<oem") :], "\n" * 300_000
    inner = form.format(oem=element, opm=OPM_ELEMENT, pad=pad)
    text = f"<ndm><COMMENT>one</COMMENT><!-- <oem > -->{inner}</ndm>"
    assert read(text).states == pytest.approx(STATES, rel=1e-14)
    assert read(form.format(oem=OEM, opm=OPM, pad=pad)).states.tolist() == STATES.tolist()
    with pytest.raises(vmass.InputError, match="damaged"):
        read(text.removesuffix("</ndm>"))


def test_no_dump_of_the_library_is_shown(read):
    with pytest.raises(vmass.InputError) as caught:
        read('<oem version="3.0"/>')
    assert "{" not in str(caught.value)


@pytest.mark.parametrize(
    ("footer", "au"),
    [
        ("Symbol meaning [1 AU=149597870.691 km, 1 day=86400.0 s]:", 149597870.691),
        ("  Symbol meaning [1 au= 149597870.700 km, 1 day= 86400.0 s]:", 149597870.7),
        ("", 149597870.7),
    ],
)
def test_a_table_in_au_has_the_au_of_its_footer(read, footer, au):
    real = read(horizons([[1, 0, 0, 0, 1, 0]], Output_units="AU-D") + footer)
    assert real.states.tolist() == [[au, 0, 0, 0, au / 86400, 0]]


@pytest.mark.parametrize("site", ["BODYCENTRIC", "GEOCENTRIC"])
def test_older_tables_have_other_words_for_the_centre(read, site):
    assert read(horizons().replace("BODY CENTER", site)).states == pytest.approx(STATES, rel=1e-14)


def test_an_open_file_is_read():
    assert vmass.read_ephemeris(io.StringIO(OEM)).states.tolist() == STATES.tolist()


@pytest.mark.parametrize("words", ["run", "propagate"])
def test_a_command_names_a_file_that_it_cannot_read(command, words):
    rows = horizons(form="csv").partition("$$SOE")[2].partition("$$EOE")[0]
    assert "this is an STK ephemeris" in command(words, "-", stdin=STK).err
    assert "Horizons without the heading" in command(words, "-", stdin=rows).err


def test_reading_loads_no_compiler():
    code = "import sys, vmass; vmass.read_ephemeris('-'); assert 'numba' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], input=OEM.encode(), check=True)


@pytest.mark.parametrize(
    ("data", "kind"),
    [
        ("SAT\n1 00005U 58002B   00179.78495062\n2 00005  34.2682 348.7242 1859667\n", "a TLE"),
        ("#cP2001  8  8  0  0  0.00000000     192 ORBIT\n## 1126 259200.00000000\n", "an SP3 file"),
        ("product_type gravity_field\nend_of_head\ngfc 2 0 -4.8e-4 0\n", "a gravity field"),
    ],
    ids=lambda value: "",
)
def test_a_file_of_another_kind_is_named(command, data, kind):
    assert f"this is {kind}" in command("propagate", "-", stdin=data).err


def test_a_blank_in_a_name_counts(read):
    first, second = (
        segment(minutes(0, 1), OBJECT_NAME="SAT 1 12"),
        segment(minutes(2, 3), OBJECT_NAME="SAT 11 2"),
    )
    with pytest.raises(vmass.InputError, match="two objects"):
        read(HEADER + first + second)


def test_a_long_message_may_come_first_in_any_encoding():
    data = io.BytesIO((OPM + "\n" * 300_000 + OEM).encode("utf-16"))
    assert vmass.read_ephemeris(data).states.tolist() == STATES.tolist()
