"""What `check_port` returns."""

import json
from dataclasses import asdict, dataclass, field
from html import escape
from typing import NoReturn

from modern_port.errors import file_error
from modern_port.files import Target, chosen_format, open_output
from modern_port.public import public

FORMATS = ("text", "json", "html")


@public
@dataclass(frozen=True)
class PortDeck:
    """How a port did on one deck of the suite.

    Attributes:
        name: The deck's name.
        purpose: What it is for.
        agrees: Whether the port passed.
        cause: Why it failed, or why the deck was not judged; else "".
        cards: The deck's text.
        expected: Our line at the first difference, if there is one.
        printed: The port's line there.
    """

    name: str
    purpose: str = field(repr=False)
    agrees: bool
    cause: str
    cards: str = field(repr=False)
    expected: str | None = field(default=None, repr=False)
    printed: str | None = field(default=None, repr=False)


@public
@dataclass(frozen=True)
class Suspect:
    """A place at which a port may be wrong.

    Attributes:
        routine: Its FORTRAN name, such as "VECTOR".
        statement: The 1966 statement number at or before it, not counting those of FORMATs.
            None if the routine has none before it, or if only the routine is known.
        explanation: The finding, in words.
        deck: The name of the shortest deck that shows it.
        slips: Each slip here with which our port prints the same pages. All were run.
        source: The file and line of our statement; None if only the routine is known.
        code: That statement.
        marks: Its marks, such as "RESTORED" if our own reading of it is in doubt.
        cells: What each of its cells holds.
    """

    routine: str
    statement: int | None
    explanation: str
    deck: str = field(repr=False)
    slips: tuple[str, ...] = field(default=(), repr=False)
    source: str | None = field(default=None, repr=False)
    code: str | None = field(default=None, repr=False)
    marks: tuple[str, ...] = field(default=(), repr=False)
    cells: dict[str, str] = field(default_factory=dict, repr=False, hash=False)


@public
@dataclass(frozen=True, repr=False)
class PortResult:
    """What `check_port` returns. `str(result)` is the report that the command prints.

    It has no truth value; use `agrees`.

    Attributes:
        agrees: Whether the port conforms.
        decks: How it did on each deck.
        suspects: Where its fault may be, the likeliest first.
        verdict: The conclusion, in a sentence or two.
        notes: What the check rests on, and what it set aside.
    """

    agrees: bool
    decks: tuple[PortDeck, ...]
    suspects: tuple[Suspect, ...]
    verdict: str
    notes: tuple[str, ...]

    def __bool__(self) -> NoReturn:
        raise TypeError("the check of a port has no truth value; use its `agrees`")

    def __repr__(self) -> str:
        first = f" {self.suspects[0].explanation}" if self.suspects else ""
        summary = (self.verdict.partition(". ")[0] + "." if first else self.verdict) + first
        return f"<PortResult: {summary[:240].removesuffix('.')}>"

    def __str__(self) -> str:
        return self.report().removesuffix("\n")

    def _repr_html_(self) -> str:
        return f"<pre>{escape(str(self))}</pre>"

    def report(self, format: str = "text") -> str:
        """The report as "text", as "json", or as "html": one page that needs no other file."""
        from vmass.ports.reports import html_report, text_report

        if chosen_format(None, format, FORMATS) == "json":
            return json.dumps(asdict(self), indent=1) + "\n"
        return html_report(self) if format == "html" else text_report(self)

    def write(self, target: Target | None, format: str | None = None) -> None:
        """Write the report to a path or an open file. By default the ending chooses the format."""
        report = self.report(chosen_format(target, format, FORMATS))
        try:
            with open_output(target) as stream:
                stream.write(report)
        except OSError as error:
            raise file_error(error) from None
