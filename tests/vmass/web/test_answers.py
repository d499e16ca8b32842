"""Any request gets an answer, and the printer's and the comparison's are the commands'."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.vmass.web.conftest import SAMPLE, messages, reply
from vmass.web import jobs, printer
from vmass.web.answers import answer
from vmass.web.messages import MOST_CARDS, MOST_REQUEST_BYTES

ASKS = ("about", "check", "open", "save", "run", "fly", "listing", "walk", "compare")
SHORT = SAMPLE.replace("70.4", " 0.1").replace("1.D-7", "1.D-4")


def pages(**fields):
    return [each["page"]["text"] for each in messages("run", **fields) if "page" in each]


@pytest.mark.parametrize("arithmetic", ["7094", "ieee"])
def test_the_pages_are_the_commands(command, short_deck, arithmetic):
    deck = short_deck(blocks="123", then=[("ACCURACY", "1.D-5"), ("PROBLEM", "2.")])
    printed = pages(deck=deck.read_text(), arithmetic=arithmetic)
    assert "".join(printed) == command("run", deck, "--arithmetic", arithmetic).out
    assert [text.count("\f") for text in printed] == [1] * len(printed)


def test_a_page_is_sent_before_the_run_ends():
    class HungUp(OSError):
        pass

    sent = []

    def send(line):
        sent.append(line)
        if line.startswith('{"page"'):
            raise HungUp

    endless = SAMPLE.replace("1.D-7", "1D-14")
    with pytest.raises(OSError):
        answer(json.dumps({"ask": "run", "deck": endless, "arithmetic": "ieee"}), send)
    assert len(sent) < 4


def test_a_bad_card_gets_the_1966_page_and_a_plain_message():
    answered = reply("run", deck=SAMPLE.replace("VELOCITY", "VELOSITY"))
    assert "EXECUTION DELETED" in answered["page"]["text"]
    assert "write VELOCITY" in answered["error"]


def test_a_run_that_cannot_finish_says_why():
    assert (
        "centre"
        in reply(
            "run",
            deck=SAMPLE.replace(".012143289", "        0.").replace(
                "-1126.088        -5433.0951          195.9727", "       0."
            ),
        )["error"]
    )


@pytest.mark.parametrize("ask", ["run", "fly", "walk"])
def test_the_steps_of_one_request_are_limited(monkeypatch, ask):
    monkeypatch.setattr(jobs, "MOST_STEPS", 600)
    error = reply(ask, deck=SAMPLE.replace("1.D-7", "2.D-7"), step=5000)["error"]
    assert error.startswith("the page stops a run after 600 steps")


def test_many_short_problems_count_together(monkeypatch):
    monkeypatch.setattr(jobs, "MOST_STEPS", 5000)
    assert "5,000 steps" in reply("run", deck=SHORT + "PROBLEM 2.\n" * 400)["error"]


def test_the_pages_of_one_run_are_limited(monkeypatch):
    monkeypatch.setattr(printer, "MOST_PAGES", 3)
    assert len(pages()) == 3
    assert "after 3 pages" in reply("run")["error"]


@pytest.mark.parametrize("ask", ["check", "save", "run", "fly", "walk"])
def test_a_huge_deck_is_refused(ask):
    assert "up to 5,000 cards" in reply(ask, deck="STOP\n" * (MOST_CARDS + 1))["error"]


@pytest.mark.parametrize(
    "asked",
    [b"", b"[]", b"{}", b"\xff", b"[" * 10**5, b'{"ask": 7}', b" " * (MOST_REQUEST_BYTES + 1)],
    ids=range(7),
)
def test_what_is_no_request_gets_one_error(asked):
    lines = []
    answer(asked, lines.append)
    assert [list(json.loads(line)) for line in lines] == [["error"]]


def test_the_sample_agrees_with_1966_and_a_changed_digit_does_not():
    printout = "".join(pages(arithmetic="7094"))
    assert reply("compare", pages=printout)["compared"]["agrees"]
    compared = reply("compare", pages=printout.replace("1.17906753", "1.17906853"))["compared"]
    assert not compared["agrees"]
    assert "POSITION" in compared["html"]


def test_a_transcription_of_a_few_rows_is_compared():
    typed = """problem 1 page 2
trajectory time = 0.00000000000D-39
spacecraft inertial trajectory
position -1.126O8800000D 03 -5.43309510000D 03 1.959727?0000D 02 5.55202682347D 03
"""
    assert reply("compare", pages=typed, transcription=True)["compared"]["agrees"]
    assert not reply("compare", pages=typed)["compared"]["agrees"]
    wrong = typed.replace("5.43309", "5.48309")
    assert not reply("compare", pages=wrong, transcription=True)["compared"]["agrees"]


@pytest.mark.parametrize("text", ["1\n" * 5001, "1 " * 500_000], ids=["long", "wide"])
def test_a_huge_transcription_is_refused(text):
    assert "up to 5,000 lines" in reply("compare", pages=text, transcription=True)["error"]


ANYTHING = st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=20)
NUMBERS = st.sampled_from(["0.", "-1.", "1.D-300", "1.D300", "1.D38", "1.D-30", "1.", "", "X"])


@st.composite
def spoilt_decks(draw):
    cards = SHORT.splitlines()
    for _ in range(draw(st.integers(1, 3))):
        index, start = draw(st.integers(0, 6)), 8 + 18 * draw(st.integers(0, 3))
        card = cards[index].ljust(80)
        cards[index] = card[:start] + draw(NUMBERS).rjust(18) + card[start + 18 :]
    return "\n".join(cards)


@settings(max_examples=150)
@given(
    st.sampled_from(ASKS),
    st.fixed_dictionaries(
        {"deck": spoilt_decks() | st.text(), "step": st.integers(0, 3), "format": st.just("svg")},
        optional=dict.fromkeys(["data", "name", "pages", "strict"], st.text("AP= \n1") | ANYTHING),
    )
    | st.fixed_dictionaries({"deck": spoilt_decks(), "step": st.integers(0, 3)}),
)
def test_every_request_ends_in_one_last_message(ask, fields):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(jobs, "MOST_STEPS", 600)
        patch.setattr(printer, "MOST_PAGES", 20)
        *earlier, last = messages(ask, **fields)
    assert list(last) in (["done"], ["error"])
    assert "JSON" not in last.get("error", "")
    assert not any("done" in each or "error" in each for each in earlier)
