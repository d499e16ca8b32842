"""`vmass check-port`: judge another port of the 1966 program by its printouts."""

import argparse
from contextlib import suppress

from modern_port.files import chosen_format, open_output, refuse_overwriting
from vmass.commands.options import finite_number
from vmass.ports.calls import check_port, files_in, write_port_suite
from vmass.ports.results import FORMATS
from vmass.presentation.console import Progress

DOES_NOT_CONFORM = 1


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "command",
        nargs="*",
        metavar="COMMAND",
        help="the port and its arguments, after --; it gets a deck on standard input, or the "
        "deck's path in place of {deck}, and prints the pages",
    )
    parser.add_argument(
        "--write", metavar="DIR", help="write the decks, and what each should print"
    )
    parser.add_argument("--outputs", metavar="DIR", help="judge NAME.txt for each NAME.deck")
    parser.add_argument(
        "--timeout",
        type=finite_number,
        metavar="S",
        help="the seconds that one deck may take (default: 20, then by the port's pace)",
    )
    parser.add_argument("--format", choices=FORMATS, help="default: by FILE's ending, else text")
    parser.add_argument("-o", "--output", metavar="FILE", help="write the report to FILE")


def execute(arguments: argparse.Namespace) -> int:
    sources = arguments.command or None, arguments.write, arguments.outputs
    if sum(source is not None for source in sources) != 1:
        raise ValueError("give one of: -- COMMAND, --write DIR, or --outputs DIR")
    if arguments.write is not None:
        if arguments.output or arguments.format or arguments.timeout:
            raise ValueError("--write makes no report, so it takes no other option")
        count = len(write_port_suite(arguments.write))
        print(f"Wrote {count} decks to {arguments.write}. Save the printout of each as NAME.txt.")
        return 0
    format = chosen_format(arguments.output, arguments.format, FORMATS)
    for name in files_in(arguments.outputs) if arguments.outputs else arguments.command:
        # A word that is too long for a file's name is no input.
        with suppress(OSError):
            refuse_overwriting(name, arguments.output if name != "-" else None)
    # Opened first, so that a bad name is refused before the wait.
    with open_output(arguments.output) as stream:
        with Progress() as progress:
            result = check_port(
                sources[0],
                outputs=arguments.outputs,
                timeout=arguments.timeout,
                progress=progress.update,
            )
        result.write(stream, format)
    return 0 if result.agrees else DOES_NOT_CONFORM
