"""Where a quantity changes sign in a step, from its polynomial through the nodes.

The polynomial's series bounds its curvature. A parabola of that curvature stays under it, so
advancing to the parabola's root can pass no crossing, and converges as fast as Newton's method.
"""

from typing import NamedTuple

import numpy as np

from modern_port.integrator.collocation import LAST, NODES, SERIES
from modern_port.simd.lanes import (
    WIDTH,
    Lanes,
    greater,
    lesser,
    preceding,
    smallest,
    sqrt,
    total,
    where_less,
)
from modern_port.simd.matrices import multiply
from modern_port.simd.pipeline import inlined, outlined
from modern_port.simd.records import constant, doubles_of

NOWHERE = 2.0
"""A fraction beyond the step."""

_DEGREES = np.arange(WIDTH)
_AT_START = constant((-1.0) ** _DEGREES)
_GREATEST_CURVATURES = constant(4 * _DEGREES**2 * (_DEGREES**2 - 1) / 3)
# An error bound: what the series leaves out is under its last two terms, once it converges.
_TRUNCATION_WEIGHTS = constant(4.0 * (_DEGREES >= WIDTH - 2))
# The slope of T(n) is n**2 at most. The rest is a margin, with a wide one for truncation.
_GREATEST_SLOPES = constant(1.1 * _DEGREES**2 * (_DEGREES > 1) * (1 + 10 * _TRUNCATION_WEIGHTS))
_GAP_STARTS = constant(np.r_[0.0, NODES[:-1]])
_GREATEST_SAGS = constant((NODES - _GAP_STARTS) ** 2 / 8)
_MOST_ADVANCES = 2000


class Curve(NamedTuple):
    values: Lanes
    series: Lanes
    """Chebyshev's, over the step."""
    first: float
    """The value at the start."""
    curvature: float
    """A bound on the second derivative."""
    band: float
    """The error bound: a value nearer to zero than about this has no sure sign."""


@inlined
def curve_through(values: Lanes, noise: float) -> Curve:
    series = multiply(values, SERIES)
    sizes = abs(series)
    band = noise + total(sizes * _TRUNCATION_WEIGHTS)
    return Curve(
        values, series, total(series * _AT_START), total(sizes * _GREATEST_CURVATURES), band
    )


@inlined
def value_and_slope(series: Lanes, fraction: float) -> tuple[float, float]:
    """By Clenshaw's recurrence and its derivative."""
    x, terms = 2 * fraction - 1, doubles_of(series)
    value = last_value = slope = last_slope = 0.0
    for term in range(LAST, 0, -1):
        slope, last_slope = 2 * x * slope + (2 * value - last_slope), slope
        value, last_value = 2 * x * value + (terms[term] - last_value), value
    return x * value + (series[0] - last_value), 2 * (x * slope + (value - last_slope))


@inlined
def _lowest(curve: Curve, sign: float) -> Lanes:
    """The least that the curve, times `sign`, can be between each node and the one before."""
    values = curve.values * sign
    return lesser(values, preceding(values, curve.first * sign)) - curve.curvature * _GREATEST_SAGS


@outlined
def stays_above(values: Lanes, level: float) -> bool:
    curve = curve_through(values, 0.0)
    return bool(smallest(_lowest(curve, 1.0)) > level + curve.band)


@inlined
def is_monotonic(values: Lanes, sign: float) -> bool:
    """Whether the curve surely rises (+1) or falls (-1) all through the step."""
    series = multiply(values, SERIES)
    return bool(series[1] * sign > total(abs(series) * _GREATEST_SLOPES))


@outlined
def _first_opposite_sign(curve: Curve, fraction: float, sign: float) -> float:
    """The first place from `fraction` on where the curve is surely not of this sign."""
    suspect_gaps = where_less(_lowest(curve, sign), -0.5 * curve.band, _GAP_STARTS, NOWHERE)
    for _ in range(_MOST_ADVANCES):
        start = smallest(where_less(fraction, NODES, suspect_gaps, NOWHERE))
        if start == NOWHERE:
            break
        fraction = greater(fraction, start)
        value, slope = value_and_slope(curve.series, fraction)
        height, slope = value * sign + curve.band, slope * sign
        if height < 0.5 * curve.band:
            return float(fraction)
        root = sqrt(slope * slope + 2 * curve.curvature * height)
        fraction += 2 * height / (root - slope) if slope < 0 else (root + slope) / curve.curvature
    # The curve may end just past zero, within its error band. If it is falling steeply there, the
    # crossing is certain, and counts in this step.
    if fraction == 1 or not curve.values[LAST] * sign < 0:
        return NOWHERE
    fall = -sign * value_and_slope(curve.series, 1.0)[1]
    return 1.0 if fall > curve.band and fall * fall > 4 * curve.curvature * curve.band else NOWHERE


@inlined
def next_crossing(curve: Curve, fraction: float, sign: float) -> tuple[float, float]:
    """A place just past the next change of sign, or NOWHERE; and the sign until then.

    A `sign` of zero means none so far. Taking one for the first time is no crossing.
    """
    if sign == 0:
        below = _first_opposite_sign(curve, fraction, 1.0)
        above = _first_opposite_sign(curve, fraction, -1.0)
        if below == above:
            return NOWHERE, 0.0
        fraction, sign = lesser(below, above), -1.0 if below < above else 1.0
    return _first_opposite_sign(curve, fraction, sign), sign
