"""What the modern port is asked to fly, and how a 1966 deck says it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from cards.findings import listed
from cards.model import Deck, DeckError, Problem
from cards.sense import doubts, senseless

FRAMES = ("inertial", "rotating")


@dataclass(frozen=True, slots=True)
class Entry:
    """The keywords that make a system, a body or a force, with angles in radians."""

    place: str
    values: Mapping[str, Any]
    kind: str = ""
    """The name of its group."""


@dataclass(frozen=True, slots=True)
class Setting:
    """The bodies that a spacecraft flies among."""

    kind: str
    """One of "pair", "kepler", "solar" and "free"."""
    system: Entry
    bodies: tuple[Entry, ...] = ()
    epoch: str | None = None
    length_unit: str | None = None
    time_unit: str | None = None


@dataclass(frozen=True, slots=True)
class Spacecraft:
    """One flight. That of a "free" setting is its bodies', and has no state of its own."""

    place: str
    """The file and line, to open a message."""
    name: str
    setting: Setting
    position: tuple[float, ...]
    velocity: tuple[float, ...]
    published_start: Entry | None = None
    """Elements or a place over the Earth, as its `kind` says. Then the two above are empty."""
    frame: str = "inertial"
    start_time: float = 0.0
    stop_time: float | None = None
    stop_date: str | None = None
    print_interval: float | None = None
    times: tuple[float, ...] | None = None
    tolerance: float | None = None
    members: int | None = None
    """How many dispersed copies to fly; None for the spacecraft itself."""
    position_sigma: tuple[float, ...] = (0.0,)
    velocity_sigma: tuple[float, ...] = (0.0,)
    seed: int = 0
    forces: tuple[Entry, ...] = ()
    until: tuple[str | float, ...] | None = None
    """The event that ends the flight, as `propagate` takes it."""

    @property
    def has_sigmas(self) -> bool:
        return any((*self.position_sigma, *self.velocity_sigma))


@dataclass(frozen=True, slots=True)
class ScenarioFile:
    name: str
    spacecraft: tuple[Spacecraft, ...]
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    burns: tuple[Entry, ...] = ()
    """In the file's order. Each is also among the `forces` of its spacecraft."""


def scenario_of(deck: Deck) -> ScenarioFile:
    # The modern port has its own tolerance, and can fly backwards.
    as_flown = tuple(
        replace(
            problem,
            accuracy=Decimal("1e-7"),
            stop_time=problem.start_time + abs(problem.stop_time - problem.start_time),
        )
        for problem in deck.problems
    )
    if faults := [*senseless(replace(deck, problems=as_flown)), *deck.rejections]:
        raise DeckError(listed(faults))
    only_in_1966 = tuple(doubt for _, doubt in set(doubts(deck.problems)) - set(doubts(as_flown)))
    warnings = tuple(warning for warning in deck.warnings if not warning.endswith(only_in_1966))
    spacecraft = tuple(_from_problem(deck, problem) for problem in deck.problems)
    return ScenarioFile(deck.name, spacecraft, warnings, deck.notes)


def _from_problem(deck: Deck, problem: Problem) -> Spacecraft:
    line = problem.lines.get("position", problem.line)
    place = f"{deck.name}: {deck.unit} {line}: problem {problem.number}"
    rate = math.radians(problem.rate)
    pair = {
        "distance": float(problem.distance),
        "rate": rate,
        "mass_ratio": float(problem.mass_ratio),
        # The card's ephemeris time belongs to the start, and a phase to time zero.
        "phase": rate * float(problem.ephemeris_time - problem.start_time),
        "radii": (max(float(problem.earth_radius), 0.0), max(float(problem.moon_radius), 0.0)),
    }
    return Spacecraft(
        place,
        str(problem.number),
        Setting("pair", Entry(place, pair)),
        tuple(map(float, problem.position)),
        tuple(map(float, problem.velocity)),
        start_time=float(problem.start_time),
        stop_time=float(problem.stop_time),
        print_interval=float(problem.print_interval),
    )
