"""Runs the port on each deck of the suite, and judges what it printed."""

import io
import math
import re
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest

from legacy.formats import d_field
from legacy.fortran import IEEE
from vmass.ports.expected import Expected, Machines, Mismatch, judged_lines, our_pages
from vmass.ports.lines import TITLE, Line, field_texts, read_lines
from vmass.ports.program import Output, Port, printable
from vmass.ports.results import PortDeck
from vmass.ports.suite import CASES, CIRCLE, SAMPLE, Case
from vmass.printouts.calls import diff

_SECONDS_FOR_FIRST, _SECONDS, _SECONDS_FOR_SAMPLE = 20.0, 5.0, 120.0
# The scan has lost LINPGE. With any of these, the sample's pages break as they did in 1966.
# So they do with 59 and 61, but those print what a line count that is one off prints.
_PAGE_LENGTHS = (*range(53, 59), *range(62, 90))

# A deck also gets this many times the slowest deck's time so far.
_PATIENCE, _LEAST_SECONDS = 20, 0.5
_MOST_LINES = 400
_MOST_ROUNDING = 1e-14
_COLUMNS = ("x", "y", "z", "resultant")
_FIELD = re.compile(r"  [- ]\d\.\d{11}D[- ]\d\d")
_UNSCALED = re.compile(r"0\.[1-9]\d{10}D|D-38")
_NOT_RUN = Output("", "missing", "not run, since the port printed nothing before it hung")

Progress = Callable[[str, float], object]


@dataclass
class Trial:
    """A deck, with our printout and the port's."""

    expected: Expected
    output: Output
    excuse: str = ""
    """Why the deck is not judged."""

    @property
    def case(self) -> Case:
        return self.expected.case

    @cached_property
    def lines(self) -> list[Line]:
        """The port's, without what a monitor or a run-time library printed after the last."""
        lines = judged_lines(self.case, self.output.text, _MOST_LINES)
        while len(lines) > len(self.expected.rows) and not lines[-1].is_of_1966:
            lines.pop()
        return lines

    @property
    def is_cut_short(self) -> bool:
        """Whether the port would have printed more than we have."""
        count = len(read_lines(self.output.text, _MOST_LINES + 1))
        is_long = count > _MOST_LINES and len(self.lines) > len(self.expected.rows)
        return is_long or bool(_breakdown(self.case, self.output))

    @cached_property
    def mismatch(self) -> Mismatch | None:
        return self.expected.mismatch(self.lines)

    @property
    def has_wrong_line(self) -> bool:
        return self.mismatch is not None and self.mismatch.line < len(self.lines)

    @property
    def fails(self) -> bool:
        return not self.excuse and bool(self.mismatch or _breakdown(self.case, self.output))

    def line_pair(self) -> tuple[Line | None, Line | None]:
        """Our line and the port's, at the mismatch."""
        index = self.mismatch.line if self.mismatch else math.inf
        ours, theirs = (
            next((line for place, line in enumerate(lines) if place == index), None)
            for lines in (self.expected.lines, self.lines)
        )
        return ours, theirs

    def quantity(self) -> str:
        """The first thing that is wrong, in words."""
        ours, theirs = self.line_pair()
        field = self.mismatch.field if self.mismatch else None
        if ours and theirs and field is not None:
            name = ours.name
            if " . ." in ours.text:
                name += f", {_COLUMNS[field]}"
            elif len(ours.numbers) > 1:
                name += f", value {field + 1}"
            wrong, right = (field_texts(line)[field] for line in (theirs, ours))
            return f"page {ours.page}: {name} is {wrong}, and should be {right}"
        if ours and theirs:
            wrong, right = (
                " ".join(line.text.split()) if ours.name == theirs.name else line.name
                for line in (theirs, ours)
            )
            return f'page {ours.page}: "{printable(wrong)[:80]}" stands in place of "{right}"'
        if theirs:
            return f'page {theirs.page}: "{printable(theirs.name)[:80]}" comes after the end'
        if ours and self.lines:
            return f'page {ours.page}: the printout ends before "{ours.name}"'
        return "it printed nothing" if ours else ""

    def result(self) -> PortDeck:
        case = self.case
        if not self.fails:
            return PortDeck(case.name, case.purpose, True, self.excuse, case.text)
        breakdown = _breakdown(case, self.output)
        quantity = self.quantity() if self.has_wrong_line or not breakdown else ""
        causes = (breakdown, _not_numbers(self.lines), quantity)
        ours, theirs = (printable(line.text) if line else None for line in self.line_pair())
        cause = "; ".join(filter(None, causes))
        return PortDeck(case.name, case.purpose, False, cause, case.text, ours, theirs)


def _breakdown(case: Case, output: Output) -> str:
    # The 1966 program has no STOP. It ends when a READ finds no card, which some call an error.
    if output.ending == "status" and (case.ends_in_error or "end of file" in output.cause.lower()):
        return "" if output.text.strip() else output.cause
    return output.cause


def _not_numbers(lines: list[Line]) -> str:
    numbers = [number for line in lines for number in line.numbers]
    if any(map(math.isnan, numbers)):
        return "it printed NaN"
    return "it printed an infinity" if any(map(math.isinf, numbers)) else ""


def run_suite(
    port: Port, machines: Machines, timeout: float | None, progress: Progress
) -> tuple[list[Trial], PortDeck]:
    """The trials of the short decks, and the result of the sample."""
    trials: list[Trial] = []
    slowest, has_failed = 0.0, False
    for done, case in enumerate((*CASES, SAMPLE)):
        progress("running the decks", done / (len(CASES) + 1))
        if trials and not (slowest or trials[0].output.text):
            output = _NOT_RUN
        else:
            start = time.monotonic()
            output = port(case, _limit(case, timeout, slowest, trials if has_failed else None))
            if output.ending != "hung":
                slowest = max(slowest, time.monotonic() - start, 1e-6)
        if case is not SAMPLE:
            trials.append(Trial(Expected(case, machines), output))
            has_failed = has_failed or (trials[-1].fails and not case.needs_exactness)
    _excuse(trials)
    return _at_its_page_length(trials, machines), _judge_sample(output)


def _limit(case: Case, timeout: float | None, slowest: float, failed: list[Trial] | None) -> float:
    """A deck's seconds. Once the verdict is settled, a port that hangs is not waited for long."""
    if case is SAMPLE:
        patience = _PATIENCE**2 * slowest
        limit = timeout or _SECONDS_FOR_SAMPLE + patience
        has_hung = failed and any(trial.output.ending == "hung" for trial in failed)
        least = _LEAST_SECONDS * (2 if has_hung else 10)
    else:
        patience, least = _PATIENCE * slowest, _LEAST_SECONDS
        limit = timeout or (_SECONDS + patience if slowest else _SECONDS_FOR_FIRST)
    return min(limit, least + patience) if failed else limit


def _excuse(trials: list[Trial]) -> None:
    circle = next(trial for trial in trials if trial.case is CIRCLE)
    vectors = (line.numbers for line in circle.lines if line.label == "ECCENTRICITYVECTOR")
    is_inexact = 0 < max(map(abs, next(vectors, ())), default=0) < _MOST_ROUNDING
    for trial in trials:
        if is_inexact and trial.case.needs_exactness and trial.output.ending != "missing":
            trial.excuse = "not judged: this port's rounding keeps it from the branch"
        elif trial.case.ends_in_error and trial.output.ending == "refused":
            trial.excuse = "not judged: the port raised DeckError, and gave no pages"


def _at_its_page_length(trials: list[Trial], machines: Machines) -> list[Trial]:
    """The trials against our port with another LINPGE, if one puts every heading right."""

    def has_wrong_break(trial: Trial) -> bool:
        labels = [line.label for line in trial.line_pair() if line] if trial.fails else []
        return len(labels) == 2 and TITLE in labels

    def again(trial: Trial) -> Trial:
        twin = Trial(Expected(trial.case, machines), trial.output, trial.excuse)
        twin.lines = trial.lines
        return twin

    wrong = list(filter(has_wrong_break, trials))
    for length in _PAGE_LENGTHS if wrong else ():
        machines.constants = {"LINPGE": length}
        if not any(again(trial).fails for trial in wrong):
            others = list(map(again, trials))
            if not any(map(has_wrong_break, others)):
                return others
    machines.constants = {}
    return trials


def _judge_sample(output: Output) -> PortDeck:
    def result(cause: str, ours: str | None = None, theirs: str | None = None) -> PortDeck:
        return PortDeck(SAMPLE.name, SAMPLE.purpose, not cause, cause, SAMPLE.text, ours, theirs)

    if breakdown := _breakdown(SAMPLE, output):
        return result(breakdown)
    lines = judged_lines(SAMPLE, output.text)
    while lines and not lines[-1].is_of_1966:
        lines.pop()
    if not lines:
        return result("it printed nothing" if not output.text.strip() else "it printed no page")
    if cause := _not_numbers(lines):
        return result(cause)
    ours = our_pages(SAMPLE)
    for right, line in zip_longest(read_lines(ours), lines):
        shapes = [each and (each.label, len(each.numbers)) for each in (right, line)]
        if shapes[0] != shapes[1]:
            texts = [printable(each.text) if each else None for each in (right, line)]
            return result(f"page {(right or line).page} has other lines than in 1966", *texts)
    # With our blanks and our spelling, only the port's numbers can differ from 1966.
    numbers = (number for line in lines for number in line.numbers)
    pages = _FIELD.sub(
        lambda field: d_field(next(numbers), IEEE, scaled=not _UNSCALED.search(field[0])), ours
    )
    failures = diff("1966", io.StringIO(pages)).differences
    return result(f"against 1966, {failures[0]}" if failures else "")
