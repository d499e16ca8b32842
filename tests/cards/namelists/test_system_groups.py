import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cards import DeckError
from cards.encoding import decode
from cards.examples import example_bytes
from cards.reading import parse_scenario

PAIR = "&system kind='pair', distance=1, rate=90, mass_ratio=0.1 /\n"
SOLAR = "&system kind='solar', epoch='2026-01-01' /\n"
CRAFT = "&spacecraft position=1,2,3, velocity=4,5,6, {} /\n"
SHORT = CRAFT.format("stop_time=1")


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("systems") / "input.nml"

    def read(content):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return parse_scenario(decode(path.read_bytes(), str(path)), str(path))

    return read


def test_a_pair_with_its_angles_in_degrees(read):
    first, second = read(PAIR + SHORT + CRAFT.format("times=3,-1, frame='Rotating'")).spacecraft
    assert first.setting.system.values == {"distance": 1, "rate": math.pi / 2, "mass_ratio": 0.1}
    assert (first.name, first.position, first.velocity) == ("1", (1, 2, 3), (4, 5, 6))
    assert (second.name, second.times, second.frame) == ("2", (3, -1), "rotating")


def test_bodies_need_no_system_group(read):
    text = "&body name='A', gm=1 /\n&BODY NAME='B', GM=2D0, INCLINATION=180 /\n" + SHORT
    setting = read(text).spacecraft[0].setting
    assert setting.kind == "kepler"
    assert setting.bodies[1].values == {"name": "B", "gm": 2, "inclination": math.pi}
    assert setting.bodies[1].place.endswith("input.nml: line 2, &body")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_saved_on_windows_reads_the_same(read, encoding):
    text = "! 90° an hour\n" + PAIR + CRAFT.format("stop_time=1, name='Séléné'")
    assert read(text.replace("\n", "\r\n").encode(encoding)) == read(text)


def test_a_deck_and_its_namelist_say_the_same(read):
    (deck,), (namelist,) = (read(example_bytes(n)).spacecraft for n in ("sample", "sample.nml"))
    assert deck.setting.system.values == namelist.setting.system.values
    assert deck.setting.system.values["phase"] == math.radians(0.54901493) * 93.591177
    assert (deck.stop_time, deck.print_interval, deck.position) == (70.4, 5, namelist.position)


def test_doubts_that_concern_only_the_1966_program_are_dropped(short_deck):
    scenario = parse_scenario(short_deck(ACCURACY="1.D-30", STOP="-3. 3444. -1.").read_text(), "")
    (warning,) = scenario.warnings
    assert "radius is negative" in warning
    assert scenario.spacecraft[0].setting.system.values["radii"] == (3444, 0)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (PAIR, "no &spacecraft group"),
        (SHORT, "no &system or &body group"),
        (PAIR + PAIR + SHORT, "line 2: a second &system"),
        (PAIR + SHORT + "&problem number=1 /", "&problem cannot share"),
        (PAIR.replace("&system", "&sytem") + SHORT, "did you mean &system"),
        (PAIR.replace("kind='pair',", "") + SHORT, "line 1: &system is missing kind"),
        (PAIR.replace("pair", "pear") + SHORT, "'pair', 'kepler', 'solar' or 'free'"),
        (PAIR.replace("rate=90,", "") + SHORT, "missing rate"),
        (PAIR.replace("0.1", "1/81.3") + SHORT, "line 1"),
        (PAIR.replace("0.1", "NaN") + SHORT, "line 1.*mass_ratio"),
        (PAIR.replace("/", ", kernel='x' /") + SHORT, "kernel has no meaning in a 'pair'"),
        (PAIR + "&body name='A', gm=1 /\n" + SHORT, "line 2: a 'pair' system takes no &body"),
        (SOLAR + "&body name='Moon', eccentricity=0 /\n" + SHORT, "eccentricity has no meaning"),
        (SOLAR + "&body name='Moon' /\n&body name='MOON' /\n" + SHORT, "already has a &body"),
        ("&system kind='kepler' /\n" + SHORT, "takes 1 to 200 &body"),
        ("&body name='A' /\n" + SHORT, "missing gm"),
        (PAIR + CRAFT.format("name='x'"), "line 2: .* exactly one of stop_time"),
        (PAIR + CRAFT.format("stop_time=1, times=1"), "exactly one of"),
        (PAIR + CRAFT.format("times=1, print_interval=1"), "not both"),
        (PAIR + CRAFT.format("stop_time=1, print_interval=0"), "above zero"),
        (PAIR + CRAFT.format("stop_time=1, name=' '"), "name is blank"),
        (PAIR + CRAFT.format("stop_time=1, frame='fixed'"), "'inertial' or 'rotating'"),
        (PAIR + CRAFT.format("stop_time=1, members=9"), "needs position_sigma"),
        (PAIR + CRAFT.format("stop_time=1, seed=9"), "seed needs members"),
        (PAIR + CRAFT.format("stop_time=1, members=9, position_sigma=-1"), "negative"),
        (PAIR + CRAFT.format("stop_time=1, members=9, position_sigma=0,5"), "each axis"),
    ],
)
def test_faults_name_their_place_and_cause(read, text, words):
    with pytest.raises(DeckError, match=f"(?s)input.nml.*{words}"):
        read(text)


@given(st.sampled_from(["halo", "dispersion", "translunar", "jupiter-moons"]), st.data())
def test_a_damaged_file_is_read_or_refused_by_name(read, name, data):
    text = example_bytes(name).decode()
    start = data.draw(st.integers(0, len(text)))
    end = start + data.draw(st.integers(0, 30))
    try:
        scenario = read(
            text[:start] + data.draw(st.text("&/='!,. \n019e-", max_size=3)) + text[end:]
        )
    except DeckError as error:
        assert "input.nml" in str(error)
    else:
        assert all(len(one.position) == 3 for one in scenario.spacecraft)
