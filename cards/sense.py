"""Whether a problem makes physical sense: what cannot run, and what is only doubtful."""

import math
from collections.abc import Iterator, Sequence

from cards.card_types import CARD_TYPES
from cards.model import Deck, Problem

_INTEGERS_OF_THE_7094 = range(1 - 2**35, 2**35)
# The page heading prints the problem number as I5.
_PRINTABLE_NUMBERS = range(-9999, 100_000)
# A start this close to a centre, as a share of the distance, is on it to the digits punched.
_AT_CENTRE = 1e-9
# These bounds are ours: the report gives no range for its fit of the gain to the accuracy.
# The printout has twelve digits; and at 1e-2 the sample hits a Moon that it should miss.
_USUAL_ACCURACY = (1e-12, 1e-3)
_MANY_PRINTS = 100_000
# A start or a speed this many times the Moon's suggests mixed units or a stray exponent.
_OUT_OF_SCALE = 1000

_CARD_OF = {field.key: kind.name for kind in CARD_TYPES.values() for field in kind.fields}
_MEANING = {field.key: field.meaning for kind in CARD_TYPES.values() for field in kind.fields}

Finding = tuple[str, str]
"""The name of the value at fault, and the cause."""


def senseless(deck: Deck) -> list[str]:
    """Why the 1966 program cannot run these problems; empty if it can run them all."""
    causes: dict[tuple[int, str], str] = {}
    for problem in deck.problems:
        for key, cause in _impossible(problem):
            line = problem.lines.get(key, problem.line)
            where = key if deck.is_namelist else f"{_CARD_OF[key]} card"
            message = f"{deck.name}: {deck.unit} {line}, {where}: problem {problem.number}: {cause}"
            # An inherited card is blamed once, not once for each problem.
            causes.setdefault((line, cause), message)
    return list(causes.values())


def doubts(problems: Sequence[Problem]) -> list[tuple[int, str]]:
    """The line and cause of each value that can run but is probably not what was meant."""
    found: dict[tuple[int, str], str] = {}
    for problem in problems:
        if not any(_impossible(problem)):
            for key, cause in _doubtful(problem):
                line = problem.lines.get(key, problem.line)
                found.setdefault((line, cause), f"problem {problem.number}: {cause}")
    return [(line, message) for (line, _), message in found.items()]


def _impossible(problem: Problem) -> Iterator[Finding]:
    if problem.number not in _INTEGERS_OF_THE_7094:
        yield "number", "the problem number is too large for the 7094's integers"
    for key in ("print_interval", "accuracy", "rate", "distance"):
        if (value := getattr(problem, key)) <= 0:
            state = f"negative ({value:g})" if value else "zero"
            yield key, f"the {_MEANING[key]} is {state}; it must be above zero"
    if not 0 <= problem.mass_ratio <= 1:
        yield (
            "mass_ratio",
            f"the mass ratio is {problem.mass_ratio:g}; it is the Moon's share of the whole"
            " mass, from 0 to 1",
        )
    elif not math.isfinite(_phase(problem)):
        yield "ephemeris_time", "the ephemeris time is too large to place the Moon"
    elif problem.distance > 0:
        for body, distance in _distances(problem).items():
            if distance <= _AT_CENTRE * float(problem.distance):
                yield "position", f"the start is at the {body}'s centre, where its pull is infinite"


def _doubtful(problem: Problem) -> Iterator[Finding]:
    if problem.number not in _PRINTABLE_NUMBERS:
        yield "number", "the problem number does not fit five columns, and prints as asterisks"
    span = float(problem.stop_time) - float(problem.start_time)
    if span <= 0:
        yield "stop_time", "the stop time is not after the start time, so the run stops at once"
    elif span > _MANY_PRINTS * float(problem.print_interval):
        yield "print_interval", f"the print interval asks for over {_MANY_PRINTS:,} printouts"
    if problem.mass_ratio > 0.5:
        yield "mass_ratio", f"a mass ratio of {problem.mass_ratio:g} makes the Moon the heavier"
    elif problem.mass_ratio == 0 < problem.moon_radius:
        yield (
            "mass_ratio",
            "the Moon has a radius but no mass, since the mass ratio is zero; a deck that was cut"
            " at column 72 loses it. If no Moon is meant, make its radius zero too",
        )
    if not _USUAL_ACCURACY[0] <= float(problem.accuracy) <= _USUAL_ACCURACY[1]:
        yield (
            "accuracy",
            f"an accuracy of {problem.accuracy:g} is outside the usual range,"
            f" {_USUAL_ACCURACY[0]:g} to {_USUAL_ACCURACY[1]:g}",
        )
    yield from _doubtful_geometry(problem)


def _doubtful_geometry(problem: Problem) -> Iterator[Finding]:
    moon_distance = float(problem.distance)
    moon_speed = math.radians(problem.rate) * moon_distance
    for key, scale in (("position", moon_distance), ("velocity", moon_speed)):
        if math.hypot(*getattr(problem, key)) > _OUT_OF_SCALE * scale:
            yield key, f"the {key} is over {_OUT_OF_SCALE} times the Moon's; check the units"
    for body, distance in _distances(problem).items():
        key = f"{body.lower()}_radius"
        if (radius := getattr(problem, key)) < 0:
            yield key, f"the {body}'s radius is negative, so no impact on it will be seen"
        elif distance < radius:
            yield (
                "position",
                f"the start is inside the {body}: {distance:.6g} from its centre,"
                f" and its radius is {radius:g}",
            )
    if float(problem.earth_radius) + float(problem.moon_radius) >= moon_distance:
        yield "earth_radius", "the Earth and the Moon overlap; are all lengths in one unit?"


def _phase(problem: Problem) -> float:
    return math.radians(float(problem.rate) * float(problem.ephemeris_time))


def _distances(problem: Problem) -> dict[str, float]:
    """From the start to each body, placed as EPHEM places them."""
    phase, share = _phase(problem), float(problem.mass_ratio)
    start = [float(component) for component in problem.position]
    distance = float(problem.distance)
    return {
        body: math.dist(start, (arm * math.cos(phase), arm * math.sin(phase), 0.0))
        for body, arm in (("Earth", -share * distance), ("Moon", (1 - share) * distance))
    }
