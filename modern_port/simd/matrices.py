"""`Lanes`, or a vector of them, times a 16 x 16 matrix: where a flight spends most of its time.

Written with `Lanes` it needs one vector register more than AVX2 has, and takes twice as long.
So it is laid out here in LLVM's own terms, a register at a time, as a function of its own.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils

from modern_port.simd.bounds import check_range
from modern_port.simd.lanes import LANES, WIDTH, declare, define, has_avx512
from modern_port.simd.pipeline import lean_module
from modern_port.simd.records import on_stack

_INDEX = ir.IntType(32)
_NUMBERS = ir.DoubleType().as_pointer()


def _write_function(function: Any, rows: int, chunk: int) -> None:
    function.attributes.add("noinline")
    builder = ir.IRBuilder(function.append_basic_block())
    register, chunks = ir.VectorType(ir.DoubleType(), chunk), WIDTH // chunk
    table, matrix, target = function.args
    columns, product = (builder.bitcast(each, register.as_pointer()) for each in (matrix, target))
    # A single row has too few sums to keep the processor busy, so each is split into several.
    ways = max(1, 6 // (rows * chunks))
    sums: dict[tuple[int, int], Any] = {}
    for inner in range(WIDTH):
        factors = []
        for row in range(rows):
            number = builder.load(builder.gep(table, [_INDEX(row * WIDTH + inner)]))
            first = builder.insert_element(register(None), number, _INDEX(0))
            factors.append(builder.shuffle_vector(first, first, ir.VectorType(_INDEX, chunk)(None)))
        for part in range(chunks):
            column = builder.load(builder.gep(columns, [_INDEX(inner * chunks + part)]), align=8)
            for row, factor in enumerate(factors):
                key = row * chunks + part, inner % ways
                term = builder.fmul(factor, column, flags=["contract"])
                sums[key] = (
                    builder.fadd(term, sums[key], flags=["contract"]) if key in sums else term
                )
    for place in range(rows * chunks):
        total = sums[place, 0]
        for way in range(1, ways):
            total = builder.fadd(total, sums[place, way])
        builder.store(total, builder.gep(product, [_INDEX(place)]), align=8)
    builder.ret_void()


_libraries: dict[str, Any] = {}


def _call(context: Any, builder: Any, rows: int, *addresses: Any) -> None:
    name, prototype = f"vmass_multiply_{rows}", ir.FunctionType(ir.VoidType(), [_NUMBERS] * 3)
    function = cgutils.get_or_insert_function(builder.module, prototype, name)
    chunk = 8 if has_avx512(context) else 4
    if lean := lean_module():  # one copy serves every caller, and is quicker to compile
        if name not in _libraries:
            library = lean.linked_only_library(name)
            module = library.create_ir_module(name)
            _write_function(ir.Function(module, prototype, name), rows, chunk)
            library.add_ir_module(module)
            _libraries[name] = library
        context.add_linking_libs([_libraries[name]])
    elif function.is_declaration:
        function.linkage = "internal"
        _write_function(function, rows, chunk)
    builder.call(function, [builder.bitcast(each, _NUMBERS) for each in addresses])


def _address(context: Any, builder: Any, table: Any, count: int) -> Any:
    """Of a `Table`, which must have this many items."""
    check_range(context, builder, 0, count, builder.extract_value(table, 1), "a matrix product")
    return builder.extract_value(table, 0)


def _emit(context: Any, builder: Any, call: Any, values: Any) -> Any:
    table = on_stack(builder, values[0].type)
    builder.store(values[0], table)
    rows = 1 if call.return_type == LANES else 3
    _call(context, builder, rows, table, _address(context, builder, values[1], WIDTH), table)
    return builder.load(table)


def _emit_in_memory(context: Any, builder: Any, call: Any, values: Any) -> Any:
    tables = zip(values, (3 * WIDTH, WIDTH, 3 * WIDTH), strict=True)
    _call(context, builder, 3, *(_address(context, builder, *table) for table in tables))
    return context.get_dummy_value()


multiply = declare("multiply")
"""multiply(values, matrix): row j of the matrix, a `Table`, is what lane j adds to each result."""
multiply_into = declare("multiply_into")
"""multiply_into(values, matrix, product), with no copies: each end is a `field_at` of `Vectors`."""

define(multiply, lambda values, _: values, _emit, [types.Any] * 2)
define(multiply_into, lambda *_: types.none, _emit_in_memory, [types.Any] * 3)
