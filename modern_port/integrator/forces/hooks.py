"""Where the step and the loop meet the forces. `Forces` says when each hook is called."""

from modern_port.integrator.forces.engines import (
    note_dominant_body,
    reverses,
    switch_engines,
    thrust_of,
)
from modern_port.integrator.forces.gravity import failure_in, field_pull, prepare_field
from modern_port.integrator.forces.sunlight import find_shadows, sunlight_acceleration
from modern_port.integrator.tables import NO_AXES, Flight
from modern_port.simd.jit import Entry
from modern_port.simd.lanes import lesser
from modern_port.simd.vectors import ZERO

# A braking thrust may pass through rest. If it stays there, the steps shrink without end.
_MOST_REVERSALS = 100


@Entry
def switch(flight: Flight) -> None:
    switch_engines(flight)


@Entry
def prepare(flight: Flight) -> None:
    forces = flight.forces
    flight.sample.deviation = ZERO * flight.sample.elapsed
    for field in forces.fields:
        forces.allowed_share = lesser(forces.allowed_share, prepare_field(flight, field))
    if forces.sunlight != 0:
        forces.allowed_share = lesser(forces.allowed_share, find_shadows(flight, False))


@Entry
def accelerate(flight: Flight) -> None:
    forces = flight.forces
    acceleration = (
        sunlight_acceleration(flight) if forces.sunlight != 0 else ZERO * flight.sample.elapsed
    )
    for field in forces.fields:
        acceleration += field_pull(flight, field)
    for engine in forces.engines:
        if engine.is_on:
            acceleration += thrust_of(flight, engine)
    forces.acceleration = acceleration


@Entry
def review(flight: Flight) -> None:
    forces = flight.forces
    if forces.sunlight != 0:
        forces.allowed_share = find_shadows(flight, True)
    for engine in forces.engines:
        if engine.is_on and engine.is_vnb and reverses(flight, engine):
            forces.reversals += 1
        if engine.is_on and engine.names_no_body:
            note_dominant_body(flight)
    if forces.reversals > _MOST_REVERSALS:
        forces.failure = NO_AXES
    for field in forces.fields:
        if not forces.failure:
            forces.failure, forces.failed_body = failure_in(flight, field), field.body
