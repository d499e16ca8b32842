"""From a file in any medium to the text of its data cards."""

import re
from collections.abc import Iterable, Iterator

from cards.card_types import COLUMNS
from cards.encoding import MOST_LINES
from cards.findings import Findings, quoted
from cards.media.card_files import raw_image, read_card_file
from cards.media.columns import END_OF_FILE, as_text, columns_of, holes_in_words, is_character
from cards.media.jobs import Line, data_cards, is_end_mark
from cards.media.tapes import read_tape
from cards.model import DeckError, Stack

_SIMH_LINE = re.compile(r"~(?:(raw)(.*)|(?:eo[rfi]|78)?\s*)", re.I)


def load_binary(data: bytes, findings: Findings, *, strict: bool) -> Stack | None:
    """None if the file is in none of the binary media."""
    medium = read_card_file(data, findings.name) or read_tape(data, findings.name)
    if medium is None:
        return None
    if len(medium.images) > MOST_LINES:
        raise DeckError(f"{findings.name}: the file is over the limit of {MOST_LINES:,} cards")
    lines = list(_numbered(medium.images))
    images = {line.number: line.text for line in lines if line}
    return _stack(lines, images, medium.name, findings, strict, "card")


def load_text(text: str, medium: str, findings: Findings, *, strict: bool) -> Stack:
    """Text that may hold a whole job, or SimH's lines that begin with "~"."""
    lines: list[Line | None] = []
    images = {}
    for number, line in enumerate(text.removesuffix("\n").split("\n"), 1):
        simh = _SIMH_LINE.fullmatch(line)
        if simh and simh[1]:
            place = f"{findings.name}: line {number}, a ~raw card"
            images[number] = line = raw_image(simh[2].rstrip(), place)
        elif simh:
            line = END_OF_FILE
        lines.append(None if simh and is_end_mark(line) else Line(number, line))
    return _stack(
        lines, images, medium + " with ~raw cards" * bool(images), findings, strict, "line"
    )


def _numbered(images: Iterable[str | None]) -> Iterator[Line | None]:
    number = 0
    for image in images:
        number += image is not None
        yield None if image is None or is_end_mark(image) else Line(number, image.rstrip())


def _stack(
    lines: list[Line | None],
    images: dict[int, str],
    medium: str,
    findings: Findings,
    strict: bool,
    unit: str,
) -> Stack:
    cards = data_cards(lines, findings, strict=strict, unit=unit)
    if not cards:
        raise DeckError(f"{findings.name}: the file has no data cards; a job's come after $DATA")
    punched = {card.number: card.text[:COLUMNS] for card in cards if card.number in images}
    texts = {
        number: _read(text, number, findings, unit) if number in punched else text
        for number, text in cards
    }
    return Stack(texts, medium, punched, is_part=len(cards) < sum(map(bool, lines)))


def _read(image: str, number: int, findings: Findings, unit: str) -> str:
    text = as_text(image[:COLUMNS])
    for column, character in enumerate("" if text.isascii() else text):
        if not is_character(character):
            card = f"card {number}" if unit == "card" else f"line {number}, a ~raw card"
            punch = columns_of(character)[0]
            cause = f"{holes_in_words(punch)} are" if punch else "its six-bit code is"
            raise DeckError(f"{findings.name}: {card}, column {column + 1}: {cause} no character")
    if spare := image[COLUMNS:].strip():
        findings.warn(number, f"{quoted(spare)} is past column {COLUMNS}, and is ignored")
    return text.rstrip()
