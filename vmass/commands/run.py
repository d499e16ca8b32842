"""`vmass run`: a deck in, the 1966 printout out."""

import argparse

from modern_port.files import refuse_overwriting
from vmass.commands.deck_input import add_job, reported_deck
from vmass.decks.printing import FORMATS, PAPERS, PLOT_ENDINGS
from vmass.presentation.console import Progress


def configure(parser: argparse.ArgumentParser) -> None:
    add_job(parser)
    parser.add_argument(
        "--format",
        choices=FORMATS,
        help="text starts a page with a form feed; asa keeps the carriage control in column 1; "
        "html and pdf add the paper; csv and json hold the printed numbers "
        "(default: the ending of -o, or text)",
    )
    parser.add_argument(
        "--paper", choices=PAPERS, default=PAPERS[0], help="for html and pdf (default: %(default)s)"
    )
    parser.add_argument(
        "--plot",
        metavar="FILE",
        help=f"also draw the spacecraft and its virtual mass, as {', '.join(PLOT_ENDINGS)}",
    )


def execute(arguments: argparse.Namespace) -> int:
    for output in arguments.output, arguments.plot:
        refuse_overwriting(arguments.deck, output)
    deck = reported_deck(arguments.deck, strict=arguments.strict)
    with Progress() as progress, progress.below_output():
        deck.write_printout(
            "-" if arguments.output is None else arguments.output,
            arguments.format,
            arithmetic=arguments.arithmetic,
            max_steps=arguments.max_steps,
            paper=arguments.paper,
            plot=arguments.plot,
            progress=lambda problem, fraction: progress.update(f"problem {problem}", fraction),
        )
    return 0
