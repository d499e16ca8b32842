"""`vmass propagate`: a deck or a namelist in, the modern port's trajectory out."""

import argparse
from collections.abc import Sequence
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

from cards.scenario import FRAMES, Spacecraft
from modern_port.files import open_output, refuse_overwriting, replacing
from modern_port.units import KILOMETRES, SECONDS
from vmass.commands.options import (
    PICTURES,
    check_plot_name,
    finite_number,
    positive_count,
    refuse_shared_names,
)
from vmass.presentation.console import Progress, noting_compilation, reporting_warnings
from vmass.scenarios.inputs import USUAL_DEGREE, read_input

if TYPE_CHECKING:
    from modern_port.checks import Floats
    from vmass.scenarios.rows import Flown

FORMATS = ("text", "csv", "json", "oem")


def _positive(text: str) -> float:
    if (number := finite_number(text)) <= 0:
        raise argparse.ArgumentTypeError(f"must be above zero, not {text}")
    return number


def _not_negative(text: str) -> float:
    if (number := finite_number(text)) < 0:
        raise argparse.ArgumentTypeError(f"must not be negative, but is {text}")
    return number


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "file",
        metavar="FILE",
        help="a deck, a namelist, an OEM or a Horizons table; - is standard input",
    )
    add("--tolerance", type=_positive, metavar="X", help="relative error per step (default: 1e-12)")
    add("--frame", choices=FRAMES, help="of the results (default: that of the input)")
    add("--format", choices=FORMATS, default="text", help="oem is CCSDS's (default: text)")
    add("--events", action="store_true", help="with csv, a row for each event instead")
    add("--transitions", action="store_true", help="add d state / d start to csv or json")
    add("--plot", metavar="FILE", help=f"also draw the path, as {', '.join(PICTURES)}")
    add("--plane", choices=("xy", "xz", "yz"), default="xy", help="of the plot (default: xy)")
    add("--problem", metavar="NAME", help="fly only this problem number or spacecraft name")
    add("--workers", type=positive_count, metavar="N", help="threads for an ensemble")
    add("-o", "--output", metavar="FILE", help="write to FILE")
    add = parser.add_argument_group("times, in place of the file's").add_argument
    add(
        "--stop",
        metavar="T|DATE",
        help="the last time or date; before the start flies backwards",
    )
    add("--interval", type=_positive, metavar="DT", help="the time between rows")
    add("--times", type=finite_number, nargs="+", metavar="T", help="exactly these times")
    add = parser.add_argument_group("real missions").add_argument
    add("--start", metavar="DATE", help="fly from an OEM's or Horizons' first row at or after DATE")
    add(
        "--gravity",
        type=int,
        choices=range(USUAL_DEGREE + 1),
        metavar="DEGREE",
        help=f"of the Earth's and Moon's fields; 0 is none (default for those: {USUAL_DEGREE})",
    )
    add("--sunlight", type=_not_negative, metavar="M/S2", help="its push at 1 au (default: none)")
    add("--deck", metavar="FILE", help="also write the start as a 1966 deck; - prints only it")
    add = parser.add_argument_group("units and dates, which oem needs").add_argument
    add("--length-unit", metavar="UNIT", help=f"{', '.join(KILOMETRES)}, or such as '384400 km'")
    add("--time-unit", metavar="UNIT", help=f"{', '.join(SECONDS)}, or such as '4.348 d'")
    add("--epoch", metavar="DATE", help="of time zero, such as '1966-02-01T12:00:00 UTC'")


def execute(arguments: argparse.Namespace) -> int:
    _check_options(arguments)
    with ExitStack() as stack:
        stack.enter_context(reporting_warnings())
        chosen, known = read_input(arguments)
        # The files are opened first, so that a bad name does not cost a long flight.
        stream = stack.enter_context(open_output(arguments.output))
        deck = None if arguments.deck is None else stack.enter_context(open_output(arguments.deck))
        picture = None if arguments.plot is None else stack.enter_context(replacing(arguments.plot))
        # numba loads here, so that a fault in the file or the options is reported at once.
        stack.enter_context(noting_compilation("the propagator", off_terminal=True))
        flown = _fly_all(chosen, known, arguments)
        if picture:
            from vmass.scenarios.write_plot import draw

            draw(flown, picture, Path(arguments.plot).suffix, arguments.plane)
        if deck:
            from vmass.decks.fitting import write_deck

            deck.write(write_deck(flown[0]))
        if deck is not stream:
            _write(flown, stream, arguments)
    return 0


def _fly_all(
    chosen: Sequence[Spacecraft], known: "Floats | None", arguments: argparse.Namespace
) -> list["Flown"]:
    from vmass.scenarios.plans import plan
    from vmass.scenarios.rows import fly

    folder = Path(arguments.file).parent
    flights = [
        plan(one, arguments.frame, folder, transitions=arguments.transitions) for one in chosen
    ]
    in_parts, flown = arguments.format == "csv" and known is None, []
    with Progress() as progress:
        for flight in flights:
            update = partial(progress.update, f"flying {flight.spacecraft.name}")
            flown.append(fly(flight, update, arguments.workers, in_parts=in_parts))
        if known is None:
            return flown
        from vmass.ephemerides.comparison import compared

        return [compared(flown[0], known, partial(progress.update, "seeking jumps"))]


def _check_options(arguments: argparse.Namespace) -> None:
    if arguments.times and (arguments.stop is not None or arguments.interval):
        raise ValueError("give --times, or --stop and --interval, not both")
    if arguments.events and arguments.format != "csv":
        raise ValueError("--events goes with --format csv; text and json always list the events")
    if arguments.transitions and (arguments.events or arguments.format not in ("csv", "json")):
        raise ValueError("--transitions goes with --format csv or json, and not with --events")
    check_plot_name(arguments.plot)
    outputs = {"plot": arguments.plot, "deck": arguments.deck, "output": arguments.output}
    for name in outputs.values():
        refuse_overwriting(arguments.file, name)
    refuse_shared_names(**outputs)


def _write(flown: Sequence["Flown"], stream: TextIO, arguments: argparse.Namespace) -> None:
    match arguments.format:
        case "csv":
            from vmass.scenarios.write_csv import write_csv

            write_csv(flown, stream, events=arguments.events)
        case "json":
            from vmass.scenarios.write_json import write_json

            write_json(flown, stream)
        case "oem":
            from vmass.ephemerides.write_oem import write_oem

            write_oem(flown[0], stream)
        case _:
            from vmass.scenarios.write_text import write_text

            write_text(flown, stream)
