"""`vmass verify`: run the sample, and compare it with the pages printed in 1966."""

import argparse
from functools import partial

from vmass.commands.comparing import add_noise, add_report_options, compare_and_report
from vmass.commands.deck_input import add_arithmetic
from vmass.printouts.calls import verify


def configure(parser: argparse.ArgumentParser) -> None:
    add_arithmetic(parser)
    add_noise(parser)
    add_report_options(parser)


def execute(arguments: argparse.Namespace) -> int:
    return compare_and_report(arguments, partial(verify, arguments.arithmetic))
