"""`vmass run`: a deck in, the 1966 printout out."""

import argparse
from pathlib import Path
from typing import Protocol, TextIO

from cards.sense import senseless
from legacy.common import Written
from legacy.runtime.linker import Wrapper
from modern_port.files import open_output, refuse_overwriting
from vmass.commands.deck_input import add_job, load_deck
from vmass.decks import running
from vmass.decks.page_text import AsaWriter, TextWriter
from vmass.decks.write_tables import CsvWriter, JsonWriter
from vmass.presentation.console import Progress

FORMATS = ("text", "asa", "html", "csv", "json")


class Writer(Protocol):
    def __call__(self, written: Written, /) -> None: ...

    def finish(self) -> None: ...


def configure(parser: argparse.ArgumentParser) -> None:
    add_job(parser)
    parser.add_argument(
        "--format",
        choices=FORMATS,
        default="text",
        help="text (the default) starts a page with a form feed; asa keeps the carriage control "
        "in column 1; html adds paper and a plot; csv and json hold the printed numbers",
    )


def execute(arguments: argparse.Namespace) -> int:
    refuse_overwriting(arguments.deck, arguments.output)
    deck = load_deck(arguments.deck, strict=arguments.strict)
    # A bad or missing card alone is left for the 1966 program to print its error page.
    if senseless(deck):
        running.refuse_faulty(deck)
    with open_output(arguments.output) as stream, Progress() as progress:
        writer, wrap = _writer(arguments, deck.name, stream)

        def printer(written: Written) -> None:
            if stream.isatty():
                progress.clear()
            writer(written)

        def report(problem: int, fraction: float) -> None:
            stream.flush()
            progress.update(f"problem {problem}", fraction)

        errors = running.execute(
            deck,
            arguments.arithmetic,
            [printer],
            max_steps=arguments.max_steps,
            progress=report,
            wrap=wrap,
        )
        writer.finish()
        stream.flush()
        # A table has no error page, so an incomplete one must not replace a good file.
        if arguments.format in ("csv", "json"):
            running.raise_any(errors)
    running.raise_any(errors)
    return 0


def _writer(
    arguments: argparse.Namespace, deck_name: str, stream: TextIO
) -> tuple[Writer, Wrapper | None]:
    match arguments.format:
        case "html":
            from vmass.decks.write_html import HtmlWriter

            page = HtmlWriter(stream, Path(deck_name).name, arguments.arithmetic)
            return page, page.wrap
        case "asa":
            return AsaWriter(stream), None
        case "csv":
            return CsvWriter(stream), None
        case "json":
            return JsonWriter(stream, arguments.arithmetic), None
    return TextWriter(stream), None
