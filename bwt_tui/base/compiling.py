"""Decorators for numba kernels.

Importing this module imports numba, which takes half a second. Modules on the way to `--help`
or the first screen import their kernels inside the functions that need them.

A kernel cannot be interrupted: give a long one a step budget, and call it in a loop.
Under `NUMBA_DISABLE_JIT=1` everything here is plain Python on plain arrays.
"""

import os
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba import types
from numba.core.compiler_lock import global_compiler_lock
from numba.extending import intrinsic

from bwt_tui.base.function_bodies import register_body
from bwt_tui.base.kernel_cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])
Value = TypeVar("Value")


def kernel(function: Function) -> Function:
    """Compile on first call, release the GIL, and cache wherever a folder is writable."""
    compiled = numba.njit(nogil=True, no_cfunc_wrapper=True, error_model="numpy")(function)
    compiled._cache = KernelCache(function)
    return cast(Function, compiled)


def inline(function: Function) -> Function:
    """A small helper that is compiled into the kernels that call it."""
    return cast(Function, numba.njit(inline="always", error_model="numpy")(function))


def lean_kernel(function: Function) -> Function:
    """A `kernel` that allocates nothing, and so needs no reference counts."""
    compiled = kernel(function)
    getattr(compiled, "targetoptions", {})["_nrt"] = False
    return compiled


def helper(function: Function) -> Function:
    """A function that allocates nothing, and is compiled only into the kernels that call it.

    LLVM inlines it, which compiles far quicker than `inline`: that types the body at every call.
    For Python to call it at speed, pass it to `lean_kernel`.
    """
    register_body(function)
    return function


def pointer(array: Value) -> Value:
    """A contiguous array's first item. Indexing it spends nothing on negative indices."""
    return array


def row_pointer(array: Any, row: int) -> Any:
    """`pointer(array[row])`, which takes several times as long to compile."""
    return array[row]


def _row_address(_: Any, array: Any, row: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        rows = context.make_array(array)(context, builder, arguments[0])
        width = builder.extract_value(rows.shape, 1)
        return builder.gep(rows.data, [builder.mul(width, arguments[1])])

    return types.CPointer(array.dtype)(array, types.intp), generate


def _address(_: Any, array: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        return context.make_array(array)(context, builder, arguments[0]).data

    return types.CPointer(array.dtype)(array), generate


_address_of = intrinsic(_address)
if not numba.config.DISABLE_JIT:
    pointer, row_pointer = _address_of, intrinsic(_row_address)

# A child that was forked while another thread compiled would wait for that thread for ever.
os.register_at_fork(
    before=global_compiler_lock.acquire,
    after_in_parent=global_compiler_lock.release,
    after_in_child=global_compiler_lock.release,
)
