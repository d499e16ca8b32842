"""`vmass kepler`: one state in, the states after some times or angles out."""

import argparse
import csv
import json
import math
from collections.abc import Sequence
from typing import Any, TextIO

from modern_port.conics.outcomes import ConicError
from modern_port.errors import InputError
from modern_port.files import open_output
from vmass.commands.options import finite_number
from vmass.presentation.console import noting_compilation

FORMATS = ("text", "csv", "json")
METHODS = ("auto", "novak", "shuttle", "fill", "barnes")
# For this many times, decimal arithmetic is done before numba would have loaded.
_FEW_TIMES = 200

Row = dict[str, float | list[float]]


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Use any units that agree with one another, such as km, s and km^3/s^2."
    add = parser.add_argument
    add(
        "--r0", type=finite_number, nargs=3, required=True, metavar=("X", "Y", "Z"), help="position"
    )
    add(
        "--v0",
        type=finite_number,
        nargs=3,
        required=True,
        metavar=("VX", "VY", "VZ"),
        help="velocity",
    )
    add("--mu", type=finite_number, required=True, metavar="GM", help="of the central body")
    span = parser.add_mutually_exclusive_group(required=True).add_argument
    span(
        "--dt",
        type=finite_number,
        nargs="+",
        action="extend",
        metavar="T",
        help="times to fly; a negative one looks back",
    )
    span(
        "--angle",
        type=finite_number,
        nargs="+",
        action="extend",
        metavar="DEGREES",
        help="angles for the radius to sweep",
    )
    add(
        "--method",
        choices=METHODS,
        default="auto",
        help="fill takes only times, and barnes only angles (default: auto)",
    )
    add("--format", choices=FORMATS, default="text", help="each has every digit (default: text)")
    add("-o", "--output", metavar="FILE", help="write to FILE")


def execute(arguments: argparse.Namespace) -> int:
    option, spans = ("--dt", arguments.dt) if arguments.dt else ("--angle", arguments.angle)
    if arguments.method == ("barnes" if arguments.dt else "fill"):
        raise InputError(f"the {arguments.method} method does not take {option}")
    if not any(arguments.r0):
        raise InputError("--r0 must not be the centre")
    if arguments.mu <= 0:
        raise InputError(f"--mu must be positive, not {arguments.mu:g}")
    with open_output(arguments.output) as stream:
        try:
            rows = _by_time(arguments) if arguments.dt else _by_angle(arguments)
        except ConicError as error:
            raise InputError(f"{option} {spans[error.index[0]]:.15g}: {error.reason}") from None
        writers = {"text": _write_text, "csv": _write_csv, "json": _write_json}
        writers[arguments.format](rows, stream)
    return 0


def _by_time(given: argparse.Namespace) -> list[Row]:
    if given.method == "auto" and len(given.dt) <= _FEW_TIMES:
        states = [_in_decimal(given, index) for index in range(len(given.dt))]
    else:
        from modern_port.conics.two_body import kepler

        with noting_compilation("the method"):
            r, v = kepler(given.r0, given.v0, given.dt, given.mu, given.method)
        states = list(zip(r.tolist(), v.tolist(), strict=True))
    return [{"dt": dt, "r": r, "v": v} for dt, (r, v) in zip(given.dt, states, strict=True)]


def _in_decimal(given: argparse.Namespace, index: int) -> tuple[list[float], list[float]]:
    from modern_port.conics.auto import many_digits

    try:
        return many_digits.propagate(given.r0, given.v0, given.dt[index], given.mu)
    except ConicError as error:
        raise ConicError(error.outcome, (index,)) from None


def _by_angle(given: argparse.Namespace) -> list[Row]:
    from modern_port.conics.two_body import transfer_angle

    radians = [math.radians(angle) for angle in given.angle]
    with noting_compilation("the method"):
        ends = transfer_angle(given.r0, given.v0, radians, given.mu, given.method)
    columns: list[Any] = [end.tolist() for end in ends]
    return [
        {"angle_deg": angle, "dt": dt, "r": r, "v": v}
        for angle, r, v, dt in zip(given.angle, *columns, strict=True)
    ]


def _as_list(value: float | list[float]) -> list[float]:
    return value if isinstance(value, list) else [value]


def _write_text(rows: Sequence[Row], stream: TextIO) -> None:
    width = max(map(len, rows[0]))
    for index, row in enumerate(rows):
        stream.write("\n" if index else "")
        for name, value in row.items():
            print(name.ljust(width), *_as_list(value), sep="  ", file=stream)


def _write_csv(rows: Sequence[Row], stream: TextIO) -> None:
    table = csv.writer(stream, lineterminator="\n")
    table.writerow([*list(rows[0])[:-2], "x", "y", "z", "vx", "vy", "vz"])
    table.writerows([x for value in row.values() for x in _as_list(value)] for row in rows)


def _write_json(rows: Sequence[Row], stream: TextIO) -> None:
    states = ",\n".join(map(json.dumps, rows))
    stream.write(f'{{"format": "virtual-mass kepler", "version": 1, "states": [\n{states}\n]}}\n')
