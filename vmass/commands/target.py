"""`vmass target`: a deck or a namelist written again, with its velocity aimed at a goal."""

import argparse
import math
import sys

from modern_port.files import refuse_overwriting
from vmass.commands.options import finite_number, number_or_date, positive_count
from vmass.decks.saving import deck_format
from vmass.presentation.console import noting_compilation, report_some


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="a deck or a namelist; - is standard input")
    add("--problem", metavar="NAME", help="aim only this problem number or spacecraft name")
    add("--burn", type=positive_count, metavar="N", help="change the Nth &burn, not the start")
    add("--as-typed", action="store_true", help="keep a deck's comments, which --strict refuses")
    add("-o", "--output", metavar="FILE", help="write to FILE, and the report to standard output")
    add = parser.add_argument_group("goals, in the file's units and frame").add_argument
    add("--body", metavar="NAME", help="to pass, before the file's stop time")
    add("--distance", type=finite_number, metavar="R", help="from its centre, when closest")
    add("--time", type=number_or_date, metavar="T|DATE", help="of that approach, or of --position")
    add("--inclination", type=finite_number, metavar="DEG", help="about it, to the x-y plane")
    add(
        "--position",
        type=finite_number,
        nargs=3,
        metavar=("X", "Y", "Z"),
        help="to reach in place of a body, at --time or else at the stop time",
    )


def execute(arguments: argparse.Namespace) -> int:
    _check_options(arguments)
    from vmass.scenarios.aiming import aim_file
    from vmass.scenarios.corrections import Goals

    inclination = arguments.inclination and math.radians(arguments.inclination)
    goals = Goals(
        arguments.body, arguments.distance, arguments.time, inclination, arguments.position
    )
    with noting_compilation("the propagator", off_terminal=True):
        aimed = aim_file(
            arguments.file, goals, arguments.burn, arguments.problem, arguments.as_typed
        )
    report_some("note", aimed.notes)
    for source in aimed.files:
        refuse_overwriting(source, arguments.output)
    output = "-" if arguments.output is None else arguments.output
    aimed.write(output)
    print(aimed.report, end="", file=sys.stderr if output == "-" else None)
    return 0


def _check_options(arguments: argparse.Namespace) -> None:
    approach = arguments.body, arguments.distance
    if arguments.position is None and None in approach:
        raise ValueError("give --body and --distance, or else --position")
    if arguments.position and (approach != (None, None) or arguments.inclination is not None):
        raise ValueError("--position does not go with --body, --distance or --inclination")
    if not 0 <= (arguments.inclination or 0) <= 180:
        raise ValueError(f"--inclination must be 0 to 180 degrees, not {arguments.inclination:g}")
    refuse_overwriting(arguments.file, arguments.output)
    deck_format(arguments.output, None, "text")  # refuses an ending that cannot be written
