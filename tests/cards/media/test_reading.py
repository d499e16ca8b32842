"""Every medium gives the cards that text gives, and a damaged one says where."""

import re
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cards import DeckError
from cards.encoding import MOST_BYTES, MOST_LINES
from cards.media.tapes import tape_lines
from tests.cards.media.files import (
    CARD_FILES,
    INTERNAL,
    MARK,
    MEDIA,
    TAPE,
    cbn,
    crd,
    halves,
    jones,
    p7b,
    raw,
    records,
    sim_card,
    tap,
)
from tests.cards.samples import DECK, SAMPLE, card, problems, read, refusal

CARDS = DECK.splitlines()
ANY_MEDIUM = st.sampled_from(list(CARD_FILES)) | st.sampled_from(list(MEDIA))


def changed(data, place, mask):
    return data[:place] + bytes([data[place] ^ mask]) + data[place + 1 :]


@pytest.mark.parametrize("medium", MEDIA)
def test_the_sample_with_both_plus_signs(medium):
    cards = [each.replace(" 3444.", "+3444.").replace(" 938.", "@938.") for each in CARDS]
    for strict in False, True:
        assert problems(MEDIA[medium](cards), strict=strict) == [SAMPLE]
        assert read(MEDIA[medium](cards), strict=strict).warnings == ()


def test_the_tests_own_writers_agree_with_other_programs():
    """The first bytes of the sample from Pitts's bcd2cbn and txt2bcd, and from SimH's 1401."""
    assert cbn(CARDS).startswith(bytes([0o220, 4, 0o20, 1, 0o40, 1, 0o20, 0o20, 0o111, 0o100]))
    assert p7b(records(CARDS, INTERNAL)).startswith(bytes([0o247, 0o151, 0o131, 0o145, 0o63, 0o60]))
    assert tap(records(CARDS, parity=None, width=80))[:10] == b"P\0\0\0\47\51\71\45\23\20"


NUMBERS = st.decimals(-(10**6), 10**6, places=6).map(str)


@settings(max_examples=150)
@given(ANY_MEDIUM, st.lists(st.tuples(NUMBERS, NUMBERS, NUMBERS), max_size=24))
def test_any_deck_reads_as_its_text_does(medium, velocities):
    later = [[card("VELOCITY", *each), card("PROBLEM", "2.")] for each in velocities]
    cards = CARDS + [each for problem in later for each in problem]
    assert read(MEDIA[medium](cards), strict=True).cards == read("\n".join(cards)).cards


SIMH_1401 = p7b(records(CARDS, parity=None, width=80))
HABITS = {
    "cards that end early": p7b([halves(each, "odd")[: 2 * len(each)] for each in CARDS]),
    "one card that ends early": cbn(CARDS[:1])[:88] + cbn(CARDS[1:]),
    "records without their last blanks": p7b(records(CARDS, width=0)),
    "odd lengths": tap(
        records([f"{each[:79]} "[:79] if len(each) < 79 else each for each in CARDS], width=0)
    ),
    "blanks as code 0": p7b(records(CARDS, TAPE | {" ": 0}, width=80)),
    "SimH's last byte": SIMH_1401 + SIMH_1401[-80:-79],
    "a block filled with blanks": tap(records(CARDS + [""] * 3, width=80, block=10)),
    "a block with blanks to spare": p7b(records(["".join(c.ljust(80) for c in CARDS)], width=600)),
    "H80 with an object deck first": jones([[0o7777] * 80] * 40 + ["$DATA", *CARDS]),
    "a mark first": tap([MARK, *records(CARDS)]),
    "a gap and the end of the medium": b"\xfe\xff\xff\xff" + tap(records(CARDS)) + b"\xff" * 4,
    "column binary on tape": tap([halves(each, "odd") for each in CARDS]),
    "a short ~raw card among text": DECK.replace(CARDS[-1], raw(CARDS[-1:])[:108].decode()),
    **{end: DECK + f"{end}\n" for end in ("~eor", "~EOF", "~eoi", "~78", "~raw0006", "~\n~\n~eof")},
}


@pytest.mark.parametrize("habit", HABITS)
def test_the_habits_of_other_writers(habit):
    deck = read(HABITS[habit], strict=True)
    assert (problems(HABITS[habit], strict=True), deck.warnings) == ([SAMPLE], ())


def test_a_raw_card_in_a_later_problem_is_not_skipped():
    later = raw([card("STOP", "24.", "3444.", "938.")]).decode() + card("PROBLEM", "2.")
    assert [problem.stop_time for problem in problems(DECK + later)] == [SAMPLE.stop_time, 24]


def test_an_indented_raw_card_is_not_skipped():
    assert problems(DECK.replace(CARDS[0], "  " + raw(CARDS[:1]).decode())) == [SAMPLE]


@pytest.mark.parametrize("medium", ["cbn", "H80"])
def test_messages_about_a_binary_medium_count_cards(medium):
    write = CARD_FILES[medium]
    assert refusal(write([each.replace("70.4", "7O.4") for each in CARDS])).startswith(
        "job: card 6, STOP card, columns 23-26"
    )
    (warning,) = read(write([CARDS[0], *CARDS])).warnings
    assert warning.startswith("job: card 2: repeated PRINT card: it replaces the one on card 1")


def test_the_spare_columns_of_a_record_are_ignored_with_a_warning():
    deck = read(p7b(records([CARDS[0].ljust(80) + "0010", *CARDS[1:]])))
    assert deck.warnings == ('job: card 1: "0010" is past column 80, and is ignored',)


LACED = [*CARDS[:5], CARDS[5].replace("70.4", "7%.4"), CARDS[6]]
ZONES = [each.replace("%", "?") for each in LACED]
BLOCKED = p7b(records(CARDS, width=80, block=4))
DAMAGE = [
    *(
        (write(LACED), r"(card|line) 6.*, column 24: the holes 1-2-3 are no")
        for write in CARD_FILES.values()
    ),
    (tap(records(ZONES)), "card 6, column 24: the holes 11-0 are no character"),
    (changed(cbn(CARDS), 163, 0o100), "card 2, column 2: parity error.* the holes 11-6"),
    (changed(p7b(records(CARDS)), 84 + 24, 1), "card 2, column 25: parity error.* even"),
    (changed(tap(records(CARDS, INTERNAL)), 4, 0o100), "card 1, column 1: parity error.* 11-7"),
    (changed(BLOCKED, 80 * 5 + 9, 2), "card 6, column 10: parity error"),
    (changed(crd(CARDS), 170, 0o100), "card 2, column 6: parity error.* no parity"),
    (changed(sim_card(CARDS), 162, 1), "card 2, column 2: besides the holes 11-6"),
    (changed(jones(CARDS), 3 + 123, 0x80), "card 2 does not begin with three bytes"),
    (cbn(CARDS)[:-60], "card 7 is cut short, at column 51"),
    (cbn(CARDS)[:-1], "card 7 is cut short"),
    (crd(CARDS)[:-60], "card 7 is cut short, at column 51"),
    (sim_card(CARDS)[:-60], "card 7 is cut short, at column 51: it has 100 of its 160 bytes"),
    (jones(CARDS, "H82")[:-1], "card 7 is cut short, at column 81: it has 125 of its 126 bytes"),
    (p7b(records(CARDS))[:-30], "card 7 is cut short, at column 55"),
    (p7b([r[: 75 if n == 3 else 84] for n, r in enumerate(records(CARDS))]), "card 4 is cut short"),
    (p7b([r[: 78 if n % 2 else 84] for n, r in enumerate(records(CARDS))]), "card 2 is cut short"),
    (BLOCKED[:-30], "card 7 is cut short, at column 51"),
    (tap(records(CARDS))[:-30], "card 7.* is cut short"),
    (changed(tap(records(CARDS)), 92 + 88, 4), "card 2.* lengths disagree: 84 before it and 80"),
    (changed(tap(records(CARDS)), 0, 4), "card 1.* lengths disagree: 80 before"),
    (changed(changed(tap(records(CARDS)), 95, 0x80), 183, 0x80), "card 2.* with an error"),
    (DECK + "~raw2004200\n", "line 8, a ~raw card, column 2: '200': not four octal digits"),
    (DECK + "~raw20042008\n", "line 8, a ~raw card, column 2: '2008': not four octal digits"),
    (DECK + "~raw" + "0000" * 81, "column 81: '0000': a card has 80 columns"),
]


@pytest.mark.parametrize(("data", "cause"), DAMAGE, ids=range(len(DAMAGE)))
def test_damage_is_refused_with_its_place(data, cause):
    assert re.match(f"job: .*{cause}", refusal(data))


@pytest.mark.parametrize(
    "data",
    [cbn(CARDS), p7b(records(CARDS)), tap(records(CARDS, INTERNAL))],
    ids=["cbn", "p7b", "tap"],
)
def test_no_single_flipped_bit_changes_a_value_in_silence(data):
    for place in range(0, len(data), 7):
        for bit in range(8):
            with suppress(DeckError):
                deck = read(changed(data, place, 1 << bit))
                same = [card.values for card in deck.cards] == [c.values for c in read(DECK).cards]
                assert same or deck.rejections or deck.warnings, (place, bit)


@st.composite
def damaged(draw):
    data = MEDIA[draw(ANY_MEDIUM)](CARDS)
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.integers(0, len(data)))
        data = (
            data[:start] + draw(st.binary(max_size=6)) + data[start + draw(st.integers(0, 200)) :]
        )
    return data


@settings(max_examples=500)
@given(damaged() | st.binary(max_size=300).map(lambda data: b"H80" + data), st.booleans())
def test_any_damage_gives_a_deck_or_a_plain_error(data, strict):
    with suppress(DeckError):
        tape_lines(data, "job")
    try:
        deck = read(data, strict=strict)
        messages = [*deck.rejections, *deck.warnings, *deck.notes]
    except DeckError as error:
        messages = [str(error)]
    assert "".join(messages).replace("\n", "").isprintable()


def test_the_limits_of_text_apply():
    assert "limit of 32 MiB" in refusal(cbn(CARDS).ljust(MOST_BYTES + 1, b"\x40"))
    assert "limit of 500,000" in refusal(cbn(CARDS) + b"\x8f" * MOST_LINES)
    assert "limit of 500,000" in refusal(tap(records(CARDS)) + bytes(4 * MOST_LINES))


PRINTED = ["1 TITLE" + " " * 100 + "PAGE    1", "", "0X =   1.25D 03", " POSITION . . .  -0.5"]


@pytest.mark.parametrize("container", [p7b, tap])
@pytest.mark.parametrize("code", [TAPE, INTERNAL], ids=["tape", "internal"])
def test_a_printers_tape_gives_its_lines(container, code):
    data = container([*records(PRINTED, code, width=18), MARK])
    assert tape_lines(data, "job") == PRINTED
    assert tape_lines(container(records(["|".join(PRINTED) + "|   "], code)), "job") == PRINTED
    assert "holds a printout" in refusal(data)
    with pytest.raises(DeckError, match=r"record 1, column \d+: parity error"):
        tape_lines(changed(data, 20, 1), "job")


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp037", "latin-1"]
)
def test_text_is_no_tape(encoding):
    for text in DECK, "°0.000000000 0.000000000\n" * 50:
        assert tape_lines(text.encode(encoding), "job") is None
