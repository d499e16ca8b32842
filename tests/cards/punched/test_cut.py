"""A deck cut at some column is not run in silence, and a whole deck is not said to be cut."""

import random

import pytest

from cards import DeckError
from cards.sense import senseless
from tests.cards.samples import DECK, SAMPLE, card, read, with_cards

LAYOUTS = {
    "right-justified": lambda name, values: card(name, *values),
    "left-justified": lambda name, values: name.ljust(8) + "".join(v.ljust(18) for v in values),
    "centred": lambda name, values: name.ljust(8) + "".join(v.center(18) for v in values),
    "16 columns": lambda name, values: name.ljust(8) + "".join(v.rjust(16) for v in values),
    "blanks": lambda name, values: " ".join([name, *values]),
    "commas": lambda name, values: ", ".join([name, *values]),
    "tabs": lambda name, values: "\t".join([name, *values]),
}


def cut(text, margin):
    return "".join(f"{line[:margin]}\n" for line in text.splitlines())


def decks(layout, count):
    """The sample's values, each changed a little and given to anything from 2 to 12 digits."""
    generator = random.Random(layout)
    for _ in range(count):
        lines = []
        for name, *values in map(str.split, DECK.splitlines()[1:-1]):
            numbers = [float(v.replace("D", "e")) * generator.uniform(1, 1.01) for v in values]
            texts = [f"{number:#.{generator.randint(2, 12)}g}" for number in numbers]
            lines.append(LAYOUTS[layout](name, texts).rstrip())
        yield "\n".join([*lines, LAYOUTS[layout]("PROBLEM", ["1."])])


def is_called_cut(text, strict=False):
    return any("cut" in warning for warning in read(text, strict=strict).warnings)


@pytest.mark.parametrize("strict", [False, True])
def test_the_sample_cut_at_column_72_gets_both_warnings(strict):
    stops, no_mass = read(cut(DECK, 72), strict=strict).warnings
    assert stops.startswith("job: line 4: the values stop at column 72")
    assert "the Moon has a radius but no mass" in no_mass


@pytest.mark.parametrize("strict", [False, True])
def test_no_cut_of_a_deck_in_its_columns_changes_it_in_silence(strict):
    for text in DECK, DECK.replace("938.", "  0."), *decks("right-justified", 10):
        for margin in range(8, 80):
            try:
                deck = read(cut(text, margin), strict=strict)
            except DeckError:
                continue
            assert senseless(deck) or is_called_cut(cut(text, margin), strict), margin


def test_long_values_cut_at_72_are_seen_in_any_layout():
    position = ["0.", "-1126.08812345678", "-5433.09512345678", "195.972712345678"]
    ephemeris = ["93.5911771234567", ".549014931234567", "207747.212345678", ".012143289123456"]
    lay_out = LAYOUTS["left-justified"]
    text = with_cards(lay_out("POSITION", position), lay_out("EFEMERIS", ephemeris))
    assert (is_called_cut(text), is_called_cut(cut(text, 72))) == (False, True)


def test_few_whole_decks_are_called_cut():
    called = {layout: sum(map(is_called_cut, decks(layout, 100))) for layout in LAYOUTS}
    assert called["right-justified"] == 0
    assert sum(called.values()) <= 2, called


def test_a_deck_with_no_moon_at_all_is_not_doubted():
    ephemeris = card("EFEMERIS", "93.591177", ".54901493", "207747.2", "0.")
    deck = read(
        with_cards(ephemeris, card("STOP", "70.4", "3444."), card("POSITION", "0.", "4000."))
    )
    assert (deck.warnings, deck.problems[0].velocity) == ((), SAMPLE.velocity)
