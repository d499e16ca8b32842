"""The deck that a command takes: its options, and its reading."""

import argparse

from legacy.runtime import arithmetics
from legacy.runtime.watchdog import DEFAULT_STEP_LIMIT
from modern_port.files import FileName
from vmass.commands.options import positive_count
from vmass.decks.deck import Deck, read_deck
from vmass.presentation.console import report_some


def add_arithmetic(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--arithmetic",
        choices=arithmetics.NAMES,
        default=arithmetics.DEFAULT,
        help="the number type that the 1966 program computes with (default: %(default)s)",
    )


def add_job(parser: argparse.ArgumentParser) -> None:
    """Add the deck, and the options that say how to read and run it."""
    parser.add_argument("deck", metavar="DECK", help="a deck or a namelist; - is standard input")
    add_arithmetic(parser)
    parser.add_argument("--strict", action="store_true", help="read the cards exactly as in 1966")
    parser.add_argument(
        "--max-steps",
        type=positive_count,
        default=DEFAULT_STEP_LIMIT,
        metavar="N",
        help=f"give up on a problem after N steps (default: {DEFAULT_STEP_LIMIT:,})",
    )
    parser.add_argument("-o", "--output", metavar="FILE", help="write to FILE")


def reported_deck(name: FileName, *, strict: bool = False) -> Deck:
    """Read a deck or a namelist, printing its notes and warnings to standard error."""
    deck = read_deck(name, strict, check=False)
    report_some("note", deck.notes)
    report_some("warning", deck.warnings)
    return deck
