"""The seven cards, as chapter V of the report lays them out: `A6,2X,4D18.0`."""

from collections import Counter
from dataclasses import dataclass
from decimal import Decimal

COLUMNS = 80
WORD_WIDTH = 6
NAME_WIDTH = 8
FIELD_WIDTH = 18
FIELDS = tuple(
    slice(start, start + FIELD_WIDTH) for start in range(NAME_WIDTH, COLUMNS, FIELD_WIDTH)
)
OPTIONS = slice(41, 44)
"""A PRINT card's three `I1` options, which are also the end of its second field."""

PRINT_BLOCKS = {1: "ephemeris", 2: "relative trajectories", 3: "virtual mass"}
BLOCKS = "print_blocks"
"""The name of the options in a namelist and in a `Problem`."""


@dataclass(frozen=True, slots=True)
class Field:
    key: str
    """Its name in a namelist and in a `Problem`; the components of a vector share one."""
    meaning: str


@dataclass(frozen=True, slots=True)
class CardType:
    name: str
    fields: tuple[Field, ...]
    default: Decimal | None = None
    """The first field's value if the first problem omits the card (BLOCK DATA)."""

    @property
    def word(self) -> str:
        """The six columns that the 1966 program looks at."""
        return self.name[:WORD_WIDTH].ljust(WORD_WIDTH)

    @property
    def keys(self) -> list[str]:
        """The names that a namelist gives to what is on this card."""
        keys = list(dict.fromkeys(field.key for field in self.fields))
        return [*keys, BLOCKS] if self is PRINT else keys


def _vector(key: str) -> tuple[Field, ...]:
    return tuple(Field(key, f"{key} {axis}") for axis in "xyz")


PRINT = CardType("PRINT", (Field("print_interval", "print interval"),), Decimal("5."))
POSITION = CardType("POSITION", (Field("start_time", "start time"), *_vector("position")))
VELOCITY = CardType("VELOCITY", _vector("velocity"))
EFEMERIS = CardType(
    "EFEMERIS",
    (
        Field("ephemeris_time", "ephemeris time"),
        Field("rate", "angular rate"),
        Field("distance", "Earth-Moon distance"),
        Field("mass_ratio", "mass ratio"),
    ),
)
ACCURACY = CardType("ACCURACY", (Field("accuracy", "accuracy"),), Decimal("1E-7"))
STOP = CardType(
    "STOP",
    (
        Field("stop_time", "stop time"),
        Field("earth_radius", "Earth's radius"),
        Field("moon_radius", "Moon's radius"),
    ),
)
PROBLEM = CardType("PROBLEM", (Field("number", "problem number"),))

DATA_CARDS = (PRINT, POSITION, VELOCITY, EFEMERIS, ACCURACY, STOP)
CARD_TYPES = {kind.word: kind for kind in (*DATA_CARDS, PROBLEM)}
SIZES = Counter(field.key for kind in CARD_TYPES.values() for field in kind.fields)
DEFAULTS = {kind.fields[0].key: kind.default for kind in DATA_CARDS if kind.default is not None}


def columns(span: slice) -> str:
    """Name a slice of a card image as people count: "columns 9-26"."""
    if span.stop - span.start <= 1:
        return f"column {span.start + 1}"
    return f"columns {span.start + 1}-{span.stop}"
