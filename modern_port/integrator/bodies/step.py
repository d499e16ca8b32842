"""One step of all the bodies: Encke's method as in `integrator.step`, but integrated in time."""

import math

from modern_port.integrator.bodies.contacts import find_contact
from modern_port.integrator.bodies.references import choose_reference, follow_conic
from modern_port.integrator.bodies.tables import NBodySystem, offsets_at_nodes, relative_state
from modern_port.integrator.collocation import LAST, NODES
from modern_port.integrator.reference_conic import straight_line
from modern_port.integrator.step_control import (
    ACCEPTED_SQUARED_ERROR,
    FACTOR_AFTER_FAILURE,
    ITERATION_SHARE,
    MOST_TRIES,
    jumps_too_far,
    size_factor,
    squared_error,
)
from modern_port.simd.lanes import greater, largest, lesser, smallest, sqrt
from modern_port.simd.matrices import multiply
from modern_port.simd.pipeline import inlined
from modern_port.simd.roots import over_cube
from modern_port.simd.vectors import ZERO, at_lane, dot

# Relative changes under this that have stopped shrinking are rounding.
_ROUNDING = 2e-15
# A conic whose radius changes by some ratio in one step multiplies its rounding by as much.
_RADIUS_RATIO_PER_TOLERANCE, _LEAST_RADIUS_RATIO, _GREATEST_RADIUS_RATIO = 1e15, 2.0, 20.0
# A long arc multiplies rounding too, so the tightest tolerances take shorter ones.
_NORMALISED_STEP_PER_TOLERANCE, _GREATEST_NORMALISED_STEP = 1e16, 3.0
_MOST_ITERATIONS = 30
# By this iteration the paths are near enough to show a step that is far too long.
_FIRST_ERROR_CHECK = 2


@inlined
def _set_nodes(system: NBodySystem) -> bool:
    """Put each body on its reference. False if a conic's radius changes too much."""
    duration, elapsed = system.duration, NODES * system.duration
    ratio = lesser(
        greater(_RADIUS_RATIO_PER_TOLERANCE * system.tolerance, _LEAST_RADIUS_RATIO),
        _GREATEST_RADIUS_RATIO,
    )
    for body in system.bodies:
        step = body.step
        step.conic, step.velocity, step.has_series = straight_line(), body.velocity, False
        step.length = step.duration = duration
        step.elapsed, step.time_rates = elapsed, 0 * NODES + duration
        if body.share > 0:
            body.conic_deflection, body.conic_velocity_change, pull, radii = follow_conic(
                body, elapsed
            )
            body.deflection, body.fixed_terms = body.conic_deflection, pull * -duration
            if not largest(radii) / ratio <= body.conic.radius <= smallest(radii) * ratio:
                return False
        else:
            body.conic_deflection = body.conic_velocity_change = body.fixed_terms = ZERO * elapsed
            body.deflection = (body.pull + body.pull_rate * (elapsed / 3)) * (
                0.5 * elapsed * elapsed
            )
        step.perturbations, body.last_end = body.fixed_terms, at_lane(body.deflection, LAST)
        fallen = body.pull * (0.1 * duration * duration)
        body.inverse_scale = 1 / (body.squared_distance + dot(fallen, fallen))
    return True


@inlined
def _add_pulls(system: NBodySystem) -> None:
    """Add the bodies' attractions to the perturbations, which hold the fixed terms."""
    bodies, duration = system.bodies, system.duration
    elapsed = NODES * duration
    for first in range(system.massive):
        body = bodies[first]
        perturbations, gm = body.step.perturbations, body.gm * duration
        for second in range(first + 1, len(bodies)):
            other = bodies[second]
            offsets = offsets_at_nodes(body, other, elapsed)
            weight = over_cube(1.0, dot(offsets, offsets))
            perturbations += offsets * (weight * (other.gm * duration))
            other.step.perturbations -= offsets * (weight * gm)
        body.step.perturbations = perturbations


@inlined
def _integrate_perturbations(system: NBodySystem) -> float:
    """Renew the paths and reset the perturbations. Returns the greatest squared relative change."""
    for body in system.bodies:
        body.deflection = (
            body.conic_deflection
            + multiply(body.step.perturbations, system.integration_matrix) * system.duration
        )
        body.step.perturbations = body.fixed_terms
    change = 0.0
    for body in system.bodies:
        end = at_lane(body.deflection, LAST)
        moved, body.last_end = end - body.last_end, end
        change = greater(change, dot(moved, moved) * body.inverse_scale)
    return change


@inlined
def _worst_error(system: NBodySystem) -> float:
    worst = 0.0
    for body in system.bodies:
        if body.strength > 0:
            # Bodies that fall side by side have little relative speed, but the speed that both gain
            # still brings its rounding.
            gained = body.pull * (0.05 * system.duration)
            speed = sqrt(
                body.squared_speed + body.strength * body.squared_distance + dot(gained, gained)
            )
            error = squared_error(body.step.perturbations, system.tolerance, speed)
            worst = greater(worst, error) if error < math.inf else math.inf
    return worst


@inlined
def _may_skip_a_flyby(system: NBodySystem) -> bool:
    bodies, elapsed = system.bodies, NODES * system.duration
    for first in range(system.massive):
        for second in range(first + 1, len(bodies)):
            offsets = offsets_at_nodes(bodies[first], bodies[second], elapsed)
            start = relative_state(bodies[first], bodies[second]).position
            if jumps_too_far(dot(offsets, offsets), dot(start, start)):
                return True
    return False


@inlined
def _picard_iteration(system: NBodySystem) -> float:
    """Solve for the deviations. Returns the squared error, which is infinite on a failure."""
    squared_limit = (ITERATION_SHARE * system.tolerance) ** 2
    last_change, has_converged = 0.0, False
    for iteration in range(_MOST_ITERATIONS):
        _add_pulls(system)
        if iteration == _FIRST_ERROR_CHECK or has_converged:
            error = _worst_error(system)
            if not error < ACCEPTED_SQUARED_ERROR:
                return error
            if has_converged:
                return math.inf if _may_skip_a_flyby(system) else error
        change = _integrate_perturbations(system)
        # The next change would be this one times the ratio of the last two, or less.
        has_converged = (
            change <= squared_limit
            or (iteration > 1 and change * (change / last_change) <= squared_limit)
            or 0.1 * last_change <= change <= _ROUNDING * _ROUNDING
        )
        last_change = change
    return math.inf


@inlined
def take_step(system: NBodySystem, time_scale: float) -> bool:
    """Find the longest step that the tolerance allows, and its contact. False if there is none.

    The bodies stay at its start.
    """
    greatest = lesser(_NORMALISED_STEP_PER_TOLERANCE * system.tolerance, _GREATEST_NORMALISED_STEP)
    duration = system.direction * lesser(system.normalised_step, greatest) * time_scale
    for body in system.bodies:
        duration = choose_reference(body, duration, system.greatest_spread)
    for _ in range(MOST_TRIES):
        system.duration = duration
        error = _picard_iteration(system) if _set_nodes(system) else math.inf
        if error < ACCEPTED_SQUARED_ERROR and find_contact(system):
            system.normalised_step = abs(duration) / time_scale * size_factor(error)
            return True
        is_too_long = ACCEPTED_SQUARED_ERROR <= error < math.inf
        duration *= size_factor(error) if is_too_long else FACTOR_AFTER_FAILURE
    return False
