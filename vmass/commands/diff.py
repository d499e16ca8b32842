"""`vmass diff`: compare two printouts."""

import argparse
from functools import partial

from modern_port.files import refuse_overwriting
from vmass.commands.comparing import add_report_options, compare_and_report
from vmass.printouts.calls import diff


def configure(parser: argparse.ArgumentParser) -> None:
    sources = "a printout or CSV; 1966 is the printed pages, - is standard input"
    parser.add_argument("a", metavar="A", help=sources)
    parser.add_argument("b", metavar="B", help="another")
    add_report_options(parser)


def execute(arguments: argparse.Namespace) -> int:
    for name in {arguments.a, arguments.b} - {"1966"}:
        refuse_overwriting(name, arguments.output)
    return compare_and_report(arguments, partial(diff, arguments.a, arguments.b))
