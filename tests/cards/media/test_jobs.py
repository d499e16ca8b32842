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
        [*START, "$DATA", *CARDS, "\f", "$EOF"],
        [*START, *SOURCE, "$ENTRY", *CARDS],
        [*START, *SOURCE[:1], *SOURCE[2:], *CARDS],
        [*START, *SOURCE, MARK, *CARDS, MARK],
        [*START, *SOURCE, "\f", *ASSEMBLY, "$DATA", *CARDS, "\f"],
        [*START, "", *SOURCE, "      VELOCITY=1.", "$DATA", *CARDS],
        ["$IBSYS", "$DATE          020166", *JOB, "$STOP"],
    ],
    ids=["no program", "$ENTRY", "no $DATA", "a mark for $DATA", "form feeds", "a name", "date"],
)
@pytest.mark.parametrize("strict", [False, True])
def test_other_ways_to_make_up_a_job(job, strict):
    assert problems(text(job), strict=strict) == [SAMPLE]
    assert read(text(job), strict=strict).warnings == ()


@pytest.mark.parametrize("medium", MEDIA)
@pytest.mark.parametrize("first", [CARDS, JOB], ids=["deck", "job"])
def test_a_second_file_is_not_run_and_is_warned_of(medium, first):
    is_typed_deck = first is CARDS and medium not in WITH_HOLES
    deck = read(MEDIA[medium]([*first, MARK, *SECOND]), strict=is_typed_deck)
    (warning,) = deck.warnings
    assert len(deck.problems) == 1
    assert "another file or job, which is not run" in warning


@pytest.mark.parametrize("between", [[], ["$EOF"], ["\f"], ["~eoi"]])
def test_a_second_job_is_not_run_and_is_warned_of(between):
    cards = [*JOB, *between, *JOB[:-7], *SECOND]
    deck = read(text(cards), strict=True)
    (warning,) = deck.warnings
    assert len(deck.problems) == 1
    assert warning.startswith(f"job: line {len(cards) - 1}: another file or job")


@pytest.mark.parametrize("between", ["~", "~eor", "~EOF", "$EOF", "$JOB B", "$IBFTC SUB"])
def test_marks_and_control_cards_do_not_end_a_typed_deck(between):
    cards = ["$JOB A", "$DATA", *CARDS, between, *SECOND]
    deck = read(text(cards))
    assert [problem.stop_time for problem in deck.problems] == [SAMPLE.stop_time, 24]
    assert [each[:42] for each in deck.warnings] == ["job: line 11: another file or job begins h"]
    assert problems(text(cards), strict=True) == [SAMPLE]


@pytest.mark.parametrize("line", ["~", "~raw data from Novak", "$IBLDR SUB", "$EOF", "H80 DECK"])
@pytest.mark.parametrize("strict", [False, True])
def test_no_title_costs_a_typed_deck_or_a_namelist_a_problem(line, strict):
    cards = [line, *(f"      {each}" for each in CARDS), line, "\tPRINT 1", "\tPROBLEM"]
    first, second = problems(text(cards).encode() + bytes(40))
    assert (first, second.print_interval) == (SAMPLE, 1)
    assert len(problems(f"{NAMELIST}{line}\n&problem stop_time=24 /", strict=strict)) == 2


def test_what_follows_a_mark_need_not_be_cards():
    deck = read(text([*CARDS, MARK, "1. 2. 3."]))
    assert deck.warnings[0].startswith("job: line 9: another file or job, which is not run")


def test_a_second_job_with_no_data_card_of_ibsys_is_warned_of():
    deck = read(text([*START, *SOURCE, *CARDS, *START, *SOURCE, "$DATA", *SECOND]))
    assert [problem.number for problem in deck.problems] == [1]
    assert "which is not run" in deck.warnings[0]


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
    assert "line 5: another file or job" in refusal(text([*CARDS[:3], MARK, *CARDS[3:]]))


def test_a_second_program_begins_a_second_job():
    deck = read(text(["PROBLEM SET, BY NOVAK", *JOB, *SOURCE, "$DATA", *SECOND]))
    assert (len(deck.problems), len(deck.warnings)) == (1, 1)
