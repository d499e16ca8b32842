"""One step of all the bodies: their references, and the departures from them by collocation."""

import math

from modern_port.integrator.bodies.contacts import find_contact
from modern_port.integrator.bodies.references import choose_reference, follow_conic
from modern_port.integrator.bodies.tables import NBodySystem, offsets_at_nodes, relative_state
from modern_port.integrator.collocation import LAST, NODES
from modern_port.integrator.reference_conic import straight_line
from modern_port.integrator.step import jumps_too_far, size_factor, squared_error
from modern_port.simd.lanes import greater, largest, lesser, smallest, sqrt
from modern_port.simd.matrices import multiply
from modern_port.simd.pipeline import inlined
from modern_port.simd.roots import over_cube
from modern_port.simd.vectors import ZERO, at_lane, dot

# What iteration leaves undone has the same sign step after step, so it gets a small share.
_ITERATION_SHARE = 1e-3
# Changes under this that have stopped shrinking are rounding.
_DITHER = 2e-15
# A conic that falls or climbs by some factor in one step multiplies its rounding by as much.
_FALL_PER_TOLERANCE, _LEAST_FALL, _GREATEST_FALL = 1e15, 2.0, 20.0
# So does a long arc, which the tightest tolerances therefore do without.
_PACE_PER_TOLERANCE, _GREATEST_PACE = 1e16, 3.0
_RETREAT = 0.5
_MOST_TRIES, _MOST_ITERATIONS = 80, 30
# By this iteration the paths are near enough to tell a step that is plainly too long.
_FIRST_LOOK = 2
_SUNK_COST = 16.0


@inlined
def _lay_out(system: NBodySystem) -> bool:
    """Put each body on its reference. False if a conic falls or climbs too far."""
    duration, elapsed = system.duration, NODES * system.duration
    fall = lesser(greater(_FALL_PER_TOLERANCE * system.tolerance, _LEAST_FALL), _GREATEST_FALL)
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
            if not largest(radii) / fall <= body.conic.radius <= smallest(radii) * fall:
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
    """From the baselines to the kicks."""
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
def _depart(system: NBodySystem) -> float:
    """Spend the kicks on bending the paths, and return the greatest squared relative change."""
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
            # Two that fall side by side are no better known than the pull that they share.
            gained = body.pull * (0.05 * system.duration)
            speed = sqrt(
                body.squared_speed + body.strength * body.squared_distance + dot(gained, gained)
            )
            error = squared_error(body.step.perturbations, system.tolerance, speed)
            worst = greater(worst, error) if error < math.inf else math.inf
    return worst


@inlined
def _misses_a_pass(system: NBodySystem) -> bool:
    bodies, elapsed = system.bodies, NODES * system.duration
    for first in range(system.massive):
        for second in range(first + 1, len(bodies)):
            offsets = offsets_at_nodes(bodies[first], bodies[second], elapsed)
            start = relative_state(bodies[first], bodies[second]).position
            if jumps_too_far(dot(offsets, offsets), dot(start, start)):
                return True
    return False


@inlined
def _settle(system: NBodySystem) -> float:
    """Iterate between the kicks and the departures, and return the squared error, or infinity."""
    squared_slack = (_ITERATION_SHARE * system.tolerance) ** 2
    last_change, has_converged = 0.0, False
    for iteration in range(_MOST_ITERATIONS):
        _add_pulls(system)
        if iteration == _FIRST_LOOK or has_converged:
            error = _worst_error(system)
            if not error < _SUNK_COST:
                return error
            if has_converged:
                return math.inf if _misses_a_pass(system) else error
        change = _depart(system)
        # The next change would be this one times the ratio of the last two, or less.
        has_converged = (
            change <= squared_slack
            or (iteration > 1 and change * (change / last_change) <= squared_slack)
            or 0.1 * last_change <= change <= _DITHER * _DITHER
        )
        last_change = change
    return math.inf


@inlined
def take_step(system: NBodySystem, time_scale: float) -> bool:
    """Find the longest step that the tolerance allows, and its contact. False if there is none.

    The bodies stay at its start.
    """
    normalised_step = lesser(
        system.normalised_step, lesser(_PACE_PER_TOLERANCE * system.tolerance, _GREATEST_PACE)
    )
    duration = system.direction * normalised_step * time_scale
    for body in system.bodies:
        duration = choose_reference(body, duration, system.greatest_spread)
    for _ in range(_MOST_TRIES):
        system.duration = duration
        error = _settle(system) if _lay_out(system) else math.inf
        if error < _SUNK_COST and find_contact(system):
            system.normalised_step = abs(duration) / time_scale * size_factor(error)
            return True
        duration *= size_factor(error) if _SUNK_COST <= error < math.inf else _RETREAT
    return False
