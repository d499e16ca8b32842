"""`vmass run`: a deck in, the 1966 printout out."""

import argparse

from modern_port.files import refuse_overwriting
from vmass.commands.deck_input import add_job, reported_deck
from vmass.decks.printing import FORMATS
from vmass.presentation.console import Progress


def configure(parser: argparse.ArgumentParser) -> None:
    add_job(parser)
    parser.add_argument(
        "--format",
        choices=FORMATS,
        help="text starts a page with a form feed; asa keeps the carriage control in column 1; "
        "html adds paper and a plot; csv and json hold the printed numbers "
        "(default: the ending of -o, or text)",
    )


def execute(arguments: argparse.Namespace) -> int:
    refuse_overwriting(arguments.deck, arguments.output)
    deck = reported_deck(arguments.deck, strict=arguments.strict)
    with Progress() as progress, progress.below_output():
        deck.write_printout(
            "-" if arguments.output is None else arguments.output,
            arguments.format,
            arithmetic=arguments.arithmetic,
            max_steps=arguments.max_steps,
            progress=lambda problem, fraction: progress.update(f"problem {problem}", fraction),
        )
    return 0
