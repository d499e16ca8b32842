"""Where a search starts from, when it ends, and why it failed."""

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from itertools import chain, islice, product

import numpy as np

from modern_port.checks import Floats
from modern_port.design.flyby import unit
from modern_port.design.lambert import dives, escapes, transfers
from modern_port.design.least_change import Search, norm
from modern_port.design.periapsis_goal import Periapsis
from modern_port.design.place_goal import Place
from modern_port.design.trials import OutOfWork, Trials
from modern_port.errors import ConvergenceError
from modern_port.forces.propulsion import Burn, Thrust
from modern_port.systems.elements import Elements

_LINE_SEARCH_GRID = np.geomspace(1e-4, 0.15, 34)  # of the speed
_MOST_MINIMA, _HALVINGS_AT_A_MINIMUM = 6, 5
_NEAR_FLIGHTS, _FAR_FLIGHTS = 30, 200  # allowed for each guess, however long the flights are
_NEAR_SHARE = 0.6  # of the work, after which only far guesses are tried
SMALL_CHANGE = 0.02  # of the speed: beyond it, another kind of path may be cheaper
_FLIGHTS_TO_DO_BETTER = 1000
_CONICS_TRIED = (0, 1, 2, 4, 8, 16, 24, 32, 48, 64)  # by rank; neighbours are much alike
_ALIKE = 1e-3  # of the speed
_MOST_GUESSES = 60
_SCATTERS = (1e-3, 0.01, 0.03, 0.1, 0.3, 1.0)  # of the speed


def solve(trials: Trials, goal: Place | Periapsis) -> Search:
    """Search from the caller's guess, then from guesses near it, and then from distant ones."""
    search, budget, guess = Search(trials), trials.budget, trials.start[3:]

    def ran_out_from(velocity: Floats, flights: int) -> bool:
        search.begin_guess(flights)
        try:
            goal.solve(search, velocity)
        except OutOfWork:
            return True
        return False

    unfinished = [guess] if ran_out_from(guess, _NEAR_FLIGHTS) else []
    for velocity in islice(_near_guesses(search, goal), _MOST_MINIMA):
        ran_out_from(velocity, _NEAR_FLIGHTS)
    small = SMALL_CHANGE * trials.speed_scale(guess)
    enough = budget.flights + _FLIGHTS_TO_DO_BETTER
    if search.least_cost >= small:
        for velocity in chain(unfinished, _far_guesses(search, goal)):
            ran_out_from(velocity, _FAR_FLIGHTS)
            is_done = search.answer and (search.least_cost < small or budget.flights > enough)
            if is_done or budget.share_spent > 1:
                break
    if search.answer is None:
        raise ConvergenceError(why_not(search, _falls_short(trials, goal)))
    return search


def _near_guesses(search: Search, goal: Place | Periapsis) -> Iterator[Floats]:
    """The local minima of the miss, in a line search on the speed of the caller's guess.

    Speed sets the period, and so the timing of all that follows. From the wrong revolution of an
    orbit, or the wrong side of a flyby, Newton's method alone converges to a costly path.
    """
    trials = search.trials
    guess, along = trials.start[3:], unit(trials.offsets[trials.dominant_body, 3:])

    @cache
    def error_at(change: float) -> float:
        search.begin_guess(1)
        with suppress(OutOfWork):
            if trial := search.attempt(goal.shoot, guess + change * along):
                return trial.error
        return math.inf

    grid = (_LINE_SEARCH_GRID * trials.speed_scale(guess)).tolist()
    for index, sign in product(range(1, len(grid) - 1), (1, -1)):
        before, change, after = (sign * point for point in grid[index - 1 : index + 2])
        if abs(before) > search.least_cost or trials.budget.share_spent > _NEAR_SHARE:
            return
        if error_at(before) > error_at(change) <= error_at(after):
            for halvings in range(1, _HALVINGS_AT_A_MINIMUM + 1):
                width = (after - before) / 2 ** (halvings + 1)
                change = min(change, change - width, change + width, key=error_at)
            yield guess + change * along


def _far_guesses(search: Search, goal: Place | Periapsis) -> Iterator[Floats]:
    """Conics to the goal; and then a scatter, which is the same each time."""
    trials = search.trials
    guess = trials.start[3:]
    conics = sorted(_conics(trials, goal), key=lambda velocity: norm(velocity - guess))
    distinct = conics[:1]
    for velocity in conics:
        if norm(velocity - distinct[-1]) > _ALIKE * trials.speed_scale(guess):
            distinct.append(velocity)
    for velocity in (distinct[rank] for rank in _CONICS_TRIED if rank < len(distinct)):
        if norm(velocity - guess) < 2 * search.least_cost:
            yield velocity
    random = np.random.default_rng(0)
    for count in range(_MOST_GUESSES):
        scatter = _SCATTERS[count % len(_SCATTERS)] * trials.speed_scale(guess)
        if search.answer:
            if count >= len(_SCATTERS):
                return
            scatter = search.least_cost * random.uniform(0.1, 1.0)
        yield guess + scatter * unit(random.normal(size=3))


def _needs_escape(trials: Trials, distance: float) -> bool:
    """Whether that distance from the dominant body is far beyond its sphere of influence."""
    gms, near = trials.system.gms, trials.dominant_body
    heaviest = int(np.argmax(gms))
    apart = norm((trials.offsets[heaviest] - trials.offsets[near])[:3])
    return near != heaviest and distance >= 2 * apart * (gms[near] / gms[heaviest]) ** 0.4


def _conics(trials: Trials, goal: Place | Periapsis) -> Iterator[Floats]:
    """Lambert's conics about the dominant body, or about the heaviest after an escape from it."""
    system, t0, dominant = trials.system, trials.t0, trials.dominant_body
    heaviest = int(np.argmax(system.gms))
    near, far, gm = trials.offsets[dominant], trials.offsets[heaviest], system.gms[dominant]
    for time, place in goal.waypoints():
        ends, way = place - system.body_states(time)[:, :3], math.copysign(1.0, time - t0)
        if not _needs_escape(trials, norm(ends[dominant])):
            conics = [*transfers(near[:3], ends[dominant], time - t0, gm)]
        else:
            conics = [
                way * escape
                for onward in transfers(far[:3], ends[heaviest], time - t0, system.gms[heaviest])
                for escape in escapes(near[:3], way * (onward + (near - far)[3:]), gm)
            ]
        for velocity in conics:
            if not dives(near[:3], way * velocity, gm, system.radii[dominant]):
                yield velocity + (trials.start - near)[3:]


def _falls_short(trials: Trials, goal: Place | Periapsis) -> str:
    """The cause to give, if the start is on a closed orbit that stays far short of the goal."""
    if isinstance(goal, Periapsis) and goal.encounter.distance > goal.encounter.first_distance:
        return ""  # the trial has a better cause
    system, body = trials.system, trials.dominant_body
    state, gm, name = trials.offsets[body], system.gms[body], system.names[body]
    orbit = Elements.of(state, gm)
    apoapsis = 2 * orbit.semi_major_axis - orbit.periapsis
    least = min(
        norm(place - system.body_states(time)[body, :3]) for time, place in goal.waypoints()
    )
    has_engines = any(isinstance(force, Burn | Thrust) for force in trials.forces)
    if has_engines or not 0 < apoapsis < least / 2:
        return ""
    advice = "start from a transfer orbit that reaches about as far"
    if _needs_escape(trials, least):
        advice = (
            "start from an escape velocity in about the right direction, which is over "
            f"{math.sqrt(2 * gm / norm(state[:3])):.6g} where the start has {norm(state[3:]):.6g}"
        )
    return (
        f"the start is on a closed orbit about {name} that goes no farther than {apoapsis:.6g}, "
        f"and the goal is {least:.6g} away; {advice}"
    )


def why_not(search: Search, known_cause: str = "") -> str:
    also = known_cause and f"; {known_cause}"
    if trial := search.flawed:
        return (
            f"the goal was not met: the best miss is only {trial.describe_miss()}, for a change "
            f"of {search.cost(trial):.6g} in velocity, but that flight {trial.flaw}{also}"
        )
    if (trial := search.closest) is None:
        return (
            "the goal was not met, and no flight got far enough for a best miss: "
            f"{search.failure}{also}"
        )
    cause = (known_cause or trial.likely_cause()) or (
        "the guess is too far from any path that meets it, or the flight too sensitive to aim in "
        "one piece; try a nearer guess, or an earlier goal"
    )
    if (budget := search.trials.budget).went_on_long_flights:
        cause += f"; the flight is so long that only {budget.flights} could be tried"
    return (
        f"the goal was not met: the best miss is {trial.describe_miss()}, for a change of "
        f"{search.cost(trial):.6g} in velocity; the likely cause is that {cause}"
    )
