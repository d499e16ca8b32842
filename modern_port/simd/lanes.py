"""`Lanes`: sixteen doubles that compiled code treats as one number.

A step has sixteen nodes and does the same arithmetic at each. With one node to a lane, a
formula is written once, as for a scalar, and LLVM turns it into the vector instructions of
whatever processor it runs on. The functions here exist in compiled code only.
"""

import operator
from collections.abc import Callable
from contextlib import suppress
from typing import Annotated, Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typeconv import Conversion
from numba.core.typing.templates import AbstractTemplate, infer_global, signature
from numba.extending import lower_builtin, lower_cast, models, register_model

from modern_port.simd.bounds import check_range

WIDTH = 16

Lanes: TypeAlias = Annotated[Any, "lanes"]
Real: TypeAlias = Any
"""A float or `Lanes`. Mixing the two repeats the float in every lane."""

_INDEX = ir.IntType(32)
_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_MASK = ir.VectorType(ir.IntType(1), WIDTH)


class _LanesType(types.Type):  # type: ignore[misc]
    def can_convert_from(self, context: Any, other: Any) -> Any:
        return Conversion.safe if isinstance(other, types.Float) else None


LANES = _LanesType("Lanes")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


def define(
    name: Any, result_type: Callable[..., Any], emit: Callable[..., Any], *kinds: Any
) -> None:
    """Teach numba the function `name`: its result type (None for no match) and its code."""

    class Template(AbstractTemplate):  # type: ignore[misc]
        key = name

        def generic(self, arguments: Any, _: Any) -> Any:
            result = result_type(*arguments)
            return result and signature(result, *arguments)

    infer_global(name, types.Function(Template))
    for combination in kinds:
        lower_builtin(name, *combination)(emit)


def _shuffle(builder: Any, value: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(value, value, ir.VectorType(_INDEX, len(order))(order))


@lower_cast(types.Number, _LanesType)  # type: ignore[untyped-decorator]
def _repeated(context: Any, builder: Any, kind: Any, _: Any, value: Any) -> Any:
    number = context.cast(builder, value, kind, types.float64)
    return _shuffle(builder, builder.insert_element(_VECTOR(None), number, _INDEX(0)), [0] * WIDTH)


def _elementwise(name: Any, code: Callable[..., Any], *, arity: int, floats: bool = False) -> None:
    """Define a function of each lane. With `floats`, it serves for plain floats too."""

    def result_type(*kinds: Any) -> Any:
        if len(kinds) != arity or not all(k == LANES or k in types.number_domain for k in kinds):
            return None
        return LANES if LANES in kinds else types.float64 if floats else None

    def emit(context: Any, builder: Any, call: Any, values: Any) -> Any:
        pairs = zip(values, call.args, strict=True)
        return code(builder, *(context.cast(builder, *pair, call.return_type) for pair in pairs))

    if floats:
        define(name, result_type, emit, [types.Any] * arity)
    elif arity == 1:
        define(name, result_type, emit, [LANES])
    else:
        mixed = [(LANES, LANES), (LANES, types.Number), (types.Number, LANES)]
        define(name, result_type, emit, *mixed)


def instruction(name: str) -> Callable[..., Any]:
    # "contract" lets a product and a sum fuse, and changes nothing else of IEEE arithmetic.
    return lambda builder, *operands: getattr(builder, name)(*operands, flags=["contract"])


def _intrinsic(name: str) -> Callable[..., Any]:
    def code(builder: Any, *operands: Any) -> Any:
        kind = operands[0].type
        symbol = f"llvm.{name}.v{WIDTH}f64" if kind == _VECTOR else f"llvm.{name}.f64"
        prototype = ir.FunctionType(kind, [kind] * len(operands))
        return builder.call(
            cgutils.get_or_insert_function(builder.module, prototype, symbol), operands
        )

    return code


def _select(builder: Any, left: Any, right: Any, if_less: Any, otherwise: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", left, right), if_less, otherwise)


def _lesser(builder: Any, left: Any, right: Any) -> Any:
    return _select(builder, left, right, left, right)


def _greater(builder: Any, left: Any, right: Any) -> Any:
    return _select(builder, right, left, left, right)


def _reduction(name: Any, code: Callable[..., Any]) -> None:
    """Define a function that folds the lanes into one float, by halves."""

    def emit(context: Any, builder: Any, call: Any, values: Any) -> Any:
        (value,) = values
        while (half := value.type.count // 2) > 0:
            low = _shuffle(builder, value, list(range(half)))
            high = _shuffle(builder, value, list(range(half, 2 * half)))
            value = code(builder, low, high)
        return builder.extract_element(value, _INDEX(0))

    define(name, lambda kind: types.float64 if kind == LANES else None, emit, [LANES])


def _row_address(context: Any, builder: Any, call: Any, values: Any) -> Any:
    table = context.make_array(call.args[0])(context, builder, values[0])
    row = context.cast(builder, values[1], call.args[1], types.intp)
    first = builder.mul(row, row.type(WIDTH))
    check_range(context, builder, first, WIDTH, table.nitems, "the rows of an array")
    return builder.gep(builder.bitcast(table.data, _VECTOR.as_pointer()), [row])


def _emit_load(context: Any, builder: Any, call: Any, values: Any) -> Any:
    return builder.load(_row_address(context, builder, call, values), align=8)


def _emit_store(context: Any, builder: Any, call: Any, values: Any) -> Any:
    builder.store(values[2], _row_address(context, builder, call, values), align=8)
    return context.get_dummy_value()


def _lane_index(context: Any, builder: Any, call: Any, values: Any) -> Any:
    index = context.cast(builder, values[1], call.args[1], types.int64)
    check_range(context, builder, index, 1, WIDTH, "Lanes")
    return index


def _emit_lane(context: Any, builder: Any, call: Any, values: Any) -> Any:
    return builder.extract_element(values[0], _lane_index(context, builder, call, values))


def has_avx512(context: Any) -> bool:
    """Of the processor compiled for. False is always safe, so it serves if numba cannot say."""
    with suppress(AttributeError, LookupError):
        return "+avx512f" in context.codegen().magic_tuple()[2]
    return False


def _emit_with_lane(context: Any, builder: Any, call: Any, values: Any) -> Any:
    return builder.insert_element(values[0], values[2], _lane_index(context, builder, call, values))


def _emit_preceding(context: Any, builder: Any, call: Any, values: Any) -> Any:
    lanes, first = values
    return builder.insert_element(
        _shuffle(builder, lanes, [0, *range(WIDTH - 1)]), first, _INDEX(0)
    )


def _is_table(kind: Any) -> bool:
    return isinstance(kind, types.Array) and kind.dtype == types.float64 and kind.layout == "C"


def declare(name: str) -> Callable[..., Any]:
    def placeholder(*_: Any) -> Any:
        raise NotImplementedError(f"{name} exists in compiled code only")

    placeholder.__name__ = placeholder.__qualname__ = name
    return placeholder


load = declare("load")  # load(table, row): a row of a table that is WIDTH wide
store = declare("store")  # store(table, row, lanes)
sqrt = declare("sqrt")
fma = declare("fma")  # fma(a, b, c): a * b + c with one rounding
where_less = declare("where_less")  # where_less(a, b, x, y): x where a < b, else y
floor = declare("floor")
lesser = declare("lesser")  # far quicker to compile than min; the second, if either is NaN
greater = declare("greater")
preceding = declare("preceding")  # preceding(lanes, first): `first`, then all but the last lane
with_lane = declare("with_lane")  # with_lane(lanes, index, value)
total = declare("total")
smallest = declare("smallest")
largest = declare("largest")

define(load, lambda table, _: (_is_table(table) and LANES) or None, _emit_load, [types.Any] * 2)
define(
    store, lambda table, *_: (_is_table(table) and types.none) or None, _emit_store, [types.Any] * 3
)
define(with_lane, lambda *_: LANES, _emit_with_lane, [LANES, types.Integer, types.float64])
define(preceding, lambda *_: LANES, _emit_preceding, [LANES, types.float64])
define(
    operator.getitem,
    lambda kind, _: types.float64 if kind == LANES else None,
    _emit_lane,
    [LANES, types.Integer],
)
for _name, _operators in {
    "fadd": (operator.add, operator.iadd),
    "fsub": (operator.sub, operator.isub),
    "fmul": (operator.mul, operator.imul),
    "fdiv": (operator.truediv, operator.itruediv),
}.items():
    for _operator in _operators:
        _elementwise(_operator, instruction(_name), arity=2)
_elementwise(operator.neg, instruction("fneg"), arity=1)
_elementwise(abs, _intrinsic("fabs"), arity=1)
_elementwise(sqrt, _intrinsic("sqrt"), arity=1, floats=True)
_elementwise(floor, _intrinsic("floor"), arity=1, floats=True)
_elementwise(fma, _intrinsic("fma"), arity=3, floats=True)
_elementwise(where_less, _select, arity=4, floats=True)
_elementwise(lesser, _lesser, arity=2, floats=True)
_elementwise(greater, _greater, arity=2, floats=True)
_reduction(total, instruction("fadd"))
_reduction(smallest, _lesser)
_reduction(largest, _greater)
