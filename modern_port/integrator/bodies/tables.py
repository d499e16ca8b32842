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
    # The nearest body that it pulls or is pulled by, which sets the scales of its tolerance.
    neighbour: int
    squared_distance: float  # infinite if there is none
    greatest_squared_distance: float
    squared_speed: float
    # Its reference: its own part of the motion about its virtual mass.
    conic: Conic
    share: float  # the virtual mass over the pair's; zero for a straight line
    longest_anomaly: float
    # At the nodes. A deflection is a move away from the tangent at the start.
    conic_deflection: Vectors
    conic_velocity_change: Vectors
    fixed_terms: Vectors  # of the perturbations: minus the reference's acceleration, times dt/ds
    deflection: Vectors
    last_end: Vector  # of the deflection, an iteration ago
    inverse_scale: float  # 1 / length**2, which makes a change of the deflection relative
    step: Step  # its `conic` is the tangent line, whose anomaly is time
    sample: Sample


class Touch(Record):
    first: int
    second: int
    fraction: float  # of the step


class NBodySystem(Record):
    """The integrator's whole state, so that the loop can return for Ctrl-C and then resume."""

    bodies: Table[FreeBody]  # those with mass come first, and then those with only a radius
    massive: int  # how many have mass
    solid: int  # how many have mass or a radius; zero if none has a radius
    tolerance: float
    greatest_spread: float
    direction: float
    t0: float
    time: float
    time_remainder: float
    normalised_step: float  # the next step's duration, over the time scale; zero before the first
    steps: int
    rows_done: int
    # The latest step.
    duration: float
    integration_matrix: Table[Lanes]  # for a duration of 1
    contact: float  # the fraction of it at which bodies first touch
    touches: Table[Touch]  # the pairs that touch then
    touch_count: int
    # The closest pair, for the message if the flight fails.
    first: int
    second: int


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
