"""Where the bodies are: at one time, and at all the nodes of a step."""

# mypy: no-warn-return-any
# To mypy `Lanes` is Any, and so is a Vector times it.

import math

from modern_port.integrator.reference_conic import g_functions
from modern_port.integrator.tables import Body, BodyEphemeris
from modern_port.simd.jit import Entry
from modern_port.simd.lanes import Lanes, floor, fma, lesser
from modern_port.simd.pipeline import inlined, outlined
from modern_port.simd.records import Table, part
from modern_port.simd.vectors import ZERO, State, Vectors

ALL_BODIES = -1
_TAU_REMAINDER = 2.4492935982947064e-16  # 2 pi, less the double nearest to it


@inlined
def angle_at(rate: float, time: float, remainder: float) -> float:
    """rate * (time + remainder), less whole turns, to the last digit however many those are."""
    angle = fma(rate, time, 0.0)
    turns = floor(angle * (1 / math.tau) + 0.5)
    small = fma(rate, time, -angle) + rate * remainder - turns * _TAU_REMAINDER
    return fma(-turns, math.tau, angle) + small


@inlined
def select_segments(ephemeris: BodyEphemeris, time: float, direction: float) -> None:
    """Choose the segments that serve from `time` on, in the direction of flight."""
    if ephemeris.opens < time < ephemeris.closes:
        return
    first = count = 0
    ephemeris.longest_step = math.inf
    for segment in ephemeris.all_segments:
        if segment.closes < time or (segment.closes == time and direction > 0):
            first += 1
        elif segment.opens < time or (segment.opens == time and direction > 0):
            count += 1
            ephemeris.opens, ephemeris.closes = segment.opens, segment.closes
            ephemeris.longest_step = lesser(ephemeris.longest_step, segment.longest_step)
    ephemeris.segments = part(ephemeris.all_segments, first, count)


@outlined
def place_bodies(ephemeris: BodyEphemeris, time: float, remainder: float) -> None:
    """Set the position and velocity of every segment and body, at `time + remainder`."""
    for body in ephemeris.bodies:
        body.position = body.velocity = ZERO
    for segment in ephemeris.segments:
        segment.time, segment.remainder = time, remainder
        if segment.place:  # type: ignore[truthy-function]
            segment.place(segment)
        else:
            angle = segment.mean_anomaly + angle_at(segment.mean_motion, time, remainder)
            cosine, sine = math.cos(angle), math.sin(angle)
            segment.position = segment.major * cosine + segment.minor * sine
            segment.velocity = (segment.minor * cosine - segment.major * sine) * segment.mean_motion
        for body in ephemeris.bodies:
            weight = segment.weights[body.index]
            body.position += segment.position * weight
            body.velocity += segment.velocity * weight


@inlined
def follow_segments(
    ephemeris: BodyEphemeris, elapsed: Lanes, with_velocities: bool, body: int
) -> None:
    """Set how far each segment of `body`, or of ALL_BODIES, has moved since it was placed."""
    for segment in ephemeris.segments:
        if body >= 0 and segment.weights[body] == 0:
            continue
        if segment.follow:  # type: ignore[truthy-function]
            segment.follow(segment, elapsed, with_velocities)
        else:
            rate_squared = segment.mean_motion * segment.mean_motion
            g1, g2, _ = g_functions(rate_squared, elapsed)
            acceleration = segment.position * -rate_squared
            segment.moves = segment.velocity * g1 + acceleration * g2
            if with_velocities:
                segment.velocities = segment.velocity * (1 - rate_squared * g2) + acceleration * g1


@inlined
def offsets_of(ephemeris: BodyEphemeris, body: Body, move: Vectors) -> Vectors:
    """From a spacecraft that has moved by `move` to the body, whose segments have been followed.

    Only moves are added to the offset at the start of the step, so no large positions cancel.
    """
    offsets = body.offset - move
    for segment in ephemeris.segments:
        if segment.weights[body.index] != 0:
            offsets += segment.moves * segment.weights[body.index]
    return offsets


@inlined
def motions_of(ephemeris: BodyEphemeris, body: Body, velocity: Vectors) -> Vectors:
    """The rate of change of `offsets_of`."""
    motions = velocity * -1.0
    for segment in ephemeris.segments:
        if segment.weights[body.index] != 0:
            motions += segment.velocities * segment.weights[body.index]
    return motions


@Entry
def tabulate_bodies(ephemeris: BodyEphemeris, times: Table[float], states: Table[State]) -> None:
    """Fill `states[time, body]`."""
    row = 0
    for time in times:
        select_segments(ephemeris, time, 1.0)
        place_bodies(ephemeris, time, 0.0)
        for body in ephemeris.bodies:
            states[row] = State(body.position, body.velocity)
            row += 1
