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
from numba.extending import intrinsic, register_jitable

from bwt_tui.base.kernel_cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])
Value = TypeVar("Value")


def kernel(function: Function) -> Function:
    """Compile on first call, release the GIL, and cache wherever a folder is writable."""
    compiled = numba.njit(nogil=True, error_model="numpy")(function)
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
    """A function that only kernels call.

    LLVM inlines it, which compiles far quicker than `inline`: that types the body at every call.
    """
    unwrapped = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    decorate = numba.njit(error_model="numpy", forceinline=True, _nrt=False, **unwrapped)
    return cast(Function, decorate(function))


def variable(value: Value) -> Value:
    """A constant as an ordinary argument. numba would compile the callee again for a literal."""
    return value


def pointer(array: Value) -> Value:
    """A contiguous array's first item. Indexing it spends nothing on negative indices."""
    return array


def _address(_: Any, array: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        return context.make_array(array)(context, builder, arguments[0]).data

    return types.CPointer(array.dtype)(array), generate


_address_of = intrinsic(_address)
register_jitable(variable)
if not numba.config.DISABLE_JIT:
    pointer = _address_of

# A child that was forked while another thread compiled would wait for that thread for ever.
os.register_at_fork(
    before=global_compiler_lock.acquire,
    after_in_parent=global_compiler_lock.release,
    after_in_child=global_compiler_lock.release,
)
