"""From a file in any medium to the text of its data cards."""

import re
from collections.abc import Callable

from cards.card_types import COLUMNS
from cards.encoding import MOST_LINES
from cards.findings import Findings, quoted
from cards.media.card_files import raw_image, read_card_file
from cards.media.columns import as_text, columns_of, holes_in_words, is_character, is_end_mark
from cards.media.jobs import Line, data_cards
from cards.media.tapes import read_tape
from cards.model import DeckError, Stack

# With a word after "~raw", the line is a title.
_RAW_CARD = re.compile(r"\s*+~raw(?!\s*+[a-z]{2})(.*)", re.I)
_END_MARK = re.compile(r"~(?:eo[rfi]|78)?\s*", re.I)


def load_binary(data: bytes, findings: Findings) -> Stack | None:
    """None if the file is in none of the binary media."""
    medium = read_card_file(data, findings.name) or read_tape(data, findings.name)
    if medium is None:
        return None
    if len(medium.images) > MOST_LINES:
        raise DeckError(f"{findings.name}: the file is over the limit of {MOST_LINES:,} cards")
    findings.unit = "card"
    lines: list[Line | None] = []
    images: dict[int, str] = {}
    for image in medium.images:
        if image is not None:
            images[len(images) + 1] = image = image.rstrip()
        lines.append(None if image is None or is_end_mark(image) else Line(len(images), image))
    return _stack(lines, images, medium.name, findings, None)


def load_text(whole: Stack, findings: Findings, is_one_deck: Callable[[], bool] | None) -> Stack:
    """Text that may hold a whole job, or SimH's lines that begin with "~". See `data_cards`."""
    lines: list[Line | None] = []
    images = {}
    for number, text in whole.lines.items():
        if raw := _RAW_CARD.match(text):
            place = f"{findings.name}: line {number}, a ~raw card"
            images[number] = text = raw_image(raw[1].rstrip(), place)
        is_mark = is_end_mark(text) if raw else _END_MARK.fullmatch(text)
        lines.append(None if is_mark else Line(number, text))
    if any(image.strip() and not is_end_mark(image) for image in images.values()):
        return _stack(lines, images, f"{whole.medium} with ~raw cards", findings, None)
    return _stack(lines, {}, whole.medium, findings, is_one_deck)


def _stack(
    lines: list[Line | None],
    images: dict[int, str],
    medium: str,
    findings: Findings,
    is_one_deck: Callable[[], bool] | None,
) -> Stack:
    cards = data_cards(lines, findings, is_one_deck)
    if not cards:
        raise DeckError(f"{findings.name}: the file has no data cards; a job's come after $DATA")
    punched = {number: text[:COLUMNS] for number, text in cards if number in images}
    texts = {
        number: _read(text, number, findings) if number in punched else text
        for number, text in cards
    }
    return Stack(texts, medium, punched, is_part=len(cards) < sum(map(bool, lines)))


def _read(image: str, number: int, findings: Findings) -> str:
    text = as_text(image[:COLUMNS])
    for column, character in enumerate("" if text.isascii() else text, 1):
        if not is_character(character):
            punch = columns_of(character)[0]
            cause = f"{holes_in_words(punch)} are" if punch else "its six-bit code is"
            place = f"{findings.name}: {findings.unit} {number}, column {column}"
            raise DeckError(f"{place}: {cause} no character")
    if spare := image[COLUMNS:].strip():
        findings.warn(number, f"{quoted(spare)} is past column {COLUMNS}, and is ignored")
    return text.rstrip()
