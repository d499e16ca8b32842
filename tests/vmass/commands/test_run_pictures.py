"""The printout as a PDF and on a phone, and the picture of a flight."""

import io
import re
import subprocess
from datetime import datetime

import numpy as np
import pytest
from matplotlib.image import imread

import vmass
from cards.examples import example_bytes
from tests.conftest import needed_program
from vmass.decks import job_paths
from vmass.presentation.page import VERSION_LINE


def poppler(tool, *words):
    done = subprocess.run([needed_program(tool), *words], capture_output=True, check=True)
    assert done.stderr == b""
    return done.stdout


def test_the_pdf_holds_the_printout_at_the_printers_pitch(command, short_deck, tmp_path):
    deck, pdf = short_deck(blocks="123"), tmp_path / "pages.pdf"
    assert command("run", deck, "-o", pdf).status == 0
    pages = command("run", deck).out.split("\f")[1:]
    sheets = poppler("pdftotext", "-bbox", pdf, "-").decode().split("<page ")[1:]
    for page, sheet in zip(pages, sheets, strict=True):
        assert sheet.startswith('width="1071.000000" height="792.000000"')
        found = re.findall(r'xMin="(.*?)" yMin="(.*?)".*>(.+)</word>', sheet)
        top = min(float(y) for _, y, _ in found)
        # A line is 12 points and a column 7.2.
        cells = {
            (round((float(y) - top) / 12, 2), round((float(x) - 60.3) / 7.2, 2), word)
            for x, y, word in found
        }
        assert cells == {
            (row, word.start(), word[0])
            for row, line in enumerate(page.split("\n"))
            for word in re.finditer(r"\S+", line)
        }
    about = poppler("pdfinfo", "-isodates", pdf).decode()
    assert VERSION_LINE in about
    made = datetime.fromisoformat(re.search(r"CreationDate: +(\S+)", about)[1])
    assert abs(made.timestamp() - pdf.stat().st_mtime) < 3600


@pytest.mark.parametrize(("paper", "is_green"), [("green-bar", True), ("plain", False)])
def test_the_paper(command, short_deck, tmp_path, paper, is_green):
    command("run", short_deck(), "--paper", paper, "-o", tmp_path / "pages.pdf")
    png = poppler("pdftoppm", "-r", "20", "-l", "1", "-png", tmp_path / "pages.pdf")
    red, green = imread(io.BytesIO(png))[..., :2].mean(axis=(0, 1))
    assert (green > red + 0.01) == is_green


def test_the_error_page_is_a_pdf_too_whatever_the_card_holds(command, tmp_path):
    pdf = tmp_path / "error.pdf"
    deck = "月) Tj (\\ 1. 2.\n".encode() + example_bytes("sample")
    assert command("run", "-", "--strict", "-o", pdf, stdin=deck).status == 2
    assert "?) Tj (\\ 1. 2." in poppler("pdftotext", pdf, "-").decode()


@pytest.mark.parametrize("width", [320, 390, 800])
def test_a_phone_shows_every_number_whole(command, short_deck, tmp_path, browser, width):
    deck, html = short_deck(blocks="123"), tmp_path / "pages.html"
    command("run", deck, "-o", html)
    printout = command("run", deck).out
    with browser.new_context(viewport={"width": width, "height": 740}) as context:
        page = context.new_page()
        page.goto(html.as_uri())
        assert "".join(page.locator("pre").all_text_contents()) == printout.replace("\f", "")
        boxes = page.evaluate(
            "[...document.querySelectorAll('pre span')].filter(s => /\\dD/.test(s.textContent))"
            ".map(s => [s.getClientRects().length, s.getBoundingClientRect().right])"
        )
    assert len(boxes) == len(re.findall(r"\dD[ -]\d", printout))
    assert all(pieces == 1 and right < width for pieces, right in boxes)


def test_each_tie_joins_the_printed_spacecraft_and_virtual_mass(monkeypatch, tmp_path):
    deck = vmass.read_deck(io.BytesIO(example_bytes("sample"))).replace(accuracy=1e-6)
    pictures = []
    monkeypatch.setattr("modern_port.plotting.drawing.save", lambda it, *_: pictures.append(it))
    deck.write_printout(io.StringIO(), arithmetic="ieee", plot=tmp_path / "flight.png")
    (axes,) = pictures[0].axes
    (problem,) = vmass.run_deck(deck, "ieee").problems
    hours = [10, 20, 30, 40, 50, 55, 60, 70]
    rows = [np.argmin(abs(problem.times - hour)) for hour in hours]
    ends = [problem.printed[name][rows, :2] for name in ("position", "virtual_mass_position")]
    # The flight is tall, so y runs across and x down.
    ties = np.array(axes.collections[0].get_segments())[..., ::-1]
    assert ties == pytest.approx(np.stack(ends, axis=1), abs=1e-6)
    assert axes.yaxis_inverted()
    assert [text.get_text() for text in axes.texts] == [*map(str, hours), "Earth", "Moon"]


@pytest.mark.parametrize(
    "changes",
    [{}, {"STOP": "0. 3444. 938."}, {"then": [("PROBLEM", "2.")] * job_paths.MOST_PANELS}],
    ids=["short", "no step", "many problems"],
)
def test_any_deck_is_plotted_beside_its_printout(command, short_deck, tmp_path, changes):
    deck, plot = short_deck(**changes), tmp_path / "flight.svg"
    assert command("run", deck, "--plot", plot) == command("run", deck)
    assert plot.read_text("utf-8").count('id="axes_') == max(1, len(changes.get("then", ())))
