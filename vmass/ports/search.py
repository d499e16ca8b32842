"""Finds the slips with which our port prints what the other port printed.

Only a statement that every failing deck runs before its first wrong line can be at fault. Each
slip of those statements is run on the simplest failing deck, until its first number that differs
from the port's. The few that get past the wrong line are then run on every deck.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from enum import Enum, auto
from functools import cached_property

from legacy.common import Written
from legacy.formats import Format
from legacy.runtime.mutants import Crash, Endless, Items, Printer
from legacy.runtime.probes import Entry, statement_of
from legacy.runtime.slips import Slip, constants_in, slips_in
from legacy.runtime.statements import Statement, all_statements, line_counts
from vmass.ports.coverage import follow
from vmass.ports.expected import Expected, Machines, is_within, last_place
from vmass.ports.lines import Row, read_lines, rows_of
from vmass.ports.trials import Progress, Trial

# A slip must account for all but this share of the difference between the two ports.
_SHARE_UNEXPLAINED = 1e-6
_MOST_OF_A_STATEMENT = 12
_MOST_CONFIRMED = 1500
_MOST_WITH_NOISE = 40
_RAREST_COMMON = 0.14
_QUICK_DECKS = 2
_SECANT_STEPS = 12


class _Fit(Enum):
    SAME = auto()
    OTHER = auto()
    UNKNOWN = auto()
    """The same as far as it went, but with steps too many to follow."""


class _Stop(Exception):
    pass


class Evidence:
    """What the port printed for one deck, ready to be compared with many runs of ours."""

    def __init__(self, trial: Trial, machines: Machines) -> None:
        self.trial, self._machines = trial, machines
        self.matched = 0
        """How many of the port's lines the last run printed."""
        self._step_limit = 3 * trial.expected.steps + 12
        self._is_cut_short = trial.is_cut_short

    @cached_property
    def log(self) -> list[Entry]:
        """The statements that our port executes, until it has printed the first wrong line."""
        log: list[Entry] = []
        mismatch = self.trial.mismatch
        # Messages that are not judged could put the count ahead, so such decks are run whole.
        left = mismatch.line if mismatch and not self.trial.case.rounding_decides else math.inf

        def count(written: Written) -> None:
            nonlocal left
            left -= len(read_lines("\n".join(written.records)))
            if left < 0:
                raise _Stop

        with suppress(_Stop):
            follow(self.trial.case, log.append, count, self._machines.constants)
        return log

    @cached_property
    def statements(self) -> set[Statement]:
        return {
            *map(statement_of, {entry[:2]: entry for entry in self.log}.values()),
            line_counts(),
        }

    @cached_property
    def _bounds(self) -> list[tuple[str, tuple[float, ...], list[float]]]:
        expected, bounds, is_in_step = self.trial.expected, [], True
        for index, (label, numbers, _, _) in enumerate(self.trial.lines):
            ours = expected.rows[index] if index < len(expected.rows) else ("", ())
            is_in_step &= (ours[0], len(ours[1])) == (label, len(numbers))
            others = ours[1] if is_in_step else [0.0] * len(numbers)
            gaps = (abs(a - b) for a, b in zip(numbers, others, strict=True))
            slack = _SHARE_UNEXPLAINED * max(filter(math.isfinite, gaps), default=0)
            slack = slack + expected.noise[index] if is_in_step else slack / 100
            bounds.append((label, numbers, [slack + last_place(label, each) for each in numbers]))
        return bounds

    def fit(self, slip: Slip | None) -> _Fit:
        bounds, judged_as, previous = self._bounds, self.trial.case.judged_as, ""
        has_ended = is_broken = False
        self.matched = 0

        def compare(layout: Format, items: Items) -> None:
            nonlocal previous, has_ended, is_broken
            for printed, ours in rows_of(layout, items):
                label, previous = judged_as(printed, previous), printed
                if not label:
                    continue
                if self.matched == len(bounds):
                    has_ended = True
                    is_broken = is_broken or not math.isfinite(sum(ours))
                    if not self._is_cut_short or self.trial.has_wrong_line:
                        raise _Stop
                    continue
                right, theirs, allowed = bounds[self.matched]
                is_alike = label == right and len(ours) == len(theirs)
                if is_alike and self._machines.plain.marks_unset:
                    ours = [b if math.isnan(a) else a for a, b in zip(ours, theirs, strict=True)]
                if not (is_alike and all(map(is_within, ours, theirs, allowed))):
                    raise _Stop
                self.matched += 1

        ending = self.trial.output.ending
        try:
            self._run(compare, slip)
        except _Stop:
            return _Fit.SAME if has_ended and self._is_cut_short else _Fit.OTHER
        except Endless:
            is_whole = self.matched == len(bounds)
            return _Fit.SAME if is_whole and self._is_cut_short else _Fit.UNKNOWN
        except Crash:
            is_broken = True
        if self.matched < len(bounds) or (is_broken and not self._is_cut_short):
            return _Fit.OTHER
        # A port in a language that traps a division by zero stops where FORTRAN prints NaN.
        is_same = not self._is_cut_short or (is_broken and ending in ("crashed", "status"))
        return _Fit.SAME if is_same else _Fit.OTHER

    def fit_within_noise(self, slip: Slip) -> _Fit:
        """A slip can make the program so sensitive to rounding that it needs its own bounds."""
        if (fit := self.fit(slip)) is not _Fit.OTHER:
            return fit
        theirs = self.trial.lines
        ours = Expected(self.trial.case, self._machines, slip, self._step_limit)
        found = ours.mismatch(theirs)
        if found is None:
            return _Fit.OTHER if self._is_cut_short else _Fit.SAME
        return _Fit.UNKNOWN if ours.is_unstable_at(found.line) else _Fit.OTHER

    def row_with(self, slip: Slip, index: int) -> Row | None:
        rows: list[Row] = []

        def keep(layout: Format, items: Items) -> None:
            rows.extend(rows_of(layout, items))
            if len(rows) > index:
                raise _Stop

        with suppress(_Stop, Endless, Crash):
            self._run(keep, slip)
        return rows[index] if len(rows) > index else None

    def _run(self, printer: Printer, slip: Slip | None) -> None:
        machines, cards = self._machines, self.trial.case.cards
        machines.plain.run(cards, printer, slip, self._step_limit, constants=machines.constants)


class Search:
    """The search for one port's fault. Some deck must have failed after printing something."""

    def __init__(self, trials: Iterable[Trial], machines: Machines, progress: Progress) -> None:
        self._progress, self._machines = progress, machines
        self._decks = [Evidence(trial, machines) for trial in trials]
        failing = [deck for deck in self._decks if deck.trial.fails]
        self.probe = failing[0]
        """The first to fail, and so the simplest. Every slip is tried on it."""
        self.shortest = min(
            (deck.trial for deck in failing),
            key=lambda trial: (
                not trial.has_wrong_line,
                len(trial.case.cards),
                trial.expected.steps,
            ),
        )
        shared = set.intersection(*(deck.statements for deck in failing))
        self._statements = [each for each in (*all_statements(), line_counts()) if each in shared]
        self._decks.sort(key=lambda deck: not deck.trial.fails)
        self._decks_shown: dict[Slip, int] = {}
        self.nearest: list[Slip] = []
        """The slips that go furthest past the first wrong line, though they may fail later."""

    def slips(self) -> list[Slip]:
        """Those with which no deck differs from the port's, and the most are seen to the end."""
        found = self._explaining()
        most = max((self._decks_shown[slip] for slip in found), default=0)
        return [slip for slip in found if self._decks_shown[slip] == most]

    def _explaining(self) -> list[Slip]:
        promising = self._promising(self._listed(self._statements, common=True))
        if found := self._confirmed(promising):
            # The rare slips are most of the list. Only those in the same statements are tried.
            statements = list(dict.fromkeys(slip.statement for slip in found))
            return found + self._confirmed(self._promising(self._listed(statements, common=False)))
        promising |= (rare := self._promising(self._listed(self._statements, common=False)))
        if found := self._confirmed(rare):
            return found
        fitted = self._promising(self._fitted())
        if found := self._confirmed(fitted):
            return found
        both = {**promising, **fitted}
        furthest = max(both.values(), default=0)
        self.nearest = [slip for slip, lines in both.items() if lines == furthest]
        sensitive = _best_first(both)[:_MOST_WITH_NOISE]
        found = [slip for slip in sensitive if self.explains(slip, within_noise=True)]
        return found or self._with_leftovers()

    def _with_leftovers(self) -> list[Slip]:
        """Slips that make PRINT show a variable that it has not set, which can hold anything."""
        slips = (
            slip
            for statement in self._statements
            if statement.routine == "PRINT"
            for slip in slips_in(statement)
            if slip.typed == "pass" or (slip.words.startswith("TEMP(") and slip.kind == "subscript")
        )
        self._machines.plain.marks_unset = True
        try:
            return self._confirmed(self._promising(slips))
        finally:
            self._machines.plain.marks_unset = False

    def explains(self, slip: Slip, *, within_noise: bool = False) -> bool:
        has_shown, self._decks_shown[slip] = False, 0
        for place, deck in enumerate(self._decks):
            fit = deck.fit_within_noise(slip) if within_noise else deck.fit(slip)
            if fit is _Fit.OTHER:
                # The deck that refutes one slip is the likeliest to refute the next.
                self._decks.insert(0, self._decks.pop(place))
                return False
            has_shown |= deck.trial.fails and fit is _Fit.SAME
            self._decks_shown[slip] += fit is _Fit.SAME
        return has_shown

    def _listed(self, statements: list[Statement], *, common: bool) -> Iterator[Slip]:
        for done, statement in enumerate(statements):
            self._progress(f"trying {'common' if common else 'rare'} slips", done / len(statements))
            yield from (slip for slip in slips_in(statement) if _is_common(slip) == common)

    def _promising(self, slips: Iterable[Slip]) -> dict[Slip, int]:
        """Those that print the first wrong line, each with how many lines it prints rightly."""
        probe, found = self.probe, {}
        passing = [deck for deck in self._decks if not deck.trial.fails][:_QUICK_DECKS]
        quick = [deck for deck in passing if len(deck.log) < len(probe.log)]
        wrong = probe.trial.mismatch.line if probe.trial.mismatch else math.inf
        for slip in slips:
            if any(slip.statement in d.statements and d.fit(slip) is _Fit.OTHER for d in quick):
                continue
            if probe.fit(slip) is _Fit.SAME or probe.matched > wrong:
                found[slip] = probe.matched
        return found

    def _confirmed(self, promising: dict[Slip, int]) -> list[Slip]:
        whole = len(self.probe.trial.lines)
        slips = [slip for slip in _best_first(promising) if promising[slip] == whole]
        found, counts = [], Counter[Statement]()
        for done, slip in enumerate(slips := slips[:_MOST_CONFIRMED]):
            self._progress("confirming slips", done / len(slips))
            if counts[slip.statement] < _MOST_OF_A_STATEMENT and self.explains(slip):
                found.append(slip)
                counts[slip.statement] += 1
        return found

    def _fitted(self) -> Iterator[Slip]:
        """Each constant with the value that gives a wrong field, rounded to ever more digits."""
        decks = [deck for deck in self._decks if deck.trial.fails and _gap(deck.trial)]
        if not decks:
            return
        deck = max(decks, key=lambda each: min(_gap(each.trial), 1e9) / len(each.log))
        for slip in (each for statement in self._statements for each in constants_in(statement)):
            if (value := _solve(deck, slip)) is not None:
                texts = dict.fromkeys(repr(float(f"{value:.{n}e}")) for n in range(15))
                for count, text in enumerate(texts, 1):
                    yield slip._replace(typed=text, weight=0.1 / count)


def _is_common(slip: Slip) -> bool:
    return slip.weight > _RAREST_COMMON or (slip.kind == "digit" and "." in slip.typed)


def _best_first(promising: dict[Slip, int]) -> list[Slip]:
    return sorted(promising, key=lambda slip: (-promising[slip], -slip.weight))


def _gap(trial: Trial) -> float:
    """By how many of its last places the first wrong field is wrong; 0 if there is no such."""
    if not trial.mismatch or trial.mismatch.field is None:
        return 0
    (label, ours), field = trial.expected.rows[trial.mismatch.line], trial.mismatch.field
    theirs = trial.lines[trial.mismatch.line].numbers[field]
    gap = abs(theirs - ours[field]) / (last_place(label, theirs) or math.inf)
    return gap if math.isfinite(gap) else 0


def _solve(deck: Evidence, constant: Slip) -> float | None:
    """The constant's value that gives the deck's first wrong field, by the secant method."""
    assert deck.trial.mismatch and deck.trial.mismatch.field is not None
    index, field = deck.trial.mismatch.line, deck.trial.mismatch.field
    wanted = deck.trial.lines[index]

    def miss(value: float) -> float:
        row = deck.row_with(constant._replace(typed=f"({value!r})"), index)
        is_alike = row and (row[0], len(row[1])) == (wanted.label, len(wanted.numbers))
        return row[1][field] - wanted.numbers[field] if row and is_alike else math.nan

    old = float(constant.typed)
    new, old_miss = old * (1 + 1e-6) or 1e-6, miss(old)
    for _ in range(_SECANT_STEPS):
        new_miss = miss(new)
        if abs(new_miss) <= last_place(wanted.label, wanted.numbers[field]) / 100:
            return new
        if new_miss == old_miss:
            break
        old, new, old_miss = new, new - new_miss * (new - old) / (new_miss - old_miss), new_miss
        if not math.isfinite(new):
            return None
    return new if abs(new_miss) <= last_place(wanted.label, wanted.numbers[field]) else None
