"""`vmass verify`: run the sample, and compare it with the pages printed in 1966."""

import argparse
from functools import partial

from modern_port.files import refuse_overwriting
from vmass.commands.comparing import add_report_options, compare_and_report
from vmass.commands.deck_input import add_arithmetic
from vmass.printouts.verifying import verify


def configure(parser: argparse.ArgumentParser) -> None:
    add_arithmetic(parser)
    parser.add_argument(
        "--readings",
        metavar="FILE",
        help="a transcription of any pages of the paper, whose digits replace our reading's",
    )
    add_report_options(parser)


def execute(arguments: argparse.Namespace) -> int:
    if arguments.readings is not None:
        refuse_overwriting(arguments.readings, arguments.output)
    call = partial(verify, arguments.arithmetic, readings=arguments.readings)
    return compare_and_report(arguments, call)
