"""The printout on line-printer paper, with a plot of each problem."""

import io
import re
from html import escape
from pathlib import Path
from typing import TextIO

from cards.model import Deck
from legacy.common import Written
from vmass.decks.tracks import Track
from vmass.presentation.page import PAGE_END, figure, page_start

# Inches: narrow enough that its labels can be read on a phone.
_PLOT_WIDTH = 5.2
# Each has a blank inside it, at which a narrow screen must not break the line.
_NUMBER = re.compile(r"-?\d\.\d+D[ +-]\d+|[XYZ] - COMP\.|RESULTANT")
_WORD = re.compile(r"(?:PAGE|PROBLEM) +-?\d+|(?:\b[A-Z] )+[A-Z]\b")


class HtmlWriter:
    """Streams the sheets. Its `plot` must be given each problem's track, as the problem ends."""

    def __init__(self, stream: TextIO, deck: Deck, arithmetic: str, paper: str) -> None:
        self._stream, self._problems = stream, iter(deck.problems)
        self._in_problem = self._in_sheet = False
        self._paper = "sheet plain" if paper == "plain" else "sheet"
        stream.write(page_start(f"Virtual Mass Program: {Path(deck.name).name}", "paper"))
        stream.write(f"<p>Computed in {escape(arithmetic.upper())} arithmetic.</p>\n")

    def __call__(self, written: Written) -> None:
        for record in written.records:
            if record.startswith("1"):
                self._start_sheet()
            line = _NUMBER.sub(r"<span>\g<0></span>", escape(record[1:].rstrip(" ")))
            self._stream.write(_WORD.sub(r'<span class="word">\g<0></span>', line) + "\n")

    def finish(self) -> None:
        self._end_problem("")
        self._stream.write(PAGE_END)

    def plot(self, problem: int, track: Track) -> None:
        try:
            from modern_port.plotting.drawing import save
            from vmass.decks.job_paths import flight_picture
        except ModuleNotFoundError:
            self._end_problem(f"<p>Problem {problem} has no plot, which needs matplotlib.</p>\n")
            return
        svg = io.StringIO()
        save(flight_picture([(next(self._problems), track)], width=_PLOT_WIDTH), svg, ".svg")
        caption = (
            f"Problem {problem} on the inertial x-y plane. At each time marked, a dashed line ties"
            " the spacecraft to its virtual mass."
        )
        self._end_problem(figure(svg.getvalue(), caption))

    def _start_sheet(self) -> None:
        self._end_sheet()
        if not self._in_problem:
            self._stream.write('<section class="problem">\n')
        self._stream.write(f'<div class="{self._paper}"><pre>')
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
