"""The printout as a PDF, at the size of the line printer's own sheets."""

from typing import BinaryIO

from reportlab.pdfgen.canvas import Canvas

from legacy.common import Written
from vmass.presentation.page import VERSION_LINE

# Lengths are points. Courier of 12 points has 10 characters to the inch, and 6 lines.
_INCH = 72
_LINE = 12
_WIDTH, _HEIGHT = 14.875 * _INCH, 11 * _INCH
_LEFT = (_WIDTH - 13.2 * _INCH) / 2
_TOP_LINES, _MOST_LINES = 3, 61
_BAR = 3 * _LINE
_STRIP = _INCH / 2


class PdfWriter:
    """One sheet to a page. The library writes the file only when it has them all."""

    def __init__(self, stream: BinaryIO, deck_name: str, arithmetic: str, paper: str) -> None:
        self._canvas = Canvas(stream, (_WIDTH, _HEIGHT), pageCompression=1)
        self._canvas.setTitle(
            f"Virtual Mass Program: {deck_name}".encode(errors="replace").decode()
        )
        self._canvas.setSubject(f"Computed in {arithmetic.upper()} arithmetic")
        self._canvas.setCreator(VERSION_LINE)
        self._canvas.setAuthor("")
        self._lines: list[str] = []
        self._draw_form(paper)

    def __call__(self, written: Written) -> None:
        for record in written.records:
            if record.startswith("1") or len(self._lines) == _MOST_LINES:
                self._end_sheet()
            # The printer had no other characters, and nor has the font.
            self._lines.append(record[1:].rstrip(" ").encode("ascii", "replace").decode())

    def finish(self) -> None:
        self._end_sheet()
        self._canvas.save()

    def _end_sheet(self) -> None:
        if not self._lines:
            return
        self._canvas.doForm("paper")
        text = self._canvas.beginText(_LEFT, _HEIGHT - (_TOP_LINES + 0.72) * _LINE)
        text.setFont("Courier", _LINE, leading=_LINE)
        text.textLines(self._lines, trim=0)
        self._canvas.drawText(text)
        self._canvas.showPage()
        self._lines = []

    def _draw_form(self, paper: str) -> None:
        """What the stationer printed: bars three lines high, and the sprocket holes."""
        canvas = self._canvas
        canvas.beginForm("paper")
        if paper == "green-bar":
            canvas.setFillColor("#e3f1df")
            for bottom in range(2 * _BAR, _HEIGHT - _BAR, 2 * _BAR):
                canvas.rect(_STRIP, bottom, _WIDTH - 2 * _STRIP, _BAR, stroke=0, fill=1)
            canvas.setFillColor("#c9cdc4")
            for y in range(_BAR // 2, _HEIGHT, _BAR):
                for x in _STRIP / 2, _WIDTH - _STRIP / 2:
                    canvas.circle(x, y, 5 / 64 * _INCH, stroke=0, fill=1)
        # An empty ActualText keeps this line out of what is copied, which is then the printout.
        # The file's metadata has it too.
        canvas.addLiteral("/Span <</ActualText ()>> BDC")
        canvas.setFillColor("#70767d")
        canvas.setFont("Helvetica", 7)
        canvas.drawRightString(_WIDTH - _LEFT, _LINE, VERSION_LINE)
        canvas.addLiteral("EMC")
        canvas.endForm()
