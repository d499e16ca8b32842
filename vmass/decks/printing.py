"""A job run with its printout going to a file, page by page, in any of the formats."""

from pathlib import Path
from typing import Protocol, TextIO

from cards.model import Deck
from cards.sense import senseless
from legacy.common import Written
from legacy.runtime.linker import Wrapper
from legacy.runtime.watchdog import ProgressReport
from modern_port.files import Target, open_output
from vmass.decks.page_text import AsaWriter, TextWriter
from vmass.decks.running import execute, raise_any, refuse_faulty
from vmass.decks.write_tables import CsvWriter, JsonWriter

FORMATS = ("text", "asa", "html", "csv", "json")


class Writer(Protocol):
    def __call__(self, written: Written, /) -> None: ...

    def finish(self) -> None: ...


def print_job(
    deck: Deck,
    target: Target | None,
    format: str,
    *,
    arithmetic: str,
    max_steps: int,
    progress: ProgressReport | None,
) -> None:
    # A bad or missing card alone is left for the 1966 program to print its error page.
    if senseless(deck):
        refuse_faulty(deck)
    with open_output(target) as stream:
        writer, wrap = _writer(format, stream, deck.name, arithmetic)

        def report(problem: int, fraction: float) -> None:
            stream.flush()
            if progress:
                progress(problem, fraction)

        errors = execute(
            deck, arithmetic, [writer], max_steps=max_steps, progress=report, wrap=wrap
        )
        writer.finish()
        stream.flush()
        # A table has no error page, so an incomplete one must not replace a good file.
        if format in ("csv", "json"):
            raise_any(errors)
    raise_any(errors)


def _writer(
    format: str, stream: TextIO, deck_name: str, arithmetic: str
) -> tuple[Writer, Wrapper | None]:
    match format:
        case "html":
            from vmass.decks.write_html import HtmlWriter

            page = HtmlWriter(stream, Path(deck_name).name, arithmetic)
            return page, page.wrap
        case "asa":
            return AsaWriter(stream), None
        case "csv":
            return CsvWriter(stream), None
        case "json":
            return JsonWriter(stream, arithmetic), None
    return TextWriter(stream), None
