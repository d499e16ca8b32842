"""`vmass propagate`: a deck or a namelist in, the modern port's trajectory out."""

import argparse
from collections.abc import Sequence
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from cards.encoding import STANDARD_INPUT
from cards.scenario import FRAMES
from modern_port.files import (
    chosen_format,
    open_binary_output,
    open_output,
    refuse_overwriting,
    replacing,
)
from modern_port.units import KILOMETRES, SECONDS
from vmass.commands.options import (
    PICTURES,
    check_plot_name,
    finite_number,
    number_or_date,
    positive_count,
    refuse_shared_names,
)
from vmass.presentation.console import Progress, noting_compilation, report_some

if TYPE_CHECKING:
    from vmass.scenarios.report import Report
    from vmass.scenarios.scenario import Scenario

FORMATS = ("text", "csv", "json", "oem")
_FOR_THE_READER = (
    *("problem", "frame", "tolerance", "start", "stop", "interval", "times"),
    *("gravity", "sunlight", "length_unit", "time_unit", "epoch"),
)


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "file",
        metavar="FILE",
        help="a deck, a namelist, an OEM or a Horizons table; - is standard input",
    )
    add(
        "--tolerance",
        type=finite_number,
        metavar="X",
        help="relative error per step (default: 1e-12)",
    )
    add("--frame", choices=FRAMES, help="of the results (default: that of the input)")
    add("--format", choices=FORMATS, help="oem is CCSDS's (default: by -o's ending, or text)")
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
        type=number_or_date,
        metavar="T|DATE",
        help="the last time or date; before the start flies backwards",
    )
    add("--interval", type=finite_number, metavar="DT", help="the time between rows")
    add("--times", type=finite_number, nargs="+", metavar="T", help="exactly these times")
    add = parser.add_argument_group("real missions").add_argument
    add("--start", metavar="DATE", help="fly from an OEM's or Horizons' first row at or after DATE")
    add(
        "--gravity",
        type=int,
        choices=range(5),
        metavar="DEGREE",
        help="of the Earth's and Moon's fields; 0 is none (default for those: 4)",
    )
    add("--sunlight", type=finite_number, metavar="M/S2", help="its push at 1 au (default: none)")
    add("--deck", metavar="FILE", help="also write the start as a 1966 deck; - prints only it")
    add = parser.add_argument_group("units and dates, which oem needs").add_argument
    add("--length-unit", metavar="UNIT", help=f"{', '.join(KILOMETRES)}, or such as '384400 km'")
    add("--time-unit", metavar="UNIT", help=f"{', '.join(SECONDS)}, or such as '4.348 d'")
    add("--epoch", metavar="DATE", help="of time zero, such as '1966-02-01T12:00:00 UTC'")


def execute(arguments: argparse.Namespace) -> int:
    from vmass.scenarios.reading import read_scenarios

    _refuse_overwriting(arguments, arguments.file)
    format = chosen_format(arguments.output, arguments.format, FORMATS)
    _check_options(arguments, format)
    with ExitStack() as stack:
        options = {name: vars(arguments)[name] for name in _FOR_THE_READER}
        scenarios = read_scenarios(arguments.file, **options)
        report_some("note", scenarios[0].notes)
        _check_outputs(arguments, format, scenarios)
        # The files are opened first, so that a bad name does not cost a long flight.
        stream = stack.enter_context(open_output(arguments.output))
        picture = arguments.plot and stack.enter_context(replacing(arguments.plot))
        stack.enter_context(noting_compilation("the propagator", off_terminal=True))
        if (name := arguments.deck) is not None:
            from vmass.decks.saving import deck_format

            cards = name if name == "-" else stack.enter_context(open_binary_output(name))
            scenarios[0].deck().write(cards, deck_format(name, None, "text"))
        reports = _fly(scenarios, arguments, format)
        if picture:
            from vmass.scenarios.write_plot import draw

            draw(scenarios, reports, picture, Path(arguments.plot).suffix, arguments.plane)
        if arguments.deck != "-" or arguments.output is not None:
            from modern_port.writing.formats import write_tables
            from vmass.scenarios.report import table_of

            write_tables(list(map(table_of, reports)), stream, format, arguments.events)
    return 0


def _fly(
    scenarios: Sequence["Scenario"], arguments: argparse.Namespace, format: str
) -> list["Report"]:
    from vmass.scenarios.scenario import Scenario, report_for_csv

    report = report_for_csv if format == "csv" else Scenario.report
    options = {"transitions": arguments.transitions, "workers": arguments.workers}
    with Progress() as progress:
        return [
            report(one, **options, progress=partial(progress.update, f"flying {one.name}"))
            for one in scenarios
        ]


def _check_options(arguments: argparse.Namespace, format: str) -> None:
    if arguments.events and format != "csv":
        raise ValueError("--events goes with --format csv; text and json always list the events")
    if arguments.transitions and (arguments.events or format not in ("csv", "json")):
        raise ValueError("--transitions goes with --format csv or json, and not with --events")
    check_plot_name(arguments.plot)
    refuse_shared_names(plot=arguments.plot, deck=arguments.deck, output=arguments.output)


def _refuse_overwriting(arguments: argparse.Namespace, source: str | Path) -> None:
    for output in (arguments.plot, arguments.deck, arguments.output):
        refuse_overwriting(source, output)


def _check_outputs(
    arguments: argparse.Namespace, format: str, scenarios: Sequence["Scenario"]
) -> None:
    first = scenarios[0]
    for source in first.files:
        _refuse_overwriting(arguments, source)
    name = STANDARD_INPUT if arguments.file == "-" else arguments.file
    if len(scenarios) > 1 and (format == "oem" or arguments.deck is not None):
        raise ValueError(
            f"{name}: {'an OEM' if format == 'oem' else 'a deck'} holds one trajectory, and there"
            f" are {len(scenarios)}; choose with --problem, such as --problem {first.name}"
        )
    if format != "oem":
        return
    if first.members is not None or first.state.ndim > 1:
        what = "a 'free' system" if first.members is None else "an ensemble"
        raise ValueError(f"{name}: an OEM cannot hold {what}; use csv or json")
    needs = {
        "--length-unit nmi": first.length_unit,
        "--time-unit h": first.time_unit,
        "--epoch '1966-02-01T12:00:00 UTC'": first.epoch,
    }
    if missing := [example for example, value in needs.items() if value is None]:
        raise ValueError(
            f"{name}: an OEM needs real units and dates, which the file does not give; "
            f"add them, as in {' '.join(missing)}"
        )
