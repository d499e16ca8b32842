"""From the lines of a deck to its cards."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial

from cards.card_types import CARD_TYPES, COLUMNS, PRINT, PROBLEM, WORD_WIDTH, CardType, columns
from cards.encoding import plain
from cards.findings import CardFault, CardFaults, Findings, in_words, printable, quoted, under_ruler
from cards.model import Card, DeckError
from cards.numbers import ZERO, doubtful_comma
from cards.punched.contrast import differences, slipped_values, vanished_numbers
from cards.punched.cut import warn_if_cut
from cards.punched.lines import (
    Line,
    Sort,
    classify,
    first_piece,
    intended_card,
    name_of,
    without_comment,
)
from cards.punched.strict import Reading, faults_of_length, read_columns
from cards.punched.titles import settle_titles
from cards.punched.typed import aligned, read_clean, read_meant
from cards.punching import make_card, punch
from cards.stray_data import may_be_data

_TITLE_HINT = '; if this line is a title, put "*" in front of it'
_THE_CARDS = f"the cards are {in_words([kind.name for kind in CARD_TYPES.values()])}"
_MOST_TITLES = 10_000


def read_cards(text: str, findings: Findings, *, strict: bool) -> list[Card]:
    """Return a card for each line that is not skipped, good or bad."""
    return read_lines(enumerate(text.removesuffix("\n").split("\n"), 1), findings, strict=strict)


def read_lines(
    numbered: Iterable[tuple[int, str]], findings: Findings, *, strict: bool
) -> list[Card]:
    lines = _punched_lines(numbered) if strict else settle_titles(_typed_lines(numbered))
    cards: list[Card] = []
    unfinished: list[Line] = []
    for line in lines:
        findings.stop_if_swamped()
        # Titles belong above a problem. Among its cards, one is more likely a card gone wrong.
        if line.sort is Sort.BAD_CARD or (line.sort is Sort.TITLE and unfinished):
            cards.append(_bad_card(line, findings, strict))
        elif line.sort is Sort.CARD and line.kind:
            cards.append((_punched_card if strict else _typed_card)(line, line.kind, findings))
        elif line.sort is Sort.AMBIGUOUS:
            cause = f"this could be a heading or a PROBLEM card{_TITLE_HINT}"
            _line_fault(line, f"{cause}; if it is a card, punch it as the others are", findings)
        else:
            _skip(line, findings)
        if line.sort in (Sort.CARD, Sort.BAD_CARD) and line.kind is PROBLEM:
            unfinished = []
        elif line.sort is Sort.CARD:
            unfinished.append(line)
        if not cards and len(findings.remarks) > _MOST_TITLES:
            raise DeckError(f"{findings.name}: no card in the first {_MOST_TITLES:,} lines of text")
    _check_ending(cards, unfinished, findings)
    warn_if_cut(cards, findings)
    return cards


def _skip(line: Line, findings: Findings) -> None:
    findings.skip(line.number, f"the {line.sort.value}", line.text)
    if line.sort is not Sort.COMMENT and may_be_data(line.text):
        findings.warn(
            line.number,
            f"{quoted(line.text)} looks like a card, but there is no such card and it has no"
            f" effect; {_THE_CARDS}{_TITLE_HINT}",
        )


def _punched_lines(numbered: Iterable[tuple[int, str]]) -> Iterator[Line]:
    for number, text in numbered:
        if kind := CARD_TYPES.get(text[:WORD_WIDTH].ljust(WORD_WIDTH)):
            yield Line(number, text, Sort.CARD, kind)
        else:
            yield Line(number, text, Sort.BAD_CARD, intended_card(text[:COLUMNS]))


def _typed_lines(numbered: Iterable[tuple[int, str]]) -> Iterator[Line]:
    for number, text in numbered:
        if text := plain(text).rstrip():
            yield classify(number, text)


def _punched_card(line: Line, kind: CardType, findings: Findings) -> Card:
    reading = _attempt(partial(read_columns, line.text, kind), line, kind, line.text, findings)
    if not reading:
        return make_card(line.number, _image(line.text), kind, [])
    card = make_card(line.number, _image(line.text), kind, *reading)
    _warn(card, kind, vanished_numbers(card, kind), findings)
    return card


def _typed_card(line: Line, kind: CardType, findings: Findings) -> Card:
    if reading := read_clean(line.text, kind):
        return make_card(line.number, line.text.ljust(COLUMNS), kind, *reading)
    data = without_comment(line.text)
    if comment := line.text[len(data) :].strip():
        findings.skip(line.number, "the comment", comment)
    text = aligned(data)
    read = partial(read_meant, text, kind, had_tabs="\t" in data)
    if not (reading := _attempt(read, line, kind, text, findings)):
        return make_card(line.number, _image(text), kind, [])
    image = punch(kind, *reading) if len(text) > COLUMNS else _image(text.upper())
    card = make_card(line.number, image, kind, *reading)
    _warn(card, kind, differences(card, kind, data.expandtabs()), findings)
    _warn(card, kind, slipped_values(card, kind), findings)
    if kind is not PRINT and (doubt := doubtful_comma(data.lstrip()[len(name_of(data)) :])):
        _warn(card, kind, [("", doubt)], findings)
    return card


def _attempt(
    read: Callable[[], Reading], line: Line, kind: CardType, text: str, findings: Findings
) -> Reading | None:
    """A faulty card still stands in the deck, so that it is not reported missing as well."""
    try:
        return read()
    except CardFaults as error:
        faults = error.faults
    if line.may_be_title:
        faults = [CardFault(faults[0].span, faults[0].cause + _TITLE_HINT)]
    for fault in faults:
        findings.card_fault(line.number, kind.name, text, fault)
    return None


def _warn(
    card: Card, kind: CardType, warnings: Iterable[tuple[str, str]], findings: Findings
) -> None:
    for place, cause in warnings:
        findings.warn(card.line, cause, place=f"{kind.name} card{', ' if place else ''}{place}")


def _image(text: str) -> str:
    return printable(text[:COLUMNS]).ljust(COLUMNS)


def _bad_card(line: Line, findings: Findings, strict: bool) -> Card:
    text = line.text if strict else line.text[: 2 * COLUMNS].expandtabs()
    image, name = _image(text), first_piece(text[:COLUMNS])
    start = text.find(name)
    span = slice(start, start + len(name))
    cause = _why_bad(line, name, strict)
    if name:
        cause += "\n" + under_ruler(text, span)
    # The 1966 program would take "VELOCITIES" for a good card, and so has no page for it.
    record = findings.fault if image[:WORD_WIDTH] in CARD_TYPES else findings.reject
    record(line.number, cause, place=columns(span) if name else "")
    for fault in faults_of_length(text) if strict else ():
        findings.card_fault(line.number, "bad", text, fault)
    return Card(line.number, image, image[:WORD_WIDTH], (ZERO, ZERO, ZERO, ZERO))


def _why_bad(line: Line, name: str, strict: bool) -> str:
    if not name:
        return "a blank line was a bad card in 1966; remove it, or leave out --strict"
    if line.sort is Sort.TITLE:
        return f"{quoted(line.text)} is no card, and is among a problem's cards{_TITLE_HINT}"
    cause = f"{quoted(name)} is not a card name"
    if line.kind and strict and name.upper() == line.kind.name:
        return f"{cause} by the 1966 rules; write {line.kind.name}, in capitals and from column 1"
    if line.kind:
        may_be_title = line.may_be_title or (name.istitle() and not strict)
        return f"{cause}; write {line.kind.name}{_TITLE_HINT * may_be_title}"
    cause += f"; {_THE_CARDS}"
    return cause + (", and 1966 allowed no titles or comments" if strict else _TITLE_HINT)


def _line_fault(line: Line, cause: str, findings: Findings) -> None:
    text = line.text[:COLUMNS].expandtabs().rstrip()
    span = slice(0, len(text))
    findings.fault(line.number, f"{cause}\n{under_ruler(text, span)}", place=columns(span))


def _check_ending(cards: Sequence[Card], unfinished: Sequence[Line], findings: Findings) -> None:
    if unfinished:
        names = in_words(list(dict.fromkeys(line.kind.name for line in unfinished if line.kind)))
        has_problem = any(card.word == PROBLEM.word for card in cards)
        where = "after the last PROBLEM card" if has_problem else "with no PROBLEM card after them"
        cause = f"data cards {where} would never run ({names})"
        _line_fault(
            unfinished[0], f"{cause}; end them with a PROBLEM card, or remove them", findings
        )
    elif not cards and not findings.faults:
        raise DeckError(f"{findings.name}: the file has no cards, only titles or comments")
