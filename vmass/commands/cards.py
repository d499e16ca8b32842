"""`vmass cards`: check, tidy, convert or draw a deck."""

import argparse
from collections.abc import Callable
from pathlib import Path

from cards import Deck, DeckError, read_deck
from cards.card_types import PROBLEM
from cards.findings import listed, printable, quoted
from cards.sense import senseless
from cards.writing import as_deck, as_namelist, require_fit
from modern_port.files import open_output, refuse_overwriting
from vmass.commands.deck_input import load_deck
from vmass.decks.explaining import explanation
from vmass.decks.write_svg import write_cards
from vmass.presentation.console import report, report_some

_IS_NAMELIST_SUFFIX = {".nml": True, ".namelist": True, ".deck": False}


def configure(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(metavar="ACTION", required=True)
    tools: dict[str, tuple[Callable[[argparse.Namespace], None], str]] = {
        "check": (_check, "explain a deck field by field, and report all that is wrong with it"),
        "tidy": (_tidy, "rewrite a deck so that --strict reads what was meant"),
        "convert": (_convert, "turn a deck into a namelist (.nml), or a namelist into a deck"),
        "show": (_show, "draw a deck as punched cards (SVG)"),
    }
    for name, (tool, summary) in tools.items():
        action = actions.add_parser(name, help=summary, description=summary)
        action.add_argument("deck", metavar="FILE", help="a deck or namelist; - is standard input")
        action.add_argument("--strict", action="store_true", help="read the cards as 1966 did")
        action.add_argument("-o", "--output", metavar="FILE", help="write to this file")
        action.set_defaults(tool=tool)


def execute(arguments: argparse.Namespace) -> int:
    # Tidying a deck in place is the one good reason to replace the input.
    if arguments.tool is not _tidy:
        refuse_overwriting(arguments.deck, arguments.output)
    arguments.tool(arguments)
    return 0


def _check(arguments: argparse.Namespace) -> None:
    deck = read_deck(arguments.deck, strict=arguments.strict)
    faults = [*deck.rejections, *senseless(deck)]
    with open_output(arguments.output) as stream:
        stream.writelines(f"{line}\n" for line in explanation(deck))
        problems = sum(card.word == PROBLEM.word for card in deck.cards)
        counts = {"problem": problems, "fault": len(faults), "warning": len(deck.warnings)}
        totals = (f"{count} {noun}{'s' * (count != 1)}" for noun, count in counts.items())
        stream.write(f"{printable(deck.name)}: {', '.join(totals)}\n")
        stream.flush()
    for severity, messages in (("note", deck.notes), ("warning", deck.warnings)):
        for message in messages:
            report(severity, message)
    if faults:
        raise DeckError(listed(faults))


def _tidy(arguments: argparse.Namespace) -> None:
    deck = read_deck(arguments.deck, strict=arguments.strict)
    _rewrite(deck, arguments.output, to_namelist=deck.is_namelist)


def _convert(arguments: argparse.Namespace) -> None:
    deck = read_deck(arguments.deck, strict=arguments.strict)
    suffix = Path(arguments.output or "").suffix.lower()
    to_namelist = _IS_NAMELIST_SUFFIX.get(suffix, not deck.is_namelist)
    _rewrite(deck, arguments.output, to_namelist=to_namelist)


def _rewrite(deck: Deck, output: str | None, *, to_namelist: bool) -> None:
    text = as_namelist(deck) if to_namelist else as_deck(deck)
    report_some("warning", deck.warnings)
    if not to_namelist:
        for remark in deck.remarks:
            cause = (
                f"left out {quoted(remark.text, len(remark.text))}: 1966 allowed only data cards"
            )
            report("note", f"{deck.name}: line {remark.line}: {cause}")
    with open_output(output) as stream:
        stream.write(text)


def _show(arguments: argparse.Namespace) -> None:
    deck = load_deck(arguments.deck, strict=arguments.strict)
    if deck.is_namelist:
        require_fit(deck)
    report_some("warning", deck.rejections)
    with open_output(arguments.output) as stream:
        write_cards(deck, stream)
