"""`vmass cards`: check, tidy, convert or draw a deck."""

import argparse
from collections.abc import Callable

from cards.findings import quoted
from modern_port.files import chosen_format, open_output, refuse_overwriting
from vmass.commands.deck_input import reported_deck
from vmass.decks.deck import Deck, parsed, read_deck
from vmass.decks.running import raise_any
from vmass.decks.saving import CARD_FORMATS, MEDIA, deck_format
from vmass.presentation.console import report, report_some


def configure(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(metavar="ACTION", required=True)
    tools: dict[str, tuple[Callable[[argparse.Namespace], None], str]] = {
        "check": (_check, "explain a deck field by field, and report all that is wrong with it"),
        "tidy": (_tidy, "rewrite a deck so that --strict reads what was meant"),
        "convert": (_convert, "write a deck as a namelist, as text, or in a medium such as tape"),
        "show": (_show, "draw a deck as punched cards (SVG)"),
    }
    for name, (tool, summary) in tools.items():
        action = actions.add_parser(name, help=summary, description=summary)
        action.add_argument("deck", metavar="FILE", help="a deck or namelist; - is standard input")
        action.add_argument("--strict", action="store_true", help="read the cards as 1966 did")
        action.add_argument(
            "-o", "--output", default="-", metavar="FILE", help="write to this file"
        )
        if tool is _convert:
            action.add_argument(
                "--to",
                choices=CARD_FORMATS,
                help="default: the ending of -o, or else a deck becomes a namelist, and back",
            )
        action.set_defaults(tool=tool)


def execute(arguments: argparse.Namespace) -> int:
    # Tidying a deck in place is the one good reason to replace the input.
    if arguments.tool is not _tidy:
        refuse_overwriting(arguments.deck, arguments.output)
    arguments.tool(arguments)
    return 0


def _check(arguments: argparse.Namespace) -> None:
    chosen_format(arguments.output, None, ["text"])
    deck = read_deck(arguments.deck, arguments.strict, check=False)
    with open_output(arguments.output) as stream:
        stream.write(deck.explain())
        stream.flush()
    for severity, messages in (("note", deck.notes), ("warning", deck.warnings)):
        for message in messages:
            report(severity, message)
    raise_any(list(deck.faults))


def _tidy(arguments: argparse.Namespace) -> None:
    deck = read_deck(arguments.deck, arguments.strict, check=False)
    own = "namelist" if parsed(deck).is_namelist else "text"
    format = deck_format(arguments.output, None, own, CARD_FORMATS)
    # In place, a job would lose its program, and cards that came as holes their medium.
    if parsed(deck).is_part or (parsed(deck).punched and format not in MEDIA):
        refuse_overwriting(arguments.deck, arguments.output)
    _rewrite(deck, arguments.output, format)


def _convert(arguments: argparse.Namespace) -> None:
    deck = read_deck(arguments.deck, arguments.strict, check=False)
    other = "text" if parsed(deck).is_namelist else "namelist"
    _rewrite(
        deck, arguments.output, deck_format(arguments.output, arguments.to, other, CARD_FORMATS)
    )


def _rewrite(deck: Deck, output: str, format: str) -> None:
    deck.write(output, format)
    report_some("note", [note for note in deck.notes if ": skipped " not in note])
    report_some("warning", deck.warnings)
    for remark in () if format == "namelist" else parsed(deck).remarks:
        cause = f"left out {quoted(remark.text, len(remark.text))}: 1966 allowed only data cards"
        report("note", f"{deck.name}: {parsed(deck).unit} {remark.line}: {cause}")


def _show(arguments: argparse.Namespace) -> None:
    format = chosen_format(arguments.output, None, ["svg"])
    deck = reported_deck(arguments.deck, strict=arguments.strict)
    report_some("warning", parsed(deck).rejections)
    deck.write(arguments.output, format)
