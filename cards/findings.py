"""What a reader has to say about a file, gathered so that it can all be said at once."""

from collections.abc import Collection, Iterable, Sequence
from difflib import get_close_matches
from typing import NamedTuple

from cards.card_types import COLUMNS, columns
from cards.model import DeckError, Remark

_MOST_FAULTS = 1000
_RULER = "".join(f"....+....{tens}" for tens in range(1, COLUMNS // 10 + 1))
_WIDEST_SHOWN = 100


class CardFault(NamedTuple):
    """One fault of a card: the columns that hold it, and its cause."""

    span: slice
    cause: str


class CardFaults(Exception):
    """All that is wrong with one card, from left to right."""

    def __init__(self, *faults: CardFault) -> None:
        super().__init__(*faults)
        self.faults = sorted(faults, key=lambda fault: fault.span.start)


def raise_all(faults: Sequence[CardFault]) -> None:
    if faults:
        raise CardFaults(*faults)


class Findings:
    """The faults, warnings and skipped lines of one file."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.unit = "line"
        """What a message counts: "card" in a binary medium."""
        self.faults: list[tuple[int, str]] = []
        self.rejections: list[tuple[int, str]] = []
        self.warnings: list[tuple[int, str]] = []
        self.notes: list[tuple[int, str]] = []
        self.remarks: list[Remark] = []

    def fault(self, line: int, cause: str, *, place: str = "") -> None:
        self.faults.append(self._placed(line, place, cause))

    def card_fault(self, line: int, card_name: str, text: str, fault: CardFault) -> None:
        place = f"{card_name} card, {columns(fault.span)}"
        self.fault(line, f"{fault.cause}\n{under_ruler(text, fault.span)}", place=place)

    def reject(self, line: int, cause: str, *, place: str = "") -> None:
        """Record what the 1966 program answers with an error page."""
        self.rejections.append(self._placed(line, place, cause))

    def warn(self, line: int, cause: str, *, place: str = "") -> None:
        self.warnings.append(self._placed(line, place, cause))

    def note(self, line: int, text: str) -> None:
        self.notes.append(self._placed(line, "", text))

    def skip(self, line: int, what: str, text: str) -> None:
        """Record a line that holds no data."""
        self.remarks.append(Remark(line, text))
        self.note(line, f"skipped {what} {quoted(text)}")

    def raise_faults(self) -> None:
        if self.faults:
            self._give_up()

    def stop_if_swamped(self) -> None:
        """Give up on a file with more faults than anyone would read; it is no deck."""
        if len(self.faults) + len(self.rejections) > _MOST_FAULTS:
            self._give_up()

    def _give_up(self) -> None:
        raise DeckError(listed(in_order(self.faults + self.rejections)))

    def _placed(self, line: int, place: str, cause: str) -> tuple[int, str]:
        return line, f"{self.name}: {self.unit} {line}{', ' if place else ''}{place}: {cause}"


def in_order(messages: Iterable[tuple[int, str]]) -> tuple[str, ...]:
    return tuple(message for _, message in sorted(messages, key=lambda pair: pair[0]))


def listed(faults: Sequence[str]) -> str:
    """Join faults into the text of one error."""
    if len(faults) == 1:
        return faults[0]
    if len(faults) > _MOST_FAULTS:
        return "\n".join([f"over {_MOST_FAULTS} faults; the first are", *faults[:_MOST_FAULTS]])
    return "\n".join([f"{len(faults)} faults", *faults])


def printable(text: str) -> str:
    """Keep one character to a column, and none that a terminal would obey."""
    if text.isprintable():
        return text
    return "".join(character if character.isprintable() else "?" for character in text)


def quoted(text: str, width: int = 60) -> str:
    text = text.strip().replace("\t", " ")
    return f'"{printable(text[:width])}{"..." if len(text) > width else ""}"'


def under_ruler(text: str, span: slice) -> str:
    """Show a card below a column ruler, with `span` marked."""
    marks = (" " * span.start).ljust(max(span.stop, span.start + 1), "^")
    rows = (_RULER, printable(text[:_WIDEST_SHOWN]), marks[:_WIDEST_SHOWN])
    return "\n".join(f"    {row}".rstrip() for row in rows)


def in_words(items: Sequence[str], joint: str = "and") -> str:
    """List items as a sentence does: A, B and C."""
    return f"{', '.join(items[:-1])} {joint} {items[-1]}" if len(items) > 1 else items[0]


def nearest(word: str, names: Collection[str], *, likeness: float = 0.72) -> str | None:
    """The name most like `word`, if any is at least that alike (1 is identical)."""
    if word in names:
        return word
    # Such a word is like none of them, and the search is slow.
    if len(word) > 3 * max(map(len, names), default=0):
        return None
    return next(iter(get_close_matches(word, names, 1, likeness)), None)
