"""The options and the report that `diff` and `verify` share."""

import argparse
from collections.abc import Callable

from modern_port.files import chosen_format, open_output
from vmass.commands.options import finite_number, positive_count
from vmass.presentation.console import Progress
from vmass.printouts.arguments import DEFAULT_COPIES
from vmass.printouts.results import FORMATS, DiffResult

DIFFERENT = 1


def add_report_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--noise",
        nargs="?",
        type=positive_count,
        const=DEFAULT_COPIES,
        metavar="N",
        help="in place of a tolerance, allow each field five times the rounding noise of N copies "
        "of the sample (default: %(const)s)",
    )
    parser.add_argument(
        "--tolerance",
        type=finite_number,
        metavar="X",
        help="how far a number may differ, as a share of itself or of its 1966 vector's length; 0 "
        "asks for every known digit (default: 2e-9, widened where rounding needs it)",
    )
    parser.add_argument(
        "--absolute",
        type=finite_number,
        default=0.0,
        metavar="X",
        help="also pass a number that differs by no more than X, for values near zero",
    )
    parser.add_argument(
        "--all", action="store_true", help="list every difference, even those within tolerance"
    )
    parser.add_argument(
        "--format",
        choices=FORMATS,
        help="html marks each digit on the pages (default: by FILE's ending, else text)",
    )
    parser.add_argument("-o", "--output", metavar="FILE", help="write to FILE")


def compare_and_report(arguments: argparse.Namespace, call: Callable[..., DiffResult]) -> int:
    format = chosen_format(arguments.output, arguments.format, FORMATS)
    shared = {name: getattr(arguments, name) for name in ("tolerance", "absolute", "all")}
    # Opened first, so that a bad name is refused before the wait.
    with open_output(arguments.output) as stream:
        with Progress() as progress:
            if arguments.noise:
                shared["noise"] = arguments.noise
                shared["progress"] = lambda share: progress.update("flying the copies", share)
            result = call(**shared)
        result.write(stream, format)
    return 0 if result.agrees else DIFFERENT
