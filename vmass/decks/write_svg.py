"""A deck drawn as punched cards, in one SVG picture that scales to any width."""

from collections.abc import Iterator, Sequence
from html import escape
from typing import NamedTuple, TextIO

from cards.card_types import CARD_TYPES, COLUMNS
from cards.findings import printable
from cards.media.columns import as_text, columns_of, rows_of
from cards.model import Deck
from cards.punched.hollerith import ROWS, holes
from vmass.decks.explaining import Entry, entries

# Lengths are hundredths of an inch, and the card's are those of the real one.
_CARD_WIDTH, _CARD_HEIGHT = 737.5, 325
_FIRST_COLUMN, _COLUMN_PITCH = 25.1, 8.7
_FIRST_ROW, _ROW_PITCH = 25, 25
_HOLE_WIDTH, _HOLE_HEIGHT = 5.5, 12.5
_MARGIN = 12
_CAPTION_HEIGHT = 32
_LABEL_HEIGHT = 68
_WIDTH = _CARD_WIDTH + 2 * _MARGIN
_PITCH = _CAPTION_HEIGHT + _CARD_HEIGHT + _LABEL_HEIGHT
_WIDEST_LABEL = 148

# The labels are large, so that they can still be read when a phone halves the picture.
_STYLE = """
text { font-family: "DejaVu Sans Mono", Menlo, Consolas, monospace; text-anchor: middle }
.print { font-size: 12px; fill: #1d1a14 }
.keyless { fill: #b3261e }
.hole { fill: #1d1a14 }
.caption, .meaning, .value { font: 19px system-ui, sans-serif; fill: #222 }
.caption { text-anchor: start; font-weight: 600 }
.meaning { fill: #555 }
.bracket { fill: none; stroke: #27608f; stroke-width: 1.5 }
.field { fill: #27608f; fill-opacity: .07; stroke: #27608f; stroke-opacity: .45 }
.data { fill: #f3e7c4 } .bad { fill: #f6cfc6 } .remark { fill: #dfe6ea }
"""


class _Drawn(NamedTuple):
    line: int
    image: str
    stock: str
    caption: str
    fields: list[Entry]
    columns: list[int] | None = None
    """The holes, if the file held them. Otherwise they are those of an 026 keypunch."""


def write_cards(deck: Deck, stream: TextIO) -> None:
    """Draw the cards and, on card stock of another colour, a deck's titles and comments."""
    cards = list(_drawn(deck))
    if not deck.is_namelist:
        cards = [_as_punched(card, deck.punched.get(card.line)) for card in cards]
        cards.sort(key=lambda card: card.line)
    height = len(cards) * _PITCH + _MARGIN
    # With a width but no height, a browser fits the picture to the window and scrolls down.
    stream.write(
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH:g} {height}" role="img"'
        f' style="width:100%;max-width:1100px;height:auto;background:#fff">\n'
        f"<title>{_text(deck.name)} as punched cards</title>\n<style>{_STYLE}</style>\n"
        f"<defs>{''.join(_blank_card())}</defs>\n"
    )
    for index, card in enumerate(cards):
        top = index * _PITCH + _CAPTION_HEIGHT + _MARGIN
        stream.write(f'<g class="card" transform="translate({_MARGIN} {top})">\n')
        stream.writelines(f"{element}\n" for element in _card(card, deck.unit))
        stream.write("</g>\n")
    stream.write("</svg>\n")


def _drawn(deck: Deck) -> Iterator[_Drawn]:
    for card in deck.cards:
        if fields := entries(card):
            yield _Drawn(card.line, card.image, "data", CARD_TYPES[card.word].name, fields)
        else:
            yield _Drawn(card.line, card.image, "bad", "bad card", [])
    card_lines = {card.line for card in deck.cards}
    for remark in () if deck.is_namelist else deck.remarks:
        if remark.line not in card_lines:
            image = remark.text.expandtabs()[:COLUMNS]
            yield _Drawn(remark.line, image, "remark", "no data, skipped", [])


def _as_punched(card: _Drawn, image: str | None) -> _Drawn:
    return card._replace(image=as_text(image), columns=columns_of(image)) if image else card


def _blank_card() -> Iterator[str]:
    """The stock and its printed digits, drawn once and used for every card."""
    right, bottom = _CARD_WIDTH, _CARD_HEIGHT
    yield (
        f'<g id="stock"><path stroke="#8d8266" d="M14 0H{right - 12:g}q12 0 12 12V{bottom - 12}'
        f'q0 12-12 12H12q-12 0-12-12V26z"/><g fill="#a39672" font-size="9">'
    )
    every_x = " ".join(f"{_x(column):g}" for column in range(COLUMNS))
    for row in range(10):
        yield f'<text x="{every_x}" y="{_y(row) + 3}">{str(row) * COLUMNS}</text>'
    yield '</g><g fill="#6f6547" font-size="4.6">'
    for column in range(COLUMNS):
        for y in (_y(0) + 14, _y(9) + 16):
            yield f'<text x="{_x(column):g}" y="{y}">{column + 1}</text>'
    yield "</g></g>"


def _card(card: _Drawn, unit: str) -> Iterator[str]:
    yield f"<desc>{_text(card.image.rstrip())}</desc>"
    yield f'<text class="caption" y="-8">{unit.title()} {card.line}: {card.caption}</text>'
    yield f'<use href="#stock" class="{card.stock}"/>'
    for field in card.fields:
        yield from _field(field)
    punches = [*map(rows_of, card.columns)] if card.columns else [*map(holes, card.image)]
    yield from _printing(card.image, punches)
    for column, rows in enumerate(punches):
        for row in rows or ():
            yield (
                f'<rect class="hole" x="{_x(column) - _HOLE_WIDTH / 2:g}"'
                f' y="{_y(row) - _HOLE_HEIGHT / 2:g}" width="{_HOLE_WIDTH}"'
                f' height="{_HOLE_HEIGHT}"/>'
            )
    if None in punches:
        yield (
            f'<text class="meaning" x="{_CARD_WIDTH / 2:g}" y="-8" dx="170">'
            "red: no such key on the 026</text>"
        )


def _printing(image: str, punches: Sequence[tuple[int, ...] | None]) -> Iterator[str]:
    """The keypunch printed each character above its column."""
    for style, has_key in (("print", True), ("print keyless", False)):
        shown = {
            column: character
            for column, character in enumerate(image)
            if character != " " and (punches[column] is not None) == has_key
        }
        if shown:
            every_x = " ".join(f"{_x(column):g}" for column in shown)
            characters = _text("".join(shown.values()))
            yield f'<text class="{style}" x="{every_x}" y="13.5">{characters}</text>'


def _field(field: Entry) -> Iterator[str]:
    left, right = _x(field.span.start - 0.5), _x(field.span.stop - 0.5)
    yield (
        f'<rect class="field" x="{left:g}" y="1" width="{right - left:g}"'
        f' height="{_CARD_HEIGHT - 2}"/>'
    )
    yield f'<path class="bracket" d="M{left + 2:g} {_CARD_HEIGHT + 3}v5H{right - 2:g}v-5"/>'
    for style, text, drop in (("meaning", field.meaning, 27), ("value", field.value, 50)):
        # A long label is squeezed to its field, whatever the font.
        fit = f' textLength="{_WIDEST_LABEL}" lengthAdjust="spacingAndGlyphs"' * (len(text) > 14)
        yield (
            f'<text class="{style}" x="{(left + right) / 2:g}" y="{_CARD_HEIGHT + drop}"{fit}>'
            f"{_text(text)}</text>"
        )


def _x(column: float) -> float:
    return _FIRST_COLUMN + column * _COLUMN_PITCH


def _y(row: int) -> int:
    return _FIRST_ROW + ROWS.index(row) * _ROW_PITCH


def _text(text: str) -> str:
    return escape(printable(text))
