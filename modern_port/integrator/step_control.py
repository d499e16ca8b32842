"""The error of a step, and the size of the next.

The error is judged by the last two coefficients of the perturbations' Legendre series. A step's
size is carried over as a *normalised step*: its duration in units of the local time scale.
"""

import math

from modern_port.integrator.collocation import LAST_COEFFICIENTS, WEIGHTS
from modern_port.simd.lanes import Lanes, greater, largest, lesser, preceding, total
from modern_port.simd.pipeline import inlined
from modern_port.simd.vectors import Vectors, dot, weighted_sum

# The last coefficients may be this many times the tolerance, since integrating the series divides
# them by about as much. That holds inside the step; its end is far more accurate.
_COEFFICIENT_PER_TOLERANCE, _LARGEST_COEFFICIENT = 1000.0, 3e-3
# Coefficients under this are rounding noise, which no shorter step would reduce.
_COEFFICIENT_OF_ROUNDING = 3e-13
# From node to node a squared distance may change by this share of the sum of the two, so a
# distance may double. A body that slips between the nodes would not show in the series.
_GREATEST_JUMP = 0.6

END_ERROR_SHARE = 0.3
"""The share of the tolerance that is allowed for the error at the end of a step."""
ITERATION_SHARE = 1e-3
"""The share for the Picard iteration. It is small, as that error has one sign in every step."""
ACCEPTED_SQUARED_ERROR = 16.0
"""Steps aim at an error of 1. One that has converged is kept up to 4, since a retry costs more."""

# These, and the weights in `squared_rate_of_change`, were fitted for the least work at a given
# error, over lunar transfers, low orbits and periodic orbits.
_SAFETY, _LEAST_FACTOR, _GREATEST_FACTOR = 0.83, 0.3, 3.0
FACTOR_AFTER_FAILURE = 0.5
MOST_TRIES = 80


@inlined
def _root_16(value: float) -> float:
    return math.sqrt(math.sqrt(math.sqrt(math.sqrt(value))))


@inlined
def _coefficient_limit(tolerance: float) -> float:
    return float(lesser(_COEFFICIENT_PER_TOLERANCE * tolerance, _LARGEST_COEFFICIENT))


@inlined
def first_normalised_step(tolerance: float) -> float:
    return 8 * _root_16(_coefficient_limit(tolerance))


@inlined
def size_factor(squared_error: float) -> float:
    """By how much to scale a step. Its error grows as the sixteenth power of its size."""
    factor = _SAFETY / _root_16(math.sqrt(squared_error))
    return float(lesser(greater(factor, _LEAST_FACTOR), _GREATEST_FACTOR))


@inlined
def squared_rate_of_change(
    strength: float, squared_speed: float, r_dot_v: float, inverse_squared_distance: float
) -> float:
    """The inverse square of the time in which a body's pull changes: by falling, or by passing it.

    `strength` is GM / r**3, and `r_dot_v` is negative while the flight closes on the body.
    """
    closing = lesser(0.0, r_dot_v)
    passing = 0.04 * squared_speed + 1.6 * closing * closing * inverse_squared_distance
    return float(strength + passing * inverse_squared_distance)


@inlined
def jumps_too_far(squared_distances: Lanes, at_start: float) -> bool:
    """Whether a body at these distances from the nodes could slip between them unseen."""
    now, before = squared_distances, preceding(squared_distances, at_start)
    return bool(largest(abs(now - before) - _GREATEST_JUMP * (now + before)) > 0)


@inlined
def squared_last_coefficients(values: Vectors) -> float:
    # Two, because either alone vanishes for a step that is symmetric about its middle.
    next_to_last = weighted_sum(values, LAST_COEFFICIENTS[0])
    last = weighted_sum(values, LAST_COEFFICIENTS[1])
    return float(dot(next_to_last, next_to_last) + 0.1 * dot(last, last))


@inlined
def squared_error(perturbations: Vectors, tolerance: float, speed: float) -> float:
    """The square of the step's error over that allowed, inside the step or at its end.

    Inside, the error follows the last coefficients. At the end it is about their square over the
    RMS of the perturbations. That is far less, unless the nodes barely resolve a sharp peak.
    """
    rms = math.sqrt(total(dot(perturbations, perturbations) * WEIGHTS))
    rounding, inside = _COEFFICIENT_OF_ROUNDING * speed, _coefficient_limit(tolerance) * speed
    at_end = greater(END_ERROR_SHARE * tolerance * speed * rms, rounding * rounding)
    return float(squared_last_coefficients(perturbations) / lesser(at_end, inside * inside))
