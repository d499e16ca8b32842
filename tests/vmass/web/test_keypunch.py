from base64 import b64decode, b64encode

import pytest

from cards.examples import example_bytes
from tests.vmass.web.conftest import SAMPLE, messages, reply
from vmass.decks.saving import CARD_FORMATS, FORMATS


def findings(deck, **fields):
    found = reply("check", deck=deck, **fields)["checked"]["findings"]
    return [(each["severity"], each["line"], each["start"], each["stop"]) for each in found]


def opened(data, name="file"):
    return reply("open", data=b64encode(data).decode(), name=name)


def test_the_page_is_told_the_layout_and_every_medium():
    about = reply("about")["about"]
    # The report's chapter V: EFEMERIS has fields at columns 9, 27, 45 and 63.
    assert [each["start"] + 1 for each in about["kinds"]["EFEMERIS"]["fields"]] == [9, 27, 45, 63]
    assert about["holes"]["P"] == [11, 7]
    assert about["examples"][0]["text"] == SAMPLE
    assert tuple(each["format"] for each in about["media"]) == FORMATS


def test_each_card_comes_with_what_was_read_from_it():
    checked = reply("check", deck="* A TITLE\n" + SAMPLE)["checked"]
    assert checked["cards"][5] == {"kind": "ACCURACY", "values": ["1.D-7"]}
    assert checked["problems"] == ["1"]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("PRINT", "PRINT", []),
        ("3152.5321", "3152.5X21", [("fault", 3, 35, 44)]),
        ("ACCURACY", "ACURACY ", [("fault", 5, 0, 7)]),
        ("1.D-7", "   0.", [("fault", 5, 0, 0)]),
        ("1.D-7", "1.D-1", [("warning", 5, 0, 0)]),
        ("PRINT", "* the deck: line 9, column 3: x\nPRINT", [("note", 1, 0, 0)]),
        (SAMPLE, "", [("fault", 0, 0, 0)]),
    ],
)
def test_a_finding_has_its_line_and_columns(old, new, expected):
    assert findings(SAMPLE.replace(old, new)) == expected


def test_several_faults_come_one_by_one():
    deck = SAMPLE.replace("195.9727", "195.97#7").replace("938.", "9X8.")
    assert [line for _, line, _, _ in findings(deck)] == [2, 6]


def test_strict_reading_is_the_readers():
    assert findings(SAMPLE.lower()) == []
    assert len(findings(SAMPLE.lower(), strict=True)) >= 7


@pytest.mark.parametrize("format", CARD_FORMATS)
def test_a_saved_deck_opens_as_the_same_cards(format):
    assert opened(b64decode(reply("save", format=format)["saved"]))["opened"]["text"] == SAMPLE


def test_a_faulty_deck_opens_to_be_mended():
    faulty = SAMPLE.replace("938.", "9X8.")
    assert opened(faulty.replace("\n", "\r\n").encode("utf-16"))["opened"]["text"] == faulty


def test_a_job_opens_as_its_data_with_a_note():
    job = f"$JOB\n$EXECUTE       IBJOB\n$IBJOB\n$IBFTC MAIN\n      END\n$DATA\n{SAMPLE}"
    answered = opened(job.encode())["opened"]
    assert answered["text"] == SAMPLE
    assert answered["notes"]


def test_a_namelist_of_the_modern_port_is_no_deck():
    text = opened(example_bytes("halo"))["opened"]["text"]
    assert "fault" in [severity for severity, *_ in findings(text)]


@pytest.mark.parametrize("data", [b"", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", b"CCSDS_OEM_VERS = 2.0\n"])
def test_what_is_no_deck_is_refused_by_name(data):
    assert opened(data, "mine.x")["error"].startswith("mine.x: ")


def test_a_name_is_never_a_file_to_read(tmp_path):
    path = tmp_path / "private.deck"
    path.write_text(SAMPLE.replace("195.9727", "123.4567"))
    fields = dict.fromkeys(["deck", "pages", "name"], str(path)) | {"data": "", "format": "text"}
    for ask in ("check", "open", "save", "run", "compare"):
        assert "4567" not in str(messages(ask, **fields)).replace(str(path), "")
