"""States inside a step, from its conic and its collocation polynomial."""

# mypy: no-warn-return-any
# To mypy `Lanes` is Any, and so is a Vector times it.

from modern_port.integrator.collocation import INTEGRAL, MEAN_SERIES
from modern_port.integrator.reference_conic import (
    anomaly_after,
    displacement,
    point_at,
    velocity_change,
)
from modern_port.integrator.tables import Sample, Step
from modern_port.simd.lanes import WIDTH, Lanes
from modern_port.simd.matrices import multiply, multiply_into
from modern_port.simd.pipeline import inlined, outlined
from modern_port.simd.records import Table, field_at, new_matrix
from modern_port.simd.vectors import Vector, Vectors


@inlined
def lane_of(vectors: Table[float], lane: int) -> Vector:
    """From a `field_at`, since a lane that varies is slow to take from a register."""
    return Vector(vectors[lane], vectors[WIDTH + lane], vectors[2 * WIDTH + lane])


@outlined
def node_velocities(step: Step) -> Vectors:
    return step.velocity + (
        velocity_change(step.conic, step.nodes) + multiply(step.perturbations, INTEGRAL)
    )


@outlined
def take_sample(step: Step, fractions: Lanes, sample: Sample) -> None:
    """Set the sample's times, moves and velocities to those at these fractions of the step."""
    if not step.has_series:
        rates = multiply(step.perturbations, INTEGRAL) * step.time_rates
        step.position_series = multiply(rates, MEAN_SERIES)
        step.velocity_series = multiply(step.perturbations, MEAN_SERIES)
        step.has_series = True
    x, terms = 2 * fractions - 1, new_matrix()
    term, last_term = 0 * x + 1, x
    for degree in range(WIDTH):
        terms[degree] = term
        term, last_term = 2 * x * term - last_term, term
    multiply_into(field_at(step, "position_series"), terms, field_at(sample, "move"))
    multiply_into(field_at(step, "velocity_series"), terms, field_at(sample, "velocity"))
    conic = step.conic
    point = point_at(conic, fractions * step.length)
    drift = (step.velocity - conic.velocity) * point.time
    sample.elapsed = point.time
    sample.move = displacement(conic, point) + drift + sample.move * fractions
    sample.velocity = step.velocity + (velocity_change(conic, point) + sample.velocity * fractions)


@inlined
def fractions_after(step: Step, elapsed: Lanes) -> Lanes:
    guess = elapsed * (step.length / step.duration)
    return anomaly_after(step.conic, elapsed, guess, 1.001 * abs(step.length)) / step.length
