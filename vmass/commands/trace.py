"""`vmass trace`: what each statement does to the V and F arrays."""

import argparse
import re

from modern_port.files import refuse_overwriting
from vmass.commands.deck_input import add_job, reported_deck
from vmass.commands.options import finite_number
from vmass.decks.tracing import FORMATS, write_trace
from vmass.presentation.console import Progress


def configure(parser: argparse.ArgumentParser) -> None:
    add_job(parser)
    parser.add_argument(
        "--steps",
        type=_step_spans,
        action="extend",
        default=[],
        metavar="LIST",
        help="steps to show, such as 0-2,100; step 0 is the start (default: 0-1)",
    )
    parser.add_argument(
        "--times",
        type=lambda text: [finite_number(part) for part in text.split(",")],
        action="extend",
        default=[],
        metavar="LIST",
        help="show the steps that reach these trajectory times, such as 5,38.9",
    )
    parser.add_argument("--problem", type=int, metavar="N", help="only the problem numbered N")
    parser.add_argument("--octal", action="store_true", help="show each value's two 7094 words")
    parser.add_argument(
        "--every-store",
        action="store_true",
        help="show each value as it is stored, and not only those that a call leaves changed",
    )
    parser.add_argument("--format", choices=FORMATS, help="default: the ending of -o, or text")


def execute(arguments: argparse.Namespace) -> int:
    refuse_overwriting(arguments.deck, arguments.output)
    deck = reported_deck(arguments.deck, strict=arguments.strict)
    names = ("steps", "times", "problem", "octal", "every_store", "arithmetic", "max_steps")
    with Progress() as progress, progress.below_output():
        write_trace(
            deck,
            "-" if arguments.output is None else arguments.output,
            arguments.format,
            progress=lambda problem, fraction: progress.update(f"problem {problem}", fraction),
            **{name: getattr(arguments, name) for name in names},
        )
    return 0


def _step_spans(text: str) -> list[range]:
    spans = []
    for part in text.split(","):
        ends = re.fullmatch(r"\s*(\d{1,15})(?:-(\d{1,15}))?\s*", part)
        span = range(int(ends[1]), int(ends[2] or ends[1]) + 1) if ends else range(0)
        if not span:
            raise argparse.ArgumentTypeError(f"{part!r} is not a step, or a span such as 10-12")
        spans.append(span)
    return spans
