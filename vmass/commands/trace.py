"""`vmass trace`: what each routine does to the V and F arrays."""

import argparse
import re

from legacy.runtime.tracer import Call
from modern_port.files import open_output, refuse_overwriting
from vmass.commands.deck_input import add_job, load_deck
from vmass.commands.options import finite_number
from vmass.decks.running import refuse_faulty
from vmass.decks.tracing import Selection, trace
from vmass.decks.write_trace import TraceWriter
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
        type=_times,
        action="extend",
        default=[],
        metavar="LIST",
        help="show the steps that reach these trajectory times, such as 5,38.9",
    )
    parser.add_argument("--problem", type=int, metavar="N", help="only the problem numbered N")
    parser.add_argument("--octal", action="store_true", help="show each value's two 7094 words")


def execute(arguments: argparse.Namespace) -> int:
    if arguments.octal and arguments.arithmetic != "7094":
        raise ValueError("--octal shows the 7094's words, so it needs --arithmetic 7094")
    refuse_overwriting(arguments.deck, arguments.output)
    deck = load_deck(arguments.deck, strict=arguments.strict)
    refuse_faulty(deck)
    selection = Selection(deck, arguments.steps, arguments.times, arguments.problem)
    with open_output(arguments.output) as stream, Progress() as progress:
        writer = TraceWriter(stream, words=arguments.octal)

        def show(call: Call) -> None:
            if stream.isatty():
                progress.clear()
            writer(call)

        trace(
            deck,
            selection,
            show,
            arithmetic=arguments.arithmetic,
            max_steps=arguments.max_steps,
            progress=lambda problem, fraction: progress.update(f"problem {problem}", fraction),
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


def _times(text: str) -> list[float]:
    return [finite_number(part) for part in text.split(",")]
