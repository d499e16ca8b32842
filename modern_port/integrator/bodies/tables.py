"""Bodies that all pull on each other, as the records that compiled code works on."""

from modern_port.integrator.reference_conic import Conic
from modern_port.integrator.tables import Sample, Step
from modern_port.simd.lanes import Lanes
from modern_port.simd.pipeline import inlined
from modern_port.simd.records import Record, Table
from modern_port.simd.vectors import State, Vector, Vectors


class FreeBody(Record):
    gm: float
    radius: float
    # At the start of the step. A remainder is what rounding has dropped.
    position: Vector
    position_remainder: Vector
    velocity: Vector
    velocity_remainder: Vector
    # Sums over the other bodies, as in `attraction`.
    pull: Vector
    pull_rate: Vector
    strength: float
    strength_rate: float
    potential: float
    # The nearest body that it pulls or is pulled by. Its errors count against these.
    neighbour: int
    squared_distance: float  # ; infinite if there is none
    greatest_squared_distance: float
    squared_speed: float
    # Its reference: its own part of the motion about its virtual mass.
    conic: Conic
    share: float  # the virtual mass over the pair's; zero for a straight line
    longest_anomaly: float
    # At the nodes. A bend is a move away from the tangent at the start.
    conic_deflection: Vectors
    conic_velocity_change: Vectors
    fixed_terms: Vectors  # minus the reference's acceleration, as a kick
    deflection: Vectors
    last_end: Vector  # of the bend, an iteration ago
    inverse_scale: float  # of the squared length that a change in it counts against
    step: Step  # the tangent and the departure, with time for the anomaly
    sample: Sample


class NBodySystem(Record):
    """Where the flight has got to, so that it can pause for Ctrl-C and go on."""

    bodies: Table[FreeBody]  # those with mass come first
    massive: int  # how many they are
    has_radii: bool
    tolerance: float
    greatest_spread: float
    direction: float
    time: float
    time_remainder: float
    normalised_step: float  # the next step, in time scales; zero before the first
    steps: int
    rows_done: int
    # The latest step.
    duration: float
    integration_matrix: Table[Lanes]  # for a duration of 1
    # The two bodies that touch in it, or that stop the flight.
    first: int
    second: int
    contact: float  # the fraction of the step at which they touch


@inlined
def relative_state(body: FreeBody, other: FreeBody) -> State:
    """Of `other`, at the start of the step. The remainders keep the digits of a close pair."""
    return State(
        (other.position - body.position) + (other.position_remainder - body.position_remainder),
        (other.velocity - body.velocity) + (other.velocity_remainder - body.velocity_remainder),
    )


@inlined
def offsets_at_nodes(body: FreeBody, other: FreeBody, elapsed: Lanes) -> Vectors:
    offset, motion = relative_state(body, other)
    moves: Vectors = motion * elapsed + (other.deflection - body.deflection)
    return offset + moves
