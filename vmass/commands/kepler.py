"""`vmass kepler`: one state in, the states after some times or angles out."""

import argparse
from contextlib import nullcontext
from functools import partial

from modern_port.conics.outcomes import ConicError
from modern_port.conics.rows import WRITERS, needs_numba, rows_by_angle, rows_by_time
from modern_port.errors import InputError
from modern_port.files import chosen_format, open_output
from vmass.commands.options import finite_number
from vmass.presentation.console import noting_compilation

FORMATS = tuple(WRITERS)
METHODS = ("auto", "novak", "shuttle", "fill", "barnes")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Use any units that agree with one another, such as km, s and km^3/s^2."
    add = parser.add_argument
    number = partial(add, type=finite_number, required=True)
    number("--r0", nargs=3, metavar=("X", "Y", "Z"), help="position")
    number("--v0", nargs=3, metavar=("VX", "VY", "VZ"), help="velocity")
    number("--mu", metavar="GM", help="of the central body")
    group = parser.add_mutually_exclusive_group(required=True)
    span = partial(group.add_argument, type=finite_number, nargs="+", action="extend")
    span("--dt", metavar="T", help="times to fly; a negative one looks back")
    span("--angle", metavar="DEGREES", help="angles for the radius to sweep")
    add(
        "--method",
        choices=METHODS,
        default="auto",
        help="fill takes only times, and barnes only angles (default: auto)",
    )
    add(
        "--format",
        choices=FORMATS,
        help="each has every digit (default: by FILE's ending, or text)",
    )
    add("-o", "--output", metavar="FILE", help="write to FILE")


def execute(arguments: argparse.Namespace) -> int:
    times, method = arguments.dt, arguments.method
    option, spans = ("--dt", times) if times else ("--angle", arguments.angle)
    if method == ("barnes" if times else "fill"):
        raise InputError(f"the {method} method does not take {option}")
    if not any(arguments.r0):
        raise InputError("--r0 must not be the centre")
    if arguments.mu <= 0:
        raise InputError(f"--mu must be positive, not {arguments.mu:g}")
    write = WRITERS[chosen_format(arguments.output, arguments.format, FORMATS)]
    solve = rows_by_time if times else rows_by_angle
    may_compile = not times or needs_numba(times, method)
    with (
        open_output(arguments.output) as stream,
        noting_compilation("the method") if may_compile else nullcontext(),
    ):
        try:
            write(solve(arguments.r0, arguments.v0, spans, arguments.mu, method), stream)
        except ConicError as error:
            raise InputError(f"{option} {spans[error.index[0]]:.15g}: {error.reason}") from None
    return 0
