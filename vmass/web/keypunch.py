"""The keypunch's requests: what the reader makes of a deck, and decks from and to files."""

import io
import re
from base64 import b64decode, b64encode
from collections.abc import Iterator
from contextlib import suppress

from cards.card_types import CARD_TYPES, CardType
from cards.examples import example_bytes, example_description, example_names
from cards.findings import Findings, in_order
from cards.model import Card
from cards.other_files import refuse_other_file
from cards.punched.hollerith import HOLES
from cards.punched.lines import classify
from cards.punching import make_card
from cards.reading import is_namelist, load
from vmass.decks import saving
from vmass.decks.deck import Deck, parsed, read_deck
from vmass.decks.errors import DeckError
from vmass.decks.explaining import entries
from vmass.decks.labels import LABELS
from vmass.web.messages import Reply, Request, refuse_large_deck

_NAME = "the deck"
_PLACED = re.compile(rf"{_NAME}: (?:line (\d+)(?:[^:]*?\bcolumns? (\d+)(?:-(\d+))?)?)?")

# The file's ending for each format, and its name on the page.
_MEDIA = {
    "text": (".deck", "text, in its columns"),
    "namelist": (".nml", "namelist"),
    "cbn": (".cbn", "column binary"),
    "bin": (".bin", "SimH binary cards"),
    "h80": (".h80", "H80 cards"),
    "p7b": (".p7b", "P7B tape"),
    "tap": (".tap", "SimH tape"),
    "ebcdic": (".ebc", "EBCDIC"),
    "svg": (".svg", "picture of the cards"),
}


def about(_: Request, reply: Reply) -> None:
    """What the page needs before it has a deck."""
    texts = {name: example_bytes(name).decode() for name in example_names()}
    examples = [
        {"name": name, "description": example_description(name), "text": text}
        for name, text in texts.items()
        if not is_namelist(text)
    ]
    media = [
        {"format": name, "ending": _MEDIA[name][0], "words": _MEDIA[name][1]}
        for name in saving.FORMATS
    ]
    kinds = {kind.name: _layout(kind) for kind in CARD_TYPES.values()}
    labels = [label.explanation for label in LABELS]
    known = {"holes": HOLES, "kinds": kinds, "examples": examples, "media": media, "labels": labels}
    reply({"about": known})


def _layout(kind: CardType) -> dict[str, object]:
    """The input page prints each card under its own name, so that label explains it."""
    [label] = (label for label in LABELS if kind.name in label.printed)
    fields = [
        {"start": entry.span.start, "stop": entry.span.stop, "meaning": entry.meaning}
        for entry in entries(make_card(0, "", kind, []))
    ]
    return {"purpose": label.explanation, "fields": fields}


def deck_of(request: Request) -> Deck:
    """It may have faults."""
    text = request.text("deck")
    refuse_large_deck(text)
    if not text.strip():
        raise DeckError(f"{_NAME} has no cards; type some, or open an example")
    return _read(text, strict=request.flag("strict"))


def check(request: Request, reply: Reply) -> None:
    """What each line is, the values read from it, and all that the reader has to say."""
    text = request.text("deck")
    refuse_large_deck(text)
    cards: dict[int, Card] = {}
    problems = []
    try:
        deck = deck_of(request)
    except DeckError as error:
        said = {"fault": tuple(re.split(rf"\n(?={_NAME}: )", str(error)))}
    else:
        said = {"fault": deck.faults, "warning": deck.warnings, "note": deck.notes}
        if deck.medium != "namelist":
            cards = {card.line: card for card in parsed(deck).cards}
        problems = [str(problem.number) for problem in parsed(deck).problems]
    lines = enumerate([] if is_namelist(text) else text.split("\n"), 1)
    read = [_card(number, line, cards.get(number)) for number, line in lines]
    reply({"checked": {"cards": read, "findings": list(_findings(said)), "problems": problems}})


def _card(number: int, line: str, card: Card | None) -> dict[str, object]:
    kind = classify(number, line).kind if line.strip() else None
    values = [entry.value for entry in entries(card)] if card else []
    return {"kind": kind.name if kind else "", "values": values}


def _findings(said: dict[str, tuple[str, ...]]) -> Iterator[dict[str, object]]:
    """Each message with its line, counted from 1, and the slice of it that is meant."""
    for severity, messages in said.items():
        for message in messages:
            # A list of several faults begins with their count.
            if not (place := _PLACED.match(message)) and len(messages) > 1:
                continue
            line, first, last = (int(each or 0) for each in place.groups()) if place else (0, 0, 0)
            yield {
                "severity": severity,
                "line": line,
                "start": max(first - 1, 0),
                "stop": last or first,
                # The page marks the columns itself, so it needs no ruler.
                "text": message.removeprefix(f"{_NAME}: ").partition("\n")[0],
            }


def open_file(request: Request, reply: Reply) -> None:
    """Cards open with their faults, which can then be mended on the page."""
    data, findings = b64decode(request.text("data")), Findings(request.text("name")[:200])
    stack = load(data, findings)
    medium, text = stack.medium, "".join(f"{line.rstrip(' ')}\n" for line in stack.lines.values())
    refuse_large_deck(text)
    refuse_other_file(text, findings.name)
    if is_namelist(text):
        medium = "namelist"
        with suppress(DeckError):
            text = _written(_read(text), "text").decode()
    notes = in_order(findings.warnings + findings.notes)
    reply({"opened": {"text": text, "medium": medium, "notes": notes}})


def save(request: Request, reply: Reply) -> None:
    data = _written(deck_of(request), request.choice("format", saving.FORMATS))
    reply({"saved": b64encode(data).decode()})


def _read(text: str, *, strict: bool = False) -> Deck:
    source = io.StringIO(text)
    source.name = _NAME
    return read_deck(source, strict, check=False)


def _written(deck: Deck, format: str) -> bytes:
    target = io.BytesIO()
    deck.write(target, format)
    return target.getvalue()
