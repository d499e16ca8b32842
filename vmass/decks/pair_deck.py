"""A start in a circular pair as a deck for the 1966 program, in kilometres and hours."""

import math
from decimal import Decimal

from cards.card_types import ACCURACY, EFEMERIS, POSITION, PRINT, PROBLEM, STOP, VELOCITY, CardType
from cards.punching import NO_OPTIONS, Options, punch
from modern_port.checks import Floats
from modern_port.systems.kepler_orbits import CircularPair

_HOUR = 3600.0
_PRINT_HOURS = 12
_RELATIVE_TRAJECTORIES = (2, 0, 0)
_ACCURACY = 1e-7  # the sample's


def _card(kind: CardType, *values: float, options: Options = NO_OPTIONS) -> str:
    # Twelve digits fit a field whatever the sign and the exponent.
    return punch(kind, [Decimal(f"{value:.12g}") for value in values], options).rstrip() + "\n"


def as_deck(system: CircularPair, state: Floats, duration: float) -> str:
    """All are in km and seconds, with `state` at time zero. It stops in the hour after the end."""
    rate = system.rate * _HOUR
    # The Moon starts at the angle that it sweeps in the ephemeris time.
    ephemeris = system.phase / rate, math.degrees(rate), system.distance, system.mass_ratio
    return "".join(
        [
            _card(PRINT, _PRINT_HOURS, options=_RELATIVE_TRAJECTORIES),
            _card(POSITION, 0, *state[:3]),
            _card(VELOCITY, *state[3:] * _HOUR),
            _card(EFEMERIS, *ephemeris),
            _card(ACCURACY, _ACCURACY),
            _card(STOP, math.floor(duration / _HOUR) + 1, *system.radii),
            _card(PROBLEM, 1),
        ]
    )
