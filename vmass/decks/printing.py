"""A job run with its printout going to a file, page by page, in any of the formats."""

import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Protocol

from cards.model import Deck
from cards.sense import senseless
from legacy.common import Written
from legacy.runtime.watchdog import ProgressReport
from modern_port.errors import InputError
from modern_port.files import (
    FileName,
    Target,
    is_file_name,
    open_binary_output,
    open_output,
    replacing,
)
from vmass.decks.page_text import AsaWriter, TextWriter
from vmass.decks.running import execute, raise_any, refuse_faulty
from vmass.decks.tracks import Track, TrackCollector
from vmass.decks.write_tables import CsvWriter, JsonWriter

FORMATS = ("text", "asa", "html", "pdf", "csv", "json")
PAPERS = ("green-bar", "plain")
PLOT_ENDINGS = (".png", ".svg", ".pdf")
_MOST_POINTS = 4096

_Plotter = Callable[[int, Track], None]


class Writer(Protocol):
    def __call__(self, written: Written, /) -> None: ...

    def finish(self) -> None: ...


def print_job(
    deck: Deck,
    target: Target,
    format: str,
    *,
    arithmetic: str,
    max_steps: int,
    paper: str,
    plot: FileName | None,
    progress: ProgressReport | None,
) -> None:
    _check_options(target, paper, plot)
    # A bad or missing card alone is left for the 1966 program to print its error page.
    if senseless(deck):
        refuse_faulty(deck)
    with ExitStack() as files:
        stream, writer = _open_writer(files, target, format, deck, arithmetic, paper)
        plotters: list[_Plotter] = [writer.plot] if hasattr(writer, "plot") else []
        if plot is not None and deck.problems:
            plotters.append(files.enter_context(_plotting(deck, plot)))

        def draw(problem: int, track: Track) -> None:
            for plotter in plotters:
                plotter(problem, track)

        def report(problem: int, fraction: float) -> None:
            stream.flush()
            if progress:
                progress(problem, fraction)

        wrap = TrackCollector(draw, _MOST_POINTS) if plotters else None
        errors = execute(
            deck, arithmetic, [writer], max_steps=max_steps, progress=report, wrap=wrap
        )
        writer.finish()
        stream.flush()
        # A table has no error page, so an incomplete one must not replace a good file.
        if format in ("csv", "json"):
            raise_any(errors)
    raise_any(errors)


def _check_options(target: Target, paper: str, plot: FileName | None) -> None:
    if not isinstance(paper, str) or paper not in PAPERS:
        raise InputError(f"paper must be {' or '.join(PAPERS)}, not {paper!r:.60}")
    if plot is None:
        return
    if not is_file_name(plot) or Path(plot).suffix.lower() not in PLOT_ENDINGS:
        raise InputError(f"{plot!s:.200}: a plot's name must end in {', '.join(PLOT_ENDINGS)}")
    if is_file_name(target) and os.path.realpath(target) == os.path.realpath(plot):
        raise InputError(f"{plot}: the output and the plot need different names")


def _open_writer(
    files: ExitStack, target: Target, format: str, deck: Deck, arithmetic: str, paper: str
) -> tuple[IO[str] | IO[bytes], Writer]:
    if format == "pdf":
        from vmass.decks.write_pdf import PdfWriter

        binary = files.enter_context(open_binary_output(target))
        return binary, PdfWriter(binary, Path(deck.name).name, arithmetic, paper)
    stream = files.enter_context(open_output(target))
    match format:
        case "html":
            from vmass.decks.write_html import HtmlWriter

            return stream, HtmlWriter(stream, deck, arithmetic, paper)
        case "asa":
            return stream, AsaWriter(stream)
        case "csv":
            return stream, CsvWriter(stream)
        case "json":
            return stream, JsonWriter(stream, arithmetic)
    return stream, TextWriter(stream)


@contextmanager
def _plotting(deck: Deck, name: FileName) -> Iterator[_Plotter]:
    """A missing library or a bad name shows at once. The picture is drawn when the job ends."""
    from modern_port.plotting.drawing import save
    from vmass.decks.job_paths import MOST_PANELS, flight_picture

    tracks: list[Track] = []

    def keep(_: int, track: Track) -> None:
        if len(tracks) < MOST_PANELS:
            tracks.append(track)

    with replacing(name) as draft:
        yield keep
        flights = list(zip(deck.problems, tracks, strict=False))
        save(flight_picture(flights, len(deck.problems)), draft, Path(name).suffix)
