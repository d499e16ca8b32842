"""Inverse cubes of distances, without a root or a quotient where the processor allows.

Those two take most of the time of a sum over pairs. AVX-512 estimates an inverse root to 14 bits
at once, and a short series then gives the rest.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils

from modern_port.simd.lanes import LANES, WIDTH, Real, declare, define, fma, has_avx512, sqrt
from modern_port.simd.pipeline import inlined

_HALF = ir.VectorType(ir.DoubleType(), WIDTH // 2)
_MASK = ir.IntType(WIDTH // 2)


def _has_estimates(context: Any, call: Any) -> bool:
    return call.args[0] == LANES and has_avx512(context)


def _emit_estimate(context: Any, builder: Any, call: Any, values: Any) -> Any:
    (squared,) = values
    if not _has_estimates(context, call):
        return squared  # never used

    def lanes(first: int, count: int) -> Any:
        return ir.VectorType(ir.IntType(32), count)(list(range(first, first + count)))

    prototype = ir.FunctionType(_HALF, [_HALF, _HALF, _MASK])
    name = "llvm.x86.avx512.rsqrt14.pd.512"
    estimate = cgutils.get_or_insert_function(builder.module, prototype, name)
    halves = (builder.shuffle_vector(squared, squared, lanes(first, 8)) for first in (0, 8))
    low, high = (builder.call(estimate, [half, half, _MASK(-1)]) for half in halves)
    return builder.shuffle_vector(low, high, lanes(0, WIDTH))


_can_estimate, _estimate = declare("can_estimate"), declare("estimate")
define(_estimate, lambda kind: kind, _emit_estimate, [types.Any])
define(
    _can_estimate,
    lambda _: types.boolean,
    lambda context, _, call, __: context.get_constant(types.boolean, _has_estimates(context, call)),
    [types.Any],
)


@inlined
def over_cube(factor: float, squared: Real) -> Real:
    """factor / squared ** 1.5"""
    if not _can_estimate(squared):
        return (
            factor / (squared * squared) * sqrt(squared)
        )  # the quotient need not wait for the root
    inverse = _estimate(squared)
    exact = inverse * inverse  # since the estimate has so few bits
    rough, residual = exact * (inverse * factor), fma(-squared, exact, 1.0)
    # The series of (1 - residual) ** -1.5, whose next term is under 1e-19.
    series = (3 / 2 + residual * (15 / 8)) + (35 / 16 + residual * (315 / 128)) * (
        residual * residual
    )
    return fma(rough * residual, series, rough)
