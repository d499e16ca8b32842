"""`vmass diff`: compare two printouts."""

import argparse
from functools import partial

from modern_port.files import refuse_overwriting
from vmass.commands.comparing import add_report_options, compare_and_report
from vmass.printouts.arguments import LAYOUTS
from vmass.printouts.calls import diff

_OPTIONS = ("pages", "ignore", "transcription", "carriage_control")


def configure(parser: argparse.ArgumentParser) -> None:
    sources = "a printout, a listing, a tape or CSV; 1966 is the printed pages, - is standard input"
    parser.add_argument("a", metavar="A", help=sources)
    parser.add_argument("b", metavar="B", help="another")
    parser.add_argument(
        "--pages",
        metavar="LIST",
        help="only these pages of A, such as 4,7-9; B may hold only those",
    )
    parser.add_argument(
        "--ignore",
        action="append",
        metavar="REGEX",
        help="leave out each line in which this is found; may be repeated",
    )
    parser.add_argument(
        "--transcription",
        action="store_true",
        help="B was typed or scanned: compare the rows that it has, whatever their layout",
    )
    parser.add_argument(
        "--carriage-control",
        type=str.lower,
        choices=LAYOUTS,
        help="which files have it in column 1 (default: worked out from the two)",
    )
    add_report_options(parser)


def execute(arguments: argparse.Namespace) -> int:
    for name in {arguments.a, arguments.b} - {"1966"}:
        refuse_overwriting(name, arguments.output)
    options = {name: getattr(arguments, name) for name in _OPTIONS}
    return compare_and_report(arguments, partial(diff, arguments.a, arguments.b, **options))
