"""`vmass diff`: compare two printouts."""

import argparse
from pathlib import Path

import golden
from cards.encoding import STANDARD_INPUT, read_file
from golden.transcription import NAME as PRINTED_PAGES
from modern_port.files import open_output, refuse_overwriting
from vmass.commands.options import finite_number
from vmass.printouts.write_text import text_report

DIFFERENT = 1
_MOST_BYTES = 256 * 2**20


def configure(parser: argparse.ArgumentParser) -> None:
    sources = f"a printout or CSV; {PRINTED_PAGES} is the printed pages, - is standard input"
    parser.add_argument("expected", metavar="A", help=sources)
    parser.add_argument("actual", metavar="B", help="another")
    add_report_options(parser)


def execute(arguments: argparse.Namespace) -> int:
    names = arguments.expected, arguments.actual
    if names == ("-", "-"):
        raise ValueError("only one of the two printouts can come from standard input")
    for name in names:
        if name != PRINTED_PAGES:
            refuse_overwriting(name, arguments.output)
    return compare_and_report(_load(names[0]), _load(names[1]), arguments)


def add_report_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--tolerance",
        type=_tolerance,
        metavar="X",
        help="how far a number may differ, as a share of itself or of its 1966 vector's length; 0 "
        f"asks for every known digit (default: {golden.DEFAULT_TOLERANCE})",
    )
    parser.add_argument(
        "--absolute",
        type=_tolerance,
        default=0.0,
        metavar="X",
        help="also pass a number that differs by no more than X, for values near zero",
    )
    parser.add_argument(
        "--all", action="store_true", help="list every difference, even those within tolerance"
    )
    parser.add_argument(
        "--format",
        choices=("text", "html"),
        help="html marks each digit on the pages (default: html if FILE ends in .html, else text)",
    )
    parser.add_argument("-o", "--output", metavar="FILE", help="write to FILE")


def compare_and_report(
    expected: golden.Printout, actual: golden.Printout, arguments: argparse.Namespace
) -> int:
    tolerance = golden.DEFAULT_TOLERANCE if arguments.tolerance is None else arguments.tolerance
    comparison = golden.compare(expected, actual, tolerance, arguments.absolute)
    with open_output(arguments.output) as stream:
        if wants_html(arguments):
            from vmass.printouts.write_html import html_report

            stream.writelines(html_report(comparison, everything=arguments.all))
        else:
            lines = text_report(comparison, everything=arguments.all)
            stream.writelines(f"{line}\n" for line in lines)
    return 0 if comparison.agrees else DIFFERENT


def wants_html(arguments: argparse.Namespace) -> bool:
    is_named_html = Path(arguments.output or "").suffix.lower() in (".html", ".htm")
    return is_named_html if arguments.format is None else bool(arguments.format == "html")


def _tolerance(text: str) -> float:
    if (tolerance := finite_number(text)) < 0:
        raise argparse.ArgumentTypeError(f"{text!r} is not a finite number, 0 or more")
    return tolerance


def _load(name: str) -> golden.Printout:
    if name == PRINTED_PAGES:
        return golden.printed_pages()
    # No variable holds the text, so that the reader can free it as it goes.
    return golden.read_printout(_text_of(name), STANDARD_INPUT if name == "-" else name)


def _text_of(name: str) -> str:
    data, name = read_file(name, _MOST_BYTES)
    if len(data) > _MOST_BYTES:
        raise ValueError(f"{name}: the file is larger than the limit of {_MOST_BYTES >> 20} MiB")
    return golden.decode_printout(data, name)
