"""A deck written out: as text, as a namelist, in a card medium, or as a picture."""

from cards.model import Deck
from modern_port.files import (
    Target,
    chosen_format,
    name_and_ending,
    open_binary_output,
    open_output,
)

MEDIA = ("cbn", "bin", "h80", "p7b", "tap", "ebcdic")
CARD_FORMATS = ("text", "namelist", *MEDIA)
FORMATS = (*CARD_FORMATS, "svg")
_FORMAT_OF_ENDING = {"deck": "text", "bcd": "p7b", "ebc": "ebcdic"}


def deck_format(
    target: Target | None, asked: str | None, default: str, formats: tuple[str, ...] = FORMATS
) -> str:
    """The format asked for; else the one that the file's ending names; else the default."""
    _, ending = name_and_ending(target)
    if asked is None and ending in _FORMAT_OF_ENDING:
        return _FORMAT_OF_ENDING[ending]
    return chosen_format(target, asked, formats, default)


def save(deck: Deck, target: Target | None, format: str) -> None:
    from cards.writing import as_deck, as_namelist, require_fit
    from vmass.decks.write_svg import write_cards

    if format in MEDIA:
        from cards.media.writing import punched

        with open_binary_output(target) as binary:
            binary.write(punched(as_deck(deck).splitlines(), format))
        return
    with open_output(target) as stream:
        if format != "svg":
            stream.write(as_namelist(deck) if format == "namelist" else as_deck(deck))
            return
        if deck.is_namelist:
            require_fit(deck)
        write_cards(deck, stream)
