"""No file gives anything but a deck or a DeckError, and neither holds a control character."""

from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cards import DeckError
from cards.sense import senseless
from cards.writing import as_deck, as_namelist
from tests.cards.samples import DECK, NAMELIST, problems, read
from vmass.decks.explaining import explanation

SCRAPS = st.one_of(
    st.sampled_from([*" \t\n,;.+-&$/!#*='\"()D0159:~", "PROBLEM ", "&problem ", "D308", "D-323"]),
    st.text(max_size=3),
)


@st.composite
def damaged(draw):
    text = draw(st.sampled_from([DECK, " ".join(filter(None, DECK.split(" "))), NAMELIST]))
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, len(text)))
        text = text[:start] + draw(SCRAPS) + text[start + draw(st.integers(0, 4)) :]
    return text.encode()


def use(data, strict):
    try:
        deck = read(data, strict=strict)
    except DeckError as error:
        messages = [str(error)]
    else:
        messages = [*deck.rejections, *deck.warnings, *deck.notes, *senseless(deck)]
        messages += explanation(deck)
        for write in (as_deck, as_namelist):
            with suppress(DeckError):
                written = write(deck)
                assert problems(written, strict=True) == problems(data, strict=strict)
    assert "".join(messages).replace("\n", "").isprintable()


@given(st.binary(max_size=400) | st.text().map(str.encode), st.booleans())
def test_any_bytes(data, strict):
    use(data, strict)


@pytest.mark.parametrize("text", [DECK, NAMELIST], ids=["deck", "namelist"])
def test_a_file_cut_off_anywhere(text):
    for length in range(len(text)):
        use(text[:length].encode(), strict=False)


@settings(max_examples=500)
@given(damaged(), st.booleans())
def test_damaged_samples(data, strict):
    use(data, strict)
