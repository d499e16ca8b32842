"""The study as one self-contained page."""

import re
from collections import Counter
from html import escape

from vmass.presentation.page import PAGE_END, figure, page_start
from vmass.study import in_plane
from vmass.study.charts import Chart
from vmass.study.claims import Claim, Verdict
from vmass.study.further.answer import Answer
from vmass.study.runs import TUNING_GAIN
from vmass.study.write_charts import chart_svg

_INTRODUCTION = """\
<p>In chapter IV of <cite>Virtual Mass Technique for Computing Space Trajectories</cite>
(Martin ER 14045, 1966), D. H. Novak tunes his method on a 70-hour flight from the Earth to the
Moon. This page <a href="#experiments">flies those experiments again</a>, and then makes
<a href="#further">the five further studies</a> with which the report ends. Every number and
verdict on it was computed when the page was made, and each figure's points are in the CSV file
named under it.</p>
<h2 id="experiments">Part 1. The experiments</h2>
<p>The measure of accuracy is the Jacobi constant C<sub>J</sub>, which the true motion
keeps. C2 is the step, in radians about the virtual mass. C1 places the magnitude held over a
step between its first and last values. C3 stretches the conic's flight time.</p>
"""

_VERDICT_RULE = """\
A number in a claim is confirmed if our own, rounded to as many digits, is the same. A claim holds
in part if only some of what it says is so, or if it is so in only some of the runs."""

_ACCURACY_NOTE = f"""\
<p>Figures 13 to 15 come from the line-for-line port, in IEEE doubles unless marked. Figures 10
to 12 need controls that the final program dropped, so they come from a plain second-order step
that follows the port at the final settings. The report gives no C2 for Figures 11 and 12; ours
is {TUNING_GAIN}.</p>
"""

_MASS_NOTE = f"""\
<p>The report gives no initial state for its in-plane flight, so <strong>ours is a
stand-in</strong>: the sample's Earth and Moon, and a horizontal start at {in_plane.SPEED:g} nmi/h,
{in_plane.RADIUS:g} nmi from the Earth's centre and {in_plane.ANGLE_DEGREES:g}° from +x.
Compare the shapes, not the numbers.</p>
"""

_FURTHER_NOTE = """\
<h2 id="further">Part 2. The five further studies</h2>
<p>In chapter VII, Novak suggests five more studies. Each of his ideas is tried here with the
modern port. An idea pays if it passes both of the tests named under its verdict, and pays in
part if it passes one.</p>
"""


def study_page(
    claims: list[Claim], accuracy: list[Chart], mass: list[Chart], answers: list[Answer]
) -> str:
    counts = Counter(claim.verdict for claim in claims)
    tally = "; ".join(f"{verdict}: {counts[verdict]}" for verdict in Verdict).capitalize()
    return "".join(
        [
            page_start("The 1966 experiments, run again", "study"),
            _INTRODUCTION,
            f"<h3>The report's claims</h3>\n<p>{tally}. {_VERDICT_RULE}</p>\n",
            *map(_claim, claims),
            f"<h3>Accuracy</h3>\n{_ACCURACY_NOTE}{_gallery(accuracy)}",
            f"<h3>The virtual mass in flight</h3>\n{_MASS_NOTE}{_gallery(mass)}",
            _FURTHER_NOTE,
            *map(_answer, answers),
            PAGE_END,
        ]
    )


def _claim(claim: Claim) -> str:
    return (
        f'<section class="claim {claim.verdict.name.lower()}">'
        f"<p><b>1966</b> {_typeset(claim.claim)} <cite>{claim.source}.</cite></p>"
        f"<p><b>Measured</b> {_typeset(claim.measured)}</p>"
        f'<p class="verdict">{claim.verdict.capitalize()}</p></section>\n'
    )


def _answer(answer: Answer) -> str:
    findings = "</p>\n<p>".join(map(_typeset, answer.findings))
    tests = "".join(
        f"<li>{_typeset(test)} <strong>{'Yes' if is_passed else 'No'}.</strong></li>"
        for test, is_passed in answer.tests.items()
    )
    return (
        f"<h3>{escape(answer.title)}</h3>\n"
        f'<section class="answer {answer.verdict.name.lower()}">\n<div>\n'
        f"<p><b>Question</b> {_typeset(answer.question)} <cite>{answer.source}.</cite></p>\n"
        f'<p class="verdict">{answer.payoff.capitalize()}</p>\n<ul>{tests}</ul>\n'
        f"<p><b>Method</b> {_typeset(answer.method)}</p>\n"
        f"<p><b>Measured</b> {findings}</p>\n</div>\n{_figure(answer.chart)}</section>\n"
    )


def _typeset(text: str) -> str:
    html = escape(text).replace("C_J", "C<sub>J</sub>").replace(" = ", "&nbsp;=&nbsp;")
    return re.sub(r"(\d)e-0?(\d+)", r"\1&times;10<sup>&minus;\2</sup>", html)


def _gallery(charts: list[Chart]) -> str:
    return f'<div class="gallery">\n{"".join(map(_figure, charts))}</div>\n'


def _figure(chart: Chart) -> str:
    return figure(chart_svg(chart), f"{chart.caption} ({chart.name}.csv)")
