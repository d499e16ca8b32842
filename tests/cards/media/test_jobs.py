"""Whole IBSYS jobs, and files that hold more than one."""

import pytest

from tests.cards.media.files import CARD_FILES, INTERNAL, MARK, on_tape, p7b, tap
from tests.cards.samples import DECK, NAMELIST, SAMPLE, card, problems, read, refusal

CARDS = DECK.splitlines()
SECOND = [card("STOP", "24.", "3444.", "938."), card("PROBLEM", "2.")]
START = ["$JOB           ORBIT", "$EXECUTE       IBJOB", "$IBJOB         GO"]
SOURCE = ["$IBFTC MAIN", "C     POSITION 1.", "      X=1.", "", "      PRINT 1,X", "      STOP"]
ASSEMBLY = ["$IBMAP TIME", "PRINT  TRA     1,4", "PROBLE PZE     0"]
OBJECT = [
    "$IBLDR SUB",
    "$TEXT  SUB",
    [0o5, *range(4000, 4079)],
    [0o7] + [0o7777] * 79,
    "$DKEND SUB",
]
JOB = [*START, *SOURCE, *ASSEMBLY, "$DATA", *CARDS]


def text(cards):
    return "".join("~\n" if each is MARK else f"{each}\n" for each in cards)


WITH_HOLES = CARD_FILES | {"p7b": on_tape(p7b, code=INTERNAL), "tap": on_tape(tap)}
MEDIA = WITH_HOLES | {"text": text, "EBCDIC": lambda cards: text(cards).encode("cp037")}


@pytest.mark.parametrize("strict", [False, True])
@pytest.mark.parametrize("medium", MEDIA)
def test_a_job_gives_its_data_cards_and_one_note(medium, strict):
    objects = OBJECT if medium in WITH_HOLES else []
    data = MEDIA[medium]([*START, *objects, *JOB[3:], MARK, "$IBSYS", "$STOP", MARK])
    deck = read(data, strict=strict)
    assert (problems(data, strict=strict), deck.warnings, deck.remarks) == ([SAMPLE], (), ())
    (note,) = deck.notes
    assert "it is our port of the 1966 program that runs" in note
    assert deck.cards[0].line == len(JOB) + len(objects) - len(CARDS) + 1


@pytest.mark.parametrize(
    "job",
    [
        [*START, "$DATA", *CARDS, "$EOF"],
        [*START, *SOURCE, "$ENTRY", *CARDS],
        [*START, *SOURCE[:1], *SOURCE[2:], *CARDS],
        [*START, *SOURCE, MARK, *CARDS, MARK],
        [*START, *SOURCE, "\f", *ASSEMBLY, "$DATA", *CARDS, "\f"],
        [*START, *SOURCE, "$DATA", *NAMELIST.splitlines()],
        ["$IBSYS", "$DATE          020166", *JOB, "$STOP"],
    ],
    ids=["no program", "$ENTRY", "no $DATA", "a mark for $DATA", "form feeds", "namelist", "date"],
)
@pytest.mark.parametrize("strict", [False, True])
def test_other_ways_to_make_up_a_job(job, strict):
    assert problems(text(job), strict=strict) == [SAMPLE]
    assert read(text(job), strict=strict).warnings == ()


@pytest.mark.parametrize("medium", MEDIA)
@pytest.mark.parametrize("first", [CARDS, JOB], ids=["deck", "job"])
def test_a_second_file_is_not_run_and_is_warned_of(medium, first):
    deck = read(MEDIA[medium]([*first, MARK, *SECOND]))
    (warning,) = deck.warnings
    assert len(deck.problems) == 1
    assert "another file or job, which is not run" in warning


@pytest.mark.parametrize("between", [[], ["$EOF"], ["\f"], ["~eoi"]])
def test_a_second_job_is_not_run_and_is_warned_of(between):
    cards = [*JOB, *between, *JOB[:-7], *SECOND]
    deck = read(text(cards), strict=True)
    (warning,) = deck.warnings
    assert len(deck.problems) == 1
    assert warning.startswith(f"job: lines {len(cards) - 1}-{len(cards)}: another file or job")


@pytest.mark.parametrize("strict", [False, True])
def test_control_cards_with_no_program_end_nothing(strict):
    deck = read(
        text(["$JOB A", "$DATA", *CARDS, "$EOF", "$JOB B", "$DATA", *SECOND]), strict=strict
    )
    (warning,) = deck.warnings
    assert len(deck.problems) == 2
    assert warning.startswith("job: line 11: a second job begins here")


def test_a_label_before_the_deck_is_warned_of():
    data = on_tape(tap)(["HDR1 ORBITS", MARK, *CARDS])
    assert problems(data) == [SAMPLE]
    assert read(data).warnings[0].startswith("job: card 1: another file")


def test_a_job_with_no_data_is_refused():
    assert "no data cards" in refusal(text([*START, *SOURCE, "$DATA", MARK]))


def test_a_bad_card_after_data_still_gets_the_error_page():
    deck = read(text([*JOB[:-7], "A TITLE", *CARDS]), strict=True)
    assert deck.rejections[0].startswith(f"job: line {len(JOB) - 6}, column 1")


def test_a_mark_among_a_problems_cards_is_named_in_the_error():
    assert "lines 5-8: another file or job" in refusal(text([*CARDS[:3], MARK, *CARDS[3:]]))


def test_a_second_program_begins_a_second_job():
    deck = read(text(["PROBLEM SET, BY NOVAK", *JOB, *SOURCE, "$DATA", *SECOND]))
    assert (len(deck.problems), len(deck.warnings)) == (1, 1)
