"""Every command that takes a deck takes every medium, and an output's ending chooses its format."""

import pytest

import vmass
from tests.cards.media.files import CARD_FILES, MARK, cbn, on_tape, p7b, tap
from tests.cards.samples import DECK, NAMELIST
from tests.vmass.commands.test_cards_show import drawn_cards, punches

MEDIA = CARD_FILES | {"p7b": on_tape(p7b), "tap": on_tape(tap, block=3)}
PROGRAM = ["$JOB", "$IBFTC MAIN", "      X=1.", "$DATA"]
CARDS = DECK.splitlines()


@pytest.mark.parametrize("medium", MEDIA)
@pytest.mark.parametrize(
    "words",
    [("run", "--arithmetic", "ieee"), ("trace",), ("propagate", "--format", "csv")],
    ids=lambda words: words[0],
)
def test_a_job_in_any_medium_flies_as_its_text(command, short_deck, medium, words):
    text = short_deck().read_text()
    status, out, err = command(*words, "-", stdin=MEDIA[medium](PROGRAM + text.splitlines()))
    assert (status, out) == (0, command(*words, "-", stdin=text).out)
    assert err.count("passed over an IBSYS job") == 1


def test_target_aims_a_job_in_column_binary(command, tmp_path):
    goal = "--body", "Moon", "--distance", "1200"
    path = tmp_path / "aimed.cbn"
    assert command("target", "-", *goal, "-o", path, stdin=cbn(PROGRAM + CARDS)).status == 0
    assert path.read_bytes() == cbn(command("target", "-", *goal, stdin=DECK).out.splitlines())


@pytest.mark.parametrize(
    ("data", "medium"),
    [
        (DECK, "text"),
        (NAMELIST, "namelist"),
        (DECK.encode("cp037"), "EBCDIC text"),
        (cbn(CARDS), "column binary, odd parity"),
        (MEDIA["H82"](CARDS), "H82 card images"),
        (MEDIA["tap"](CARDS), "SimH tape, tape code, even parity"),
    ],
    ids=range(6),
)
def test_check_names_the_medium(command, data, medium):
    assert f"\nmedium: {medium}\n" in command("cards", "check", "-", stdin=data).out


def test_show_draws_the_holes_that_the_file_has(command):
    cards = [*CARDS[:5], " " + CARDS[5].replace("  70.4", "@70.4"), CARDS[6]]
    stop = punches(drawn_cards(command, cbn(cards))[5])
    assert (stop[22], stop[2], 1 in stop) == ([12, 6, 8], [0, 2], False)


def test_to_comes_before_the_ending(command, tmp_path):
    path = tmp_path / "sample.tap"
    assert command("cards", "convert", "-", "--to", "cbn", "-o", path, stdin=NAMELIST).status == 0
    assert path.read_bytes() == cbn(CARDS)
    assert command("cards", "convert", path, "--to", "text").out == DECK


@pytest.mark.parametrize(
    "words",
    [
        ("example", "sample"),
        ("example", "sample.nml"),
        ("cards", "convert", "-"),
        ("cards", "tidy", "-"),
    ],
    ids=" ".join,
)
def test_the_ending_chooses_the_format(command, tmp_path, words):
    for name, medium in {"a.deck": "text", "a.nml": "namelist", "a.h80": "H80 card images"}.items():
        assert command(*words, "-o", tmp_path / name, stdin=DECK).status == 0
        assert vmass.read_deck(tmp_path / name).medium == medium


@pytest.mark.parametrize(
    "line",
    [
        "cards show - -o x.png",
        "cards show - -o x.nml",
        "cards check - -o x.html",
        "cards convert - -o x.svg",
        "cards convert - -o x.crd",
        "cards tidy - -o x.json",
        "example -o x.csv",
        "example sample -o x.pdf",
        "example halo -o x.deck",
        "run - -o x.png",
        "run - -o x.deck",
        "run - --plot x.txt",
        "run - -o x.pdf --plot ./x.pdf",
        "run - -o x.pdf --plot no/x.png",
    ],
)
def test_an_ending_that_cannot_be_written_is_refused(command, tmp_path, monkeypatch, line):
    monkeypatch.chdir(tmp_path)
    status, out, err = command(*line.split(), stdin=DECK)
    assert (status, out, err.count("\n"), list(tmp_path.iterdir())) == (2, "", 1, [])


@pytest.mark.parametrize(
    ("name", "data", "status"),
    [
        ("a.cbn", cbn(CARDS), 0),
        ("a.dat", cbn(CARDS), 2),
        ("a.cbn", cbn([*CARDS, MARK, *CARDS]), 2),
        ("a.job", "\n".join(PROGRAM + CARDS).encode(), 2),
    ],
    ids=range(4),
)
def test_tidying_in_place_loses_no_program_file_or_medium(command, tmp_path, name, data, status):
    (path := tmp_path / name).write_bytes(data)
    assert command("cards", "tidy", path, "-o", path).status == status
    assert path.read_bytes() == data
