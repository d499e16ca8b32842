"""The first moment in a step at which bodies touch, and the pairs that touch then.

Between two closest approaches a pair comes into contact at most once. So it is enough to look at
each of those and at the end, which catches a graze between two nodes.
"""

from modern_port.integrator.bodies.references import sample_body
from modern_port.integrator.bodies.tables import (
    FreeBody,
    NBodySystem,
    offsets_at_nodes,
    relative_state,
)
from modern_port.integrator.collocation import LAST, NODES
from modern_port.integrator.crossings import NOWHERE, curve_through, next_crossing
from modern_port.simd.lanes import (
    WIDTH,
    Lanes,
    largest,
    lesser,
    preceding,
    smallest,
    sqrt,
    where_less,
)
from modern_port.simd.pipeline import inlined, outlined
from modern_port.simd.records import part
from modern_port.simd.vectors import dot

GRAZE = 1e-13
"""Bodies that overlap by less than this share of their radii may be apart, but for rounding."""

# As shares of |r| |v|: the rounding in r . v, and the truncation error allowed in its series.
_RATE_ROUNDING, _GREATEST_TRUNCATION = 1e-14, 1e-7
_NARROWINGS = 17
# Contacts are simultaneous if they differ by less than this share of the time flown.
_SIMULTANEOUS = 1e-12


@outlined
def _measure(body: FreeBody, other: FreeBody, fractions: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """The squared distances, r . v and |r| |v|. The velocities are per step."""
    sample_body(body, fractions)
    sample_body(other, fractions)
    offsets = relative_state(body, other).position + (other.sample.move - body.sample.move)
    motions = (other.sample.velocity - body.sample.velocity) * body.step.duration
    squared_distances = dot(offsets, offsets)
    return squared_distances, dot(offsets, motions), sqrt(squared_distances * dot(motions, motions))


@outlined
def _narrow(body: FreeBody, other: FreeBody, low: float, high: float, is_contact: bool) -> float:
    """Where the pair first touches, or else stops closing, by sixteen trials at a time."""
    reach = body.radius + other.radius
    for _ in range(_NARROWINGS):
        fractions = low + (high - low) * NODES
        squared_distances, rates, _bounds = _measure(body, other, fractions)
        values = squared_distances - reach * reach if is_contact else -rates
        high = smallest(where_less(0.0, values, high, fractions))
        low = largest(where_less(fractions, high, fractions, low))
    return high if low > 0 else 0.0


@inlined
def _scan(body: FreeBody, other: FreeBody, end: float) -> float:
    """The fraction at which they touch, or NOWHERE; negative if the step is too long to tell.

    `end` is their squared distance at the end of the step.
    """
    _, rates, bounds = _measure(body, other, NODES)
    speeds = dot(body.velocity, body.velocity) + dot(other.velocity, other.velocity)
    scale = largest(bounds) + 1e-5 * sqrt(speeds * end) * abs(body.step.duration)
    curve = curve_through(rates, _RATE_ROUNDING * scale)
    if curve.band > _GREATEST_TRUNCATION * scale:
        return -1.0
    within = ((body.radius + other.radius) * (1 - GRAZE)) ** 2
    passed = trend = 0.0
    for _ in range(WIDTH):
        last, (passed, trend) = passed, next_crossing(curve, passed, trend)
        if passed == NOWHERE:
            break
        if trend < 0:
            closest = _narrow(body, other, last, lesser(passed, 1.0), False)
            if _measure(body, other, NODES * closest)[0][LAST] < within:
                return _narrow(body, other, 0.0, closest, True)
        trend = -trend
    return _narrow(body, other, 0.0, 1.0, True) if end < within else NOWHERE


@inlined
def _keep_earliest(system: NBodySystem, first: int, second: int, fraction: float) -> None:
    """Add a contact, and drop those that are now too late to be simultaneous with the first."""
    system.contact = lesser(fraction, system.contact)
    steps_flown = (system.time - system.t0) / system.duration + system.contact
    latest, touches, count = system.contact + _SIMULTANEOUS * steps_flown, system.touches, 0
    for touch in part(touches, 0, system.touch_count):
        if touch.fraction <= latest:
            kept, count = touches[count], count + 1
            kept.first, kept.second, kept.fraction = touch.first, touch.second, touch.fraction
    if fraction <= latest and count < len(touches):
        kept, count = touches[count], count + 1
        kept.first, kept.second, kept.fraction = first, second, fraction
    system.touch_count = count


@inlined
def find_contact(system: NBodySystem) -> bool:
    """Set the system's `contact` and its `touches`. False if the step is too long to tell."""
    bodies, elapsed = system.bodies, NODES * system.duration
    system.contact, system.touch_count = NOWHERE, 0
    for first in range(system.solid):
        body = bodies[first]
        for second in range(first + 1, len(bodies)):
            other = bodies[second]
            reach = body.radius + other.radius
            if reach == 0:
                continue
            offsets, start = offsets_at_nodes(body, other, elapsed), relative_state(body, other)[0]
            squared_distances = dot(offsets, offsets)
            # Between two nodes the pair moves by less than twice the chord.
            x, y, z = offsets
            chords = (x - preceding(x, start.x)) * (x - preceding(x, start.x))
            chords += (y - preceding(y, start.y)) * (y - preceding(y, start.y))
            chords += (z - preceding(z, start.z)) * (z - preceding(z, start.z))
            lowest = sqrt(
                lesser(squared_distances, preceding(squared_distances, dot(start, start)))
            ) - sqrt(chords)
            if smallest(lowest) <= reach:
                fraction = _scan(body, other, squared_distances[LAST])
                if fraction < 0:
                    return False
                if fraction != NOWHERE:
                    _keep_earliest(system, first, second, fraction)
    return True
