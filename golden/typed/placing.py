"""Sets each number of a transcription beside the field that it stands for.

A stretch of lines is given a page, by its heading or its numbers. A line is then given a row, by
its label, and its numbers take that row's fields whatever their digits are. Numbers with no row to
go by, as when OCR reads a table by columns, take the free field that they are most like.
"""

from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Sequence
from itertools import combinations, islice, takewhile
from statistics import fmean
from typing import NamedTuple

from golden.printout import Printout, heading_of
from golden.typed.lines import (
    Heading,
    TypedLine,
    foreign_lines,
    heading_in,
    label_likeness,
    stretches,
)
from golden.typed.rows import ALIKE, Entry, Figures, Index, Row, Slot, rows_of

_FAIR_LABEL, _GOOD_LABEL = 0.6, 0.85
# On a longer page, only the next few rows and those with a run of the same digits are tried.
_MOST_FIELDS, _NEXT_ROWS = 120, 8
_MOST_PAGES_OF_ONE_NUMBER = 100
_MOST_TO_CHOOSE_FROM = 8
# It takes the numbers of more than one row to overrule a heading.
_FEWEST_AGAINST_HEADING = 6


class Placed(NamedTuple):
    rows: list[Row]
    """Those that have a typed number, in the order of the expected printout."""
    unplaced: list[Entry]
    wrong_headings: dict[int, Heading]
    """By the index of the page whose numbers stand under it."""


def place(expected: Printout, texts: Sequence[str]) -> Placed:
    pages = [list(rows_of(expected, index)) for index in range(len(expected.pages))]
    rows = [row for page in pages for row in page]
    placed = Placed([], [], {})
    if expected.is_foreign:
        lines = list(foreign_lines(texts))
        _Placer(Index(rows, _entries(lines)), rows, placed.unplaced).place(lines)
    elif rows:
        parts = stretches(texts)
        index = Index(rows, _entries([line for part in parts for line in part.lines]))
        finder = _PageFinder(expected, index, placed.wrong_headings)
        strays: list[Entry] = []
        for part in parts:
            for page, lines in finder.pages_of(part.heading, part.lines).items():
                _Placer(index, pages[page], strays).place(lines)
        _Placer(index, rows, placed.unplaced).place_strays(strays)
    placed.rows.extend(row for row in rows if any(row.entries))
    return placed


def _entries(lines: Sequence[TypedLine]) -> list[Entry]:
    return [Entry(line, each, Figures.of(each.text)) for line in lines for each in line.numbers]


class _PageFinder:
    """Takes the stretches in order."""

    def __init__(self, expected: Printout, index: Index, wrong: dict[int, Heading]) -> None:
        self._index, self._wrong_headings = index, wrong
        self._count, self._last = len(expected.pages), -1
        self._was_headed = False
        self._headed: dict[Heading, list[int]] = defaultdict(list)
        for number, page in enumerate(expected.pages):
            if heading := heading_in(heading_of(page)):
                for key in {heading, heading._replace(problem=None)}:
                    self._headed[key].append(number)

    def pages_of(
        self, heading: Heading | None, lines: list[TypedLine]
    ) -> dict[int, list[TypedLine]]:
        ballots = [self._votes(line) for line in lines]
        votes: Counter[int] = Counter()
        for ballot in ballots:
            votes.update(ballot)
        page = self._winner(votes, (self._last + 1) % self._count)
        found = defaultdict(list)
        if heading and self._headed:
            page = self._under_heading(heading, page, votes)
            found[page] = lines
        else:
            # A page's rows stay together, so that one with another page's numbers fails.
            is_one_page = 3 * sum(each[page] > 0 for each in ballots) >= 2 * sum(map(bool, ballots))
            own = page
            for line, ballot in zip(lines, ballots, strict=True):
                own = page if is_one_page and line.label else self._winner(ballot, own)
                found[own].append(line)
        if any(each.is_sure for line in lines for each in line.numbers):
            self._last, self._was_headed = page, heading is not None
        return found

    def _under_heading(self, heading: Heading, likeliest: int, votes: Counter[int]) -> int:
        """The page that the heading names, unless the numbers are plainly another's."""
        named = self._headed.get(heading) or self._headed.get(heading._replace(problem=None), [])
        choices = Counter({page: votes[page] for page in named[:_MOST_PAGES_OF_ONE_NUMBER]})
        page = self._winner(choices, likeliest)
        if named and votes[likeliest] < max(_FEWEST_AGAINST_HEADING, 3 * votes[page]):
            return page
        # OCR that goes by columns comes to a page's heading after its numbers.
        if likeliest not in named and (self._was_headed or self._last not in named):
            self._wrong_headings[likeliest] = heading
        return likeliest

    def _votes(self, line: TypedLine) -> Counter[int]:
        """Each number votes for the pages that have the most of its digits."""
        votes: Counter[int] = Counter()
        for entry in _entries([line]):
            hits = Counter(self._index.slots(entry))
            most = max(hits.values(), default=0)
            votes.update({row.page for (row, _), count in hits.items() if count == most})
        return votes

    def _winner(self, votes: Counter[int], likeliest: int) -> int:
        return max(
            votes, key=lambda n: (votes[n], -((n - likeliest) % self._count)), default=likeliest
        )


class _Placer:
    """Places the lines of one stretch among the rows of one page."""

    def __init__(self, index: Index, rows: list[Row], unplaced: list[Entry]) -> None:
        self._index, self._rows, self._unplaced = index, rows, unplaced
        self._position = {row: number for number, row in enumerate(rows)}
        self._next = 0
        self._is_small = sum(len(row.figures) for row in rows) <= _MOST_FIELDS

    def place(self, lines: Sequence[TypedLine]) -> None:
        slots: list[tuple[Entry, Slot | None]] = []
        waiting = deque(lines)
        while waiting:
            slots += self._by_row(waiting.popleft(), waiting)
        self._by_digits(slots)
        self._by_neighbours(slots)
        self._unplaced.extend(entry for entry, slot in slots if slot is None)

    def place_strays(self, entries: list[Entry]) -> None:
        """Scrambled text mixes its pages, so what has no place on its own is tried on the rest."""
        slots: list[tuple[Entry, Slot | None]] = [(entry, None) for entry in entries]
        self._by_digits(slots)
        self._unplaced.extend(entry for entry, slot in slots if slot is None)

    def _by_row(
        self, line: TypedLine, waiting: deque[TypedLine]
    ) -> Iterator[tuple[Entry, Slot | None]]:
        entries = _entries([line])
        sure = [entry for entry in entries if entry.number.is_sure]
        columns: Sequence[int] = ()
        row = max(self._rows_for(sure), key=lambda r: self._score(line, sure, r), default=None)
        if row is not None:
            fit, own = label_likeness(line.label, row.label), _with_short(entries, row)
            if fit >= _GOOD_LABEL:
                own = own + self._wrapped(row, len(row.figures) - len(own), waiting)
            # OCR that goes by columns can leave a stray number under a label.
            if line.is_label_above and len(own) != len(row.figures):
                fit = 0.0
            if fit >= _GOOD_LABEL or (fit >= _FAIR_LABEL and len(sure) == len(row.figures)):
                sure, columns = own, _columns(own, row)
            elif len(own) == len(row.figures) > 1 and _likeness(own, row) >= ALIKE:
                sure, columns = own, range(len(own))
        if row is None or not columns:
            yield from ((entry, None) for entry in sure)
            return
        self._next = self._position[row] + 1
        for entry, column in zip(sure, columns, strict=True):
            row.put(column, entry)
            yield entry, (row, column)

    def _wrapped(self, row: Row, lacking: int, waiting: deque[TypedLine]) -> list[Entry]:
        """Take the lines with no label that just complete a row, unless they are another row's."""
        ahead = islice(waiting, max(0, min(lacking + 1, _MOST_TO_CHOOSE_FROM)))
        rest = list(takewhile(lambda line: not line.label, ahead))
        entries = [entry for entry in _entries(rest) if entry.number.is_sure]
        if len(entries) != lacking or any(self._is_anothers(entry, row) for entry in entries):
            return []
        for _ in rest:
            waiting.popleft()
        return entries

    def _is_anothers(self, entry: Entry, row: Row) -> bool:
        rows = {other for other, _ in self._index.slots(entry)}
        return bool(rows) and row not in rows and _likeness([entry], row) < ALIKE

    def _rows_for(self, entries: list[Entry]) -> list[Row]:
        if self._is_small:
            return self._rows
        some = entries[:_MOST_TO_CHOOSE_FROM]
        hits = (row for each in some for row, _ in self._index.slots(each) if row in self._position)
        return list(dict.fromkeys([*self._rows[self._next : self._next + _NEXT_ROWS], *hits]))

    def _score(self, line: TypedLine, entries: list[Entry], row: Row) -> float:
        """A label that is spelt right decides, so that a row with another's numbers fails."""
        fit = label_likeness(line.label, row.label)
        in_order = (self._position[row] == self._next) + (not any(row.entries))
        has_room = len(entries) == len(row.figures)
        return 4 * (fit + (fit == 1)) + 3 * _likeness(entries, row) + 0.2 * (in_order + has_room)

    def _by_digits(self, slots: list[tuple[Entry, Slot | None]]) -> None:
        offers = [
            (-likeness, number, self._position[row], column)
            for number, (entry, slot) in enumerate(slots)
            if slot is None
            for row, column in self._slots_for(entry)
            if (likeness := row.likeness(column, entry)) >= ALIKE
        ]
        for _, number, position, column in sorted(offers):
            (entry, slot), row = slots[number], self._rows[position]
            if slot is None and row.entries[column] is None:
                row.put(column, entry)
                slots[number] = entry, (row, column)

    def _slots_for(self, entry: Entry) -> Iterator[Slot]:
        if self._is_small:
            slots = ((row, column) for row in self._rows for column in range(len(row.figures)))
        else:
            slots = (slot for slot in self._index.slots(entry) if slot[0] in self._position)
        return ((row, column) for row, column in slots if row.entries[column] is None)

    def _by_neighbours(self, slots: list[tuple[Entry, Slot | None]]) -> None:
        """A number takes the one free field between those of the numbers before and after it."""
        for number in range(1, len(slots)):
            (_, before), (entry, slot) = slots[number - 1 : number + 1]
            if slot or not before or not (gap := self._after(before)) or gap[0].entries[gap[1]]:
                continue
            if number + 1 == len(slots) or slots[number + 1][1] == self._after(gap) is not None:
                gap[0].put(gap[1], entry)
                slots[number] = entry, gap

    def _after(self, slot: Slot) -> Slot | None:
        row, column = slot
        if column + 1 < len(row.figures):
            return row, column + 1
        position = self._position[row] + 1
        return (self._rows[position], 0) if position < len(self._rows) else None


def _likeness(entries: Sequence[Entry], row: Row) -> float:
    """How like a row's numbers these are, by the first few."""
    if len(entries) == len(row.figures):
        return fmean(map(row.likeness, range(_MOST_TO_CHOOSE_FROM), entries))
    columns = range(min(len(row.figures), _MOST_TO_CHOOSE_FROM))
    some = entries[:_MOST_TO_CHOOSE_FROM]
    return fmean([max(row.likeness(column, each) for column in columns) for each in some] or [0])


def _with_short(entries: list[Entry], row: Row) -> list[Entry]:
    """The sure numbers, and such short ones as the row has room for."""
    sure, room = [entry for entry in entries if entry.number.is_sure], len(row.figures)
    if len(sure) >= room or len(entries) == room:
        return sure if len(sure) >= room else entries
    if room == 1:
        return entries[:1]  # the PRINT card's options follow its interval
    kept = [each for each in entries if each in sure or "." in each.number.text[1:-1]]
    return kept if len(kept) <= room else sure


def _columns(entries: list[Entry], row: Row) -> Sequence[int]:
    """The fields of a row that its numbers stand for; none if there is no telling."""
    room = len(row.figures)
    if len(entries) == room:
        return range(room)
    if len(entries) > room or room > _MOST_TO_CHOOSE_FROM:
        return ()
    choices = combinations(range(room), len(entries))
    return max(choices, key=lambda columns: sum(map(row.likeness, columns, entries)))
