"""Finds the 1966 program's pages among all that IBSYS prints for a job."""

import re
from collections.abc import Iterable
from dataclasses import replace

from golden.excerpts import with_pages, without_lines
from golden.printout import Printout, Sheet, texts_of
from golden.reading import TITLE_LINE
from golden.scanning import may_lack_value, without_value

_CONTROL_CARD = re.compile(r"^[\f ]*(?:\$(?:IBSYS|JOB|EXECUTE|IBJOB|IBFTC)|IBJOB|IBLDR)\b", re.M)
# The floating-point trap prints these between the program's own lines, each after a blank line.
_MESSAGE = re.compile(r" *(?:UNDRFLOW|OVERFLOW) +AT +[0-7]+ +IN +(?:AC|MQ)(?: AND MQ)?")
_END_OF_JOB = re.compile(r" *(?:\d+ +LINES OUTPUT|\$(?:STOP|IBSYS|JOB|EOF)\b|END OF JOBS)")
_SIGNS = ("FLOW AT", "LINES OUTPUT", "END OF JOBS")
_FIELD = re.compile(r"\.\d{11}D[-+ ]\d\d")


def is_listing(printout: Printout) -> bool:
    """Whether a whole printout has the program's title, and also something that IBSYS prints."""
    if printout.is_foreign or not printout.pages or not isinstance(printout.pages[0], Sheet):
        return False
    text = printout.pages[0].source
    if (title := TITLE_LINE.search(text)) is None:
        return False
    return bool(_CONTROL_CARD.search(text, 0, title.start())) or any(s in text for s in _SIGNS)


def program_of(listing: Printout) -> Printout:
    """The program's pages, numbered from 1, with a note of what is set aside."""
    own: list[int] = []
    for index, page in enumerate(listing.pages):
        # Before the program has printed, NAN or INF may be a name in its source.
        if _is_the_programs(texts_of(page)) or (own and any(map(_has_result, texts_of(page)))):
            own.append(index)
    program = replace(with_pages(listing, own), whole=None, origins=())
    messages: list[str] = []

    def of_the_system(texts: list[str]) -> set[int]:
        last_field = max((i for i, text in enumerate(texts) if _has_result(text)), default=0)
        ends = (i for i in range(last_field + 1, len(texts)) if _END_OF_JOB.match(texts[i]))
        chosen = set(range(next(ends, len(texts)), len(texts)))
        for index, text in enumerate(texts):
            if _MESSAGE.fullmatch(text):
                chosen |= {index - 1, index} if texts[index - 1 : index] == [""] else {index}
        messages.extend(texts[index].strip() for index in sorted(chosen) if texts[index])
        return chosen

    program, _ = without_lines(program, of_the_system)
    pages, lines = len(listing.pages) - len(own), len(messages)
    note = (
        f"{listing.name} is an IBSYS listing. Set aside as the system's: "
        f"{pages} page{'s' * (pages != 1)}"
    )
    if messages:
        note += f", and {lines} line{'s' * (lines != 1)} such as {messages[0][:40]!r}"
    return replace(program, notes=(*program.notes, f"{note}."))


def set_aside(listing: Printout, program: Printout) -> set[str]:
    """The lines that only the system printed, without their indents."""
    whole, own = (
        {text.strip() for page in each.pages for text in texts_of(page)}
        for each in (listing, program)
    )
    return whole - own - {""}


def closed_up(listing: Printout) -> Printout:
    """Without the blank lines on the system's pages, which tape converters space differently."""

    def blanks(texts: list[str]) -> set[int]:
        return set() if _is_the_programs(texts) else {i for i, x in enumerate(texts) if not x}

    return without_lines(listing, blanks)[0]


def _has_result(text: str) -> bool:
    return bool(_FIELD.search(text)) or (may_lack_value(text) and any(without_value(text)))


def _is_the_programs(texts: Iterable[str]) -> bool:
    """A page that has lost its title is known by its numbers, and so is a difference."""
    return any(TITLE_LINE.match(text) or _FIELD.search(text) for text in texts)
