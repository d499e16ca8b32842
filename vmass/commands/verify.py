"""`vmass verify`: run the sample, and compare it with the pages printed in 1966."""

import argparse

import golden
from golden import noise
from legacy.runtime.arithmetics import NAMES
from modern_port.files import open_output
from vmass.commands.deck_input import add_arithmetic
from vmass.commands.diff import (
    DIFFERENT,
    add_report_options,
    compare_and_report,
    wants_html,
)
from vmass.commands.options import positive_count
from vmass.decks.running import sample_printout
from vmass.presentation.console import Progress
from vmass.printouts.noise_text import text_report

DEFAULT_COPIES = 24
# The last of these starts 3e-11 n.mi. off, which is still far less than rounding moves it.
_MOST_COPIES = 1000


class _NotTheSample(Exception):
    """The deck is ours and ran in 1966, so its failure is a difference, and not bad input."""


def configure(parser: argparse.ArgumentParser) -> None:
    add_arithmetic(parser)
    parser.add_argument(
        "--noise",
        nargs="?",
        type=_copies,
        const=DEFAULT_COPIES,
        metavar="N",
        help="in place of a tolerance, allow each field five times the rounding noise of N copies "
        "of the sample (default: %(const)s)",
    )
    add_report_options(parser)


def execute(arguments: argparse.Namespace) -> int:
    try:
        return _by_noise(arguments) if arguments.noise else _by_tolerance(arguments)
    except _NotTheSample as error:
        print(f"The sample did not finish, as it did in 1966: {error}")
        return DIFFERENT


def _by_tolerance(arguments: argparse.Namespace) -> int:
    try:
        printout = sample_printout(arguments.arithmetic)
    except ValueError as error:
        raise _NotTheSample(error) from None
    ours = golden.read_printout(printout, f"ours ({arguments.arithmetic})")
    return compare_and_report(golden.printed_pages(), ours, arguments)


def _by_noise(arguments: argparse.Namespace) -> int:
    if arguments.tolerance is not None or arguments.absolute:
        raise ValueError(
            "--noise sets each field's bound, so it takes no --tolerance or --absolute"
        )
    arithmetic, count = arguments.arithmetic, arguments.noise
    [other] = set(NAMES) - {arithmetic}
    as_html = wants_html(arguments)
    wanted = [(arithmetic, nudges) for nudges in range(count)] + as_html * [(other, 0)]
    # Opened first, so that a bad name is refused before the wait.
    with open_output(arguments.output) as stream:
        printouts = _fly(wanted)
        test = noise.judge_by_noise(golden.printed_pages(), printouts[:count])
        if as_html:
            from vmass.printouts.noise_html import html_report

            stream.writelines(
                html_report(test, arithmetic, printouts[-1], everything=arguments.all)
            )
        else:
            lines = text_report(test, arithmetic, everything=arguments.all)
            stream.writelines(f"{line}\n" for line in lines)
    return 0 if test.agrees else DIFFERENT


def _fly(wanted: list[tuple[str, int]]) -> list[golden.Printout]:
    from vmass.printouts.copies import fly_copies

    with Progress() as progress:
        try:
            texts = fly_copies(wanted, lambda share: progress.update("flying the copies", share))
        except ValueError as error:
            raise _NotTheSample(error) from None
    printouts = [
        golden.read_printout(text, copy[0]) for text, copy in zip(texts, wanted, strict=True)
    ]
    for number, printout in enumerate(printouts, 1):
        if not noise.has_same_lines(golden.printed_pages(), printout):
            raise _NotTheSample(f"copy {number} prints other lines; see `vmass verify`")
    return printouts


def _copies(text: str) -> int:
    if not noise.FEWEST_COPIES <= (count := positive_count(text)) <= _MOST_COPIES:
        raise argparse.ArgumentTypeError(
            f"{text!r} is not a number of copies from {noise.FEWEST_COPIES} to {_MOST_COPIES}"
        )
    return count
