"""`vmass free-return`: Barnes's patched conic, beside the three-body flight that it stands for."""

import argparse
import io
from contextlib import ExitStack
from pathlib import Path

from modern_port.files import chosen_format, open_output, replacing
from vmass.commands.options import PICTURES, check_plot_name, finite_number, refuse_shared_names
from vmass.decks.saving import deck_format
from vmass.presentation.console import noting_compilation

FORMATS = ("text", "json")


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--speed",
        type=finite_number,
        metavar="KM/S",
        help="at injection (default: the paper's 10.848)",
    )
    add(
        "--altitude",
        type=finite_number,
        metavar="KM",
        help="of injection (default: the paper's 300)",
    )
    add("--correct", action="store_true", help="also aim the three-body flight to come home")
    add("--format", choices=FORMATS, help="json has every digit (default: by -o's ending, or text)")
    add("--plot", metavar="FILE", help=f"also draw the paths, as {', '.join(PICTURES)}")
    add("--deck", metavar="FILE", help="also write the departure as a 1966 deck; - prints only it")
    add("-o", "--output", metavar="FILE", help="write to FILE")


def execute(arguments: argparse.Namespace) -> int:
    check_plot_name(arguments.plot)
    refuse_shared_names(output=arguments.output, deck=arguments.deck, plot=arguments.plot)
    kind = chosen_format(arguments.output, arguments.format, FORMATS)
    deck_kind = deck_format(arguments.deck, None, "text")
    with ExitStack() as stack:
        # Opened first, so that a bad name costs no wait and leaves no file of the others.
        stream = stack.enter_context(open_output(arguments.output))
        deck = None if arguments.deck is None else stack.enter_context(open_output(arguments.deck))
        picture = stack.enter_context(replacing(arguments.plot)) if arguments.plot else None

        from modern_port.design.free_return import free_return
        from vmass.decks.deck import read_deck
        from vmass.decks.pair_deck import as_deck
        from vmass.presentation import free_return_report as write_report

        stack.enter_context(noting_compilation("the propagator"))
        given = {"speed": arguments.speed, "altitude": arguments.altitude}
        given = {name: value for name, value in given.items() if value is not None}
        trip = free_return(**given, correct=arguments.correct)
        if picture:
            from vmass.presentation.free_return_plot import draw

            draw(trip, picture, Path(arguments.plot).suffix)
        if deck:
            state = trip.state if trip.corrected_state is None else trip.corrected_state
            cards = as_deck(trip.system, state, (trip.corrected or trip.flown).times[-1])
            read_deck(io.StringIO(cards), check=False).write(deck, deck_kind)
        if deck is not stream:
            write = {"text": write_report.as_text, "json": write_report.as_json}
            stream.write(write[kind](trip))
    return 0
