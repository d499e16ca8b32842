"""Records and tables: memory that numpy owns, as compiled code sees it.

A `Record` is declared by its annotations, and is one pointer. Reading a field gives a value, such
as a `Vector` or `Lanes`. numba's own arrays would carry seven words wherever they went, and take
longer to compile than the arithmetic does. Indices are tested only in the mode of `bounds`.
"""

# mypy: allow-untyped-decorators
# numba has no annotations.

import operator
from collections.abc import Callable, Iterator
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar, get_args, get_origin

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.imputils import RefType, iternext_impl, lower_constant
from numba.core.typing.templates import AttributeTemplate, infer_getattr, signature
from numba.extending import (
    NativeValue,
    lower_builtin,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
    typeof_impl,
    unbox,
)

from modern_port.simd.bounds import IS_CHECKED, check_range, require
from modern_port.simd.lanes import LANES, WIDTH, Lanes, declare, define
from modern_port.simd.vectors import Vector, Vectors

Item = TypeVar("Item")

CACHE_LINE = 64

_WORD = ir.IntType(64)
_ADDRESS = ir.IntType(8).as_pointer()
_SPAN = ir.LiteralStructType([_ADDRESS, _WORD])


class Table(Generic[Item]):
    """Items side by side. In a record it is an address and a count, which `pointer_to` sets."""

    def __len__(self) -> int:
        raise NotImplementedError

    def __getitem__(self, index: int) -> Item:
        raise NotImplementedError

    def __setitem__(self, index: int, value: Item) -> None:
        raise NotImplementedError

    def __iter__(self) -> Iterator[Item]:
        raise NotImplementedError


class Record:
    """A field may be a number, `Lanes`, a named tuple of those, a `Table`, another record, or a
    `Callable` that returns nothing: the `address` of an `Entry`, which is false while zero.
    """

    dtype: ClassVar[np.dtype[Any]]

    def __init_subclass__(cls) -> None:
        fields = {name: _layout(kind) for name, kind in cls.__annotations__.items()}
        # Whole cache lines go first, where vector loads are quickest.
        names = sorted(fields, key=lambda name: fields[name].dtype.itemsize % CACHE_LINE != 0)
        formats = [fields[name].dtype for name in names]
        size = sum(each.itemsize for each in formats)
        padding = 0 if formats[0].itemsize % CACHE_LINE else -size % CACHE_LINE
        cls.dtype = np.dtype({"names": names, "formats": formats, "itemsize": size + padding})
        kind = _RecordType(f"{cls.__module__}.{cls.__name__}")
        _RECORDS[cls] = _Layout(kind, cls.dtype)
        _FIELDS[kind.name] = {n: (fields[n].kind, cls.dtype.fields[n][1]) for n in names}  # type: ignore[index]


def aligned(count: int, dtype: Any) -> Any:
    """Zeros with cache lines to themselves: vector loads are quicker, and threads do not clash."""
    size = count * np.dtype(dtype).itemsize
    space = np.zeros(size + 2 * CACHE_LINE, np.uint8)
    start = -space.ctypes.data % CACHE_LINE
    return space[start : start + size].view(dtype)


def pointer_to(items: Any) -> tuple[int, int]:
    """What to store in a `Table` field. The caller keeps `items`, which are in C order, alive."""
    return items.ctypes.data, len(items)


def constant(values: Any) -> Any:
    """Sixteen numbers as `Lanes`, or rows of sixteen as a `Table` of them, for compiled code."""
    return np.ascontiguousarray(values, float).view(_Constant)


def kind_of(annotation: Any) -> Any:
    return _layout(annotation).kind


class _Constant(np.ndarray):
    pass


class _RecordType(types.Type):  # type: ignore[misc]
    pass


class _HookType(types.Callable):  # type: ignore[misc]
    def get_call_type(self, context: Any, kinds: Any, keywords: Any) -> Any:
        return signature(types.none, *map(types.unliteral, kinds), recvr=self)

    def get_call_signatures(self) -> Any:
        return [], True

    def get_impl_key(self, call: Any) -> Any:
        return _HookType


class _TableType(types.SimpleIterableType):  # type: ignore[misc]
    def __init__(self, item: Any, stride: int) -> None:
        self.item, self.stride = item, stride
        super().__init__(f"Table[{item}]", _IteratorType(self))


class _IteratorType(types.SimpleIteratorType):  # type: ignore[misc]
    def __init__(self, table: _TableType) -> None:
        self.stride = table.stride
        super().__init__(f"Iterator[{table.item}]", table.item)


class _Layout(NamedTuple):
    kind: Any
    dtype: np.dtype[Any]


_RECORDS: dict[type, _Layout] = {}
_FIELDS: dict[str, dict[str, tuple[Any, int]]] = {}
_HOOK = _HookType("Hook")
_VALUES = {
    float: _Layout(types.float64, np.dtype(float)),
    int: _Layout(types.int64, np.dtype(np.int64)),
    bool: _Layout(types.boolean, np.dtype(np.int64)),
    Lanes: _Layout(LANES, np.dtype((float, WIDTH))),
    Vector: _Layout(types.NamedUniTuple(types.float64, 3, Vector), np.dtype((float, 3))),
    Vectors: _Layout(types.NamedUniTuple(LANES, 3, Vector), np.dtype((float, (3, WIDTH)))),
}


def _layout(annotation: Any) -> _Layout:
    if get_origin(annotation) is Callable:
        return _Layout(_HOOK, np.dtype(np.uint64))
    if get_origin(annotation) is Table:
        item = _layout(get_args(annotation)[0])
        return _Layout(_TableType(item.kind, item.dtype.itemsize), np.dtype((np.uint64, 2)))
    if known := _VALUES.get(annotation) or _RECORDS.get(annotation):
        return known
    parts = {name: _layout(kind) for name, kind in annotation.__annotations__.items()}
    kind = types.BaseTuple.from_types([part.kind for part in parts.values()], annotation)
    return _Layout(kind, np.dtype([(name, part.dtype) for name, part in parts.items()]))


def _held_as(llvm_type: Any, *kinds: Any) -> None:
    class Model(models.PrimitiveModel):  # type: ignore[misc]
        def __init__(self, manager: Any, kind: Any) -> None:
            super().__init__(manager, kind, llvm_type)

    for kind in kinds:
        register_model(kind)(Model)


_held_as(_ADDRESS, _RecordType, _HookType)
_held_as(_SPAN, _TableType)
_held_as(_SPAN.as_pointer(), _IteratorType)


def _size(kind: Any) -> int:
    if isinstance(kind, types.BaseTuple):
        return sum(map(_size, kind))
    return 8 * WIDTH if kind == LANES else 8


def _parts(builder: Any, kind: Any, address: Any) -> Iterator[tuple[Any, Any]]:
    offset = 0
    for part in kind:
        yield part, builder.gep(address, [_WORD(offset)])
        offset += _size(part)


def _read(context: Any, builder: Any, kind: Any, address: Any) -> Any:
    if isinstance(kind, _RecordType):
        return address
    if isinstance(kind, types.NamedTuple):  # LLVM would pad it otherwise than numpy does
        parts = [_read(context, builder, *part) for part in _parts(builder, kind, address)]
        return context.make_tuple(builder, kind, parts)
    pointer = builder.bitcast(address, context.get_data_type(kind).as_pointer())
    return context.unpack_value(builder, kind, pointer, align=8)


def _write(context: Any, builder: Any, kind: Any, address: Any, value: Any) -> Any:
    if isinstance(kind, types.NamedTuple):
        for index, part in enumerate(_parts(builder, kind, address)):
            _write(context, builder, *part, builder.extract_value(value, index))
    else:
        pointer = builder.bitcast(address, context.get_data_type(kind).as_pointer())
        context.pack_value(builder, kind, value, pointer, align=8)
    return context.get_dummy_value()


def _span(builder: Any, address: Any, count: Any) -> Any:
    return cgutils.make_anonymous_struct(builder, [address, count])


@infer_getattr
class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = _RecordType

    def generic_resolve(self, record: Any, name: str) -> Any:
        return _FIELDS[record.name].get(name, [None])[0]


def _get_field(context: Any, builder: Any, record: Any, address: Any, name: str) -> Any:
    kind, offset = _FIELDS[record.name][name]
    return _read(context, builder, kind, builder.gep(address, [_WORD(offset)]))


def _set_field(context: Any, builder: Any, call: Any, values: Any, name: str) -> Any:
    kind, offset = _FIELDS[call.args[0].name][name]
    value = context.cast(builder, values[1], call.args[1], kind)
    return _write(context, builder, kind, builder.gep(values[0], [_WORD(offset)]), value)


def _item_address(context: Any, builder: Any, call: Any, values: Any, count: Any = 1) -> Any:
    """Of the first of `count` items."""
    index = context.cast(builder, values[1], call.args[1], types.int64)
    check_range(context, builder, index, count, builder.extract_value(values[0], 1), call.args[0])
    offset = builder.mul(index, _WORD(call.args[0].stride))
    return builder.gep(builder.extract_value(values[0], 0), [offset])


def _get_item(context: Any, builder: Any, call: Any, values: Any) -> Any:
    return _read(context, builder, call.return_type, _item_address(context, builder, call, values))


def _set_item(context: Any, builder: Any, call: Any, values: Any) -> Any:
    kind, address = call.args[0].item, _item_address(context, builder, call, values)
    value = context.cast(builder, values[2], call.args[2], kind)
    return _write(context, builder, kind, address, value)


def _part(context: Any, builder: Any, call: Any, values: Any) -> Any:
    return _span(builder, _item_address(context, builder, call, values, values[2]), values[2])


def _doubles_at(context: Any, builder: Any, call: Any, values: Any) -> Any:
    return _span(builder, builder.inttoptr(values[0], _ADDRESS), values[1])


def _doubles_of(context: Any, builder: Any, call: Any, values: Any) -> Any:
    copy = on_stack(builder, values[0].type)
    builder.store(values[0], copy)
    return _span(builder, builder.bitcast(copy, _ADDRESS), _WORD(WIDTH))


def _field_at(context: Any, builder: Any, call: Any, values: Any) -> Any:
    record, name = call.args
    kind, offset = _FIELDS[record.name][name.literal_value]
    return _span(builder, builder.gep(values[0], [_WORD(offset)]), _WORD(_size(kind) // 8))


def on_stack(builder: Any, llvm_type: Any) -> Any:
    with builder.goto_entry_block():  # numba's own helper would fill it with zeros
        return builder.alloca(llvm_type)


def _new_matrix(context: Any, builder: Any, call: Any, values: Any) -> Any:
    rows = on_stack(builder, ir.ArrayType(context.get_value_type(LANES), WIDTH))
    return _span(builder, builder.bitcast(rows, _ADDRESS), _WORD(WIDTH))


def _start_iterator(context: Any, builder: Any, call: Any, values: Any) -> Any:
    return cgutils.alloca_once_value(builder, values[0])


def _next_item(context: Any, builder: Any, call: Any, values: Any, result: Any) -> None:
    address, left = cgutils.unpack_tuple(builder, builder.load(values[0]), 2)
    is_valid = builder.icmp_signed(">", left, _WORD(0))
    result.set_valid(is_valid)
    with builder.if_then(is_valid):
        result.yield_(_read(context, builder, call.args[0].yield_type, address))
        following = builder.gep(address, [_WORD(call.args[0].stride)])
        builder.store(_span(builder, following, builder.sub(left, _WORD(1))), values[0])


def _call_hook(context: Any, builder: Any, call: Any, values: Any) -> Any:
    (hook, *arguments), kinds = values, call.args[1:]
    if IS_CHECKED:
        require(context, builder, cgutils.is_not_null(builder, hook), "a hook is not set")
    prototype = context.call_conv.get_function_type(types.none, kinds)
    function = builder.bitcast(hook, prototype.as_pointer())
    status, _ = context.call_conv.call_function(builder, function, types.none, kinds, arguments)
    if IS_CHECKED:
        with builder.if_then(status.is_error, likely=False):
            context.call_conv.return_status_propagate(builder, status)
    return context.get_dummy_value()


def _on_tables(result_type: Callable[[Any], Any]) -> Callable[..., Any]:
    return lambda table, *_: result_type(table) if isinstance(table, _TableType) else None


part = declare("part")  # part(table, first, count)
doubles_at = declare("doubles_at")  # doubles_at(address, count): a table
doubles_of = declare("doubles_of")  # doubles_of(lanes): a copy, as a table
field_at = declare("field_at")  # field_at(record, "name"): that field's own doubles
new_matrix = declare("new_matrix")  # sixteen `Lanes`, unset, that last until the caller returns

lower_getattr_generic(_RecordType)(_get_field)
lower_setattr_generic(_RecordType)(_set_field)
lower_builtin(_HookType, _HookType, types.VarArg(types.Any))(_call_hook)
lower_builtin("getiter", _TableType)(_start_iterator)
lower_builtin("iternext", _IteratorType)(iternext_impl(RefType.UNTRACKED)(_next_item))
define(operator.getitem, _on_tables(lambda t: t.item), _get_item, [_TableType, types.Integer])
define(
    operator.setitem,
    _on_tables(lambda _: types.none),
    _set_item,
    [_TableType, types.Integer, types.Any],
)
define(part, _on_tables(lambda table: table), _part, [types.Any] * 3)
define(
    len,
    _on_tables(lambda _: types.int64),
    lambda context, builder, call, values: builder.extract_value(values[0], 1),
    [_TableType],
)
define(doubles_at, lambda *_: kind_of(Table[float]), _doubles_at, [types.int64] * 2)
define(doubles_of, lambda _: kind_of(Table[float]), _doubles_of, [LANES])
define(
    field_at,
    lambda _, name: kind_of(Table[float]) if isinstance(name, types.StringLiteral) else None,
    _field_at,
    [_RecordType, types.StringLiteral],
)
define(new_matrix, lambda: kind_of(Table[Lanes]), _new_matrix, [])
define(
    bool,
    lambda kind: types.boolean if kind == _HOOK else None,
    lambda context, builder, call, values: cgutils.is_not_null(builder, values[0]),
    [_HookType],
)


@typeof_impl.register(_Constant)
def _type_of_constant(values: Any, _: Any) -> Any:
    return LANES if values.ndim == 1 else kind_of(Table[Lanes])


@lower_constant(type(LANES))
def _constant_lanes(context: Any, builder: Any, kind: Any, values: Any) -> Any:
    return context.get_value_type(kind)(values.tolist())


@lower_constant(_TableType)
def _constant_table(context: Any, builder: Any, kind: Any, values: Any) -> Any:
    data = cgutils.global_constant(builder, ".table", cgutils.make_bytearray(values.tobytes()))
    data.align, data.unnamed_addr = CACHE_LINE, True
    return _span(builder, builder.bitcast(data, _ADDRESS), _WORD(len(values)))


def _array_field(builder: Any, array: Any, index: int, llvm_type: Any) -> Any:
    """numpy's C interface fixes an array's first fields: data, dimensions, shape."""
    offset = object.__basicsize__ + index * np.dtype(np.intp).itemsize
    return builder.load(
        builder.bitcast(builder.gep(array, [_WORD(offset)]), llvm_type.as_pointer())
    )


def _bytes_in(boxing: Any, array: Any) -> Any:
    size = boxing.pyapi.object_getattr_string(array, "nbytes")
    count = boxing.pyapi.long_as_longlong(size)
    boxing.pyapi.decref(size)
    return count


@unbox(_RecordType)
def _record_from_array(kind: Any, array: Any, boxing: Any) -> Any:
    return NativeValue(_array_field(boxing.builder, array, 0, _ADDRESS))


@unbox(_HookType)
def _hook_from_address(kind: Any, address: Any, boxing: Any) -> Any:
    return NativeValue(boxing.pyapi.long_as_voidptr(address))


@unbox(_TableType)
def _table_from_array(kind: Any, array: Any, boxing: Any) -> Any:
    """The array's first axis counts the items. Take no `len` of one whose items span two axes."""
    builder = boxing.builder
    count = builder.load(_array_field(builder, array, 2, _WORD.as_pointer()))
    if IS_CHECKED:  # the true count, which is slower to find
        count = builder.udiv(_bytes_in(boxing, array), _WORD(kind.stride))
    return NativeValue(_span(builder, _array_field(builder, array, 0, _ADDRESS), count))
