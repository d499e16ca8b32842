"""The printout on line-printer paper, with a plot of each problem."""

from html import escape
from typing import TextIO

from legacy.common import Written
from modern_port.plotting import drawing
from vmass.decks.job_paths import HEIGHT, draw_tracks
from vmass.decks.tracks import Track, TrackCollector
from vmass.presentation.page import PAGE_END, figure, page_start

_MOST_POINTS = 4096


class HtmlWriter:
    """Streams the sheets. Its `wrap` must be linked into the job, to follow the steps."""

    def __init__(self, stream: TextIO, deck_name: str, arithmetic: str) -> None:
        self._stream = stream
        self._in_problem = self._in_sheet = False
        self.wrap = TrackCollector(self._plot, _MOST_POINTS)
        stream.write(page_start(f"Virtual Mass Program: {deck_name}", "paper"))
        stream.write(f"<p>Computed in {escape(arithmetic.upper())} arithmetic.</p>\n")

    def __call__(self, written: Written) -> None:
        for record in written.records:
            if record.startswith("1"):
                self._start_sheet()
            self._stream.write(escape(record[1:].rstrip(" ")) + "\n")

    def finish(self) -> None:
        self._end_problem("")
        self._stream.write(PAGE_END)

    def _plot(self, problem: int, track: Track) -> None:
        axes = drawing.new_axes("", "", height=HEIGHT)
        draw_tracks(axes, [(problem, track)])
        caption = f"Problem {problem} on the inertial x-y plane. Each path ends in a dot."
        self._end_problem(figure(drawing.as_svg(axes), caption))

    def _start_sheet(self) -> None:
        self._end_sheet()
        if not self._in_problem:
            self._stream.write('<section class="problem">\n')
        self._stream.write('<div class="sheet"><pre>')
        self._in_problem = self._in_sheet = True

    def _end_sheet(self) -> None:
        if self._in_sheet:
            self._stream.write("</pre></div>\n")
        self._in_sheet = False

    def _end_problem(self, plot: str) -> None:
        self._end_sheet()
        if self._in_problem:
            self._stream.write(f"{plot}</section>\n")
        self._in_problem = False
