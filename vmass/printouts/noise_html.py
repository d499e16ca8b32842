"""The noise test as one HTML page, with a picture of it."""

from collections.abc import Iterator
from html import escape

from golden import Printout
from golden.noise import LIMIT, NoiseTest
from golden.printed import PAGE_COUNT
from modern_port.plotting.drawing import BLUE, GREY, ORANGE, as_svg, new_axes
from vmass.presentation.page import PAGE_END, figure, page_start, table
from vmass.printouts.noise_text import header, remarks, subject, tables, tally, verdict
from vmass.printouts.write_html import notes_section

_ASIDE = 0.19  # of a page, so that its two columns of marks do not hide each other


def html_report(
    test: NoiseTest, arithmetic: str, other: Printout | None, *, everything: bool
) -> Iterator[str]:
    """`other` is the sample in the other arithmetic, for the picture to show as well."""
    yield page_start(f"1966 against {subject(test, arithmetic)}, by rounding noise", "diff")
    style = "verdict" if test.agrees else "verdict fails"
    yield f'<p class="{style}">{escape(verdict(test, arithmetic))}</p>\n'
    yield (
        "<p>The copies of the sample differ in the last bits of their starting position. A field's "
        "noise is its scatter over them, joined with half a unit of its last printed digit. No "
        "digit of 1966 goes into it. A language model read the 1966 pages from the scan's OCR, and "
        "no person has checked that reading against the paper.</p>\n"
    )
    yield figure(
        _picture(test, other),
        f"Each legible field of 1966{f' and of {other.name}' if other else ''}, against the noise "
        f"of {arithmetic.upper()} arithmetic. The scale is logarithmic outside the band.",
    )
    yield table(("Count", "Of"), [(str(count), meaning) for count, meaning in tally(test)])
    yield from (f"<p>{escape(remark)}</p>\n" for remark in remarks(test))
    yield from notes_section(test.notes, everything=everything)
    for caption, rows in tables(test, everything=everything):
        yield f'<h2>{caption}</h2>\n<div class="fields">{table(header(test), rows)}</div>\n'
    yield PAGE_END


def _picture(test: NoiseTest, other: Printout | None) -> str:
    origin = "the run" if test.run else "the copies' mean"
    axes = new_axes("Page", f"Distance from {origin}, in noises", height=3.8)
    axes.axhspan(-LIMIT, LIMIT, color=GREY, alpha=0.2, linewidth=0, label=f"{LIMIT} noises")
    printed, others = (
        [field.noises for field in test.fields],
        test.noises_of(other) if other else [],
    )
    series = [("1966", printed, -_ASIDE, "o", BLUE)]
    if other:
        series.append((other.name, others, _ASIDE, "x", ORANGE))
    for name, noises, aside, marker, colour in series:
        pages = [field.place.page + aside for field in test.fields]
        axes.plot(pages, noises, marker, color=colour, markersize=2.5, mew=0.7, label=name)
    reach = 1.4 * max([2 * LIMIT, *map(abs, printed + others)])
    axes.set_yscale("symlog", linthresh=LIMIT, linscale=0.8)
    if reach < 1000:
        ticks = [sign * size for size in (LIMIT, 10, 30, 100, 300) for sign in (-1, 1)]
        axes.set_yticks(
            [0, *ticks], [f"{tick}".replace("-", "\N{MINUS SIGN}") for tick in (0, *ticks)]
        )
    axes.minorticks_off()
    axes.set(ylim=(-reach, reach), xticks=range(1, PAGE_COUNT + 1, 2))
    return as_svg(axes)
