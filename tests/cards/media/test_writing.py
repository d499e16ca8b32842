"""What we punch, against the published layouts and as Debian's SimH reads it."""

import io
import re
import subprocess

import pytest
from hypothesis import given
from hypothesis import strategies as st

import vmass
from tests.cards.media.files import cbn, columns, jones, on_tape, p7b, sim_card, tap
from tests.cards.samples import DECK
from tests.conftest import needed_program

CARDS = DECK.splitlines()
SAMPLE = vmass.read_deck(io.StringIO(DECK))
EXPECTED = {
    "cbn": cbn(CARDS),
    "bin": sim_card(CARDS),
    "h80": jones(CARDS).replace(b"\x80\x80\x80", b"\x82\x91\x80"),
    "p7b": on_tape(p7b)(CARDS),
    "tap": on_tape(tap)(CARDS),
    "ebcdic": "".join(each.ljust(80) for each in CARDS).encode("cp037"),
}


def punched(deck, format):
    deck.write(stream := io.BytesIO(), format)
    return stream.getvalue()


@pytest.mark.parametrize("format", EXPECTED)
def test_the_bytes_are_those_of_the_layout(format, tmp_path):
    SAMPLE.write(tmp_path / f"sample.{format}")
    assert (tmp_path / f"sample.{format}").read_bytes() == EXPECTED[format]
    with pytest.raises(vmass.InputError, match="binary"):
        SAMPLE.write(io.StringIO(), format)


@pytest.mark.filterwarnings("ignore:.*check the units")
@given(st.sampled_from(list(EXPECTED)), st.tuples(*[st.floats(-1e99, 1e99)] * 3))
def test_any_deck_comes_back(format, velocity):
    deck = SAMPLE.replace(velocity=velocity)
    assert vmass.read_deck(io.BytesIO(punched(deck, format)), strict=True) == deck


def simulate(machine, folder, *lines):
    (folder / "script").write_text("\n".join([*lines, "quit\n"]))
    words = [needed_program(machine), "script"]
    options = {"stdin": subprocess.DEVNULL, "capture_output": True, "text": True, "timeout": 30}
    return subprocess.run(words, cwd=folder, check=True, **options).stdout


@pytest.mark.parametrize(("format", "simh_name"), [("p7b", "p7b"), ("tap", "simh")])
def test_a_1401_copies_our_tape_to_cards(tmp_path, format, simh_name):
    SAMPLE.write(tmp_path / "tape", format)
    # M%U1101R reads a record into the punch area, 4 punches it, and . halts. 100 is a word mark.
    read_and_punch = ["144", "34", "24", "1", "1", "12", "1", "51", "104"]
    program = [*read_and_punch * len(CARDS), "173", "173"]
    simulate(
        "i1401",
        tmp_path,
        *(f"set mt1 format={simh_name}", "attach mt1 tape", "attach cdp cards"),
        *(f"deposit {500 + place} {code}" for place, code in enumerate(program)),
        "go 500",
    )
    assert (tmp_path / "cards").read_text().upper() == DECK


def test_a_pdp_11_reads_every_hole_of_our_h80(tmp_path):
    SAMPLE.write(tmp_path / "cards.h80")
    program = """
        12701 2000          mov #2000, r1       where the columns go
        12702 7             mov #7, r2          cards
        12737 1 177160      mov #1, crs         read one
        12703 120           mov #80., r3
        105737 177160       tstb crs            wait for a column
        100375              bpl .-4
        13721 177162        mov crb1, (r1)+
        77306               sob r3
        32737 40000 177160  bit #40000, crs     wait for the card's end
        1774                beq .-6
        77220               sob r2
        0                   halt
    """
    words = [word for line in program.splitlines() for word in line[:27].split()]
    shown = simulate(
        "pdp11",
        tmp_path,
        *("set cr enabled", "attach cr cards.h80"),
        *(f"deposit {0o1000 + 2 * place:o} {word}" for place, word in enumerate(words)),
        *("go 1000", "examine 2000-4136"),
    )
    read = [int(word, 8) for word in re.findall(r"^\d+:\s+(\d+)$", shown, re.M)]
    assert read == [column for each in CARDS for column in columns(each)]
