"""`read_deck`, and the `Deck` that it gives."""

import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict
from decimal import Decimal
from functools import cached_property
from types import MappingProxyType
from typing import Any, SupportsFloat

import cards
from cards.card_types import BLOCKS, SIZES
from cards.encoding import MOST_BYTES
from cards.findings import printable
from cards.model import Remark
from legacy.runtime.arithmetics import DEFAULT
from legacy.runtime.watchdog import DEFAULT_STEP_LIMIT
from modern_port.errors import InputError
from modern_port.files import FileName, Target, chosen_format
from modern_port.public import public
from vmass.arguments import check_progress, flag
from vmass.decks import saving
from vmass.decks.arguments import card_values, checked_job_options
from vmass.decks.errors import public_errors
from vmass.decks.explaining import explanation, medium_of, totals
from vmass.decks.running import faults_of, refuse_faulty
from vmass.sources import Source, read_source

_MOST_CARDS_SHOWN = 50


@public
class Deck:
    """The cards of a job for the 1966 program, as `read_deck` gives them. It never changes.

    Two decks are equal if their `problems` are, however each was typed or stored.
    `str(deck)` lists the cards.
    """

    def __init__(self, parsed: cards.Deck) -> None:
        if not isinstance(parsed, cards.Deck):
            raise InputError("a Deck comes from `vmass.read_deck`")
        self._parsed = parsed

    @property
    def name(self) -> str:
        """The file's name, as messages give it."""
        return self._parsed.name

    @property
    def medium(self) -> str:
        """What held the cards, in words: "text", "namelist", "H80 card images" and so on."""
        return medium_of(self._parsed)

    @cached_property
    def problems(self) -> tuple[Mapping[str, Any], ...]:
        """Each problem's values by the names of `&problem`, with all that it inherits filled in.

        A value is a float in the deck's units, and `position` and `velocity` are three.
        `number` is an int, and `print_blocks` a tuple of them.
        """
        return tuple(MappingProxyType(_values(problem)) for problem in self._parsed.problems)

    @property
    def notes(self) -> tuple[str, ...]:
        """What was passed over, such as titles and control cards."""
        return self._parsed.notes

    @property
    def warnings(self) -> tuple[str, ...]:
        """What can run, but may not be what was meant."""
        return self._parsed.warnings

    @property
    def faults(self) -> tuple[str, ...]:
        """What stops the job. Only a deck that was read with `check=False` can have any."""
        return tuple(faults_of(self._parsed))

    def replace(self, **values: SupportsFloat | Iterable[SupportsFloat]) -> "Deck":
        """A new deck in which every problem has these values. The names are those of `&problem`.

        A float is rounded if a field's 18 columns cannot hold all its digits, so that the deck
        that runs is the deck that `write` punches. A `Decimal` is kept whole.

        Raises:
            DeckError: A name is unknown, or a namelist could not have that value.
            InputError: A value is no number.
        """
        from cards.changing import changed, refuse_unknown

        with public_errors():
            for name in values:
                refuse_unknown(name)
            new = changed(self._parsed, {key: card_values(key, values[key]) for key in values})
            refuse_faulty(new)
        known = {warning.rpartition(": ")[2] for warning in self.warnings}
        for warning in new.warnings:
            if warning.rpartition(": ")[2] not in known:
                warnings.warn(warning, stacklevel=2)
        return Deck(new)

    def explain(self) -> str:
        """Every field with its meaning, and the cards that each problem inherits."""
        return "".join(f"{line}\n" for line in explanation(self._parsed))

    def write(self, target: Target, format: str | None = None) -> None:
        """Write the cards, each value in its columns, so that the 1966 rules read what was meant.

        Args:
            target: A file's name, or an open file. A named file is replaced whole or not at all.
            format: "text" or "namelist"; one of the media "cbn", "bin", "h80", "p7b", "tap" and
                "ebcdic", for which an open file must be binary; or "svg" for a drawing. By
                default the file's ending chooses, and failing that it is "text".
        """
        with public_errors():
            saving.save(self._parsed, _given(target), saving.deck_format(target, format, "text"))

    def write_printout(
        self,
        target: Target,
        format: str | None = None,
        *,
        arithmetic: str = DEFAULT,
        max_steps: int = DEFAULT_STEP_LIMIT,
        paper: str = "green-bar",
        plot: FileName | None = None,
        progress: Callable[[int, float], None] | None = None,
    ) -> None:
        """Run the job, and write each page as it is computed, as `vmass run` does.

        Args:
            target: A file's name, or an open file.
            format: "text", "asa", "html", "pdf", "csv" or "json". By default the ending chooses.
            arithmetic: "7094" or "ieee".
            max_steps: The most that one problem may take.
            paper: "green-bar" or "plain", for HTML and PDF.
            plot: A name ending in .png, .svg or .pdf, for a picture of the spacecraft and its
                virtual mass in each of the first eight problems.
            progress: Is called now and then with a problem's number and the share of it done.

        Raises:
            DeckError: The deck has faults. The 1966 error page for a bad card is written first.
            JobError: A problem cannot finish.
        """
        from vmass.decks import printing

        max_steps = checked_job_options(arithmetic, max_steps)
        check_progress(progress)
        with public_errors():
            printing.print_job(
                self._parsed,
                _given(target),
                chosen_format(target, format, printing.FORMATS),
                arithmetic=arithmetic,
                max_steps=max_steps,
                paper=paper,
                plot=plot,
                progress=progress,
            )

    def __eq__(self, other: object) -> bool:
        return self.problems == other.problems if isinstance(other, Deck) else NotImplemented

    def __hash__(self) -> int:
        return hash(tuple(tuple(problem.values()) for problem in self.problems))

    def __str__(self) -> str:
        return "\n".join(card.image.rstrip() for card in self._parsed.cards)

    def __repr__(self) -> str:
        name = printable(self.name if len(self.name) < 45 else f"...{self.name[-41:]}")
        return f"<Deck {name}: {totals(self._parsed)}>"

    def _repr_html_(self) -> str:
        from html import escape

        lines = [card.image.rstrip() for card in self._parsed.cards[:_MOST_CARDS_SHOWN]]
        if (more := len(self._parsed.cards) - len(lines)) > 0:
            lines.append(f"... and {more:,} more cards")
        listing = escape("\n".join(lines))
        return f"<p>{escape(repr(self)[1:-1])}</p><pre>{listing}</pre>"

    # A pickle holds plain values, so that it names none of our private classes.
    def __getstate__(self) -> dict[str, object]:
        return asdict(self._parsed)

    def __setstate__(self, state: dict[str, Any]) -> None:
        kinds = {"cards": cards.Card, "problems": cards.Problem, "remarks": Remark}
        for key, kind in kinds.items():
            state[key] = tuple(kind(**each) for each in state[key])
        self._parsed = cards.Deck(**state)


def read_deck(source: Source, strict: bool = False, *, check: bool = True) -> Deck:
    """Read a deck or its namelist. The content tells which it is, and what medium holds it.

    Args:
        source: A file's name, or an open text or binary file; "-" is standard input.
        strict: Read the cards by column alone, as the 1966 program did.
        check: Raise the deck's `faults`, and give its `warnings` as Python warnings. Without
            this, only a file whose cards cannot be read is refused.

    Raises:
        DeckError: The deck is faulty. The message gives each line and cause.
        FileError: The file cannot be read. This is an `OSError` too.
    """
    return Deck(runnable(source, strict) if flag("check", check) else _parse(source, strict))


def parsed(deck: Deck) -> cards.Deck:
    """The cards as the rest of the project takes them."""
    return deck._parsed


def runnable(source: Deck | Source, strict: bool) -> cards.Deck:
    """The cards for a public function, whose caller sees warnings but no error page."""
    deck = source._parsed if isinstance(source, Deck) else _parse(source, strict)
    with public_errors():
        refuse_faulty(deck)
    for warning in () if isinstance(source, Deck) else deck.warnings:
        warnings.warn(warning, stacklevel=3)
    return deck


def _parse(source: Source, strict: bool) -> cards.Deck:
    strict = flag("strict", strict)
    with public_errors():
        return cards.parse_deck(*read_source(source, MOST_BYTES), strict=strict)


def _given(target: Target | None) -> Target:
    if target is None:
        raise InputError("target must be a file's name or an open file, not None")
    return target


def _values(problem: cards.Problem) -> dict[str, object]:
    values: dict[str, object] = {"number": problem.number}
    for key in SIZES:
        value = getattr(problem, key)
        if isinstance(value, Decimal | tuple):
            values[key] = float(value) if isinstance(value, Decimal) else tuple(map(float, value))
    return values | {BLOCKS: tuple(sorted(problem.print_blocks))}
