"""Which of a file's cards the 1966 program would have read.

They are those of the first file that has data cards, less an IBSYS job's control cards and its
source and object decks. Whatever else is there gets a note or a warning.
"""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from cards.card_types import CARD_TYPES
from cards.findings import Findings

_NAME = re.compile(rf"\s*+(?:{'|'.join(map(str.strip, CARD_TYPES))})[A-Z]*+", re.I)
# FORTRAN's PRINT, STOP and assignments begin in column 7, and its PRINT and STOP have no point.
_DATA_CARD = re.compile(
    rf"(?! {{5}}|\t){_NAME.pattern}[\s,;:=]*+[0-9.+&-]|{_NAME.pattern}[\s,;:]*+[+&-]?[0-9]*+\.",
    re.I,
)
_PROGRAM = re.compile(r"\$(?:IBFTC|IBMAP|IBLDR|IBCBC)\b", re.I)
_DATA = re.compile(r"\$(?:DATA|ENTRY)\b", re.I)
_OF_IBSYS = re.compile(rf"\$(?:EOF|JOB|IBSYS|STOP|EXECUTE|IBJOB)\b|{_PROGRAM.pattern}", re.I)


class Line(NamedTuple):
    number: int
    text: str


def data_cards(
    lines: Sequence[Line | None], findings: Findings, is_one_deck: Callable[[], bool] | None
) -> list[Line]:
    """The cards to read. None in `lines` is an end-of-file mark.

    A typed deck may have marks and control cards anywhere, and they end nothing. So text comes
    with `is_one_deck`, which says whether all its lines can be read that way.
    """
    every = [line for line in lines if line]
    has_program = any(_PROGRAM.match(line.text) for line in every)
    files, passed = _sorted_out(lines, form_feed_is_mark=has_program or not is_one_deck)
    with_data = [file for file in files if any(_DATA_CARD.match(line.text) for line in file)]
    chosen = (with_data or files or [[]])[0]
    if has_program:
        would_lose = any(_NAME.match(line.text) for line in set(every) - set(chosen))
    else:
        would_lose = len(files) > 1 and None in lines
    if is_one_deck and (is_one_deck() if would_lose else not has_program):
        for file in with_data[1:]:
            findings.warn(
                file[0].number,
                "another file or job begins here; a typed deck is run whole, so its problems take"
                " the cards that they omit from the first problem of all",
            )
        return every
    if passed:
        findings.note(
            passed[0].number,
            f"passed over an IBSYS job's control cards{' and program' * has_program}"
            f" ({len(passed):,} card{'s' * (len(passed) > 1)});"
            " it is our port of the 1966 program that runs",
        )
    for file in files:
        if file is not chosen:
            findings.warn(
                file[0].number,
                "another file or job, which is not run; only the first that has data cards is"
                f" read, and it ends with {findings.unit} {chosen[-1].number}",
            )
    return chosen


def _sorted_out(
    lines: Sequence[Line | None], *, form_feed_is_mark: bool
) -> tuple[list[list[Line]], list[Line]]:
    """The data of each file or job, and the cards that were for IBSYS."""
    is_job = any(_OF_IBSYS.match(line.text) or _DATA.match(line.text) for line in lines if line)
    files: list[list[Line]] = [[]]
    passed: list[Line] = []
    in_program = has_data = False
    for line in lines:
        # In a text file a control card or a form feed may stand for the mark after the data.
        is_form_feed = is_job and form_feed_is_mark and line is not None and line.text[:1] == "\f"
        if line is None or (has_data and (is_form_feed or _OF_IBSYS.match(line.text))):
            files.append([])
            in_program = has_data = False
        if line is None or (is_form_feed and line.text.isspace()):
            continue
        if _PROGRAM.match(line.text):
            in_program = True
        elif _DATA_CARD.match(line.text):
            in_program, has_data = False, True
        elif _DATA.match(line.text) and not has_data:
            passed += files[-1]
            files[-1], in_program = [], False
        is_control = is_job and not has_data and line.text.startswith("$")
        (passed if in_program or is_control else files[-1]).append(line)
    return [file for file in files if any(line.text.strip() for line in file)], sorted(passed)
