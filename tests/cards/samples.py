"""The report's sample problem, and short ways to read a changed copy of it."""

import io
from dataclasses import replace
from decimal import Decimal

import pytest

import vmass
from cards import DeckError, Problem, parse_deck
from cards.examples import example_bytes

DECK = example_bytes("sample").decode()
NAMELIST = example_bytes("sample.nml").decode()


def decimals(text):
    return tuple(map(Decimal, text.split()))


# As the first page of the 1966 printout lists it.
SAMPLE = Problem(
    number=1,
    line=0,
    start_time=Decimal(0),
    position=decimals("-1126.088 -5433.0951 195.9727"),
    velocity=decimals("18364.879 3152.5321 10624.889"),
    ephemeris_time=Decimal("93.591177"),
    rate=Decimal("0.54901493"),
    distance=Decimal("207747.2"),
    mass_ratio=Decimal("0.012143289"),
    accuracy=Decimal("1e-7"),
    stop_time=Decimal("70.4"),
    earth_radius=Decimal(3444),
    moon_radius=Decimal(938),
    print_interval=Decimal(5),
    print_blocks=frozenset({1, 2, 3}),
)


def card(name, *fields):
    """A card with its fields right-justified."""
    return name.ljust(8) + "".join(field.rjust(18) for field in fields)


def with_cards(*images):
    """The sample deck, with each image in place of the card that starts as it does."""
    by_start = {image.strip()[:3].upper(): image for image in images}
    return "".join(f"{by_start.get(line[:3], line)}\n" for line in DECK.splitlines())


def read(data, *, strict=False):
    return parse_deck(data.encode() if isinstance(data, str) else data, "job", strict=strict)


def problems(data, *, strict=False):
    """The problems of a file that has no bad or missing card, without their line numbers."""
    deck = read(data, strict=strict)
    assert deck.rejections == ()
    return [replace(problem, line=0) for problem in deck.problems]


def refusal(data, *, strict=False):
    with pytest.raises(DeckError) as error:
        read(data, strict=strict)
    return str(error.value)


def sample_printout(arithmetic):
    return vmass.run_deck(io.StringIO(DECK), arithmetic).printout
