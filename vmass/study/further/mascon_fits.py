"""Fitting point masses to a field of harmonics, for study 2. Lengths are in the field's radii."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Legendre

from modern_port.checks import Floats
from modern_port.forces.gravity import Harmonics
from vmass.study.further.answer import lengths

_DIRECTIONS = 200
# Masses stay inside the body, and off its centre, where their shares would grow without bound.
_DEEPEST, _SHALLOWEST = 0.02, 0.9
_MOST_ITERATIONS, _MOST_RETREATS = 60, 12


class Fit(NamedTuple):
    places: Floats
    shares: Floats
    misfit: float
    """The root mean square of the pull that is wrong, over that of the field's own."""


def spread(count: int) -> Floats:
    """Unit vectors that cover the sphere evenly: a Fibonacci lattice."""
    index = np.arange(count)
    z, longitude = 1 - (2 * index + 1) / count, index * math.pi * (3 - math.sqrt(5))
    ring = np.sqrt(1 - z * z)
    return np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), z])


class Fitter:
    """Least squares on the downward pull over a sphere, which fixes the whole field outside it."""

    def __init__(self, field: Harmonics, radius: float) -> None:
        self._radius, self._up = radius, spread(_DIRECTIONS)
        x, y, z = self._up.T
        self._wanted = np.zeros(_DIRECTIONS)
        for n in range(2, field.degree + 1):
            for m in range(n + 1):
                norm = math.sqrt((2 if m else 1) * (2 * n + 1) / math.perm(n + m, 2 * m))
                wave = (complex(field.c[n, m], -field.s[n, m]) * (x + 1j * y) ** m).real
                legendre = norm * Legendre.basis(n).deriv(m)(z)
                self._wanted += (n + 1) / radius ** (n + 2) * legendre * wave

    def at(self, places: Floats) -> Fit:
        """The best shares for masses at these places."""
        pulls = self._pulls(places)[0]
        shares = np.asarray(np.linalg.lstsq(pulls, self._wanted, rcond=None)[0], float)
        return Fit(
            places, shares, float(lengths(self._wanted - pulls @ shares) / lengths(self._wanted))
        )

    def thinning(self, places: Floats) -> Iterator[Fit]:
        """Move the masses to their best places, drop the least useful, and so on down to one."""
        while True:
            yield (fit := self._moved(self.at(places)))
            if len(places) == 1:
                return
            fewer = (self.at(np.delete(fit.places, row, axis=0)) for row in range(len(places)))
            places = min(fewer, key=lambda each: each.misfit).places

    def _pulls(self, places: Floats) -> tuple[Floats, Floats]:
        """Of a whole share moved from the centre to each place; and their slopes with the place."""
        up = self._up[:, None]
        offsets = self._radius * up - places
        heights, squares = self._radius - self._up @ places.T, (offsets * offsets).sum(axis=-1)
        weights = 1 / (squares * np.sqrt(squares))
        slopes = weights[..., None] * (3 * (heights / squares)[..., None] * offsets - up)
        return heights * weights - self._radius**-2, slopes

    def _moved(self, fit: Fit) -> Fit:
        """Levenberg and Marquardt's method on the places, with the shares projected out."""
        damping = 1e-2
        for _ in range(_MOST_ITERATIONS):
            pulls, slopes = self._pulls(fit.places)
            jacobian = (slopes * fit.shares[:, None]).reshape(_DIRECTIONS, -1)
            basis = np.linalg.qr(pulls)[0]
            jacobian -= basis @ (basis.T @ jacobian)
            normal, downhill = jacobian.T @ jacobian, jacobian.T @ self._wanted
            ridge = np.eye(len(normal)) * normal.diagonal().mean()
            for _ in range(_MOST_RETREATS):
                move = np.linalg.solve(normal + damping * ridge, downhill)
                places = fit.places + move.reshape(-1, 3)
                radii = lengths(places)[:, None]
                trial = self.at(places * (radii.clip(_DEEPEST, _SHALLOWEST) / radii))
                if trial.misfit < fit.misfit:
                    break
                damping *= 4
            else:
                break
            fit, damping = trial, max(damping / 5, 1e-14)
        return fit
