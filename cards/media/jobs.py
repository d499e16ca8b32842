"""Which of a file's cards the 1966 program would have read.

They are those of the first file that has data cards, less an IBSYS job's control cards and its
source and object decks. Whatever else is there gets a note or a warning.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from cards.findings import Findings
from cards.media.columns import END_OF_FILE, column_of, columns_of, image_of

# IBSYS ends a file with the punch 7-8, and SimH knows three more marks.
_END_PUNCHES = {image_of([column_of(*rows)]) for rows in ((7, 8, 9), (6, 7, 9), (6, 7, 8, 9))}

# FORTRAN's own PRINT and STOP begin in column 7.
_DATA_CARD = re.compile(
    r"(?:\s*+(?:POSITI|VELOCI|EFEMER|ACCURA|PROBLE)[A-Z]*+| {0,4}(?:PRINT|STOP))[\s,;:=]*+[0-9.+&-]"
    r"|\s*+[&$](?:PROBLEM|SYSTEM|BODY|SPACECRAFT)",
    re.I,
)
_JOB = re.compile(r"\$(?:JOB|IBJOB|EXECUTE)\b", re.I)
_PROGRAM = re.compile(r"\$(?:IBFTC|IBMAP|IBLDR|IBCBC)\b", re.I)
_DATA = re.compile(r"\$(?:DATA|ENTRY)\b", re.I)
_END_OF_JOB = re.compile(r"\f|\$(?:EOF|JOB|IBSYS|STOP|EXECUTE|IBJOB)\b", re.I)
_CONTROL = re.compile(r"\$(?!(?:PROBLEM|SYSTEM|BODY|SPACECRAFT|END)\b)", re.I)
_BINARY_CARD = column_of(7, 9)


class Line(NamedTuple):
    number: int
    text: str


def is_end_mark(image: str) -> bool:
    return image.startswith(END_OF_FILE) or image.rstrip() in _END_PUNCHES


def data_cards(
    lines: Sequence[Line | None], findings: Findings, *, strict: bool, unit: str
) -> list[Line]:
    """None is an end-of-file mark. A line's `unit` is "line" or "card"."""
    files = [list(filter(None, run)) for is_file, run in groupby(lines, bool) if is_file]
    every = [line for file in files for line in file]
    has_program = any(_PROGRAM.match(line.text) or _is_binary(line) for line in every)
    is_job = has_program or (strict and any(_JOB.match(line.text) for line in every))
    passed: list[Line] = []
    if is_job:
        jobs = (job for file in files for job in (_jobs(file) if has_program else [file]))
        files = [_without_job(job, passed) for job in jobs]
    files = [file for file in files if any(line.text.strip() for line in file)]
    with_data = (file for file in files if any(_DATA_CARD.match(line.text) for line in file))
    chosen = next(with_data, files[0] if files else [])
    if passed:
        findings.notes.append(_note(findings.name, passed, has_program, unit))
    for file in files:
        if file is not chosen:
            _warn_of_other_file(file, chosen, findings, unit)
    if not has_program:
        _warn_of_second_job(every, chosen, findings)
    return chosen


def _is_binary(line: Line) -> bool:
    """An object deck's cards have the holes 7 and 9 in column 1, which no character has."""
    first = line.text[:1]
    return "\ue000" <= first < "\uf000" and columns_of(first)[0] & _BINARY_CARD == _BINARY_CARD


def _jobs(file: Sequence[Line]) -> Iterator[list[Line]]:
    """In a text file a control card or a form feed may stand for the mark after the data."""
    job: list[Line] = []
    has_data = in_program = False
    for line in file:
        if has_data and (_END_OF_JOB.match(line.text) or _PROGRAM.match(line.text)):
            yield job
            job, has_data = [], False
        in_program = bool(_PROGRAM.match(line.text)) or (in_program and not _DATA.match(line.text))
        has_data = has_data or bool(not in_program and _DATA_CARD.match(line.text))
        job.append(line)
    yield job


def _without_job(job: Sequence[Line], passed: list[Line]) -> list[Line]:
    """Move the control cards and the program to `passed`. With no `$DATA`, data end a program."""
    kept = []
    last_start = max((line.number for line in job if _DATA.match(line.text)), default=0)
    in_program = has_data = False
    for line in job:
        is_ahead_of_data = line.number < last_start
        if _PROGRAM.match(line.text) or (_is_binary(line) and is_ahead_of_data):
            in_program = True
        elif _DATA.match(line.text) or (not is_ahead_of_data and _DATA_CARD.match(line.text)):
            in_program = False
        has_data = has_data or bool(not in_program and _DATA_CARD.match(line.text))
        is_known = _END_OF_JOB.match(line.text) or _DATA.match(line.text)
        if in_program or (_CONTROL.match(line.text) and (is_known or not has_data)):
            passed.append(line)
        elif line.text.strip(" ") != "\f":
            kept.append(line)
    return kept


def _span(first: Line, last: Line, unit: str) -> str:
    return f"{unit} {first.number}" if first is last else f"{unit}s {first.number}-{last.number}"


def _note(name: str, passed: Sequence[Line], has_program: bool, unit: str) -> tuple[int, str]:
    what = "control cards and program" if has_program else "control cards"
    return passed[0].number, (
        f"{name}: {unit} {passed[0].number}: passed over an IBSYS job's {what} ({len(passed):,}"
        f" card{'s' * (len(passed) > 1)}); it is our port of the 1966 program that runs"
    )


def _warn_of_other_file(
    file: Sequence[Line], chosen: Sequence[Line], findings: Findings, unit: str
) -> None:
    findings.warnings.append(
        (
            file[0].number,
            f"{findings.name}: {_span(file[0], file[-1], unit)}: another file or job, which is not"
            " run; only the first that has data cards is read, up to its end-of-file mark"
            f" ({_span(chosen[0], chosen[-1], unit)})",
        )
    )


def _warn_of_second_job(every: Sequence[Line], chosen: Sequence[Line], findings: Findings) -> None:
    """Control cards with no program may stand anywhere in a typed deck, and end nothing."""
    data = [line.number for line in chosen if _DATA_CARD.match(line.text)]
    for line in every if data else ():
        if data[0] < line.number < data[-1] and line.text[:4].upper() == "$JOB":
            findings.warn(
                line.number,
                "a second job begins here; its problems run as part of the first, and take the"
                " cards that they omit from its first problem",
            )
