"""Gauss-Radau collocation on [0, 1]: the nodes, and the matrices that act on values there.

The last node is 1, so the end of a step is worked out in the same lanes as its interior.
A matrix is stored by columns: row j of the table is what node j adds to each result.
"""

import numpy as np
from numpy.polynomial import chebyshev, legendre

from modern_port.checks import Floats
from modern_port.simd.lanes import WIDTH, Lanes
from modern_port.simd.pipeline import inlined
from modern_port.simd.records import Table, constant, doubles_of

LAST = WIDTH - 1


def _radau_nodes() -> Floats:
    """The roots of P(n) - P(n-1), on [-1, 1]."""
    series = np.r_[np.zeros(LAST), -1.0, 1.0]
    roots = np.sort(legendre.legroots(series).real)
    roots -= legendre.legval(roots, series) / legendre.legval(roots, legendre.legder(series))
    return np.append(roots[:-1], 1.0)


_ROOTS = _radau_nodes()
# Column j holds the Legendre series of the polynomial that is 1 at node j and 0 at the others.
_CARDINAL = np.linalg.inv(legendre.legvander(_ROOTS, LAST))


def _running_means() -> Floats:
    """The mean of each cardinal polynomial from 0 to each node, by Gauss quadrature."""
    points, weights = legendre.leggauss(WIDTH)
    samples = np.outer((points + 1) / 2, _ROOTS + 1) - 1
    return np.asarray(weights / 2 @ legendre.legval(samples, _CARDINAL))


_MEANS = _running_means()

NODES = constant((_ROOTS + 1) / 2)
INTEGRAL = constant(_MEANS * NODES)
"""From values to their integral from 0 to each node."""
WEIGHTS = constant(INTEGRAL[:, LAST])
"""From values to their integral from 0 to 1."""
LAST_COEFFICIENTS = constant(_CARDINAL[-2:])
"""Two rows, which give the last two Legendre coefficients."""
SERIES = constant(np.linalg.inv(chebyshev.chebvander(_ROOTS, LAST)).T)
"""From values to their Chebyshev series."""
MEAN_SERIES = constant(np.linalg.solve(chebyshev.chebvander(_ROOTS, LAST), _MEANS.T).T)
"""From values to the Chebyshev series of their mean from 0 to x."""


@inlined
def set_integration_matrix(matrix: Table[Lanes], elapsed: Lanes) -> None:
    """From accelerations times dt/ds to their double integral over time, given the nodes' times."""
    times = doubles_of(elapsed)
    for node in range(WIDTH):
        matrix[node] = INTEGRAL[node] * (elapsed - times[node])
