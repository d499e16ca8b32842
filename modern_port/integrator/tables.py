"""A system of bodies, and a flight through it, as the records that compiled code works on.

Every system is a set of ephemeris segments, each a Kepler ellipse or a JPL Chebyshev series. A
body's position is a weighted sum of them: the 1966 pair, which is the CR3BP, is one circle with
weights -mu and 1 - mu.

A `Callable` field is a *hook*: a part that is compiled apart, and only if a flight needs it.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from modern_port.checks import Floats
from modern_port.integrator.reference_conic import Conic, Point
from modern_port.simd.lanes import Lanes
from modern_port.simd.records import Record, Table
from modern_port.simd.vectors import State, Vector, Vectors

ELLIPSE, CHEBYSHEV = range(2)
IMPACT, PERIAPSIS, APOAPSIS, DISTANCE, PLANE = range(5)
EVENT_KINDS = ("impact", "periapsis", "apoapsis", "distance", "plane")

# Why the compiled loop returned. It is PAUSED between steps, and BUSY within one, so that Python
# can hear Ctrl-C. Those after UNORDERED are failures.
ARRIVED, PAUSED, BUSY, UNORDERED, NOT_FINITE, INSIDE, OUT_OF_SCALE, COLLIDED, STALLED = range(9)
NO_AXES, DIVERGED, MET_A_MASCON, OVERFLOWED = range(9, 13)
WORK_BETWEEN_PAUSES = 16384
"""In steps times bodies: some milliseconds."""


class EphemerisSegment(Record):
    kind: int
    longest_step: float
    opens: float  # its coverage interval
    closes: float
    weights: Table[float]  # one to a body
    # An ellipse.
    major: Vector  # from its centre to periapsis
    minor: Vector  # from its centre to a quarter turn further on
    eccentricity: float
    mean_motion: float
    mean_anomaly: float  # at time zero
    gm: float
    # A Chebyshev segment: pieces of equal length, of which piece 0 holds time zero.
    piece_start: float
    piece_length: float
    first_piece: int
    last_piece: int
    address: int  # of piece 0's first coefficient, in memory
    piece_size: int  # in doubles
    terms: int
    # Where it was last placed. A circle has no hooks.
    place: Callable[["EphemerisSegment"], None]
    time: float
    remainder: float  # what rounding has dropped from `time`
    position: Vector
    velocity: Vector
    # Its displacement from there, after each lane's time. The flag asks for velocities too.
    follow: Callable[["EphemerisSegment", Lanes, bool], None]
    moves: Vectors
    velocities: Vectors


class Body(Record):
    index: int
    gm: float
    radius: float
    gm_on_origin: float  # for the indirect term: its GM if it pulls the frame's origin, else zero
    # At the start of the step.
    position: Vector
    velocity: Vector
    offset: Vector  # from the spacecraft to the body
    squared_distance: float
    greatest_squared_distance: float
    trend: float  # +1 while the distance grows along the flight, -1 while it shrinks, 0 unknown
    # At the nodes of the step.
    node_offsets: Vectors  # from the reference path to the body
    squared_distances: Lanes  # from the true path
    range_rates: Lanes  # r . v: each is multiplied by its distance
    range_rate_noise: float
    is_watched: bool  # for events, in this step


class BodyEphemeris(Record):
    bodies: Table[Body]
    all_segments: Table[EphemerisSegment]  # in order of their coverage intervals
    spin: float  # -1 puts the rotating frame's z axis against the pair's angular momentum
    # The current coverage interval.
    segments: Table[EphemerisSegment]
    opens: float
    closes: float
    longest_step: float


class Step(Record):
    """A conic arc, and the Encke deviation from it. Nodes are fractions of its length."""

    position: Vector
    velocity: Vector
    conic: Conic
    length: float  # in the conic's universal anomaly
    duration: float
    nodes: Point
    elapsed: Lanes
    time_rates: Lanes  # dt/ds, where s is the fraction
    perturbations: Vectors  # the perturbing accelerations, times dt/ds
    # For the states inside it, when they are first asked for.
    has_series: bool
    position_series: Vectors
    velocity_series: Vectors


class Sample(Record):
    """The spacecraft at sixteen points of a step."""

    elapsed: Lanes
    move: Vectors  # since the start of the step
    velocity: Vectors
    deviation: Vectors  # from the path that the bodies' `node_offsets` are measured from
    height: Lanes  # above the plane that ends the flight


class Event(Record):
    """All doubles, so that numpy takes a table of events for a plain array."""

    state: State  # in the flight's frame
    time: float
    kind: float
    body: float
    distance: float
    member: float


EVENT_TIME, EVENT_KIND, EVENT_BODY, EVENT_DISTANCE, EVENT_MEMBER, EVENT_COLUMNS = range(6, 12)


class Until(Record):
    """The event that ends the flight, besides an impact."""

    kind: int  # IMPACT for none
    index: int  # of the body, or of the axis that is normal to the plane
    level: float  # the distance, or the coordinate of the plane
    side: float  # +1 beyond the distance or above the plane, -1 on the other side, 0 unknown
    measure_height: Callable[["Flight"], None]


class Transitions(Record):
    """The state transition matrix, which follows each step once that is taken."""

    advance: Callable[["Flight"], None]
    status: int  # of `advance`
    columns: Table[State]  # six: the variation of the state, for each component of the start
    rows: Table[State]  # six to a row of the flight, and six for the event that ends it
    rows_done: int
    fraction: float  # of the step, that the columns have reached
    substep: float  # the share of a step that the next substep may span
    work: int  # since the loop last returned to Python
    at_nodes: Table[Vectors]
    peaks: Table[float]  # of each column's squared size
    spoilt_by: float  # the relative error that close passes have left, if it is large; else 0
    spoilt_at: float  # the time at which it became large


class Term(Record):
    """One degree n and order m of a gravity field. The order's terms follow each other."""

    recurrence: float  # of the derived Legendre functions; for n = m, from the order before
    recurrence_back: float
    c: float
    s: float
    radial_c: float  # times n + 1
    radial_s: float
    polar_c: float  # of order m - 1, whose derivative is this order's function
    polar_s: float


class Mascon(Record):
    offset: Vector
    share: float


class Field(Record):
    """A gravity field that is fixed in a rotating body: spherical harmonics, or mascons."""

    body: int
    mascons: Table[Mascon]
    radius: float
    terms: Table[Term]
    sizes: Table[float]  # each degree's pull at the radius, over the centre's
    degree: int  # the highest that matters in this step
    angle: float
    spin: float
    slow_axes: Table[EphemerisSegment]  # x and z apart from the spin, or none for the frame's own
    x: Vectors
    y: Vectors
    z: Vectors


class Engine(Record):
    """A finite thrust, or an impulsive burn, whose `stop` equals its `start`."""

    body: int
    is_vnb: bool
    names_no_body: bool  # its vnb axes are about the first body by default
    vector: Vector
    start: float
    stop: float
    mass_rate: float  # the share of the starting mass that it spends in a unit of time
    is_on: bool


class Forces(Record):
    switch: Callable[["Flight"], None]  # at the start and at each stop: burn, and set the next
    prepare: Callable[["Flight"], None]  # once the bodies are placed at the sample's times
    accelerate: Callable[["Flight"], None]  # at the sample's deviation and velocity
    review: Callable[["Flight"], None]  # once the step has converged
    fields: Table[Field]
    engines: Table[Engine]  # in order of time
    sun: int
    sunlight: float  # the acceleration, times the square of the distance
    shadows: Table[float]  # for each body, where the step starts: 0 lit, 1 penumbra, 2 umbra
    cost: int  # what they add to a step, counted in bodies
    needs_velocity: bool
    burns_now: bool  # False leaves out the burns of the present time
    acceleration: Vectors  # from `accelerate`
    allowed_share: float  # the share of the step that `prepare` or `review` allows
    reversals: int  # steps since the last stop in which vnb axes have reversed
    dominant: int  # a body that pulls far harder than the first where `names_no_body` acts, or 0
    dominant_time: float  # when that was first so
    failed_body: int  # the body whose field has failed
    failure: int  # the status that stops the flight before its next step, or ARRIVED for none


class Flight(Record):
    """The integrator's whole state, so that the loop can return for Ctrl-C and then resume."""

    ephemeris: BodyEphemeris
    frame_ephemeris: BodyEphemeris  # a copy, for placing the rotating frame at other times
    convert: Callable[[BodyEphemeris, float, Table[State], int, int], None]
    forces: Forces
    until: Until
    transitions: Transitions
    # What is asked.
    times: Table[float]
    rows: Table[State]
    events: Table[Event]
    direction: float
    tolerance: float
    wants_apsides: bool
    is_rotating: bool
    goes_straight: bool  # the reference is always a line, as in Cowell's method: for the study
    undoes_first_burns: bool  # flying backwards, the start is the state after a burn of its time
    one_state: Table[State]  # for `convert`, which works in place
    # Progress.
    member: int  # the row of the starting states
    is_flying: bool  # False until that member is launched
    is_busy: bool  # the loop returned BUSY, so its events have not been taken
    work: int  # since the last pause
    time: float
    time_remainder: float  # what rounding has dropped from `time`
    nearest: int  # the nearest body with mass
    offset: Vector  # from the spacecraft to the nearest body
    velocity: Vector
    normalised_step: float  # the next step's duration, over the local time scale
    accumulated_error: float  # the sum of the steps' estimated relative errors
    stop: float  # no step may cross this time: the end of a segment, a burn or a switch of thrust
    is_at_stop: bool
    steps: int
    farthest: float  # the squared distance from the origin, of any member at any step
    force_evaluations: int  # each at all the nodes, in accepted and rejected steps
    rows_done: int
    rows_converted: int  # to the rotating frame
    events_done: int
    ending: int  # the row of the event that ends the flight, or -1
    # The latest step.
    step: Step
    sample: Sample
    integration_matrix: Table[Lanes]  # row j: the deviations due to a perturbation at node j
    reference_moves: Vectors  # from the start of the step to the nodes, along the conic
    squared_iteration_error: float  # the square of the change that one more iteration would make
    fixed_terms: Vectors  # minus the accelerations of the reference and of the frame's origin


BODY, SEGMENT = Body.dtype, EphemerisSegment.dtype


class Model(NamedTuple):
    """A system as Python builds it."""

    bodies: Any
    segments: Any
    weights: Floats
    """One row to a segment, one column to a body."""
