"""Indexing without numba's code for negative indices and slices, which is slow to compile and run.

| Mode | A pointer is |
|---|---|
| as usual | the bare address of an array's first item |
| `NUMBA_BOUNDSCHECK=1` | that and a length: an index past it or below 0 raises `IndexError` |
| `NUMBA_DISABLE_JIT=1` | the array itself |
"""

import operator
from typing import Any, TypeVar, cast

import numba
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model

Array = TypeVar("Array")

IS_CHECKED = bool(numba.config.BOUNDSCHECK)


def pointer(array: Array) -> Array:
    """A contiguous array's items, as one row."""
    return cast(Array, cast(Any, array).reshape(-1))


def row_pointer(array: Any, row: int) -> Any:
    """`pointer(array[row])`, which takes several times as long to compile."""
    return array[row]


class CheckedPointer(types.CPointer):  # type: ignore[misc]
    """Typed as a bare pointer is, so that a kernel means the same with its bounds checked."""

    def __init__(self, dtype: Any) -> None:
        super().__init__(dtype)
        self.name = f"checked {dtype}*"


def address_at(context: Any, builder: Any, start: Any, index: Any, count: int = 1) -> Any:
    """For intrinsics: the address of `count` items from `index` on. A count of 0 is never wrong."""
    if not IS_CHECKED:
        return builder.gep(start, [index])
    if count:
        _check(context, builder, index, count, builder.extract_value(start, 1))
    return builder.gep(builder.extract_value(start, 0), [index])


def _check(context: Any, builder: Any, index: Any, count: int, length: Any) -> None:
    is_before = builder.icmp_signed("<", index, index.type(0))
    is_past = builder.icmp_signed(">", index, builder.sub(length, index.type(count)))
    with builder.if_then(builder.or_(is_before, is_past), likely=False):
        context.call_conv.return_user_exc(builder, IndexError, ("a pointer is out of bounds",))


def _pointer_type(array: Any) -> Any:
    if IS_CHECKED and array.layout != "C":
        raise numba.TypingError(f"a pointer needs a contiguous array, not {array}")
    return (CheckedPointer if IS_CHECKED else types.CPointer)(array.dtype)


def _make_pointer(context: Any, builder: Any, kind: Any, start: Any, length: Any) -> Any:
    if not IS_CHECKED:
        return start
    with_start = builder.insert_value(context.get_constant_null(kind), start, 0)
    return builder.insert_value(with_start, length, 1)


def _pointer(_: Any, array: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        items = context.make_array(array)(context, builder, arguments[0])
        return _make_pointer(context, builder, signature.return_type, items.data, items.nitems)

    return _pointer_type(array)(array), generate


def _row_pointer(_: Any, array: Any, row: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        rows = context.make_array(array)(context, builder, arguments[0])
        height, width = (builder.extract_value(rows.shape, axis) for axis in (0, 1))
        if IS_CHECKED:
            _check(context, builder, arguments[1], 1, height)
        start = builder.gep(rows.data, [builder.mul(width, arguments[1])])
        return _make_pointer(context, builder, signature.return_type, start, width)

    return _pointer_type(array)(array, types.intp), generate


def _layout(manager: Any, kind: Any) -> Any:
    members = [("start", types.CPointer(kind.dtype)), ("length", types.intp)]
    return models.StructModel(manager, kind, members)


def _get_item(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    address = address_at(context, builder, *arguments)
    return context.unpack_value(builder, signature.args[0].dtype, address)


def _set_item(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
    start, index, value = arguments
    address = address_at(context, builder, start, index)
    context.pack_value(builder, signature.args[0].dtype, value, address)


if not numba.config.DISABLE_JIT:
    pointer, row_pointer = intrinsic(_pointer), intrinsic(_row_pointer)
if IS_CHECKED:
    register_model(CheckedPointer)(_layout)
    lower_builtin(operator.getitem, CheckedPointer, types.Integer)(_get_item)
    lower_builtin(operator.setitem, CheckedPointer, types.Integer, types.Any)(_set_item)
