"""`vmass pages`: our reading of the pages printed in 1966."""

import argparse

from vmass.printouts.pages import FORMATS, printed_pages


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--lost",
        action="store_true",
        help="list the fields to look up on paper, the most telling first",
    )
    parser.add_argument(
        "--format",
        choices=FORMATS,
        help="text has ? for each unknown digit; csv and json say how each digit is known "
        "(default: by FILE's ending, else text)",
    )
    parser.add_argument("-o", "--output", metavar="FILE", help="write to FILE")


def execute(arguments: argparse.Namespace) -> int:
    printed_pages(lost=arguments.lost).write(arguments.output, arguments.format)
    return 0
