"""`vmass target`: a deck or a namelist written again, with its velocity aimed at a goal."""

import argparse
import sys
from contextlib import ExitStack
from pathlib import Path

from cards.encoding import decode, read_file
from cards.reading import parse_scenario
from modern_port.files import open_output, refuse_overwriting
from vmass.commands.options import finite_number
from vmass.presentation.console import noting_compilation, report, report_some, reporting_warnings
from vmass.scenarios.inputs import chosen_from
from vmass.scenarios.rewriting import for_1966, with_velocities


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="a deck or a namelist; - is standard input")
    add("--problem", metavar="NAME", help="aim only this problem number or spacecraft name")
    add("--as-typed", action="store_true", help="keep a deck's comments, which --strict refuses")
    add("-o", "--output", metavar="FILE", help="write to FILE, and the report to standard output")
    add = parser.add_argument_group("goals, in the file's units and frame").add_argument
    add("--body", metavar="NAME", help="to pass, before the file's stop time")
    add("--distance", type=finite_number, metavar="R", help="from its centre, when closest")
    add("--time", type=finite_number, metavar="T", help="of that approach, or of --position")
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
    data, name = read_file(arguments.file)
    text = decode(data, name)
    scenario = parse_scenario(text, name)
    report_some("warning", scenario.warnings)
    chosen = chosen_from(scenario, arguments.problem)
    if chosen[0].setting.kind == "free":
        raise ValueError(f"{name}: a 'free' system has no spacecraft to aim")
    with ExitStack() as stack:
        stack.enter_context(reporting_warnings())
        stream = stack.enter_context(open_output(arguments.output))
        stack.enter_context(noting_compilation("the propagator", off_terminal=True))
        from vmass.scenarios.aiming import aim
        from vmass.scenarios.write_correction import as_text

        aimed = [aim(one, arguments, Path(arguments.file).parent) for one in chosen]
        velocity_of = {id(one.flight.spacecraft): one.velocity for one in aimed}
        text = with_velocities(text, name, [velocity_of.get(id(s)) for s in scenario.spacecraft])
        if not arguments.as_typed and (strict := for_1966(text, name)) != text:
            text = strict
            report(
                "note",
                f"{name}: comments are left out and cards put in their columns, so that the deck "
                "reads under --strict; --as-typed keeps them",
            )
        stream.write(text.replace("\n", "\r\n") if b"\r\n" in data else text)
    print("\n".join(map(as_text, aimed)), end="", file=sys.stderr if stream is sys.stdout else None)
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
