"""How much of a real OCR of the sample's 19 pages `vmass diff --transcription` lines up.

    python benchmarks/diff_ocr.py

Needs tesseract, and the DejaVu Sans Mono that comes with matplotlib. Each page is drawn at the
printer's 10 characters and 6 lines to the inch, and read by tesseract with no training or hints.

A field is lined up if it is set beside a number that shares at least half of its 12 digits,
whether or not the two are equal.
"""

import io
import os
import subprocess
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import matplotlib
from PIL import Image, ImageDraw, ImageFilter, ImageFont

import golden
import vmass
from golden.typed.placing import place
from vmass.printouts.copies import fly_copy

FONT = Path(matplotlib.get_data_path()) / "fonts" / "ttf" / "DejaVuSansMono.ttf"
# Dots to the inch, blur in dots, and tesseract's layout: 6 is one block of text, 3 its own guess.
SCANS = {
    "300 dpi, by rows": (300, 0.0, 6),
    "300 dpi, by tesseract's own layout": (300, 0.0, 3),
    "120 dpi and blurred, by rows": (120, 0.8, 6),
}


def scan(page: str, dpi: int, blur: float, layout: int) -> str:
    lines = page.split("\n")
    image = Image.new("L", (13 * dpi, (len(lines) + 6) * dpi // 6), "white")
    font = ImageFont.truetype(FONT, dpi / 10 / 0.602)  # a character is 0.602 em wide
    for number, line in enumerate(lines, 3):
        ImageDraw.Draw(image).text((dpi // 2, number * dpi / 6), line, "black", font)
    picture = io.BytesIO()
    image.filter(ImageFilter.GaussianBlur(blur)).save(picture, "PNG", dpi=(dpi, dpi))
    return subprocess.run(
        ["tesseract", "-", "-", "--psm", str(layout)],
        input=picture.getvalue(),
        env={**os.environ, "OMP_THREAD_LIMIT": "1"},
        capture_output=True,
        check=True,
    ).stdout.decode()


def lined_up(printout: str, text: str) -> int:
    rows = place(golden.read_printout(printout, "ours"), text.split("\n")).rows
    entries = ((row, column, each) for row in rows for column, each in enumerate(row.entries))
    return sum(row.likeness(column, each) >= 0.5 for row, column, each in entries if each)


def main() -> None:
    printout = fly_copy(("7094", 0))
    total = len(vmass.printed_pages())
    print(f"{f'Of {total} fields':36}{'lined up':>16}{'compared':>10}{'differ':>8}{'unplaced':>10}")
    for title, (dpi, blur, layout) in SCANS.items():
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            read = partial(scan, dpi=dpi, blur=blur, layout=layout)
            text = "".join(pool.map(read, printout.split("\f")[1:]))
        result = vmass.diff(
            io.StringIO(printout), io.StringIO(text), transcription=True, tolerance=0
        )
        count = lined_up(printout, text)
        unplaced = len(place(golden.read_printout(printout, "ours"), text.split("\n")).unplaced)
        print(
            f"{title:36}{count:8} {count / total:7.1%}{result.compared:10}"
            f"{len(result.differences):8}{unplaced:10}",
            flush=True,
        )


if __name__ == "__main__":
    main()
