"""Fields that turn with a body: spherical harmonics, and point masses fixed in it.

The harmonics are in Pines's form (AIAA Journal 11, 1973), fully normalised. It uses direction
cosines in place of latitude and longitude, and so divides by nothing at the poles.
"""

# mypy: no-warn-return-any
# To mypy `Lanes` is Any, and so is a Vector times it.

import math

import numpy as np

from modern_port.integrator.attraction import weight_of
from modern_port.integrator.collocation import LAST, NODES
from modern_port.integrator.ephemeris import angle_at
from modern_port.integrator.reference_conic import g_functions
from modern_port.integrator.step_control import jumps_too_far
from modern_port.integrator.tables import ARRIVED, DIVERGED, MET_A_MASCON, Field, Flight
from modern_port.simd.lanes import floor, greater, largest, preceding, smallest, sqrt
from modern_port.simd.pipeline import inlined
from modern_port.simd.records import constant, part
from modern_port.simd.vectors import ZERO, Vector, Vectors, at_lane, cross, dot

# The nodes integrate a wave of this many radians to 1e-10 of its size.
_LONGEST_WAVE = 22.0
# A degree that is left out errs the same way in each step, so its share of the tolerance is small.
_NEGLIGIBLE = 1e-4
# A degree that pulls this many times as hard as the point mass shows that the series diverges.
_DIVERGENT_PULL = 100.0
# Nearer to a mascon than this share of the body's distance, its pull is lost in rounding.
_COLLISION = 1e-6
_INVERSE_GAPS = constant(np.r_[0.0, 1 / np.diff(NODES)])


@inlined
def _set_axes(flight: Flight, field: Field) -> None:
    elapsed = flight.sample.elapsed
    x, z = Vector(1.0, 0.0, 0.0) + ZERO * elapsed, Vector(0.0, 0.0, 1.0) + ZERO * elapsed
    for segment in field.slow_axes:
        segment.time, segment.remainder = flight.time, flight.time_remainder
        segment.place(segment)
        segment.follow(segment, elapsed, False)
        x, z = z, segment.moves + segment.position
    angles = field.spin * elapsed + (
        field.angle + angle_at(field.spin, flight.time, flight.time_remainder)
    )
    sine, versine, _ = g_functions(1.0, angles - math.tau * floor(angles * (1 / math.tau) + 0.5))
    field.x, field.z = x * (1 - versine) + cross(z, x) * sine, z
    field.y = cross(z, field.x)


@inlined
def _body_fixed(field: Field, offsets: Vectors) -> Vectors:
    """The spacecraft's body-fixed positions, from its offsets to the centre."""
    return Vector(-dot(field.x, offsets), -dot(field.y, offsets), -dot(field.z, offsets))


@inlined
def prepare_field(flight: Flight, field: Field) -> float:
    """Turn the field and choose its degree. Returns the share of the step that resolves it."""
    _set_axes(flight, field)
    places = _body_fixed(field, flight.ephemeris.bodies[field.body].node_offsets)
    for mascon in field.mascons:
        squared_distances = dot(places - mascon.offset, places - mascon.offset)
        if jumps_too_far(squared_distances, squared_distances[0]):
            return 0.5
    squared_distances = dot(places, places)
    ratio, power, resolved_degree = field.radius / sqrt(smallest(squared_distances)), 1.0, 0
    field.degree = 0
    for degree in range(len(field.sizes)):
        if field.sizes[degree] * power > _NEGLIGIBLE * flight.tolerance:
            field.degree = degree
        if field.sizes[degree] * power > flight.tolerance:
            resolved_degree = degree
        power *= ratio
    before = Vector(preceding(places.x, 0.0), preceding(places.y, 0.0), preceding(places.z, 0.0))
    chords = (places - before) * _INVERSE_GAPS
    waves = resolved_degree * sqrt(largest(dot(chords, chords) / squared_distances))
    # It is halved at most, since a shorter step may stay higher and so need fewer degrees.
    return 1.0 if waves <= _LONGEST_WAVE else greater(0.9 * _LONGEST_WAVE / waves, 0.5)


@inlined
def failure_in(flight: Flight, field: Field) -> int:
    """The failure, if the step ends on a mascon or where the series diverges; else ARRIVED."""
    offsets = flight.ephemeris.bodies[field.body].node_offsets - flight.sample.deviation
    place = at_lane(_body_fixed(field, offsets), LAST)
    for mascon in field.mascons:
        offset = mascon.offset - place
        if mascon.share != 0 and dot(offset, offset) < _COLLISION * _COLLISION * dot(place, place):
            return MET_A_MASCON
    ratio, power = field.radius / sqrt(dot(place, place)), 1.0
    for size in field.sizes:
        if size * power > _DIVERGENT_PULL:
            return DIVERGED
        power *= ratio
    return ARRIVED


@inlined
def _harmonic_pull(field: Field, place: Vectors) -> Vectors:
    inverse = 1 / sqrt(dot(place, place))
    unit, ratio = place * inverse, field.radius * inverse
    rising, falling = unit.z * ratio, ratio * ratio
    zero = 0 * ratio
    pull, radial = ZERO * zero, zero
    # The real and imaginary parts of (x + i y)**m, for this order and the one before.
    real, imaginary, last_real, last_imaginary = zero + 1, zero, zero, zero
    diagonal, first = 1 / ratio, 0
    for order in range(field.degree + 1):
        diagonal *= ratio * field.terms[first].recurrence
        term = field.terms[first]
        c, s, radial_c, radial_s = (
            term.c * diagonal,
            term.s * diagonal,
            term.radial_c * diagonal,
            term.radial_s * diagonal,
        )
        polar_c, polar_s = term.polar_c * diagonal, term.polar_s * diagonal
        value, last = diagonal, zero
        for term in part(field.terms, first + 1, field.degree - order):
            value, last = (
                (term.recurrence * rising) * value - (term.recurrence_back * falling) * last,
                value,
            )
            c, s = c + term.c * value, s + term.s * value
            radial_c, radial_s = radial_c + term.radial_c * value, radial_s + term.radial_s * value
            polar_c, polar_s = polar_c + term.polar_c * value, polar_s + term.polar_s * value
        pull += Vector(
            order * (c * last_real + s * last_imaginary),
            order * (s * last_real - c * last_imaginary),
            polar_c * last_real + polar_s * last_imaginary,
        )
        radial += radial_c * real + radial_s * imaginary
        last_real, last_imaginary = real, imaginary
        real, imaginary = unit.x * real - unit.y * imaginary, unit.x * imaginary + unit.y * real
        first += len(field.sizes) - order
    return (pull - unit * (radial + dot(unit, pull))) * (inverse * inverse)


@inlined
def field_pull(flight: Flight, field: Field) -> Vectors:
    """What the field adds to the pull of the body's centre."""
    body = flight.ephemeris.bodies[field.body]
    place = _body_fixed(field, body.node_offsets - flight.sample.deviation)
    pull = _harmonic_pull(field, place) if field.degree > 1 else place * 0.0
    for mascon in field.mascons:
        offset = mascon.offset - place
        pull += offset * weight_of(mascon.share, offset)
    return (field.x * pull.x + field.y * pull.y + field.z * pull.z) * body.gm
