"""The hooks of an ephemeris segment that is a row of Chebyshev series, as in a JPL kernel."""

# mypy: no-warn-return-any
# To mypy `Lanes` is Any, and so is a Vector times it.

import math

from modern_port.integrator.tables import EphemerisSegment
from modern_port.simd.jit import Entry
from modern_port.simd.lanes import Lanes, floor, greater, largest, lesser, smallest, where_less
from modern_port.simd.pipeline import inlined
from modern_port.simd.records import doubles_at
from modern_port.simd.vectors import ZERO, Vector, Vectors


@inlined
def _piece_at(segment: EphemerisSegment, time: float) -> int:
    """The first and last pieces also serve beyond the ends, where a final step may reach."""
    piece = floor((time - segment.piece_start) / segment.piece_length)
    return int(lesser(greater(piece, segment.first_piece), segment.last_piece))


@inlined
def _coefficient(segment: EphemerisSegment, piece: int, term: int) -> Vector:
    first, size = segment.first_piece, segment.piece_size
    count = (segment.last_piece - first) * size + 3 * segment.terms
    words, x = doubles_at(segment.address + 8 * first * size, count), (piece - first) * size + term
    return Vector(words[x], words[x + segment.terms], words[x + 2 * segment.terms])


@Entry
def place(segment: EphemerisSegment) -> None:
    """By Clenshaw's recurrence and its derivative."""
    piece = _piece_at(segment, segment.time + segment.remainder)
    since = segment.time - (segment.piece_start + piece * segment.piece_length)
    x = (since + segment.remainder) * (2 / segment.piece_length) - 1
    value = last_value = slope = last_slope = ZERO
    for term in range(segment.terms - 1, 0, -1):
        slope, last_slope = slope * (2 * x) - last_slope + value * 2.0, slope
        value, last_value = value * (2 * x) - last_value + _coefficient(segment, piece, term), value
    segment.position = value * x - last_value + _coefficient(segment, piece, 0)
    segment.velocity = (slope * x - last_slope + value) * (2 / segment.piece_length)


@inlined
def _change(segment: EphemerisSegment, piece: int, x: float, dx: Lanes) -> Vectors:
    """The move from x to x + dx, by a recurrence for T(x + dx) - T(x), in which nothing cancels."""
    term, last_term = x, 1.0
    change, last_change = dx, 0 * dx
    move = ZERO * last_change
    for degree in range(1, segment.terms):
        move += _coefficient(segment, piece, degree) * change
        change, last_change = 2 * (x + dx) * change + (2 * term * dx - last_change), change
        term, last_term = 2 * x * term - last_term, term
    return move


@inlined
def _slope(segment: EphemerisSegment, piece: int, x: Lanes) -> Vectors:
    """The derivative of T(n) is n times U(n - 1)."""
    term, last_term = 0 * x + 1, 0 * x
    slope = ZERO * last_term
    for degree in range(1, segment.terms):
        slope += _coefficient(segment, piece, degree) * float(degree) * term
        term, last_term = 2 * x * term - last_term, term
    return slope


@Entry
def follow(segment: EphemerisSegment, elapsed: Lanes, with_velocities: bool) -> None:
    """The move is the sum of those within each piece that the step touches."""
    first = _piece_at(segment, segment.time + lesser(smallest(elapsed), 0.0))
    last = _piece_at(segment, segment.time + greater(largest(elapsed), 0.0))
    scale = 2 / segment.piece_length
    moves = velocities = ZERO * elapsed
    for piece in range(first, last + 1):
        opens = (
            segment.piece_start + piece * segment.piece_length - segment.time
        ) - segment.remainder
        low = opens if piece > first else -math.inf
        high = opens + segment.piece_length if piece < last else math.inf
        start, end = lesser(greater(0.0, low), high), lesser(greater(elapsed, low), high)
        moves += _change(segment, piece, (start - opens) * scale - 1, (end - start) * scale)
        if with_velocities:
            slope = _slope(segment, piece, (end - opens) * scale - 1)
            is_earlier = where_less(elapsed, low, 1.0, 0.0)
            velocities = velocities * is_earlier + slope * (scale - scale * is_earlier)
    segment.moves = moves
    if with_velocities:
        segment.velocities = velocities
