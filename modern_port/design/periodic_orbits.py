"""`periodic_orbit`: a closed path of the circular pair's rotating frame, by multiple shooting.

It tries 7 arcs and then 15, 31 and 3, until the gaps are 1e-13, or at worst 1e-10. If that fails,
or ends far from the guess, it first closes the guess with nothing held, and goes on from there.
The work is done in the pair's own units, in which its distance and its rate are 1.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from modern_port.checks import Floats, float_array, positive
from modern_port.design.least_change import norm
from modern_port.design.trials import OutOfWork, WorkBudget
from modern_port.errors import ConvergenceError, InputError, PropagationError
from modern_port.propagation.requests import checked_options
from modern_port.propagation.trajectory import propagate
from modern_port.public import public
from modern_port.systems.kepler_orbits import CircularPair
from modern_port.systems.quantities import jacobi_constant

HOLDS = ("x", "z", "period", "jacobi")

_X, _Y, _Z, _VX, _VY, _VZ = range(6)
_MIRRORED = [_Y, _VX, _VZ]
"""These are zero where a symmetric orbit crosses the x-z plane."""
_NEARLY_ZERO = 2e-3
_SHARE_OF_VY = 0.02  # since every component of a small orbit is nearly zero
# Odd, since half way round is often the closest pass, the worst place for a patch point.
_ARC_COUNTS = (7, 15, 31, 3)
_CLOSED, _NOISE = 1e-13, 1e-10
_MOST_STEPS, _MOST_HALVINGS = 40, 10
_LONGEST_STEP = 0.2
_PERIOD_RANGE = 1.5
_NEAR, _MOST_ORBITS = 0.05, 5
_MOONS_SHARE = 0.012
_WORK_OF_PATCH_POINTS = 30  # times their number squared, to solve for a step


@public
@dataclass(frozen=True, eq=False)
class PeriodicOrbit:
    """What `periodic_orbit` returns, in the pair's units and its rotating frame.

    Attributes:
        state: A point of the orbit, of shape (6,).
        period: The time after which it returns there.
        monodromy: The state transition matrix over one period, of shape (6, 6).
        stability_index: (m + 1 / m) / 2, where m is the greatest modulus of that matrix's
            eigenvalues. It is 1 for a stable orbit.
        jacobi: The orbit's Jacobi constant.
        iterations: The Newton steps taken.
    """

    state: Floats
    period: float
    monodromy: Floats = field(repr=False)
    stability_index: float
    jacobi: float
    iterations: int


def periodic_orbit(
    pair: CircularPair,
    state: ArrayLike,
    period: float,
    hold: str = "x",
    *,
    tolerance: float = 1e-14,
) -> PeriodicOrbit:
    """Find the periodic orbit near a guess, in the circular restricted three-body problem (CR3BP).

    All values are in the pair's units and its rotating frame.

    A guess that crosses the x-z plane nearly at a right angle, with y, vx and vz under 0.002 in
    units of the pair's distance and rate and under 2% of vy, gives an orbit on which they are
    zero. Any other guess gives a point of the orbit close to it. One in the x-y plane stays there.

    Args:
        pair: The two bodies.
        state: The guess: x, y, z, vx, vy, vz, of shape (6,).
        period: A guess at the period.
        hold: Orbits come in families, and this picks the member that has the guess's own "x",
            "z", "period" or "jacobi" constant.
        tolerance: The relative error allowed in one step of each flight.

    Raises:
        InputError: A value cannot be used, or the guess is inside a body.
        ConvergenceError: No orbit was found near the guess, with a period within a factor of 1.5
            of its own; or the one found hits a body.
    """
    if not isinstance(pair, CircularPair):
        raise InputError(f"periodic orbits need a CircularPair, not {type(pair).__name__}")
    _, tolerance = checked_options(pair, 0.0, tolerance)
    given, period = float_array("state", state), positive("period", period)
    propagate(pair, given, 0.0, frame="rotating")  # refuses a start that cannot be flown
    if not (isinstance(hold, str) and hold in HOLDS):
        raise InputError(f"hold must be 'x', 'z', 'period' or 'jacobi', not {hold!r}")
    if hold == "z" and abs(given[_Z]) < 1e-12 * pair.distance:
        raise InputError("z is zero all along a family, so it picks no orbit; hold 'x' instead")
    rate = abs(pair.rate)
    units = np.repeat([pair.distance, pair.distance * rate], 3)
    own = CircularPair(1.0, pair.rate / rate, pair.mass_ratio)
    shooting = _Shooting(own, given / units, period * rate, hold, tolerance)
    arcs = shooting.solve()
    if arcs is None:
        raise ConvergenceError(shooting.why_not())

    found = arcs.patch_points[0] * units
    if hold in ("x", "z"):
        found["xyz".index(hold)] = given["xyz".index(hold)]
    period = period if hold == "period" else arcs.period / rate
    for index, patch_point in enumerate(arcs.patch_points * units):
        _refuse_impact(pair, patch_point, index, period / len(arcs.patch_points), tolerance)
    monodromy = np.linalg.multi_dot([np.eye(6), *arcs.matrices[::-1]])
    greatest = float(abs(np.linalg.eigvals(monodromy)).max())
    return PeriodicOrbit(
        found,
        period,
        monodromy * np.outer(units, 1 / units),
        (greatest + 1 / greatest) / 2,
        float(jacobi_constant(pair, found, frame="rotating")),
        shooting.iterations,
    )


def _refuse_impact(
    pair: CircularPair, patch_point: Floats, index: int, span: float, tolerance: float
) -> None:
    """The arcs are checked in order, so that none starts inside a body."""
    if any(pair.radii):
        path = propagate(pair, patch_point, span, 0.0, tolerance, "rotating")
        if path.times[-1] != span:
            raise ConvergenceError(
                f"the periodic orbit near the guess hits {pair.names[path.events[-1].body]} at "
                f"t = {index * span + path.times[-1]:.6g}; a pair with no radii would allow it"
            )


def _pseudoinverse(matrix: Floats) -> Floats:
    """By QR where the rank is full, which is several times as quick as singular values are."""
    if matrix.shape[0] < matrix.shape[1]:
        return _pseudoinverse(matrix.T).T
    orthogonal, triangle = np.linalg.qr(matrix)
    pivots = abs(triangle.diagonal())
    if pivots.min() < 1e-10 * pivots.max():
        return np.asarray(np.linalg.pinv(matrix, 1e-13))
    return np.asarray(np.linalg.solve(triangle, orthogonal.T))


class _Arcs(NamedTuple):
    """Arcs of equal time, each from a patch point to about the next."""

    patch_points: Floats
    period: float
    ends: Floats
    matrices: Floats
    residual: Floats


@dataclass
class _Shooting:
    pair: CircularPair
    guess: Floats
    period: float
    hold: str
    tolerance: float
    iterations: int = 0
    least_gap: float = math.inf
    cause: str = ""
    rejected: str = ""
    """What the search did close, if that was no answer."""
    budget: WorkBudget = field(default_factory=WorkBudget)

    def __post_init__(self) -> None:
        self.jacobi = self._jacobi(self.guess)
        # Orbits about a light body are smaller than the Moon's, by the cube root of its mass.
        share = self.pair.mass_ratio
        reach = norm(self.guess[:3] - [1 - share, 0, 0])
        self.scale = min(1.0, max((share / _MOONS_SHARE) ** (1 / 3), reach))

    def solve(self) -> _Arcs | None:
        """An orbit far from the guess is taken only if none nearer is found."""
        best = None
        with suppress(OutOfWork), np.errstate(all="ignore"):
            for arcs in islice(self._orbits(), _MOST_ORBITS):
                best = min(best or arcs, arcs, key=self._distance_from_guess)
                if self._distance_from_guess(best) < _NEAR:
                    break
        return best

    def _orbits(self) -> Iterator[_Arcs]:
        for start, fixed in self._starts():
            for count in _ARC_COUNTS:
                for is_direct in (True, False):
                    try:
                        arcs: _Arcs | None = self._first_arcs(start, count)
                        if arcs and not is_direct:
                            arcs = self._any_member(arcs, fixed)
                        if arcs := arcs and self._close(arcs, fixed):
                            yield arcs
                    except PropagationError as error:
                        self.cause = self.cause or str(error).partition(";")[0]

    def _any_member(self, arcs: _Arcs, fixed: list[int]) -> _Arcs | None:
        """Close the guess with nothing held, and give that orbit the value to be held."""
        free = replace(self, hold="", iterations=0)
        mirrored = [index for index in fixed if index in _MIRRORED]
        found = free._close(
            arcs._replace(residual=arcs.residual[: arcs.patch_points.size]), mirrored
        )
        self.iterations += free.iterations
        if found is None:
            return None
        found.patch_points[0, fixed] = arcs.patch_points[0, fixed]
        return self._fly_arcs(
            found.patch_points, self.period if self.hold == "period" else found.period
        )

    def _distance_from_guess(self, arcs: _Arcs) -> float:
        change = np.append(
            (arcs.patch_points[0] - self.guess) / self.scale, arcs.period / self.period - 1
        )
        return float(abs(change).max())

    def why_not(self) -> str:
        failure = "no periodic orbit was found near the guess"
        if self.rejected:
            return f"{failure}: {self.rejected}"
        miss = f"the best miss is a gap of {self.least_gap:.3g}, in the pair's distance and rate"
        cause = self.cause or (
            f"the guess or its period is too far off, or no orbit near it has this {self.hold}"
        )
        return (
            f"{failure}: {miss if self.least_gap < math.inf else 'no flight got round'}; "
            f"the likely cause is that {cause}"
        )

    def _starts(self) -> Iterator[tuple[Floats, list[int]]]:
        """Each with the components that keep their values."""
        held = ["xyz".index(self.hold)] if self.hold in ("x", "z") else []
        is_small = abs(self.guess) <= min(_NEARLY_ZERO, _SHARE_OF_VY * abs(self.guess[_VY]))
        if is_small[_MIRRORED].all():
            mirrored = self.guess.copy()
            mirrored[_MIRRORED] = 0.0
            yield mirrored, held + _MIRRORED
        yield self.guess, held + [_Y] * bool(is_small[_Y] and not is_small[_VY])

    def _first_arcs(self, start: Floats, count: int) -> _Arcs:
        """Half of the patch points are flown to backwards, so errors grow for half a period."""
        times = ((np.arange(count) + count // 2) % count - count // 2) * (self.period / count)
        path = self.budget.fly(self.pair, start, times, 0.0, self.tolerance, "rotating")
        return self._fly_arcs(path.states, self.period)

    def _fly_arcs(self, patch_points: Floats, period: float) -> _Arcs:
        request = period / len(patch_points), 0.0, self.tolerance, "rotating"
        flights = [
            self.budget.fly(self.pair, one, *request, transitions=True) for one in patch_points
        ]
        ends = np.array([arc.states[0] for arc in flights])
        matrices = np.array([arc.transitions for arc in flights])[:, 0]
        residual = (ends - np.roll(patch_points, -1, axis=0)).ravel()
        if self.hold == "jacobi":
            residual = np.append(residual, self._jacobi(patch_points[0]) - self.jacobi)
        self.least_gap = min(self.least_gap, abs(residual).max())
        return _Arcs(patch_points, period, ends, matrices, residual)

    def _close(self, arcs: _Arcs, fixed: list[int]) -> _Arcs | None:
        share, count = 1.0, len(arcs.patch_points)
        for _ in range(_MOST_STEPS):
            if (gap := abs(arcs.residual).max()) <= _CLOSED:
                break
            self.iterations += 1
            inverse = self._inverse(arcs, fixed)
            step = -inverse @ arcs.residual
            share = min(1.0, 4 * share, _LONGEST_STEP / abs(step).max())
            for _ in range(1 if gap <= _NOISE else _MOST_HALVINGS):
                patch_points = arcs.patch_points + share * step[:-1].reshape(count, 6)
                with suppress(PropagationError):
                    trial = self._fly_arcs(patch_points, arcs.period * math.exp(share * step[-1]))
                    if norm(inverse @ trial.residual) < (1 - share / 4) * norm(step):
                        break
                share /= 2
            else:
                break
            arcs = trial
            if not 1 / _PERIOD_RANGE < arcs.period / self.period < _PERIOD_RANGE:
                return None
        if not abs(arcs.residual).max() <= _NOISE + 10 * self.tolerance:
            return None
        if np.ptp(arcs.patch_points, axis=0).max() < 1e3 * _NOISE:
            self.rejected = self.rejected or (
                "the search ended at rest, on a libration point or after no time at all; "
                "try a nearer guess"
            )
            return None
        if self.hold != "z" and abs(arcs.patch_points[:, [_Z, _VZ]]).max() < _NOISE:
            if abs(self.guess[[_Z, _VZ]]).max() > _NEARLY_ZERO * self.scale:
                self.rejected = (
                    f"the search ended on a planar orbit with this {self.hold}, though one out of "
                    "the plane may have it too; try holding 'z', or a nearer guess"
                )
                return None
            arcs.patch_points[:, [_Z, _VZ]] = 0.0
        return arcs

    def _inverse(self, arcs: _Arcs, fixed: list[int]) -> Floats:
        """From the residual to the least change in the patch points and the log of the period."""
        count = len(arcs.patch_points)
        self.budget.work += _WORK_OF_PATCH_POINTS * count**2
        width = 6 * count
        jacobian = np.zeros((len(arcs.residual), width + 2))
        jacobian[:width, :width] = -np.roll(np.eye(width), 6, axis=1)
        for arc, (matrix, end) in enumerate(zip(arcs.matrices, arcs.ends, strict=True)):
            rows = slice(6 * arc, 6 * arc + 6)
            jacobian[rows, rows] += matrix
            jacobian[rows, width] = self._rates(end) * (arcs.period / count)
            # The Jacobi constant makes one equation redundant. An unfolding parameter, a drift
            # along its gradient that must come out as zero, makes the system square again.
            jacobian[rows, width + 1] = self._jacobi_gradient(end)
        jacobian[width:, :6] = self._jacobi_gradient(arcs.patch_points[0])
        is_free = np.ones(width + 2, bool)
        is_free[fixed], is_free[width] = False, self.hold != "period"
        inverse = np.zeros(jacobian.shape[::-1])
        if not np.isfinite(jacobian).all():
            raise PropagationError("the flight is too sensitive for its matrix to be found")
        inverse[is_free] = _pseudoinverse(jacobian[:, is_free])
        return inverse[:-1]

    def _jacobi(self, state: Floats) -> float:
        return float(jacobi_constant(self.pair, state, frame="rotating"))

    def _acceleration(self, state: Floats) -> Floats:
        """Gravity and the centrifugal force."""
        share, pull = self.pair.mass_ratio, state[:3] * [1, 1, 0]
        for gm, x in ((1 - share, -share), (share, 1 - share)):
            if gm:
                offset = state[:3] - [x, 0, 0]
                pull -= gm / norm(offset) ** 3 * offset
        return pull

    def _rates(self, state: Floats) -> Floats:
        coriolis = 2 * self.pair.rate * np.array([state[_VY], -state[_VX], 0.0])
        return np.concatenate([state[3:], self._acceleration(state) + coriolis])

    def _jacobi_gradient(self, state: Floats) -> Floats:
        return 2 * np.concatenate([self._acceleration(state), -state[3:]])
