"""The explanations cover what the FORMAT statements print, and nothing that they do not."""

import re
from importlib import import_module

import pytest

from legacy.formats import Format
from legacy.input import CRDTYP
from legacy.runtime.rewriting import ROUTINES
from vmass.decks.labels import LABELS, labels_in

RECORDS = [
    re.sub(r"\{.*?\}", " ", record[1:])
    for routine in ROUTINES
    for layout in vars(import_module(f"legacy.{routine.lower()}")).values()
    if isinstance(layout, Format)
    for record in layout.records
]


def explained(text):
    return [(text[start:end], LABELS[index].explanation) for start, end, index in labels_in(text)]


def test_every_word_that_the_program_prints_is_explained():
    assert "EFEMERIS" in "".join(RECORDS)
    for record in [*RECORDS, *CRDTYP.values()]:
        rest = record
        for text, _ in explained(record):
            rest = rest.replace(text, "", 1)
        assert not re.search("[A-Z]", rest), record


def test_every_label_is_one_that_the_program_prints():
    met = {text for record in RECORDS for text, _ in explained(record)}
    listed = {text for label in LABELS for text in label.printed}
    assert listed - met == {"D 03", "0.00000000000D-39", "0.00000000000D-38"}


@pytest.mark.parametrize(
    ("line", "phrases"),
    [
        ("    V.M. MAGN. =          8.13252860752D 11", ["a GM", "times ten"]),
        ("    V.M. MAGN. RATE =    -0.00000000000D-39", ["GM changes", "Zero"]),
        ("POSITION      1.00000000000D-39", ["starting time", "times ten"]),
        ("    POSITION . . . . .    0.00000000000D-38", ["standard block", "Zero"]),
        ("UNACCEPTABLE ERROR IN ATAN", ["problem ends"]),
        (" MAJOR AXIS CROSSING", ["empty space"]),
    ],
)
def test_a_line_gets_its_own_explanations(line, phrases):
    for phrase, (_, explanation) in zip(phrases, explained(line), strict=True):
        assert phrase in explanation
