"""A real body's axes, apart from its spin, as Chebyshev segments like a kernel's."""

import math
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

from modern_port.checks import Floats
from modern_port.integrator.tables import CHEBYSHEV, SEGMENT
from modern_port.integrator.workspace import with_hooks
from modern_port.units import DAY

if TYPE_CHECKING:
    from modern_port.systems.dates import Epoch

# Nutation's quickest terms take five days, and these fit them to 1e-12 radians.
_PIECE_SECONDS, _TERMS = 4 * DAY, 12
_POINTS = chebyshev.chebpts1(_TERMS)
_FIT = np.linalg.inv(chebyshev.chebvander(_POINTS, _TERMS - 1))


@lru_cache(maxsize=20_000)
def _piece(name: str, epoch: "Epoch", piece: int) -> tuple[Floats, float]:
    from modern_port.systems.orientation import orientation

    matrices, spin = orientation(name, epoch, (piece + (_POINTS + 1) / 2) * _PIECE_SECONDS)
    return np.einsum("tp,pac->act", _FIT, matrices[:, ::2]), spin


def slow_axes(
    name: str, epoch: "Epoch", first: float, last: float
) -> tuple[NDArray[np.void], Floats, float]:
    """Segments for x and z, the series that they point at, and the spin.

    A piece to spare on each side serves the last step, which may reach past the last time.
    """
    pieces = range(math.floor(first / _PIECE_SECONDS) - 1, math.floor(last / _PIECE_SECONDS) + 2)
    fits, spins = zip(*(_piece(name, epoch, piece) for piece in pieces), strict=True)
    series = np.ascontiguousarray(fits)
    segments = np.zeros(2, SEGMENT)
    segments["kind"], segments["terms"], segments["piece_size"] = CHEBYSHEV, _TERMS, series[0].size
    segments["piece_length"], segments["first_piece"], segments["last_piece"] = (
        _PIECE_SECONDS,
        pieces[0],
        pieces[-1],
    )
    segments["address"] = [axis.ctypes.data - pieces[0] * series[0].nbytes for axis in series[0]]
    return with_hooks(segments), series, spins[0]
