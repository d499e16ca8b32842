"""The rotating frame of a system's first two bodies.

Its origin is their barycentre, the second lies on +x, and z is along their angular momentum.
Lengths are not rescaled, so an eccentric pair slides to and fro along x.
"""

# mypy: no-warn-return-any
# To mypy `Lanes` is Any, and so is a Vector times it.

from collections.abc import Callable

from modern_port.errors import InputError
from modern_port.integrator.ephemeris import (
    ALL_BODIES,
    follow_segments,
    motions_of,
    offsets_of,
    place_bodies,
    select_segments,
)
from modern_port.integrator.tables import BodyEphemeris, Flight
from modern_port.simd.jit import Entry
from modern_port.simd.lanes import sqrt
from modern_port.simd.pipeline import inlined
from modern_port.simd.records import Table, part
from modern_port.simd.vectors import ZERO, State, Vector, cross, dot

FRAMES = ("inertial", "rotating")
# The `way` of a conversion. Add CHANGES for differences of states, which the origin does not move.
TO_INERTIAL, TO_ROTATING, CHANGES = range(3)

TIMES_AT_ONCE = 16384
"""So many take some milliseconds, and Python can hear Ctrl-C between them."""

# The turn, in radians, over which the pair's acceleration is taken as a central difference.
_DIFFERENCE = 3e-5

Axes = tuple[Vector, Vector, Vector]


def is_rotating(frame: str) -> bool:
    if not isinstance(frame, str) or frame not in FRAMES:
        raise InputError(f"frame must be 'inertial' or 'rotating', not {frame!r}")
    return frame == "rotating"


@inlined
def _mass_ratio(ephemeris: BodyEphemeris) -> float:
    first, second = ephemeris.bodies[0], ephemeris.bodies[1]
    return second.gm / (first.gm + second.gm) if second.gm > 0 else 0.0


@inlined
def _axes(line: Vector, motion: Vector, spin: float) -> Axes:
    momentum = cross(line, motion)
    x, z = line * (1 / sqrt(dot(line, line))), momentum * (spin / sqrt(dot(momentum, momentum)))
    return x, cross(z, x), z


@inlined
def _along(axes: Axes, vector: Vector) -> Vector:
    return Vector(dot(axes[0], vector), dot(axes[1], vector), dot(axes[2], vector))


@inlined
def _from(axes: Axes, vector: Vector) -> Vector:
    return axes[0] * vector.x + axes[1] * vector.y + axes[2] * vector.z


@Entry
def convert(
    ephemeris: BodyEphemeris, time: float, states: Table[State], stride: int, way: int
) -> None:
    """Convert states of one time, in place: the first, and one in every `stride` from there."""
    select_segments(ephemeris, time, 1.0)
    place_bodies(ephemeris, time, 0.0)
    first, second = ephemeris.bodies[0], ephemeris.bodies[1]
    line, motion = second.position - first.position, second.velocity - first.velocity
    origin = origin_velocity = ZERO
    if not way & CHANGES:
        origin = first.position + line * _mass_ratio(ephemeris)
        origin_velocity = first.velocity + motion * _mass_ratio(ephemeris)
    axes = _axes(line, motion, ephemeris.spin)
    momentum, squared_distance = cross(line, motion), dot(line, line)
    angular_velocity = momentum * (1 / squared_distance)
    if len(ephemeris.segments) > 1:  # the pair's plane may itself turn, about the line between them
        span = _DIFFERENCE * sqrt(squared_distance / dot(motion, motion))
        place_bodies(ephemeris, time, span)
        change = second.velocity - first.velocity
        place_bodies(ephemeris, time, -span)
        change -= second.velocity - first.velocity
        angular_velocity += line * (dot(change, momentum) / (2 * span * dot(momentum, momentum)))
    for index in range(0, len(states), stride):
        position, velocity = states[index]
        if way & TO_ROTATING:
            arm = position - origin
            velocity -= origin_velocity + cross(angular_velocity, arm)
            states[index] = State(_along(axes, arm), _along(axes, velocity))
        else:
            arm = _from(axes, position)
            velocity = origin_velocity + _from(axes, velocity) + cross(angular_velocity, arm)
            states[index] = State(origin + arm, velocity)


@inlined
def converted(flight: Flight, state: State, time: float, way: int) -> State:
    """To or from the flight's own frame."""
    if not flight.is_rotating:
        return state
    flight.one_state[0] = state
    flight.convert(flight.frame_ephemeris, time, flight.one_state, 1, way)
    return flight.one_state[0]


@inlined
def convert_rows(flight: Flight, rows: Table[State], members: int, t0: float) -> bool:
    """Put more of `rows[member, time]` in the rotating frame. False if some are left for later.

    The frame is placed once for all the members. The rows at `t0` are in it already.
    """
    count, first = len(flight.times), flight.rows_converted
    flight.rows_converted = count if count - first < TIMES_AT_ONCE else first + TIMES_AT_ONCE
    for row in range(first, flight.rows_converted):
        if flight.times[row] != t0 and members:
            column = part(rows, row, members * count - row)
            flight.convert(flight.frame_ephemeris, flight.times[row], column, count, TO_ROTATING)
    return flight.rows_converted == count


@Entry
def change_frame(
    ephemeris: BodyEphemeris,
    hook: Callable[[BodyEphemeris, float, Table[State], int, int], None],
    times: Table[float],
    states: Table[State],
    count: int,
    way: int,
) -> None:
    """`convert`, whose address is `hook`, on `count` states at each time."""
    for row in range(len(times)):
        hook(ephemeris, times[row], part(states, row * count, count), 1, way)


@Entry
def measure_height(flight: Flight) -> None:
    """Set the sample's height above the plane of `until`, which is fixed in the flight's frame."""
    ephemeris, sample, axis = flight.ephemeris, flight.sample, flight.until.index
    position = sample.move + flight.step.position
    if flight.is_rotating:
        follow_segments(ephemeris, sample.elapsed, True, ALL_BODIES)
        first, second = ephemeris.bodies[0], ephemeris.bodies[1]
        to_first = offsets_of(ephemeris, first, sample.move)
        line = offsets_of(ephemeris, second, sample.move) - to_first
        motion = motions_of(ephemeris, second, sample.velocity) - motions_of(
            ephemeris, first, sample.velocity
        )
        arm = to_first * -1.0 - line * _mass_ratio(ephemeris)
        position = _along(_axes(line, motion, ephemeris.spin), arm)
    coordinate = position.x if axis == 0 else position.y if axis == 1 else position.z
    sample.height = coordinate - flight.until.level
