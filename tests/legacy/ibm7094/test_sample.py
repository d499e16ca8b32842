"""The 1966 sample in 7094 arithmetic, against the printed pages and against the simulator."""

import pytest

import golden
from golden.results import Verdict
from tests.cards.samples import sample_printout

FIVE_HOUR_PAGES = range(4, 18)
EPHEMERIS_ROWS = ("TIME", "OF EARTH", "OF MOON")


@pytest.fixture(scope="module")
def sample():
    return sample_printout("7094")


@pytest.fixture(scope="module")
def comparison(sample):
    return golden.compare(golden.printed_pages(), golden.read_printout(sample, "ours"), 0)


def test_the_first_three_pages_have_every_known_digit(comparison):
    assert comparison.failures[0].place.page > 3
    excused = [each for each in comparison.differences if each.verdict is Verdict.MISREAD]
    assert [each.place.page for each in excused if each.place.page <= 3] == [1, 3]


def test_the_ephemeris_at_each_five_hour_print_has_every_known_digit(comparison):
    rows = [
        line
        for line in comparison.lines
        if line.page in FIVE_HOUR_PAGES and line.expected.name().endswith(EPHEMERIS_ROWS)
    ]
    assert len(rows) == 6 * len(FIVE_HOUR_PAGES)
    assert [each for row in rows for each in row.differences] == []


def test_every_legible_zero_has_its_sign(comparison):
    signs = [
        (printed.text[0], ours.text.rjust(len(printed.text))[0])
        for line in comparison.lines
        for printed, ours in zip(line.expected.fields(), line.actual.fields(), strict=True)
        if ours.text.endswith("0.00000000000D-39") and printed.text[0] != "?"
    ]
    assert set(signs) == {(" ", " "), ("-", "-")}


def test_the_last_print_is_the_simulators(sample):
    """One wrong bit in the 9586 steps would change it. simulated.txt describes the simulator."""
    *_, position = (line for line in sample.splitlines() if line.startswith("    POSITION ."))
    assert position.endswith(
        "1.64062254130D 02   2.06358906721D 05  -3.07912234859D 01   2.06358974236D 05"
    )
