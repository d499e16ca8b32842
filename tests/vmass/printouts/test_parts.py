"""Some pages, all but some lines, and the program's pages in an IBSYS listing."""

import io
import re

import pytest

import vmass
from cards.media.columns import INTERNAL_CODE

BANNER = (
    "           $JOB           VIRTUAL MASS\n           $EXECUTE       IBJOB\n"
    "IBJOB VERSION 5 HAS CONTROL.\n"
    "\f      12/24/26      PAGE  1\n    1 FORMAT (120H\n"
    "     $1 V I R T U A L   M A S S   P R O G R A M   F O R   C O M P U T I\n"
    "      PI=3.14159265358979\n\f               IBLDR      PAGE  2\nUNUSED CORE   77763\n"
)
TRAILER = "\f       1883 LINES OUTPUT.\n           $STOP\n\n           END OF JOBS\n\f\n"


def places(result):
    return [(each.page, each.line, each.name) for each in result.differences]


@pytest.fixture(scope="module")
def listing(pages):
    messages = {17: pages[17] + 2 * "\nUNDRFLOW AT 23266 IN MQ\n"}
    messages[5] = pages[5].replace(
        "\nEPHEMERIS DATA", "\n\nUNDRFLOW AT 23275 IN AC\nEPHEMERIS DATA"
    )
    return BANNER + "".join((pages | messages).values()) + TRAILER


@pytest.mark.parametrize("chosen", ["4,7-9", " 7-9, 4 ", [9, 8, 7, 4]])
def test_b_may_hold_the_chosen_pages_alone_or_among_others(diff, sample, pages, chosen):
    for numbers in (4, 7, 8, 9), range(3, 11), range(1, 20):
        result = diff(sample, "".join(pages[n] for n in numbers), pages=chosen)
        assert (result.agrees, result.compared) == (True, 4 * 68)
    assert "Fields compared: 272, on 4 of 19 pages." in str(result)


def test_a_chosen_page_that_is_wrong_or_missing_fails_under_its_own_number(diff, sample, pages):
    wrong = sample.replace("1.17906753598D", "1.17906853598D")
    assert places(diff("1966", wrong, pages=4)) == [(4, 13, "POSITION, x")]
    assert diff("1966", wrong, pages="5-").agrees
    assert places(diff("1966", pages[4], pages=range(4, 6))) == [(5, None, "page")]
    assert not diff("1966", pages[5], pages=4).agrees
    assert "--pages" in diff("1966", pages[4]).notes[0]


def test_a_page_alone_still_knows_that_the_rate_is_passing_through_zero(diff, sample, pages):
    page = pages[18].replace("5.27152551667D", "5.27153551667D")
    assert page != pages[18]
    assert diff(sample, page, pages=18).agrees
    assert diff(sample, page, transcription=True).agrees


def test_another_programs_pages_go_by_their_order(diff):
    a, b = "one 1\ftwo 2\fthree 3", "one 1\ftwo 5\fthree 3"
    assert diff(a, b, pages="1,3").agrees and diff(a, "three 3", pages=3).agrees
    assert places(diff(a, b, pages=2)) == [(2, 1, "two")]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--pages", "18-20"], "1966 has 19 pages, and so no page 20"),
        (["--pages", "1-999999999"], "no page 999999999"),
        (["--pages", "0"], "count from 1"),
        (["--pages", "9-7"], "runs upwards"),
        (["--pages", "four"], "such as 4,7-9"),
        (["--pages", ""], "such as 4,7-9"),
        (["--ignore", "("], "no regular expression"),
    ],
)
def test_a_bad_part_is_named(command, words, message):
    status, out, err = command("diff", "1966", "1966", *words)
    assert (status, out) == (2, "")
    assert message in err


def test_ignored_lines_may_differ_or_be_missing_and_the_rest_keep_their_numbers(diff):
    a, b = "Run on Monday\nx = 1\ny = 2\nCPU 3.5 s", "Run on Friday\nCPU 1 s\nx = 1\ny = 3"
    result = diff(a, b, ignore=["^Run", re.compile("cpu", re.I)])
    assert places(result) == [(1, 3, "y")]
    assert result.notes[0].endswith("2 lines are ignored.")
    assert diff(a, b, ignore="^[RCy]").agrees
    assert not diff(a, b, ignore="").agrees


def test_to_ignore_every_field_is_an_error(diff, sample):
    for a, b, pattern in ("Run\nx = 1", "Run\nx = 2", "x"), (sample, sample, r"\d\."):
        with pytest.raises(vmass.InputError, match="leaves out every field"):
            diff(a, b, ignore=pattern)
    assert diff("Monday\ndone", "Friday\ndone", ignore="day").agrees


def test_a_banner_can_be_ignored_before_the_1966_pages(diff, sample):
    assert diff("1966", f"my port, built today\n{sample}", ignore="^my port").agrees


def with_control(text):
    return re.sub("(?m)^(?!\f)", " ", text).replace("\f", "1").replace("\n \n ", "\n0")


@pytest.mark.parametrize("saved", [str, with_control, lambda text: text.replace("\f", "")])
def test_the_programs_pages_are_found_in_a_listing(diff, listing, saved):
    result = diff("1966", saved(listing))
    assert (result.agrees, result.compared) == (True, 1051)
    assert "Set aside as the system's" in result.notes[0]
    assert "UNDRFLOW AT 23275 IN AC" in result.notes[0]


@pytest.mark.parametrize("saved", [str, with_control, lambda text: text.replace("\f", "")])
def test_a_listing_may_be_given_as_a_transcription(diff, listing, saved):
    result = diff("1966", saved(listing), transcription=True)
    assert (result.agrees, result.compared) == (True, 1051)
    assert "Set aside" in result.notes[0] and "placed" not in result.verdict
    wrong = saved(listing.replace("1.17906753598D", "1.17906853598D"))
    assert places(diff("1966", wrong, transcription=True)) == [(4, 13, "POSITION, x")]


def test_a_listing_is_read_from_its_tape(listing):
    records = (
        [INTERNAL_CODE.index(c) for c in line.ljust(132)]
        for line in with_control(listing).split("\n")
    )
    tape = b"".join(bytes([first | 0o200, *rest]) for first, *rest in records)
    assert vmass.diff("1966", io.BytesIO(tape), pages="4-5,17").agrees
    assert vmass.diff(io.StringIO(listing), io.BytesIO(tape)).agrees


def test_a_listing_with_a_missing_wrong_or_extra_page_fails(diff, listing, pages):
    assert places(diff("1966", listing.replace(pages[9], ""))) == [(9, None, "page")]
    assert places(diff("1966", listing.replace(pages[19], ""))) == [(19, None, "page")]
    wrong = listing.replace("1.17906753598D", "1.17906853598D")
    assert places(diff(wrong, "1966")) == [(4, 13, "POSITION, x")]
    untitled = "\f" + pages[19].split("\n", 2)[2]
    assert not diff("1966", listing.replace(TRAILER, untitled + TRAILER)).agrees
    assert not diff("1966", listing.replace("UNDRFLOW AT 23266", "DIVIDE CHECK")).agrees
    assert not diff("1966", BANNER + TRAILER).agrees


@pytest.mark.parametrize("extra", ["\f NaN NaN\n" + TRAILER, TRAILER + "\f -Infinity\n"])
def test_a_listing_with_an_untitled_page_of_nans_fails(diff, listing, extra):
    assert places(diff("1966", listing.replace(TRAILER, extra))) == [(20, None, "page")]
    assert diff("1966", listing.replace("PI=", "INF=")).agrees


def test_two_listings_are_compared_whole_unless_pages_are_chosen(diff, listing):
    later = listing.replace("12/24/26", "12/25/26")
    assert not diff(listing, later).agrees
    assert diff(listing, later, pages="1-").agrees


@pytest.mark.parametrize(
    ("data", "message"), [(b"%PDF-1.4\n", "PDF or an image"), (b"<!DOCTYPE html>\n", "web page")]
)
def test_a_file_that_is_no_printout_is_named(command, data, message):
    status, _, err = command("diff", "1966", "-", stdin=data)
    assert status == 2
    assert message in err


@pytest.mark.parametrize("flags", [(), ("--transcription",), ("--pages", "4"), ("--noise",)])
def test_a_deck_or_prose_is_an_error_against_1966(command, flags):
    deck = command("example", "sample").out
    for text, cause in (deck, "run it first"), ("Dear Sir,\nversion 1.2 has 0.12345\n", "field"):
        status, out, err = command("diff", "1966", "-", *flags, stdin=text)
        assert (status, out) == (2, "")
        assert "standard input" in err and cause in err


def test_an_error_page_an_empty_file_and_other_texts_still_differ(diff, pages):
    title = pages[1].split("\n")[0]
    assert not diff("1966", f"{title}\n\nEXECUTION DELETED\n").agrees
    assert not diff("1966", "").agrees
    assert not diff(pages[4], "Dear Sir").agrees
    assert diff("Dear Sir", "Dear Sir", pages=1).agrees


def test_asking_for_pages_hides_no_digit_in_column_1(diff):
    one, other = (f" Solver finished\n Exit flag follows\n{flag}\n" for flag in "01")
    assert not diff(one, other, pages=1).agrees and not diff(other, one, pages=1).agrees


def test_all_pages_means_no_more_pages(diff, sample, pages):
    longer = sample + pages[5].replace("PAGE    5", "PAGE   20")
    assert [each.page for each in diff("1966", longer, pages="1-").differences] == [20]
    assert diff("1966", longer, pages="1-19").agrees
