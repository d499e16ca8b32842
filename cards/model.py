"""What reading a deck or a namelist gives."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal

Vector = tuple[Decimal, Decimal, Decimal]


class DeckError(ValueError):
    """Input that cannot be used. The message lists every fault, with its place and cause."""


@dataclass(frozen=True, slots=True)
class Stack:
    """The data cards of a file in any medium, as text that is still to be read."""

    lines: Mapping[int, str]
    """Each by its number in the file, of which a job's other cards leave gaps."""
    medium: str
    punched: Mapping[int, str] = field(default_factory=dict)
    """The image of each card that came as holes; see `cards.media.columns`."""
    is_part: bool = False
    """The file holds more, such as a program or a second job."""

    @property
    def text(self) -> str:
        """With blank lines in the gaps, so that each line keeps its number."""
        numbers = range(1, max(self.lines) + 1)
        return "".join([f"{self.lines.get(number, '')}\n" for number in numbers])


@dataclass(frozen=True, slots=True)
class Card:
    """One card as `A6,2X,4D18.0` and `41X,3I1` read it."""

    line: int
    image: str
    """The 80 columns, as the 1966 error page lists them."""
    word: str
    """Columns 1-6."""
    values: tuple[Decimal, Decimal, Decimal, Decimal]
    """The digits as punched, so that each arithmetic can convert them in its own way."""
    options: tuple[int, int, int] = (0, 0, 0)
    """Columns 42-44 of a PRINT card."""
    value_lines: tuple[int, ...] = ()
    """The line of each value, where a namelist spreads a card over several."""

    def line_of(self, index: int) -> int:
        return self.value_lines[index] if self.value_lines else self.line


@dataclass(frozen=True, slots=True)
class Remark:
    """A title, comment or control card: no data, but kept when a file is rewritten."""

    line: int
    text: str


@dataclass(frozen=True, slots=True)
class Problem:
    """One problem, with the defaults and the first problem's cards filled in."""

    number: int
    line: int
    """Where its PROBLEM card is."""
    start_time: Decimal
    position: Vector
    velocity: Vector
    ephemeris_time: Decimal
    rate: Decimal
    """Degrees per unit of time."""
    distance: Decimal
    mass_ratio: Decimal
    accuracy: Decimal
    stop_time: Decimal
    earth_radius: Decimal
    moon_radius: Decimal
    print_interval: Decimal
    print_blocks: frozenset[int]
    lines: Mapping[str, int] = field(default_factory=dict, compare=False)
    """The line that gave each of the values above, by name; none for a default."""


@dataclass(frozen=True, slots=True)
class Deck:
    """A job: its cards for the 1966 program, and its problems for everything else."""

    name: str
    cards: tuple[Card, ...]
    problems: tuple[Problem, ...]
    """Those that the 1966 program runs: all before the first of the `rejections`."""
    rejections: tuple[str, ...] = ()
    """Bad or missing cards, for which the 1966 program prints an error page."""
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    remarks: tuple[Remark, ...] = ()
    is_namelist: bool = False
    unit: str = "line"
    """What a `line` counts: "card" in a binary medium."""
    medium: str = "text"
    """What held the cards, in words."""
    punched: Mapping[int, str] = field(default_factory=dict)
    is_part: bool = False
    """These two are as in `Stack`."""
